/**
 * How a solve ended. `cutoff`: the optimum is proved to be at least the cutoff. `limit`: the pivots or
 * the time ran out, which proves nothing.
 */
export type EngineStatus = 'optimal' | 'infeasible' | 'unbounded' | 'cutoff' | 'limit';

/** An engine could not reach an answer that passes its checks. It ends the run with an `error`. */
export class NumericalError extends Error {
  override readonly name = 'NumericalError';
}

/**
 * One warm, continuous, convex minimisation: a Program without its integrality. Changes take effect at
 * the next `solve`, which starts from the last solution.
 */
export interface Engine {
  /** The current column bounds. Change them with `setBounds` only. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** Crossed bounds are allowed, and make the program infeasible. */
  setBounds(column: number, lower: number, upper: number): void;
  /** Replaces the linear part of the objective. The offset and the Hessian stay. */
  setCost(cost: Float64Array): void;
  /** An engine may ignore `cutoff` and `pivotLimit`, and solve to the end. */
  solve(cutoff?: number, pivotLimit?: number): EngineStatus;
  /** The optimum; after `limit`, an estimate from below that must not be used as a bound. */
  objective(): number;
  /** The optimal point, or after `unbounded` a feasible one. The next call may overwrite the array. */
  values(): Float64Array;
  /** After `unbounded`: a direction from `values()` that stays feasible while the objective falls without end. */
  ray(): Float64Array;
  /** Saves the bounds, the cost and whatever makes a restart from here fast. */
  push(): void;
  /** Returns to the latest `push`, and keeps it for further use. Solve again before reading results. */
  restore(): void;
  /** Returns to the latest `push`, and discards it. */
  pop(): void;
  /**
   * After `optimal`: a proved lower bound on how much the objective rises if `column` is moved to
   * `value`, far cheaper than a solve. Infinity if it cannot be moved there; 0 is always a valid answer.
   */
  riseBound(column: number, value: number): number;
  /** After `optimal`: clears the rounding that long searches gather. If it returns true, solve again. */
  polish?(): boolean;
  dispose(): void;
}

/** An Engine for a linear objective. */
export interface LinearEngine extends Engine {
  /** After `optimal`: at least the dimension of the set of optimal solutions. 0 proves that it is a point. */
  freedom(): number;
  /** After `optimal` and a `push`: tightens bounds so that exactly the optimal solutions stay feasible. */
  restrictToOptimalFace(): void;
  /**
   * After `optimal` for the cost base + L * slope: the way on to larger L, or null if the engine has none.
   * The path ends with the next call to the engine, which must be `setCost`.
   */
  openPath(base: Float64Array, slope: Float64Array): CostPath | null;
}

/** The parametric simplex method on the cost base + L * slope. */
export interface CostPath {
  /** The largest value, at least L, up to which the basis stays optimal. */
  nextTurn(L: number): number;
  /** Makes the pivot that `nextTurn` found; false if it cannot. */
  takeTurn(): boolean;
  /** The current point, or null unless the original data confirm that it is optimal at L. */
  pointAt(L: number): Float64Array | null;
  /** As `pointAt`, at a cost that follows what changed. Use one of the two on a path, not both. */
  stepAt(L: number): PathStep | null;
  /** As `LinearEngine.freedom`, at an L for which the basis is optimal. */
  freedomAt(L: number): number;
  /**
   * At an L for which the basis is optimal: at least the columns that differ among the optimal solutions at L,
   * without repeats. The next call may overwrite the array.
   */
  movableAt?(L: number): Int32Array;
}

export interface PathStep {
  /** One array for the whole path, updated in place. */
  readonly x: Float64Array;
  /** The columns that differ from the previous step, and all at the first. The next step may overwrite it. */
  readonly changed: Int32Array;
}

/** `stepAt` for a path that only has whole points. */
export function stepsOf(pointAt: CostPath['pointAt'], columns: number): CostPath['stepAt'] {
  const x = new Float64Array(columns).fill(Number.NaN);
  const changed = new Int32Array(columns);
  return (L) => {
    const point = pointAt(L);
    if (point === null) return null;
    let count = 0;
    for (let j = 0; j < columns; j++) {
      if (point[j] === x[j]) continue;
      x[j] = point[j];
      changed[count++] = j;
    }
    return { x, changed: changed.subarray(0, count) };
  };
}

/** A solve that the caller can do without: its failure is returned, not thrown. */
export function trySolve(
  engine: Engine,
  cutoff?: number,
  pivotLimit?: number,
): EngineStatus | NumericalError {
  try {
    return engine.solve(cutoff, pivotLimit);
  } catch (error) {
    if (error instanceof NumericalError) return error;
    throw error;
  }
}
