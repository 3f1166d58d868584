// Whether two solutions are different vertices of the frontier, or one vertex and rounding. Only the columns
// that differ have a say, so neither a constant in f nor a huge value that stays put hides a small move.

import type { PenalisedProgram } from './bicriteria.ts';

/** A smaller relative fall of fPen is rounding. */
const SAME_PENALTY = 1e-11;
/** Points whose values are all this close, relatively, are copies of one vertex. Their tie would be an arbitrary L. */
const SAME_VALUE = 1e-8;
/** The ratio of two sizes up to which one solve sees both. */
export const WEIGHT_RANGE = 1e5;
/** What the slack of a huge bound loses to rounding, beyond the error of the small values that it follows. */
const LAST_DIGITS = 4 * Number.EPSILON;
/** How well, relatively, the tie of a faint move must agree with the L at which the simplex method made it. */
const AGREEMENT = 1e-2;

export interface Move {
  /** From the earlier solution to the later, f rises and fPen falls by these. They tie at L = rise / fall. */
  readonly rise: number;
  readonly fall: number;
  /** Whether fPen falls by more than rounding. */
  readonly isClear: boolean;
  /** Whether it falls by so little that only a second witness can tell it from rounding. */
  readonly isFaint: boolean;
}

/** The solutions differ in `columns` at most. `reach` is the largest value that the block's solutions have had. */
export function moveBetween(
  { cost, penalty }: PenalisedProgram,
  earlier: Float64Array,
  later: Float64Array,
  columns: Int32Array,
  reach: number,
): Move {
  const unit = Math.min(1, reach);
  const floor = Math.max(unit, reach / WEIGHT_RANGE);
  let rise = 0;
  let fall = 0;
  let longest = 0;
  let size = 0;
  let isApart = false;
  for (let k = 0; k < columns.length; k++) {
    const j = columns[k];
    const step = later[j] - earlier[j];
    if (step === 0) continue;
    rise += cost[j] * step;
    fall -= penalty[j] * step;
    size += penalty[j] * Math.abs(earlier[j]);
    longest = Math.max(longest, Math.abs(step));
    if (Math.abs(step) > SAME_VALUE * Math.max(floor, Math.abs(earlier[j]))) isApart = true;
  }
  const rounding = LAST_DIGITS * size;
  const error = SAME_PENALTY * (unit + Math.min(size, WEIGHT_RANGE * Math.max(1, longest))) + rounding;
  const isClear = isApart && fall > error;
  const isFaint = !isClear && fall > rounding && longest > 10 * SAME_VALUE * unit + 10 * LAST_DIGITS * reach;
  return { rise, fall, isClear, isFaint };
}

/** Whether a move that the simplex method made at L leads to another vertex. */
export function isTurn({ rise, fall, isClear, isFaint }: Move, L: number): boolean {
  return isClear || (isFaint && Math.abs(rise - L * fall) <= AGREEMENT * L * fall);
}

/** The largest absolute value among `columns`. */
export function reachOf(x: Float64Array, columns: Int32Array): number {
  let reach = 0;
  for (let k = 0; k < columns.length; k++) reach = Math.max(reach, Math.abs(x[columns[k]]));
  return reach;
}
