// The proofs that one row or column of the tableau gives, each worked out from the data: infeasibility
// (Farkas), unboundedness, and how the objective rises when a variable is moved.

import {
  BASIC,
  Basis,
  Data,
  directionOf,
  GOING_ON,
  INFEASIBLE,
  NOISE,
  rankBreach,
  UNSURE,
  Work,
} from './state';
import { fetchMultipliers } from './tableau';

/** Rounding can empty a set that has no interior, so a breach of up to this many zero tolerances proves nothing. */
export const TOLERATED_BREACH: f64 = 10;
/** The error of a sum, relative to its terms. */
const ROUNDING: f64 = 4e-15;
/** Longer multipliers come from a nearly singular basis. */
const LARGEST_NORM: f64 = 1e9;

/**
 * For a variable beyond its bound on `side` that no pivot brings back. The multipliers combine the rows into one
 * equation. It proves infeasibility if no point of the box comes near it. A breach that is only rounding is allowed.
 */
export function judgeRow(leaving: i32, side: i32): i32 {
  const sums = Work.sums;
  const list = Work.list;
  const largest = combineRows(side);
  let least: f64 = 0;
  let terms: f64 = 0;
  for (let k = 0, count = sums.places.drain(list, Data.variables); k < count; k++) {
    const variable = list[k];
    const entry = sums.value[variable];
    sums.value[variable] = 0;
    const bound = entry > 0 ? Data.lower[variable] : Data.upper[variable];
    const isNoise =
      abs(entry) <= NOISE * min(largest, 100) && (Basis.side[variable] === BASIC || !isFinite(bound));
    const term = entry * (isNoise || entry === 0 ? Basis.x[variable] : bound);
    least += term;
    if (isFinite(term)) terms += abs(term) + abs(entry) * Data.cancelled[variable];
  }
  const doubt = TOLERATED_BREACH * Data.zero + ROUNDING * (terms + rowTerms());
  if (largest > LARGEST_NORM) return UNSURE;
  if (least > doubt) return INFEASIBLE;
  const breach = max(Data.lower[leaving] - Basis.x[leaving], Basis.x[leaving] - Data.upper[leaving]);
  if (!(breach <= 2 * doubt)) return UNSURE;
  Basis.allowance[leaving] = 2 * doubt;
  Basis.unchecked.add(leaving);
  rankBreach(leaving);
  return GOING_ON;
}

/** Adds up the rows of the data, each times `sign` and its multiplier, and returns the largest multiplier. */
function combineRows(sign: f64): f64 {
  const multipliers = Work.multipliers;
  let largest: f64 = 0;
  for (let k = 0; k < multipliers.count; k++) {
    const multiplier = sign * multipliers.value[k];
    Work.sums.addLine(Data.byRow, multipliers.index[k], multiplier);
    Work.sums.add(Data.columns + multipliers.index[k], -multiplier);
    largest = max(largest, abs(multiplier));
  }
  return largest;
}

/** The size of all that the multipliers add up at the current point. */
function rowTerms(): f64 {
  const multipliers = Work.multipliers;
  const rows = Data.byRow;
  let total: f64 = 0;
  for (let k = 0; k < multipliers.count; k++) {
    const i = multipliers.index[k];
    for (let at = rows.start[i], end = rows.start[i + 1]; at < end; at++) {
      total += abs(multipliers.value[k] * rows.entries.value[at] * Basis.x[rows.entries.index[at]]);
    }
  }
  return total;
}

/** Writes the ray along the entering column for the host, and tells whether it keeps the rows and descends. */
export function publishRay(entering: i32, direction: f64): bool {
  const ray = Work.exchange;
  const column = Work.column;
  const rows = Data.byRow;
  ray.clear(Data.variables);
  ray[entering] = direction;
  for (let k = 0; k < column.count; k++) {
    const variable = column.index[k];
    const change = -direction * column.value[k];
    if (!isFinite(change > 0 ? Data.upper[variable] : Data.lower[variable])) ray[variable] = change;
  }
  for (let i = 0; i < Data.rows; i++) {
    let sum = -ray[Data.columns + i];
    let terms = abs(sum);
    for (let at = rows.start[i], end = rows.start[i + 1]; at < end; at++) {
      const term = rows.entries.value[at] * ray[rows.entries.index[at]];
      sum += term;
      terms += abs(term);
    }
    if (!(abs(sum) <= NOISE + Data.drift * terms)) return false;
  }
  let descent: f64 = 0;
  let size: f64 = 0;
  for (let variable = 0; variable < Data.variables; variable++) {
    descent -= Basis.objective.cost[variable] * ray[variable];
    size += abs(Basis.objective.cost[variable] * ray[variable]);
  }
  return descent > NOISE * size && descent > Basis.objective.tolerance / 2;
}

/** At an optimum: a lower bound on the rise of the objective if the variable moves to `target`. */
export function riseBound(variable: i32, target: f64): f64 {
  const reduced = Basis.objective.reduced;
  const change = target - Basis.x[variable];
  if (Basis.side[variable] !== BASIC) return riseOf(reduced[variable] * copysign(1.0, change), abs(change));
  if (abs(change) <= TOLERATED_BREACH * Data.zero) return 0;
  fetchMultipliers(variable);
  const largest = combineRows(change > 0 ? -1 : 1);
  Work.sums.add(variable, change > 0 ? 1 : -1);
  const sums = Work.sums.value;
  let rate = Infinity;
  let terms = abs(target);
  let error: f64 = 0;
  for (let k = 0, count = Work.sums.places.drain(Work.list, Data.variables); k < count; k++) {
    const j = Work.list[k];
    const entry = sums[j];
    const direction = directionOf(Basis.side[j], entry);
    sums[j] = 0;
    terms += abs(entry) * (abs(Basis.x[j]) + Data.cancelled[j]);
    if (Basis.side[j] === BASIC) error += abs(entry);
    else if (entry * direction > NOISE) rate = min(rate, riseOf(reduced[j] * direction, 1 / abs(entry)));
  }
  if (!(error <= Data.drift * (1 + largest) && largest <= LARGEST_NORM)) return 0;
  const distance = abs(change) - TOLERATED_BREACH * Data.zero - NOISE * terms;
  return rate < Infinity && distance > 0 ? rate * distance : 0;
}

/** A reduced cost times a distance, less what may be rounding. */
function riseOf(reduced: f64, distance: f64): f64 {
  return reduced > Basis.objective.tolerance ? (reduced - Basis.objective.tolerance) * distance : 0;
}
