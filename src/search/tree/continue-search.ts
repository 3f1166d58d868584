import { Deadline } from '../../model/deadline.ts';
import type { Engine } from '../../solver/engine.ts';
import type { Solver } from '../../solver/solver.ts';
import { PROBING } from './brancher.ts';
import { Disjunctions } from './disjunctions.ts';
import { lowerCutoff, type SearchOptions, type SearchState } from './search-state.ts';
import { Tree } from './tree.ts';

/** Other searches of the same program. Objectives are minimised. */
export interface OtherSearches {
  /** The best objective that any of them has reached; Infinity at first. */
  best(): number;
  offer(objective: number): void;
  shouldPause(): boolean;
}

/** When to pause a search, if its end or the solver's deadline does not come first. */
export interface SearchBudget {
  readonly seconds?: number;
  readonly nodes?: number;
  readonly others?: OtherSearches;
  readonly report?: SearchOptions['report'];
}

/** Continues a search in place, on an engine that holds its program or a restriction of it. */
export function continueSearch(
  state: SearchState,
  engine: Engine,
  solver: Solver,
  { seconds = Infinity, nodes = Infinity, others, report }: SearchBudget,
  disjunctions = new Disjunctions(state.program, solver.settings.tolerances.zero),
): void {
  const end = new Deadline(Math.min(seconds, solver.deadline.remaining));
  const firstNode = state.nodes;
  new Tree(state, engine, disjunctions, {
    probing: solver.usesKernel(state.program)
      ? PROBING[state.program.hessian ? 'quadratic' : 'kernel']
      : PROBING.highs,
    shouldStop: () => {
      if (others) lowerCutoff(state, others.best());
      const done = state.nodes - firstNode;
      // At least one node gets done, so that rounds with small budgets come to an end.
      return done > 0
        ? done >= nodes || end.expired || others?.shouldPause() === true
        : solver.deadline.expired;
    },
    onIncumbent: (objective) => others?.offer(objective),
    onDive: (bound) => report?.({ objective: state.incumbent?.objective, bound, nodes: state.nodes }),
  }).run();
}
