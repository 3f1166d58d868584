import type { Problem, Sense } from '../../src/model/problem.ts';
import type { Status } from '../../src/outcome/outcome.ts';

export const OURS = ['sos1', 'sos1-cold', 'adaptive'] as const;
export const PEERS = ['scip', 'cplex', 'highs-native', 'cbc', 'highs-big-m'] as const;
export type SolverName = (typeof OURS)[number] | (typeof PEERS)[number];

/** The relative gap that every solver is given. Below an objective of 1 it is absolute. */
export const GAP = 1e-6;

/** What a solver claims, in the model's own sense. */
export interface Answer {
  readonly status: Status | 'unsupported';
  /** The solve alone. */
  readonly seconds: number;
  /** A point that is claimed to be feasible and complementary. The model's own columns come first. */
  readonly x?: ArrayLike<number> | null;
  readonly bound?: number | null;
  readonly note?: string | null;
}

/** One solver, for one run at a time. */
export interface Adapter {
  solve(problem: Problem, limit: number): Promise<Answer>;
  close(): void;
}

export interface Contender {
  /** Null if it is not installed. */
  version(): string | null;
  readonly install: string;
  /** How it is set up and timed. */
  readonly terms: string;
  open(): Adapter;
}

/** What is known of an instance. With `best-known`, some point has this value. */
export type Reference =
  | { readonly status: 'optimal' | 'best-known'; readonly value: number }
  | { readonly status: 'infeasible' | 'unknown' };

/** An answer whose point has been measured on the original model. */
export interface Run {
  readonly set: string;
  readonly instance: string;
  readonly sense: Sense;
  readonly reference: Reference;
  readonly solver: SolverName;
  readonly limit: number;
  readonly workers: number;
  /** The seed by which the model was shuffled. */
  readonly shuffle?: number;
  readonly status: Answer['status'];
  readonly seconds: number;
  readonly objective: number | null;
  readonly bound: number | null;
  /** What is wrong with the point. */
  readonly fault: string | null;
  readonly note: string | null;
}

/** How long a solver may take to notice its limit before it is stopped. */
export function patience(limit: number): number {
  return 1000 * (1.1 * limit + 15);
}
