// Removes rows and tightens bounds. The columns stay as they are, so a point needs no translation back.

import type { PairedProgram } from '../../model/program.ts';
import { rowOf, SparseBuilder } from '../../model/sparse.ts';

const MOST_PASSES = 5;
/** An implied bound must clear zero or a whole number by this, relative to the row's terms, to be used. */
const MARGIN = 1e-7;

export function presolve(program: PairedProgram): PairedProgram {
  const presolver = new Presolver(program);
  presolver.mergeParallelRows();
  for (let pass = 0; pass < MOST_PASSES && presolver.tighten(); pass++);
  return presolver.finish();
}

class Presolver {
  private readonly program: PairedProgram;
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  private readonly rowLower: Float64Array;
  private readonly rowUpper: Float64Array;
  private readonly isRemoved: Uint8Array;
  /** The columns that a row keeps above zero. */
  private readonly isPositive: Uint8Array;
  private hasChanged = false;

  constructor(program: PairedProgram) {
    this.program = program;
    const { integer } = program;
    this.lower = program.lower.map((bound, j) => (integer[j] ? Math.ceil(bound - MARGIN) + 0 : bound));
    this.upper = program.upper.map((bound, j) => (integer[j] ? Math.floor(bound + MARGIN) : bound));
    this.rowLower = program.rowLower.slice();
    this.rowUpper = program.rowUpper.slice();
    this.isRemoved = new Uint8Array(program.rowLower.length);
    this.isPositive = new Uint8Array(program.cost.length);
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

  /** One pass over the rows and pairs. Tells whether a bound changed. */
  tighten(): boolean {
    const { left, right } = this.program;
    const { lower, isPositive } = this;
    this.hasChanged = false;
    for (let i = 0; i < this.isRemoved.length; i++) if (!this.isRemoved[i]) this.useRow(i);
    for (let k = 0; k < left.length; k++) {
      if (lower[left[k]] > MARGIN || isPositive[left[k]]) this.restrict(right[k], -Infinity, 0);
      if (lower[right[k]] > MARGIN || isPositive[right[k]]) this.restrict(left[k], -Infinity, 0);
    }
    return this.hasChanged;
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
    const isLowerImplied = this.useSide(i, 1, this.rowUpper[i], this.rowLower[i]);
    const isUpperImplied = this.useSide(i, -1, -this.rowLower[i], -this.rowUpper[i]);
    if (isUpperImplied && isLowerImplied) this.isRemoved[i] = 1;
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

  /**
   * Draws what follows from sign * row <= limit for the sides of pairs and for integers; other implied
   * bounds would only slow the simplex method. Tells whether the bounds alone give sign * row >= floor.
   */
  private useSide(i: number, sign: number, limit: number, floor: number): boolean {
    const { starts, columns, values } = this.program.rows;
    const { lower, upper } = this;
    let least = 0;
    let size = Math.abs(limit);
    let unbounded = -1;
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      const entry = sign * values[k];
      const term = entry * (entry > 0 ? lower[columns[k]] : upper[columns[k]]);
      if (Number.isFinite(term)) {
        least += term;
        size += Math.abs(term);
      } else if (unbounded >= 0) return floor === -Infinity;
      else unbounded = k;
    }
    for (let k = starts[i]; k < starts[i + 1] && limit < Infinity; k++) {
      if ((unbounded >= 0 && k !== unbounded) || values[k] === 0) continue;
      const [j, entry] = [columns[k], sign * values[k]];
      const own = unbounded >= 0 ? 0 : entry * (entry > 0 ? lower[j] : upper[j]);
      const bound = (limit - least + own + MARGIN * (1 + size)) / entry;
      if (entry < 0 && bound > 0) this.isPositive[j] = 1;
      if (!this.program.integer[j]) continue;
      if (entry > 0) this.restrict(j, -Infinity, Math.floor(bound));
      else this.restrict(j, Math.ceil(bound), Infinity);
    }
    return floor === -Infinity || (unbounded < 0 && least >= floor);
  }

  private restrict(j: number, lower: number, upper: number): void {
    if (lower <= this.lower[j] && upper >= this.upper[j]) return;
    this.lower[j] = Math.max(this.lower[j], lower);
    this.upper[j] = Math.min(this.upper[j], upper);
    this.hasChanged = true;
  }
}

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}
