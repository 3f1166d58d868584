import { slabCopyOfFloats, slabCopyOfInts, slabFloats, slabInts } from './slab.ts';

/** Compressed sparse rows. Row i is `columns` and `values` from `starts[i]` up to `starts[i + 1]`. */
export interface SparseMatrix {
  readonly starts: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
}

export function rowCount(matrix: SparseMatrix): number {
  return matrix.starts.length - 1;
}

/** Row `row` as views into the matrix. */
export function rowOf(matrix: SparseMatrix, row: number): { columns: Int32Array; values: Float64Array } {
  const from = matrix.starts[row];
  const to = matrix.starts[row + 1];
  return { columns: matrix.columns.subarray(from, to), values: matrix.values.subarray(from, to) };
}

export function rowDot(matrix: SparseMatrix, row: number, x: ArrayLike<number>): number {
  const { starts, columns, values } = matrix;
  let total = 0;
  for (let k = starts[row], end = starts[row + 1]; k < end; k++) total += values[k] * x[columns[k]];
  return total;
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let total = 0;
  for (let j = 0; j < a.length; j++) total += a[j] * b[j];
  return total;
}

/** As `Array.from`, which takes several times as long on a typed array. */
export function listOf(values: ArrayLike<number> = []): number[] {
  const list: number[] = [];
  for (let k = 0; k < values.length; k++) list.push(values[k]);
  return list;
}

export function transpose(matrix: SparseMatrix, columnCount: number): SparseMatrix {
  const starts = new Int32Array(columnCount + 1);
  for (const column of matrix.columns) starts[column + 1]++;
  for (let j = 0; j < columnCount; j++) starts[j + 1] += starts[j];
  const next = starts.slice(0, columnCount);
  const columns = new Int32Array(matrix.columns.length);
  const values = new Float64Array(matrix.values.length);
  for (let i = 0; i < rowCount(matrix); i++) {
    for (let k = matrix.starts[i]; k < matrix.starts[i + 1]; k++) {
      const slot = next[matrix.columns[k]]++;
      columns[slot] = i;
      values[slot] = matrix.values[k];
    }
  }
  return { starts, columns, values };
}

/** Builds a {@link SparseMatrix} row by row. Repeated columns of a row add up, and zeros are left out. */
export class SparseBuilder {
  private readonly starts: number[];
  private columns: Int32Array;
  private values: Float64Array;
  private size: number;
  /** Per column, one more than the position of its latest entry. */
  private latest: Int32Array = new Int32Array(16);

  constructor(initial?: SparseMatrix) {
    this.starts = initial ? listOf(initial.starts) : [0];
    this.columns = initial ? slabCopyOfInts(initial.columns) : new Int32Array(0);
    this.values = initial ? slabCopyOfFloats(initial.values) : new Float64Array(0);
    this.size = this.columns.length;
  }

  get rowCount(): number {
    return this.starts.length - 1;
  }

  /** Adds to the row under construction. */
  add(column: number, value: number): void {
    if (column >= this.latest.length) this.latest = grown(this.latest, slabInts(2 * column));
    const position = this.latest[column] - 1;
    const isInRow = position >= this.starts[this.starts.length - 1] && position < this.size;
    if (isInRow && this.columns[position] === column) {
      // What is left of terms that cancel, as in 0.3 - 0.1 - 0.2, is rounding and no coefficient.
      const total = this.values[position] + value;
      this.values[position] = Math.abs(total) < 4 * Number.EPSILON * Math.abs(value) ? 0 : total;
      return;
    }
    if (this.size === this.columns.length) {
      this.columns = grown(this.columns, slabInts(2 * this.size + 8));
      this.values = grown(this.values, slabFloats(2 * this.size + 8));
    }
    this.columns[this.size] = column;
    this.values[this.size] = value;
    this.latest[column] = ++this.size;
  }

  /** Closes the row under construction and returns its index. */
  endRow(): number {
    let kept = this.starts[this.starts.length - 1];
    for (let k = kept; k < this.size; k++) {
      if (this.values[k] === 0) continue;
      this.columns[kept] = this.columns[k];
      this.values[kept++] = this.values[k];
    }
    this.size = kept;
    return this.starts.push(kept) - 2;
  }

  addRow(columns: ArrayLike<number>, values: ArrayLike<number>): number {
    for (let k = 0; k < columns.length; k++) this.add(columns[k], values[k]);
    return this.endRow();
  }

  finish(): SparseMatrix {
    return {
      starts: new Int32Array(this.starts),
      columns: this.columns.slice(0, this.size),
      values: this.values.slice(0, this.size),
    };
  }
}

function grown<T extends Int32Array | Float64Array>(old: Int32Array | Float64Array, larger: T): T {
  larger.set(old);
  return larger;
}
