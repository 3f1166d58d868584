// The moves that both simplex methods are made of: shift a nonbasic variable, exchange two, price a cost.

import { addCombination, addMultiple, Floats, padded } from './arrays';
import { FAINT_COST, LEAST_PIVOT, LONG_STEP, NOISE } from './limits';
import { Basis, CostRow, Data, DROPPED, Updates, variableValue, Work } from './state';
import { appendUpdate, baseRow, fetchColumn, updateColumn, updateRow } from './tableau';

/** Moves the nonbasic variable of `column`, whose entries are given, and the basic variables with it. */
export function shift(column: i32, entries: Floats, step: f64): void {
  addMultiple(Basis.basicValue, entries, step, Work.height);
  Basis.nonbasicValue[column] += step;
  if (abs(step) > LONG_STEP) Basis.shape.isBlurred = true;
  Basis.objective.value += step * Basis.objective.reduced[column];
  if (Work.followsPath) Work.slope.value += step * Work.slope.reduced[column];
}

/** Exchanges two variables at their current values. The row and the column must have been fetched. */
export function pivot(row: i32, column: i32): void {
  const rowEntries = updateRow(Updates.count);
  const inverse = 1 / rowEntries[column];
  const dropped = -Basis.dropped[row] * inverse;
  if (dropped !== 0) addMultiple(Basis.dropped, updateColumn(Updates.count), dropped, Work.height);
  Basis.dropped[row] = dropped;
  eliminate(Basis.objective, rowEntries, column, inverse, dropped);
  if (Work.followsPath) eliminate(Work.slope, rowEntries, column, inverse, dropped);

  const entering = Basis.nonbasic[column];
  const leaving = Basis.basic[row];
  const leavingValue = Basis.basicValue[row];
  makeBasic(entering, row, Basis.nonbasicValue[column]);
  Basis.nonbasic[column] = leaving;
  Basis.position[leaving] = ~column;
  Basis.nonbasicValue[column] = leavingValue;
  Basis.direction[column] = directionAt(leaving, leavingValue);
  Work.pivots++;
  appendUpdate(row, column);
}

function eliminate(costs: CostRow, rowEntries: Floats, column: i32, inverse: f64, dropped: f64): void {
  const entering = costs.reduced[column];
  if (entering === 0) return;
  addMultiple(costs.reduced, rowEntries, -entering * inverse, padded(Basis.shape.width));
  costs.reduced[column] = entering * inverse;
  costs.dropped += entering * dropped;
}

export function makeBasic(variable: i32, row: i32, value: f64): void {
  Basis.basic[row] = variable;
  Basis.position[variable] = row;
  Basis.basicValue[row] = value;
  Basis.basicLower[row] = Basis.lower[variable];
  Basis.basicUpper[row] = Basis.upper[variable];
}

/** The way in which a nonbasic variable can move from the bound nearest to `value`. */
export function directionAt(variable: i32, value: f64): f64 {
  const lower = Basis.lower[variable];
  const upper = Basis.upper[variable];
  if (lower === upper) return 0;
  return value - lower <= upper - value ? 1 : -1;
}

export function isFree(variable: i32): bool {
  return Basis.lower[variable] === -Infinity && Basis.upper[variable] === Infinity;
}

/** Points each free nonbasic variable the way in which `sign * entries` is positive. */
export function orientFreeColumns(entries: Floats, sign: f64): void {
  if (!Basis.shape.hasFree) return;
  let found = false;
  for (let j = 0; j < Basis.shape.width; j++) {
    if (!isFree(Basis.nonbasic[j])) continue;
    Basis.direction[j] = sign * entries[j] > 0 ? 1 : -1;
    found = true;
  }
  Basis.shape.hasFree = found;
}

/** Puts a nonbasic variable on a bound: the one that `reducedCost` prefers, or else the nearest. */
export function seat(column: i32, reducedCost: f64): void {
  const variable = Basis.nonbasic[column];
  const lower = Basis.lower[variable];
  const upper = Basis.upper[variable];
  const value = Basis.nonbasicValue[column];
  let target = directionAt(variable, value) < 0 ? upper : lower;
  if (reducedCost > Data.zero && lower > -Infinity) target = lower;
  if (reducedCost < -Data.zero && upper < Infinity) target = upper;
  if (!isFinite(target)) {
    target = value;
    Basis.shape.hasFree = true;
  }
  if (target !== value) shift(column, fetchColumn(column), target - value);
  Basis.nonbasicValue[column] = target;
  Basis.direction[column] = directionAt(variable, target);
}

export function setBounds(variable: i32, lower: f64, upper: f64): void {
  const position = Basis.position[variable];
  if (position === DROPPED && (lower !== Basis.lower[variable] || upper !== lower))
    Basis.shape.isStale = true;
  Basis.lower[variable] = lower;
  Basis.upper[variable] = upper;
  if (position >= 0) makeBasic(variable, position, Basis.basicValue[position]);
  else if (position !== DROPPED) seat(~position, Basis.objective.reduced[~position]);
}

/** A column that gains by faint costs, over a range long enough for that to count; or -1. */
export function faintlyImprovingColumn(): i32 {
  const objective = Basis.objective;
  if (!objective.hasFaintCost) return -1;
  for (let j = 0; j < Basis.shape.width; j++) {
    const variable = Basis.nonbasic[j];
    const gain = -objective.reduced[j] * Basis.direction[j];
    const range = Basis.upper[variable] - Basis.lower[variable];
    const counts = isFinite(range) ? gain * range > Data.zero : gain > NOISE / 1e6;
    if (counts && isTrueGain(j, gain)) return j;
  }
  return -1;
}

/** Whether the costs of the variables that a column moves add up to `gain`, and are too small for it to be their rounding. */
function isTrueGain(column: i32, gain: f64): bool {
  const cost = Basis.objective.cost;
  const entries = fetchColumn(column);
  let total = cost[Basis.nonbasic[column]];
  let terms = abs(total);
  for (let i = 0; i < Data.rows; i++) {
    if (abs(entries[i]) < LEAST_PIVOT) continue;
    const term = cost[Basis.basic[i]] * entries[i];
    total += term;
    terms += abs(term);
  }
  const fresh = -total * Basis.direction[column];
  return fresh > gain / 2 && fresh > 10 * NOISE * terms;
}

/** Computes a cost row afresh from its `cost`. */
export function price(costs: CostRow): void {
  const cost = costs.cost;
  const reduced = costs.reduced;
  const length = padded(Basis.shape.width);
  costs.value = 0;
  costs.atProbe = 0;
  costs.dropped = 0;
  costs.hasFaintCost = false;
  for (let variable = 0; variable < Data.columns; variable++) {
    if (cost[variable] === 0) continue;
    if (abs(cost[variable]) < FAINT_COST) costs.hasFaintCost = true;
    const value = variableValue(variable);
    costs.value += cost[variable] * value;
    costs.atProbe += cost[variable] * Data.probe[variable];
    if (Basis.position[variable] === DROPPED)
      costs.dropped += cost[variable] * (Data.probe[variable] - value);
  }

  let used = 0;
  for (let i = 0; i < Data.rows; i++) {
    const basicCost = cost[Basis.basic[i]];
    if (basicCost === 0) continue;
    costs.dropped += basicCost * Basis.dropped[i];
    Work.addresses[used] = changetype<i32>(baseRow(i));
    Work.factors[used++] = basicCost;
  }
  reduced.clear(length);
  addCombination(reduced, length, Work.addresses, Work.factors, used);
  for (let t = 0; t < Updates.count; t++) reduced[Updates.pivotColumn[t]] = 0;
  const basic = Basis.basic;
  for (let t = 0; t < Updates.count; t++) {
    const entries = updateColumn(t);
    let factor: f64 = 0;
    for (let i = 0, rows = Data.rows; i < rows; i++) factor -= cost[basic[i]] * entries[i];
    addMultiple(reduced, updateRow(t), factor, length);
  }
  for (let j = 0; j < Basis.shape.width; j++) reduced[j] += cost[Basis.nonbasic[j]];
}
