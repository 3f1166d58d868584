import type { Problem } from '../model/problem.ts';
import type { Tolerances } from '../model/settings.ts';
import type { SearchResult } from '../search/search-result.ts';
import { NumericalError } from '../solver/engine.ts';
import type { Outcome } from './outcome.ts';
import { modelBound, pointlessOutcome, pointOutcome } from './point-outcome.ts';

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
  return outcome;
}
