import type { Program } from '../../model/program.ts';
import { rowCount, type SparseMatrix } from '../../model/sparse.ts';
import { nullSpace, reducedHessian } from './null-space.ts';

/** With a unit diagonal, an eigenvalue above minus this counts as zero. */
const ROUNDING = 1e-11;

/** Whether the objective is convex on the points that satisfy the equalities and the fixed columns. */
export function isConvex(program: Program): boolean {
  const { hessian } = program;
  return !hessian || isSemidefinite(hessian) || isSemidefinite(reducedHessian(hessian, nullSpace(program)));
}

/** Whether a symmetric matrix is positive semidefinite, by a Cholesky factorisation within its envelope. */
export function isSemidefinite(matrix: SparseMatrix): boolean {
  const { starts, columns, values } = matrix;
  const scale = new Float64Array(rowCount(matrix));
  for (let i = 0; i < scale.length; i++) {
    for (let k = starts[i]; k < starts[i + 1]; k++) if (columns[k] === i) scale[i] = 1 / Math.sqrt(values[k]);
    if (starts[i + 1] > starts[i] && !(scale[i] > 0)) return false;
  }
  const position = new Int32Array(scale.length);
  return connectedBlocks(matrix).every((block) => {
    if (block.length === 1) return true;
    block.reverse();
    for (const [at, i] of block.entries()) position[i] = at;
    // Row `at` of the factor holds its entries from the first non-zero up to the diagonal.
    const factor: Float64Array[] = [];
    for (const [at, i] of block.entries()) {
      let first = at;
      for (let k = starts[i]; k < starts[i + 1]; k++) first = Math.min(first, position[columns[k]]);
      const row = new Float64Array(at - first + 1);
      for (let k = starts[i]; k < starts[i + 1]; k++) {
        const j = columns[k];
        if (position[j] <= at) row[position[j] - first] = values[k] * scale[i] * scale[j];
      }
      if (!appendRow(factor, row)) return false;
    }
    return true;
  });
}

/** The connected components of a symmetric matrix's non-empty rows, each in breadth-first order. */
export function connectedBlocks({ starts, columns }: SparseMatrix): number[][] {
  const seen = new Uint8Array(starts.length - 1);
  const blocks: number[][] = [];
  for (let root = 0; root < seen.length; root++) {
    if (seen[root] || starts[root] === starts[root + 1]) continue;
    seen[root] = 1;
    const block = [root];
    for (const i of block) {
      for (let k = starts[i]; k < starts[i + 1]; k++) {
        if (!seen[columns[k]]) block.push(columns[k]);
        seen[columns[k]] = 1;
      }
    }
    blocks.push(block);
  }
  return blocks;
}

function appendRow(factor: Float64Array[], row: Float64Array): boolean {
  const at = factor.length;
  const first = at + 1 - row.length;
  let pivot = row[at - first] + ROUNDING;
  for (let j = first; j < at; j++) {
    const other = factor[j];
    const otherFirst = j + 1 - other.length;
    let entry = row[j - first];
    for (let k = Math.max(first, otherFirst); k < j; k++) entry -= row[k - first] * other[k - otherFirst];
    entry /= other[j - otherFirst];
    row[j - first] = entry;
    pivot -= entry * entry;
  }
  row[at - first] = Math.sqrt(pivot);
  factor.push(row);
  return pivot > 0;
}
