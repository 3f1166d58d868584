// Complementary points from Scholtes's path: the first that any schedule finds, or the best of many starts.

import { measure, residual } from '../../model/check.ts';
import { descend } from './descent.ts';
import { followHomotopy, SCHEDULES } from './homotopy.ts';
import { type Attempt, betterOf, type LocalModel, type LocalPoint } from './local-model.ts';

const SCATTERED_STARTS = 8;

/** Tries the schedules in turn until one ends on a complementary point. */
export function firstPoint(model: LocalModel): Attempt & { readonly schedulesUsed: number } {
  let attempt = followHomotopy(model, model.startAt(), SCHEDULES[0]);
  let schedulesUsed = 1;
  let infeasible = Number(attempt.last.status === 'infeasible');
  while (!attempt.point?.complementary && schedulesUsed < SCHEDULES.length && infeasible < 2) {
    if (attempt.last.status === 'domain' || model.solver.deadline.expired) break;
    const { point, last } = followHomotopy(model, model.startAt(), SCHEDULES[schedulesUsed++]);
    attempt = { point: betterOf(attempt.point, point), last };
    infeasible += Number(last.status === 'infeasible');
  }
  return { ...attempt, schedulesUsed };
}

/** Goes on from `firstPoint` with the other schedules and with scattered starts, while the work lasts. */
export function bestPoint(model: LocalModel, work: number, descents: number): Attempt {
  const { solver, local } = model;
  const first = firstPoint(model);
  let best = first.point?.complementary ? descend(model, first.point, descents) : first.point;
  const end = local.work + work;
  for (let k = first.schedulesUsed; k < SCHEDULES.length + SCATTERED_STARTS; k++) {
    if (best?.complementary) solver.report({ objective: best.objective });
    if (local.work > end || solver.deadline.expired || first.last.status === 'domain') break;
    const start = k < SCHEDULES.length ? model.startAt() : model.scattered(best?.x ?? model.startAt(), k);
    const { point } = followHomotopy(model, start, SCHEDULES[k % SCHEDULES.length]);
    const gain = (best?.complementary ? best.objective : Infinity) - (point?.objective ?? Infinity);
    const isNew =
      point?.complementary && gain > solver.settings.tolerances.gap * Math.max(1, Math.abs(point.objective));
    best = betterOf(best, isNew ? descend(model, point, descents) : point);
  }
  return { point: best, last: first.last };
}

/** If the problem's start is itself a complementary point: the better of it and the minimum on its piece. */
export function pointAtStart(model: LocalModel): LocalPoint | null {
  const { problem, reduction, local, solver } = model;
  if (!problem.start) return null;
  const x = model.startAt();
  const { feasibility, complementarity } = solver.settings.tolerances;
  if (!(residual(problem, x).size <= feasibility && measure(problem, x).maxViolation <= complementarity))
    return null;
  const piece = model.keepingBounds(() => {
    for (const [j, value] of x.entries())
      if (reduction.integer[j]) local.lower[j] = local.upper[j] = Math.round(value);
    return model.attempt(model.solvePiece(model.zeroSides(x), x));
  });
  return betterOf(piece.point, model.judge({ ...piece.last, x }));
}
