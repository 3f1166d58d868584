import type { Problem } from '../model/problem.ts';

/** What a program says of the model that it was given. Nothing in it has been checked. */
export interface Claim {
  /** `local`: it ended on a point, and its word is no proof. `failed`: it gave up, for the reason in `words`. */
  readonly status: 'optimal' | 'local' | 'infeasible' | 'unbounded' | 'limit' | 'failed';
  /** The program's own name for the ending. */
  readonly words: string;
  readonly x: Float64Array | null;
  readonly bound: number | null;
  readonly nodes: number | null;
}

export interface Limits {
  readonly seconds: number | null;
  readonly gap: number;
}

export interface Invocation {
  /** By name, for the program's working folder. */
  readonly files: Readonly<Record<string, string>>;
  readonly args: readonly string[];
  /** Null if the program left no answer. */
  read(transcript: Transcript): Claim | null;
}

export interface Transcript {
  /** The end of what the program printed. */
  readonly log: string;
  /** Null if the program did not write it. */
  file(name: string): Buffer | null;
}

/** How to talk to one kind of program. Column j of a model is named `x` followed by j. */
export interface Driver {
  readonly versionArgs: readonly string[];
  /** What the program cannot solve, or null. */
  refuses(model: Problem): string | null;
  invoke(model: Problem, limits: Limits): Invocation;
}

/** From lines that start with a column's name and its value. Other columns are zero. */
export function pointByName(model: Problem, text: string): Float64Array {
  const x = new Float64Array(model.cost.length);
  for (const [, j, value] of text.matchAll(/^x(\d+)\s+(\S+)/gm)) x[Number(j)] = Number(value);
  return x;
}

/** The number after the last `label` in a log; null if there is none, or if it stands for infinity. */
export function figureAfter(label: string, log: string): number | null {
  const value = Number([...log.matchAll(new RegExp(`^\\s*${label}\\s*:?\\s*(\\S+)`, 'gm'))].at(-1)?.[1]);
  return Math.abs(value) < 1e20 ? value : null;
}
