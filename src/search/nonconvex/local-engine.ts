// Local minimisation of a nonconvex QP by the difference-of-convex algorithm: the concave squares are
// replaced by their tangents at the last point, so each convex solve lowers the true objective.

import { objectiveAt, type Program } from '../../model/program.ts';
import { largestOf } from '../../solver/convex-qp/audit.ts';
import { ForwardingEngine } from '../../solver/convex-qp/forwarding-engine.ts';
import type { Engine, EngineStatus } from '../../solver/engine.ts';
import type { Solver } from '../../solver/solver.ts';
import { formAt, type Square, splitObjective } from './split.ts';

const MOST_STEPS = 60;
const LEAST_GAIN = 1e-9;
/** In multiples of the first point and of the model's bounds. */
const RUNAWAY = 1e4;

/** An engine for heuristics: its `optimal` is a feasible point near a local minimum, and never a bound. */
export function openLocal(program: Program, solver: Solver, start?: Float64Array): LocalEngine {
  const { convex, squares } = splitObjective(
    program,
    program.cost.map(() => 1),
  ).eigen;
  return new LocalEngine(solver.open(convex), program, squares, start);
}

/** Adds to `cost` the gradient of the squares at x. */
export function addTangents(cost: Float64Array, squares: readonly Square[], x: Float64Array): Float64Array {
  for (const square of squares) {
    const slope = -square.weight * formAt(square, x);
    for (let k = 0; k < square.columns.length; k++) cost[square.columns[k]] += slope * square.values[k];
  }
  return cost;
}

export class LocalEngine extends ForwardingEngine {
  /** Whether some solve has met a ray, or points that grow without end. */
  hasDiverged = false;
  private readonly program: Program;
  private readonly squares: readonly Square[];
  private readonly x: Float64Array;
  private value = Infinity;
  /** A point beyond this has run away. It is set by the first one. */
  private farthest = 0;

  constructor(convex: Engine, program: Program, squares: readonly Square[], start?: Float64Array) {
    super(convex, program.cost);
    this.program = program;
    this.squares = squares;
    this.x = start?.slice() ?? new Float64Array(program.cost.length);
  }

  override solve(): EngineStatus {
    const { inner, x } = this;
    const current = { ...this.program, cost: this.cost };
    this.value = Infinity;
    for (let step = 0; step < MOST_STEPS; step++) {
      inner.setCost(addTangents(this.cost.slice(), this.squares, x));
      // The tangents lie above the squares, so a ray of the convex program is one of the true objective.
      const status = inner.solve();
      if (status === 'unbounded') this.hasDiverged = true;
      if (status !== 'optimal') return status;
      const size = largestOf(inner.values());
      this.farthest ||= RUNAWAY * Math.max(1, size, largestLimit(this.program));
      const before = this.value;
      // Under negative curvature without end, the points grow geometrically. The next solve starts from the last tame one.
      if (size > this.farthest) this.hasDiverged = true;
      else x.set(inner.values());
      this.value = objectiveAt(current, inner.values());
      if (size > this.farthest || before - this.value <= LEAST_GAIN * Math.max(1, Math.abs(this.value)))
        break;
    }
    return 'optimal';
  }

  override objective(): number {
    return this.value;
  }

  override polish(): boolean {
    return false;
  }

  override riseBound(): number {
    return 0;
  }
}

function largestLimit({ lower, upper, rowLower, rowUpper }: Program): number {
  const finite = (limits: Float64Array): Float64Array => limits.filter(Number.isFinite);
  return Math.max(...[lower, upper, rowLower, rowUpper].map((limits) => largestOf(finite(limits))));
}
