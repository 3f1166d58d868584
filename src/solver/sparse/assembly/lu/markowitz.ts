// Sparse Gaussian elimination with the pivot rule of Markowitz (1957) and a threshold for stability. It takes
// any number of basic variables, leaves out those that depend on others, and fills up with rows.

import { outOfTime } from '../limits';
import { Floats, fillInts, floats, Ints, ints, Lines } from '../memory';
import { BASIC, Basis, Data } from '../state';
import { ActiveLines } from './active-matrix';
import { Triangle } from './triangle';

/** A pivot is at least this share of the largest entry of its column. */
const THRESHOLD: f64 = 0.1;
/** The search ends after this many lines, if one of them has a pivot. */
const SEARCHED_LINES = 4;
const CANCELLATION: f64 = 1e-14;
const WORK_BETWEEN_CLOCKS: f64 = 1e6;

/** B = L U, with the rows and the basic variables in the order of their slots. */
export class Factors {
  static lower: Triangle = changetype<Triangle>(0);
  static upper: Triangle = changetype<Triangle>(0);
  static slotOfRow: Ints = changetype<Ints>(0);
  /** -1 for the slot of an update. */
  static rowOfSlot: Ints = changetype<Ints>(0);
  /** Negative for a variable that is not in the factors. */
  static slotOfVariable: Ints = changetype<Ints>(0);
  static variableOfSlot: Ints = changetype<Ints>(0);
  /** The entries that the last elimination passed. */
  static work: f64;
}

const OUTSIDE = -1;
const ACTIVE = -2;

let columns = changetype<ActiveLines>(0);
let rows = changetype<ActiveLines>(0);
/** Per row: its multiple of the pivot row, and the last column in which it was met. */
let multiple = changetype<Floats>(0);
let metIn = changetype<Ints>(0);
let slots = 0;
let activeColumns = 0;
let pivotRow = 0;
let pivotColumn = 0;

export function allocateElimination(entries: i32): void {
  columns = ActiveLines.create(Data.columns, Data.rows, 2 * entries);
  rows = ActiveLines.create(Data.rows, Data.columns, 2 * entries);
  multiple = floats(Data.rows);
  metIn = ints(Data.rows);
}

/** Factorises the basic variables, without a pivot below `leastPivot`. False if the time ran out. */
export function eliminate(leastPivot: f64): bool {
  slots = 0;
  Factors.work = Data.variables;
  Factors.lower.upward.entries.count = 0;
  Factors.upper.upward.entries.count = 0;
  fillInts(Factors.slotOfVariable, OUTSIDE, Data.variables);
  fillInts(Factors.slotOfRow, OUTSIDE, Data.rows);
  takeBasicRows();
  loadColumns();
  for (let nextClock = WORK_BETWEEN_CLOCKS; activeColumns > 0; activeColumns--) {
    if (choosePivot(leastPivot)) pivot();
    else dropColumn(pivotColumn);
    if (Factors.work < nextClock) continue;
    if (outOfTime()) return false;
    nextClock = Factors.work + WORK_BETWEEN_CLOCKS;
  }
  for (let i = 0; i < Data.rows; i++) if (Factors.slotOfRow[i] < 0) closeSlot(i, Data.columns + i, -1);
  renumber(Factors.lower.upward, Factors.slotOfRow);
  renumber(Factors.upper.upward, Factors.slotOfVariable);
  Factors.lower.complete(slots);
  Factors.upper.complete(slots);
  return true;
}

/** A basic row is a unit column, and its own pivot. */
function takeBasicRows(): void {
  const side = Basis.side;
  const start = Data.byRow.start;
  const index = Data.byRow.entries.index;
  const value = Data.byRow.entries.value;
  const upper = Factors.upper.upward.entries;
  upper.reserve(start[Data.rows]);
  for (let i = 0, n = Data.columns; i < Data.rows; i++) {
    if (side[n + i] !== BASIC) continue;
    for (let at = start[i], end = start[i + 1]; at < end; at++) {
      if (side[index[at]] === BASIC) upper.append(index[at], value[at]);
    }
    closeSlot(i, n + i, -1);
  }
}

function loadColumns(): void {
  const start = Data.byColumn.start;
  const index = Data.byColumn.entries.index;
  const value = Data.byColumn.entries.value;
  const slotOfRow = Factors.slotOfRow;
  columns.reset(Data.rows);
  rows.reset(Data.columns);
  activeColumns = 0;
  for (let i = 0; i < Data.rows; i++) {
    if (slotOfRow[i] < 0) rows.open(i, Data.byRow.start[i + 1] - Data.byRow.start[i] + 2);
  }
  for (let j = 0; j < Data.columns; j++) {
    if (Basis.side[j] !== BASIC) continue;
    columns.open(j, start[j + 1] - start[j] + 2);
    for (let at = start[j], end = start[j + 1]; at < end; at++) {
      const i = index[at];
      if (slotOfRow[i] >= 0) continue;
      columns.append(j, i, value[at]);
      rows.append(i, j, 0);
    }
    columns.link(j);
    Factors.slotOfVariable[j] = ACTIVE;
    Factors.work += start[j + 1] - start[j];
    activeColumns++;
  }
  for (let i = 0; i < Data.rows; i++) if (slotOfRow[i] < 0) rows.link(i);
}

function largestIn(column: i32): f64 {
  const value = columns.pool.value;
  let largest: f64 = 0;
  for (let at = columns.start[column], end = at + columns.count[column]; at < end; at++) {
    if (abs(value[at]) > largest) largest = abs(value[at]);
  }
  return largest;
}

/** Sets the pivot. False if it found instead a column that has none. */
function choosePivot(leastPivot: f64): bool {
  pivotColumn = columns.first[0];
  if (pivotColumn >= 0) return false;
  const index = columns.pool.index;
  const value = columns.pool.value;
  let leastFill = Infinity;
  let searched = 0;
  for (let count = 1; leastFill > ((count - 1) as f64) * (count - 1); count++) {
    const others = (count - 1) as f64;
    for (let j = count <= Data.rows ? columns.first[count] : -1; j >= 0; j = columns.next[j]) {
      const largest = largestIn(j);
      if (!(largest >= leastPivot)) {
        pivotColumn = j;
        return false;
      }
      for (let at = columns.start[j], end = at + count; at < end; at++) {
        // The fraction breaks ties in favour of the larger pivot.
        const share = abs(value[at]) / largest;
        const fill = others * (rows.count[index[at]] - 1) - share / 2;
        if (share < THRESHOLD || fill >= leastFill) continue;
        leastFill = fill;
        pivotRow = index[at];
        pivotColumn = j;
      }
      if (++searched >= SEARCHED_LINES || leastFill <= others * others) return true;
    }
    for (let i = count <= Data.columns ? rows.first[count] : -1; i >= 0; i = rows.next[i]) {
      for (let at = rows.start[i], end = at + rows.length[i]; at < end; at++) {
        const j = rows.pool.index[at];
        const fill = others * (columns.count[j] - 1);
        if (Factors.slotOfVariable[j] !== ACTIVE || fill >= leastFill) continue;
        const size = abs(value[columns.find(j, i)]);
        // A row with one entry changes no other column, so its multiples may be large.
        if (size < leastPivot || size < (count === 1 ? 1e-3 : THRESHOLD) * largestIn(j)) continue;
        leastFill = fill;
        pivotRow = i;
        pivotColumn = j;
      }
      if (leastFill < Infinity && (++searched >= SEARCHED_LINES || leastFill <= others * count)) return true;
    }
  }
  return true;
}

function dropColumn(column: i32): void {
  columns.unlink(column);
  Factors.slotOfVariable[column] = OUTSIDE;
  for (let at = columns.start[column], end = at + columns.count[column]; at < end; at++) {
    const i = columns.pool.index[at];
    rows.unlink(i);
    rows.count[i] -= 1;
    rows.link(i);
  }
}

function pivot(): void {
  const row = pivotRow;
  const column = pivotColumn;
  const lower = Factors.lower.upward.entries;
  const upper = Factors.upper.upward.entries;
  const first = lower.count;
  const diagonal = columns.pool.value[columns.find(column, row)];
  columns.unlink(column);
  lower.reserve(columns.count[column]);
  upper.reserve(rows.count[row]);
  for (let at = columns.start[column], end = at + columns.count[column]; at < end; at++) {
    const i = columns.pool.index[at];
    rows.unlink(i);
    if (i === row) continue;
    rows.count[i] -= 1;
    multiple[i] = columns.pool.value[at] / diagonal;
    metIn[i] = column;
    lower.append(i, multiple[i]);
  }
  for (let at = rows.start[row], end = at + rows.length[row]; at < end; at++) {
    const j = rows.pool.index[at];
    if (j === column || Factors.slotOfVariable[j] !== ACTIVE) continue;
    const place = columns.find(j, row);
    const entry = columns.pool.value[place];
    upper.append(j, entry);
    columns.unlink(j);
    columns.removeAt(j, place);
    if (lower.count > first) subtractPivotColumn(j, entry, first);
    columns.link(j);
  }
  for (let at = first; at < lower.count; at++) {
    multiple[lower.index[at]] = 0;
    rows.link(lower.index[at]);
  }
  Factors.work += (columns.count[column] as f64) * rows.count[row];
  closeSlot(row, column, diagonal);
}

/** Subtracts from `column` `entry` times the multiples, which are the entries of L from `first` on. */
function subtractPivotColumn(column: i32, entry: f64, first: i32): void {
  const index = columns.pool.index;
  const value = columns.pool.value;
  const start = columns.start[column];
  for (let at = start + columns.count[column] - 1; at >= start; at--) {
    const i = index[at];
    if (multiple[i] === 0) continue;
    metIn[i] = column;
    const change = multiple[i] * entry;
    value[at] -= change;
    if (abs(value[at]) > CANCELLATION * abs(change)) continue;
    columns.removeAt(column, at);
    rows.removeAt(i, rows.find(i, column));
  }
  const lower = Factors.lower.upward.entries;
  for (let at = first, end = lower.count; at < end; at++) {
    const i = lower.index[at];
    if (metIn[i] === column || lower.value[at] === 0) continue;
    columns.append(column, i, -lower.value[at] * entry);
    rows.append(i, column, 0);
  }
}

function closeSlot(row: i32, variable: i32, diagonal: f64): void {
  const slot = slots++;
  Factors.slotOfRow[row] = slot;
  Factors.rowOfSlot[slot] = row;
  Factors.slotOfVariable[variable] = slot;
  Factors.variableOfSlot[slot] = variable;
  Factors.lower.inverse[slot] = 1;
  Factors.upper.inverse[slot] = 1 / diagonal;
  Factors.lower.upward.start[slots] = Factors.lower.upward.entries.count;
  Factors.upper.upward.start[slots] = Factors.upper.upward.entries.count;
}

/** Turns the indices into slots, and removes the entries that have none. */
function renumber(lines: Lines, slotOf: Ints): void {
  const index = lines.entries.index;
  const value = lines.entries.value;
  let kept = 0;
  for (let line = 0, at = 0; line < slots; line++) {
    for (const end = lines.start[line + 1]; at < end; at++) {
      const slot = slotOf[index[at]];
      index[kept] = slot;
      value[kept] = value[at];
      kept += i32(slot >= 0);
    }
    lines.start[line + 1] = kept;
  }
  lines.entries.count = kept;
}
