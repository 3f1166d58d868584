// What is known of a program while its structure is at work: a point and a bound, as plain data.

import { Deadline } from '../../model/deadline.ts';
import { objectiveAt, type PairedProgram } from '../../model/program.ts';
import { Solver } from '../../solver/solver.ts';
import type { SearchResult } from '../search-result.ts';
import type { Incumbent } from '../tree/search-state.ts';

export interface Progress {
  readonly program: PairedProgram;
  readonly gap: number;
  /** Whether the program is the user's whole model, so that its standing may be shown. */
  readonly isShown: boolean;
  incumbent: Incumbent | null;
  bound: number;
  nodes: number;
}

/** A search closes this share of the gap that it must, which leaves room for rounding. */
export const GAP_SHARE = 0.2;
/** A point and a bound come from different sums, so they agree to this share at best. */
const LEAST_GAP = 1e-9;
/** Below this size of objective, the gap is absolute. */
const SMALL_OBJECTIVE = 0.01;

export function newProgress(program: PairedProgram, gap: number, isShown: boolean): Progress {
  return { program, gap, isShown, incumbent: null, bound: -Infinity, nodes: 0 };
}

export function takePoint(progress: Progress, x: Float64Array, solver: Solver): void {
  const objective = objectiveAt(progress.program, x);
  if (!(objective < (progress.incumbent?.objective ?? Infinity))) return;
  progress.incumbent = { x, objective };
  if (progress.isShown) solver.report({ objective });
}

export function takeBound(progress: Progress, bound: number, solver: Solver): void {
  if (bound > progress.bound) progress.bound = bound;
  if (progress.isShown && Number.isFinite(bound))
    solver.report({ bound: progress.bound, nodes: progress.nodes });
}

/** By how much a bound may miss this objective and still prove it. */
export function allowance({ gap }: Progress, objective: number): number {
  return Math.max(gap, LEAST_GAP) * Math.max(SMALL_OBJECTIVE, Math.abs(objective));
}

export function isProved(progress: Progress): boolean {
  const { incumbent, bound } = progress;
  return incumbent !== null && incumbent.objective - bound <= allowance(progress, incumbent.objective);
}

export function resultSoFar(progress: Progress): SearchResult {
  const { incumbent, nodes } = progress;
  const objective = incumbent?.objective ?? Infinity;
  const bound = Math.min(progress.bound, objective);
  return incumbent && isProved(progress)
    ? { status: 'optimal', ...incumbent, bound, nodes }
    : { status: 'limit', x: incumbent?.x ?? null, objective, bound, nodes };
}

/** Runs work on a part, whose standing is not shown, for at most `seconds` of the solver's time. */
export function within<T>(solver: Solver, seconds: number, work: (part: Solver) => T): T {
  const limit = Math.min(seconds, solver.deadline.remaining);
  const part = new Solver(solver.runtime, solver.settings, new Deadline(limit < Infinity ? limit : null));
  try {
    return work(part);
  } finally {
    part.dispose();
  }
}
