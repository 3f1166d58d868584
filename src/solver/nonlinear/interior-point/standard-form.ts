// What the interior-point method sees of a program:
//   min f(z)  subject to  r(z) = 0  and  lower <= z <= upper.
// z is x and then a slack s for each row, with r = scale * row(x) - s. An equality is a row whose slack is fixed.
// The elastic form, for restoration, has r = scale * row(x) - s - p + n with p, n >= 0, and minimises
// ρ Σ (p + n) + √μ/2 |D (x - centre)|² (Wächter and Biegler 2006, eq. (30)).

import type { Functions } from '../derivatives/functions.ts';

/** ρ */
export const ELASTIC_COST = 1000;

export interface Scaling {
  readonly objective: number;
  /** 0 for a row without bounds, which takes no part. */
  readonly rows: Float64Array;
}

export class StandardForm {
  readonly functions: Functions;
  readonly scaling: Scaling;
  readonly columnCount: number;
  readonly rowCount: number;
  /** Equal for a fixed variable. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** The variables with a finite lower bound, and those with a finite upper one, that are not fixed. */
  readonly boundedBelow: Int32Array;
  readonly boundedAbove: Int32Array;
  readonly isFixed: Uint8Array;
  /** The coefficient in its row of each block of variables after x. */
  readonly signs: readonly number[];
  /** The diagonal that the elastic form adds to the Hessian. */
  readonly proximity: Float64Array;
  objective = 0;
  readonly gradient: Float64Array;
  private readonly centre: Float64Array | null;
  private readonly weights: Float64Array;
  private barrier = 0;

  /** With a `centre`, the form is the elastic one. */
  constructor(
    functions: Functions,
    scaling: Scaling,
    lower: Float64Array,
    upper: Float64Array,
    centre: Float64Array | null = null,
  ) {
    this.functions = functions;
    this.scaling = scaling;
    this.columnCount = functions.cost.length;
    this.rowCount = functions.rowValues.length;
    this.lower = lower;
    this.upper = upper;
    this.centre = centre;
    this.signs = centre ? [-1, -1, 1] : [-1];
    this.isFixed = new Uint8Array(lower.length);
    const below: number[] = [];
    const above: number[] = [];
    for (let j = 0; j < lower.length; j++) {
      if (lower[j] === upper[j]) this.isFixed[j] = 1;
      else {
        if (lower[j] > -Infinity) below.push(j);
        if (upper[j] < Infinity) above.push(j);
      }
    }
    this.boundedBelow = new Int32Array(below);
    this.boundedAbove = new Int32Array(above);
    this.gradient = new Float64Array(lower.length);
    if (centre) this.gradient.fill(ELASTIC_COST, this.columnCount + this.rowCount);
    this.proximity = new Float64Array(this.columnCount);
    this.weights = new Float64Array(this.rowCount);
  }

  /** Returns whether the functions change with μ, and so must be evaluated again. */
  setBarrier(barrier: number): boolean {
    const { centre, proximity } = this;
    this.barrier = barrier;
    for (let j = 0; centre && j < proximity.length; j++)
      proximity[j] = Math.sqrt(barrier) / Math.max(1, centre[j] ** 2);
    return centre !== null || this.functions.hasCorners;
  }

  /** Sets `objective` and `residuals`. False outside the domain. The corner of |u| is rounded off over a width of μ. */
  evaluate(z: Float64Array, residuals: Float64Array): boolean {
    const { functions, columnCount: n, rowCount: m, centre } = this;
    if (!functions.evaluate(z, this.barrier)) return false;
    const scales = this.scaling.rows;
    for (let i = 0; i < m; i++) residuals[i] = scales[i] * functions.rowValues[i] - z[n + i];
    this.objective = centre ? 0 : this.scaling.objective * functions.objective;
    if (!centre) return true;
    for (let j = 0; j < n; j++) this.objective += (this.proximity[j] * (z[j] - centre[j]) ** 2) / 2;
    for (let i = 0; i < m; i++) {
      residuals[i] += z[n + 2 * m + i] - z[n + m + i];
      this.objective += ELASTIC_COST * (z[n + m + i] + z[n + 2 * m + i]);
    }
    return true;
  }

  /** At the point last evaluated, which is z. */
  differentiate(z: Float64Array): void {
    const { functions, gradient, centre } = this;
    const scale = this.scaling.objective;
    functions.differentiate();
    for (let j = 0; j < this.columnCount; j++)
      gradient[j] = centre ? this.proximity[j] * (z[j] - centre[j]) : scale * functions.gradient[j];
  }

  /** result = ∇f + ∇r y */
  lagrangianGradient(y: Float64Array, result: Float64Array): void {
    const { columnCount: n, rowCount: m, signs } = this;
    const { starts, columns, values } = this.functions.jacobian;
    const scales = this.scaling.rows;
    result.set(this.gradient);
    for (let i = 0; i < m; i++) {
      const weight = scales[i] * y[i];
      for (let at = starts[i], end = starts[i + 1]; at < end; at++)
        result[columns[at]] += weight * values[at];
    }
    for (let block = 0; block < signs.length; block++)
      for (let i = 0; i < m; i++) result[n + block * m + i] += signs[block] * y[i];
  }

  differentiateTwice(y: Float64Array): void {
    const { weights, scaling } = this;
    for (let i = 0; i < weights.length; i++) weights[i] = scaling.rows[i] * y[i];
    this.functions.differentiateTwice(this.centre ? 0 : scaling.objective, weights);
  }
}

/** The variables z, the multipliers y of the rows, and those of the bounds, which are 0 where there is none. */
export interface Iterate {
  readonly z: Float64Array;
  readonly y: Float64Array;
  readonly below: Float64Array;
  readonly above: Float64Array;
}

export function zeroIterate({ lower, rowCount }: StandardForm): Iterate {
  const zeros = (): Float64Array => new Float64Array(lower.length);
  return { z: zeros(), y: new Float64Array(rowCount), below: zeros(), above: zeros() };
}
