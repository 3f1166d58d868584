// Branch and cut for a linear or convex objective over pairs and integers, with no big-M. The effort
// grows in stages, so that an easy program never pays for what only a hard one needs.

import { Deadline } from '../../model/deadline.ts';
import { objectiveAt, type PairedProgram } from '../../model/program.ts';
import type { Solver } from '../../solver/solver.ts';
import { hasIntegerRay } from '../integer-ray.ts';
import type { SearchResult } from '../search-result.ts';
import { rewrittenPoint, withoutAbsoluteValues } from './absolute-values.ts';
import { continueSearch, type SearchBudget } from './continue-search.ts';
import { presolve } from './presolve.ts';
import { newSearch, offerPoint, resultOf, type SearchOptions, type SearchState } from './search-state.ts';
import { Stages } from './stages.ts';

export function searchTree(
  program: PairedProgram,
  solver: Solver,
  options: SearchOptions = {},
): SearchResult {
  return resultOf(startSearch(program, solver, options));
}

/** Runs the stages, and then the tree until about `seconds` have passed. */
export function startSearch(
  original: PairedProgram,
  solver: Solver,
  options: SearchOptions,
  seconds?: number,
): SearchState {
  const end = new Deadline(seconds ?? null);
  const { gap = solver.settings.tolerances.gap, nodeLimit = Infinity } = options;
  const presolved = presolve(original);
  const { program = presolved, rewriting } = withoutAbsoluteValues(presolved) ?? {};
  const state = { ...newSearch(program, gap, options.cutoff), rewriting };
  const start = options.start && rewriting ? rewrittenPoint(rewriting, options.start) : options.start;
  if (start) offerPoint(state, start, objectiveAt(program, start));
  if (
    hasIntegerRay(state.program, solver, (system, nodes) => searchTree(system, solver, { nodeLimit: nodes }))
  )
    return { ...state, isUnbounded: true };
  const stages = new Stages(state, solver, options.report);
  if (stages.run(nodeLimit)) stages.search({ seconds: end.remaining, nodes: nodeLimit - state.nodes });
  stages.dispose();
  return state;
}

/** Continues the search in place. */
export function resumeSearch(state: SearchState, solver: Solver, budget: SearchBudget): SearchState {
  const engine = solver.open(state.program);
  continueSearch(state, engine, solver, budget);
  engine.dispose();
  return state;
}
