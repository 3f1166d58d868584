// The bounded-variable dual simplex method, with steepest-edge pricing and the ratio test of Harris (1973).

import { Floats, maxOfLanes, padded, sumOfLanes } from './arrays';
import { faintlyImprovingColumn, orientFreeColumns, pivot, price, shift } from './basis';
import { costRowIsTrue, doubtOfRow, rowIsTrue } from './checks';
import { LEAST_PIVOT, LONG_STEP, mustStop, NOISE, PERTURBATION, STALL } from './limits';
import {
  Basis,
  CUTOFF,
  Data,
  DROPPED,
  INFEASIBLE,
  LIMIT,
  OPTIMAL,
  random,
  UNSURE,
  variableValue,
  Work,
} from './state';
import { fetchColumn, fetchRow } from './tableau';

/** In multiples of the zero tolerance: the breach that is accepted where no pivot can mend it. */
const TOLERATED_BREACH: f64 = 100;

let costsAreShifted = false;

/** The row with the largest breach of a bound per unit of its norm, or -1. */
export function chooseLeavingRow(): i32 {
  const values = Basis.basicValue;
  const lowers = Basis.basicLower;
  const uppers = Basis.basicUpper;
  const weights = Basis.weight;
  const tolerance = f64x2.splat(Data.zero);
  let best = f64x2.splat(0);
  let leaving = -1;
  for (let i = 0, height = Work.height; i < height; i += 2) {
    const value = values.pair(i);
    const breach = f64x2.pmax(f64x2.sub(lowers.pair(i), value), f64x2.sub(value, uppers.pair(i)));
    const squares = v128.and(f64x2.mul(breach, breach), f64x2.gt(breach, tolerance));
    if (!v128.any_true(f64x2.gt(squares, f64x2.mul(best, weights.pair(i))))) continue;
    const scores = f64x2.div(squares, weights.pair(i));
    leaving = i + i32(f64x2.extract_lane(scores, 1) > f64x2.extract_lane(scores, 0));
    best = f64x2.splat(maxOfLanes(scores));
  }
  return leaving;
}

export function isDualFeasible(): bool {
  const reduced = Basis.objective.reduced;
  const direction = Basis.direction;
  orientFreeColumns(reduced, -1);
  let worst = f64x2.splat(0);
  for (let j = 0, length = padded(Basis.shape.width); j < length; j += 2) {
    worst = f64x2.pmax(worst, f64x2.neg(f64x2.mul(reduced.pair(j), direction.pair(j))));
  }
  return maxOfLanes(worst) <= Data.zero && faintlyImprovingColumn() < 0;
}

/**
 * The most that a unit of cost can move the row's variable in the direction `sign`, over the entries
 * above `least`, with `slack` added to each reduced cost. 0 if nothing moves it.
 */
function bestRate(entries: Floats, sign: f64, least: f64, slack: f64): f64 {
  const reduced = Basis.objective.reduced;
  const direction = Basis.direction;
  const signs = f64x2.splat(sign);
  const leasts = f64x2.splat(least);
  const slacks = f64x2.splat(slack);
  const zeros = f64x2.splat(0);
  let best = zeros;
  orientFreeColumns(entries, sign);
  for (let j = 0, length = padded(Basis.shape.width); j < length; j += 2) {
    const effect = f64x2.mul(f64x2.mul(entries.pair(j), signs), direction.pair(j));
    const cost = f64x2.add(f64x2.pmax(zeros, f64x2.mul(reduced.pair(j), direction.pair(j))), slacks);
    best = f64x2.pmax(best, v128.and(f64x2.div(effect, cost), f64x2.gt(effect, leasts)));
  }
  return maxOfLanes(best);
}

/** The largest pivot among the columns whose ratio is within the tolerance of the least, or -1. */
function ratioTest(entries: Floats, sign: f64): i32 {
  const rate = bestRate(entries, sign, LEAST_PIVOT, Data.zero / 4);
  if (rate === 0) return -1;
  const reduced = Basis.objective.reduced;
  const direction = Basis.direction;
  const signs = f64x2.splat(sign);
  const rates = f64x2.splat(rate * (1 - NOISE));
  let largest = f64x2.splat(LEAST_PIVOT);
  let entering = -1;
  for (let j = 0, length = padded(Basis.shape.width); j < length; j += 2) {
    const effect = f64x2.mul(f64x2.mul(entries.pair(j), signs), direction.pair(j));
    const cost = f64x2.mul(reduced.pair(j), direction.pair(j));
    const eligible = v128.and(effect, f64x2.le(f64x2.mul(cost, rates), effect));
    if (!v128.any_true(f64x2.gt(eligible, largest))) continue;
    entering = j + i32(f64x2.extract_lane(eligible, 1) > f64x2.extract_lane(eligible, 0));
    largest = f64x2.splat(maxOfLanes(eligible));
  }
  return entering;
}

function squaredNorm(entries: Floats): f64 {
  const direction = Basis.direction;
  let total = f64x2.splat(0);
  for (let j = 0, length = padded(Basis.shape.width); j < length; j += 4) {
    const first = f64x2.mul(entries.pair(j), direction.pair(j));
    const second = f64x2.mul(entries.pair(j + 2), direction.pair(j + 2));
    total = f64x2.add(total, f64x2.add(f64x2.mul(first, first), f64x2.mul(second, second)));
  }
  return sumOfLanes(total);
}

/** Estimates the new row norms as Devex does; exact ones would cost a pass over the whole tableau. */
function updateWeights(row: i32, rowEntries: Floats, columnEntries: Floats): void {
  const weights = Basis.weight;
  const pivotWeight = (1 + squaredNorm(rowEntries)) / (columnEntries[row] * columnEntries[row]);
  const pivotWeights = f64x2.splat(pivotWeight);
  for (let i = 0, height = Work.height; i < height; i += 2) {
    const entries = columnEntries.pair(i);
    weights.setPair(i, f64x2.pmax(weights.pair(i), f64x2.mul(f64x2.mul(entries, entries), pivotWeights)));
  }
  weights[row] = pivotWeight;
}

/** Makes every reduced cost strictly feasible. This starts an infeasible basis, and ends cycling. */
function shiftCosts(): void {
  const reduced = Basis.objective.reduced;
  for (let j = 0; j < Basis.shape.width; j++) {
    const direction = Basis.direction[j];
    if (direction !== 0) reduced[j] = direction * (abs(reduced[j]) + PERTURBATION * random());
  }
  costsAreShifted = true;
}

/** The size below which an entry of this row is rounding. */
function noiseOf(entries: Floats): f64 {
  return NOISE * sqrt(1 + squaredNorm(entries));
}

function iterate(cutoff: f64): i32 {
  const objective = Basis.objective;
  let stalled = 0;
  for (let row = chooseLeavingRow(); row >= 0; row = chooseLeavingRow()) {
    if (objective.value >= cutoff && !costsAreShifted && isDualFeasible()) {
      return costRowIsTrue(objective) ? CUTOFF : UNSURE;
    }
    if (mustStop()) return LIMIT;
    const value = Basis.basicValue[row];
    const bound = value < Basis.basicLower[row] ? Basis.basicLower[row] : Basis.basicUpper[row];
    const sign: f64 = bound > value ? 1 : -1;
    const rowEntries = fetchRow(row);
    const column = ratioTest(rowEntries, sign);
    if (column < 0) {
      if (!rowIsTrue(row, rowEntries)) return UNSURE;
      if (abs(bound - value) > TOLERATED_BREACH * Data.zero) {
        const isClear = abs(bound - value) > TOLERATED_BREACH * NOISE * abs(bound) + doubtOfRow();
        return isClear && bestRate(rowEntries, sign, noiseOf(rowEntries), 1) === 0 ? INFEASIBLE : UNSURE;
      }
      Basis.basicLower[row] = min(Basis.basicLower[row], value);
      Basis.basicUpper[row] = max(Basis.basicUpper[row], value);
      continue;
    }
    stalled = abs(objective.reduced[column]) > Data.zero ? 0 : stalled + 1;
    const columnEntries = fetchColumn(column);
    shift(column, columnEntries, (bound - value) / rowEntries[column]);
    Basis.basicValue[row] = bound;
    updateWeights(row, rowEntries, columnEntries);
    pivot(row, column);
    if (stalled === STALL) {
      shiftCosts();
      stalled = 0;
    }
  }
  return OPTIMAL;
}

/** Reaches a feasible basis (OPTIMAL), which is optimal unless the costs had to be shifted. */
export function dualSimplex(cutoff: f64): i32 {
  costsAreShifted = false;
  if (!isDualFeasible()) shiftCosts();
  const status = iterate(cutoff);
  if (costsAreShifted) price(Basis.objective);
  return status;
}

/** At an optimal basis, what the first dual pivot would pay to move `variable` to `target` (Driebeek 1966). */
export function riseBound(variable: i32, target: f64): f64 {
  const position = Basis.position[variable];
  if (position === DROPPED || abs(target - variableValue(variable)) > LONG_STEP) return 0;
  if (position < 0) {
    return max(0, Basis.objective.reduced[~position] * (target - Basis.nonbasicValue[~position]));
  }
  const distance = abs(target - Basis.basicValue[position]) - TOLERATED_BREACH * Data.zero;
  if (distance <= 0) return 0;
  const entries = fetchRow(position);
  const rate = bestRate(entries, target > Basis.basicValue[position] ? 1 : -1, 0, f64.MIN_NORMAL_VALUE);
  if (!(rate < Infinity) || !rowIsTrue(position, entries)) return 0;
  return distance > doubtOfRow() ? (distance - doubtOfRow()) / rate : 0;
}
