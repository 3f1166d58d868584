// The multipliers behind a point's stationarity class, under the model's own names.

import { type Problem, shownColumns } from '../model/problem.ts';
import { UniqueNames } from '../model/unique-names.ts';
import type { PerConstraint } from './stationarity-program.ts';

type ByName<T> = Readonly<Record<string, T>>;

/**
 * The gradient of the objective, in the model's own sense, is the sum of the normals of all constraints, each
 * times its multiplier. So a multiplier is the rate at which the objective rises with the limit that is reached,
 * and 0 where none is.
 */
export interface Multipliers {
  readonly rows: ByName<number>;
  /** By variable. A bound that a pair or set imposes has its multiplier there. */
  readonly bounds: ByName<number>;
  /** Of y at its bound, and of g = 0. */
  readonly pairs: ByName<{ readonly y: number; readonly g: number }>;
  /** Of each member being 0, in the order of the members. */
  readonly sets: ByName<readonly number[]>;
}

/** A name that occurs again gets `_2`, `_3` and so on. */
export function namedMultipliers(problem: Problem, values: PerConstraint<Float64Array>): Multipliers {
  const { columnNames, rowNames, pairs, sets } = problem;
  return {
    rows: byName(rowNames, (i) => values.rows[i]),
    bounds: Object.fromEntries(shownColumns(problem).map((j) => [columnNames[j], values.bounds[j]])),
    pairs: byName(pairs.names, (k) => ({ y: values.y[k], g: values.g[k] })),
    sets: byName(sets.names, (k) => [...values.members.subarray(sets.starts[k], sets.starts[k + 1])]),
  };
}

function distinctNames(names: readonly string[]): readonly string[] {
  const unseen = new Set(names);
  if (unseen.size === names.length) return names;
  const unique = new UniqueNames(names);
  return names.map((name) => (unseen.delete(name) ? name : unique.claim(name)));
}

function byName<T>(names: readonly string[], entry: (index: number) => T): ByName<T> {
  return Object.fromEntries(distinctNames(names).map((name, index) => [name, entry(index)]));
}
