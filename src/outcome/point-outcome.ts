// From what a search found to what the user is told. Every point passes through `checkPoint`.

import { type Measures, measure, residual } from '../model/check.ts';
import type { Problem } from '../model/problem.ts';
import type { Tolerances } from '../model/settings.ts';
import { NumericalError } from '../solver/engine.ts';
import type { Solver } from '../solver/solver.ts';
import { checkFollower } from './check-follower.ts';
import type { Outcome, Status } from './outcome.ts';
import { polishPoint } from './polish.ts';
import { roundingOfBound } from './rounding.ts';

const OPEN_GAP = 'double precision could not close the gap on this model';

export interface CheckedPoint extends Measures {
  readonly complementary: boolean;
}

/** Judges the first columns of x on the original model, and throws if they break a row or a bound. */
export function checkPoint(problem: Problem, x: Float64Array, tolerances: Tolerances): CheckedPoint {
  const { size, place } = residual(problem, x);
  if (size > tolerances.feasibility) {
    throw new NumericalError(`the solver's point breaks ${place} by ${size.toExponential(1)}`);
  }
  const { f, fPen, maxViolation } = measure(problem, x);
  return { f, fPen, maxViolation, complementary: maxViolation <= tolerances.complementarity };
}

export function pointlessOutcome(status: Status, details: Partial<Outcome> = {}): Outcome {
  return {
    status,
    objective: null,
    bound: null,
    fPen: null,
    complementary: null,
    maxViolation: null,
    x: null,
    L: null,
    weights: null,
    nodes: null,
    message: null,
    ...details,
  };
}

/** The point is polished first. `status` is what it earns if it is complementary and agrees with the bound. */
export function pointOutcome(
  problem: Problem,
  found: Float64Array,
  tolerances: Tolerances,
  status: 'optimal' | 'feasible' | 'time-limit',
  details: Partial<Outcome> = {},
): Outcome {
  return unpolishedOutcome(problem, polishPoint(problem, found, tolerances), tolerances, status, details);
}

/** As `pointOutcome`, for a point whose last digits do not matter. */
export function unpolishedOutcome(
  problem: Problem,
  x: Float64Array,
  tolerances: Tolerances,
  status: 'optimal' | 'feasible' | 'time-limit',
  details: Partial<Outcome> = {},
): Outcome {
  const { f, fPen, maxViolation, complementary } = checkPoint(problem, x, tolerances);
  const outcome = pointlessOutcome(complementary || status === 'time-limit' ? status : 'not-complementary', {
    objective: f,
    fPen,
    maxViolation,
    complementary,
    x: x.slice(0, problem.cost.length),
    ...details,
  });
  return complementary ? withBoundChecked(problem, x, outcome, tolerances) : outcome;
}

/** Holds a bound, and the claim that it proves the point optimal, to the objective on the original model. */
function withBoundChecked(
  problem: Problem,
  x: Float64Array,
  outcome: Outcome,
  tolerances: Tolerances,
): Outcome {
  const { status, objective, bound } = outcome;
  if (objective === null || (bound === null && status !== 'optimal')) return outcome;
  const gap = (problem.sense === 'max' ? -1 : 1) * (objective - (bound ?? Number.NaN));
  const allowed = tolerances.gap * Math.max(1, Math.abs(objective)) + tolerances.zero;
  if (gap >= 0 && gap <= allowed) return outcome;
  if (Math.abs(gap) <= allowed + roundingOfBound(problem, x))
    return gap < 0 || status === 'optimal' ? { ...outcome, bound: objective } : outcome;
  // A bound that the point itself beats is no bound.
  const checked = { ...outcome, bound: gap < 0 ? null : bound };
  return status === 'optimal' ? { ...checked, status: 'feasible', message: OPEN_GAP } : checked;
}

/** The outcome, once the follower of a bilevel problem has been solved anew at its point. */
export function confirmed(problem: Problem, outcome: Outcome, solver: Solver): Outcome {
  const fault = outcome.x && outcome.complementary ? checkFollower(problem, outcome.x, solver) : null;
  if (fault !== null) throw new NumericalError(fault);
  return outcome;
}

/** A bound on a minimised objective, in the model's own sense. */
export function modelBound(problem: Problem, bound: number): number | null {
  if (!Number.isFinite(bound)) return null;
  return problem.sense === 'max' ? 0 - bound : bound;
}
