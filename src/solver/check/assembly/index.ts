// `residual` and `measure` of model/check.ts for a linear model and a point that moves a few columns at a time.
// Like them, it reads the user's model alone, and shares no logic with the engines.

import { Floats, Ints } from '../../dense/assembly/arrays';
import { Forms } from './forms';
import { floats, ints, resetMemory, Total, Worklist } from './storage';

/** A sum this small, relative to its largest term, is zero. One below NEGLIGIBLE does not matter. */
const ROUNDING: f64 = 1e-13;
const NEGLIGIBLE: f64 = 1e-9;

let pairCount = 0;
let tolerance: f64 = 0;
let x = changetype<Floats>(0);
let cost = changetype<Floats>(0);
let lower = changetype<Floats>(0);
let upper = changetype<Floats>(0);
let rowLower = changetype<Floats>(0);
let rowUpper = changetype<Floats>(0);
let pairLower = changetype<Floats>(0);
let pairUpper = changetype<Floats>(0);
let pairConstant = changetype<Floats>(0);
let rows = changetype<Forms>(0);
let expressions = changetype<Forms>(0);
/** Only the patterns of these two count: each pair's y, and each set's members. */
let variables = changetype<Forms>(0);
let sets = changetype<Forms>(0);
let inputColumns = changetype<Ints>(0);
let inputValues = changetype<Floats>(0);
let moved = changetype<Worklist>(0);
let objective = changetype<Total>(0);
/** Per pair and then per set, twice its share of fPen, and its violation. */
let penalties = changetype<Total>(0);
let violations = changetype<Total>(0);
/** The largest value so far. */
let reach: f64 = 0;
let isBroken = false;

/** Lays out a model. The host then fills the regions and calls `start`. The point starts at zero. */
export function allocate(
  columns: i32,
  rowCount: i32,
  rowEntries: i32,
  pairs: i32,
  pairEntries: i32,
  setCount: i32,
  setEntries: i32,
): void {
  resetMemory();
  pairCount = pairs;
  x = floats(columns);
  cost = floats(columns);
  lower = floats(columns);
  upper = floats(columns);
  rowLower = floats(rowCount);
  rowUpper = floats(rowCount);
  pairLower = floats(pairs);
  pairUpper = floats(pairs);
  pairConstant = floats(pairs);
  rows = Forms.of(rowCount, columns, rowEntries);
  expressions = Forms.of(pairs, columns, pairEntries);
  variables = Forms.of(pairs, columns, pairs);
  for (let k = 0; k <= pairs; k++) variables.starts[k] = k;
  sets = Forms.of(setCount, columns, setEntries);
  inputColumns = ints(columns);
  inputValues = floats(columns);
  moved = Worklist.full(columns);
  objective = Total.of(columns, true);
  penalties = Total.of(pairs + setCount, true);
  violations = Total.of(pairs + setCount, false);
  reach = 0;
}

export function start(feasibility: f64): void {
  tolerance = feasibility;
  rows.index();
  expressions.index();
  variables.index();
  sets.index();
}

/** Gives the first `count` columns of the input their values. */
export function move(count: i32): void {
  for (let k = 0; k < count; k++) {
    const j = inputColumns[k];
    const value = inputValues[k];
    if (x[j] === value) continue;
    x[j] = value;
    moved.add(j);
  }
}

export function movedCount(): i32 {
  return moved.size;
}

/** Looks at what the moves since the last check have touched. False if the point seems to break a row or a bound. */
export function check(): bool {
  isBroken = false;
  for (let k = 0; k < moved.size; k++) {
    const j = moved.items[k];
    checkValue(x[j], lower[j], upper[j], abs(x[j]));
    reach = max(reach, abs(x[j]));
    objective.set(j, cost[j] * x[j]);
  }
  rows.touch(moved);
  rows.evaluate(x);
  for (let k = 0; k < rows.due.size; k++) {
    const i = rows.due.items[k];
    checkForm(rows, i, rows.values[i], rowLower[i], rowUpper[i]);
  }
  expressions.touch(moved);
  variables.touch(moved);
  for (let k = 0; k < variables.due.size; k++) expressions.due.add(variables.due.items[k]);
  expressions.evaluate(x);
  for (let k = 0; k < expressions.due.size; k++) checkPair(expressions.due.items[k]);
  sets.touch(moved);
  for (let k = 0; k < sets.due.size; k++) measureSet(sets.due.items[k]);
  moved.clear();
  rows.due.clear();
  expressions.due.clear();
  variables.due.clear();
  sets.due.clear();
  return !isBroken;
}

/** Without its constant. */
export function objectiveValue(): f64 {
  return objective.value();
}

export function penaltyValue(): f64 {
  return penalties.value() / 2;
}

export function largestViolation(): f64 {
  return violations.value();
}

function checkValue(value: f64, least: f64, most: f64, scale: f64): void {
  if (!(max(least - value, value - most) <= tolerance * max(1, scale))) isBroken = true;
}

function checkForm(forms: Forms, form: i32, value: f64, least: f64, most: f64): void {
  if (least - value <= tolerance && value - most <= tolerance) return;
  checkValue(value, least, most, forms.largestTerm(form, x));
}

function checkPair(k: i32): void {
  const hasLower = pairLower[k] > -Infinity;
  const hasUpper = pairUpper[k] < Infinity;
  const y = x[variables.columns[k]];
  let g = pairConstant[k] + expressions.values[k];
  checkValue(y, pairLower[k], pairUpper[k], abs(y));
  checkForm(expressions, k, g, hasUpper ? -Infinity : 0, hasLower ? Infinity : 0);
  if (pairLower[k] === pairUpper[k]) return;
  if (abs(g) >= NEGLIGIBLE && abs(g) <= NEGLIGIBLE * max(reach, abs(pairConstant[k])))
    g = beyondRounding(g, expressions.largestTerm(k, x));
  let penalty: f64 = 0;
  let violation: f64 = 0;
  if (hasLower) {
    const above = beyondRounding(y - pairLower[k], y);
    penalty = above + max(g, 0);
    violation = min(above, g);
  }
  if (hasUpper) {
    const below = beyondRounding(pairUpper[k] - y, y);
    penalty += below + max(-g, 0);
    violation = max(violation, min(below, -g));
  }
  penalties.set(k, penalty);
  violations.set(k, violation);
}

function beyondRounding(difference: f64, term: f64): f64 {
  return abs(difference) <= ROUNDING * abs(term) ? 0 : difference;
}

function measureSet(k: i32): void {
  if (sets.starts[k + 1] - sets.starts[k] < 2) return;
  let total: f64 = 0;
  let largest: f64 = 0;
  let second: f64 = 0;
  for (let at = sets.starts[k]; at < sets.starts[k + 1]; at++) {
    const size = abs(x[sets.columns[at]]);
    total += size;
    second = max(second, min(size, largest));
    largest = max(largest, size);
  }
  penalties.set(pairCount + k, total);
  violations.set(pairCount + k, second);
}

/** Where the host reads and writes; the order is that of `regions` and `REGION` in ../check-kernel.ts. */
export function regionAddress(region: i32): usize {
  // biome-ignore format: a table
  switch (region) {
    case 0: return changetype<usize>(cost);
    case 1: return changetype<usize>(lower);
    case 2: return changetype<usize>(upper);
    case 3: return changetype<usize>(rowLower);
    case 4: return changetype<usize>(rowUpper);
    case 5: return changetype<usize>(rows.starts);
    case 6: return changetype<usize>(rows.columns);
    case 7: return changetype<usize>(rows.entries);
    case 8: return changetype<usize>(pairLower);
    case 9: return changetype<usize>(pairUpper);
    case 10: return changetype<usize>(pairConstant);
    case 11: return changetype<usize>(variables.columns);
    case 12: return changetype<usize>(expressions.starts);
    case 13: return changetype<usize>(expressions.columns);
    case 14: return changetype<usize>(expressions.entries);
    case 15: return changetype<usize>(sets.starts);
    case 16: return changetype<usize>(sets.columns);
    case 17: return changetype<usize>(x);
    case 18: return changetype<usize>(moved.items);
    case 19: return changetype<usize>(inputColumns);
    case 20: return changetype<usize>(inputValues);
    default: return changetype<usize>(violations.terms);
  }
}
