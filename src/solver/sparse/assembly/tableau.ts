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
} from './factors';
import { Entries } from './memory';
import { BASIC, Basis, Costs, cleanSum, Data, GOING_ON, LIMIT, place, UNSURE, Work } from './state';
import { TINY } from './triangle';
import { Path } from './turns';

/** Below this, a pivot is taken only from fresh factors. */
export const SMALL_PIVOT: f64 = 1e-7;

/** What `fetchRow` found beside the row. */
export class Row {
  /** The squared length of the multipliers: the steepest-edge weight. */
  static weight: f64;
  /** How far the multipliers miss the basic columns of the data. */
  static error: f64;
}

/** Brings the factors, the values and the reduced costs up to date. */
export function settle(): i32 {
  if (Factorisation.isStale) {
    if (!factorise()) return LIMIT;
    if (Factorisation.wasMended && Path.isOpen) Path.slope.unchecked.addAll(Data.variables);
  }
  return checkValues() && checkCosts(Basis.objective) && (!Path.isOpen || checkCosts(Path.slope))
    ? GOING_ON
    : UNSURE;
}

export function refactorise(): i32 {
  Factorisation.isStale = true;
  return settle();
}

export function fetchColumn(entering: i32): void {
  loadColumn(entering, 1);
  solveColumn(Work.column, true);
}

/** The row of a basic variable, which falls by `row[j]` for each unit that j rises. */
export function fetchRow(basic: i32): void {
  const multipliers = Work.multipliers;
  const row = Work.row;
  const sums = Work.sums;
  const side = Basis.side;
  const n = Data.columns;
  loadBasic(basic, 1);
  solveRow(multipliers, true);
  let weight: f64 = 0;
  let error: f64 = 0;
  row.count = 0;
  if (basic < n) sums.add(basic, -1);
  for (let k = 0, count = multipliers.count; k < count; k++) {
    const i = multipliers.index[k];
    const multiplier = multipliers.value[k];
    weight += multiplier * multiplier;
    sums.addLine(Data.byRow, i, multiplier);
    if (side[n + i] !== BASIC) row.append(n + i, -multiplier);
    else error += abs(multiplier + f64(n + i === basic));
  }
  const places = sums.places;
  const value = sums.value;
  const end = wordsFor(n);
  for (let at = places.nextWord(0, end); at < end; at = places.nextWord(at + 1, end)) {
    for (let word = places.word(at); word !== 0; word &= word - 1) {
      const j = (at << 6) + (ctz(word) as i32);
      const entry = value[j];
      value[j] = 0;
      if (side[j] === BASIC) error += abs(entry);
      else if (abs(entry) > TINY) row.append(j, entry);
    }
    places.setWord(at, 0);
  }
  Row.weight = weight;
  Row.error = error;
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

/** After an unsound pivot. */
export function retryOnFreshFactors(): i32 {
  return updateCount() === 0 ? UNSURE : refactorise();
}

/** Exchanges two variables, once the values have moved. The leaving one goes to `side`. */
export function exchange(entering: i32, leaving: i32, side: i32, pivot: f64): void {
  updateCosts(Basis.objective, entering, leaving, pivot);
  if (Path.isOpen) updateCosts(Path.slope, entering, leaving, pivot);
  updateFactors(entering, leaving, pivot);
  place(leaving, side);
  Basis.side[entering] = BASIC;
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
  for (let k = 0, count = step === 0 ? 0 : Work.row.count; k < count; k++) {
    const variable = index[k];
    reduced[variable] = cleanSum(reduced[variable], -step * value[k]);
    unchecked.add(variable);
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
