import type { Draft } from '../../model/draft.ts';
import { REFUSALS } from '../refusals.ts';
import { toBound } from '../text/numbers.ts';
import { quote } from '../text/text.ts';
import type { MpsRecord } from './records.ts';

const WITH_VALUE = ['LO', 'UP', 'FX', 'LI', 'UI', 'SC', 'SI'];
const WITHOUT_VALUE = ['FR', 'MI', 'PL', 'BV'];

/** The BOUNDS section, with the two defaults on which CPLEX, SCIP and CBC mostly agree: see `finish`. */
export class MpsBounds {
  private readonly draft: Draft;
  private readonly columns: ReadonlyMap<string, number>;
  private readonly bounded = new Set<number>();
  private readonly boundedBelow = new Set<number>();

  constructor(draft: Draft, columns: ReadonlyMap<string, number>) {
    this.draft = draft;
    this.columns = columns;
  }

  /** Returns the name of the bound vector, if the line has one. */
  read(record: MpsRecord): string | undefined {
    const { fields } = record;
    const type = record.keyword(0);
    const hasValue = WITH_VALUE.includes(type);
    if (!hasValue && !WITHOUT_VALUE.includes(type))
      throw record.error('syntax', `unknown bound type ${quote(fields[0])}`);
    record.expectFields(hasValue ? [3, 4] : [2, 3, 4], 'a bound type, a column and a value');
    const endsInColumn = this.columns.has(fields[2]) && !(hasValue && record.isNumber(2));
    const at = fields.length === 4 || (fields.length === 3 && (endsInColumn || !record.isNumber(2))) ? 2 : 1;
    if (type === 'SC' || type === 'SI')
      throw record.error('unsupported', REFUSALS.semiContinuous(fields[at]));
    const j = record.lookUp(at, this.columns, 'column');
    this.apply(type, j, hasValue ? toBound(record.number(at + 1)) : 0);
    if (this.draft.lower[j] === Infinity || this.draft.upper[j] === -Infinity) {
      throw record.error('invalid-model', REFUSALS.infiniteLimit(`variable ${quote(fields[at])}`));
    }
    return at === 2 ? fields[1] : undefined;
  }

  /** A marked integer column without any bound is binary; a negative upper bound alone frees the lower one. */
  finish(): void {
    const { lower, upper, integer } = this.draft;
    for (let j = 0; j < lower.length; j++) {
      if (integer[j] && !this.bounded.has(j)) upper[j] = 1;
      if (upper[j] < 0 && !this.boundedBelow.has(j)) lower[j] = -Infinity;
    }
  }

  private apply(type: string, j: number, value: number): void {
    const { lower, upper, integer } = this.draft;
    this.bounded.add(j);
    if (type === 'LI' || type === 'UI' || type === 'BV') integer[j] = 1;
    if (type === 'UP' || type === 'UI' || type === 'FX') upper[j] = value;
    else if (type === 'FR' || type === 'PL') upper[j] = Infinity;
    else if (type === 'BV') upper[j] = 1;
    if (type === 'UP' || type === 'UI' || type === 'PL') return;
    lower[j] = type === 'FR' || type === 'MI' ? -Infinity : value;
    this.boundedBelow.add(j);
  }
}
