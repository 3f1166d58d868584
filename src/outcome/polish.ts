// Moves a point exactly onto its active constraints, on the user's model. An engine meets them to about 1e-9,
// and a large cost would turn that miss into a visible gain or loss.

import type { Problem } from '../model/problem.ts';
import { objectiveAt } from '../model/program.ts';
import type { Tolerances } from '../model/settings.ts';
import type { SparseMatrix } from '../model/sparse.ts';
import { termsAt } from '../model/terms.ts';
import { largestOf } from '../solver/convex-qp/audit.ts';
import { type Equation, solveSparse } from './sparse-elimination.ts';

/** A row this near its limit, relative to its largest term, is active. */
const ACTIVE = 1e-9;
/** A miss this small, relative to the largest term, is all that double precision can do. */
const ROUNDING = 4 * Number.EPSILON;
/** Misses that cannot change the objective by this share of it, or of 1, are left alone. */
const VISIBLE = 1e-8;
/** A step can bring further bounds and rows into play. */
const ROUNDS = 4;
/** The operations that an elimination may take: so many, and so many per entry of the matrix. */
const BUDGET = { base: 2e5, perEntry: 10 } as const;

/** A row, or the g of a pair, that must rise by `miss`. `size` is its largest term. */
interface ActiveRow {
  readonly matrix: SparseMatrix;
  readonly row: number;
  readonly miss: number;
  readonly size: number;
}

/** The polished point, or x itself if that is as good. Pairs that x meets within the tolerance are met exactly. */
export function polishPoint(problem: Problem, x: Float64Array, tolerances: Tolerances): Float64Array {
  if (problem.nonlinear) return x;
  const face = new Face(problem, x, tolerances.complementarity);
  const first = face.survey();
  const visible = VISIBLE * Math.max(1, Math.abs(objectiveAt(problem, x)));
  const reach = Math.max(termsAt(problem, x), largestOf(problem.cost) * largestOf(face.x));
  if (!face.hasMoved && first.miss * reach <= visible) return x;
  const wasFeasible = !face.hasMoved && first.breach <= ROUNDING;
  let last = first;
  for (let round = 0; round < ROUNDS && last.miss > ROUNDING && face.step(); round++) last = face.survey();
  if (last.breach > Math.max(1000 * ROUNDING, face.hasMoved ? 0 : first.breach / 10)) return x;
  const loss = (problem.sense === 'max' ? -1 : 1) * (objectiveAt(problem, face.x) - objectiveAt(problem, x));
  return wasFeasible && loss > visible ? x : face.x;
}

class Face {
  readonly x: Float64Array;
  /** Whether a column had to be put on a bound, on zero or on a whole number. */
  hasMoved = false;
  private readonly problem: Problem;
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  /** Per pair, the limits of its g on the piece through the point. */
  private readonly gLower: Float64Array;
  private readonly gUpper: Float64Array;
  private active: ActiveRow[] = [];

  constructor(problem: Problem, x: Float64Array, tolerance: number) {
    const { pairs, sets, integer } = problem;
    this.problem = problem;
    this.x = x.slice(0, problem.cost.length);
    this.lower = problem.lower.slice();
    this.upper = problem.upper.slice();
    this.gLower = pairs.upper.map((bound) => (bound < Infinity ? -Infinity : 0));
    this.gUpper = pairs.lower.map((bound) => (bound > -Infinity ? Infinity : 0));
    for (let j = 0; j < integer.length; j++) if (integer[j]) this.fix(j, Math.round(x[j]) + 0);
    for (let k = 0; k < pairs.column.length; k++) this.choosePiece(k, tolerance);
    for (let k = 0; k < sets.names.length; k++) {
      const members = sets.columns.subarray(sets.starts[k], sets.starts[k + 1]);
      const top = members.reduce((best, j) => (Math.abs(x[j]) > Math.abs(x[best]) ? j : best), members[0]);
      if (members.every((j) => j === top || Math.abs(x[j]) <= tolerance))
        for (const j of members) if (j !== top) this.fix(j, 0);
    }
    this.clamp();
  }

  /** Lists the active rows. Returns their worst miss, and their worst on the wrong side, relative to their terms. */
  survey(): { miss: number; breach: number } {
    const { rows, rowLower, rowUpper, pairs } = this.problem;
    const worst = { miss: 0, breach: 0 };
    this.active = [];
    const note = (matrix: SparseMatrix, row: number, lower: number, upper: number): void => {
      const { value, size: terms } = evaluate(matrix, row, this.x);
      const limit = Math.abs(value - lower) < Math.abs(value - upper) ? lower : upper;
      const size = Math.max(terms, Math.abs(limit), Number.MIN_VALUE);
      const share = Math.abs(value - limit) / size;
      const isBroken = value < lower || value > upper;
      if (!(isBroken || share <= ACTIVE)) return;
      this.active.push({ matrix, row, miss: limit - value, size });
      worst.miss = Math.max(worst.miss, share);
      if (isBroken) worst.breach = Math.max(worst.breach, share);
    };
    for (let i = 0; i < rowLower.length; i++) note(rows, i, rowLower[i], rowUpper[i]);
    for (let k = 0; k < pairs.column.length; k++)
      note(pairs.expression, k, this.gLower[k] - pairs.constant[k], this.gUpper[k] - pairs.constant[k]);
    return worst;
  }

  /** Moves the columns that are off their bounds so that the active rows hold. False if that takes too long. */
  step(): boolean {
    const { x, lower, upper } = this;
    const { rows, pairs } = this.problem;
    const equations = this.active.map(({ matrix, row, miss, size }): Equation => {
      const terms = new Map<number, number>();
      for (let k = matrix.starts[row]; k < matrix.starts[row + 1]; k++) {
        const j = matrix.columns[k];
        if (lower[j] < x[j] && x[j] < upper[j] && matrix.values[k] !== 0) terms.set(j, matrix.values[k]);
      }
      return { terms, value: Math.abs(miss) > ROUNDING * size ? miss : 0, noise: size };
    });
    const budget = BUDGET.base + BUDGET.perEntry * (rows.values.length + pairs.expression.values.length);
    const change = solveSparse(equations, x.map(Math.abs), budget);
    for (let j = 0; change && j < x.length; j++)
      x[j] = Math.abs(x[j] + change[j]) <= ACTIVE * Math.abs(x[j]) ? 0 : x[j] + change[j];
    this.clamp();
    return change !== null;
  }

  /** Holds y at its bound, or g at zero. Where both are nearly so, the one that is nearer for its size. */
  private choosePiece(k: number, tolerance: number): void {
    const { column, lower, upper, expression, constant } = this.problem.pairs;
    const j = column[k];
    this.lower[j] = Math.max(this.lower[j], lower[k]);
    this.upper[j] = Math.min(this.upper[j], upper[k]);
    if (lower[k] === upper[k]) return;
    const { value, size } = evaluate(expression, k, this.x);
    const g = value + constant[k];
    const bound = g > 0 ? lower[k] : upper[k];
    const distance = Math.abs(this.x[j] - bound);
    const isZero = Math.abs(g) <= (distance > tolerance ? tolerance : ACTIVE * size);
    if (isZero && this.x[j] !== lower[k] && this.x[j] !== upper[k]) this.gLower[k] = this.gUpper[k] = 0;
    else if (distance <= tolerance) this.fix(j, bound);
  }

  private fix(j: number, value: number): void {
    this.lower[j] = this.upper[j] = value;
  }

  private clamp(): void {
    const { x, lower, upper } = this;
    for (let j = 0; j < x.length; j++) {
      if (lower[j] <= x[j] && x[j] <= upper[j]) continue;
      x[j] = x[j] < lower[j] ? lower[j] : upper[j];
      this.hasMoved = true;
    }
  }
}

/** A row's value, and its largest term. */
function evaluate(
  { starts, columns, values }: SparseMatrix,
  row: number,
  x: Float64Array,
): { value: number; size: number } {
  let value = 0;
  let size = 0;
  for (let k = starts[row], end = starts[row + 1]; k < end; k++) {
    const term = values[k] * x[columns[k]];
    value += term;
    size = Math.max(size, Math.abs(term));
  }
  return { value, size };
}
