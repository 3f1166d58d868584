// One row and one column of the tableau B⁻¹A, and the change of basis that the simplex methods share.

import { wordsFor } from './bits';
import { checkCosts, checkValues } from './checks';
import {
  Factorisation,
  factorise,
  loadBasic,
  loadColumn,
  solveColumn,
  solveRow,
  updateCount,
  updateFactors,
} from './lu/factors';
import { TINY } from './lu/triangle';
import { Entries } from './memory';
import { Path, rankTurns, uncheckPath } from './path/turns';
import { Pricing, relist } from './pricing';
import { BASIC, Basis, Costs, cleanSum, Data, FIXED, GOING_ON, LIMIT, place, UNSURE, Work } from './state';

/** Below this, a pivot is taken only from fresh factors. */
export const SMALL_PIVOT: f64 = 1e-7;

/** Brings the factors, the values and the reduced costs up to date. */
export function settle(): i32 {
  if (Factorisation.isStale) {
    if (!factorise()) return LIMIT;
    if (Factorisation.wasMended && Path.isOpen) uncheckPath();
  }
  const isTrue = checkValues() && checkCosts(Basis.objective) && (!Path.isOpen || checkCosts(Path.slope));
  if (Path.isOpen) rankTurns();
  return isTrue ? GOING_ON : retryOnFreshFactors();
}

export function refactorise(): i32 {
  Factorisation.isStale = true;
  return settle();
}

export function fetchColumn(entering: i32): void {
  loadColumn(entering, 1);
  solveColumn(Work.column, true);
}

/** Fetches a basic variable's row of B⁻¹, and returns its squared length: the steepest-edge weight. */
export function fetchMultipliers(basic: i32): f64 {
  const value = Work.multipliers.value;
  loadBasic(basic, 1);
  solveRow(Work.multipliers, true);
  let weight: f64 = 0;
  for (let k = 0, count = Work.multipliers.count; k < count; k++) weight += value[k] * value[k];
  return weight;
}

/** The row of the multipliers, in the variables that can move: the basic one falls by `row[j]` as j rises by 1. */
export function fetchRow(): void {
  const rows = Work.multipliers.index;
  const multipliers = Work.multipliers.value;
  const rowIndex = Work.row.index;
  const rowValue = Work.row.value;
  const places = Work.sums.places;
  const sums = Work.sums.value;
  const start = Data.byRow.start;
  const ends = Pricing.end;
  const index = Data.byRow.entries.index;
  const value = Data.byRow.entries.value;
  const n = Data.columns;
  const sides = Basis.side;
  let size = 0;
  for (let k = 0, count = Work.multipliers.count; k < count; k++) {
    const i = rows[k];
    const multiplier = multipliers[k];
    for (let at = start[i], end = ends[i]; at < end; at++) {
      const j = index[at];
      sums[j] += multiplier * value[at];
      places.add(j);
    }
    rowIndex[size] = n + i;
    rowValue[size] = -multiplier;
    size += i32(sides[n + i] !== BASIC) & i32(sides[n + i] !== FIXED);
  }
  const words = wordsFor(n);
  for (let at = places.nextWord(0, words); at < words; at = places.nextWord(at + 1, words)) {
    for (let word = places.word(at); word !== 0; word &= word - 1) {
      const j = (at << 6) + (ctz(word) as i32);
      rowIndex[size] = j;
      rowValue[size] = sums[j];
      size += i32(abs(sums[j]) > TINY);
      sums[j] = 0;
    }
    places.setWord(at, 0);
  }
  Work.row.count = size;
}

export function entryOf(vector: Entries, variable: i32): f64 {
  const index = vector.index;
  for (let k = 0, count = vector.count; k < count; k++) if (index[k] === variable) return vector.value[k];
  return 0;
}

/** Whether the pivot is the same from its row and its column, as far as these factors can be asked for. */
export function pivotIsSound(fromRow: f64, fromColumn: f64): bool {
  const error = abs(fromRow - fromColumn);
  if (updateCount() === 0) return error < 1e-4 * abs(fromColumn);
  return error < 1e-9 * abs(fromColumn) && abs(fromColumn) >= SMALL_PIVOT;
}

/** After an unsound pivot or a failed check. */
export function retryOnFreshFactors(): i32 {
  return updateCount() === 0 ? UNSURE : refactorise();
}

/** Exchanges two variables, once the values have moved. The leaving one goes to `side`. */
export function exchange(entering: i32, leaving: i32, side: i32, pivot: f64): void {
  updateCosts(Basis.objective, entering, leaving, pivot);
  if (Path.isOpen) {
    updateCosts(Path.slope, entering, leaving, pivot);
    Path.repriced.add(entering);
    Path.repriced.add(leaving);
  }
  updateFactors(entering, leaving, pivot);
  place(leaving, side);
  Basis.side[entering] = BASIC;
  relist(entering);
  relist(leaving);
  Basis.allowance[leaving] = 0;
  Basis.unchecked.add(entering);
  Work.pivots++;
}

function updateCosts(costs: Costs, entering: i32, leaving: i32, pivot: f64): void {
  const reduced = costs.reduced;
  const unchecked = costs.unchecked;
  const index = Work.row.index;
  const value = Work.row.value;
  const step = reduced[entering] / pivot;
  if (step !== 0) {
    const n = Data.columns;
    const rows = Work.multipliers.index;
    const multipliers = Work.multipliers.value;
    // Fixed rows hold multipliers too. Fixed columns catch up at the next check.
    for (let k = 0, count = Work.multipliers.count; k < count; k++) {
      const row = n + rows[k];
      reduced[row] = cleanSum(reduced[row], step * multipliers[k]);
      unchecked.add(row);
    }
    for (let k = Work.row.count - 1; k >= 0 && index[k] < n; k--) {
      reduced[index[k]] = cleanSum(reduced[index[k]], -step * value[k]);
      unchecked.add(index[k]);
    }
  }
  reduced[entering] = 0;
  reduced[leaving] = -step;
  unchecked.add(entering);
  unchecked.add(leaving);
}

export class Objective {
  /** The sum of the sizes of the terms of the last `objectiveValue`. */
  static terms: f64;
}

export function objectiveValue(): f64 {
  const cost = Basis.objective.cost;
  const x = Basis.x;
  let sums = f64x2.splat(0);
  let sizes = f64x2.splat(0);
  // An odd length is followed by a zero.
  for (let k = 0, count = Data.variables; k < count; k += 2) {
    const terms = f64x2.mul(cost.pair(k), x.pair(k));
    sums = f64x2.add(sums, terms);
    sizes = f64x2.add(sizes, f64x2.abs(terms));
  }
  Objective.terms = f64x2.extract_lane(sizes, 0) + f64x2.extract_lane(sizes, 1);
  return f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1);
}
