import type { Model } from 'highs';
import { Deadline } from '../../model/deadline.ts';
import type { Program } from '../../model/program.ts';
import { dot, rowDot } from '../../model/sparse.ts';
import { type EngineStatus, NumericalError } from '../engine.ts';
import { type EngineContext, ScaledEngine } from '../scaled-engine.ts';
import { type Scaling, scaleCost } from '../scaling.ts';
import { createModel, HIGHS_STATUS, type Highs, runModel } from './model.ts';
import { confirmedRay } from './ray.ts';

const BASIC = 1;
/** In `basisSides`. The sparse kernel has the same codes. */
export const BASIC_SIDE = 3;
/** By HiGHS's status of a variable: at its lower bound, basic, at its upper bound, at zero, nonbasic. */
const SIDES = [1, BASIC_SIDE, -1, 2, 2] as const;
const STRATEGY = { choose: 0, dual: 1, primal: 4 } as const;
const LENIENT = {
  presolve: 'off',
  simplex_strategy: STRATEGY.dual,
  primal_feasibility_tolerance: 1e-7,
} as const;
const LARGE_BOUND = 1e5;
/** Tried in turn, each from scratch, when a warm run ends without a verdict. */
const RESCUES = [
  { presolve: 'off', simplex_strategy: STRATEGY.primal },
  { presolve: 'on', simplex_strategy: STRATEGY.dual },
  LENIENT,
] as const;
/**
 * The seconds for one rescue, hundreds of times what a solve takes. On nearly dependent rows the primal
 * method can loop without a pivot, so that no iteration limit ends it.
 */
const PATIENCE = { least: 2, perCell: 1e-4 } as const;
/** The error in a row that a fresh factorisation stays below. */
const SHARP = 1e-11;

/** A linear program on one warm HiGHS model. Changes are gathered, and sent just before a run. */
export class HighsEngine extends ScaledEngine {
  private readonly model: Model;
  private cost: Float64Array;
  private readonly savedCosts: Float64Array[] = [];
  /** What the model holds, scaled. */
  private readonly sent: { cost: Float64Array; lower: Float64Array; upper: Float64Array };
  private scaledValues: Float64Array = new Float64Array(0);
  private rowValues: Float64Array = new Float64Array(0);
  private scaledRay: Float64Array = new Float64Array(0);
  private duals: Float64Array[] = [];
  private optimum = -Infinity;

  constructor(highs: Highs, program: Program, scaling: Scaling, context: EngineContext) {
    super(program, scaling, context);
    const [n, m] = [program.cost.length, program.rowLower.length];
    this.cost = program.cost;
    // HiGHS does not judge the rows of a model without columns, so one idle column is added.
    const width = Math.max(n, 1);
    this.sent = { cost: new Float64Array(n), lower: new Float64Array(n + m), upper: new Float64Array(n + m) };
    const { starts, columns, values } = scaling.rows;
    const zeros = (length: number): Float64Array => new Float64Array(length);
    this.model = createModel(
      highs,
      {
        numCols: width,
        numRows: m,
        colCost: zeros(width),
        colLower: zeros(width),
        colUpper: zeros(width),
        rowLower: zeros(m),
        rowUpper: zeros(m),
        matrix: { format: 'csr', numRows: m, numCols: width, starts, indices: columns, values },
      },
      context,
    );
    this.useWarmOptions();
  }

  setCost(cost: Float64Array): void {
    this.cost = cost.slice();
  }

  /** Takes over all bounds, of columns and rows. */
  copyBounds(lower: Float64Array, upper: Float64Array): void {
    for (let variable = 0; variable < lower.length; variable++) {
      this.setBounds(variable, lower[variable], upper[variable]);
    }
  }

  solve(): EngineStatus {
    this.optimum = -Infinity;
    if (this.bounds.crossed > 0) return 'infeasible';
    const cost = new Float64Array(this.cost.length);
    scaleCost(this.cost, this.scaling.unit, cost);
    this.send(cost, scaledBound);
    let status = this.run();
    if (status === 'unbounded') status = this.settleUnbounded(cost);
    if (status === 'optimal') this.optimum = this.program.offset + dot(this.cost, this.readSolution());
    return status;
  }

  objective(): number {
    return this.optimum;
  }

  values(): Float64Array {
    return this.unscalePoint(this.scaledValues);
  }

  ray(): Float64Array {
    return this.unscaleRay(this.scaledRay);
  }

  push(): void {
    this.marks.push(this.bounds.mark);
    this.savedCosts.push(this.cost);
  }

  restore(): void {
    this.bounds.undo(this.marks[this.marks.length - 1]);
    this.cost = this.savedCosts[this.marks.length - 1];
  }

  pop(): void {
    this.restore();
    this.marks.pop();
    this.savedCosts.pop();
  }

  riseBound(): number {
    return 0;
  }

  /** Warm runs update the values pivot by pivot. A basis that is set anew is factorised anew. */
  polish(): boolean {
    if (this.rowError() <= SHARP) return false;
    this.model.setBasis(this.model.getBasis());
    return true;
  }

  freedom(): number {
    const { colStatus, rowStatus } = this.model.getBasis();
    const { lower, upper } = this.bounds;
    const n = this.cost.length;
    let count = 0;
    for (const [variable, side] of this.pinnedSides().entries()) {
      const status = variable < n ? colStatus[variable] : rowStatus[variable - n];
      if (side === 0 && status !== BASIC && lower[variable] < upper[variable]) count++;
    }
    return count;
  }

  /** After `optimal`, per variable: 1 at its lower bound, -1 at its upper one, 2 at neither, or BASIC_SIDE. */
  basisSides(): Int8Array {
    const { colStatus, rowStatus } = this.model.getBasis();
    const n = this.cost.length;
    return new Int8Array(this.bounds.lower.length).map(
      (_, v) => SIDES[v < n ? colStatus[v] : rowStatus[v - n]],
    );
  }

  pinnedSides(): Int8Array {
    const [columnDuals, rowDuals] = this.duals;
    const n = this.cost.length;
    const sides = new Int8Array(this.bounds.lower.length);
    for (let variable = 0; variable < sides.length; variable++) {
      const dual = variable < n ? columnDuals[variable] : rowDuals[variable - n];
      if (Math.abs(dual) > this.context.tolerances.zero) sides[variable] = dual > 0 ? -1 : 1;
    }
    return sides;
  }

  openPath(): null {
    return null;
  }

  dispose(): void {
    this.model.dispose();
  }

  /**
   * HiGHS may say "unbounded or infeasible", and takes a very long step for an endless one. So both a point
   * and a ray are found by bounded programs, and without a ray the program is solved anew.
   */
  private settleUnbounded(cost: Float64Array): EngineStatus {
    this.send(new Float64Array(cost.length), scaledBound);
    const feasibility = this.run(isBoundedVerdict);
    if (feasibility !== 'optimal') return feasibility;
    this.readSolution();
    this.send(cost, coneBound);
    if (this.run((status) => status === 'optimal' || status === 'limit') === 'limit') return 'limit';
    let ray = this.readRay(cost);
    if (ray === null && this.runFromScratch(RESCUES[0]) === HIGHS_STATUS.optimal) ray = this.readRay(cost);
    if (ray) {
      this.scaledRay = ray;
      return 'unbounded';
    }
    this.send(cost, scaledBound);
    this.model.clearSolver();
    return this.run(isBoundedVerdict);
  }

  private readRay(cost: Float64Array): Float64Array | null {
    return confirmedRay(this.model.getSolution().colValue, cost, this.scaling.rows, this.bounds);
  }

  /** The largest difference between a row's value and HiGHS's record of it, relative to that value or 1. */
  private rowError(): number {
    return this.rowValues.reduce(
      (most, value, i) =>
        Math.max(
          most,
          Math.abs(rowDot(this.scaling.rows, i, this.scaledValues) - value) / Math.max(1, Math.abs(value)),
        ),
      0,
    );
  }

  private readSolution(): Float64Array {
    const { colValue, colDual, rowValue, rowDual } = this.model.getSolution();
    this.rowValues = rowValue;
    this.scaledValues = colValue;
    this.duals = [colDual, rowDual];
    return this.values();
  }

  /** Runs until a verdict is `plausible`. `unbounded` here may still be infeasible. */
  private run(plausible: (status: EngineStatus) => boolean = () => true): EngineStatus {
    let code = runModel(this.model, this.context.deadline);
    if (code === HIGHS_STATUS.infeasible)
      code = this.hasLargeBound() ? this.runFromScratch(LENIENT) : this.runLeniently();
    for (let rescue = 0; ; rescue++) {
      const status = statusOf(code);
      if (status !== null && plausible(status)) return status;
      if (rescue === RESCUES.length)
        throw new NumericalError(`HiGHS could not solve a linear program (its status ${code})`);
      code = this.runFromScratch(RESCUES[rescue]);
    }
  }

  /** Rounding can empty a set that has no interior. As in the kernel, so slight a breach proves nothing. */
  private runLeniently(): number {
    this.model.options.set(LENIENT);
    const code = runModel(this.model, this.context.deadline);
    this.useWarmOptions();
    return code;
  }

  private runFromScratch(options: (typeof RESCUES)[number]): number {
    this.model.clearSolver();
    this.model.options.set(options);
    const { deadline } = this.context;
    const patience = PATIENCE.least + PATIENCE.perCell * this.cost.length * this.program.rowLower.length;
    const code = runModel(this.model, new Deadline(Math.min(patience, deadline.remaining)));
    this.model.options.set('time_limit', Number.MAX_VALUE);
    this.useWarmOptions();
    return code === HIGHS_STATUS.timeLimit && !deadline.expired ? HIGHS_STATUS.unknown : code;
  }

  /** Whether rounding alone can exceed the zero tolerance, and so pass for infeasibility. */
  private hasLargeBound(): boolean {
    const isLarge = (bound: number): boolean => Number.isFinite(bound) && Math.abs(bound) > LARGE_BOUND;
    return this.sent.lower.some(isLarge) || this.sent.upper.some(isLarge);
  }

  private useWarmOptions(): void {
    this.model.options.set({
      presolve: 'off',
      simplex_strategy: STRATEGY.choose,
      primal_feasibility_tolerance: this.context.tolerances.zero,
    });
  }

  private send(cost: Float64Array, boundOf: BoundMap): void {
    const { sent, model } = this;
    const n = cost.length;
    if (cost.some((value, j) => value !== sent.cost[j])) {
      model.changeColsCost({ kind: 'range', from: 0, to: n - 1 }, cost);
      sent.cost = cost;
    }
    const [columns, rows] = [
      this.changedBounds(0, n, boundOf),
      this.changedBounds(n, sent.lower.length, boundOf),
    ];
    if (columns.indices.length > 0) {
      model.changeColsBounds({ kind: 'set', indices: columns.indices }, columns.lower, columns.upper);
    }
    if (rows.indices.length > 0)
      model.changeRowsBounds({ kind: 'set', indices: rows.indices }, rows.lower, rows.upper);
  }

  private changedBounds(
    from: number,
    to: number,
    boundOf: BoundMap,
  ): Record<'indices' | 'lower' | 'upper', number[]> {
    const { sent, bounds } = this;
    const { unit } = this.scaling;
    const changed = { indices: [] as number[], lower: [] as number[], upper: [] as number[] };
    for (let variable = from; variable < to; variable++) {
      const isColumn = variable < this.cost.length;
      const lower = boundOf(bounds.lower[variable], unit[variable], isColumn);
      const upper = boundOf(bounds.upper[variable], unit[variable], isColumn);
      if (lower === sent.lower[variable] && upper === sent.upper[variable]) continue;
      sent.lower[variable] = lower;
      sent.upper[variable] = upper;
      changed.indices.push(variable - from);
      changed.lower.push(lower);
      changed.upper.push(upper);
    }
    return changed;
  }
}

type BoundMap = (bound: number, unit: number, isColumn: boolean) => number;

const scaledBound: BoundMap = (bound, unit) => bound / unit;

/** The directions in which the program has no end, within the unit box. */
const coneBound: BoundMap = (bound, _, isColumn) =>
  Number.isFinite(bound) ? 0 : isColumn ? Math.sign(bound) : bound;

function isBoundedVerdict(status: EngineStatus): boolean {
  return status !== 'unbounded';
}

function statusOf(code: number): EngineStatus | null {
  if (code === HIGHS_STATUS.optimal) return 'optimal';
  if (code === HIGHS_STATUS.infeasible) return 'infeasible';
  if (code === HIGHS_STATUS.timeLimit) return 'limit';
  return code === HIGHS_STATUS.unbounded || code === HIGHS_STATUS.unboundedOrInfeasible ? 'unbounded' : null;
}
