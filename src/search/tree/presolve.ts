// Removes rows and tightens bounds. The columns stay as they are, so a point needs no translation back.

import type { PairedProgram } from '../../model/program.ts';
import { rowOf, SparseBuilder } from '../../model/sparse.ts';
import { impliedBounds } from './propagation.ts';

/** An implied bound must clear zero or a whole number by this, relative to the row's terms, to be used. */
const MARGIN = 1e-7;

export function presolve(program: PairedProgram): PairedProgram {
  const presolver = new Presolver(program);
  presolver.mergeParallelRows();
  presolver.tighten();
  return presolver.finish();
}

class Presolver {
  private readonly program: PairedProgram;
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  private readonly rowLower: Float64Array;
  private readonly rowUpper: Float64Array;
  private readonly isRemoved: Uint8Array;

  constructor(program: PairedProgram) {
    this.program = program;
    const { integer } = program;
    this.lower = program.lower.map((bound, j) => (integer[j] ? Math.ceil(bound - MARGIN) + 0 : bound));
    this.upper = program.upper.map((bound, j) => (integer[j] ? Math.floor(bound + MARGIN) : bound));
    this.rowLower = program.rowLower.slice();
    this.rowUpper = program.rowUpper.slice();
    this.isRemoved = new Uint8Array(program.rowLower.length);
  }

  /** Joins rows that are equal up to sign, such as an equality that was written as two inequalities. */
  mergeParallelRows(): void {
    const { starts, columns, values } = this.program.rows;
    const { rowLower, rowUpper } = this;
    const firstWith = new Map<number, number>();
    for (let i = 0; i < rowLower.length; i++) {
      let fingerprint = 0;
      for (let k = starts[i]; k < starts[i + 1]; k++) fingerprint += values[k] / (columns[k] + Math.PI);
      const twin = firstWith.get(Math.abs(fingerprint));
      if (twin === undefined) firstWith.set(Math.abs(fingerprint), i);
      const sign = twin === undefined ? 0 : this.signBetween(twin, i);
      if (twin === undefined || sign === 0) continue;
      const lower = Math.max(rowLower[twin], sign > 0 ? rowLower[i] : -rowUpper[i]);
      const upper = Math.min(rowUpper[twin], sign > 0 ? rowUpper[i] : -rowLower[i]);
      // Whether a slight contradiction counts is for the engine and its tolerance to say.
      if (lower > upper) continue;
      [rowLower[twin], rowUpper[twin]] = [lower, upper];
      this.isRemoved[i] = 1;
    }
  }

  /** Keeps what propagation finds for the sides of pairs and for integers; other implied bounds would only slow the simplex method. */
  tighten(): void {
    const { program, lower, upper, rowLower, rowUpper, isRemoved } = this;
    const { left, right, integer } = program;
    for (let i = 0; i < isRemoved.length; i++) if (!isRemoved[i]) this.useRow(i);
    const implied = impliedBounds({ ...program, lower, upper, rowLower, rowUpper }, MARGIN);
    for (let k = 0; k < left.length; k++) {
      if (implied.lower[left[k]] > MARGIN) this.restrict(right[k], -Infinity, 0);
      if (implied.lower[right[k]] > MARGIN) this.restrict(left[k], -Infinity, 0);
    }
    for (let j = 0; j < integer.length; j++)
      if (integer[j]) this.restrict(j, implied.lower[j], implied.upper[j]);
    for (let i = 0; i < isRemoved.length; i++) {
      if (this.isImplied(i, 1, rowLower[i]) && this.isImplied(i, -1, -rowUpper[i])) isRemoved[i] = 1;
    }
  }

  finish(): PairedProgram {
    const { program, lower, upper, isRemoved } = this;
    if (!isRemoved.includes(1)) return { ...program, lower, upper };
    const rows = new SparseBuilder();
    for (let i = 0; i < isRemoved.length; i++) {
      const { columns, values } = rowOf(program.rows, i);
      if (!isRemoved[i]) rows.addRow(columns, values);
    }
    const kept = (bounds: Float64Array): Float64Array => bounds.filter((_, i) => !isRemoved[i]);
    return {
      ...program,
      lower,
      upper,
      rows: rows.finish(),
      rowLower: kept(this.rowLower),
      rowUpper: kept(this.rowUpper),
    };
  }

  /** 1 or -1 if row b is that multiple of row a, otherwise 0. */
  private signBetween(a: number, b: number): number {
    const [first, second] = [rowOf(this.program.rows, a), rowOf(this.program.rows, b)];
    if (first.columns.length !== second.columns.length) return 0;
    const sign = first.values[0] === second.values[0] ? 1 : -1;
    const isSame = first.columns.every(
      (j, k) => j === second.columns[k] && first.values[k] === sign * second.values[k],
    );
    return isSame ? sign : 0;
  }

  private useRow(i: number): void {
    const { starts, columns, values } = this.program.rows;
    if (starts[i + 1] - starts[i] === 1 && values[starts[i]] !== 0) {
      if (this.makeBounds(i, columns[starts[i]], values[starts[i]])) this.isRemoved[i] = 1;
      return;
    }
    if (this.missesEveryMultiple(i)) this.restrict(columns[starts[i]], 1, 0);
  }

  /** Branching never ends on a row such as 2x - 2y = 1 over unbounded integers. */
  private missesEveryMultiple(i: number): boolean {
    const { starts, columns, values } = this.program.rows;
    let divisor = 0;
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      if (!this.program.integer[columns[k]] || !Number.isSafeInteger(values[k])) return false;
      divisor = greatestCommonDivisor(Math.abs(values[k]), divisor);
    }
    return (
      divisor > 0 && Math.ceil(this.rowLower[i] / divisor - MARGIN) > this.rowUpper[i] / divisor + MARGIN
    );
  }

  /** Bounds are exact where a row has a tolerance, so rounding must not move one past a value that a branch sets. */
  private makeBounds(i: number, j: number, entry: number): boolean {
    const ends = [this.rowLower[i] / entry, this.rowUpper[i] / entry];
    let [lower, upper] = entry > 0 ? ends : ends.reverse();
    if (this.program.integer[j]) {
      lower = Math.ceil(lower - MARGIN) + 0;
      upper = Math.floor(upper + MARGIN);
    }
    const isBarelyPositive = lower > 0 && lower <= MARGIN;
    if (isBarelyPositive || Math.max(lower, this.lower[j]) > Math.min(upper, this.upper[j])) return false;
    this.restrict(j, lower, upper);
    return true;
  }

  /** Whether the bounds alone give sign * row >= floor. */
  private isImplied(i: number, sign: number, floor: number): boolean {
    const { starts, columns, values } = this.program.rows;
    let least = 0;
    for (let k = starts[i]; k < starts[i + 1] && floor > -Infinity && least > -Infinity; k++) {
      const entry = sign * values[k];
      if (entry !== 0) least += entry * (entry > 0 ? this.lower : this.upper)[columns[k]];
    }
    return least >= floor;
  }

  private restrict(j: number, lower: number, upper: number): void {
    this.lower[j] = Math.max(this.lower[j], lower);
    this.upper[j] = Math.min(this.upper[j], upper);
  }
}

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}
