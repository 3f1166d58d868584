import type { SparseBuilder, SparseMatrix } from '../../../model/sparse.ts';

/** A sum this small beside its terms is what rounding left of a zero. */
const CANCELLATION = 1e-13;
/** So is a sum that is less than this multiple of the error which its terms bring along. */
const LEAST_SIGNAL = 1000;

/**
 * A sparse vector under summation, which recognises entries that cancel. Digits are also lost over several
 * sums in a row, so a term may bring a signed estimate of its error. Those start as pseudo-random roundings and
 * are carried to first order: bounds on their size would grow exponentially in a dense elimination.
 */
export class Accumulator {
  /** The positions touched since the last `clear`. */
  readonly touched: number[] = [];
  private readonly sums: Float64Array;
  private readonly sizes: Float64Array;
  private readonly errors: Float64Array;
  private seed = 1;

  constructor(length: number) {
    this.sums = new Float64Array(length);
    this.sizes = new Float64Array(length);
    this.errors = new Float64Array(length);
  }

  add(position: number, value: number, error = 0): void {
    if (value === 0) return;
    if (this.sizes[position] === 0) this.touched.push(position);
    this.sums[position] += value;
    this.sizes[position] += Math.abs(value);
    this.errors[position] += error;
  }

  /** `errors` are those of the matrix's values. */
  addRow(matrix: SparseMatrix, row: number, factor: number, errors?: Float64Array): void {
    const { starts, columns, values } = matrix;
    for (let k = starts[row], end = starts[row + 1]; k < end; k++)
      this.add(columns[k], factor * values[k], errors ? factor * errors[k] : 0);
  }

  get(position: number, cancellation = CANCELLATION): number {
    const sum = this.sums[position];
    const noise = cancellation * this.sizes[position] + LEAST_SIGNAL * Math.abs(this.errors[position]);
    return Math.abs(sum) > noise ? sum : 0;
  }

  /** The error that an entry passes on: that of its terms, and its own rounding. */
  errorOf(position: number): number {
    this.seed = (this.seed * 48271) % 2147483647;
    const share = (this.seed % 2 === 0 ? 1 : -1) * (0.5 + this.seed / 2147483647);
    return this.errors[position] + share * Number.EPSILON * this.sizes[position];
  }

  /** Returns an entry and sets it to zero. */
  take(position: number): number {
    const value = this.get(position);
    this.sums[position] = 0;
    return value;
  }

  /** Moves the vector into a new row of `builder`. */
  flush(builder: SparseBuilder): void {
    for (const position of this.touched) builder.add(position, this.get(position));
    builder.endRow();
    this.clear();
  }

  clear(): void {
    for (const position of this.touched)
      this.sums[position] = this.sizes[position] = this.errors[position] = 0;
    this.touched.length = 0;
  }
}
