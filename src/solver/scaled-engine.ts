import type { Deadline } from '../model/deadline.ts';
import type { Program } from '../model/program.ts';
import type { Tolerances } from '../model/settings.ts';
import { BoundTrail } from './bound-trail.ts';
import type { CostPath, EngineStatus, LinearEngine } from './engine.ts';
import type { Scaling } from './scaling.ts';

/** A scaled value this close to a bound or to zero is taken to be there. */
export const ROUNDING = 1e-12;

/** What an engine needs to know of the run. */
export interface EngineContext {
  readonly tolerances: Tolerances;
  readonly deadline: Deadline;
}

/**
 * What the linear engines share: bounds and their undoing, and the way back from scaled values.
 * A `variable` is a column, or the number of columns plus a row.
 */
export abstract class ScaledEngine implements LinearEngine {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  protected readonly program: Program;
  protected readonly scaling: Scaling;
  protected readonly context: EngineContext;
  protected readonly bounds: BoundTrail;
  /** The trail's mark at each `push`. */
  protected readonly marks: number[] = [];
  protected readonly point: Float64Array;

  constructor(program: Program, scaling: Scaling, context: EngineContext) {
    const n = program.cost.length;
    this.program = program;
    this.scaling = scaling;
    this.context = context;
    this.bounds = new BoundTrail(program);
    this.lower = this.bounds.lower.subarray(0, n);
    this.upper = this.bounds.upper.subarray(0, n);
    this.point = new Float64Array(n);
  }

  setBounds(variable: number, lower: number, upper: number): void {
    this.bounds.set(variable, lower, upper, this.marks.length > 0);
  }

  restrictToOptimalFace(): void {
    const { lower, upper } = this.bounds;
    const sides = this.pinnedSides();
    for (let variable = 0; variable < sides.length; variable++) {
      if (sides[variable] === 0) continue;
      const bound = sides[variable] < 0 ? lower[variable] : upper[variable];
      if (Number.isFinite(bound)) this.setBounds(variable, bound, bound);
    }
  }

  /** The scaled values in the original units, moved inside their bounds, and onto those that they miss by rounding. */
  protected unscalePoint(scaled: Float64Array): Float64Array {
    const { point, lower, upper } = this;
    const { unit } = this.scaling;
    for (let j = 0; j < point.length; j++) {
      let value = scaled[j] * unit[j];
      const rounding = ROUNDING * unit[j];
      if (value <= lower[j] + rounding) value = lower[j];
      else if (value >= upper[j] - rounding) value = upper[j];
      else if (Math.abs(value) <= rounding) value = 0;
      point[j] = value;
    }
    return point;
  }

  protected unscaleRay(scaled: Float64Array): Float64Array {
    return this.point.map((_, j) => scaled[j] * this.scaling.unit[j]);
  }

  /** After `optimal`, per variable: -1 or 1 if every optimal solution has it at its lower or upper bound, otherwise 0. */
  abstract pinnedSides(): Int8Array;
  abstract setCost(cost: Float64Array): void;
  abstract solve(cutoff?: number, pivotLimit?: number): EngineStatus;
  abstract objective(): number;
  abstract values(): Float64Array;
  abstract ray(): Float64Array;
  abstract push(): void;
  abstract restore(): void;
  abstract pop(): void;
  abstract riseBound(column: number, value: number): number;
  abstract freedom(): number;
  abstract openPath(base: Float64Array, slope: Float64Array): CostPath | null;
  abstract dispose(): void;
}
