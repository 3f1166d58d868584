// Solves with the basis, and its update after Forrest and Tomlin (1972). An update overwrites nothing: it
// retires the leaving variable's slot and adds one to both triangles, so it can be taken back exactly.

import { wordsFor } from '../bits';
import { Entries, fillInts, ints } from '../memory';
import { listAll } from '../pricing';
import { BASIC, Basis, Data, placeNear } from '../state';
import { allocateElimination, eliminate, Factors } from './markowitz';
import { Scattered, Triangle } from './triangle';

/** A column without a larger pivot depends on the others. */
const LEAST_PIVOT: f64 = 1e-11;
/** What one entry of an elimination costs, in entries of a solve. */
const ELIMINATION_COST: f64 = 12;

/** The right-hand side, by slot. Empty between solves. */
let vector = changetype<Scattered>(0);
/** Halves of the last solves for a pivot: L⁻¹ times the entering column, and the leaving row of U⁻¹. */
let spike = changetype<Entries>(0);
let inverseRow = changetype<Entries>(0);
/** Per update, the retired slot and its inverse diagonal entry. */
let retired = changetype<Entries>(0);

export class Factorisation {
  /** Counts the eliminations. */
  static edition: i32;
  /** Whether the factors are of another basis. */
  static isStale: bool;
  /** Whether the last elimination changed the basis. */
  static wasMended: bool;
}

export function allocateFactors(entries: i32): void {
  const mostUpdates = 100 + Data.rows / 8;
  const slots = Data.rows + mostUpdates;
  Factors.lower = Triangle.create(slots, entries);
  Factors.upper = Triangle.create(slots, entries);
  Factors.slotOfRow = ints(Data.rows);
  Factors.rowOfSlot = ints(slots);
  Factors.slotOfVariable = ints(Data.variables);
  Factors.variableOfSlot = ints(slots);
  fillInts(Factors.rowOfSlot, -1, slots);
  vector = Scattered.create(slots);
  spike = Entries.create(slots);
  inverseRow = Entries.create(slots);
  retired = Entries.create(mostUpdates);
  Factorisation.edition = 0;
  Factorisation.isStale = true;
  allocateElimination(entries);
}

export function updateCount(): i32 {
  return retired.count;
}

/** Whether the updates have cost the solves as much as an elimination would. */
export function factorsAreWorn(): bool {
  return (
    retired.count === retired.capacity ||
    Factors.lower.detours + Factors.upper.detours > ELIMINATION_COST * Factors.work
  );
}

/** Factorises the basis anew, and mends it if it is singular. False if the time ran out. */
export function factorise(leastPivot: f64 = LEAST_PIVOT): bool {
  Factorisation.edition++;
  retired.count = 0;
  Factorisation.isStale = !eliminate(leastPivot);
  if (Factorisation.isStale) return false;
  Factorisation.wasMended = false;
  for (let variable = 0; variable < Data.variables; variable++) {
    const isFactorised = Factors.slotOfVariable[variable] >= 0;
    if (isFactorised === (Basis.side[variable] === BASIC)) continue;
    Factorisation.wasMended = true;
    placeNear(variable, Basis.x[variable]);
    if (!isFactorised) continue;
    Basis.side[variable] = BASIC;
    Basis.objective.reduced[variable] = 0;
  }
  if (Factorisation.wasMended) listAll();
  return true;
}

/** Adds to the right-hand side of `solveColumn`. */
export function loadRow(row: i32, amount: f64): void {
  vector.add(Factors.slotOfRow[row], amount);
}

export function loadColumn(variable: i32, factor: f64): void {
  const lines = Data.byColumn;
  for (let at = lines.start[variable], end = lines.start[variable + 1]; at < end; at++) {
    loadRow(lines.entries.index[at], factor * lines.entries.value[at]);
  }
}

/** Adds to the right-hand side of `solveRow`. */
export function loadBasic(variable: i32, amount: f64): void {
  vector.add(Factors.slotOfVariable[variable], amount);
}

/** B⁻¹ times what was loaded, by basic variable. */
export function solveColumn(result: Entries, isForPivot: bool): void {
  Factors.lower.solveUpward(vector);
  if (isForPivot) copyLive(spike);
  Factors.upper.solveDownward(vector);
  vector.drain(result, Factors.variableOfSlot, Data.rows + retired.count);
}

/** What was loaded times B⁻¹, by row. */
export function solveRow(result: Entries, isForPivot: bool): void {
  Factors.upper.solveUpward(vector);
  if (isForPivot) copyLive(inverseRow);
  Factors.lower.solveDownward(vector);
  vector.drain(result, Factors.rowOfSlot, Data.rows + retired.count);
}

/** After both solves for the pivot, whose entry in the tableau is `pivot`. */
export function updateFactors(entering: i32, leaving: i32, pivot: f64): void {
  const old = Factors.slotOfVariable[leaving];
  const inverse = Factors.upper.inverse[old];
  const slot = Data.rows + retired.count;
  retired.append(old, inverse);
  Factors.lower.addSlot(inverseRow, -1 / inverse, -1, 1);
  Factors.upper.addSlot(spike, 1, old, inverse / pivot);
  Factors.upper.inverse[old] = 0;
  Factors.variableOfSlot[slot] = entering;
  Factors.slotOfVariable[entering] = slot;
}

/** Takes back all but the first `count` updates. */
export function undoUpdates(count: i32): void {
  while (retired.count > count) {
    const old = retired.index[--retired.count];
    Factors.lower.removeSlot();
    Factors.upper.removeSlot();
    Factors.upper.inverse[old] = retired.value[retired.count];
    Factors.slotOfVariable[Factors.variableOfSlot[old]] = old;
  }
}

/** Copies the vector without its retired slots. */
function copyLive(target: Entries): void {
  const places = vector.places;
  const value = vector.value;
  const inverse = Factors.upper.inverse;
  const end = wordsFor(Data.rows + retired.count);
  target.count = 0;
  for (let at = places.nextWord(0, end); at < end; at = places.nextWord(at + 1, end)) {
    for (let word = places.word(at); word !== 0; word &= word - 1) {
      const slot = (at << 6) + (ctz(word) as i32);
      if (value[slot] !== 0 && inverse[slot] !== 0) target.append(slot, value[slot]);
    }
  }
}
