// Penalises one side of each pair, chosen from the last point, with a weight that grows until those sides are
// zero. A pair whose penalised side resists is tried the other way round.

import type { LocalSolution } from '../../solver/nonlinear/local-solver.ts';
import { type Attempt, betterOf, type LocalModel } from './local-model.ts';

const MOST_ROUNDS = 14;
const GROWTH = 10;
/** In multiples of the objective's steepest slope. */
export const HEAVIEST = 1e6;

/** `firstWeight` is in multiples of the objective's steepest slope. */
export function reweight(model: LocalModel, from: LocalSolution, firstWeight = 1e3): Attempt {
  const { reduction, local } = model;
  const { left, right } = reduction;
  const { complementarity } = model.solver.settings.tolerances;
  const slope = model.slopeAt(from.x);
  let best = model.attempt(from);
  let last = from;
  let zeros = model.zeroSides(from.x);
  let weight = firstWeight;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const cost = sideCost(model, zeros, weight * slope);
    const solution = model.withCost(cost, () =>
      local.solve(last, { barrier: 1e-6, rescales: true, iterationLimit: 100 }),
    );
    if (solution.status === 'limit' || solution.status === 'infeasible') return { ...best, last: solution };
    const isHeaviest = weight >= HEAVIEST;
    weight = Math.min(HEAVIEST, GROWTH * weight);
    if (solution.status === 'diverging') continue;
    last = solution;
    best = { point: betterOf(best.point, model.judge(last)), last };
    const smaller = model.zeroSides(last.x);
    if (model.overlap(last.x) <= complementarity) {
      const piece = model.attempt(model.solvePiece(smaller, last, 1e-6));
      if (piece.point?.complementary) return piece;
      if (best.point?.complementary) return best;
    }
    const isStuck = smaller.every((j, k) => j === zeros[k] || last.x[zeros[k]] <= complementarity);
    const { x } = last;
    zeros = smaller.map((j, k) => {
      const other = j === left[k] ? right[k] : left[k];
      const flips = isHeaviest && isStuck && x[j] > complementarity / 10 && local.lower[other] <= 0;
      return flips ? other : j;
    });
  }
  return best;
}

/** The objective's cost, plus the weight on each of these sides. */
export function sideCost({ reduction }: LocalModel, sides: Int32Array, weight: number): Float64Array {
  const cost = reduction.cost.slice();
  for (const j of sides) cost[j] += weight;
  return cost;
}
