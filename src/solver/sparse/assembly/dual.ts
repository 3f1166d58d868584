// The dual simplex method with the steepest-edge weights of Forrest and Goldfarb (1992).

import { judgeRow } from './certificates';
import { moveBasics } from './checks';
import { Candidates, chooseEntering } from './dual-ratio';
import { mustStop } from './limits';
import { Factorisation, factorsAreWorn, loadColumn, loadRow, solveColumn, updateCount } from './lu/factors';
import { Entries } from './memory';
import { Path } from './path/turns';
import { perturbationOf, shiftCost } from './shifts';
import {
  AT_LOWER,
  AT_UPPER,
  Basis,
  BETWEEN,
  CUTOFF,
  Data,
  directionOf,
  FAR,
  GOING_ON,
  LIMIT,
  OPTIMAL,
  place,
  rankBreach,
  UNSURE,
  Work,
} from './state';
import {
  entryOf,
  exchange,
  fetchColumn,
  fetchMultipliers,
  fetchRow,
  objectiveValue,
  pivotIsSound,
  refactorise,
  retryOnFreshFactors,
  SMALL_PIVOT,
  settle,
} from './tableau';

/** After this many pivots without progress, ties are broken by random changes of the costs. */
const STALL = 20;
const LEAST_PIVOT: f64 = 1e-11;
const LEAST_WEIGHT: f64 = 1e-4;

let objective: f64 = 0;
let idlePivots = 0;

/** Ends with OPTIMAL when no bound is broken. That and CUTOFF hold for shifted costs, and are still to be checked. */
export function dualSimplex(cutoff: f64): i32 {
  idlePivots = 0;
  let status = makeDualFeasible();
  objective = cutoff < Infinity ? objectiveValue() : 0;
  while (status === GOING_ON) {
    const leaving = Basis.breaches.best();
    if (leaving < 0) return OPTIMAL;
    if (objective >= cutoff) return CUTOFF;
    if (mustStop()) return LIMIT;
    const edition = Factorisation.edition;
    status = factorsAreWorn() ? refactorise() : dualStep(leaving);
    if (status === GOING_ON && Factorisation.edition !== edition) status = makeDualFeasible();
  }
  return status;
}

/** After a check: each variable that would gain goes to its other bound, or has its cost shifted. */
function makeDualFeasible(): i32 {
  const list = Work.list;
  for (let k = 0, count = Basis.gains.listFrom(0, list); k < count; k++) {
    const variable = list[k];
    const side = Basis.side[variable];
    if (side === BETWEEN) shiftCost(variable, 0);
    else if (Data.upper[variable] - Data.lower[variable] < FAR) place(variable, -side);
    else shiftCost(variable, side * perturbationOf(variable));
  }
  return settle();
}

/** One pivot that brings a basic variable to its bound. On a path it keeps the basis optimal at `Path.t`. */
export function dualStep(leaving: i32): i32 {
  const x = Basis.x;
  const side = x[leaving] < Data.lower[leaving] ? AT_LOWER : AT_UPPER;
  const bound = side === AT_LOWER ? Data.lower[leaving] : Data.upper[leaving];
  const change = bound - x[leaving];
  const weight = fetchMultipliers(leaving);
  fetchRow();
  let entering = chooseEntering(change, SMALL_PIVOT, idlePivots > STALL && !Path.isOpen);
  if (entering < 0) {
    const verdict = judgeRow(leaving, side);
    if (verdict !== UNSURE) return verdict;
    if (updateCount() > 0) return refactorise();
    entering = chooseEntering(change, LEAST_PIVOT, false);
    if (entering < 0) return UNSURE;
  }
  fetchColumn(entering);
  const pivot = entryOf(Work.column, leaving);
  if (!pivotIsSound(entryOf(Work.row, entering), pivot)) return retryOnFreshFactors();

  const reduced = Basis.objective.reduced;
  const gain = reduced[entering] * directionOf(Basis.side[entering], -change * pivot);
  if (gain < 0 && !Path.isOpen) shiftCost(entering, 0);
  if (gain <= Data.zero) idlePivots++;
  else if (idlePivots <= STALL) idlePivots = 0;
  updateWeights(entering, pivot, weight);
  if (Candidates.flips > 0) flipBounds();
  const step = (x[leaving] - bound) / pivot;
  objective += step * reduced[entering];
  moveBasics(Work.column, step);
  x[entering] += step;
  exchange(entering, leaving, side, pivot);
  Basis.weight[leaving] = 1;
  rankBreaches(Work.column);
  rankBreach(entering);
  return GOING_ON;
}

function flipBounds(): void {
  for (let k = 0; k < Candidates.flips; k++) {
    const variable = Candidates.variable[k];
    const before = Basis.x[variable];
    place(variable, -Basis.side[variable]);
    loadColumn(variable, Basis.x[variable] - before);
    objective += (Basis.x[variable] - before) * Basis.objective.reduced[variable];
  }
  solveColumn(Work.spare, false);
  moveBasics(Work.spare, 1);
  rankBreaches(Work.spare);
}

function rankBreaches(column: Entries): void {
  const index = column.index;
  for (let k = 0, count = column.count; k < count; k++) rankBreach(index[k]);
}

/** w[i] += r (r w[leaving] - 2 t[i]), where r is the column over the pivot, and t is B⁻¹ times the multipliers. */
function updateWeights(entering: i32, pivot: f64, leavingWeight: f64): void {
  const multipliers = Work.multipliers;
  const products = Work.spare;
  const column = Work.column;
  const weight = Basis.weight;
  const product = Work.sums.value;
  for (let k = 0; k < multipliers.count; k++) loadRow(multipliers.index[k], multipliers.value[k]);
  solveColumn(products, false);
  for (let k = 0, count = products.count; k < count; k++) product[products.index[k]] = products.value[k];
  for (let k = 0, count = column.count, inverse = 1 / pivot; k < count; k++) {
    const variable = column.index[k];
    const ratio = column.value[k] * inverse;
    const updated = weight[variable] + ratio * (ratio * leavingWeight - 2 * product[variable]);
    weight[variable] = updated > LEAST_WEIGHT ? updated : LEAST_WEIGHT;
  }
  for (let k = 0, count = products.count; k < count; k++) product[products.index[k]] = 0;
  weight[entering] = max(LEAST_WEIGHT, leavingWeight / (pivot * pivot));
}
