// Holds the values and the reduced costs to the data, wherever they changed since the last check. What a row or
// column misses is solved for and corrected (iterative refinement), which also carries out changes of bounds and costs.

import { loadBasic, loadRow, solveColumn, solveRow } from './lu/factors';
import { Entries, Lines } from './memory';
import { Path } from './path/turns';
import { canMove } from './pricing';
import { BASIC, Basis, Costs, cleanSum, Data, rankBreach, rankGain, Work } from './state';

/** A residual is left alone below the first of these plus the second times its terms. */
const PRIMAL_RESIDUAL: f64 = 1e-12;
const DUAL_RESIDUAL: f64 = 1e-13;
const ROUNDING: f64 = 1e-15;
/** A reduced cost below this share of its terms is zero. */
const CANCELLATION: f64 = 1e-13;
/** Later residuals are solved for at this multiple, or the solve would drop most of their correction. */
const MAGNIFICATION: f64 = 1048576;
/** After this many corrections the drift tolerance is enough, and after twice as many the check fails. */
const CORRECTIONS = 2;

/** Whether the values satisfy the rows. It ranks the breaches of bounds. */
export function checkValues(): bool {
  const x = Basis.x;
  const n = Data.columns;
  const list = Work.list;
  const start = Data.byRow.start;
  const index = Data.byRow.entries.index;
  const value = Data.byRow.entries.value;
  for (let round = 0; ; round++) {
    const changed = Basis.unchecked.drain(list, Data.variables);
    if (changed === 0) return true;
    for (let k = 0; k < changed; k++) {
      noteValue(list[k]);
      markLine(Data.byColumn, list[k]);
    }
    let misses = 0;
    for (let k = 0, count = Work.sums.places.drain(list, Data.rows); k < count; k++) {
      const i = list[k];
      let sum: f64 = 0;
      let terms: f64 = 0;
      for (let at = start[i], end = start[i + 1]; at < end; at++) {
        const term = value[at] * x[index[at]];
        sum += term;
        terms += abs(term);
      }
      const residual = x[n + i] - sum;
      if (isSmall(residual, PRIMAL_RESIDUAL, terms, round)) continue;
      if (Basis.side[n + i] === BASIC && isFinite(sum)) {
        x[n + i] = sum;
        noteValue(n + i);
      } else {
        loadRow(i, residual * scaleIn(round));
        misses++;
      }
    }
    if (misses === 0) return true;
    solveColumn(Work.spare, false);
    if (round === 2 * CORRECTIONS) break;
    moveBasics(Work.spare, -1 / scaleIn(round));
  }
  Basis.unchecked.addAll(Data.variables);
  return false;
}

/** Whether the reduced costs are those of multipliers that price the basic variables at zero. It ranks them. */
export function checkCosts(costs: Costs): bool {
  const cost = costs.cost;
  const reduced = costs.reduced;
  const n = Data.columns;
  const list = Work.list;
  const start = Data.byColumn.start;
  const index = Data.byColumn.entries.index;
  const value = Data.byColumn.entries.value;
  for (let round = 0; ; round++) {
    const changed = costs.unchecked.drain(list, Data.variables);
    if (changed === 0) return true;
    for (let k = 0; k < changed; k++) {
      const variable = list[k];
      if (variable < n) Work.sums.places.add(variable);
      else {
        if (Basis.side[variable] === BASIC) reduced[variable] = 0;
        noteCost(variable);
        markLine(Data.byRow, variable - n);
      }
    }
    let misses = 0;
    for (let k = 0, count = Work.sums.places.drain(list, n); k < count; k++) {
      const j = list[k];
      let sum = cost[j];
      let terms = abs(sum);
      for (let at = start[j], end = start[j + 1]; at < end; at++) {
        const row = n + index[at];
        sum -= value[at] * (reduced[row] - cost[row]);
        terms += abs(value[at]) * (abs(reduced[row]) + abs(cost[row]));
      }
      const isBasic = Basis.side[j] === BASIC;
      reduced[j] = isBasic || abs(sum) <= CANCELLATION * terms ? 0 : sum;
      noteCost(j);
      if (!isBasic || isSmall(sum, DUAL_RESIDUAL, terms, round)) continue;
      loadBasic(j, sum * scaleIn(round));
      misses++;
    }
    if (misses === 0) return true;
    const correction = Work.spare;
    solveRow(correction, false);
    if (round === 2 * CORRECTIONS) break;
    for (let k = 0; k < correction.count; k++) {
      const row = n + correction.index[k];
      reduced[row] = cleanSum(reduced[row], correction.value[k] / scaleIn(round));
      costs.unchecked.add(row);
    }
  }
  costs.unchecked.addAll(Data.variables);
  return false;
}

/** Subtracts `step` times a column of the tableau from the basic variables. */
export function moveBasics(column: Entries, step: f64): void {
  const x = Basis.x;
  const unchecked = Basis.unchecked;
  const index = column.index;
  const value = column.value;
  for (let k = 0, count = column.count; k < count; k++) {
    const variable = index[k];
    x[variable] = cleanSum(x[variable], -step * value[k]);
    unchecked.add(variable);
  }
}

function scaleIn(round: i32): f64 {
  return round === 0 ? 1 : MAGNIFICATION;
}

function isSmall(residual: f64, floor: f64, terms: f64, round: i32): bool {
  return abs(residual) <= (round < CORRECTIONS ? floor + ROUNDING * terms : Data.drift * (1 + terms));
}

function markLine(lines: Lines, line: i32): void {
  const places = Work.sums.places;
  const index = lines.entries.index;
  for (let at = lines.start[line], end = lines.start[line + 1]; at < end; at++) places.add(index[at]);
}

function noteValue(variable: i32): void {
  rankBreach(variable);
  Basis.unpublished.add(variable);
  Basis.unsaved.add(variable);
}

function noteCost(variable: i32): void {
  if (!Path.isOpen) {
    rankGain(variable);
    Basis.unsaved.add(variable);
  } else if (canMove(variable)) Path.repriced.add(variable);
}
