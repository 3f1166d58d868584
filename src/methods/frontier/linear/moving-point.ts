// `checkPoint` for a point of a linear model that moves a few columns at a time, at the cost of what they touch.

import type { Problem } from '../../../model/problem.ts';
import type { Tolerances } from '../../../model/settings.ts';
import { type CheckedPoint, checkPoint } from '../../../outcome/point-outcome.ts';
import { CheckKernel } from '../../../solver/check/check-kernel.ts';

/** It starts at zero. Columns that the reduction added are ignored. */
export class MovingPoint {
  /** Only to be read. */
  readonly x: Float64Array;
  /** At the last check, per pair and then per set of the model. */
  readonly violations: Float64Array;
  private readonly problem: Problem;
  private readonly tolerances: Tolerances;
  private readonly kernel: CheckKernel;

  constructor(problem: Problem, tolerances: Tolerances) {
    this.problem = problem;
    this.tolerances = tolerances;
    this.kernel = new CheckKernel(problem, tolerances.feasibility);
    this.x = this.kernel.x;
    this.violations = this.kernel.violations;
  }

  /** The columns that have changed since the last check, and all before the first. */
  get moved(): Int32Array {
    return this.kernel.moved.subarray(0, this.kernel.exports.movedCount());
  }

  /** Gives `columns[k]` the value `values[k]`, or without `values` the value `x[columns[k]]`. No column may come twice. */
  follow(x: Float64Array, columns: Int32Array, values: Float64Array | null = null): void {
    const { inputColumns, inputValues, exports } = this.kernel;
    const n = this.x.length;
    let count = 0;
    for (let k = 0; k < columns.length; k++) {
      const j = columns[k];
      if (j >= n) continue;
      inputColumns[count] = j;
      inputValues[count++] = values === null ? x[j] : values[k];
    }
    exports.move(count);
  }

  /** Throws as `checkPoint` does. */
  check(): CheckedPoint {
    const { problem, tolerances } = this;
    const { exports } = this.kernel;
    if (exports.check() === 0) checkPoint(problem, this.x, tolerances);
    const maxViolation = exports.largestViolation();
    return {
      f: problem.offset + exports.objectiveValue(),
      fPen: exports.penaltyValue(),
      maxViolation,
      complementary: maxViolation <= tolerances.complementarity,
    };
  }

  /** Lets the next point have its memory. */
  dispose(): void {
    this.kernel.dispose();
  }
}
