// The sparse kernel's exports. ../wasm.ts declares them for the host.

import { dualSimplex } from './dual';
import { allocateCandidates } from './dual-ratio';
import { allocateLevels } from './levels';
import { allowPivots } from './limits';
import { allocateFactors } from './lu/factors';
import { expect, releaseAll } from './memory';
import { isTied, Path } from './path/turns';
import { allocatePricing, canMove, relist } from './pricing';
import { primalSimplex } from './primal';
import { allocateShifts, removeShifts } from './shifts';
import {
  AT_LOWER,
  AT_UPPER,
  allocateState,
  BASIC,
  Basis,
  BETWEEN,
  CUTOFF,
  Data,
  GOING_ON,
  NOISE,
  OPTIMAL,
  place,
  placeNear,
  UNBOUNDED,
  UNSURE,
  Work,
} from './state';
import { Objective, objectiveValue, settle } from './tableau';

export { riseBound } from './certificates';
export { discard, keepFactors, restore, save } from './levels';
export { beginPath, confirmPath, listMovable, nextTurn, takeTurn } from './path/path';
export { countPathTies } from './path/turns';
export { adoptBasis, crash, loadProgram } from './start';
export { objectiveValue } from './tableau';

/** Each method may leave small breaches for the other; more rounds than this mean trouble. */
const ROUNDS = 20;

export function allocate(rows: i32, columns: i32, entries: i32, zero: f64, drift: f64): void {
  releaseAll();
  expect(200 * (entries as u64) + 500 * (rows as u64) + 300 * (columns as u64));
  allocateState(rows, columns, entries);
  allocateFactors(entries);
  allocateCandidates();
  allocatePricing();
  allocateShifts();
  allocateLevels();
  Data.zero = zero;
  Data.drift = drift;
  Path.isOpen = false;
  Path.isAllocated = false;
}

export function solve(cutoff: f64, pivotLimit: i32): i32 {
  allowPivots(pivotLimit);
  let status = OPTIMAL;
  for (let round = 0; round < ROUNDS; round++) {
    const settled = settle();
    if (settled !== GOING_ON) return settled;
    const isFeasible = Basis.breaches.best() < 0;
    const isDualFeasible = Basis.gains.best() < 0;
    if (isFeasible && isDualFeasible) return OPTIMAL;
    if (isFeasible && status === UNBOUNDED) return UNBOUNDED;
    if (status === CUTOFF) {
      if (isDualFeasible && objectiveValue() - NOISE * Objective.terms >= cutoff) return CUTOFF;
      cutoff = Infinity;
    }
    status = isFeasible ? primalSimplex() : dualSimplex(cutoff);
    removeShifts();
    if (status !== OPTIMAL && status !== CUTOFF && status !== UNBOUNDED) return status;
  }
  return UNSURE;
}

export function setBounds(variable: i32, lower: f64, upper: f64, cancelled: f64): void {
  if (lower === Data.lower[variable] && upper === Data.upper[variable]) return;
  Data.lower[variable] = lower;
  Data.upper[variable] = upper;
  Data.cancelled[variable] = cancelled;
  Basis.allowance[variable] = 0;
  Basis.unchecked.add(variable);
  const side = Basis.side[variable];
  if (side === BASIC) return;
  const reduced = Basis.objective.reduced[variable];
  if (reduced > Basis.objective.tolerance && side !== BETWEEN && isFinite(lower)) place(variable, AT_LOWER);
  else if (reduced < -Basis.objective.tolerance && side !== BETWEEN && isFinite(upper))
    place(variable, AT_UPPER);
  else placeNear(variable, Basis.x[variable]);
  relist(variable);
}

/** Takes the cost from the host, and ends any path. */
export function setCost(tolerance: f64): void {
  const costs = Basis.objective;
  costs.cost.copy(Work.exchange, Data.variables);
  costs.reduced.clear(Data.variables);
  costs.unchecked.addAll(Data.variables);
  costs.tolerance = tolerance;
  Path.isOpen = false;
}

/** Lists the variables whose value may have changed since the last call, and returns how many they are. */
export function publish(): i32 {
  return Basis.unpublished.drain(Work.list, Data.variables);
}

/** At an optimum: how many nonbasic variables can move at no cost. */
export function countTies(): i32 {
  let count = 0;
  for (let variable = 0; variable < Data.variables; variable++)
    count += i32(canMove(variable) && isTied(variable, 0));
  return count;
}

/** At an optimum: -1 or 1 if every optimal solution has the variable at its lower or upper bound, otherwise 0. */
export function pinnedSide(variable: i32): i32 {
  const side = Basis.side[variable];
  return side === BASIC || side === BETWEEN || isTied(variable, 0) ? 0 : -side;
}

export function pivotCount(): i32 {
  return Work.pivots;
}

/** Where the host reads and writes; the order is that of `REGIONS` in ../wasm.ts. */
export function regionAddress(region: i32): usize {
  switch (region) {
    case 0:
      return changetype<usize>(Data.byRow.start);
    case 1:
      return changetype<usize>(Data.byRow.entries.index);
    case 2:
      return changetype<usize>(Data.byRow.entries.value);
    case 3:
      return changetype<usize>(Basis.x);
    case 4:
      return changetype<usize>(Work.list);
    default:
      return changetype<usize>(Work.exchange);
  }
}
