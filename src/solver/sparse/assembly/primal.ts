// The primal simplex method, with the Devex weights and the two-pass ratio test of Harris (1973).

import { publishRay } from './certificates';
import { moveBasics } from './checks';
import { mustStop } from './limits';
import { factorsAreWorn, updateCount } from './lu/factors';
import { Path } from './path/turns';
import {
  AT_LOWER,
  AT_UPPER,
  Basis,
  Data,
  directionOf,
  GOING_ON,
  LIMIT,
  NOISE,
  OPTIMAL,
  place,
  random,
  rankGain,
  roomOf,
  UNBOUNDED,
  UNSURE,
  Work,
} from './state';
import {
  entryOf,
  exchange,
  fetchColumn,
  fetchMultipliers,
  fetchRow,
  pivotIsSound,
  refactorise,
  retryOnFreshFactors,
} from './tableau';

/** After this many pivots without a move, ties are broken at random, which ends any cycle. */
const STALL = 50;
const LARGEST_WEIGHT: f64 = 1e6;

let idlePivots = 0;
/** What the ratio test found: the step, and the place of the leaving variable in the column. */
let step: f64 = 0;
let blocking = -1;

export function resetStall(): void {
  idlePivots = 0;
}

export function isStalled(): bool {
  return idlePivots > STALL;
}

/** Ends with OPTIMAL when no variable gains. That is still to be checked, and so is the point of UNBOUNDED. */
export function primalSimplex(): i32 {
  resetStall();
  let status = GOING_ON;
  while (status === GOING_ON) {
    let entering = Basis.gains.best();
    if (entering < 0) return OPTIMAL;
    if (mustStop()) return LIMIT;
    if (isStalled() && random() < 0.1)
      entering = Work.list[(random() * Basis.gains.listFrom(0, Work.list)) as i32];
    const direction = directionOf(Basis.side[entering], -Basis.objective.reduced[entering]);
    status = factorsAreWorn() ? refactorise() : enter(entering, direction);
  }
  return status;
}

/** Moves a nonbasic variable as far as it can go. It may instead only renew the factors. */
export function enter(entering: i32, direction: f64): i32 {
  const column = Work.column;
  fetchColumn(entering);
  ratioTest(direction);
  const room = roomOf(entering, direction);
  if (room <= step) {
    if (room === Infinity) {
      if (updateCount() > 0) return refactorise();
      return publishRay(entering, direction) ? UNBOUNDED : UNSURE;
    }
    moveBasics(column, direction * room);
    place(entering, direction > 0 ? AT_UPPER : AT_LOWER);
    rank(entering);
    idlePivots = 0;
    Work.pivots++;
    return GOING_ON;
  }
  const leaving = column.index[blocking];
  const pivot = column.value[blocking];
  fetchMultipliers(leaving);
  fetchRow();
  if (!pivotIsSound(entryOf(Work.row, entering), pivot)) return retryOnFreshFactors();
  if (step > 0) moveBasics(column, direction * step);
  idlePivots = step > Data.zero ? 0 : idlePivots + 1;
  Basis.x[entering] += direction * step;
  exchange(entering, leaving, direction * pivot > 0 ? AT_LOWER : AT_UPPER, pivot);
  reweigh(entering, leaving, pivot);
  return GOING_ON;
}

function ratioTest(direction: f64): void {
  const index = Work.column.index;
  const value = Work.column.value;
  const count = Work.column.count;
  const tolerance = Data.zero / 10;
  const near = Work.list;
  let nearCount = 0;
  let longest = Infinity;
  for (let k = 0; k < count; k++) {
    const size = abs(value[k]);
    const room = roomOf(index[k], -direction * value[k]);
    if (room > longest * size || room === Infinity || size <= NOISE) continue;
    near[nearCount++] = k;
    // An entry that may be rounding blocks only a step that would breach its bound clearly.
    longest = min(longest, (max(room, 0) + tolerance) / size);
  }
  const atRandom = isStalled();
  let best: f64 = 0;
  step = Infinity;
  for (let at = 0; at < nearCount; at++) {
    const k = near[at];
    const size = abs(value[k]);
    const ratio = max(0, roomOf(index[k], -direction * value[k])) / size;
    const merit = atRandom ? size * (0.01 + random()) : size;
    if (ratio > longest || merit <= best) continue;
    best = merit;
    step = ratio;
    blocking = k;
  }
}

function reweigh(entering: i32, leaving: i32, pivot: f64): void {
  const weight = Basis.weight;
  const index = Work.row.index;
  const value = Work.row.value;
  // A weight that has outgrown its meaning starts anew.
  const scale = (weight[entering] > LARGEST_WEIGHT ? 1 : weight[entering]) / (pivot * pivot);
  for (let k = 0, count = Work.row.count; k < count; k++) {
    const variable = index[k];
    const grown = value[k] * value[k] * scale;
    if (grown > weight[variable]) weight[variable] = grown;
    rank(variable);
  }
  weight[entering] = 1;
  weight[leaving] = max(1, scale);
  rank(entering);
  rank(leaving);
}

function rank(variable: i32): void {
  if (Path.isOpen) Path.repriced.add(variable);
  else rankGain(variable);
}
