// From local solves to what the user is told. Without a proof, a point is only `feasible`, and a failure says
// nothing about the model.

import { residual } from '../model/check.ts';
import type { LocalModel } from '../search/local/local-model.ts';
import type { LocalResult } from '../search/local/local-result.ts';
import { NumericalError } from '../solver/engine.ts';
import type { LocalSolution } from '../solver/nonlinear/local-solver.ts';
import type { Outcome } from './outcome.ts';
import { modelBound, pointlessOutcome, pointOutcome } from './point-outcome.ts';

/** `isBoundOnF` is false for a penalty problem, whose bound is not one on the MPEC. */
export function localOutcome(
  model: LocalModel,
  result: LocalResult,
  isBoundOnF: boolean,
  details: Partial<Outcome> = {},
): Outcome {
  const { problem, solver } = model;
  const { tolerances } = solver.settings;
  const { point, last, nodes } = result;
  if (!point && result.bound === Infinity) return pointlessOutcome('infeasible', { nodes, ...details });
  const known = { nodes, bound: isBoundOnF ? modelBound(problem, result.bound) : null, ...details };
  const isLate = last.status === 'limit' || solver.deadline.expired;
  if (!point) {
    if (isLate) return pointlessOutcome('time-limit', known);
    return pointlessOutcome('no-solution', { ...known, message: failureOf(model, last) });
  }
  const gap = tolerances.gap * Math.max(1, Math.abs(point.objective));
  const isProved = isBoundOnF && point.objective - result.bound <= gap && point.solution.gain <= gap;
  const isRough = !isProved && !isLate && point.solution.status !== 'converged';
  return pointOutcome(
    problem,
    point.x,
    tolerances,
    isProved && point.complementary ? 'optimal' : isLate ? 'time-limit' : 'feasible',
    {
      message: isRough ? 'the local solve stopped short of a minimum' : null,
      ...known,
    },
  );
}

/** Why a solve left no point. It throws for a function that is defined at no start. */
export function failureOf({ problem }: LocalModel, { status, x }: LocalSolution): string {
  if (status === 'diverging') return 'the local solve ran off to infinity, so its problem may be unbounded';
  const { size, place } = residual(problem, x);
  if (status === 'domain') {
    const subject = size === Infinity ? place.replace('the domain of ', '') : 'a function';
    throw new NumericalError(
      `${subject} has no value at any start that was tried: give a start, or bounds, inside its domain`,
    );
  }
  const where = size > 0 ? `; one ended where ${place} is broken by ${size.toExponential(1)}` : '';
  return `the local solves found no point, which does not prove that there is none${where}`;
}
