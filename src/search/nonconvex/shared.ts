// The nonconvex search in the form that threads can share: the open nodes of spatial branching as plain data.
// The KKT route cannot be split, so the first thread gives it turns, each four times as long as the last.

import { Deadline } from '../../model/deadline.ts';
import { objectiveAt, type PairedProgram } from '../../model/program.ts';
import { NumericalError } from '../../solver/engine.ts';
import type { Solver } from '../../solver/solver.ts';
import { withKnown } from '../blocks/plan.ts';
import { within } from '../blocks/progress.ts';
import type { OtherSearches, SearchBudget } from '../tree/continue-search.ts';
import {
  finishedSearch,
  isFinished,
  lowerCutoff,
  newSearch,
  offerPoint,
  type SearchOptions,
  type SearchState,
} from '../tree/search-state.ts';
import { polish } from './face.ts';
import { Incumbent } from './incumbent.ts';
import { KktRoute } from './kkt-route/kkt-route.ts';
import { minimiseNonconvex } from './nonconvex.ts';
import { type SecantRelaxation, secantRelaxation } from './secant-relaxation.ts';
import { SpatialTree } from './spatial-tree.ts';
import type { QuadraticProgram } from './units.ts';

/** The paths of the open nodes are on the columns of the relaxation. */
export interface SpatialSearch extends SearchState {
  program: QuadraticProgram;
  readonly relaxation: SecantRelaxation;
  /** The length of the KKT route's next turn, and the time that spatial branching has left until then. */
  kktSeconds: number;
  secondsToKkt: number;
}

/** Threads look at each other's best objective after so many nodes. */
const SLICE_NODES = 20;
/** `lowerCutoff` closes a tenth of the gap it is given, and spatial branching works to half the user's. */
const GAP_FACTOR = 5;
const FIRST_KKT_SECONDS = 0.25;

/** Searches for about `seconds`. It runs to the end if it has no point by then, or no bounded relaxation. */
export function startNonconvex(
  program: PairedProgram,
  solver: Solver,
  options: SearchOptions,
  seconds?: number,
): SearchState | SpatialSearch {
  if (seconds === undefined) return finishedSearch(program, minimiseNonconvex(program, solver, options));
  const first = within(solver, seconds, (brief) => minimiseNonconvex(program, brief, options));
  if (first.status !== 'limit' || solver.deadline.expired) return finishedSearch(program, first);
  const start = first.x ?? undefined;
  return (
    (start && spatialSearch(program, solver, { ...first, x: start })) ??
    finishedSearch(program, withKnown(minimiseNonconvex(program, solver, { ...options, start }), first))
  );
}

/** The root of spatial branching, with a feasible point. Null if the concave directions are not bounded. */
export function spatialSearch(
  program: PairedProgram,
  solver: Solver,
  known: { x: Float64Array; bound: number; nodes: number },
): SpatialSearch | null {
  const { hessian } = program;
  const relaxation = hessian && boundedRelaxation(program, solver);
  if (!hessian || !relaxation) return null;
  const state: SpatialSearch = {
    ...newSearch(program, GAP_FACTOR * solver.settings.tolerances.gap),
    program: { ...program, hessian },
    open: [{ bound: known.bound, path: [] }],
    nodes: Math.max(1, known.nodes),
    relaxation,
    kktSeconds: FIRST_KKT_SECONDS,
    secondsToKkt: FIRST_KKT_SECONDS,
  };
  offerPoint(state, known.x, objectiveAt(program, known.x));
  return state;
}

/** Continues the search in place. */
export function resumeSpatial(state: SpatialSearch, solver: Solver, budget: SearchBudget): SpatialSearch {
  // Of the parts of a split search, only the first carries the count of nodes.
  const isFirst = state.nodes > 0;
  const end = new Deadline(Math.min(budget.seconds ?? Infinity, solver.deadline.remaining));
  do {
    if (isFirst && state.secondsToKkt <= 0) {
      within(solver, state.kktSeconds, (turn) => tryKkt(state, turn));
      state.kktSeconds *= 4;
      state.secondsToKkt = state.kktSeconds;
      if (isFinished(state)) break;
    }
    const began = performance.now();
    try {
      branch(state, solver, Math.min(end.remaining, isFirst ? state.secondsToKkt : Infinity), budget.others);
    } catch (error) {
      if (!(error instanceof NumericalError)) throw error;
      runKkt(state, solver);
    }
    state.secondsToKkt -= (performance.now() - began) / 1000;
  } while (!isFinished(state) && !end.expired && !budget.others?.shouldPause());
  return state;
}

function boundedRelaxation(program: PairedProgram, solver: Solver): SecantRelaxation | null {
  try {
    const relaxation = secantRelaxation(program, solver);
    const tree = relaxation && new SpatialTree(relaxation, solver, new Incumbent(program, 0, Infinity));
    const isBounded = tree?.isBounded() && !solver.deadline.expired;
    tree?.dispose();
    return isBounded ? relaxation : null;
  } catch (error) {
    if (error instanceof NumericalError) return null;
    throw error;
  }
}

function branch(state: SpatialSearch, solver: Solver, seconds: number, others?: OtherSearches): void {
  const end = new Deadline(seconds);
  const incumbent = incumbentOf(state);
  const tree = new SpatialTree(state.relaxation, solver, incumbent, state.open.slice());
  let isOver = false;
  try {
    do {
      if (others) lowerCutoff(state, others.best());
      incumbent.cutoff = state.cutoff;
      isOver = tree.run(SLICE_NODES).isFinished;
      if (collect(state, incumbent, solver)) others?.offer(incumbent.objective);
    } while (!isOver && !end.expired && !others?.shouldPause());
    state.open = isOver ? [] : tree.openNodes;
    state.closedBound = Math.min(state.closedBound, isOver ? tree.run(0).bound : tree.closedBound);
  } finally {
    tree.dispose();
  }
}

/** A turn that fails proves nothing, and spatial branching goes on. */
function tryKkt(state: SpatialSearch, solver: Solver): void {
  try {
    runKkt(state, solver);
  } catch (error) {
    if (!(error instanceof NumericalError)) throw error;
  }
}

function runKkt(state: SpatialSearch, solver: Solver): void {
  const incumbent = incumbentOf(state);
  const end = new KktRoute(solver, incumbent).run(state.program, true);
  collect(state, incumbent, solver);
  if ('direction' in end || !end.isFinished) return;
  state.wholeBound = end.bound;
  state.closedBound = end.bound;
  state.open = [];
}

function incumbentOf({ program, gap, cutoff }: SpatialSearch): Incumbent {
  return new Incumbent(program, gap / GAP_FACTOR / 2, cutoff);
}

/** Moves the nodes and a better point into the state, and tells whether there was one. */
function collect(state: SpatialSearch, incumbent: Incumbent, solver: Solver): boolean {
  state.nodes += incumbent.nodes;
  incumbent.nodes = 0;
  if (!incumbent.x || !(incumbent.objective < (state.incumbent?.objective ?? Infinity))) return false;
  incumbent.replace(polish(state.program, incumbent.x, solver));
  return offerPoint(state, incumbent.x, incumbent.objective);
}
