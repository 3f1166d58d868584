// The program A x - r = 0 with bounds and costs on the columns x and the rows r, and the basic solution.
// A `variable` is a column, or the number of columns plus a row.

import { Bits } from './bits';
import { Scattered } from './lu/triangle';
import { Entries, Floats, floats, Ints, ints, Lines, record } from './memory';
import { ABSENT, Ranking } from './path/ranking';

/** The order is that of `KERNEL_STATUSES` in ../../dense/wasm.ts. */
export const OPTIMAL = 0;
export const INFEASIBLE = 1;
export const UNBOUNDED = 2;
export const CUTOFF = 3;
export const LIMIT = 4;
export const UNSURE = 5;
/** Inside the kernel: the step was made, or is to be tried again. */
export const GOING_ON = 6;

/** Where a variable is. At a bound, this is also the direction in which it can move. */
export const AT_UPPER = -1;
export const FIXED = 0;
export const AT_LOWER = 1;
/** Nonbasic, and at no bound. */
export const BETWEEN = 2;
export const BASIC = 3;

/** An entry below this, relative to the largest near it, is rounding. */
export const NOISE: f64 = 1e-12;
/** A variable is not put on a bound this far away without need: its rounding would exceed the zero tolerance. */
export const FAR: f64 = 1e6;

@unmanaged
@final
export class Costs {
  cost: Floats;
  /** For a row, this less its cost is its multiplier. */
  reduced: Floats;
  /** The variables whose cost, reduced cost or side changed since the last check. */
  unchecked: Bits;
  /** A reduced cost of the wrong sign up to this is taken for zero. */
  tolerance: f64;

  static create(variables: i32): Costs {
    const costs = record<Costs>();
    costs.cost = floats(variables);
    costs.reduced = floats(variables);
    costs.unchecked = Bits.create(variables);
    return costs;
  }
}

export class Data {
  static rows: i32;
  static columns: i32;
  static variables: i32;
  static byRow: Lines = changetype<Lines>(0);
  static byColumn: Lines = changetype<Lines>(0);
  static lower: Floats = changetype<Floats>(0);
  static upper: Floats = changetype<Floats>(0);
  /** Per variable, the size of the terms that cancelled when its bounds were worked out. */
  static cancelled: Floats = changetype<Floats>(0);
  static zero: f64;
  static drift: f64;
}

export class Basis {
  static side: Ints = changetype<Ints>(0);
  static x: Floats = changetype<Floats>(0);
  static objective: Costs = changetype<Costs>(0);
  /** The steepest-edge weight of a basic variable, and the Devex weight of a nonbasic one. */
  static weight: Floats = changetype<Floats>(0);
  /** Per variable, the breach of a bound that counts as none. */
  static allowance: Floats = changetype<Floats>(0);
  /** The basic variables that break a bound. */
  static breaches: Ranking = changetype<Ranking>(0);
  /** The nonbasic variables that would lower the objective. */
  static gains: Ranking = changetype<Ranking>(0);
  /** The variables whose value or bounds changed since the last check. */
  static unchecked: Bits = changetype<Bits>(0);
  /** The checked variables that changed since the host read them, and since the last level was saved. */
  static unpublished: Bits = changetype<Bits>(0);
  static unsaved: Bits = changetype<Bits>(0);
}

export class Work {
  /** The entering variable's column of the tableau, by basic variable. */
  static column: Entries = changetype<Entries>(0);
  /** The leaving variable's row of the basis inverse, by row, and of the tableau, by nonbasic variable. */
  static multipliers: Entries = changetype<Entries>(0);
  static row: Entries = changetype<Entries>(0);
  static spare: Entries = changetype<Entries>(0);
  /** Empty between uses, and as long as there are variables. */
  static sums: Scattered = changetype<Scattered>(0);
  static list: Ints = changetype<Ints>(0);
  /** What the host hands over or reads, per variable. */
  static exchange: Floats = changetype<Floats>(0);
  static pivots: i32;
  static seed: u32;
}

export function allocateState(rows: i32, columns: i32, entries: i32): void {
  const variables = rows + columns;
  Data.rows = rows;
  Data.columns = columns;
  Data.variables = variables;
  Data.byRow = Lines.create(rows, entries);
  Data.byColumn = Lines.create(variables, entries + rows);
  Data.lower = floats(variables);
  Data.upper = floats(variables);
  Data.cancelled = floats(variables);
  Basis.side = ints(variables);
  Basis.x = floats(variables);
  Basis.objective = Costs.create(variables);
  Basis.weight = floats(variables);
  Basis.allowance = floats(variables);
  Basis.breaches = Ranking.create(variables);
  Basis.gains = Ranking.create(variables);
  Basis.unchecked = Bits.create(variables);
  Basis.unpublished = Bits.create(variables);
  Basis.unsaved = Bits.create(variables);
  Work.column = Entries.create(rows + 1);
  Work.multipliers = Entries.create(rows + 1);
  Work.row = Entries.create(variables + 1);
  Work.spare = Entries.create(variables + 1);
  Work.sums = Scattered.create(variables);
  Work.list = ints(variables);
  Work.exchange = floats(variables);
  Work.pivots = 0;
  Work.seed = 0x9e3779b9;
}

/** Uniform in [0, 1), by xorshift. */
export function random(): f64 {
  let seed = Work.seed;
  seed ^= seed << 13;
  seed ^= seed >> 17;
  seed ^= seed << 5;
  Work.seed = seed;
  return (seed as f64) / 4294967296.0;
}

/** A sum in which the terms cancel is zero, not their rounding. */
export function cleanSum(first: f64, second: f64): f64 {
  const sum = first + second;
  return abs(sum) > 4e-15 * abs(first) ? sum : 0;
}

/** The direction in which a nonbasic variable moves. One between its bounds takes the sign of `wish`. */
export function directionOf(side: i32, wish: f64): f64 {
  return side === BETWEEN ? copysign(1.0, wish) : (side as f64);
}

/** How far a variable is from its bound in a direction. */
export function roomOf(variable: i32, direction: f64): f64 {
  return direction > 0 ? Data.upper[variable] - Basis.x[variable] : Basis.x[variable] - Data.lower[variable];
}

export function rankBreach(variable: i32): void {
  const x = Basis.x[variable];
  const lower = Data.lower[variable];
  const breach = x < lower ? lower - x : x - Data.upper[variable];
  const counts = breach > Data.zero && breach > Basis.allowance[variable] + 4e-16 * abs(x);
  Basis.breaches.set(variable, counts ? (breach * breach) / Basis.weight[variable] : ABSENT);
}

export function rankGain(variable: i32): void {
  const side = Basis.side[variable];
  const reduced = Basis.objective.reduced[variable];
  const counts = -reduced * directionOf(side, -reduced) > Basis.objective.tolerance && side !== BASIC;
  Basis.gains.set(variable, counts ? (reduced * reduced) / Basis.weight[variable] : ABSENT);
}

/** Makes a variable nonbasic on `side`, or fixed if its bounds are equal. The basic ones follow at the next check. */
export function place(variable: i32, side: i32): void {
  const lower = Data.lower[variable];
  const upper = Data.upper[variable];
  Basis.side[variable] = lower === upper ? FIXED : side;
  Basis.x[variable] = side === BETWEEN ? 0 : side === AT_UPPER ? upper : lower;
  Basis.unchecked.add(variable);
  Basis.objective.unchecked.add(variable);
}

/** Places a variable on the bound nearest to `value`, or at zero if that is far nearer. */
export function placeNear(variable: i32, value: f64): void {
  const lower = Data.lower[variable];
  const upper = Data.upper[variable];
  if (lower < -FAR && upper > FAR && min(value - lower, upper - value) > abs(value)) place(variable, BETWEEN);
  else place(variable, upper - value < value - lower ? AT_UPPER : AT_LOWER);
}

export function uncheckAll(): void {
  Basis.unchecked.addAll(Data.variables);
  Basis.objective.unchecked.addAll(Data.variables);
}
