// A search while nobody works on it. It is plain data, so it can be split among threads and joined again.

import type { PairedProgram } from '../../model/program.ts';
import type { Standing } from '../../solver/standing.ts';
import type { SearchResult } from '../search-result.ts';
import { originalPoint, type Rewriting } from './absolute-values.ts';

export interface OpenNode {
  /** No point of the node is better. */
  readonly bound: number;
  /** The way from the root: triples of column, lower bound and upper bound. */
  readonly path: readonly number[];
}

export interface Incumbent {
  readonly x: Float64Array;
  readonly objective: number;
}

export interface SearchState {
  /** The program with its cuts. It has the columns of the original, and all its points below `cutoff`. */
  program: PairedProgram;
  /** Present if some columns of the program, and of the incumbent, stand for other quantities than the original's. */
  readonly rewriting?: Rewriting;
  /** The relative gap within which a node is not worth searching. */
  readonly gap: number;
  open: OpenNode[];
  incumbent: Incumbent | null;
  /** Only points below this are sought. */
  cutoff: number;
  /** No closed node holds a point below this. */
  closedBound: number;
  /** Set once another route has settled the whole program, whatever nodes the other parts of a split still hold. */
  wholeBound?: number;
  isUnbounded: boolean;
  nodes: number;
  /** What branching has cost so far; see `Pseudocosts`. */
  readonly history: Float64Array;
}

export interface SearchOptions {
  /** Seek only points below this. `infeasible` then means that there is none. */
  readonly cutoff?: number;
  /** Default: the gap of the settings. */
  readonly gap?: number;
  /** A point that is known to be feasible. */
  readonly start?: Float64Array;
  /** End with `limit` after about this many nodes. */
  readonly nodeLimit?: number;
  /** For live progress, where the program is the whole model. */
  readonly report?: (standing: Standing) => void;
}

/** Below this size of objective, the gap is absolute. */
const SMALL_OBJECTIVE = 0.01;
/** The search closes a tenth of the gap that it must, which costs little and leaves room for rounding. */
const GAP_SHARE = 0.1;
const LEAST_GAP = 1e-11;

export function newSearch(program: PairedProgram, gap: number, cutoff = Infinity): SearchState {
  const branchings = program.left.length + program.integer.reduce((count, flag) => count + flag, 0);
  return {
    program,
    gap,
    open: [{ bound: -Infinity, path: [] }],
    incumbent: null,
    cutoff,
    closedBound: Infinity,
    isUnbounded: false,
    nodes: 0,
    history: new Float64Array(4 * branchings),
  };
}

/** Lowers the cutoff for a point with this objective, wherever it was found. */
export function lowerCutoff(state: SearchState, objective: number): void {
  if (objective === Infinity) return;
  const margin = Math.max(GAP_SHARE * state.gap, LEAST_GAP) * Math.max(SMALL_OBJECTIVE, Math.abs(objective));
  state.cutoff = Math.min(state.cutoff, objective - margin);
}

/** Takes a feasible point if it is the best so far, and tells whether it was. */
export function offerPoint(state: SearchState, x: Float64Array, objective: number): boolean {
  if (!(objective < (state.incumbent?.objective ?? state.cutoff))) return false;
  state.incumbent = { x: x.slice(), objective };
  lowerCutoff(state, objective);
  return true;
}

export function isFinished(state: SearchState): boolean {
  return state.isUnbounded || state.open.length === 0;
}

/** Deals the open nodes, best first, into at most `parts` searches. */
export function splitSearch<State extends SearchState>(state: State, parts: number): State[] {
  const sorted = state.open.toSorted((a, b) => a.bound - b.bound);
  return Array.from({ length: Math.max(1, Math.min(parts, sorted.length)) }, (_, part) => ({
    ...state,
    open: sorted.filter((_, k) => k % parts === part),
    nodes: part === 0 ? state.nodes : 0,
    history: state.history.slice(),
  }));
}

export function mergeSearches<State extends SearchState>(states: readonly State[]): State {
  const [first] = states;
  const wholeBound = states.find((state) => state.wholeBound !== undefined)?.wholeBound;
  const incumbents = states.flatMap((state) => state.incumbent ?? []);
  return {
    ...first,
    open: wholeBound === undefined ? states.flatMap((state) => state.open) : [],
    incumbent: incumbents.toSorted((a, b) => a.objective - b.objective)[0] ?? null,
    cutoff: Math.min(...states.map((state) => state.cutoff)),
    closedBound: wholeBound ?? Math.min(...states.map((state) => state.closedBound)),
    isUnbounded: states.some((state) => state.isUnbounded),
    nodes: states.reduce((total, state) => total + state.nodes, 0),
    history: first.history.map(
      (_, k) => states.reduce((total, state) => total + state.history[k], 0) / states.length,
    ),
  };
}

export function resultOf(state: SearchState): SearchResult {
  const { nodes, open, rewriting } = state;
  const incumbent =
    state.incumbent && rewriting
      ? { ...state.incumbent, x: originalPoint(rewriting, state.incumbent.x) }
      : state.incumbent;
  if (state.isUnbounded) return { status: 'unbounded', nodes };
  const objective = incumbent?.objective ?? Infinity;
  const bound = open.reduce(
    (least, node) => Math.min(least, node.bound),
    Math.min(state.closedBound, objective),
  );
  if (open.length > 0) return { status: 'limit', x: incumbent?.x ?? null, objective, bound, nodes };
  return incumbent ? { status: 'optimal', ...incumbent, bound, nodes } : { status: 'infeasible', nodes };
}

/** The state for which `resultOf` gives this result. After a time limit, the whole program stays open. */
export function finishedSearch(program: PairedProgram, result: SearchResult): SearchState {
  const state = { ...newSearch(program, 0), nodes: result.nodes, isUnbounded: result.status === 'unbounded' };
  if (!('bound' in result)) return { ...state, open: [] };
  const { x, objective, bound } = result;
  const open = result.status === 'limit' ? [{ bound, path: [] }] : [];
  return { ...state, open, closedBound: bound, incumbent: x && { x, objective } };
}
