// sos1:        min f with SOS1 on y_i and g_i, by branch and cut.
// sos1-schur:  the same on v+ and v-, as printed in Dächert et al. 2017, eq. (9*).

import { schurForm } from '../../model/formulations/formulations.ts';
import { liftPoint } from '../../model/formulations/lift.ts';
import type { Problem } from '../../model/problem.ts';
import type { PairedProgram } from '../../model/program.ts';
import { type Reduction, reduce } from '../../model/reduction.ts';
import { spreadOf } from '../../model/terms.ts';
import type { Outcome } from '../../outcome/outcome.ts';
import { confirmed } from '../../outcome/point-outcome.ts';
import { searchOutcome } from '../../outcome/search-outcome.ts';
import { finishPlan, type Plan, planSearch, withKnown } from '../../search/blocks/plan.ts';
import { within } from '../../search/blocks/progress.ts';
import { minimiseWhole } from '../../search/minimise-whole.ts';
import { resumeSpatial, type SpatialSearch, startNonconvex } from '../../search/nonconvex/shared.ts';
import { withSimplestObjective } from '../../search/objective/simplest.ts';
import type { SearchResult } from '../../search/search-result.ts';
import type { SearchBudget } from '../../search/tree/continue-search.ts';
import { resumeSearch as resumeTree, startSearch } from '../../search/tree/search.ts';
import {
  finishedSearch,
  isFinished,
  resultOf,
  type SearchOptions,
  type SearchState,
} from '../../search/tree/search-state.ts';
import { isConvex } from '../../solver/convex-qp/convexity.ts';
import { NumericalError } from '../../solver/engine.ts';
import type { Solver } from '../../solver/solver.ts';
import { type Search, startingPoint } from './start.ts';
import { strengthen } from './strong-duality.ts';

export type { OtherSearches } from '../../search/tree/continue-search.ts';
export { isFinished, mergeSearches, type SearchState, splitSearch } from '../../search/tree/search-state.ts';

/** On data that spread over more than this, the Schur form alone proves nothing. */
const SCHUR_SPREAD = 1e6;

/** The tree of a search, and what the model's structure gave before the tree had to take over. */
export type Sos1Search = SearchState & { readonly known?: SearchResult };

interface StartOptions {
  readonly schur: boolean;
  readonly seconds?: number;
}

export function sos1(problem: Problem, solver: Solver): Outcome {
  const search = startSos1(problem, solver, { schur: false });
  return searchOutcome(problem, sos1Result(search), solver.settings.tolerances);
}

export function sos1Schur(problem: Problem, solver: Solver): Outcome {
  const search = startSos1(problem, solver, { schur: true });
  return searchOutcome(problem, sos1Result(search), solver.settings.tolerances);
}

/**
 * Uses the model's structure, runs the root, and searches for about `seconds`. What is left can be split
 * among threads.
 */
export function startSos1(problem: Problem, solver: Solver, options: StartOptions): Sos1Search {
  const begun = beginSos1(problem, solver, options);
  return 'tasks' in begun ? followPlan(problem, begun, solver, options.seconds) : begun;
}

/** As `startSos1`, but a model with structure comes back as a plan, whose tasks threads can share. */
export function beginSos1(problem: Problem, solver: Solver, options: StartOptions): Sos1Search | Plan {
  const plain = withSimplestObjective(reduce(problem));
  const point = startingPoint(problem, solver, briefSearch);
  // The Schur form is there to be compared with the paper, so it is searched as it is printed.
  const plan =
    !options.schur && planSearch(plain, solver, point ? { start: liftPoint(plain, point) } : {}, true);
  if (plan) return plan;
  const strong = problem.follower ? strengthened(problem, solver) : plain;
  const search = (reduction: Reduction): SearchState =>
    start(reduction, solver, point ? { start: liftPoint(reduction, point) } : {}, options.seconds);
  if (!options.schur) return search(strong);
  if (spreadOf(strong) <= SCHUR_SPREAD) return search(schurForm(strong));
  return startCheckedSchur(strong, solver, search);
}

/** Does the tasks that are left and joins them. If that settles nothing, the tree starts from their point. */
export function followPlan(problem: Problem, plan: Plan, solver: Solver, seconds?: number): Sos1Search {
  const program = plan.whole;
  const known = finishPlan(plan, solver);
  if (known.status !== 'limit' || solver.deadline.expired) return finishedSearch(program, known);
  const strong = problem.follower ? strengthened(problem, solver) : program;
  return { ...start(strong, solver, known.x ? { start: known.x } : {}, seconds), known };
}

export function sos1Result(search: Sos1Search): SearchResult {
  return withKnown(resultOf(search), search.known ?? null);
}

/** The reduction with one more row. That row joins all blocks, so the structure is sought without it. */
function strengthened(problem: Problem, solver: Solver): Reduction {
  return withSimplestObjective(reduce(strengthen(problem, solver)));
}

function start(
  program: PairedProgram,
  solver: Solver,
  options: SearchOptions,
  seconds?: number,
): SearchState {
  if (!isConvex(program)) return startNonconvex(program, solver, options, seconds);
  if (program.left.length === 0) return finishedSearch(program, minimiseWhole(program, solver, options));
  return startSearch(program, solver, { ...options, report: (standing) => solver.report(standing) }, seconds);
}

/** Continues the search in place. */
export function resumeSearch(
  state: SearchState | SpatialSearch,
  solver: Solver,
  budget: SearchBudget,
): SearchState {
  return 'relaxation' in state ? resumeSpatial(state, solver, budget) : resumeTree(state, solver, budget);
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
  // A solver of its own keeps this search of a restriction out of the live progress.
  within(solver, Infinity, (quiet) => sos1Result(startSos1(problem, quiet, { schur: false, seconds })));

export function sos1Outcome(problem: Problem, search: Sos1Search, solver: Solver): Outcome {
  return confirmed(problem, searchOutcome(problem, sos1Result(search), solver.settings.tolerances), solver);
}
