// The parametric primal simplex method of Gass and Saaty (1955): follows the optimum of
// objective + t * slope as t grows, with one pivot wherever the basis stops being optimal.

import { orientFreeColumns, price } from './basis';
import { costRowIsTrue, publishPoint } from './checks';
import { chooseLeavingRow } from './dual';
import { NOISE } from './limits';
import { enter, isStalled, resetStall } from './primal';
import { Basis, Data, OPTIMAL, random, Work } from './state';
import { fetchColumn } from './tableau';

let entering = -1;

/** The basis must be optimal for the t at which the path begins. */
export function beginPath(): void {
  price(Basis.objective);
  price(Work.slope);
  Work.followsPath = true;
  resetStall();
}

/** The largest parameter, at least t, for which the basis stays optimal. */
export function nextTurn(t: f64): f64 {
  const reduced = Basis.objective.reduced;
  const slope = Work.slope.reduced;
  const direction = Basis.direction;
  const tolerance = Data.zero;
  const atRandom = isStalled();
  let least = Infinity;
  let largest: f64 = 0;
  orientFreeColumns(slope, -1);
  for (let j = 0, width = Basis.shape.width; j < width; j++) {
    const fall = -slope[j] * direction[j];
    if (fall <= tolerance) continue;
    const cost = reduced[j] * direction[j];
    const turn = cost - t * fall <= (tolerance / 10) * (1 + abs(cost)) ? t : cost / fall;
    if (turn > least) continue;
    const size = atRandom ? random() : fall;
    if (turn === least && size <= largest) continue;
    least = turn;
    largest = size;
    entering = j;
  }
  return least;
}

/** Makes the pivot that `nextTurn` found. */
export function takeTurn(): bool {
  return enter(entering) === OPTIMAL;
}

/** Writes the point to the output, and tells whether the basis is truly optimal at t. */
export function confirmPath(t: f64): bool {
  if (Basis.shape.isBlurred) return false;
  for (let j = 0; j < Basis.shape.width; j++) {
    if (reducedCostAt(j, t) * Basis.direction[j] < -tieAt(j, t)) return false;
  }
  return (
    chooseLeavingRow() < 0 && costRowIsTrue(Basis.objective) && costRowIsTrue(Work.slope) && publishPoint()
  );
}

/** How many nonbasic variables can move at no cost. Off a path, t is 0. */
export function countTies(t: f64): i32 {
  let count = 0;
  for (let j = 0; j < Basis.shape.width; j++) count += i32(Basis.direction[j] !== 0 && isTied(j, t));
  return count;
}

/** Writes 1 to the output for each variable that a tie can move, and 0 for the others. */
export function markMovable(t: f64): void {
  const output = Work.output;
  output.clear(Data.variables);
  for (let j = 0; j < Basis.shape.width; j++) {
    if (Basis.direction[j] === 0 || !isTied(j, t)) continue;
    output[Basis.nonbasic[j]] = 1;
    const entries = fetchColumn(j);
    for (let i = 0; i < Data.rows; i++) if (abs(entries[i]) > NOISE) output[Basis.basic[i]] = 1;
  }
}

export function isTied(column: i32, t: f64): bool {
  return abs(reducedCostAt(column, t)) <= tieAt(column, t);
}

function reducedCostAt(column: i32, t: f64): f64 {
  return Basis.objective.reduced[column] + t * Work.slope.reduced[column];
}

function tieAt(column: i32, t: f64): f64 {
  return Data.zero * (1 + t * (abs(Work.slope.reduced[column]) + 1e-3));
}
