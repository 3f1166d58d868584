// sos1:        min f with SOS1 on y_i and g_i, by branch and cut.
// sos1-schur:  the same on v+ and v-, as printed in Dächert et al. 2017, eq. (9*).

import { schurForm } from '../../model/formulations/formulations.ts';
import { liftPoint } from '../../model/formulations/lift.ts';
import type { Problem } from '../../model/problem.ts';
import { type Reduction, reduce } from '../../model/reduction.ts';
import { spreadOf } from '../../model/terms.ts';
import type { Outcome } from '../../outcome/outcome.ts';
import { confirmed } from '../../outcome/point-outcome.ts';
import { searchOutcome } from '../../outcome/search-outcome.ts';
import { minimise } from '../../search/minimise.ts';
import { withSimplestObjective } from '../../search/objective/simplest.ts';
import { startSearch } from '../../search/tree/search.ts';
import { finishedSearch, isFinished, resultOf, type SearchState } from '../../search/tree/search-state.ts';
import { isConvex } from '../../solver/convex-qp/convexity.ts';
import { NumericalError } from '../../solver/engine.ts';
import type { Solver } from '../../solver/solver.ts';
import { completeStart, type Search } from './start.ts';
import { strengthen } from './strong-duality.ts';

export type { OtherSearches } from '../../search/tree/continue-search.ts';
export { resumeSearch } from '../../search/tree/search.ts';
export { isFinished, mergeSearches, type SearchState, splitSearch } from '../../search/tree/search-state.ts';

/** On data that spread over more than this, the Schur form alone proves nothing. */
const SCHUR_SPREAD = 1e6;

export function sos1(problem: Problem, solver: Solver): Outcome {
  return searchOutcome(
    problem,
    resultOf(startSos1(problem, solver, { schur: false })),
    solver.settings.tolerances,
  );
}

export function sos1Schur(problem: Problem, solver: Solver): Outcome {
  return searchOutcome(
    problem,
    resultOf(startSos1(problem, solver, { schur: true })),
    solver.settings.tolerances,
  );
}

/**
 * Runs the root, and searches for about `seconds`. What is left can be split among threads. The search of
 * a nonconvex objective cannot, so it runs to its end here.
 */
export function startSos1(
  problem: Problem,
  solver: Solver,
  options: { schur: boolean; seconds?: number },
): SearchState {
  const plain = withSimplestObjective(reduce(strengthen(problem, solver)));
  const point = problem.start ? completeStart(problem, problem.start, solver, briefSearch).x : null;
  const search = (reduction: Reduction): SearchState => start(reduction, solver, point, options.seconds);
  if (!options.schur) return search(plain);
  if (spreadOf(plain) <= SCHUR_SPREAD) return search(schurForm(plain));
  return startCheckedSchur(plain, solver, search);
}

function start(
  reduction: Reduction,
  solver: Solver,
  point: Float64Array | null,
  seconds?: number,
): SearchState {
  const options = point ? { start: liftPoint(reduction, point) } : {};
  const isTreeSearch = reduction.left.length > 0 && (!reduction.hessian || isConvex(reduction));
  if (!isTreeSearch) return finishedSearch(reduction, minimise(reduction, solver, options));
  return startSearch(reduction, solver, options, seconds);
}

/** The Schur form adds y to g, so in unlike units the smaller is lost. Its verdict then needs that of the pairs. */
function startCheckedSchur(
  plain: Reduction,
  solver: Solver,
  search: (reduction: Reduction) => SearchState,
): SearchState {
  let schur: SearchState;
  try {
    schur = search(schurForm(plain));
  } catch (error) {
    if (!(error instanceof NumericalError)) throw error;
    return search(plain);
  }
  if (!isFinished(schur) || solver.deadline.expired) return schur;
  const check = search(plain);
  return { ...check, nodes: check.nodes + schur.nodes };
}

export const briefSearch: Search = (problem, solver, seconds) =>
  startSos1(problem, solver, { schur: false, seconds });

export function sos1Outcome(problem: Problem, state: SearchState, solver: Solver): Outcome {
  return confirmed(problem, searchOutcome(problem, resultOf(state), solver.settings.tolerances), solver);
}
