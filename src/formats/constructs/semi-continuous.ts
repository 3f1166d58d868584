// x = 0 or 0 < lower <= x <= upper     becomes     x + short >= lower,   0 <= x ⟂ short >= 0,
// and a range below 0 the same with -x for x.

import type { Additions } from './additions.ts';

export interface Range {
  readonly lower: number;
  readonly upper: number;
}

/** With a range of its own, the column keeps its bounds as further constraints. */
export function addSemiContinuous(additions: Additions, column: number, range: Range | null): void {
  const { draft } = additions;
  const stated = range ?? { lower: draft.lower[column], upper: draft.upper[column] };
  const { lower, upper } = stated.lower > stated.upper ? { lower: 0, upper: 0 } : stated;
  draft.lower[column] = Math.max(Math.min(lower, 0), range ? draft.lower[column] : -Infinity);
  draft.upper[column] = Math.min(Math.max(upper, 0), range ? draft.upper[column] : Infinity);
  if (lower <= 0 && upper >= 0) return;
  const name = draft.columnNames[column];
  const [sign, least] = lower > 0 ? [1, lower] : [-1, -upper];
  const short = additions.helper(`${name}_short`, { upper: least });
  draft.addRow(
    additions.name(`${name}_least`),
    { columns: [column, short], values: [sign, 1] },
    least,
    Infinity,
  );
  const box = sign > 0 ? { lower: 0, upper: Infinity } : { lower: -Infinity, upper: 0 };
  draft.addPair(additions.name(`${name}_semi`), column, { columns: [short], values: [sign] }, 0, box);
}
