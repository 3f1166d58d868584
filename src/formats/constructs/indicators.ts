// b = 1 -> lower <= a'x <= upper     becomes     lower <= a'x - over + under <= upper,   0 <= b ⟂ over + under >= 0,
// and b = 0 -> ... the same with 1 - b for b.

import type { InputError } from '../../model/errors.ts';
import { NO_NODE } from '../../model/nonlinear/graph.ts';
import { rowOf } from '../../model/sparse.ts';
import { quote } from '../text/text.ts';
import type { Additions } from './additions.ts';

export interface Indicator {
  readonly binary: number;
  /** The value of the binary at which the row must hold. */
  readonly activeAt: number;
  /** An error at the indicator's place in the file. */
  error(reason: string): InputError;
}

/** Covers the rounding in a sum, relative to the sum of its terms' sizes. */
const MARGIN = 1e-9;

export function addIndicators(additions: Additions, indicators: ReadonlyMap<number, Indicator>): void {
  const { draft } = additions;
  for (const [row, { binary, activeAt, error }] of indicators) {
    const name = draft.rowNames[row];
    const subject = `the indicator ${quote(draft.columnNames[binary])} of row ${quote(name)}`;
    if (activeAt !== 0 && activeAt !== 1) throw error(`${subject} must be compared with 0 or 1`);
    if (!draft.integer[binary] || draft.lower[binary] < 0 || draft.upper[binary] > 1)
      throw error(`${subject} is not a binary variable`);
    const columns = [...addSlack(additions, row, 1), ...addSlack(additions, row, -1)];
    if (columns.length === 0) continue;
    const breach = { columns, values: columns.map(() => (activeAt === 1 ? 1 : -1)) };
    const box = activeAt === 1 ? { lower: 0, upper: Infinity } : { lower: -Infinity, upper: 1 };
    draft.addPair(additions.name(`${name}_if`), binary, breach, 0, box);
  }
}

/**
 * The column that lets the row pass its upper limit (side 1) or its lower one (side -1), if the variables' bounds
 * allow that at all. They also bound the column, which cuts off no point and lets `big-m` derive its M.
 */
function addSlack(additions: Additions, row: number, side: 1 | -1): number[] {
  const { draft, stated } = additions;
  const limit = side === 1 ? draft.rowUpper[row] : -draft.rowLower[row];
  if (limit === Infinity) return [];
  const { columns, values } = rowOf(stated.rows, row);
  const isCurved = (stated.nonlinear?.rows[row] ?? NO_NODE) !== NO_NODE;
  let most = isCurved ? Infinity : -limit;
  let size = Math.abs(limit);
  let isExact = Number.isInteger(limit);
  for (const [at, j] of columns.entries()) {
    const value = side * values[at];
    const term = value * (value > 0 ? draft.upper[j] : draft.lower[j]);
    most += term;
    size += Math.abs(term);
    isExact &&= Number.isInteger(term);
  }
  const upper = isExact && size <= Number.MAX_SAFE_INTEGER ? most : most + MARGIN * size;
  if (upper <= 0) return [];
  const slack = additions.helper(`${draft.rowNames[row]}_${side === 1 ? 'over' : 'under'}`, { upper });
  additions.addToRow(row, slack, -side);
  return [slack];
}
