// Sparse Gaussian elimination that chooses its own basis: every free column, and then one column of each pair.
// On a monotone system that greedy choice never gets stuck, because setting one side of a pair to zero and
// eliminating the other leaves a monotone system. Short columns go first, after Markowitz (1957).

import { rowCount, type SparseMatrix } from '../../model/sparse.ts';

/** What is left of a sum, relative to its terms, below which it is a zero that rounding has blurred. */
export const CANCELLED = 1e-11;
/** A pivot is at least this share of the largest entry of its column. */
const THRESHOLD = 0.2;
/** In a scaled system: a column this small waits for the others, and one this small is dependent. */
const SMALL = { waits: 1e-2, isZero: 1e-9 } as const;
/** Columns longer than this share one queue. */
const LONGEST = 64;

/** The turn in which a column may become basic. */
export const TURN = { first: 0, second: 1, last: 2, never: 3 } as const;

export class Factor {
  /** The basic columns and their rows, in the order of elimination. */
  readonly columns: number[] = [];
  readonly rows: number[] = [];
  private readonly pivots: number[] = [];
  /** The rows and the pivots again, in the form that is fastest to go through. */
  private readonly order: Int32Array;
  private readonly diagonal: Float64Array;
  /** The rows of the pivots that have multipliers. Most have none. */
  private readonly lowerRows: number[] = [];
  private readonly lower = new PackedLists();
  private readonly upper = new PackedLists();

  /**
   * `matrix` holds one row per column. Columns 2k and 2k + 1 below `2 * pairs` exclude each other.
   * `turns` is overwritten.
   */
  constructor(matrix: SparseMatrix, height: number, pairs: number, turns: Uint8Array) {
    const rest = new ActiveMatrix(matrix, height, turns);
    for (let j = rest.shortest(); j >= 0; j = rest.shortest()) {
      const largest = rest.largestIn(j);
      if (largest < SMALL.waits && turns[j] === TURN.second) rest.postpone(j);
      else if (largest < SMALL.isZero) rest.remove(j);
      else {
        if (j < 2 * pairs) rest.remove(j ^ 1);
        this.eliminate(rest, j, rest.pivotRow(j, THRESHOLD * largest));
      }
    }
    this.order = Int32Array.from(this.rows);
    this.diagonal = Float64Array.from(this.pivots);
  }

  /** Solves in place. The value of `columns[k]` ends in `x[rows[k]]`; other rows keep what they miss by. */
  solve(x: Float64Array): void {
    const { order, diagonal, lower, upper, lowerRows } = this;
    for (let k = 0; k < lowerRows.length; k++) {
      const value = x[lowerRows[k]];
      if (value !== 0) lower.subtract(k, value, x);
    }
    for (let k = order.length - 1; k >= 0; k--) {
      if (x[order[k]] === 0) continue;
      const value = x[order[k]] / diagonal[k];
      x[order[k]] = value;
      upper.subtract(k, value, x);
    }
  }

  private eliminate(rest: ActiveMatrix, column: number, row: number): void {
    this.columns.push(column);
    this.rows.push(row);
    const { entries } = this.lower;
    this.pivots.push(rest.pivot(column, row, this.lower));
    if (this.lower.entries > entries) {
      this.lower.end();
      this.lowerRows.push(row);
    }
    const above = rest.above[column];
    for (let k = 0; k < above.length; k += 2) this.upper.add(above[k], above[k + 1]);
    this.upper.end();
  }
}

/** Sparse vectors, one after another. */
export class PackedLists {
  private readonly starts = [0];
  private indices = new Int32Array(256);
  private values = new Float64Array(256);
  private size = 0;

  get entries(): number {
    return this.size;
  }

  add(index: number, value: number): void {
    if (this.size === this.indices.length) {
      const [indices, values] = [new Int32Array(2 * this.size), new Float64Array(2 * this.size)];
      indices.set(this.indices);
      values.set(this.values);
      this.indices = indices;
      this.values = values;
    }
    this.indices[this.size] = index;
    this.values[this.size++] = value;
  }

  end(): void {
    this.starts.push(this.size);
  }

  /** Keeps the first `count` lists. */
  truncate(count: number): void {
    this.starts.length = count + 1;
    this.size = this.starts[count];
  }

  /** x -= factor * list, where terms that cancel leave an exact zero. */
  subtract(list: number, factor: number, x: Float64Array): void {
    const { indices, values } = this;
    for (let k = this.starts[list], end = this.starts[list + 1]; k < end; k++) {
      const change = factor * values[k];
      const value = x[indices[k]] - change;
      x[indices[k]] = Math.abs(value) > CANCELLED * Math.abs(change) ? value : 0;
    }
  }

  toMatrix(): SparseMatrix {
    const { size } = this;
    return {
      starts: Int32Array.from(this.starts),
      columns: this.indices.subarray(0, size),
      values: this.values.subarray(0, size),
    };
  }
}

/** The part of the matrix that is not eliminated yet. */
class ActiveMatrix {
  /** Per column, its entries in the rows that have been pivots, as row and value in turn. */
  readonly above: number[][] = [];
  private readonly rowsOf: number[][] = [];
  private readonly valuesOf: number[][] = [];
  /** May name columns that have left. */
  private readonly columnsOf: number[][];
  private readonly turns: Uint8Array;
  /** By turn and then length. A column counts only in the queue that `queueOf` names. */
  private readonly queues: number[][] = Array.from({ length: TURN.never * (LONGEST + 1) }, () => []);
  private firstQueue = 0;
  private readonly place: Int32Array;

  constructor(matrix: SparseMatrix, height: number, turns: Uint8Array) {
    this.turns = turns;
    this.columnsOf = Array.from({ length: height }, () => []);
    this.place = new Int32Array(height).fill(-1);
    for (let j = 0; j < rowCount(matrix); j++) {
      const rows: number[] = [];
      const values: number[] = [];
      for (let k = matrix.starts[j]; turns[j] !== TURN.never && k < matrix.starts[j + 1]; k++) {
        rows.push(matrix.columns[k]);
        values.push(matrix.values[k]);
        this.columnsOf[matrix.columns[k]].push(j);
      }
      this.rowsOf.push(rows);
      this.valuesOf.push(values);
      this.above.push([]);
      if (turns[j] !== TURN.never) this.enqueue(j);
    }
  }

  /** The next column to try, or -1. */
  shortest(): number {
    for (; this.firstQueue < this.queues.length; this.firstQueue++) {
      const queue = this.queues[this.firstQueue];
      for (let j = queue.pop(); j !== undefined; j = queue.pop())
        if (this.queueOf(j) === this.firstQueue) return j;
    }
    return -1;
  }

  largestIn(column: number): number {
    let largest = 0;
    for (const value of this.valuesOf[column]) largest = Math.max(largest, Math.abs(value));
    return largest;
  }

  /** The shortest row in which the column has an entry of at least this size. */
  pivotRow(column: number, least: number): number {
    const rows = this.rowsOf[column];
    let best = -1;
    for (let k = 0; k < rows.length; k++) {
      if (Math.abs(this.valuesOf[column][k]) < least) continue;
      if (best < 0 || this.columnsOf[rows[k]].length < this.columnsOf[best].length) best = rows[k];
    }
    return best;
  }

  postpone(column: number): void {
    this.turns[column] = TURN.last;
    this.enqueue(column);
  }

  remove(column: number): void {
    this.turns[column] = TURN.never;
  }

  /** Clears the row from all other columns, appends the multipliers to `lower`, and returns the pivot. */
  pivot(column: number, row: number, lower: PackedLists): number {
    const pivot = this.take(column, row);
    const rows = this.rowsOf[column];
    const multipliers = this.valuesOf[column];
    this.remove(column);
    for (let k = 0; k < rows.length; k++) {
      multipliers[k] /= pivot;
      lower.add(rows[k], multipliers[k]);
    }
    for (const j of this.columnsOf[row]) {
      if (this.turns[j] === TURN.never) continue;
      const entry = this.take(j, row);
      if (entry !== 0) this.above[j].push(row, entry);
      if (entry !== 0 && rows.length > 0) this.subtract(j, entry, rows, multipliers);
      this.enqueue(j);
    }
    return pivot;
  }

  private subtract(column: number, factor: number, rows: number[], multipliers: number[]): void {
    const { place } = this;
    const own = this.rowsOf[column];
    const values = this.valuesOf[column];
    for (let k = 0; k < own.length; k++) place[own[k]] = k;
    for (let k = 0; k < rows.length; k++) {
      const change = factor * multipliers[k];
      const at = place[rows[k]];
      if (at >= 0) {
        const value = values[at] - change;
        values[at] = Math.abs(value) > CANCELLED * Math.abs(change) ? value : 0;
      } else if (change !== 0) {
        own.push(rows[k]);
        values.push(-change);
        this.columnsOf[rows[k]].push(column);
      }
    }
    for (let k = 0; k < own.length; k++) place[own[k]] = -1;
  }

  /** Removes an entry and returns it. */
  private take(column: number, row: number): number {
    const rows = this.rowsOf[column];
    const values = this.valuesOf[column];
    const at = rows.indexOf(row);
    const value = values[at];
    rows[at] = rows[rows.length - 1];
    values[at] = values[values.length - 1];
    rows.pop();
    values.pop();
    return value;
  }

  private queueOf(column: number): number {
    return this.turns[column] * (LONGEST + 1) + Math.min(this.rowsOf[column].length, LONGEST);
  }

  private enqueue(column: number): void {
    const queue = this.queueOf(column);
    this.queues[queue].push(column);
    if (queue < this.firstQueue) this.firstQueue = queue;
  }
}
