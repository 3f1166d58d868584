import type { SideWeights } from '../model/settings.ts';

export const STATUSES = [
  'optimal',
  'feasible',
  'not-complementary',
  'infeasible',
  'unbounded',
  'no-solution',
  'time-limit',
  'error',
] as const;

/** What a run says about the MPEC, never about a subproblem. docs/method.md defines each. */
export type Status = (typeof STATUSES)[number];

/** What a method found. Numbers are in the model's own sense, and null where absent. */
export interface Outcome {
  readonly status: Status;
  /** f at the point, without the penalty. */
  readonly objective: number | null;
  /** A proved bound on the MPEC's optimum. */
  readonly bound: number | null;
  readonly fPen: number | null;
  readonly complementary: boolean | null;
  readonly maxViolation: number | null;
  /** The point, on the problem's own columns. It has been checked against the original model. */
  readonly x: Float64Array | null;
  /** The scalar L that gave the point. */
  readonly L: number | null;
  /** From `adaptive`: the weights with which `penalty` reaches the point. */
  readonly weights: SideWeights | null;
  /** The size of the search tree. */
  readonly nodes: number | null;
  /** The cause of an `error`, or a remark on another status. */
  readonly message: string | null;
}
