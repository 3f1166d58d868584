// Branch and cut for a linear or convex objective over pairs and integers, with no big-M. The effort
// grows in stages, so that an easy program never pays for what only a hard one needs.

import { Deadline } from '../../model/deadline.ts';
import { objectiveAt, type PairedProgram } from '../../model/program.ts';
import type { Engine } from '../../solver/engine.ts';
import type { Solver } from '../../solver/solver.ts';
import { hasIntegerRay } from '../integer-ray.ts';
import { PointFinder, START_COUNT } from '../points/point-finder.ts';
import type { SearchResult } from '../search-result.ts';
import { withBoundCuts } from './bound-cuts.ts';
import { continueSearch, type SearchBudget } from './continue-search.ts';
import { Disjunctions } from './disjunctions.ts';
import { presolve } from './presolve.ts';
import {
  isFinished,
  newSearch,
  offerPoint,
  resultOf,
  type SearchOptions,
  type SearchState,
} from './search-state.ts';

/** Once the tree has so many nodes, by the kind of its objective, `adaptive` makes a further effort. */
const STAGES = [
  { linear: 20, quadratic: 20, descents: 1, flipShare: 0 },
  { linear: 500, quadratic: 60, descents: 3, flipShare: 0.25 },
  { linear: 3000, quadratic: 200, descents: START_COUNT, flipShare: 0.5 },
] as const;
/** Cuts are worth their rows, and a new tree, if they close this share of the root's gap. */
const CUTS_PAY = 0.3;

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
  const state = newSearch(presolve(original), gap, options.cutoff);
  if (options.start) offerPoint(state, options.start, objectiveAt(original, options.start));
  if (
    hasIntegerRay(state.program, solver, (system, nodes) => searchTree(system, solver, { nodeLimit: nodes }))
  )
    return { ...state, isUnbounded: true };
  const engine = solver.open(state.program);
  const isOver = runStages(state, engine, solver, nodeLimit);
  const rest = (): SearchBudget => ({ seconds: end.remaining, nodes: nodeLimit - state.nodes });
  if (!isOver && restartWithCuts(state, solver)) resumeSearch(state, solver, rest());
  else if (!isOver) continueSearch(state, engine, solver, rest());
  engine.dispose();
  return state;
}

/** Continues the search in place. */
export function resumeSearch(state: SearchState, solver: Solver, budget: SearchBudget): SearchState {
  const engine = solver.open(state.program);
  continueSearch(state, engine, solver, budget);
  engine.dispose();
  return state;
}

/** Tells whether the search has ended, or must end. */
function runStages(state: SearchState, engine: Engine, solver: Solver, nodeLimit: number): boolean {
  if (state.program.left.length === 0) return false;
  const disjunctions = new Disjunctions(state.program, solver.settings.tolerances.zero);
  let finder: PointFinder | null = null;
  for (const { linear, quadratic, descents, flipShare } of STAGES) {
    const nodes = state.program.hessian ? quadratic : linear;
    continueSearch(state, engine, solver, { nodes: Math.min(nodes, nodeLimit) - state.nodes }, disjunctions);
    if (isFinished(state) || state.nodes >= nodeLimit || solver.deadline.expired) return true;
    finder ??= new PointFinder(state.program, engine, solver);
    finder.improve(descents, flipShare, state.incumbent);
    if (finder.best) offerPoint(state, finder.best.x, finder.best.objective);
  }
  return false;
}

function restartWithCuts(state: SearchState, solver: Solver): boolean {
  const { program, cutoff } = state;
  if (program.hessian || program.left.length === 0 || cutoff === Infinity || !solver.usesKernel(program))
    return false;
  const cut = withBoundCuts(program, cutoff, solver);
  if (cut.closed < CUTS_PAY) return false;
  state.program = cut.program;
  state.closedBound = Math.min(state.closedBound, cutoff);
  state.open = [{ bound: state.open.reduce((least, node) => Math.min(least, node.bound), cutoff), path: [] }];
  return true;
}
