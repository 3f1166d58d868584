import type { Draft } from '../../model/draft.ts';
import { rowOf, SparseBuilder, transpose } from '../../model/sparse.ts';
import { LIMITS } from '../limits.ts';
import { withProducts } from '../products.ts';
import { REFUSALS } from '../refusals.ts';
import { toBound } from '../text/numbers.ts';
import { quote } from '../text/text.ts';
import type { MpsQuadratic } from './quadratic.ts';
import type { MpsRecord } from './records.ts';

export interface MpsRow {
  readonly name: string;
  readonly type: string;
  /** Its place in the ROWS section. */
  readonly index: number;
  /** Its place among the model's rows; -1 for an N row. */
  readonly position: number;
  lastColumn: number;
  rhs: number | undefined;
  range: number | undefined;
  quadratic?: MpsQuadratic;
}

/** The sections ROWS, RHS and RANGES, and the entries that COLUMNS puts into the rows. */
export class MpsRows {
  readonly byName = new Map<string, MpsRow>();
  /** From OBJNAME, or else the first N row. Other N rows constrain nothing. */
  objectiveName: string | undefined;
  /** The transpose of the matrix, which is the order of the file. */
  private readonly byColumn = new SparseBuilder();
  /** Of the rows that constrain. */
  count = 0;
  private readonly isRow = (name: string): boolean => this.byName.has(name);

  declare(record: MpsRecord): void {
    record.stripComment(2, () => false);
    const type = record.keyword(0);
    if (type === 'N' && record.fields.length === 6) {
      throw record.error('unsupported', REFUSALS.severalObjectives);
    }
    record.expectFields([2], 'a row type and a name');
    const name = record.fields[1];
    if (!/^[NLGE]$/.test(type)) throw record.error('syntax', `unknown row type ${quote(record.fields[0])}`);
    if (this.byName.has(name)) throw record.error('invalid-model', `two rows are named ${quote(name)}`);
    if ((type === 'N' ? this.byName.size - this.count : this.count) >= LIMITS.entities)
      throw record.error('limit', `more than ${LIMITS.entities} rows`);
    const [index, position] = [this.byName.size, type === 'N' ? -1 : this.count++];
    this.byName.set(name, { name, type, index, position, lastColumn: -1, rhs: undefined, range: undefined });
    if (type === 'N') this.objectiveName ??= name;
  }

  /** Drops a `$` comment, which may stand wherever a row's name could. */
  stripComment(record: MpsRecord): void {
    record.stripComment(1, this.isRow);
  }

  addEntries(record: MpsRecord, column: number): void {
    if (column > this.byColumn.rowCount) this.byColumn.endRow();
    for (let at = 1; at < record.fields.length; at += 2) {
      const row = record.lookUp(at, this.byName, 'row');
      if (row.lastColumn === column) {
        throw record.error(
          'invalid-model',
          `column ${quote(record.fields[0])} is twice in row ${quote(row.name)}`,
        );
      }
      row.lastColumn = column;
      this.byColumn.add(row.index, record.coefficient(at + 1));
    }
  }

  /** Returns the name of the vector, if the line has one. */
  readVector(record: MpsRecord, vector: 'rhs' | 'range'): string | undefined {
    this.stripComment(record);
    record.expectFields([2, 3, 4, 5], 'a row and a value');
    const first = record.fields.length % 2;
    for (let at = first; at < record.fields.length; at += 2) {
      const row = record.lookUp(at, this.byName, 'row');
      if (row[vector] !== undefined) {
        throw record.error('invalid-model', `row ${quote(row.name)} has two ${vector.toUpperCase()} entries`);
      }
      row[vector] = row.type === 'N' ? record.coefficient(at + 1) : toBound(record.number(at + 1));
      const [lower, upper] = limitsOf(row);
      if (!(lower < Infinity && upper > -Infinity)) {
        throw record.error('invalid-model', REFUSALS.infiniteLimit(`row ${quote(row.name)}`));
      }
    }
    return first === 1 ? record.fields[0] : undefined;
  }

  addTo(draft: Draft): void {
    this.byColumn.endRow();
    const matrix = transpose(this.byColumn.finish(), this.byName.size);
    for (const row of this.byName.values()) {
      const linear = rowOf(matrix, row.index);
      const terms = row.quadratic ? withProducts(linear, row.quadratic.products(), draft.graph) : linear;
      if (row.type !== 'N') draft.addRow(row.name, terms, ...limitsOf(row));
      else if (row.name === this.objectiveName) {
        for (const [at, j] of linear.columns.entries()) draft.cost[j] = linear.values[at];
        draft.offset = 0 - (row.rhs ?? 0);
      }
    }
  }
}

function limitsOf({ type, rhs = 0, range }: MpsRow): [number, number] {
  if (type === 'E') return [rhs + Math.min(range ?? 0, 0), rhs + Math.max(range ?? 0, 0)];
  if (type === 'L') return [range === undefined ? -Infinity : rhs - Math.abs(range), rhs];
  if (type === 'G') return [rhs, range === undefined ? Infinity : rhs + Math.abs(range)];
  return [-Infinity, Infinity];
}
