import { rowOf, type SparseMatrix } from '../sparse.ts';

/** Added to a unit diagonal, so that rounding does not make a singular matrix look indefinite. */
const SHIFT = 1e-9;

/** Whether a symmetric matrix, restricted to `indices`, has a Cholesky factor. Rows are stored from their first entry. */
export function isPositiveSemidefinite(matrix: SparseMatrix, among: readonly number[]): boolean {
  const indices = breadthFirst(matrix, among);
  const positions = new Map(indices.map((index, position) => [index, position]));
  const scales: number[] = [];
  const factor: { first: number; values: Float64Array }[] = [];
  for (const [i, index] of indices.entries()) {
    const { columns, values } = rowOf(matrix, index);
    const entries = Array.from(columns, (column, at) => ({
      j: positions.get(column) ?? -1,
      value: values[at],
    })).filter(({ j }) => j >= 0);
    const diagonal = entries.find(({ j }) => j === i)?.value ?? 0;
    if (entries.length > 0 && !(diagonal > 0)) return false;
    scales.push(1 / Math.sqrt(diagonal || 1));
    const first = entries.reduce((least, { j }) => Math.min(least, j), i);
    const row = new Float64Array(i - first + 1);
    for (const { j, value } of entries) if (j < i) row[j - first] = value * scales[i] * scales[j];
    let remainder = 1 + SHIFT;
    for (let j = first; j < i; j++) {
      const above = factor[j];
      let total = row[j - first];
      for (let k = Math.max(first, above.first); k < j; k++)
        total -= row[k - first] * above.values[k - above.first];
      row[j - first] = total / above.values[j - above.first];
      remainder -= row[j - first] ** 2;
    }
    if (!(remainder > 0)) return false;
    row[i - first] = Math.sqrt(remainder);
    factor.push({ first, values: row });
  }
  return true;
}

/** An order that keeps coupled indices close, so that the factor of a model over many hours stays narrow. */
function breadthFirst(matrix: SparseMatrix, indices: readonly number[]): number[] {
  const waiting = new Set(indices);
  const order: number[] = [];
  for (const root of indices) {
    if (!waiting.delete(root)) continue;
    for (let next = order.push(root) - 1; next < order.length; next++) {
      for (const j of rowOf(matrix, order[next]).columns) if (waiting.delete(j)) order.push(j);
    }
  }
  return order;
}
