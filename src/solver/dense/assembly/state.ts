// Everything that one linear program keeps in memory. Variables 0 to n - 1 are its columns, and
// variable n + i is the activity of row i. The tableau T expresses the basic variables in the
// nonbasic ones; a fixed nonbasic variable can be dropped from it altogether.

import { Floats, Ints, padded } from './arrays';

export const OPTIMAL = 0;
export const INFEASIBLE = 1;
export const UNBOUNDED = 2;
export const CUTOFF = 3;
export const LIMIT = 4;
/** The tableau failed a check, or cannot settle the question. Nothing may be concluded. */
export const UNSURE = 5;

/** The `position` of a fixed variable that has no column in the tableau. */
export const DROPPED = i32.MIN_VALUE;
/** Pivots between two rewrites of the tableau. */
export const UPDATE_CAPACITY = 40;

/** The original, scaled data. */
export class Data {
  static rows: i32;
  static columns: i32;
  static variables: i32;
  static starts: Ints = changetype<Ints>(0);
  static indices: Ints = changetype<Ints>(0);
  static values: Floats = changetype<Floats>(0);
  /** Per row, the first basic variable: its activity, or in an equality a column found nowhere else. */
  static head: Ints = changetype<Ints>(0);
  /** A random point that satisfies the rows: every true row of the tableau holds there. */
  static probe: Floats = changetype<Floats>(0);
  /** A random combination of the rows: every true solution is orthogonal to it. */
  static checksum: Floats = changetype<Floats>(0);
  static zero: f64;
  static drift: f64;
}

/** An objective, as one more row of the tableau. */
@unmanaged
export class CostRow {
  /** Per variable. */
  cost!: Floats;
  /** Per column of the tableau. */
  reduced!: Floats;
  value!: f64;
  atProbe!: f64;
  /** As `Basis.dropped`, for this row. */
  dropped!: f64;
  /** Whether a cost is so small that the zero tolerance could hide it. */
  hasFaintCost!: bool;
}

@unmanaged
export class Shape {
  base!: Floats;
  width!: i32;
  stride!: i32;
  /** Whether a nonbasic variable may have no bound. */
  hasFree!: bool;
  /** A dropped variable has been moved, so only a rebuild gives a true tableau. */
  isStale!: bool;
  /** A step was so long that its rounding may have spoilt the small values, which the checks cannot see. */
  isBlurred!: bool;
}

/** What `save` and `restore` copy: one block from `start`, `size` bytes long. */
export class Basis {
  static start: usize;
  static size: usize;
  static shape: Shape = changetype<Shape>(0);
  static objective: CostRow = changetype<CostRow>(0);
  // Per variable.
  static lower: Floats = changetype<Floats>(0);
  static upper: Floats = changetype<Floats>(0);
  /** Its row, or ~column, or DROPPED. */
  static position: Ints = changetype<Ints>(0);
  // Per row.
  static basic: Ints = changetype<Ints>(0);
  static basicValue: Floats = changetype<Floats>(0);
  static basicLower: Floats = changetype<Floats>(0);
  static basicUpper: Floats = changetype<Floats>(0);
  /** 1 + the squared norm of the row: exact after a rewrite, estimated in between. */
  static weight: Floats = changetype<Floats>(0);
  /** What the dropped columns add to the row between the current point and the probe. */
  static dropped: Floats = changetype<Floats>(0);
  // Per column.
  static nonbasic: Ints = changetype<Ints>(0);
  static nonbasicValue: Floats = changetype<Floats>(0);
  /** 1 if the variable can rise, -1 if it can fall, 0 if it is fixed. */
  static direction: Floats = changetype<Floats>(0);
}

/** The pivots since the last rewrite: T = (base without the pivots' rows and columns) - Σ column_t row_t'. */
export class Updates {
  static count: i32;
  static pivotRow: Ints = changetype<Ints>(0);
  static pivotColumn: Ints = changetype<Ints>(0);
  static columns: Floats = changetype<Floats>(0);
  static rows: Floats = changetype<Floats>(0);
  /** 0 for the rows and columns of the base that a pivot has replaced, otherwise 1. */
  static rowMask: Floats = changetype<Floats>(0);
  static columnMask: Floats = changetype<Floats>(0);
}

export class Work {
  /** Padded numbers of rows, and of columns before any is dropped. */
  static height: i32;
  static fullWidth: i32;
  /** The tableau that no saved level refers to. */
  static tableau: Floats = changetype<Floats>(0);
  static zeros: Floats = changetype<Floats>(0);
  static addresses: Ints = changetype<Ints>(0);
  static factors: Floats = changetype<Floats>(0);
  static holes: Ints = changetype<Ints>(0);
  static columnWeight: Floats = changetype<Floats>(0);
  /** Per variable: the answer for the host. */
  static output: Floats = changetype<Floats>(0);
  static wasBasic: Ints = changetype<Ints>(0);
  /** The direction in which a parametric path moves the objective. */
  static slope: CostRow = changetype<CostRow>(0);
  static followsPath: bool;
  static pivots: i32;
  static seed: u32;
}

let next: usize = 0;

function take(bytes: usize): usize {
  const address = next;
  next += (bytes + 63) & ~63;
  return address;
}

function floats(length: i32): Floats {
  return changetype<Floats>(take((length as usize) << 3));
}

function ints(length: i32): Ints {
  return changetype<Ints>(take((length as usize) << 2));
}

/** Grows the memory to at least `end` bytes. */
export function reserve(end: usize): bool {
  const missing = (((end + 0xffff) >> 16) as i32) - memory.size();
  return missing <= 0 || memory.grow(max(missing, memory.size() >> 2)) >= 0;
}

/** Lays out a program whose first tableau has `width` columns. Returns the first free address, or 0. */
export function allocate(rows: i32, columns: i32, entries: i32, width: i32, zero: f64, drift: f64): usize {
  const variables = rows + columns;
  const height = padded(rows);
  const fullWidth = padded(width);
  const first = (__heap_base + 63) & ~63;
  next = first;
  Data.rows = rows;
  Data.columns = columns;
  Data.variables = variables;
  Data.zero = zero;
  Data.drift = drift;
  Data.starts = ints(rows + 1);
  Data.indices = ints(entries);
  Data.values = floats(entries);
  Data.head = ints(rows);
  Data.probe = floats(variables);
  Data.checksum = floats(variables);

  Basis.start = next;
  Basis.shape = changetype<Shape>(take(offsetof<Shape>()));
  Basis.objective = changetype<CostRow>(take(offsetof<CostRow>()));
  const cost = floats(variables);
  const reduced = floats(fullWidth);
  Basis.lower = floats(variables);
  Basis.upper = floats(variables);
  Basis.position = ints(variables);
  Basis.basic = ints(height);
  Basis.basicValue = floats(height);
  Basis.basicLower = floats(height);
  Basis.basicUpper = floats(height);
  Basis.weight = floats(height);
  Basis.dropped = floats(height);
  Basis.nonbasic = ints(fullWidth);
  Basis.nonbasicValue = floats(fullWidth);
  Basis.direction = floats(fullWidth);
  Basis.size = next - Basis.start;

  Updates.count = 0;
  Updates.pivotRow = ints(UPDATE_CAPACITY);
  Updates.pivotColumn = ints(UPDATE_CAPACITY);
  Updates.columns = floats(UPDATE_CAPACITY * height);
  Updates.rows = floats(UPDATE_CAPACITY * fullWidth);
  Updates.rowMask = floats(height);
  Updates.columnMask = floats(fullWidth);

  Work.height = height;
  Work.fullWidth = fullWidth;
  Work.zeros = floats(fullWidth);
  Work.addresses = ints(height + UPDATE_CAPACITY);
  Work.factors = floats(height + 2 * UPDATE_CAPACITY);
  Work.holes = ints(fullWidth);
  Work.columnWeight = floats(fullWidth);
  Work.output = floats(variables);
  Work.wasBasic = ints(variables);
  Work.slope = changetype<CostRow>(take(offsetof<CostRow>()));
  const slopeCost = floats(variables);
  const slopeReduced = floats(fullWidth);
  Work.tableau = floats(height * fullWidth);
  Work.followsPath = false;
  Work.pivots = 0;
  Work.seed = 0x9e3779b9;

  if (!reserve(next)) return 0;
  memory.fill(first, 0, changetype<usize>(Work.tableau) - first);
  Basis.objective.cost = cost;
  Basis.objective.reduced = reduced;
  Work.slope.cost = slopeCost;
  Work.slope.reduced = slopeReduced;
  for (let i = 0; i < height; i++) Updates.rowMask[i] = 1;
  for (let j = 0; j < fullWidth; j++) Updates.columnMask[j] = 1;
  return next;
}

/** Uniform in [1, 2), from a xorshift generator that restarts with each program. */
export function random(): f64 {
  let seed = Work.seed;
  seed ^= seed << 13;
  seed ^= seed >>> 17;
  seed ^= seed << 5;
  Work.seed = seed;
  return 1 + (seed as f64) / 4294967296;
}

export function variableValue(variable: i32): f64 {
  const position = Basis.position[variable];
  if (position >= 0) return Basis.basicValue[position];
  return position === DROPPED ? Basis.lower[variable] : Basis.nonbasicValue[~position];
}
