import type { Program } from '../../model/program.ts';
import { type CostPath, type EngineStatus, NumericalError, stepsOf } from '../engine.ts';
import { HighsEngine } from '../highs/highs-engine.ts';
import type { Runtime } from '../runtime.ts';
import { type EngineContext, ScaledEngine } from '../scaled-engine.ts';
import { type Scaling, scaleCost } from '../scaling.ts';
import { KERNEL_STATUSES, type KernelExports, type KernelInstance } from './wasm.ts';

interface Level {
  /** Where the kernel saved it, or 0 if there was no room, and it is restored by replaying bounds. */
  readonly address: number;
  readonly cost: Float64Array;
  readonly costUnit: number;
}

/** The memory for saved levels. */
const LEVEL_BYTES = 512 << 20;

/**
 * A linear program on the dense pivot kernel. The kernel checks each verdict against the original data.
 * Where a check fails the tableau is rebuilt, and if it fails again HiGHS answers that one solve.
 */
export class KernelEngine extends ScaledEngine {
  private readonly runtime: Runtime;
  protected readonly instance: KernelInstance;
  protected readonly kernel: KernelExports;
  private readonly levels: Level[] = [];
  private readonly levelLimit: number;
  /** More pivots than this in one solve mean that the kernel is lost. */
  private readonly pivotCap: number;
  private freeAddress: number;
  private cost: Float64Array;
  private costUnit: number;
  private output: Float64Array;
  private reserve: HighsEngine | null = null;
  /** HiGHS, while the latest answer is its own. */
  private deputy: HighsEngine | null = null;

  constructor(
    runtime: Runtime,
    program: Program,
    scaling: Scaling,
    context: EngineContext,
    levelBytes = LEVEL_BYTES,
    spareEntries = 0,
  ) {
    super(program, scaling, context);
    const { starts, columns, values } = scaling.rows;
    const [n, m] = [program.cost.length, program.rowLower.length];
    const heads = chooseHeads(program, scaling);
    const width = n - heads.filter((head) => head < n).length;
    const instance = runtime.kernels.take();
    instance.deadline = context.deadline;
    this.runtime = runtime;
    this.instance = instance;
    this.kernel = instance.exports;
    this.pivotCap = 1000 + 20 * (n + m);
    this.freeAddress = this.kernel.allocate(
      m,
      n,
      values.length + spareEntries,
      width,
      context.tolerances.zero,
      context.tolerances.drift,
    );
    if (this.freeAddress === 0) throw new NumericalError('the pivot kernel is out of memory');
    this.levelLimit = this.freeAddress + levelBytes;
    instance.ints('starts', m + 1).set(starts);
    instance.ints('indices', columns.length).set(columns);
    instance.floats('values', values.length).set(values);
    instance.ints('head', m).set(heads);
    const [lower, upper] = [instance.floats('lower', n + m), instance.floats('upper', n + m)];
    for (let variable = 0; variable < n + m; variable++) {
      lower[variable] = this.bounds.lower[variable] / scaling.unit[variable];
      upper[variable] = Math.max(lower[variable], this.bounds.upper[variable] / scaling.unit[variable]);
    }
    this.output = instance.floats('output', n);
    this.cost = program.cost;
    this.costUnit = scaleCost(program.cost, scaling.unit, instance.floats('cost', n));
    this.kernel.start();
  }

  /** The pivots so far, for measurements. */
  get pivots(): number {
    return this.kernel.pivotCount();
  }

  override setBounds(variable: number, lower: number, upper: number): void {
    super.setBounds(variable, lower, upper);
    this.sendBounds(variable);
  }

  setCost(cost: Float64Array): void {
    this.cost = cost.slice();
    this.costUnit = scaleCost(cost, this.scaling.unit, this.instance.floats('cost', cost.length));
    this.kernel.reprice();
  }

  solve(cutoff = Infinity, pivotLimit = Infinity): EngineStatus {
    this.deputy = null;
    if (this.bounds.crossed > 0) return 'infeasible';
    const scaledCutoff = (cutoff - this.program.offset) / this.costUnit;
    const pivots = Math.min(pivotLimit, this.pivotCap);
    let status = KERNEL_STATUSES[this.kernel.solve(scaledCutoff, pivots)];
    if (status === 'unsure') {
      this.kernel.rebuild();
      status = KERNEL_STATUSES[this.kernel.solve(scaledCutoff, pivots)];
    }
    const isLost = status === 'limit' && pivots < pivotLimit && !this.context.deadline.expired;
    return status === 'unsure' || isLost ? this.askHighs() : status;
  }

  objective(): number {
    return this.deputy?.objective() ?? this.program.offset + this.kernel.objective() * this.costUnit;
  }

  values(): Float64Array {
    return this.deputy?.values() ?? this.unscalePoint(this.currentOutput());
  }

  ray(): Float64Array {
    if (this.deputy) return this.deputy.ray();
    // The ray passes through the output, which must hold the point again afterwards.
    const point = this.currentOutput().slice();
    this.kernel.publishRay();
    const ray = this.unscaleRay(this.output);
    this.output.set(point);
    return ray;
  }

  push(): void {
    const end = this.kernel.save(this.freeAddress, this.levelLimit);
    this.marks.push(this.bounds.mark);
    this.levels.push({ address: end === 0 ? 0 : this.freeAddress, cost: this.cost, costUnit: this.costUnit });
    if (end !== 0) this.freeAddress = end;
  }

  restore(): void {
    const depth = this.levels.length - 1;
    const level = this.levels[depth];
    if (level.address === 0) {
      this.restoreByReplay(depth);
      return;
    }
    this.bounds.undo(this.marks[depth]);
    this.kernel.restore(level.address);
    this.cost = level.cost;
    this.costUnit = level.costUnit;
  }

  pop(): void {
    this.restore();
    this.marks.pop();
    this.freeAddress = this.levels.pop()?.address || this.freeAddress;
  }

  riseBound(column: number, value: number): number {
    return this.deputy ? 0 : this.kernel.riseBound(column, value / this.scaling.unit[column]) * this.costUnit;
  }

  polish(): boolean {
    if (this.deputy || this.kernel.pointIsSharp()) return false;
    this.kernel.rebuild();
    return true;
  }

  freedom(): number {
    return this.deputy?.freedom() ?? this.kernel.countTies(0);
  }

  pinnedSides(): Int8Array {
    return (
      this.deputy?.pinnedSides() ??
      new Int8Array(this.bounds.lower.length).map((_, v) => this.kernel.pinnedSide(v))
    );
  }

  openPath(base: Float64Array, slope: Float64Array): CostPath | null {
    if (this.deputy) return null;
    const { kernel } = this;
    const slopeUnit = scaleCost(slope, this.scaling.unit, this.instance.floats('slope', slope.length));
    this.setCost(base);
    kernel.beginPath();
    const ratio = slopeUnit / this.costUnit;
    const movable = new Int32Array(base.length);
    const pointAt: CostPath['pointAt'] = (L) => (kernel.confirmPath(L * ratio) ? this.values() : null);
    return {
      nextTurn: (L) => kernel.nextTurn(L * ratio) / ratio,
      takeTurn: () => kernel.takeTurn() === 1,
      pointAt,
      stepAt: stepsOf(pointAt, base.length),
      freedomAt: (L) => kernel.countTies(L * ratio),
      movableAt: (L) => {
        kernel.markMovable(L * ratio);
        const marks = this.currentOutput();
        let count = 0;
        for (let j = 0; j < marks.length; j++) if (marks[j] === 1) movable[count++] = j;
        return movable.subarray(0, count);
      },
    };
  }

  dispose(): void {
    this.reserve?.dispose();
    this.runtime.kernels.giveBack(this.instance);
  }

  private sendBounds(variable: number): void {
    const unit = this.scaling.unit[variable];
    const lower = this.bounds.lower[variable] / unit;
    this.kernel.setBounds(variable, lower, Math.max(lower, this.bounds.upper[variable] / unit));
  }

  /** Returns to the nearest saved level, if there is one, and repeats the changes from there. */
  private restoreByReplay(depth: number): void {
    const saved = this.levels.findLastIndex((level) => level.address !== 0);
    const changed = this.bounds.changedSince(this.marks[Math.max(saved, 0)]);
    this.bounds.undo(this.marks[depth]);
    if (saved >= 0) this.kernel.restore(this.levels[saved].address);
    for (const variable of changed) this.sendBounds(variable);
    this.setCost(this.levels[depth].cost);
  }

  private currentOutput(): Float64Array {
    if (this.output.length === 0) this.output = this.instance.floats('output', this.lower.length);
    return this.output;
  }

  protected askHighs(): EngineStatus {
    this.reserve ??= new HighsEngine(this.runtime.highs, this.program, this.scaling, this.context);
    this.deputy = this.reserve;
    this.deputy.copyBounds(this.bounds.lower, this.bounds.upper);
    this.deputy.setCost(this.cost);
    // Whatever the kernel did while it was lost must not reach the next solve.
    this.kernel.rebuild();
    return this.deputy.solve();
  }
}

/** Per row, the first basic variable. In an equality, a column found nowhere else saves a column of the tableau. */
export function chooseHeads(program: Program, { rows, entryCounts }: Scaling): Int32Array {
  const { lower, upper, rowLower, rowUpper } = program;
  return new Int32Array(rowLower.length).map((_, i) => {
    for (let k = rows.starts[i + 1] - 1; rowLower[i] === rowUpper[i] && k >= rows.starts[i]; k--) {
      const j = rows.columns[k];
      if (entryCounts[j] === 1 && lower[j] < upper[j] && rows.values[k] !== 0) return j;
    }
    return lower.length + i;
  });
}
