// The parametric primal simplex method of Gass and Saaty (1955): follows the optimum of
// objective + t * slope as t grows. A turn costs what it changes, not the size of the program.

import { TOLERATED_BREACH } from '../certificates';
import { dualStep } from '../dual';
import { outOfTime } from '../limits';
import { factorsAreWorn, loadColumn, solveColumn } from '../lu/factors';
import { enter, isStalled, resetStall } from '../primal';
import { Basis, Data, GOING_ON, NOISE, random, roomOf, Work } from '../state';
import { refactorise, settle } from '../tableau';
import {
  allocatePath,
  isTied,
  listPathTies,
  Path,
  pathDirection,
  rankTies,
  rankTurns,
  turnOf,
  uncheckPath,
} from './turns';

const TURNS_BETWEEN_CLOCKS = 64;

/** At one t, more dual pivots than this only undo the primal ones. */
const MOST_REPAIRS = 50;

let entering = -1;
let repairs = 0;

/** Takes the slope from the host. The objective is set, and the basis optimal for the t at which the path begins. */
export function beginPath(tolerance: f64): bool {
  if (!Path.isAllocated) allocatePath();
  Path.slope.cost.copy(Work.exchange, Data.variables);
  Path.slope.reduced.clear(Data.variables);
  uncheckPath();
  Path.slope.tolerance = tolerance;
  Path.t = 0;
  Path.isOpen = true;
  repairs = 0;
  resetStall();
  return settle() === GOING_ON;
}

/** The largest parameter, at least t, for which the basis stays optimal. */
export function nextTurn(t: f64): f64 {
  if (t > Path.t) repairs = 0;
  Path.t = t;
  rankTurns();
  entering = Path.turns.best();
  // A check may find a turn that rounding hid, so it comes before the path moves on.
  if (entering < 0 || turnOf(entering) > t) {
    repair();
    entering = Path.turns.best();
  }
  if (entering < 0) return Infinity;
  if (isStalled() && Path.turns.score(entering) > 0 && random() < 0.1)
    entering = Work.list[(random() * Path.turns.listFrom(0, Work.list)) as i32];
  return turnOf(entering);
}

/** A small pivot magnifies the breach that the ratio test tolerates. The dual method removes it. */
function repair(): void {
  while (settle() === GOING_ON && repairs < MOST_REPAIRS) {
    const leaving = Basis.breaches.best();
    if (leaving < 0) return;
    repairs++;
    if ((factorsAreWorn() ? refactorise() : dualStep(leaving)) !== GOING_ON) repairs = MOST_REPAIRS;
  }
}

/** Makes the pivot that `nextTurn` found, or renews the factors for it. */
export function takeTurn(): bool {
  if (entering < 0 || ((Work.pivots + 1) % TURNS_BETWEEN_CLOCKS === 0 && outOfTime())) return false;
  if (turnOf(entering) > Path.t) repairs = 0;
  Path.t = turnOf(entering);
  const turning = entering;
  if (factorsAreWorn() && refactorise() !== GOING_ON) return false;
  const pivots = Work.pivots;
  // A first try may end with fresh factors instead of a pivot, and they may show that there is no turn.
  while (Work.pivots === pivots && Path.turns.score(turning) > -Infinity) {
    if (enter(turning, pathDirection(turning)) !== GOING_ON) return false;
  }
  return true;
}

/** Whether the data confirm that the basis is optimal at t. */
export function confirmPath(t: f64): bool {
  if (settle() !== GOING_ON || !rankTies(t)) return false;
  const next = Path.turns.best();
  if (next >= 0 && turnOf(next) < t && !isTied(next, t)) return false;
  for (let k = 0, count = Basis.breaches.listFrom(0, Work.list); k < count; k++) {
    const variable = Work.list[k];
    const breach = -min(roomOf(variable, 1), roomOf(variable, -1));
    if (breach > TOLERATED_BREACH * Data.zero + NOISE * abs(Basis.x[variable])) return false;
  }
  return true;
}

/**
 * Lists for the host the variables that may differ among the solutions that are optimal at t: the tied ones, and the
 * basic ones that a random combination of these moves.
 */
export function listMovable(t: f64): i32 {
  const list = Work.list;
  const moved = Work.spare;
  let count = listPathTies(t, list);
  for (let k = 0; k < count; k++) loadColumn(list[k], 1 + random());
  solveColumn(moved, false);
  for (let k = 0; k < moved.count; k++) if (abs(moved.value[k]) > NOISE) list[count++] = moved.index[k];
  return count;
}
