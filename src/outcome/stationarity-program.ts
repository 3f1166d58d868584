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

/**
 * The LP of weak stationarity at x. Its columns are the multipliers of the active constraints, and it
 * minimises the relative amount by which their normals miss the gradient.
 */
export function multiplierProgram(
  problem: Problem,
  x: Float64Array,
  tolerances: Tolerances,
): { program: Program; biactive: Biactive[] } {
  const system = new Multipliers(problem, x, tolerances);
  const biactive = [
    ...problem.pairs.names.map((_, k) => system.addPair(k)),
    ...problem.sets.names.map((_, k) => system.addSet(k)),
  ].filter((entry) => entry !== null);
  return { program: system.finish(), biactive };
}

class Multipliers {
  private readonly problem: Problem;
  private readonly x: Float64Array;
  private readonly tolerances: Tolerances;
  private readonly draft = new Draft();
  private readonly normals = new SparseBuilder();
  /** The variables' bounds, less those that a pair or set stands for: counted twice, they would loosen its signs. */
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;

  constructor(problem: Problem, x: Float64Array, tolerances: Tolerances) {
    this.problem = problem;
    this.x = x;
    this.tolerances = tolerances;
    this.lower = problem.lower.slice();
    this.upper = problem.upper.slice();
  }

  addPair(k: number): Biactive | null {
    const { names, column, lower, upper, expression, constant } = this.problem.pairs;
    const { complementarity } = this.tolerances;
    const j = column[k];
    const [own, terms] = [unit(j), rowOf(expression, k)];
    if (this.lower[j] <= lower[k]) this.lower[j] = -Infinity;
    if (this.upper[j] >= upper[k]) this.upper[j] = Infinity;
    const isAtLower = this.x[j] - lower[k] <= complementarity;
    const isAtBound = isAtLower || upper[k] - this.x[j] <= complementarity;
    const isZero =
      lower[k] < upper[k] && Math.abs(constant[k] + this.evaluate(terms).value) <= complementarity;
    const multipliers = [...(isAtBound ? [own] : []), ...(isZero ? [terms] : [])].map((normal) =>
      this.add(normal),
    );
    if (multipliers.length < 2) return null;
    return {
      name: names[k],
      sides: multipliers.map((multiplier) => ({ column: multiplier, sign: isAtLower ? 1 : -1 })),
    };
  }

  addSet(k: number): Biactive | null {
    const { lower, upper, sets } = this.problem;
    const members = Array.from(sets.columns.subarray(sets.starts[k], sets.starts[k + 1]));
    if (members.length < 2) return null;
    const zeros = members.filter((j) => Math.abs(this.x[j]) <= this.tolerances.complementarity);
    const sides = zeros.map((j) => {
      const sign = lower[j] >= 0 ? 1 : upper[j] <= 0 ? -1 : 0;
      if (sign > 0) this.lower[j] = -Infinity;
      if (sign < 0) this.upper[j] = Infinity;
      return { column: this.add(unit(j)), sign };
    });
    return zeros.length === members.length ? { name: sets.names[k], sides } : null;
  }

  finish(): Program {
    const { problem, draft } = this;
    const { cost, hessian, rows, rowLower, rowUpper } = problem;
    for (let j = 0; j < cost.length; j++) this.addIfActive(unit(j), this.lower[j], this.upper[j]);
    for (let i = 0; i < rowLower.length; i++) this.addIfActive(rowOf(rows, i), rowLower[i], rowUpper[i]);
    const byVariable = transpose(this.normals.finish(), cost.length);
    const curved = Array.from(cost, (_, j) =>
      hessian ? this.evaluate(rowOf(hessian, j)) : { value: 0, size: 0 },
    );
    const largest = curved.reduce((most, { size }, j) => Math.max(most, size, Math.abs(cost[j])), 0);
    const scale = Math.max(
      largest,
      hessian?.values.reduce((most, value) => Math.max(most, Math.abs(value)), 0) ?? 0,
    );
    for (let j = 0; j < cost.length; j++) {
      const gradient = (problem.sense === 'max' ? -1 : 1) * (cost[j] + curved[j].value);
      // A miss counts against the entry's own terms, so that one large cost does not excuse the others.
      const size = Math.max(Math.abs(cost[j]), curved[j].size, Math.min(1, scale), 1e-6 * scale) || 1;
      const misses = [draft.addColumn('', { cost: 1 / size }), draft.addColumn('', { cost: 1 / size })];
      const { columns, values } = rowOf(byVariable, j);
      draft.addRow('', { columns: [...columns, ...misses], values: [...values, 1, -1] }, gradient, gradient);
    }
    return draft.finish();
  }

  private addIfActive(terms: Terms, lower: number, upper: number): void {
    const { value, size } = this.evaluate(terms);
    const tolerance = this.tolerances.feasibility * Math.max(1, size);
    const [isAtLower, isAtUpper] = [value - lower <= tolerance, upper - value <= tolerance];
    if (isAtLower || isAtUpper) this.add(terms, isAtUpper ? -Infinity : 0, isAtLower ? Infinity : 0);
  }

  private add(normal: Terms, lower = -Infinity, upper = Infinity): number {
    this.normals.addRow(normal.columns, normal.values);
    return this.draft.addColumn('', { lower, upper });
  }

  /** A linear form at x, and its largest term. */
  private evaluate({ columns, values }: Terms): { value: number; size: number } {
    const terms = Array.from(values, (value, k) => value * this.x[columns[k]]);
    return {
      value: terms.reduce((sum, term) => sum + term, 0),
      size: terms.reduce((most, term) => Math.max(most, Math.abs(term)), 0),
    };
  }
}

function unit(column: number): Terms {
  return { columns: [column], values: [1] };
}
