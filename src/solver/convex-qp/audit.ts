// Checks the dense engine's answers against the program's own data, without the tableau.

import { rowDot } from '../../model/sparse.ts';
import type { ActiveSet } from './dense/active-set.ts';
import type { ScaledProgram } from './scaled-program.ts';

/** An entry of a certificate this small beside the largest is rounding. */
const NOISE = 1e-10;
/** A contradiction this small beside its terms may come from the rounding in the null-space basis. */
const NARROW = 1e-7;

export class Audit {
  /** From `measure`: the point, its objective, and the largest term of its scaled gradient. */
  readonly x: Float64Array;
  objective = 0;
  gradientSize = 0;
  /** From `measure`: per free column, the gradient less the multipliers' share of it. */
  readonly imbalance: Float64Array;
  /** From `provesInfeasible`: whether the proof needs a second opinion. */
  isNarrow = false;
  /** From `judgeDirection`. */
  readonly ray: Float64Array;
  private readonly scaled: ScaledProgram;
  private readonly set: ActiveSet;
  private readonly work: Float64Array;
  /** Per column, the most that one unit of it adds to an entry of the scaled gradient. */
  private readonly largestPull: Float64Array;

  constructor(scaled: ScaledProgram, set: ActiveSet) {
    this.scaled = scaled;
    this.set = set;
    set.curvatureAlong = (direction): number => this.curvatureAlong(direction);
    this.x = new Float64Array(scaled.program.cost.length);
    this.ray = new Float64Array(this.x.length);
    this.imbalance = new Float64Array(scaled.size);
    this.work = new Float64Array(scaled.size);
    const { hessian } = scaled.program;
    this.largestPull = this.x.map((_, j) => {
      let largest = 0;
      for (let k = hessian?.starts[j] ?? 0; hessian && k < hessian.starts[j + 1]; k++) {
        largest = Math.max(largest, Math.abs(hessian.values[k]) * scaled.unit[hessian.columns[k]]);
      }
      return scaled.weight * largest;
    });
  }

  /** The largest relative residual of the rows and of stationarity. */
  measure(cost: Float64Array): number {
    this.scaled.unscale(this.set.value, this.x);
    return Math.max(this.rowError(), this.stationarityError(cost));
  }

  /**
   * The Lagrangian's value for multipliers of the right signs, whether or not the rows hold: a bound on a nearly
   * infeasible program. What stationarity misses is charged for a move of a hundred times the point's size.
   */
  lagrangianBound(cost: Float64Array): number {
    const { scaled, set } = this;
    const { value, multiplier } = set;
    if (multiplier.some((_, i) => set.hasWrongSign(i))) return -Infinity;
    const bounds = value.slice();
    scaled.complete(value, 1);
    this.measure(cost);
    const gain = multiplier.reduce((sum, z, i) => sum + z * (bounds[i] - value[i]), 0);
    const miss = this.imbalance.reduce((sum, entry) => sum + Math.abs(entry), 0);
    value.set(bounds);
    return this.objective + (gain - 100 * miss * Math.max(1, largestOf(value))) / scaled.weight;
  }

  /** Whether the last dual step's direction combines bounds into a contradiction (Farkas). */
  provesInfeasible(): boolean {
    const { scaled, work, imbalance } = this;
    const { rate, tableau, lower, upper, entering, direction } = this.set;
    for (let i = 0; i < work.length; i++) work[i] = tableau.basic[i] ? 0 : rate[i];
    work[entering] = direction;
    scaled.project(work, imbalance);
    for (const j of scaled.free) work[j] -= imbalance[j];
    const noise = NOISE * largestOf(work);
    let excess = 0;
    let terms = 0;
    for (let i = 0; i < work.length; i++) {
      let bound = work[i] > 0 ? lower[i] : upper[i];
      if (Math.abs(work[i]) <= noise && !Number.isFinite(bound)) bound = this.set.value[i];
      excess += work[i] * (bound - scaled.origin[i]);
      terms += Math.abs(work[i]) * (Math.abs(bound) + Math.abs(scaled.origin[i]));
    }
    this.isNarrow = excess < NARROW * terms;
    return excess > 1e-13 * terms + this.set.slack[entering] / 2;
  }

  /** The last primal step's direction is `level` if it keeps every bound and has no curvature, and a `ray` if it also descends. */
  judgeDirection(cost: Float64Array): 'ray' | 'level' | null {
    const { scaled, work, ray, x } = this;
    const { rate, tableau, lower, upper, entering, direction } = this.set;
    for (let i = 0; i < work.length; i++) work[i] = tableau.basic[i] ? -rate[i] : 0;
    work[entering] = direction;
    scaled.complete(work, 0);
    const noise = NOISE * largestOf(work);
    for (let i = 0; i < work.length; i++) {
      if (Math.abs(work[i]) <= noise) work[i] = 0;
      else if (Number.isFinite(work[i] > 0 ? upper[i] : lower[i])) return null;
    }
    scaled.unscale(work, ray);
    scaled.unscale(this.set.value, x);
    const { hessian } = scaled.program;
    let slope = 0;
    let slopeTerms = 0;
    for (let j = 0; j < ray.length; j++) {
      const term = ray[j] * (cost[j] + (hessian ? rowDot(hessian, j, x) : 0));
      slope += term;
      slopeTerms += Math.abs(term);
    }
    if (this.curvatureOf(ray) > 0) return null;
    return slope < -1e-11 * slopeTerms ? 'ray' : 'level';
  }

  /** The scaled curvature along a direction, of which only the free columns are read. It is overwritten. */
  curvatureAlong(direction: Float64Array): number {
    const { scaled, ray } = this;
    scaled.complete(direction, 0);
    return scaled.weight * this.curvatureOf(scaled.unscale(direction, ray));
  }

  /** d'Hd, or 0 if its terms cancel. */
  private curvatureOf(direction: Float64Array): number {
    const { hessian } = this.scaled.program;
    let curvature = 0;
    let terms = 0;
    for (let j = 0; hessian && j < direction.length; j++) {
      if (direction[j] === 0) continue;
      for (let k = hessian.starts[j]; k < hessian.starts[j + 1]; k++) {
        const term = direction[j] * hessian.values[k] * direction[hessian.columns[k]];
        curvature += term;
        terms += Math.abs(term);
      }
    }
    return curvature > 1e-13 * terms ? curvature : 0;
  }

  private rowError(): number {
    const { program, unit } = this.scaled;
    const { starts, columns, values } = program.rows;
    const { x } = this;
    let worst = 0;
    for (let i = 0, variable = x.length; i < program.rowLower.length; i++) {
      const isEquality = program.rowLower[i] === program.rowUpper[i];
      let sum = isEquality ? -program.rowLower[i] : -this.set.value[variable] * unit[variable++];
      let terms = 1;
      for (let k = starts[i], end = starts[i + 1]; k < end; k++) {
        const term = values[k] * x[columns[k]];
        sum += term;
        terms += Math.abs(term);
      }
      worst = Math.max(worst, Math.abs(sum) / terms);
    }
    return worst;
  }

  private stationarityError(cost: Float64Array): number {
    const { scaled, work, x, imbalance } = this;
    const { hessian, offset } = scaled.program;
    const { multiplier } = this.set;
    work.fill(0);
    let size = largestOf(multiplier);
    for (let j = 0; hessian && j < x.length; j++) {
      const { starts, columns, values } = hessian;
      const factor = x[j];
      if (factor === 0) continue;
      for (let k = starts[j], end = starts[j + 1]; k < end; k++) work[columns[k]] += factor * values[k];
      size = Math.max(size, Math.abs(factor) * this.largestPull[j]);
    }
    let objective = offset;
    for (let j = 0; j < x.length; j++) {
      const factor = scaled.weight * scaled.unit[j];
      objective += x[j] * (cost[j] + work[j] / 2);
      work[j] = factor * (cost[j] + work[j]) - multiplier[j];
      size = Math.max(size, factor * Math.abs(cost[j]));
    }
    for (let i = x.length; i < work.length; i++) work[i] = -multiplier[i];
    scaled.project(work, imbalance);
    this.objective = objective;
    this.gradientSize = size;
    return largestOf(imbalance) / (size + Math.min(1, scaled.weight));
  }
}

export function largestOf(vector: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < vector.length; i++) largest = Math.max(largest, Math.abs(vector[i]));
  return largest;
}
