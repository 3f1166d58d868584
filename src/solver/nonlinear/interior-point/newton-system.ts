// The Newton step of the barrier problem, with inertia correction (Wächter and Biegler 2006, sections 2.2 and 3.1).
// Slacks and elastic variables each lie in one row, so they are eliminated, which leaves
//   [ H + Σ + δ   J' ] [ dx ]
//   [ J          -E  ] [ dy ],   with E = Σ 1 / (Σ + δ) over the row's own variables.
// Fixed columns and rows without bounds keep their places, as an identity, so one pattern serves every solve.

import type { Functions } from '../derivatives/functions.ts';
import { largestSize, SymmetricSystem } from '../linear-algebra/symmetric-system.ts';
import type { StandardForm } from './standard-form.ts';

/** What the factors add to the diagonal, so that any order of pivots exists. A large column takes less. A
 * row's is relative to its largest entry squared: with less, rounding would pass for negative curvature. */
const COLUMN_SHIFT = 1e-10;
const ROW_SHIFT = 1e-9;
/** δ: the first that is tried, its range, and the factors by which it grows at first and later, and shrinks. */
const CORRECTION = {
  first: 1e-4,
  least: 1e-12,
  most: 1e30,
  firstGrowth: 100,
  growth: 8,
  decay: 1 / 3,
} as const;

export class NewtonSystem {
  /** δ in the present factors. */
  correction = 0;
  private lastCorrection = 0;
  private readonly system: SymmetricSystem;
  private readonly functions: Functions;

  constructor(functions: Functions) {
    const { hessian, jacobian, cost, rowValues } = functions;
    const offset = hessian.firsts.length;
    const firsts = new Int32Array(offset + jacobian.columns.length);
    const seconds = new Int32Array(firsts.length);
    firsts.set(hessian.firsts);
    seconds.set(hessian.seconds);
    seconds.set(jacobian.columns, offset);
    for (let i = 0; i < rowValues.length; i++)
      firsts.fill(cost.length + i, offset + jacobian.starts[i], offset + jacobian.starts[i + 1]);
    this.system = new SymmetricSystem(cost.length + rowValues.length, firsts, seconds);
    this.functions = functions;
  }

  /** About the multiplications in one iteration. */
  get work(): number {
    return this.system.work + 30 * (this.system.values.length + this.system.diagonal.length);
  }

  /** A solve must not depend on the one before it. */
  reset(): void {
    this.correction = 0;
    this.lastCorrection = 0;
  }

  /** Takes the derivatives as they stand. */
  load(form: StandardForm, z: Float64Array, withHessian: boolean): void {
    const { hessian, jacobian } = this.functions;
    const { firsts, seconds } = hessian;
    const { starts, columns } = jacobian;
    const { isFixed } = form;
    const { values, shift } = this.system;
    for (let j = 0; j < form.columnCount; j++)
      shift[j] = COLUMN_SHIFT / Math.min(1e4, Math.max(1, Math.abs(z[j])));
    const offset = firsts.length;
    for (let k = 0; k < offset; k++)
      values[k] = withHessian && (isFixed[firsts[k]] | isFixed[seconds[k]]) === 0 ? hessian.values[k] : 0;
    for (let i = 0; i < form.rowCount; i++) {
      const scale = form.scaling.rows[i];
      let largest = 0;
      for (let at = starts[i], end = starts[i + 1]; at < end; at++) {
        values[offset + at] = isFixed[columns[at]] ? 0 : scale * jacobian.values[at];
        largest = Math.max(largest, Math.abs(values[offset + at]));
      }
      shift[form.columnCount + i] = -ROW_SHIFT * Math.max(1e-4, largest * largest);
    }
  }

  /** Finds a small δ, no less than `least`, with which the step is one of descent. `sigma` is Σ. */
  factorise(form: StandardForm, sigma: Float64Array, least = 0): boolean {
    const { first, most, firstGrowth, growth, decay } = CORRECTION;
    const last = this.lastCorrection;
    const resumed = last === 0 ? first : Math.max(CORRECTION.least, decay * last);
    let correction = least;
    while (!this.hasInertia(form, sigma, correction)) {
      correction = correction === 0 ? resumed : correction * (last === 0 ? firstGrowth : growth);
      if (correction > most) return false;
    }
    this.correction = correction;
    if (correction > 0) this.lastCorrection = correction;
    return true;
  }

  /**
   * Solves (H + Σ + δ) dz + ∇r dy = -dual and ∇r' dz = -primal. Returns the residual, as a share of the
   * right-hand side; one below `tolerance` is enough.
   */
  solve(
    form: StandardForm,
    sigma: Float64Array,
    sides: { readonly dual: Float64Array; readonly primal: Float64Array },
    step: { readonly z: Float64Array; readonly y: Float64Array },
    tolerance: number,
  ): number {
    const { columnCount: n, rowCount: m, isFixed, signs } = form;
    const { rightSide, solution } = this.system;
    const { dual, primal } = sides;
    const { correction } = this;
    for (let j = 0; j < n; j++) rightSide[j] = isFixed[j] ? 0 : -dual[j];
    for (let i = 0; i < m; i++) rightSide[n + i] = -primal[i];
    for (let block = 0; block < signs.length; block++) {
      for (let i = 0, j = n + block * m; i < m; i++, j++)
        if (!isFixed[j]) rightSide[n + i] += (signs[block] * dual[j]) / (sigma[j] + correction);
    }
    const size = largestSize(rightSide);
    const error = this.system.solve(Math.max(1e-14 * size, Math.min(tolerance, 1e-4 * size)));
    for (let j = 0; j < n; j++) step.z[j] = solution[j];
    for (let i = 0; i < m; i++) step.y[i] = solution[n + i];
    for (let block = 0; block < signs.length; block++) {
      for (let i = 0, j = n + block * m; i < m; i++, j++)
        step.z[j] = isFixed[j] ? 0 : -(dual[j] + signs[block] * step.y[i]) / (sigma[j] + correction);
    }
    return size === 0 ? 0 : error / size;
  }

  private hasInertia(form: StandardForm, sigma: Float64Array, correction: number): boolean {
    const { columnCount: n, rowCount: m, isFixed, proximity } = form;
    const { diagonal } = this.system;
    for (let j = 0; j < n; j++) diagonal[j] = isFixed[j] ? 1 : sigma[j] + proximity[j] + correction;
    for (let i = 0; i < m; i++) diagonal[n + i] = form.scaling.rows[i] === 0 ? -1 : 0;
    for (let block = 0; block < form.signs.length; block++) {
      for (let i = 0, j = n + block * m; i < m; i++, j++)
        if (!isFixed[j]) diagonal[n + i] -= 1 / (sigma[j] + correction);
    }
    return this.system.factorise() === m;
  }
}
