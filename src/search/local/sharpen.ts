// Where a bound holds with a zero multiplier, an interior-point method ends about √μ away from it. That costs the
// objective nothing, but it leaves few digits in the point, and hides biactive pairs. One more solve, with such
// bounds as equations, ends on them.

import type { LocalModel, LocalPoint } from './local-model.ts';

/** A distance in this range, with a multiplier not much below it, marks a degenerate bound. */
const DISTANCE = { least: 1e-7, most: 1e-3, perMultiplier: 100 } as const;
const ITERATIONS = 8;
const ROUNDING = 1e-10;

/** With `onPiece`, a complementary point stays on its piece. */
export function sharpened(model: LocalModel, point: LocalPoint, onPiece: boolean): LocalPoint {
  const { local, reduction } = model;
  const { lower, upper } = local;
  const { solution } = point;
  if (solution.status !== 'converged' || model.solver.deadline.expired) return point;
  const { z, below, above } = solution.iterate;
  const isDegenerate = (distance: number, multiplier: number): boolean =>
    distance > DISTANCE.least &&
    distance < Math.min(DISTANCE.most, DISTANCE.perMultiplier * multiplier * solution.scaling.objective);
  const zeros = onPiece ? model.zeroSides(point.x) : new Int32Array(0);
  return model.keepingBounds(() => {
    let count = 0;
    for (let j = 0; j < model.firstProduct; j++) {
      if (reduction.integer[j]) lower[j] = upper[j] = Math.round(z[j]);
      else if (isDegenerate(z[j] - lower[j], below[j])) upper[j] = lower[j];
      else if (isDegenerate(upper[j] - z[j], above[j])) lower[j] = upper[j];
      else continue;
      if (!reduction.integer[j]) count++;
    }
    if (count === 0) return point;
    const sharp = model.judge(model.solvePiece(zeros, solution, solution.barrier, ITERATIONS));
    const isNoWorse =
      sharp?.solution.status === 'converged' &&
      sharp.value <= point.value + ROUNDING * Math.max(1, Math.abs(point.value));
    return isNoWorse && (sharp.complementary || !point.complementary) ? sharp : point;
  });
}
