// For the cost objective + t * slope: the t at which each nonbasic variable enters, and those at which it ties.

import { Bits } from '../bits';
import { Ints } from '../memory';
import { BASIC, Basis, BETWEEN, Costs, Data, directionOf, FIXED, Work } from '../state';
import { ABSENT, Ranking } from './ranking';

export class Path {
  static isOpen: bool;
  static isAllocated: bool;
  static slope: Costs = changetype<Costs>(0);
  /** How far the path has come. */
  static t: f64;
  /** The variables that must enter now, by their merit, before the others, by minus their turn. */
  static turns: Ranking = changetype<Ranking>(0);
  /** The variables whose turns are still to be ranked. */
  static repriced: Bits = changetype<Bits>(0);
  /** The variables whose ties are still to be ranked. */
  static unranked: Bits = changetype<Bits>(0);
}

/** Variables by minus the t from which they tie, and by the t up to which they do. */
let tiedFrom = changetype<Ranking>(0);
let tiedUntil = changetype<Ranking>(0);
let alwaysTied = changetype<Bits>(0);
let alwaysCount = 0;

export function allocatePath(): void {
  Path.slope = Costs.create(Data.variables);
  Path.turns = Ranking.create(Data.variables);
  Path.repriced = Bits.create(Data.variables);
  Path.unranked = Bits.create(Data.variables);
  Path.isAllocated = true;
  tiedFrom = Ranking.create(Data.variables);
  tiedUntil = Ranking.create(Data.variables);
  alwaysTied = Bits.create(Data.variables);
  alwaysCount = 0;
}

/** The direction in which a variable would enter. */
export function pathDirection(variable: i32): f64 {
  return directionOf(Basis.side[variable], -Path.slope.reduced[variable]);
}

/** For a variable whose reduced cost falls: the t, from `Path.t` on, at which it reaches zero. */
export function turnOf(variable: i32): f64 {
  const direction = pathDirection(variable);
  const cost = Basis.objective.reduced[variable] * direction;
  const fall = -Path.slope.reduced[variable] * direction;
  const isDue = cost - Path.t * fall <= Basis.objective.tolerance / 10 + (Data.zero / 100) * abs(cost);
  return isDue ? Path.t : cost / fall;
}

export function rankTurns(): void {
  const list = Work.list;
  for (let k = 0, count = Path.repriced.drain(list, Data.variables); k < count; k++) rankTurn(list[k]);
}

function rankTurn(variable: i32): void {
  const fall = -Path.slope.reduced[variable] * pathDirection(variable);
  let score = ABSENT;
  if (fall > Path.slope.tolerance && Basis.side[variable] !== BASIC) {
    const turn = turnOf(variable);
    score = turn === Path.t ? (fall * fall) / Basis.weight[variable] : -turn;
  }
  Path.turns.set(variable, score);
  Path.unranked.add(variable);
}

/** The reduced cost at t. Off a path, t is 0. */
export function reducedCostAt(variable: i32, t: f64): f64 {
  return Basis.objective.reduced[variable] + (t === 0 ? 0 : t * slopeOf(variable));
}

/** The largest reduced cost at t that is a tie. */
export function tieAt(variable: i32, t: f64): f64 {
  return Basis.objective.tolerance + (t === 0 ? 0 : t * tieGrowth(slopeOf(variable)));
}

export function isTied(variable: i32, t: f64): bool {
  return abs(reducedCostAt(variable, t)) <= tieAt(variable, t);
}

/** A slope within the tolerance is none, or its rounding would decide at a large t. */
function slopeOf(variable: i32): f64 {
  const slope = Path.slope.reduced[variable];
  return abs(slope) > Path.slope.tolerance ? slope : 0;
}

function tieGrowth(slope: f64): f64 {
  return slope === 0 ? 0 : Data.zero * abs(slope) + Path.slope.tolerance / 1000;
}

/** Ranks the ties of the variables that changed, and tells whether none of them clearly gains at t. */
export function rankTies(t: f64): bool {
  const list = Work.list;
  let isOptimal = true;
  for (let k = 0, count = Path.unranked.drain(list, Data.variables); k < count; k++) {
    const variable = list[k];
    const side = Basis.side[variable];
    let from = ABSENT;
    let until = ABSENT;
    let isAlways = side === BETWEEN;
    if (side !== BASIC && side !== FIXED) {
      const reduced = reducedCostAt(variable, t);
      if (!(reduced * directionOf(side, -reduced) >= -2 * tieAt(variable, t))) {
        isOptimal = false;
        Path.unranked.add(variable);
      }
      // The variable ties where level + t * growth <= 0.
      const level = Basis.objective.reduced[variable] * side - Basis.objective.tolerance;
      const growth = slopeOf(variable) * side - tieGrowth(slopeOf(variable));
      if (isAlways || (level <= 0 && growth <= 0)) isAlways = true;
      else if (growth < 0) from = level / growth;
      else if (level <= 0) until = -level / growth;
    }
    tiedFrom.set(variable, from);
    tiedUntil.set(variable, until);
    if (isAlways === alwaysTied.has(variable)) continue;
    alwaysTied.toggle(variable);
    alwaysCount += isAlways ? 1 : -1;
  }
  return isOptimal;
}

/** How many nonbasic variables can move at no cost at t. */
export function countPathTies(t: f64): i32 {
  const finite = min(t, f64.MAX_VALUE);
  rankTies(Path.t);
  return alwaysCount + tiedFrom.listFrom(-finite, Work.list) + tiedUntil.listFrom(finite, Work.list);
}

/** Lists the variables that `countPathTies` counts. */
export function listPathTies(t: f64, list: Ints): i32 {
  const finite = min(t, f64.MAX_VALUE);
  rankTies(Path.t);
  let count = alwaysTied.list(list, Data.variables);
  count += tiedFrom.listFrom(-finite, changetype<Ints>(changetype<usize>(list) + 4 * count));
  return count + tiedUntil.listFrom(finite, changetype<Ints>(changetype<usize>(list) + 4 * count));
}

export function uncheckPath(): void {
  Path.slope.unchecked.addAll(Data.variables);
  Path.repriced.addAll(Data.variables);
  Basis.unsaved.addAll(Data.variables);
}
