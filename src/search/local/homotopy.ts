// Scholtes's relaxation (Scholtes 2001): min f subject to y g <= t, for t going to 0, and then one solve on the
// piece that the path has chosen. Each t is solved only as far as a barrier in proportion to it
// (Raghunathan and Biegler 2005), so the whole path costs about as much as two or three full solves.

import type { LocalSolution } from '../../solver/nonlinear/local-solver.ts';
import { type Attempt, betterOf, type LocalModel } from './local-model.ts';
import { reweight } from './reweighting.ts';

export interface Schedule {
  readonly firstT: number;
  /** Whether the first t is reached by a growing penalty on Σ y g, which cannot jam as the rows can. */
  readonly eased: boolean;
}

/** The first is the usual one. The others end on other local minima, or where it fails. */
export const SCHEDULES: readonly Schedule[] = [
  { firstT: 1, eased: false },
  { firstT: 1, eased: true },
  { firstT: 1e3, eased: false },
  { firstT: 1e-3, eased: true },
];

const SHRINK = 0.1;
const LAST_T = 1e-9;
/** μ / t, and the range of μ. */
const BARRIER = { share: 0.5, least: 1e-10, most: 0.1, onPiece: 1e-8 } as const;
const ITERATIONS = { first: 500, later: 80 } as const;
/** Once no pair overlaps by more, the piece is known. */
const SETTLED = 1e-7;
const MOST_PENALTY = 1e6;

export function followHomotopy(model: LocalModel, start: Float64Array, schedule: Schedule): Attempt {
  const last = model.keepingBounds(() => shrinkT(model, start, schedule));
  const isHopeless = last.status !== 'converged' && !(last.violation < 1e-3);
  if (isHopeless || last.status === 'limit' || last.status === 'diverging') return model.attempt(last);
  const piece = model.attempt(
    model.solvePiece(model.zeroSides(last.x), last, Math.max(last.barrier, BARRIER.onPiece)),
  );
  if (piece.point?.complementary) return piece;
  // Where both sides of a pair are tiny, the smaller need not be one that can be zero.
  const mended = last.status === 'converged' ? reweight(model, last).point : null;
  return { point: betterOf(betterOf(mended, piece.point), model.judge(last)), last: piece.last };
}

function shrinkT(model: LocalModel, start: Float64Array, { firstT, eased }: Schedule): LocalSolution {
  const { local, firstProduct } = model;
  let t = firstT;
  const from = eased ? ease(model, start, t) : start;
  local.upper.fill(t, firstProduct);
  const barrier = barrierAt(t);
  let last = local.solve(from, {
    barrier: eased ? barrier : undefined,
    lastBarrier: barrier,
    iterationLimit: ITERATIONS.first,
    stopsAtJam: !eased,
  });
  for (let stalls = 0; t > 1.5 * LAST_T && model.overlap(last.x) > SETTLED; ) {
    if (last.status !== 'converged' && (last.status !== 'stalled' || ++stalls > 1)) break;
    const change = t * (SHRINK - 1);
    t *= SHRINK;
    local.upper.fill(t, firstProduct);
    // The rows keep their slack, so that the way to the new t is left to Newton's method.
    const { z } = last.iterate;
    for (let j = firstProduct; j < z.length; j++) z[j] += change;
    last = local.solve(last, {
      barrier: barrierAt(t),
      lastBarrier: barrierAt(t),
      iterationLimit: ITERATIONS.later,
    });
  }
  return last;
}

/** A point with every y g at most t, from min f + ρ Σ y g (Leyffer, López-Calva and Nocedal 2006). */
function ease(model: LocalModel, start: Float64Array, t: number): Float64Array | LocalSolution {
  const { local, reduction } = model;
  const options = { barrier: BARRIER.most, lastBarrier: BARRIER.most, iterationLimit: ITERATIONS.first / 2 };
  let from: Float64Array | LocalSolution = start;
  for (let penalty = 1; penalty <= MOST_PENALTY; penalty *= 10) {
    local.functions.rowCost.fill(penalty, reduction.rowLower.length);
    const solution = local.solve(from, options);
    if (solution.status === 'diverging') continue;
    from = solution;
    const { x, status } = solution;
    if (status !== 'converged' || reduction.left.every((j, k) => x[j] * x[reduction.right[k]] <= t)) break;
  }
  local.functions.rowCost.fill(0);
  return from;
}

function barrierAt(t: number): number {
  return Math.max(BARRIER.least, Math.min(BARRIER.most, BARRIER.share * t));
}
