// Recognises the KKT system of an LP. In any complementary basis, basic = q + M nonbasic, and the system is one
// exactly when positive weights w make diag(w) M skew-symmetric (Cottle, Pang and Stone 1992). The weights undo
// the units of the columns, and the test does not care how the rows were written.

import { type SparseMatrix, transpose } from '../../model/sparse.ts';
import { PackedLists } from './factor.ts';
import type { Tableau } from './tableau.ts';

/** Mirrored entries may differ by this share of themselves, plus this share of the largest near them. */
const MISMATCH = { own: 1e-9, largest: 1e-11 } as const;
const MOST_ENTRIES = 3e7;

export interface Recognition {
  /** Whether the follower is an LP. If not, its pivots may still find points. */
  readonly isLinear: boolean;
  /** Per slot, what its nonbasic column costs the leader, over the pair's weight. */
  readonly tilt: Float64Array;
}

export function recognise(tableau: Tableau): Recognition {
  const { pairs } = tableau.system;
  const [column, tilt] = [tableau.newVector(), tableau.newVector()];
  const lists = new PackedLists();
  for (let slot = 0; slot < pairs; slot++) {
    tableau.column(tableau.basic[slot] ^ 1, column);
    tilt[slot] = column[pairs];
    if (column[slot] !== 0 || lists.entries > MOST_ENTRIES) return { isLinear: false, tilt: tilt.fill(0) };
    for (let k = 0; k < pairs; k++) if (column[k] !== 0) lists.add(k, column[k]);
    lists.end();
  }
  const columns = lists.toMatrix();
  const rows = transpose(columns, pairs);
  const weights = spreadWeights(columns, rows, pairs);
  for (let slot = 0; slot < pairs; slot++) tilt[slot] /= weights[slot];
  return { isLinear: isSkew(columns, rows, weights), tilt };
}

/** Along the spanning tree of the largest mirrored entries, whose ratios are the most accurate (Prim). */
function spreadWeights(columns: SparseMatrix, rows: SparseMatrix, size: number): Float64Array {
  const weights = new Float64Array(size).fill(1);
  const strength = new Float64Array(size);
  const mirrored = new Float64Array(size);
  for (let round = 0; round < size; round++) {
    let j = 0;
    for (let k = 1; k < size; k++) if (strength[k] > strength[j]) j = k;
    strength[j] = -1;
    scatter(rows, j, mirrored, 1);
    for (let k = columns.starts[j]; k < columns.starts[j + 1]; k++) {
      const i = columns.columns[k];
      const product = -columns.values[k] * mirrored[i];
      if (strength[i] < 0 || product <= strength[i]) continue;
      strength[i] = product;
      weights[i] = (-weights[j] * mirrored[i]) / columns.values[k];
    }
    scatter(rows, j, mirrored, 0);
  }
  return weights;
}

function isSkew(columns: SparseMatrix, rows: SparseMatrix, weights: Float64Array): boolean {
  const largest = weights.map((_, j) => {
    let most = 0;
    for (let k = columns.starts[j]; k < columns.starts[j + 1]; k++)
      most = Math.max(most, Math.abs(columns.values[k]));
    return most;
  });
  const mirrored = new Float64Array(weights.length);
  for (let j = 0; j < weights.length; j++) {
    scatter(rows, j, mirrored, 1);
    for (let k = columns.starts[j]; k < columns.starts[j + 1]; k++) {
      const i = columns.columns[k];
      const entry = weights[i] * columns.values[k];
      const rounding = MISMATCH.largest * (weights[i] * largest[j] + weights[j] * largest[i]);
      if (!(Math.abs(entry + weights[j] * mirrored[i]) <= MISMATCH.own * Math.abs(entry) + rounding))
        return false;
    }
    scatter(rows, j, mirrored, 0);
  }
  return true;
}

function scatter(
  { starts, columns, values }: SparseMatrix,
  row: number,
  target: Float64Array,
  factor: number,
): void {
  for (let k = starts[row]; k < starts[row + 1]; k++) target[columns[k]] = factor * values[k];
}
