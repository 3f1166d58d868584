import { Deadline } from '../model/deadline.ts';
import { InputError } from '../model/errors.ts';
import type { Program } from '../model/program.ts';
import type { Settings } from '../model/settings.ts';
import { openQuadratic } from './convex-qp/open.ts';
import { GrowingEngine } from './dense/growing-engine.ts';
import { KernelEngine } from './dense/kernel-engine.ts';
import type { Engine, LinearEngine } from './engine.ts';
import { HighsEngine } from './highs/highs-engine.ts';
import { type MipResult, solveMip } from './highs/mip.ts';
import type { Runtime } from './runtime.ts';
import type { EngineContext } from './scaled-engine.ts';
import { scaleProgram } from './scaling.ts';
import { SparseEngine } from './sparse/sparse-engine.ts';
import type { Standing } from './standing.ts';

/**
 * Where the dense kernel is faster, measured by benchmarks/engines.ts: on few cells of the tableau, on few cells
 * per entry of the matrix, and on long rows, which fill the sparse factors.
 */
const DENSE = { alwaysCells: 5e4, mostCells: 1e7, cellsPerEntry: 50, entriesPerRow: 8 } as const;
/** On rows this long the factors are dense, and HiGHS solves from scratch faster than the sparse kernel. */
const HIGHS_ROOT_ENTRIES_PER_ROW = 20;
/** A tableau of 800 MB. */
const MOST_DENSE_CELLS = 1e8;
const SMALL_QP_CELLS = 2e6;

const OVERTIME_SECONDS = 1;

/** The one gateway from the methods to the engines, for one run. It owns the engines that it opens. */
export class Solver {
  readonly runtime: Runtime;
  readonly settings: Settings;
  readonly deadline: Deadline;
  /** For live progress, and cheap enough for every node. It speaks of the whole model, never of a part. */
  report: (standing: Standing) => void = () => {};
  private readonly engines = new Set<Engine>();

  /** The time limit starts to run now, unless a deadline is given. */
  constructor(runtime: Runtime, settings: Settings, deadline = new Deadline(settings.timeLimit)) {
    this.runtime = runtime;
    this.settings = settings;
    this.deadline = deadline;
  }

  /** The program without its integrality. A Hessian must be convex on the null space of the equalities. */
  open(program: Program): Engine {
    return program.hessian ? this.own(openQuadratic(program, this)) : this.openLinear(program);
  }

  /** The program without its integrality and its Hessian. */
  openLinear(program: Program): LinearEngine {
    const { runtime, context } = this;
    const scaling = scaleProgram(program);
    const kind = this.engineFor(program);
    if (kind === 'highs') return this.own(new HighsEngine(runtime.highs, program, scaling, context));
    if (kind === 'dense') return this.own(new KernelEngine(runtime, program, scaling, context));
    const hasLongRows = program.rows.values.length >= HIGHS_ROOT_ENTRIES_PER_ROW * program.rowLower.length;
    const highsStarts = hasLongRows && this.settings.engine === 'auto';
    return this.own(new SparseEngine(runtime, program, scaling, context, highsStarts));
  }

  /** The program on the dense kernel with room for more rows, or null if another engine suits it. */
  openGrowing(program: Program, spareRows: number): GrowingEngine | null {
    const isDense = this.engineFor(program) === 'dense';
    return isDense ? this.own(new GrowingEngine(this.runtime, program, this.context, spareRows)) : null;
  }

  /** The engine that `openLinear` picks. */
  engineFor(program: Program): Exclude<Settings['engine'], 'auto'> {
    const { engine } = this.settings;
    const cells = program.rowLower.length * program.cost.length;
    if (engine === 'dense' && cells > MOST_DENSE_CELLS) {
      throw new InputError(
        'unsupported',
        `the dense engine holds at most ${MOST_DENSE_CELLS} rows × columns, and this model has ${cells}; use the engine auto`,
      );
    }
    if (engine !== 'auto') return engine;
    const entries = program.rows.values.length;
    const fills =
      cells <= DENSE.cellsPerEntry * entries || entries >= DENSE.entriesPerRow * program.rowLower.length;
    return cells <= (fills ? DENSE.mostCells : DENSE.alwaysCells) ? 'dense' : 'sparse';
  }

  /** Whether solves are cheap enough to spend on looking ahead: on a kernel of ours, and for a QP on a small one. */
  usesKernel(program: Program): boolean {
    if (this.settings.engine === 'highs') return false;
    return !program.hessian || program.rowLower.length * program.cost.length <= SMALL_QP_CELLS;
  }

  solveMip(program: Program, gap = 0): MipResult {
    return solveMip(this.runtime.highs, program, gap, this.context);
  }

  /** Runs a short last step, such as confirming a point, that the deadline must not cut off. */
  inOvertime<T>(work: (solver: Solver) => T): T {
    const timeLimit = this.settings.timeLimit && Math.max(this.deadline.remaining, OVERTIME_SECONDS);
    return withSolver(this.runtime, { ...this.settings, timeLimit }, work);
  }

  /** Frees the engines that are still open. */
  dispose(): void {
    for (const engine of this.engines) engine.dispose();
  }

  private get context(): EngineContext {
    return { tolerances: this.settings.tolerances, deadline: this.deadline };
  }

  private own<T extends Engine>(engine: T): T {
    const dispose = engine.dispose.bind(engine);
    engine.dispose = (): void => {
      if (this.engines.delete(engine)) dispose();
    };
    this.engines.add(engine);
    return engine;
  }
}

/** Runs `work` on a new solver, and frees its engines however the work ends. */
export function withSolver<T>(runtime: Runtime, settings: Settings, work: (solver: Solver) => T): T {
  const solver = new Solver(runtime, settings);
  try {
    return work(solver);
  } finally {
    solver.dispose();
  }
}
