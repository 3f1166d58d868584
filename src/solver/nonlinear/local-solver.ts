// Local minima of a smooth nonlinear program, by the primal-dual interior-point method of Wächter and Biegler 2006.
// The derivatives and the pattern of the factors are worked out once; bounds and costs may change between solves.

import type { Deadline } from '../../model/deadline.ts';
import { columnsWithDomains, type NonlinearProgram } from '../../model/nonlinear/program.ts';
import { Functions } from './derivatives/functions.ts';
import { CentralPath, type PathEnd } from './interior-point/central-path.ts';
import { findDomain } from './interior-point/domain.ts';
import { Iteration } from './interior-point/iteration.ts';
import { NewtonSystem } from './interior-point/newton-system.ts';
import { type Iterate, type Scaling, StandardForm, zeroIterate } from './interior-point/standard-form.ts';
import { coldStart, objectiveScale, rowScales, warmStart } from './interior-point/start.ts';

/** Where a solve ended, in the program's own units. Whatever the status, the next solve can start from it. */
export interface LocalSolution {
  /** `domain`: no start was found at which all the functions are defined. */
  readonly status: PathEnd | 'domain';
  /** It may lie outside a bound by about 1e-9. */
  readonly x: Float64Array;
  readonly objective: number;
  /** The largest residual of a row, after scaling. */
  readonly violation: number;
  /** To first order, what the objective owes to the bounds and rows that x just misses. */
  readonly gain: number;
  /** μ at the end. */
  readonly barrier: number;
  /** Over the columns and then the rows. The Lagrangian is f + y'rows - below'z + above'z. */
  readonly iterate: Iterate;
  readonly scaling: Scaling;
}

export interface LocalOptions {
  /** μ at a warm start. */
  readonly barrier?: number;
  /** μ at the end, for a rough solve. By default it is small enough for eight digits of the objective. */
  readonly lastBarrier?: number;
  readonly iterationLimit?: number;
  /** Steps that are taken even if the start is good enough. */
  readonly leastIterations?: number;
  /** For a warm start: the objective has changed, so its scale is worked out anew. */
  readonly rescales?: boolean;
  /** Ends a solve that jams against its bounds, for a caller that has a better way out than restoration. */
  readonly stopsAtJam?: boolean;
}

const FIRST_BARRIER = { cold: 0.1, warm: 1e-4 } as const;
const LAST_BARRIER = { least: 1e-11, most: 1e-9, gap: 1e-8 } as const;
const ITERATION_OVERHEAD = 3e4;
const BARRIER_PER_VIOLATION = 10;
/** Every `period` iterations, a cold solve starts again from its point if a row's scale is off by this ratio. */
const RESCALING = { period: 5, ratio: 100 } as const;
const MOST_RESTARTS = 4;
const TIGHTENING_ITERATIONS = 30;
const ITERATION_LIMIT = 1000;
/** Bounds give way by this much, so that a set without an interior has one. Where that shows, they give less. */
const BOUND_SLACK = { usual: 1e-9, tight: 1e-13, visibleGain: 1e-8 } as const;

export class LocalSolver {
  readonly functions: Functions;
  /** The bounds of the columns and then of the rows, which may be changed. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** Over all solves so far. */
  iterations = 0;
  private readonly system: NewtonSystem;
  private readonly deadline: Deadline;
  private readonly hasDomain: Uint8Array;
  private slack: number = BOUND_SLACK.usual;

  constructor(program: NonlinearProgram, deadline: Deadline) {
    this.functions = new Functions(program);
    this.system = new NewtonSystem(this.functions);
    this.lower = joined(program.lower, program.rowLower);
    this.upper = joined(program.upper, program.rowUpper);
    this.deadline = deadline;
    this.hasDomain = columnsWithDomains(program);
  }

  /** About the multiplications so far: a measure of effort that does not depend on the machine. */
  get work(): number {
    return (
      this.iterations *
      (ITERATION_OVERHEAD +
        this.system.work +
        30 * (this.functions.program.nonlinear?.graph.operands.values.length ?? 0))
    );
  }

  /** Starts cold from a point, or warm from a solution. */
  solve(from: Float64Array | LocalSolution, options: LocalOptions = {}): LocalSolution {
    this.slack = BOUND_SLACK.usual;
    let first = this.run(from, { ...options, stopsAtJam: true });
    // Far from feasible and close to its bounds, a point does better from further inside than by restoration.
    if (first.status === 'jammed' && !options.stopsAtJam)
      first = this.run(first, {
        ...options,
        barrier: Math.max(first.barrier, BARRIER_PER_VIOLATION * first.violation),
      });
    const isVisible = first.gain > BOUND_SLACK.visibleGain * Math.max(1, Math.abs(first.objective));
    if (first.status !== 'converged' || options.lastBarrier !== undefined || !isVisible) return first;
    this.slack = BOUND_SLACK.tight;
    const second = this.run(first, {
      barrier: first.barrier,
      iterationLimit: TIGHTENING_ITERATIONS,
      leastIterations: 1,
    });
    return second.status === 'converged' && second.gain < first.gain ? second : first;
  }

  private run(
    from: Float64Array | LocalSolution,
    options: LocalOptions,
    restarts = MOST_RESTARTS,
  ): LocalSolution {
    this.system.reset();
    const x = from instanceof Float64Array ? from : from.x;
    if (this.lower.some((lower, j) => lower > this.upper[j])) return this.unsolved('infeasible', x);
    const warm = from instanceof Float64Array ? null : this.beginWarm(from, options);
    const main = warm ?? this.beginCold(x, FIRST_BARRIER.cold);
    if (!main) return this.unsolved('domain', x);
    const { form } = main;
    const bounds = Math.max(1, form.boundedBelow.length + form.boundedAbove.length);
    const finest = (): number => {
      const gap = LAST_BARRIER.gap * Math.max(form.scaling.objective, Math.abs(form.objective));
      return Math.max(LAST_BARRIER.least, Math.min(LAST_BARRIER.most, gap / bounds));
    };
    // A start near a singularity has huge slopes. Rows that were scaled by those would soon count for nothing.
    let isMisscaled = false;
    const isSpoilt = (iteration: number): boolean => {
      if (warm || restarts === 0 || iteration % RESCALING.period !== RESCALING.period - 1) return false;
      const scales = rowScales(this.functions, (j) => form.isFixed[j] === 1);
      isMisscaled = form.scaling.rows.some((scale, i) => scale > 0 && scales[i] > RESCALING.ratio * scale);
      return isMisscaled;
    };
    const path = new CentralPath(this.system, this.deadline, {
      iterationLimit: ITERATION_LIMIT,
      ...options,
      isSpoilt,
    });
    const status = path.follow(main, () => options.lastBarrier ?? finest());
    this.iterations += path.iterations;
    if (isMisscaled) return this.run(main.point.z.slice(0, x.length), options, restarts - 1);
    return this.solution(status, main);
  }

  private beginCold(guess: Float64Array, mu: number): Iteration | null {
    const { functions, lower, upper } = this;
    const x = findDomain(functions, guess, this);
    if (!x) return null;
    const isFixed = (j: number): boolean => lower[j] === upper[j];
    const form = this.standardForm(objectiveScale(functions, isFixed), rowScales(functions, isFixed));
    const main = new Iteration(form, this.system, coldStart(form, x));
    if (!main.begin(mu)) return null;
    main.estimateMultipliers();
    return main;
  }

  private beginWarm({ x, iterate, scaling, status }: LocalSolution, options: LocalOptions): Iteration | null {
    const { functions, lower, upper } = this;
    const mu = options.barrier ?? FIRST_BARRIER.warm;
    if (status === 'domain' || (options.rescales && !functions.evaluate(x))) return null;
    if (options.rescales) functions.differentiate();
    const objective = options.rescales
      ? objectiveScale(functions, (j) => lower[j] === upper[j])
      : scaling.objective;
    const form = this.standardForm(
      objective,
      scaling.rows.map((scale) => scale || 1),
    );
    const point = zeroIterate(form);
    convert(iterate, point, form, 1);
    const main = new Iteration(form, this.system, warmStart(form, point, mu));
    return main.begin(mu) ? main : null;
  }

  private standardForm(objective: number, rows: Float64Array): StandardForm {
    const n = this.functions.cost.length;
    const [lower, upper] = [this.lower.slice(), this.upper.slice()];
    for (let j = 0; j < lower.length; j++) {
      if (j >= n && lower[j] === -Infinity && upper[j] === Infinity) rows[j - n] = lower[j] = upper[j] = 0;
      if (
        upper[j] - lower[j] <= 1e-14 * Math.min(Math.abs(lower[j]), Math.abs(upper[j])) &&
        lower[j] > -Infinity
      )
        upper[j] = lower[j];
      else if (j >= n || !this.hasDomain[j]) {
        const slack = j < n ? this.slack : this.slack / Math.max(1, rows[j - n]);
        lower[j] -= slack + 1e-14 * Math.abs(lower[j]);
        upper[j] += slack + 1e-14 * Math.abs(upper[j]);
      }
      if (j < n) continue;
      lower[j] *= rows[j - n];
      upper[j] *= rows[j - n];
    }
    return new StandardForm(this.functions, { objective, rows }, lower, upper);
  }

  private solution(status: PathEnd, { form, point, lagrangian, primalError, mu }: Iteration): LocalSolution {
    for (let j = 0; j < point.z.length; j++) {
      if (!form.isFixed[j]) continue;
      point.below[j] = Math.max(lagrangian[j], 0);
      point.above[j] = Math.max(-lagrangian[j], 0);
    }
    convert(point, point, form, -1);
    const { functions, columnCount: n, scaling } = form;
    functions.evaluate(point.z);
    for (let i = 0; i < form.rowCount; i++)
      if (scaling.rows[i] === 0) point.z[n + i] = functions.rowValues[i];
    const x = point.z.subarray(0, n);
    let gain = 0;
    for (let j = 0; j < point.z.length; j++) {
      const value = j < n ? x[j] : functions.rowValues[j - n];
      if (value < this.lower[j]) gain += point.below[j] * (this.lower[j] - value);
      if (value > this.upper[j]) gain += point.above[j] * (value - this.upper[j]);
    }
    return {
      status,
      x,
      objective: functions.objective,
      violation: primalError,
      gain,
      barrier: mu,
      iterate: point,
      scaling,
    };
  }

  private unsolved(status: 'infeasible' | 'domain', x: Float64Array): LocalSolution {
    const rows = new Float64Array(this.functions.rowValues.length).fill(1);
    const z = joined(x, rows);
    const iterate = { z, y: rows.map(() => 0), below: z.map(() => 0), above: z.map(() => 0) };
    return {
      status,
      x,
      objective: Infinity,
      violation: Infinity,
      gain: 0,
      barrier: 0,
      iterate,
      scaling: { objective: 1, rows },
    };
  }
}

/** From the program's units to the form's if `direction` is 1, and back if it is -1. */
function convert(
  from: Iterate,
  to: Iterate,
  { columnCount: n, scaling }: StandardForm,
  direction: 1 | -1,
): void {
  const objective = scaling.objective ** direction;
  for (let j = 0; j < from.z.length; j++) {
    const scale = j < n ? 1 : scaling.rows[j - n];
    const factor = direction === 1 || scale === 0 ? scale : 1 / scale;
    const dualFactor = factor === 0 ? 0 : objective / factor;
    to.z[j] = factor * from.z[j];
    to.below[j] = dualFactor * from.below[j];
    to.above[j] = dualFactor * from.above[j];
    if (j >= n) to.y[j - n] = dualFactor * from.y[j - n];
  }
}

function joined(first: Float64Array, second: Float64Array): Float64Array {
  const both = new Float64Array(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}
