import type { Problem } from '../model/problem.ts';
import { rowCount, type SparseMatrix } from '../model/sparse.ts';
import { termsAt } from '../model/terms.ts';
import { largestOf } from '../solver/convex-qp/audit.ts';

/** The share of the objective's terms by which two ways of summing them may differ. */
const SUMMING = 1e-12;
const LAST_DIGITS = 8 * Number.EPSILON;

/**
 * How far rounding alone can set a search's bound apart from the objective at its point. While the bound was
 * computed, even a zero of the point carried the last digits of the values around it.
 */
export function roundingOfBound(problem: Problem, x: Float64Array): number {
  const around = Math.max(termsAt(problem, sizesAround(problem, x)), largestOf(problem.cost) * largestOf(x));
  return SUMMING * termsAt(problem, x) + LAST_DIGITS * around;
}

/** Per column, the size of the values whose rounding it shares. */
export function sizesAround({ rows, rowLower, rowUpper, pairs }: Problem, x: Float64Array): Float64Array {
  const sizes = x.map(Math.abs);
  const finite = (limit: number): number => (Number.isFinite(limit) ? Math.abs(limit) : 0);
  widen(sizes, rows, x, (i) => Math.max(finite(rowLower[i]), finite(rowUpper[i])));
  widen(sizes, pairs.expression, x, (k) => Math.abs(pairs.constant[k]));
  return sizes;
}

/** Raises each size to the largest term of the rows that hold the column. A small coefficient does not magnify it. */
function widen(
  sizes: Float64Array,
  matrix: SparseMatrix,
  x: Float64Array,
  constantOf: (row: number) => number,
): void {
  const { starts, columns, values } = matrix;
  for (let i = 0; i < rowCount(matrix); i++) {
    let largest = constantOf(i);
    for (let k = starts[i]; k < starts[i + 1]; k++)
      largest = Math.max(largest, Math.abs(values[k] * x[columns[k]]));
    for (let k = starts[i]; k < starts[i + 1]; k++)
      sizes[columns[k]] = Math.max(sizes[columns[k]], largest / Math.max(1, Math.abs(values[k])));
  }
}
