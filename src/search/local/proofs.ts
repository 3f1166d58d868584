// What convexity lets a local solve prove. A convex function lies above its tangents, so multipliers give a
// bound, and the tangents of the convex rows give a linear program that holds every point of the model.

import { NO_NODE } from '../../model/nonlinear/graph.ts';
import { rowDot, rowOf, SparseBuilder } from '../../model/sparse.ts';
import { NumericalError } from '../../solver/engine.ts';
import { CONCAVE, CONVEX, type Shapes, shapesOf } from '../../solver/nonlinear/convexity/shapes.ts';
import { largestSize } from '../../solver/nonlinear/linear-algebra/symmetric-system.ts';
import type { LocalSolution } from '../../solver/nonlinear/local-solver.ts';
import { minimise } from '../minimise.ts';
import type { LocalModel } from './local-model.ts';
import type { LocalResult } from './local-result.ts';

/** A slope of the Lagrangian this small, relative to its terms, is what rounding and the barrier leave. */
const CANCELLED = 1e-6;
const EMPTINESS_NODES = 1000;

export class Prover {
  /** Whether the program without its pairs and its integrality is convex. */
  readonly isConvex: boolean;
  private readonly model: LocalModel;
  private readonly shapes: Shapes;

  constructor(model: LocalModel) {
    const { rowLower, rowUpper } = model.reduction;
    this.model = model;
    this.shapes = shapesOf(model.reduction);
    this.isConvex =
      (this.shapes.objective & CONVEX) !== 0 &&
      this.shapes.rows.every(
        (shape, i) =>
          (rowUpper[i] === Infinity || shape & CONVEX) && (rowLower[i] === -Infinity || shape & CONCAVE),
      );
  }

  /** On a nonconvex model, a bound is kept only if it settles the matter. Any other is too weak to be of use. */
  reported(result: LocalResult): LocalResult {
    const value = result.point?.value ?? Infinity;
    const gap = this.model.solver.settings.tolerances.gap * Math.max(1, Math.abs(value));
    const settles = result.bound === Infinity || (result.point !== null && result.bound >= value - gap);
    return this.isConvex || settles ? result : { ...result, bound: -Infinity };
  }

  /**
   * The least value of the Lagrangian's tangent within the present bounds. A row is left out unless its
   * multiplier makes a convex term of it. -Infinity if the objective is not convex.
   */
  bound({ x, iterate, barrier, status }: LocalSolution): number {
    const { functions, lower, upper } = this.model.local;
    if (!(this.shapes.objective & CONVEX) || status !== 'converged' || !functions.evaluate(x, barrier))
      return -Infinity;
    const n = x.length;
    functions.differentiate();
    const y = iterate.y.map((value, i) => {
      const isUsable = value > 0 ? upper[n + i] < Infinity : lower[n + i] > -Infinity;
      return isUsable && this.shapes.rows[i] & (value > 0 ? CONVEX : CONCAVE) ? value : 0;
    });
    // Without its nonconvex rows, a model may be left with nothing to balance the multipliers of the others.
    const candidates = this.isConvex ? [y] : [y, y.map(() => 0)];
    return Math.max(...candidates.map((multipliers) => this.lagrangianBound(x, multipliers, barrier)));
  }

  /** The functions have been differentiated at x. */
  private lagrangianBound(x: Float64Array, y: Float64Array, barrier: number): number {
    const { functions, lower, upper } = this.model.local;
    const n = x.length;
    const slopes = functions.gradient.slice();
    const sizes = slopes.map(Math.abs);
    const [entries, curvatures] = [new Float64Array(n), new Float64Array(n)];
    let bound = functions.objective;
    for (const [i, multiplier] of y.entries()) {
      if (multiplier === 0) continue;
      bound += multiplier * (functions.rowValues[i] - (multiplier > 0 ? upper : lower)[n + i]);
      const { columns, values } = rowOf(functions.jacobian, i);
      for (const [at, j] of columns.entries()) {
        slopes[j] += multiplier * values[at];
        sizes[j] += Math.abs(multiplier * values[at]);
        entries[j] += Math.abs(values[at]);
      }
    }
    functions.differentiateTwice(1, y);
    const { firsts, seconds, values } = functions.hessian;
    for (const [k, j] of firsts.entries()) if (j === seconds[k]) curvatures[j] += Math.abs(values[k]);
    for (const [j, slope] of slopes.entries()) {
      if (slope === 0) continue;
      const room = slope > 0 ? x[j] - lower[j] : upper[j] - x[j];
      const near = Math.max(1, Math.abs(x[j]));
      let way = Infinity;
      // As in a simplex method, a slope that is zero but for rounding is not followed to infinity.
      if (Math.abs(slope) <= CANCELLED * (sizes[j] + curvatures[j] * near)) way = near;
      // The barrier leaves small slopes, but so does a small unit: the way is measured by the column's rows.
      else if (functions.gradient[j] === 0 && Math.abs(slope) <= 10 * barrier)
        way = Math.max(near, curvatures[j] > 0 ? Math.abs(slope) / curvatures[j] : 1 / entries[j]);
      bound -= Math.abs(slope) * Math.min(room, way);
    }
    return Number.isNaN(bound) ? -Infinity : bound;
  }

  /** Whether the linear rows, and the tangents at x of the convex ones, leave no point within the present bounds. */
  isEmpty(near: Float64Array, withPairs: boolean): boolean {
    const { reduction, local, solver } = this.model;
    const { functions } = local;
    const n = reduction.cost.length;
    const [lower, upper] = [local.lower.slice(0, n), local.upper.slice(0, n)];
    if (lower.some((bound, j) => bound > upper[j])) return true;
    // The shapes hold within the model's bounds.
    const x = near.map((value, j) => Math.min(reduction.upper[j], Math.max(reduction.lower[j], value)));
    const isDefined = functions.evaluate(x);
    functions.differentiate();
    const rows = new SparseBuilder();
    const [rowLower, rowUpper] = [reduction.rowLower.slice(), reduction.rowUpper.slice()];
    for (const [i, shape] of this.shapes.rows.entries()) {
      const isLinear = (reduction.nonlinear?.rows[i] ?? NO_NODE) === NO_NODE;
      const { columns, values } = rowOf(isLinear ? reduction.rows : functions.jacobian, i);
      const isUsable = isLinear || (isDefined && shape !== 0 && largestSize(values) < 1e12);
      rows.addRow(isUsable ? columns : [], values);
      if (isLinear) continue;
      const constant = functions.rowValues[i] - rowDot(functions.jacobian, i, x);
      const margin = 1e-9 * (Math.abs(constant) + Math.abs(functions.rowValues[i]));
      rowLower[i] = isUsable && shape & CONCAVE ? rowLower[i] - constant - margin : -Infinity;
      rowUpper[i] = isUsable && shape & CONVEX ? rowUpper[i] - constant + margin : Infinity;
    }
    const [left, right] = withPairs
      ? [reduction.left, reduction.right]
      : [new Int32Array(0), new Int32Array(0)];
    const outer = {
      cost: new Float64Array(n),
      offset: 0,
      hessian: null,
      lower,
      upper,
      integer: reduction.integer,
    };
    try {
      const program = { ...outer, rows: rows.finish(), rowLower, rowUpper, left, right };
      return minimise(program, solver, { nodeLimit: EMPTINESS_NODES }).status === 'infeasible';
    } catch (error) {
      if (error instanceof NumericalError) return false;
      throw error;
    }
  }
}
