// The way back from a presolved point, and its check against the program's own rows. Both cost what changed.

import type { Program } from '../../model/program.ts';
import type { Tolerances } from '../../model/settings.ts';
import { type SparseMatrix, transpose } from '../../model/sparse.ts';
import type { BoundTrail } from '../bound-trail.ts';
import { ROUNDING } from '../scaled-engine.ts';
import { BOUND_ROUNDING } from './images.ts';
import type { Presolved } from './presolve.ts';

/** A row may be broken by this many zero tolerances, plus the drift tolerance times its terms. */
const TOLERATED_BREACH = 100;

export class Postsolve {
  /** The point in the program's columns and units, inside their bounds. */
  readonly x: Float64Array;
  private readonly program: Program;
  private readonly presolved: Presolved;
  private readonly unit: Float64Array;
  private readonly bounds: BoundTrail;
  private readonly tolerances: Tolerances;
  private readonly changes: Int32Array;
  private changeCount = 0;
  private byColumn: SparseMatrix | null = null;
  private readonly rowList: Int32Array;
  private readonly isListed: Uint8Array;
  /** Whether every row held after the last update. */
  private isSound = false;

  constructor(
    program: Program,
    presolved: Presolved,
    unit: Float64Array,
    bounds: BoundTrail,
    tolerances: Tolerances,
  ) {
    this.program = program;
    this.presolved = presolved;
    this.unit = unit;
    this.bounds = bounds;
    this.tolerances = tolerances;
    this.x = new Float64Array(program.cost.length);
    this.changes = new Int32Array(program.cost.length);
    this.rowList = new Int32Array(program.rowLower.length + 1);
    this.isListed = new Uint8Array(program.rowLower.length);
  }

  /** The columns that the last update changed. */
  get changed(): Int32Array {
    return this.changes.subarray(0, this.changeCount);
  }

  /** Takes the `values` of the presolved variables `targets`, and tells whether the point satisfies the rows. */
  update(targets: Int32Array, values: Float64Array): boolean {
    this.takeValues(targets, values);
    const isLocal = this.isSound && 4 * this.changeCount < this.x.length;
    this.isSound = this.rowsHold(isLocal ? this.listChangedRows() : this.listAllRows());
    return this.isSound;
  }

  /** After a change of a row's bounds. */
  doubtRows(): void {
    this.isSound = false;
  }

  /** A presolved direction in the program's columns. */
  directionOf(direction: Float64Array): Float64Array {
    const { target, factor } = this.presolved;
    return this.x.map((_, j) => direction[target[j]] * factor[j] * this.unit[j]);
  }

  /** Writes to `columns` those that follow the presolved variables `targets`, and returns that part of it. */
  columnsOf(targets: Int32Array, columns: Int32Array): Int32Array {
    const { memberStarts, members } = this.presolved;
    let count = 0;
    for (let at = 0; at < targets.length; at++) {
      for (let k = memberStarts[targets[at]]; k < memberStarts[targets[at] + 1]; k++) {
        if (members[k] < this.x.length) columns[count++] = members[k];
      }
    }
    return columns.subarray(0, count);
  }

  private takeValues(targets: Int32Array, values: Float64Array): void {
    const { memberStarts, members, factor, shift, terms } = this.presolved;
    const { lower, upper } = this.bounds;
    const { x, unit, changes } = this;
    const n = x.length;
    let count = 0;
    for (let at = 0; at < targets.length; at++) {
      const target = targets[at];
      for (let k = memberStarts[target], end = memberStarts[target + 1]; k < end && members[k] < n; k++) {
        const j = members[k];
        let value = (shift[j] + factor[j] * values[target]) * unit[j];
        const rounding = (ROUNDING + BOUND_ROUNDING * terms[j]) * unit[j];
        if (value <= lower[j] + rounding) value = lower[j];
        else if (value >= upper[j] - rounding) value = upper[j];
        else if (Math.abs(value) <= rounding) value = 0;
        if (value === x[j]) continue;
        x[j] = value;
        changes[count++] = j;
      }
    }
    this.changeCount = count;
  }

  /** Writes to `rowList` the rows of the changed columns, and returns how many they are. */
  private listChangedRows(): number {
    this.byColumn ??= transpose(this.program.rows, this.x.length);
    const { starts, columns: rows } = this.byColumn;
    const { changes, changeCount, isListed, rowList } = this;
    let count = 0;
    for (let at = 0; at < changeCount; at++) {
      for (let k = starts[changes[at]], end = starts[changes[at] + 1]; k < end; k++) {
        const i = rows[k];
        rowList[count] = i;
        count += 1 - isListed[i];
        isListed[i] = 1;
      }
    }
    for (let at = 0; at < count; at++) isListed[rowList[at]] = 0;
    return count;
  }

  private listAllRows(): number {
    const { rowList, isListed } = this;
    for (let i = 0; i < isListed.length; i++) rowList[i] = i;
    return isListed.length;
  }

  private rowsHold(count: number): boolean {
    const { starts, columns, values } = this.program.rows;
    const { lower, upper } = this.bounds;
    const { x, unit, rowList } = this;
    const { zero, drift } = this.tolerances;
    for (let at = 0; at < count; at++) {
      const i = rowList[at];
      let sum = 0;
      let terms = 0;
      for (let k = starts[i], end = starts[i + 1]; k < end; k++) {
        const term = values[k] * x[columns[k]];
        sum += term;
        terms += Math.abs(term);
      }
      const row = x.length + i;
      const slack = TOLERATED_BREACH * zero * unit[row] + drift * terms;
      if (!(sum >= lower[row] - slack && sum <= upper[row] + slack)) return false;
    }
    return true;
  }
}
