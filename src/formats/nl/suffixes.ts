// The suffixes that state sets. Any other suffix is a hint, such as a basis or a priority.

import type { Draft } from '../../model/draft.ts';
import type { InputError } from '../../model/errors.ts';
import type { Constructs } from '../constructs/constructs.ts';
import type { Source } from '../text/source.ts';
import { quote } from '../text/text.ts';
import { type NlInput, readIndex } from './input.ts';

const SUFFIX_ON_VARIABLES = 0;
const SUFFIX_IS_REAL = 4;
/** AMPL's own suffix `sos`, for piecewise-linear terms, packs a set's number with these flags. */
const AMPL_SOS = { isSos2: 1, isBinary: 2, numberShift: 4 } as const;

export class NlSuffixes {
  private readonly source: Source;
  private readonly input: NlInput;
  private readonly variables: number;
  private readonly values = new Map(
    ['sosno', 'ref', 'sos', 'sosref'].map((name) => [name, new Map<number, number>()]),
  );

  constructor(source: Source, input: NlInput, variables: number) {
    this.source = source;
    this.input = input;
    this.variables = variables;
  }

  /** One S segment. */
  read(): void {
    const { input } = this;
    const kind = input.integer();
    const count = input.integer();
    const name = input.name();
    const isOnVariables = (kind & 3) === SUFFIX_ON_VARIABLES;
    const values = isOnVariables ? this.values.get(name) : undefined;
    for (let k = 0; k < count; k++) {
      const index = readIndex(input, isOnVariables ? this.variables : Infinity, 'variable');
      const value = kind & SUFFIX_IS_REAL ? (values ? input.real() : input.hint()) : input.integer();
      if (value !== 0) values?.set(index, value);
    }
  }

  /** Variables that share a positive `sosno` form an SOS1 set, and with a negative one an SOS2 set, ordered by `ref`. */
  addSets(draft: Draft, constructs: Constructs): void {
    const error = (reason: string): InputError => this.source.error('invalid-model', reason);
    const add = (name: string, isSos2: boolean, members: Map<number, number>): void => {
      if (isSos2) constructs.sos2.push({ name, members, error });
      else draft.addSet(name, members.keys());
    };
    for (const [number, members] of this.groups('sosno', 'ref')) {
      const name = number < 0 ? `sos2_${-number}` : `sos${number}`;
      if (members.size === 1) {
        const [member] = members.keys();
        this.source.warn(
          `set ${quote(name)} has the one member ${quote(draft.columnNames[member])}, and constrains nothing; a variable has one sosno only, so sets that overlap lose members in an .nl file`,
        );
      }
      add(name, number < 0, members);
    }
    // Where AMPL has added binaries, they and their rows state its sets already.
    const amplSets = [...this.groups('sos', 'sosref')];
    const stated = new Set(
      amplSets.filter(([code]) => code & AMPL_SOS.isBinary).map(([code]) => code >> AMPL_SOS.numberShift),
    );
    const sets = new Map<number, { isSos2: boolean; members: Map<number, number> }>();
    for (const [code, members] of amplSets) {
      const number = code >> AMPL_SOS.numberShift;
      if (stated.has(number) || stated.has(0)) continue;
      if (number < 1)
        throw this.source.error('unsupported', `the suffix sos has the value ${code}, which names no set`);
      const all = new Map([...(sets.get(number)?.members ?? []), ...members]);
      sets.set(number, { isSos2: (code & AMPL_SOS.isSos2) !== 0, members: all });
    }
    for (const [number, { isSos2, members }] of sets) add(`piecewise${number}`, isSos2, members);
  }

  /** By the value of one suffix, the variables that have it, each with its value of the other. */
  private groups(suffix: string, weight: string): Map<number, Map<number, number>> {
    const groups = new Map<number, Map<number, number>>();
    for (const [column, number] of this.values.get(suffix) ?? []) {
      const members = groups.get(number) ?? new Map<number, number>();
      groups.set(number, members.set(column, this.values.get(weight)?.get(column) ?? 0));
    }
    return groups;
  }
}
