import type { LocalSolution } from '../../solver/nonlinear/local-solver.ts';
import type { LocalPoint } from './local-model.ts';

/** The end of a search by local solves. Values are minimised. */
export interface LocalResult {
  readonly point: LocalPoint | null;
  /** Proved, for the problem that was searched: -Infinity if nothing is, and Infinity if it has no point. */
  readonly bound: number;
  /** The solve that explains a missing point. */
  readonly last: LocalSolution;
  readonly nodes: number | null;
}
