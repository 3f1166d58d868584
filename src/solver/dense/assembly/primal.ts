// The bounded-variable primal simplex method, with Devex pricing and the ratio test of Harris (1973).

import { Floats, maxOfLanes, padded } from './arrays';
import { faintlyImprovingColumn, isFree, makeBasic, orientFreeColumns, pivot, seat, shift } from './basis';
import { costRowIsTrue, outputSatisfiesRows } from './checks';
import { LEAST_PIVOT, mustStop, NOISE, PERTURBATION, STALL } from './limits';
import { Basis, Data, LIMIT, OPTIMAL, random, UNBOUNDED, UNSURE, Work } from './state';
import { fetchColumn, fetchRow } from './tableau';

/** Steps in a row that did not move the point. */
let stalled = 0;
let rayColumn = -1;
let boundsAreWidened = false;

export function resetStall(): void {
  stalled = 0;
}

export function isStalled(): bool {
  return stalled >= STALL;
}

function chooseEnteringColumn(): i32 {
  const reduced = Basis.objective.reduced;
  const direction = Basis.direction;
  const weights = Work.columnWeight;
  const tolerance = Data.zero;
  let best: f64 = 0;
  let entering = -1;
  orientFreeColumns(reduced, -1);
  for (let j = 0, width = Basis.shape.width; j < width; j++) {
    const gain = -reduced[j] * direction[j];
    if (gain <= tolerance) continue;
    const score = (gain * gain) / weights[j];
    if (score <= best) continue;
    best = score;
    entering = j;
  }
  return entering < 0 ? faintlyImprovingColumn() : entering;
}

/** Per row, the room before its variable meets the bound towards which `effect` pushes it. */
function room(i: i32, effect: v128): v128 {
  const value = Basis.basicValue.pair(i);
  const above = f64x2.sub(Basis.basicUpper.pair(i), value);
  const below = f64x2.sub(value, Basis.basicLower.pair(i));
  const zeros = f64x2.splat(0);
  return f64x2.pmax(zeros, v128.bitselect(above, below, f64x2.gt(effect, zeros)));
}

/** One over the longest step that breaches no bound by more than a share of the tolerance. */
function blockingRate(entries: Floats, direction: f64, least: f64): f64 {
  const directions = f64x2.splat(direction);
  const leasts = f64x2.splat(least);
  const slacks = f64x2.splat(Data.zero / 4);
  let best = f64x2.splat(0);
  for (let i = 0, height = Work.height; i < height; i += 2) {
    const effect = f64x2.mul(entries.pair(i), directions);
    const size = f64x2.abs(effect);
    best = f64x2.pmax(
      best,
      v128.and(f64x2.div(size, f64x2.add(room(i, effect), slacks)), f64x2.gt(size, leasts)),
    );
  }
  return maxOfLanes(best);
}

/** The largest pivot among the rows that block within that step. */
function ratioTest(entries: Floats, direction: f64, rate: f64): i32 {
  const directions = f64x2.splat(direction);
  const rates = f64x2.splat(rate * (1 - NOISE));
  let largest = f64x2.splat(LEAST_PIVOT);
  let leaving = -1;
  for (let i = 0, height = Work.height; i < height; i += 2) {
    const effect = f64x2.mul(entries.pair(i), directions);
    const size = f64x2.abs(effect);
    const eligible = v128.and(size, f64x2.le(f64x2.mul(room(i, effect), rates), size));
    if (!v128.any_true(f64x2.gt(eligible, largest))) continue;
    leaving = i + i32(f64x2.extract_lane(eligible, 1) > f64x2.extract_lane(eligible, 0));
    largest = f64x2.splat(maxOfLanes(eligible));
  }
  return leaving;
}

function updateWeights(column: i32, rowEntries: Floats): void {
  const weights = Work.columnWeight;
  const pivotWeight = weights[column] / (rowEntries[column] * rowEntries[column]);
  const pivotWeights = f64x2.splat(pivotWeight);
  for (let j = 0, length = padded(Basis.shape.width); j < length; j += 2) {
    const entries = rowEntries.pair(j);
    weights.setPair(j, f64x2.pmax(weights.pair(j), f64x2.mul(f64x2.mul(entries, entries), pivotWeights)));
  }
  weights[column] = max(pivotWeight, 1);
  if (pivotWeight > 1 / NOISE) resetWeights();
}

function resetWeights(): void {
  for (let j = 0; j < Work.fullWidth; j++) Work.columnWeight[j] = 1;
}

/** Moves `column` until it, or a basic variable, meets a bound. OPTIMAL stands for success. */
export function enter(column: i32): i32 {
  const variable = Basis.nonbasic[column];
  const direction = Basis.direction[column];
  const entries = fetchColumn(column);
  const rate = blockingRate(entries, direction, LEAST_PIVOT);
  const farBound = direction > 0 ? Basis.upper[variable] : Basis.lower[variable];
  if (isFinite(farBound) && abs(farBound - Basis.nonbasicValue[column]) * rate <= 1) {
    shift(column, entries, farBound - Basis.nonbasicValue[column]);
    Basis.nonbasicValue[column] = farBound;
    Basis.direction[column] = -direction;
    stalled = 0;
    return OPTIMAL;
  }
  if (rate === 0) {
    rayColumn = column;
    return blockingRate(entries, direction, NOISE) === 0 ? UNBOUNDED : UNSURE;
  }
  const row = ratioTest(entries, direction, rate);
  if (row < 0) return UNSURE;
  const bound = entries[row] * direction > 0 ? Basis.basicUpper[row] : Basis.basicLower[row];
  const step = (bound - Basis.basicValue[row]) / entries[row];
  stalled = step * direction > Data.zero ? 0 : stalled + 1;
  shift(column, entries, step);
  Basis.basicValue[row] = bound;
  const rowEntries = fetchRow(row);
  if (!Work.followsPath) updateWeights(column, rowEntries);
  pivot(row, column);
  if (boundsAreWidened) widenBounds(row);
  return OPTIMAL;
}

/** Gives a basic variable room of a random size, so that no two steps tie. */
function widenBounds(row: i32): void {
  const value = Basis.basicValue[row];
  const margin = PERTURBATION * random() * (1 + abs(value));
  Basis.basicLower[row] = min(Basis.basicLower[row], value - margin);
  Basis.basicUpper[row] = max(Basis.basicUpper[row], value + margin);
}

function narrowBounds(): void {
  for (let i = 0; i < Data.rows; i++) makeBasic(Basis.basic[i], i, Basis.basicValue[i]);
  for (let j = 0; j < Basis.shape.width; j++) if (!isFree(Basis.nonbasic[j])) seat(j, 0);
  boundsAreWidened = false;
}

function iterate(): i32 {
  for (let column = chooseEnteringColumn(); column >= 0; column = chooseEnteringColumn()) {
    if (mustStop()) return LIMIT;
    const status = enter(column);
    if (status !== OPTIMAL) return status;
    if (!isStalled()) continue;
    for (let i = 0; i < Data.rows; i++) widenBounds(i);
    boundsAreWidened = true;
    resetStall();
  }
  return OPTIMAL;
}

/** From a feasible basis. After a stall the last basis may breach bounds a little, which the dual method mends. */
export function primalSimplex(): i32 {
  resetWeights();
  resetStall();
  const status = iterate();
  if (boundsAreWidened) narrowBounds();
  return status;
}

/** After UNBOUNDED: writes the ray to the output, and tells whether it is one for the original data. */
export function publishRay(): bool {
  const direction = Basis.direction[rayColumn];
  const entries = fetchColumn(rayColumn);
  const output = Work.output;
  const cost = Basis.objective.cost;
  output.clear(Data.variables);
  output[Basis.nonbasic[rayColumn]] = direction;
  for (let i = 0; i < Data.rows; i++)
    if (abs(entries[i]) > NOISE) output[Basis.basic[i]] = direction * entries[i];
  let descent: f64 = 0;
  let size: f64 = 0;
  for (let variable = 0; variable < Data.columns; variable++) {
    descent -= cost[variable] * output[variable];
    size += abs(cost[variable] * output[variable]);
  }
  return descent > Data.zero * size && outputSatisfiesRows() && costRowIsTrue(Basis.objective);
}
