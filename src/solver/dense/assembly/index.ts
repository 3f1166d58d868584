// The kernel's exports. ../wasm.ts declares them for the host.

import { price } from './basis';
import { rebuild } from './build';
import { costRowIsTrue, publishPoint } from './checks';
import { chooseLeavingRow, dualSimplex, isDualFeasible } from './dual';
import { allowPivots } from './limits';
import { isTied } from './path';
import { primalSimplex, publishRay } from './primal';
import { Basis, Data, LIMIT, OPTIMAL, UNBOUNDED, UNSURE, Work } from './state';

export { reserveTriangle, subtractProduct, subtractProducts } from '../../convex-qp/assembly/triangle';
export { setBounds } from './basis';
export { rebuild, start } from './build';
export { pointIsSharp } from './checks';
export { riseBound } from './dual';
export { fillRow } from './growth';
export { restore, save } from './levels';
export { beginPath, confirmPath, countTies, markMovable, nextTurn, takeTurn } from './path';
export { publishRay } from './primal';
export { allocate } from './state';

/** Each method may leave small breaches for the other; more rounds than this mean trouble. */
const ROUNDS = 6;

export function solve(cutoff: f64, pivotLimit: i32): i32 {
  const status = alternate(cutoff, pivotLimit);
  return Basis.shape.isBlurred && status !== LIMIT ? UNSURE : status;
}

function alternate(cutoff: f64, pivotLimit: i32): i32 {
  Work.followsPath = false;
  if (Basis.shape.isStale) rebuild();
  allowPivots(pivotLimit);
  for (let round = 0; round < ROUNDS; round++) {
    if (chooseLeavingRow() >= 0) {
      const status = dualSimplex(cutoff);
      if (status !== OPTIMAL) return status;
    }
    if (isDualFeasible()) return costRowIsTrue(Basis.objective) && publishPoint() ? OPTIMAL : UNSURE;
    const status = primalSimplex();
    if (status === UNBOUNDED) {
      if (chooseLeavingRow() < 0) return publishRay() && publishPoint() ? UNBOUNDED : UNSURE;
    } else if (status !== OPTIMAL) return status;
  }
  return UNSURE;
}

/** Call after writing a new cost. */
export function reprice(): void {
  Work.followsPath = false;
  price(Basis.objective);
}

export function objective(): f64 {
  return Basis.objective.value;
}

/** At an optimum: -1 or 1 if every optimal solution has the variable at its lower or upper bound, otherwise 0. */
export function pinnedSide(variable: i32): i32 {
  const column = ~Basis.position[variable];
  return column < 0 || column >= Basis.shape.width || isTied(column, 0)
    ? 0
    : -(Basis.direction[column] as i32);
}

/** Where the host reads and writes; the order is that of `REGIONS` in ../wasm.ts. */
export function regionAddress(region: i32): usize {
  switch (region) {
    case 0:
      return changetype<usize>(Data.starts);
    case 1:
      return changetype<usize>(Data.indices);
    case 2:
      return changetype<usize>(Data.values);
    case 3:
      return changetype<usize>(Data.head);
    case 4:
      return changetype<usize>(Basis.lower);
    case 5:
      return changetype<usize>(Basis.upper);
    case 6:
      return changetype<usize>(Basis.objective.cost);
    case 7:
      return changetype<usize>(Work.slope.cost);
    default:
      return changetype<usize>(Work.output);
  }
}

/** For measurements. */
export function pivotCount(): i32 {
  return Work.pivots;
}
