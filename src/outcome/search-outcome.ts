import type { Problem } from '../model/problem.ts';
import type { Tolerances } from '../model/settings.ts';
import type { SearchResult } from '../search/search-result.ts';
import { largestOf } from '../solver/convex-qp/audit.ts';
import { NumericalError } from '../solver/engine.ts';
import type { Outcome } from './outcome.ts';
import { modelBound, pointlessOutcome, pointOutcome } from './point-outcome.ts';

/** The share of the objective's terms by which two ways of summing them may differ. */
const ROUNDING = 1e-12;

/** The outcome of a search over a formulation that is equivalent to the MPEC. */
export function searchOutcome(problem: Problem, result: SearchResult, tolerances: Tolerances): Outcome {
  const { nodes } = result;
  if (result.status !== 'optimal' && result.status !== 'limit')
    return pointlessOutcome(result.status, { nodes });
  const details = { nodes, bound: modelBound(problem, result.bound) };
  if (result.x === null) return pointlessOutcome('time-limit', details);
  const outcome = pointOutcome(
    problem,
    result.x,
    tolerances,
    result.status === 'limit' ? 'time-limit' : 'optimal',
    details,
  );
  if (!outcome.complementary) {
    throw new NumericalError(`the search ended on a point that breaks a pair by ${outcome.maxViolation}`);
  }
  return outcome.status === 'optimal' ? withGapChecked(problem, result.x, outcome, tolerances) : outcome;
}

/** Holds the search's bound to the objective that the point has on the original model. */
function withGapChecked(
  problem: Problem,
  x: Float64Array,
  outcome: Outcome,
  tolerances: Tolerances,
): Outcome {
  const objective = outcome.objective ?? 0;
  const gap = (problem.sense === 'max' ? -1 : 1) * (objective - (outcome.bound ?? Number.NaN));
  const terms = problem.cost.reduce((total, cost, j) => total + Math.abs(cost * x[j]), 0);
  // A zero of the point carried the last digits of the largest value while the bound was computed.
  const rounding = ROUNDING * terms + 8 * Number.EPSILON * largestOf(problem.cost) * largestOf(x);
  if (Math.abs(gap) <= tolerances.gap * Math.max(1, Math.abs(objective)) + tolerances.zero + rounding)
    return gap < 0 ? { ...outcome, bound: objective } : outcome;
  return {
    ...outcome,
    status: 'feasible',
    // A bound that the point itself beats is no bound.
    bound: gap < 0 ? null : outcome.bound,
    message: 'double precision could not close the gap on this model',
  };
}
