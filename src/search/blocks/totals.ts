// A free column that only one equality holds is a total, such as a profit that the objective names. Its row
// restricts nothing but joins all that it sums, so the structure is sought without it.

import { ProgramCutter } from '../../model/components.ts';
import type { PairedProgram } from '../../model/program.ts';
import { rowDot, rowOf } from '../../model/sparse.ts';
import { sumOrZero } from '../sum-or-zero.ts';

export interface Total {
  readonly column: number;
  readonly row: number;
  readonly entry: number;
}

/** The program has the same columns, with the totals fixed at zero and their costs passed on to their terms. */
export function withoutTotals(whole: PairedProgram): { program: PairedProgram; totals: Total[] } {
  const { rows, rowLower, rowUpper, hessian } = whole;
  // With one row left, the exclusive or of a column's rows is that row.
  const [counts, onlyRow] = [new Int32Array(whole.cost.length), new Int32Array(whole.cost.length)];
  const count = (row: number, change: number): void => {
    for (let k = rows.starts[row]; k < rows.starts[row + 1]; k++) {
      counts[rows.columns[k]] += change;
      onlyRow[rows.columns[k]] ^= row;
    }
  };
  const isTotal = (j: number): boolean =>
    counts[j] === 1 &&
    whole.lower[j] === -Infinity &&
    whole.upper[j] === Infinity &&
    whole.integer[j] === 0 &&
    rowLower[onlyRow[j]] === rowUpper[onlyRow[j]] &&
    !(hessian && hessian.starts[j] < hessian.starts[j + 1]);
  for (let i = 0; i < rowLower.length; i++) count(i, 1);
  const waiting: number[] = [];
  for (let j = 0; j < counts.length; j++) if (isTotal(j)) waiting.push(j);
  if (waiting.length === 0) return { program: whole, totals: [] };

  const [cost, lower, upper] = [whole.cost.slice(), whole.lower.slice(), whole.upper.slice()];
  const sizes = cost.map(Math.abs);
  const totals: Total[] = [];
  let { offset } = whole;
  for (const column of waiting) {
    if (!isTotal(column)) continue;
    const row = onlyRow[column];
    const { columns, values } = rowOf(rows, row);
    const entry = values[columns.indexOf(column)];
    if (entry === 0) continue;
    const price = cost[column] / entry;
    for (const [k, j] of columns.entries()) {
      sizes[j] = Math.max(sizes[j], Math.abs(price * values[k]));
      cost[j] = sumOrZero(cost[j], -price * values[k], sizes[j]);
    }
    offset += price * rowLower[row];
    cost[column] = lower[column] = upper[column] = 0;
    totals.push({ column, row, entry });
    count(row, -1);
    for (const j of columns) if (isTotal(j)) waiting.push(j);
  }
  const dropped = new Set(totals.map(({ row }) => row));
  const indices = (list: ArrayLike<number>): Int32Array => new Int32Array(list.length).map((_, k) => k);
  const kept = indices(rowLower).filter((i) => !dropped.has(i));
  const { program } = new ProgramCutter({ ...whole, cost, lower, upper }).cut(
    indices(cost),
    kept,
    indices(whole.left),
  );
  return { program: { ...program, offset }, totals };
}

/** A point of the whole from one of the program without its totals. */
export function withTotals(
  whole: PairedProgram,
  totals: readonly Total[],
  point: Float64Array,
): Float64Array {
  const x = point.slice();
  for (const { column, row, entry } of totals.toReversed())
    x[column] += (whole.rowLower[row] - rowDot(whole.rows, row, x)) / entry;
  return x;
}

export function withZeroTotals(totals: readonly Total[], point: Float64Array): Float64Array {
  const x = point.slice();
  for (const { column } of totals) x[column] = 0;
  return x;
}
