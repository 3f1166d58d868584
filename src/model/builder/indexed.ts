// Families of variables or rows over index sets, such as buses and hours.

import { InputError } from '../errors.ts';

/** A member of an index set. An object stands for its `name`. */
export type Key = string | number | { readonly name: string | number };

/** One index set, or a list of several, whose every combination is meant. */
export type IndexSets = readonly Key[] | readonly (readonly Key[])[];

/** One key from each of the sets. */
export type KeysOf<Sets extends IndexSets> = Sets extends readonly (readonly Key[])[]
  ? { -readonly [Set in keyof Sets]: Sets[Set][number] }
  : [Sets[number]];

/** Variables or rows, one for each combination of keys. It iterates with the last key varying fastest. */
export interface Indexed<Member, Keys extends readonly unknown[] = Key[]> extends Iterable<Member> {
  at(...keys: { [Set in keyof Keys]: Key }): Member;
}

export class Family<Member> implements Indexed<Member> {
  private readonly name: string;
  private readonly positions: Map<string, number>[];
  private readonly members: (Member | null)[] = [];

  /** `make` gets each member's name, such as `flow[north,3]`, and its keys. It leaves a member out with null. */
  constructor(name: string, given: IndexSets, make: (name: string, keys: Key[]) => Member | null) {
    this.name = name;
    const sets = setsOf(name, given);
    this.positions = sets.map((set) => this.positionsIn(set));
    const labels = this.positions.map((positions) => [...positions.keys()]);
    const visit = (label: string, keys: Key[]): void => {
      const depth = keys.length;
      if (depth === sets.length) this.members.push(make(`${name}[${label}]`, keys));
      else {
        for (const [at, key] of sets[depth].entries())
          visit(depth === 0 ? labels[0][at] : `${label},${labels[depth][at]}`, [...keys, key]);
      }
    };
    visit('', []);
  }

  at(...keys: Key[]): Member {
    const { name, positions } = this;
    if (keys.length !== positions.length) {
      throw invalid(
        `"${name}" takes ${positions.length} ${positions.length === 1 ? 'key' : 'keys'}, not ${keys.length}`,
      );
    }
    let index = 0;
    for (let depth = 0; depth < keys.length; depth++) {
      const label = this.labelOf(keys[depth]);
      const position = positions[depth].get(label);
      if (position === undefined)
        throw invalid(`"${name}" has no key ${label} in its index set ${depth + 1}`);
      index = index * positions[depth].size + position;
    }
    const member = this.members[index];
    if (member === null) throw invalid(`"${name}[${keys.map((key) => this.labelOf(key))}]" was left out`);
    return member;
  }

  *[Symbol.iterator](): Iterator<Member> {
    for (const member of this.members) if (member !== null) yield member;
  }

  private positionsIn(set: readonly Key[]): Map<string, number> {
    const positions = new Map<string, number>();
    for (const key of set) {
      const label = this.labelOf(key);
      if (positions.has(label)) throw invalid(`an index set of "${this.name}" holds ${label} twice`);
      positions.set(label, positions.size);
    }
    return positions;
  }

  private labelOf(key: Key): string {
    const label = typeof key === 'object' ? key?.name : key;
    if (typeof label === 'string' || typeof label === 'number') return String(label);
    const found = typeof key === 'object' && key !== null ? 'an object without a name' : String(key);
    throw invalid(
      `a key of "${this.name}" is ${found}; a key is a string, a number or an object with a name`,
    );
  }
}

function setsOf(name: string, given: IndexSets): readonly (readonly Key[])[] {
  if (!Array.isArray(given)) throw invalid(`"${name}" needs an array of keys, or an array of such arrays`);
  if (!given.some(Array.isArray)) return [given];
  if (given.every(Array.isArray)) return given;
  throw invalid(`each index set of "${name}" must be an array of keys, as in [buses, [1, 2, 3]]`);
}

function invalid(reason: string): InputError {
  return new InputError('invalid-model', reason);
}
