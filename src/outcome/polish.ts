// Moves a point exactly onto its active constraints, on the user's model. An engine meets them to about 1e-9,
// and a large cost would turn that miss into a visible gain or loss.

import type { Problem } from '../model/problem.ts';
import { objectiveAt } from '../model/program.ts';
import type { Tolerances } from '../model/settings.ts';
import { rowOf, type SparseMatrix } from '../model/sparse.ts';
import { termsAt } from '../model/terms.ts';
import { largestOf } from '../solver/convex-qp/audit.ts';
import { evaluate, type Piece, pieceThrough } from './piece.ts';
import { sizesAround } from './rounding.ts';
import { type Equation, solveSparse } from './sparse-elimination.ts';

/** A row this near its limit, relative to its largest term, is active. */
const ACTIVE = 1e-9;
/** So is one up to this far, if that is no more than the last digits of the values around its columns. */
const LOOSEST = 1e-4;
/** A miss this small, relative to the largest term, is all that double precision can do. */
const ROUNDING = 4 * Number.EPSILON;
/** Misses that cannot change the objective by this share of it, or of 1, are left alone. */
const VISIBLE = 1e-8;
/** Above this size, misses are judged by their sum, as if no multiplier were more than LEVERAGE times the largest cost. */
const LARGE_COLUMNS = 1000;
const LEVERAGE = 10;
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

/** The polished point, or the one found if that is as good. Pairs that x meets within the tolerance are met exactly. */
export function polishPoint(problem: Problem, found: Float64Array, tolerances: Tolerances): Float64Array {
  if (problem.nonlinear) return found;
  const face = new Face(problem, found, tolerances.complementarity);
  const first = face.survey();
  const dust = face.settleDust();
  const x = dust.size > 0 ? found.map((value, j) => dust.get(j) ?? value) : found;
  const visible = VISIBLE * Math.max(1, Math.abs(objectiveAt(problem, x)));
  const reach = Math.max(termsAt(problem, x), largestOf(problem.cost) * largestOf(face.x));
  if (!face.hasMoved && first.miss * reach <= visible) return x;
  // A large model always has a row of tiny terms that misses by a large share, and its elimination is slow.
  const moved = Math.abs(objectiveAt(problem, face.x) - objectiveAt(problem, x));
  const effect = moved + LEVERAGE * largestOf(problem.cost) * first.total;
  if (problem.cost.length > LARGE_COLUMNS && effect <= visible) return x;
  const wasFeasible = !face.hasMoved && first.breach <= ROUNDING;
  let last = first;
  for (let round = 0; round < ROUNDS && last.miss > ROUNDING && face.step(); round++) last = face.survey();
  if (last.breach > Math.max(1000 * ROUNDING, face.hasMoved ? 0 : first.breach / 10)) return x;
  const loss = (problem.sense === 'max' ? -1 : 1) * (objectiveAt(problem, face.x) - objectiveAt(problem, x));
  return wasFeasible && loss > visible ? x : face.x;
}

/** Whether the objective alone can hold the column off its bounds. */
function isCurved({ hessian }: Problem, column: number): boolean {
  return hessian !== null && rowOf(hessian, column).columns.includes(column);
}

class Face {
  readonly x: Float64Array;
  /** Whether a column had to be put on a bound, on zero or on a whole number. */
  hasMoved = false;
  private readonly problem: Problem;
  private readonly piece: Piece;
  private active: ActiveRow[] = [];
  private around: Float64Array = new Float64Array(0);

  constructor(problem: Problem, x: Float64Array, tolerance: number) {
    this.problem = problem;
    this.x = x.slice(0, problem.cost.length);
    this.piece = pieceThrough(problem, x, tolerance);
    this.clamp();
  }

  /** Lists the active rows. Returns their worst miss, and their worst on the wrong side, relative to their terms, and the sum of all misses. */
  survey(): { miss: number; breach: number; total: number } {
    const { rows, rowLower, rowUpper, pairs } = this.problem;
    const { gLower, gUpper } = this.piece;
    const around = sizesAround(this.problem, this.x);
    const worst = { miss: 0, breach: 0, total: 0 };
    this.active = [];
    this.around = around;
    const note = (matrix: SparseMatrix, row: number, lower: number, upper: number): void => {
      const { value, size: terms } = evaluate(matrix, row, this.x);
      const limit = Math.abs(value - lower) < Math.abs(value - upper) ? lower : upper;
      const size = Math.max(terms, Math.abs(limit), Number.MIN_VALUE);
      const share = Math.abs(value - limit) / size;
      const isBroken = value < lower || value > upper;
      const isNear =
        share <= ACTIVE ||
        (share <= LOOSEST && share * size <= ROUNDING * evaluate(matrix, row, around).size);
      if (!(isBroken || isNear)) return;
      this.active.push({ matrix, row, miss: limit - value, size });
      worst.total += Math.abs(limit - value);
      worst.miss = Math.max(worst.miss, share);
      if (isBroken) worst.breach = Math.max(worst.breach, share);
    };
    for (let i = 0; i < rowLower.length; i++) note(rows, i, rowLower[i], rowUpper[i]);
    for (let k = 0; k < pairs.column.length; k++)
      note(pairs.expression, k, gLower[k] - pairs.constant[k], gUpper[k] - pairs.constant[k]);
    return worst;
  }

  /**
   * After a survey, puts each column on its bound that is off it by less than the rounding of every active row
   * that holds it, and returns them. No row can tell, but a large cost or price can.
   */
  settleDust(): Map<number, number> {
    const { x, around } = this;
    const { lower, upper } = this.piece;
    const dust = new Map<number, number>();
    for (let j = 0; j < x.length; j++) {
      const bound = x[j] - lower[j] < upper[j] - x[j] ? lower[j] : upper[j];
      if (x[j] !== bound && Math.abs(x[j] - bound) <= ROUNDING * around[j] && !isCurved(this.problem, j))
        dust.set(j, bound);
    }
    for (const { matrix, row, size } of dust.size > 0 ? this.active : []) {
      for (let k = matrix.starts[row]; k < matrix.starts[row + 1]; k++) {
        const j = matrix.columns[k];
        if (Math.abs(matrix.values[k] * (x[j] - (dust.get(j) ?? x[j]))) > ROUNDING * size) dust.delete(j);
      }
    }
    for (const [j, bound] of dust) x[j] = bound;
    return dust;
  }

  /** Moves the columns that are off their bounds so that the active rows hold. False if that takes too long. */
  step(): boolean {
    const { x } = this;
    const { lower, upper } = this.piece;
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

  private clamp(): void {
    const { x } = this;
    const { lower, upper } = this.piece;
    for (let j = 0; j < x.length; j++) {
      if (lower[j] <= x[j] && x[j] <= upper[j]) continue;
      x[j] = x[j] < lower[j] ? lower[j] : upper[j];
      this.hasMoved = true;
    }
  }
}
