import type { Program } from '../../model/program.ts';
import { dot, rowCount } from '../../model/sparse.ts';
import { KERNEL_STATUSES } from '../dense/wasm.ts';
import type { CostPath, EngineStatus, PathStep } from '../engine.ts';
import { BASIC_SIDE, HighsEngine } from '../highs/highs-engine.ts';
import { BOUND_ROUNDING, BoundImage, type CostImage, mapCost } from '../presolve/images.ts';
import { Postsolve } from '../presolve/postsolve.ts';
import { type Presolved, presolve } from '../presolve/presolve.ts';
import type { Runtime } from '../runtime.ts';
import { type EngineContext, ScaledEngine } from '../scaled-engine.ts';
import type { Scaling } from '../scaling.ts';
import type { SparseExports, SparseInstance } from './wasm.ts';

/** The tolerance on reduced costs stays below this share of the smallest cost, as far as rounding lets it. */
const COST_TOLERANCE = { share: 1e-4, least: 1e-11, largeBound: 1e6 } as const;

interface Objective extends CostImage {
  readonly cost: Float64Array;
}

/**
 * A linear program, presolved, on the sparse kernel. The kernel checks each verdict against its data, and each
 * point is checked again in the program's own rows. Where a check fails HiGHS solves, and hands over its basis.
 */
export class SparseEngine extends ScaledEngine {
  private readonly runtime: Runtime;
  private readonly instance: SparseInstance;
  private readonly kernel: SparseExports;
  private readonly presolved: Presolved;
  private readonly image: BoundImage;
  private readonly postsolve: Postsolve;
  /** The presolved columns and rows. */
  private readonly size: number;
  /** The presolved variables whose members' bounds exclude each other. */
  private readonly empty = new Set<number>();
  private readonly savedObjectives: Objective[] = [];
  private current: Objective;
  private largestBound = 0;
  private hasPoint = false;
  /** Whether the next full solve is left to HiGHS. */
  private awaitsHighs: boolean;
  /** Whether the kernel's factors wait to be renewed for the latest level. */
  private isRestored = false;
  private reserve: HighsEngine | null = null;
  /** HiGHS, while the latest answer is its own. */
  private deputy: HighsEngine | null = null;

  constructor(
    runtime: Runtime,
    program: Program,
    scaling: Scaling,
    context: EngineContext,
    highsStarts = false,
  ) {
    super(program, scaling, context);
    const { tolerances, deadline } = context;
    this.runtime = runtime;
    this.awaitsHighs = highsStarts;
    this.presolved = presolve(program, scaling);
    this.image = new BoundImage(this.presolved, scaling.unit, this.bounds, tolerances.zero);
    this.postsolve = new Postsolve(program, this.presolved, scaling.unit, this.bounds, tolerances);
    const { rows, columnCount } = this.presolved;
    this.size = columnCount + rowCount(rows);
    this.instance = runtime.sparseKernels.take();
    this.instance.deadline = deadline;
    this.kernel = this.instance.exports;
    this.kernel.allocate(rowCount(rows), columnCount, rows.values.length, tolerances.zero, tolerances.drift);
    this.instance.ints('starts', rows.starts.length).set(rows.starts);
    this.instance.ints('indices', rows.columns.length).set(rows.columns);
    this.instance.floats('values', rows.values.length).set(rows.values);
    this.kernel.loadProgram();
    for (let target = 0; target < this.size; target++) this.sendBounds(target);
    this.kernel.crash();
    this.current = this.sendCost(program.cost);
  }

  /** The pivots so far, for measurements. */
  get pivots(): number {
    return this.kernel.pivotCount();
  }

  override setBounds(variable: number, lower: number, upper: number): void {
    super.setBounds(variable, lower, upper);
    this.followBounds(variable);
  }

  setCost(cost: Float64Array): void {
    this.current = this.sendCost(cost.slice());
  }

  solve(cutoff = Infinity, pivotLimit = Infinity): EngineStatus {
    this.deputy = null;
    this.hasPoint = false;
    if (this.bounds.crossed > 0 || this.empty.size > 0) return 'infeasible';
    if (this.awaitsHighs && pivotLimit === Infinity) return this.askHighs();
    return this.runKernel(cutoff, pivotLimit) ?? this.askHighs();
  }

  objective(): number {
    if (this.deputy) return this.deputy.objective();
    const { cost, unit, constant } = this.current;
    const value = this.hasPoint
      ? dot(cost, this.postsolve.x)
      : (constant + this.kernel.objectiveValue()) * unit;
    return this.program.offset + value;
  }

  values(): Float64Array {
    if (this.deputy) return this.deputy.values();
    this.point.set(this.postsolve.x);
    return this.point;
  }

  ray(): Float64Array {
    return this.deputy?.ray() ?? this.postsolve.directionOf(this.instance.floats('exchange', this.size));
  }

  push(): void {
    this.keepFactors();
    this.kernel.save();
    this.marks.push(this.bounds.mark);
    this.savedObjectives.push(this.current);
  }

  restore(): void {
    const depth = this.marks.length - 1;
    const changed = this.bounds.changedSince(this.marks[depth]);
    this.bounds.undo(this.marks[depth]);
    this.kernel.restore();
    for (const variable of changed) this.followBounds(variable);
    this.current = this.savedObjectives[depth];
    this.isRestored = true;
  }

  pop(): void {
    this.restore();
    this.kernel.discard();
    this.marks.pop();
    this.savedObjectives.pop();
    this.isRestored = false;
  }

  riseBound(column: number, value: number): number {
    if (this.deputy) return 0;
    return (
      this.kernel.riseBound(this.presolved.target[column], this.image.valueFor(column, value)) *
      this.current.unit
    );
  }

  freedom(): number {
    return this.deputy?.freedom() ?? this.kernel.countTies();
  }

  pinnedSides(): Int8Array {
    if (this.deputy) return this.deputy.pinnedSides();
    const { memberStarts, members, factor } = this.presolved;
    const { image } = this;
    const sides = new Int8Array(this.bounds.lower.length);
    for (let target = 0; target < this.size; target++) {
      const side = this.kernel.pinnedSide(target);
      if (side === 0) continue;
      const bound = side < 0 ? image.moveTo(target).lower : image.moveTo(target).upper;
      for (let k = memberStarts[target]; k < memberStarts[target + 1]; k++) {
        const v = members[k];
        if (image.limitBy(v, side) === bound) sides[v] = side * Math.sign(factor[v]);
      }
    }
    return sides;
  }

  openPath(base: Float64Array, slope: Float64Array): CostPath | null {
    if (this.deputy) return null;
    const { kernel, instance, postsolve } = this;
    this.setCost(base);
    const { unit, least } = mapCost(
      slope,
      this.presolved,
      this.scaling.unit,
      instance.floats('exchange', this.size),
    );
    if (!kernel.beginPath(this.costTolerance(least))) return null;
    const ratio = unit / this.current.unit;
    const confirms = (L: number): boolean => kernel.confirmPath(L * ratio) === 1 && this.readPoint();
    const movable = new Int32Array(base.length);
    let isFirst = true;
    const stepAt = (L: number): PathStep | null => {
      if (!confirms(L)) return null;
      const changed = isFirst ? movable.map((_, j) => j) : postsolve.changed;
      isFirst = false;
      return { x: postsolve.x, changed };
    };
    return {
      nextTurn: (L) => kernel.nextTurn(L * ratio) / ratio,
      takeTurn: () => kernel.takeTurn() === 1,
      pointAt: (L) => (confirms(L) ? this.values() : null),
      stepAt,
      freedomAt: (L) => kernel.countPathTies(L * ratio),
      movableAt: (L) => postsolve.columnsOf(instance.ints('list', kernel.listMovable(L * ratio)), movable),
    };
  }

  dispose(): void {
    this.reserve?.dispose();
    this.runtime.sparseKernels.giveBack(this.instance);
  }

  /** Null if the kernel is lost, or a check fails. */
  private runKernel(cutoff: number, pivotLimit: number): EngineStatus | null {
    const { unit, constant, terms } = this.current;
    const scaledCutoff = (cutoff - this.program.offset) / unit - constant + BOUND_ROUNDING * terms;
    const pivots = Math.min(pivotLimit, 1000 + 20 * this.size);
    this.keepFactors();
    const status = KERNEL_STATUSES[this.kernel.solve(scaledCutoff, pivots)];
    if (status === 'limit') return pivots < pivotLimit && !this.context.deadline.expired ? null : status;
    if (status !== 'optimal' && status !== 'unbounded') return status === 'unsure' ? null : status;
    this.hasPoint = this.readPoint();
    return this.hasPoint ? status : null;
  }

  private keepFactors(): void {
    if (this.isRestored) this.kernel.keepFactors();
    this.isRestored = false;
  }

  private readPoint(): boolean {
    const { instance } = this;
    return this.postsolve.update(
      instance.ints('list', this.kernel.publish()),
      instance.floats('x', this.size),
    );
  }

  private followBounds(variable: number): void {
    const target = this.presolved.target[variable];
    if (target < 0) return;
    if (variable >= this.lower.length) this.postsolve.doubtRows();
    this.sendBounds(target);
  }

  private sendBounds(target: number): void {
    const { lower, upper, cancelled, isEmpty } = this.image.moveTo(target);
    if (isEmpty) this.empty.add(target);
    else if (this.empty.size > 0) this.empty.delete(target);
    if (lower > -Infinity) this.largestBound = Math.max(this.largestBound, Math.abs(lower));
    if (upper < Infinity) this.largestBound = Math.max(this.largestBound, Math.abs(upper));
    this.kernel.setBounds(target, lower, upper, cancelled);
  }

  private sendCost(cost: Float64Array): Objective {
    const image = mapCost(
      cost,
      this.presolved,
      this.scaling.unit,
      this.instance.floats('exchange', this.size),
    );
    this.kernel.setCost(this.costTolerance(image.least));
    return { ...image, cost };
  }

  /** A faint cost counts beside others that are faint too, and over a long distance. */
  private costTolerance(leastCost: number): number {
    const { share, least, largeBound } = COST_TOLERANCE;
    const { zero } = this.context.tolerances;
    return Math.max(least, Math.min(zero, share * leastCost, (zero * largeBound) / this.largestBound));
  }

  private askHighs(): EngineStatus {
    this.reserve ??= new HighsEngine(this.runtime.highs, this.program, this.scaling, this.context);
    this.awaitsHighs = false;
    const highs = this.reserve;
    highs.copyBounds(this.bounds.lower, this.bounds.upper);
    highs.setCost(this.current.cost);
    const status = highs.solve();
    if (status === 'optimal') {
      this.adoptBasis(highs.basisSides());
      if (this.runKernel(Infinity, this.size) === 'optimal') return status;
    } else this.kernel.crash();
    this.deputy = highs;
    return status;
  }

  /** A presolved variable is basic if all its members are. */
  private adoptBasis(sides: Int8Array): void {
    const { target, factor } = this.presolved;
    const presolvedSides = this.instance.floats('exchange', this.size).fill(BASIC_SIDE);
    for (let v = 0; v < sides.length; v++) {
      if (target[v] >= 0 && sides[v] !== BASIC_SIDE)
        presolvedSides[target[v]] = sides[v] * Math.sign(factor[v]);
    }
    this.kernel.adoptBasis();
  }
}
