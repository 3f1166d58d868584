// Writes a quadratic objective as a convex one minus squares of linear forms.

import type { Terms } from '../../model/draft.ts';
import type { Program } from '../../model/program.ts';
import { SparseBuilder, type SparseMatrix } from '../../model/sparse.ts';
import { largestOf } from '../../solver/convex-qp/audit.ts';
import { connectedBlocks } from '../../solver/convex-qp/convexity.ts';
import { addMultiple, denseBlock, eigenpairs } from './eigen.ts';

/** The term -weight * (terms)² / 2. */
export interface Square extends Terms {
  readonly weight: number;
}

export interface Split<T extends Program> {
  readonly convex: T;
  readonly squares: readonly Square[];
}

/** A block's share of the convex Hessian, row by row, and its squares. */
interface BlockSplit {
  readonly rows: readonly Terms[];
  readonly squares: readonly Square[];
}

/** Larger blocks of the Hessian are made diagonally dominant, with no dense work. */
const LARGEST_DENSE_BLOCK = 800;
const NEGLIGIBLE = 1e-14;
/** What elimination leaves of an entry, below this share, is rounding. */
const ROUNDING = 1e-11;

/**
 * Splits each connected block of the Hessian by its eigenvectors, which gives the fewest squares, and by a
 * shift of its diagonal, whose squares are of single columns. `scale` is each column's typical size.
 */
export function splitObjective<T extends Program>(
  program: T,
  scale: Float64Array,
): Record<'eigen' | 'diagonal', Split<T>> {
  const { hessian } = program;
  const blocks = hessian ? connectedBlocks(hessian) : [];
  const splits = hessian ? blocks.map((block) => splitBlock(hessian, block, scale)) : [];
  const assemble = (kind: 0 | 1): Split<T> => {
    const rows = new Map(
      blocks.flatMap((block, b) => block.map((j, at) => [j, splits[b][kind].rows[at]] as const)),
    );
    return {
      convex: withHessian(program, rows),
      squares: splits.flatMap((split) => split[kind].squares),
    };
  };
  return { eigen: assemble(0), diagonal: assemble(1) };
}

/**
 * A split whose squares hold only `isBounded` columns: the others are eliminated first, by Cholesky steps,
 * and what is left is split by its eigenvectors. Null if the objective is not convex in the others.
 */
export function splitOnBounded<T extends Program>(
  program: T,
  scale: Float64Array,
  isBounded: (column: number) => boolean,
): Split<T> | null {
  const { hessian } = program;
  const columns = hessian ? connectedBlocks(hessian).flat() : [];
  if (!hessian || columns.length > LARGEST_DENSE_BLOCK) return null;
  const matrix = denseBlock(hessian, columns, scale);
  const convex = matrix.map((row) => new Float64Array(row.length));
  const sizes = matrix.map((row, at) => Math.abs(row[at]) || largestOf(row));
  const open = new Set([...columns.keys()].filter((at) => !isBounded(columns[at])));
  const kept = [...columns.keys()].filter((at) => !open.has(at));
  const share = (at: number): number => matrix[at][at] / sizes[at];
  while (open.size > 0) {
    const pivot = [...open].reduce((best, at) => (share(at) > share(best) ? at : best));
    if (share(pivot) <= ROUNDING) break;
    open.delete(pivot);
    const row = matrix[pivot].slice();
    for (let at = 0; at < row.length; at++) {
      addMultiple(matrix[at], row, -row[at] / row[pivot]);
      addMultiple(convex[at], row, row[at] / row[pivot]);
    }
  }
  for (const i of open) {
    if (matrix[i].some((entry, j) => Math.abs(entry) > ROUNDING * Math.sqrt(sizes[i] * sizes[j])))
      return null;
  }
  const squares: Square[] = [];
  for (const { value, vector } of eigenpairs(kept.map((i) => Float64Array.from(kept, (j) => matrix[i][j])))) {
    const values = vector.map((entry, k) =>
      Math.abs(entry) > NEGLIGIBLE ? entry / scale[columns[kept[k]]] : 0,
    );
    if (value < 0) squares.push({ columns: kept.map((at) => columns[at]), values, weight: -value });
    else
      for (const [k, i] of kept.entries())
        for (const [l, j] of kept.entries()) convex[i][j] += value * vector[k] * vector[l];
  }
  const rows = columns.map(
    (j, at) =>
      [j, { columns, values: convex[at].map((entry, k) => entry / (scale[j] * scale[columns[k]])) }] as const,
  );
  return { convex: withHessian(program, new Map(rows)), squares };
}

function withHessian<T extends Program>(program: T, rows: ReadonlyMap<number, Terms>): T {
  const builder = new SparseBuilder();
  for (let j = 0; j < program.cost.length; j++)
    builder.addRow(rows.get(j)?.columns ?? [], rows.get(j)?.values ?? []);
  const hessian = builder.finish();
  return { ...program, hessian: hessian.values.length > 0 ? hessian : null };
}

function splitBlock(hessian: SparseMatrix, block: number[], scale: Float64Array): [BlockSplit, BlockSplit] {
  if (block.length === 1 || block.length > LARGEST_DENSE_BLOCK) {
    const dominant = shifted(hessian, block, (j) => dominanceDeficit(hessian, j));
    return [dominant, dominant];
  }
  const pairs = eigenpairs(denseBlock(hessian, block, scale));
  const negligible =
    NEGLIGIBLE * Math.sqrt(block.length) * Math.max(-pairs[0].value, pairs[pairs.length - 1].value);
  const shift = pairs[0].value < -negligible ? -pairs[0].value * (1 + 1e-9) : 0;
  const diagonal = shifted(hessian, block, (j) => shift / scale[j] ** 2);
  if (shift === 0) return [diagonal, diagonal];
  const rows = block.map(() => ({ columns: block, values: new Float64Array(block.length) }));
  const squares: Square[] = [];
  for (const { value, vector } of pairs) {
    const values = vector.map((entry, at) => (Math.abs(entry) > NEGLIGIBLE ? entry / scale[block[at]] : 0));
    if (value < -negligible) squares.push({ columns: block, values, weight: -value });
    if (value > negligible)
      for (const [at, row] of rows.entries()) addMultiple(row.values, values, value * values[at]);
  }
  return [{ rows, squares }, diagonal];
}

function shifted(
  { starts, columns, values }: SparseMatrix,
  block: number[],
  shiftOf: (j: number) => number,
): BlockSplit {
  const shifts = block.map(shiftOf);
  return {
    rows: block.map((j, at) => ({
      columns: [j, ...columns.subarray(starts[j], starts[j + 1])],
      values: [shifts[at], ...values.subarray(starts[j], starts[j + 1])],
    })),
    squares: block
      .map((j, at) => ({ columns: [j], values: [1], weight: shifts[at] }))
      .filter(({ weight }) => weight > 0),
  };
}

function dominanceDeficit({ starts, columns, values }: SparseMatrix, j: number): number {
  let deficit = 0;
  for (let k = starts[j]; k < starts[j + 1]; k++)
    deficit += columns[k] === j ? -values[k] : Math.abs(values[k]);
  return Math.max(0, deficit);
}

export function formAt({ columns, values }: Terms, x: Float64Array): number {
  let total = 0;
  for (let k = 0; k < columns.length; k++) total += values[k] * x[columns[k]];
  return total;
}
