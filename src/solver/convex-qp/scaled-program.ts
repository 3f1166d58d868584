import type { Program } from '../../model/program.ts';
import { rowCount, rowDot, rowOf, SparseBuilder, type SparseMatrix } from '../../model/sparse.ts';
import { powerOfTwoNear } from '../scaling.ts';
import { Accumulator } from './dense/accumulator.ts';
import type { Tableau } from './dense/tableau.ts';
import { nullSpace, reducedHessian } from './null-space.ts';

/** A curvature below the first share of the largest is scaled up to the second. */
const SLIGHT = 1e-12;
const LIFTED = 1e-8;
const MOST_LIFT = 2 ** 18;
/** The least unit of a variable, relative to its constant part, unless that makes it more than 1. */
const LEAST_UNIT = 1e-4;

/**
 * A QP as the dense engine sees it. Its variables are the columns and then the inequality rows, each
 * divided by its `unit`. All are affine in the free columns, so the equalities are gone.
 */
export class ScaledProgram {
  readonly program: Program;
  readonly size: number;
  readonly consistent: boolean;
  readonly free: Int32Array;
  /** The row behind each variable after the columns. */
  readonly inequalities: number[] = [];
  readonly unit: Float64Array;
  /** The scaled objective is the program's times this. */
  readonly weight: number;
  /** The values where the free columns are zero. */
  readonly origin: Float64Array;
  /** The Hessian times the unscaled origin. */
  readonly originPull: Float64Array;
  /** Row i is variable i in terms of the free columns. */
  readonly basis: SparseMatrix;
  private readonly hessian: SparseMatrix | null;

  constructor(program: Program) {
    const { rows, rowLower, rowUpper, cost } = program;
    const space = nullSpace(program);
    this.program = program;
    this.consistent = space.consistent;
    this.free = space.free;
    for (let i = 0; i < rowLower.length; i++) if (rowLower[i] !== rowUpper[i]) this.inequalities.push(i);
    this.size = cost.length + this.inequalities.length;
    this.origin = new Float64Array(this.size);
    this.origin.set(space.origin);
    const basis = new SparseBuilder(space.basis);
    const work = new Accumulator(cost.length);
    for (const i of this.inequalities) {
      for (let k = rows.starts[i]; k < rows.starts[i + 1]; k++)
        work.addRow(space.basis, rows.columns[k], rows.values[k], space.errors);
      this.origin[basis.rowCount] = rowDot(rows, i, space.origin);
      work.flush(basis);
    }
    this.basis = basis.finish();
    this.hessian = program.hessian && reducedHessian(program.hessian, space);
    this.originPull = cost.map((_, j) => (program.hessian ? rowDot(program.hessian, j, space.origin) : 0));
    this.unit = equilibrate(this.basis, this.free);
    this.liftNearConstants();
    this.liftSlightCurvatures();
    const { starts, columns, values } = this.basis;
    for (let i = 0; i < this.size; i++) {
      this.origin[i] /= this.unit[i];
      for (let k = starts[i]; k < starts[i + 1]; k++) values[k] *= this.unit[columns[k]] / this.unit[i];
    }
    this.weight = this.objectiveWeight();
  }

  /** Writes the tableau in which exactly the free columns are nonbasic. */
  fill(tableau: Tableau, regularisation: number): void {
    const { basis, hessian, unit, weight } = this;
    tableau.entries.fill(0);
    tableau.basic.fill(1);
    for (const j of this.free) tableau.basic[j] = 0;
    tableau.listMembers();
    for (let i = 0; i < this.size; i++) {
      if (tableau.basic[i]) {
        for (let k = basis.starts[i]; k < basis.starts[i + 1]; k++)
          tableau.set(i, basis.columns[k], -basis.values[k]);
      } else if (hessian) {
        for (let k = hessian.starts[i]; k < hessian.starts[i + 1]; k++) {
          const j = hessian.columns[k];
          tableau.set(i, j, weight * unit[i] * unit[j] * hessian.values[k]);
        }
      }
      tableau.set(i, i, tableau.get(i, i) + (tableau.basic[i] ? -regularisation : regularisation));
    }
  }

  /** Sets every value from those of the free columns. `share` is 1 for a point and 0 for a direction. */
  complete(value: Float64Array, share: 0 | 1): void {
    for (let i = 0; i < this.size; i++) value[i] = share * this.origin[i] + rowDot(this.basis, i, value);
  }

  /** Writes the linear form with these coefficients in terms of the free columns. */
  project(coefficients: Float64Array, result: Float64Array): void {
    const { starts, columns, values } = this.basis;
    result.fill(0);
    for (let i = 0; i < this.size; i++) {
      const factor = coefficients[i];
      if (factor === 0) continue;
      for (let k = starts[i], end = starts[i + 1]; k < end; k++) result[columns[k]] += factor * values[k];
    }
  }

  unscale(value: Float64Array, x: Float64Array): Float64Array {
    for (let j = 0; j < x.length; j++) x[j] = value[j] * this.unit[j];
    return x;
  }

  /** A variable that hardly moves would get a tiny unit, and its huge value would loosen every tolerance. */
  private liftNearConstants(): void {
    const { origin, unit } = this;
    for (let i = 0; i < this.size; i++) {
      const least = Math.min(1, LEAST_UNIT * Math.abs(origin[i]));
      if (unit[i] < least) unit[i] = powerOfTwoNear(least);
    }
  }

  /** A curvature far below the largest would be lost in the tableau, so its column gets a larger unit. */
  private liftSlightCurvatures(): void {
    const { basis, hessian, unit } = this;
    if (!hessian) return;
    const curvatures = unit.map((size, j) => {
      if (j >= rowCount(hessian)) return 0;
      const { columns, values } = rowOf(hessian, j);
      return (values[columns.indexOf(j)] ?? 0) * size * size;
    });
    const largest = curvatures.reduce((most, curvature) => Math.max(most, curvature), 0);
    const isSlight = (j: number): boolean => curvatures[j] > 0 && curvatures[j] < SLIGHT * largest;
    if (!this.free.some(isSlight)) return;
    for (const j of this.free.filter(isSlight))
      unit[j] *= Math.min(MOST_LIFT, powerOfTwoNear(Math.sqrt((LIFTED * largest) / curvatures[j])));
    for (let i = 0; i < this.size; i++) {
      const { columns, values } = rowOf(basis, i);
      for (const [k, j] of columns.entries())
        if (isSlight(j)) unit[i] = Math.max(unit[i], powerOfTwoNear(Math.abs(values[k]) * unit[j]));
    }
  }

  /** Brings the largest curvature, or without one the largest cost, to about 1. */
  private objectiveWeight(): number {
    const { hessian, unit } = this;
    let largest = 0;
    for (const j of this.free) {
      if (!hessian) break;
      for (let k = hessian.starts[j]; k < hessian.starts[j + 1]; k++) {
        if (hessian.columns[k] === j) largest = Math.max(largest, hessian.values[k] * unit[j] ** 2);
      }
    }
    if (largest === 0)
      largest = this.program.cost.reduce((most, c, j) => Math.max(most, Math.abs(c) * unit[j]), 0);
    return largest > 0 ? 1 / powerOfTwoNear(largest) : 1;
  }
}

/** Units that bring the largest entry of each row and column near 1 (Ruiz's iteration). */
function equilibrate({ starts, columns, values }: SparseMatrix, free: Int32Array): Float64Array {
  const unit = new Float64Array(starts.length - 1).fill(1);
  const largest = new Float64Array(unit.length);
  for (let pass = 0, isBalanced = false; pass < 6 && !isBalanced; pass++) {
    largest.fill(0);
    for (let i = 0; i < unit.length; i++) {
      for (let k = starts[i], end = starts[i + 1]; k < end; k++) {
        const j = columns[k];
        if (j === i) continue;
        const size = (Math.abs(values[k]) * unit[j]) / unit[i];
        if (size > largest[i]) largest[i] = size;
        if (size > largest[j]) largest[j] = size;
      }
    }
    for (const j of free) if (largest[j] > 0) largest[j] = 1 / largest[j];
    isBalanced = true;
    for (let i = 0; i < unit.length; i++) {
      if (largest[i] === 0 || (largest[i] > 0.25 && largest[i] < 4)) continue;
      unit[i] *= powerOfTwoNear(Math.sqrt(largest[i]));
      isBalanced = false;
    }
  }
  return unit;
}
