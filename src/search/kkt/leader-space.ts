// The leader's choices as a box of width 1 with a few rows, in the form that `SmallLp` takes.

import type { PairedProgram } from '../../model/program.ts';
import { rowOf } from '../../model/sparse.ts';
import type { Box } from './small-lp.ts';
import type { Quantity } from './system.ts';

/** A coefficient below this share of a row's largest is rounding. */
const NOISE = 1e-13;

export class LeaderSpace {
  /** The number of columns that are not fixed. */
  readonly size: number;
  readonly box: Box;
  /** False if the box or the rows leave out something of the leader's: an infinite range, integers or pairs. */
  readonly isWhole: boolean;
  readonly rows: Float64Array;
  /** The row of the leader's own linear costs. */
  readonly cost: Float64Array;
  /** Column j is origin[j] + span[j] * (coordinate axis[j]). */
  private readonly origin: Float64Array;
  private readonly span: Float64Array;
  private readonly axis: Int32Array;

  static sizeOf({ lower, upper }: PairedProgram): number {
    return lower.reduce((count, bound, j) => count + +(bound < upper[j]), 0);
  }

  constructor(leader: PairedProgram) {
    const { lower, upper, rowLower, rowUpper } = leader;
    const moving = Array.from(lower.keys()).filter((j) => lower[j] < upper[j]);
    this.size = moving.length;
    this.axis = new Int32Array(lower.length).fill(-1);
    for (const [axis, j] of moving.entries()) this.axis[j] = axis;
    this.origin = lower.map((bound, j) => Math.min(Math.max(0, bound), upper[j]));
    this.span = lower.map((bound, j) =>
      upper[j] - bound < Infinity ? upper[j] - bound : Math.max(1, Math.abs(this.origin[j])),
    );
    const end = (bounds: Float64Array, j: number): number =>
      Math.max(-1, Math.min(1, (bounds[j] - this.origin[j]) / this.span[j]));
    this.box = {
      lower: Float64Array.from(moving, (j) => end(lower, j)),
      upper: Float64Array.from(moving, (j) => end(upper, j)),
    };
    this.isWhole =
      leader.left.length === 0 &&
      lower.every((bound, j) => bound <= upper[j] && upper[j] - bound < Infinity && !leader.integer[j]);
    this.cost = this.rowOfTerms(Array.from(lower.keys()), leader.cost, 0);
    const rows: number[] = [];
    for (let i = 0; i < rowLower.length; i++) {
      const { columns, values } = rowOf(leader.rows, i);
      const opposite = values.map((value) => -value);
      if (rowLower[i] > -Infinity) rows.push(...normalised(this.rowOfTerms(columns, values, -rowLower[i])));
      if (rowUpper[i] < Infinity) rows.push(...normalised(this.rowOfTerms(columns, opposite, rowUpper[i])));
    }
    this.rows = Float64Array.from(rows);
  }

  /** The leader's columns at a point of the space. */
  choiceAt(point: Float64Array): Float64Array {
    const { axis, span, box } = this;
    const inside = (a: number): number => Math.min(Math.max(point[a], box.lower[a]), box.upper[a]);
    return this.origin.map((origin, j) => (axis[j] < 0 ? origin : origin + span[j] * inside(axis[j])));
  }

  /** Per quantity, its row. */
  rowsOf(quantities: readonly Quantity[]): Float64Array[] {
    return quantities.map(({ columns, values, offset }) => this.rowOfTerms(columns, values, offset));
  }

  private rowOfTerms(columns: ArrayLike<number>, values: ArrayLike<number>, constant: number): Float64Array {
    const row = new Float64Array(this.size + 1);
    row[this.size] = constant;
    for (let k = 0; k < columns.length; k++) {
      const j = columns[k];
      row[this.size] += values[k] * this.origin[j];
      if (this.axis[j] >= 0) row[this.axis[j]] += values[k] * this.span[j];
    }
    return row;
  }
}

/** Writes to `target` the row in the leader's space that equals a row over the quantities. */
export function composeRow(
  rows: ArrayLike<number>,
  start: number,
  quantities: readonly Float64Array[],
  target: Float64Array,
): Float64Array {
  target.fill(0);
  target[target.length - 1] = rows[start + quantities.length];
  for (let q = 0; q < quantities.length; q++) {
    const factor = rows[start + q];
    if (factor !== 0) for (let j = 0; j < target.length; j++) target[j] += factor * quantities[q][j];
  }
  return target;
}

/** Divides a row in place by its largest coefficient. */
export function normalised(row: Float64Array): Float64Array {
  let largest = 0;
  for (let j = 0; j < row.length - 1; j++) largest = Math.max(largest, Math.abs(row[j]));
  for (let j = 0; largest > 0 && j < row.length; j++)
    row[j] = Math.abs(row[j]) > NOISE * largest ? row[j] / largest : 0;
  return row;
}
