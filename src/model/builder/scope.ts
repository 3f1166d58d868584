// What a model and each level of a bilevel model have in common: many variables or rows in one call.

import type { Constraint, Variable } from './expression.ts';
import { Family, type Indexed, type IndexSets, type KeysOf } from './indexed.ts';
import { isPromise, misuse } from './misuse.ts';

export interface VariableOptions {
  /** Default 0. Use -Infinity for a free variable. */
  readonly lower?: number;
  /** Default Infinity, or 1 for a binary variable. */
  readonly upper?: number;
  readonly type?: 'continuous' | 'integer' | 'binary';
}

export abstract class VariableScope {
  /** A new variable, non-negative unless `lower` says otherwise. */
  abstract variable(name: string, options?: VariableOptions): Variable;

  /** A variable for each combination of keys, named as in `output[coal,3]`. */
  variables<const Sets extends IndexSets>(
    name: string,
    sets: Sets,
    options?: VariableOptions | ((...keys: KeysOf<Sets>) => VariableOptions),
  ): Indexed<Variable, KeysOf<Sets>>;
  /** `count` variables, named `prefix1`, `prefix2` and so on. */
  variables(prefix: string, count: number, options?: VariableOptions): Variable[];
  variables(
    name: string,
    sets: IndexSets | number,
    options: VariableOptions | ((...keys: never[]) => VariableOptions) = {},
  ): Iterable<Variable> {
    if (typeof sets === 'object') {
      return new Family(name, sets, (label, keys) => {
        const chosen = typeof options === 'function' ? options(...(keys as never[])) : options;
        if (typeof chosen === 'object' && chosen !== null && !isPromise(chosen))
          return this.variable(label, chosen);
        throw misuse(`variable "${label}" needs its options at once, as in (key) => ({ upper: 1 })`);
      });
    }
    if (!Number.isInteger(sets) || sets < 0) throw misuse(`there cannot be ${sets} variables "${name}"`);
    if (typeof options === 'function') {
      throw misuse(
        `options that vary need keys, as in variables("${name}", [1, 2, 3], (key) => ({ upper: key }))`,
      );
    }
    return Array.from({ length: sets }, (_, k) => this.variable(`${name}${k + 1}`, options));
  }
}

export abstract class Scope extends VariableScope {
  /** Adds a row, such as `x.plus(y).le(4)`. */
  abstract constrain(constraint: Constraint, name?: string): this;

  /** Adds a row for each combination of keys, named as in `balance[north,3]`, unless `row` returns null. */
  constraints<const Sets extends IndexSets>(
    name: string,
    sets: Sets,
    row: (...keys: KeysOf<Sets>) => Constraint | null,
  ): Indexed<Constraint, KeysOf<Sets>> {
    if (typeof row !== 'function') {
      throw misuse(
        'constraints takes a name, index sets and a function, as in ("cap", hours, (t) => x.at(t).le(1))',
      );
    }
    return new Family(name, sets, (label, keys) => {
      const constraint = row(...(keys as KeysOf<Sets>));
      if (constraint !== null) this.constrain(constraint, label);
      return constraint;
    }) as Indexed<Constraint, KeysOf<Sets>>;
  }
}
