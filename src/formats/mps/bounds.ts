import type { Draft } from '../../model/draft.ts';
import type { Constructs } from '../constructs/constructs.ts';
import { REFUSALS } from '../refusals.ts';
import { toBound } from '../text/numbers.ts';
import { quote } from '../text/text.ts';
import type { MpsRecord } from './records.ts';

const WITH_VALUE = ['LO', 'UP', 'FX', 'LI', 'UI', 'SC', 'SI'];
const WITHOUT_VALUE = ['FR', 'MI', 'PL', 'BV'];
const SETS_LOWER = ['LO', 'LI', 'FX', 'FR', 'MI'];
const SETS_UPPER = ['UP', 'UI', 'FX', 'FR', 'PL', 'SC', 'SI'];

/** Which bounds of a column the file has stated. */
const [LOWER, UPPER] = [1, 2];

/** The BOUNDS section, with the two defaults on which CPLEX, SCIP and CBC mostly agree: see `finish`. */
export class MpsBounds {
  private readonly draft: Draft;
  private readonly columns: ReadonlyMap<string, number>;
  private readonly constructs: Constructs;
  private readonly stated: number[] = [];

  constructor(draft: Draft, columns: ReadonlyMap<string, number>, constructs: Constructs) {
    this.draft = draft;
    this.columns = columns;
    this.constructs = constructs;
  }

  /** Returns the name of the bound vector, if the line has one. */
  read(record: MpsRecord): string | undefined {
    const { fields } = record;
    const type = record.keyword(0);
    const hasValue = WITH_VALUE.includes(type);
    if (!hasValue && !WITHOUT_VALUE.includes(type))
      throw record.error('syntax', `unknown bound type ${quote(fields[0])}`);
    record.stripComment(2, (name) => this.columns.has(name));
    record.expectFields(hasValue ? [3, 4] : [2, 3, 4], 'a bound type, a column and a value');
    const endsInColumn = (): boolean => this.columns.has(fields[2]) && !(hasValue && record.isNumber(2));
    const at =
      fields.length === 4 || (fields.length === 3 && (!record.isNumber(2) || endsInColumn())) ? 2 : 1;
    const j = record.lookUp(at, this.columns, 'column');
    while (this.stated.length <= j) this.stated.push(0);
    this.apply(record, type, j, hasValue ? toBound(record.number(at + 1)) : 0);
    if (this.draft.lower[j] === Infinity || this.draft.upper[j] === -Infinity) {
      throw record.error('invalid-model', REFUSALS.infiniteLimit(`variable ${quote(fields[at])}`));
    }
    return at === 2 ? fields[1] : undefined;
  }

  /** A marked integer column without any bound is binary; a negative upper bound alone frees the lower one. */
  finish(): void {
    const { lower, upper, integer } = this.draft;
    for (let j = 0; j < lower.length; j++) {
      const stated = j < this.stated.length ? this.stated[j] : 0;
      if (integer[j] && stated === 0) upper[j] = 1;
      if (upper[j] < 0 && !(stated & LOWER)) lower[j] = -Infinity;
    }
  }

  private apply(record: MpsRecord, type: string, j: number, value: number): void {
    const { lower, upper, integer } = this.draft;
    if (type === 'LI' || type === 'UI' || type === 'BV' || type === 'SI') integer[j] = 1;
    if (type === 'SC' || type === 'SI') this.constructs.semiContinuous.set(j, null);
    if (type === 'BV') {
      [lower[j], upper[j]] = [Math.max(lower[j], 0), Math.min(upper[j], 1)];
      this.stated[j] = LOWER | UPPER;
      return;
    }
    const isOpen = !WITH_VALUE.includes(type);
    if (SETS_LOWER.includes(type)) this.set(record, j, LOWER, isOpen ? -Infinity : value);
    if (SETS_UPPER.includes(type)) this.set(record, j, UPPER, isOpen ? Infinity : value);
  }

  /** A bound that is stated twice takes its later value in SCIP and its earlier one in HiGHS. CPLEX refuses it. */
  private set(record: MpsRecord, j: number, side: number, value: number): void {
    const bounds = side === LOWER ? this.draft.lower : this.draft.upper;
    if (this.stated[j] & side && bounds[j] !== value && Number.isFinite(bounds[j])) {
      const bound = `the ${side === LOWER ? 'lower' : 'upper'} bound of ${quote(this.draft.columnNames[j])}`;
      record.warn(`${bound} was ${bounds[j]}, and this line makes it ${value}; some solvers keep the first`);
    }
    bounds[j] = value;
    this.stated[j] |= side;
  }
}
