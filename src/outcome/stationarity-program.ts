import { Draft, type Terms } from '../model/draft.ts';
import type { Problem } from '../model/problem.ts';
import type { Program } from '../model/program.ts';
import type { Tolerances } from '../model/settings.ts';
import { rowOf, SparseBuilder, transpose } from '../model/sparse.ts';

/** A pair or set whose sides are all zero. */
export interface Biactive {
  readonly name: string;
  /** Each side's multiplier, and the sign with which the side can leave zero: 0 for either. */
  readonly sides: readonly { readonly column: number; readonly sign: number }[];
}

/** One entry for each row, variable, side of a pair, and member of a set. */
export interface PerConstraint<List> {
  readonly rows: List;
  readonly bounds: List;
  readonly y: List;
  readonly g: List;
  readonly members: List;
}

/** Weak stationarity at a point: some combination of the active normals equals the gradient of the minimised f. */
export interface MultiplierSystem {
  /** Without an objective. It has a column for each active constraint, and a row for each variable. */
  readonly program: Program;
  /** Per row, the size against which a miss counts. */
  readonly sizes: Float64Array;
  readonly biactive: readonly Biactive[];
  /** Each constraint's column, or -1 if it is not active. */
  readonly columns: PerConstraint<Int32Array>;
}

export function multiplierSystem(
  problem: Problem,
  x: Float64Array,
  tolerances: Tolerances,
): MultiplierSystem {
  const system = new Multipliers(problem, x, tolerances);
  const biactive = [
    ...problem.pairs.names.map((_, k) => system.addPair(k)),
    ...problem.sets.names.map((_, k) => system.addSet(k)),
  ].filter((entry) => entry !== null);
  return { ...system.finish(), biactive };
}

/** The LP that minimises the relative amount by which the normals miss the gradient. */
export function withMisses({ program, sizes }: Pick<MultiplierSystem, 'program' | 'sizes'>): Program {
  const none = new Float64Array(0);
  const draft = new Draft({ ...program, rows: new SparseBuilder().finish(), rowLower: none, rowUpper: none });
  for (const [j, size] of sizes.entries()) {
    const misses = [draft.addColumn('', { cost: 1 / size }), draft.addColumn('', { cost: 1 / size })];
    const { columns, values } = rowOf(program.rows, j);
    const gradient = program.rowLower[j];
    draft.addRow('', { columns: [...columns, ...misses], values: [...values, 1, -1] }, gradient, gradient);
  }
  return draft.finishProgram();
}

class Multipliers {
  private readonly problem: Problem;
  private readonly x: Float64Array;
  private readonly tolerances: Tolerances;
  private readonly normals = new SparseBuilder();
  private readonly least: number[] = [];
  private readonly most: number[] = [];
  private readonly columns: PerConstraint<Int32Array>;
  /** The variables' bounds, less those that a pair or set stands for: counted twice, they would loosen its signs. */
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;

  constructor(problem: Problem, x: Float64Array, tolerances: Tolerances) {
    this.problem = problem;
    this.x = x;
    this.tolerances = tolerances;
    this.lower = problem.lower.slice();
    this.upper = problem.upper.slice();
    const inactive = (list: ArrayLike<number>): Int32Array => new Int32Array(list.length).fill(-1);
    this.columns = {
      rows: inactive(problem.rowLower),
      bounds: inactive(problem.cost),
      y: inactive(problem.pairs.column),
      g: inactive(problem.pairs.column),
      members: inactive(problem.sets.columns),
    };
  }

  addPair(k: number): Biactive | null {
    const { names, column, lower, upper, expression, constant } = this.problem.pairs;
    const { complementarity } = this.tolerances;
    const { y, g } = this.columns;
    const j = column[k];
    const terms = rowOf(expression, k);
    if (this.lower[j] <= lower[k]) this.lower[j] = -Infinity;
    if (this.upper[j] >= upper[k]) this.upper[j] = Infinity;
    const isAtLower = this.x[j] - lower[k] <= complementarity;
    const isAtBound = isAtLower || upper[k] - this.x[j] <= complementarity;
    const isZero =
      lower[k] < upper[k] &&
      (!isAtBound || Math.abs(constant[k] + this.evaluate(terms).value) <= complementarity);
    if (isAtBound) y[k] = this.add(unit(j));
    if (isZero) g[k] = this.add(terms);
    if (!isAtBound || !isZero) return null;
    return {
      name: names[k],
      sides: [y[k], g[k]].map((side) => ({ column: side, sign: isAtLower ? 1 : -1 })),
    };
  }

  addSet(k: number): Biactive | null {
    const { lower, upper, sets } = this.problem;
    const size = sets.starts[k + 1] - sets.starts[k];
    const sides: Biactive['sides'][number][] = [];
    for (let at = sets.starts[k]; size >= 2 && at < sets.starts[k + 1]; at++) {
      const j = sets.columns[at];
      if (Math.abs(this.x[j]) > this.tolerances.complementarity) continue;
      const sign = lower[j] >= 0 ? 1 : upper[j] <= 0 ? -1 : 0;
      if (sign > 0) this.lower[j] = -Infinity;
      if (sign < 0) this.upper[j] = Infinity;
      this.columns.members[at] = this.add(unit(j));
      sides.push({ column: this.columns.members[at], sign });
    }
    return size >= 2 && sides.length === size ? { name: sets.names[k], sides } : null;
  }

  finish(): Omit<MultiplierSystem, 'biactive'> {
    const { problem, columns } = this;
    const { cost, hessian, rows, rowLower, rowUpper } = problem;
    for (const j of cost.keys()) columns.bounds[j] = this.addIfActive(unit(j), this.lower[j], this.upper[j]);
    for (const i of rowLower.keys())
      columns.rows[i] = this.addIfActive(rowOf(rows, i), rowLower[i], rowUpper[i]);
    const curved = Array.from(cost, (_, j) => (hessian ? this.evaluate(rowOf(hessian, j)) : FLAT));
    const largest = curved.reduce((most, { size }, j) => Math.max(most, size, Math.abs(cost[j])), 0);
    const scale = Math.max(
      largest,
      hessian?.values.reduce((most, value) => Math.max(most, Math.abs(value)), 0) ?? 0,
    );
    const gradient = cost.map((value, j) => (problem.sense === 'max' ? -1 : 1) * (value + curved[j].value));
    const program = {
      cost: new Float64Array(this.least.length),
      offset: 0,
      hessian: null,
      lower: Float64Array.from(this.least),
      upper: Float64Array.from(this.most),
      integer: new Uint8Array(this.least.length),
      rows: transpose(this.normals.finish(), cost.length),
      rowLower: gradient,
      rowUpper: gradient,
    };
    // A miss counts against the entry's own terms, so that one large cost does not excuse the others.
    const sizes = cost.map(
      (value, j) => Math.max(Math.abs(value), curved[j].size, Math.min(1, scale), 1e-6 * scale) || 1,
    );
    return { program, sizes, columns };
  }

  private addIfActive(terms: Terms, lower: number, upper: number): number {
    const { value, size } = this.evaluate(terms);
    const tolerance = this.tolerances.feasibility * Math.max(1, size);
    const [isAtLower, isAtUpper] = [value - lower <= tolerance, upper - value <= tolerance];
    return isAtLower || isAtUpper ? this.add(terms, isAtUpper ? -Infinity : 0, isAtLower ? Infinity : 0) : -1;
  }

  private add(normal: Terms, lower = -Infinity, upper = Infinity): number {
    this.least.push(lower);
    this.most.push(upper);
    return this.normals.addRow(normal.columns, normal.values);
  }

  /** A linear form at x, and its largest term. */
  private evaluate({ columns, values }: Terms): { value: number; size: number } {
    let [value, size] = [0, 0];
    for (let at = 0; at < values.length; at++) {
      const term = values[at] * this.x[columns[at]];
      value += term;
      size = Math.max(size, Math.abs(term));
    }
    return { value, size };
  }
}

const FLAT = { value: 0, size: 0 };

function unit(column: number): Terms {
  return { columns: [column], values: [1] };
}
