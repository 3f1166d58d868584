import type { Problem } from '../model/problem.ts';
import { reduce } from '../model/reduction.ts';
import type { Tolerances } from '../model/settings.ts';
import type { SearchResult } from '../search/search-result.ts';
import { largestOf } from '../solver/convex-qp/audit.ts';
import { NumericalError } from '../solver/engine.ts';
import { scaleProgram } from '../solver/scaling.ts';
import type { Outcome } from './outcome.ts';
import { modelBound, pointlessOutcome, pointOutcome } from './point-outcome.ts';

/** The engines were right on costs 1e11 apart after scaling, and wrong at 1e12. Costs that are nearer as given are not scaled here. */
const SPREAD = { asGiven: 1e8, scaled: 2e11 } as const;
const UNSEEN = 'the costs are too far apart for a proof in double precision: rescale the objective';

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
  const isDoubtful = outcome.bound !== null && hasUnseenCost(problem, outcome, tolerances);
  if (!isDoubtful) return outcome;
  const status = outcome.status === 'optimal' ? 'feasible' : outcome.status;
  return { ...outcome, status, bound: null, message: UNSEEN };
}

/** Whether a cost is too small beside the largest for the engines to see, and yet could move the objective by more than the gap. */
function hasUnseenCost(problem: Problem, { objective }: Outcome, { gap }: Tolerances): boolean {
  const { cost, lower, upper } = problem;
  const isFaint = (costs: Float64Array, spread: number): ((value: number) => boolean) => {
    const floor = largestOf(costs) / spread;
    return (value) => value !== 0 && Math.abs(value) < floor;
  };
  if (!cost.some(isFaint(cost, SPREAD.asGiven))) return false;
  const { unit } = scaleProgram(reduce(problem));
  const scaled = cost.map((value, j) => value * unit[j]);
  const isUnseen = isFaint(scaled, SPREAD.scaled);
  const reach = cost.reduce(
    (total, value, j) => (isUnseen(scaled[j]) ? total + Math.abs(value) * (upper[j] - lower[j]) : total),
    0,
  );
  return reach > gap * Math.max(1, Math.abs(objective ?? 0));
}
