// A model in the hands of the local solver: its reduction, with one more row y g <= t for each pair. Those rows
// are off until a method gives them a t, so the relaxation, a penalty problem and a piece are all one program.

import { measure, residual } from '../../model/check.ts';
import { Draft } from '../../model/draft.ts';
import { schurForm } from '../../model/formulations/formulations.ts';
import { GraphValues } from '../../model/nonlinear/evaluate.ts';
import { NO_NODE } from '../../model/nonlinear/graph.ts';
import {
  type NonlinearProgram,
  type NonlinearReduction,
  reduceNonlinear,
} from '../../model/nonlinear/program.ts';
import type { Problem } from '../../model/problem.ts';
import { rowDot } from '../../model/sparse.ts';
import { type LocalSolution, LocalSolver } from '../../solver/nonlinear/local-solver.ts';
import type { Solver } from '../../solver/solver.ts';

/** A point on the reduction's columns that has passed the independent check, but for complementarity. */
export interface LocalPoint {
  readonly x: Float64Array;
  /** f, with the sign that is minimised. */
  readonly objective: number;
  /** The same with the penalty that was in force. */
  readonly value: number;
  readonly fPen: number;
  readonly maxViolation: number;
  readonly complementary: boolean;
  readonly solution: LocalSolution;
}

export interface Attempt {
  readonly point: LocalPoint | null;
  /** The last solve, which explains a missing point. */
  readonly last: LocalSolution;
}

export class LocalModel {
  readonly problem: Problem;
  readonly reduction: NonlinearReduction;
  readonly solver: Solver;
  readonly local: LocalSolver;
  /** The place of the first row y g <= t among the local solver's bounds. */
  readonly firstProduct: number;

  constructor(
    problem: Problem,
    solver: Solver,
    options: { readonly products: boolean; readonly schur?: boolean },
  ) {
    this.problem = problem;
    this.solver = solver;
    this.reduction = options.schur ? schurForm(reduceNonlinear(problem)) : reduceNonlinear(problem);
    this.local = new LocalSolver(
      options.products ? withProducts(this.reduction) : this.reduction,
      solver.deadline,
    );
    this.firstProduct = this.reduction.cost.length + this.reduction.rowLower.length;
  }

  /** The problem's own start. */
  startAt(): Float64Array {
    return completePoint(this.problem, this.reduction, this.problem.start);
  }

  /** Another start, at about the distance of x's own size. The same seed gives the same point. */
  scattered(x: Float64Array, seed: number): Float64Array {
    const { lower, upper } = this.reduction;
    let state = Math.imul(seed, 0x9e3779b1) | 1;
    const guess = x.map((value, j) => {
      state = Math.imul(state ^ (state >>> 15), 0x2c1b3c6d) + 0x6d2b79f5;
      const reach = Math.max(1, Math.abs(value));
      const [from, to] = [Math.max(lower[j], value - reach), Math.min(upper[j], value + reach)];
      return from + ((to - from) * (state >>> 0)) / 2 ** 32;
    });
    return completePoint(this.problem, this.reduction, guess);
  }

  /** The largest min(y, g) over the reduction's pairs. */
  overlap(x: Float64Array): number {
    const { left, right } = this.reduction;
    let largest = 0;
    for (let k = 0; k < left.length; k++) largest = Math.max(largest, Math.min(x[left[k]], x[right[k]]));
    return largest;
  }

  /** The objective's steepest slope at x, and at least 1. */
  slopeAt(x: Float64Array): number {
    const { functions } = this.local;
    if (!functions.evaluate(x)) return 1;
    functions.differentiate();
    return functions.gradient.reduce(
      (most, slope) => (Math.abs(slope) < 1e12 ? Math.max(most, Math.abs(slope)) : most),
      1,
    );
  }

  /** Runs `work` with another linear part of the objective. */
  withCost<T>(cost: Float64Array, work: () => T): T {
    const own = this.local.functions.cost;
    const saved = own.slice();
    own.set(cost);
    try {
      return work();
    } finally {
      own.set(saved);
    }
  }

  attempt(last: LocalSolution): Attempt {
    return { point: last.status === 'diverging' ? null : this.judge(last), last };
  }

  /** Runs `work`, and then takes back its changes to the bounds. */
  keepingBounds<T>(work: () => T): T {
    const { lower, upper } = this.local;
    const saved = [lower.slice(), upper.slice()];
    try {
      return work();
    } finally {
      lower.set(saved[0]);
      upper.set(saved[1]);
    }
  }

  /** Per pair, the side to hold at zero: the smaller at x, among those that the bounds let be zero. */
  zeroSides(x: Float64Array): Int32Array {
    const { left, right } = this.reduction;
    const { lower, upper } = this.local;
    const size = (j: number): number => (lower[j] > 0 ? Infinity : upper[j] <= 0 ? -Infinity : x[j]);
    return left.map((j, k) => (size(j) <= size(right[k]) ? j : right[k]));
  }

  /** Solves with these columns at zero, and without the rows y g <= t. */
  solvePiece(
    zeros: Int32Array,
    from: Float64Array | LocalSolution,
    barrier?: number,
    iterationLimit = 200,
  ): LocalSolution {
    return this.keepingBounds(() => {
      this.local.upper.fill(Infinity, this.firstProduct);
      for (const j of zeros) this.local.upper[j] = 0;
      return this.local.solve(from, { barrier, iterationLimit, rescales: true });
    });
  }

  /** The solution's point, moved onto the bounds that it just misses; null if it fails the independent check. */
  judge(solution: LocalSolution): LocalPoint | null {
    const { problem, reduction } = this;
    const { tolerances } = this.solver.settings;
    const clipped = solution.x.map((value, j) =>
      Math.min(reduction.upper[j], Math.max(reduction.lower[j], value)),
    );
    let best: LocalPoint | null = null;
    for (const x of [clipped, solution.x]) {
      if (!(residual(problem, x).size <= tolerances.feasibility)) continue;
      const { f, fPen, maxViolation } = measure(problem, x);
      const complementary = maxViolation <= tolerances.complementarity;
      const objective = reduction.sign * f;
      const value = this.local.functions.cost.reduce(
        (total, cost, j) => total + (cost - reduction.cost[j]) * x[j],
        objective,
      );
      const point = { x, objective, value, fPen, maxViolation, complementary, solution };
      if (complementary) return point;
      best ??= point;
    }
    return best;
  }
}

/** A complementary point beats any other. Then the objective decides, or else the violation. */
export function betterOf(first: LocalPoint | null, second: LocalPoint | null): LocalPoint | null {
  if (!first || !second) return first ?? second;
  if (first.complementary !== second.complementary) return first.complementary ? first : second;
  const isSecond = first.complementary
    ? second.objective < first.objective
    : second.maxViolation < first.maxViolation;
  return isSecond ? second : first;
}

function withProducts(reduction: NonlinearReduction): NonlinearProgram {
  const draft = new Draft(reduction);
  for (const [k, j] of reduction.left.entries()) {
    const product = draft.graph.product(~j, ~reduction.right[k]);
    const node = draft.graph.sum({ constant: 0, operands: [product], weights: [1] });
    draft.addRow('', { columns: [], values: [], node }, -Infinity, Infinity);
  }
  return draft.finishProgram();
}

/** A guess for the problem's columns, with 0 where it has none, and the columns that the reduction adds. */
export function completePoint(
  problem: Problem,
  reduction: NonlinearReduction,
  guess?: ArrayLike<number>,
): Float64Array {
  const { rows, rowLower, lower, upper, nonlinear } = reduction;
  const x = new Float64Array(lower.length);
  let known = problem.cost.length;
  for (let j = 0; j < known; j++)
    x[j] = Math.min(upper[j], Math.max(lower[j], guess && Number.isFinite(guess[j]) ? guess[j] : 0));
  let curves: GraphValues | undefined;
  // Each added row defines the added columns that it is the first to hold.
  for (let i = problem.rowLower.length; i < rowLower.length; i++) {
    const root = nonlinear?.rows[i] ?? NO_NODE;
    if (nonlinear && root !== NO_NODE) curves ??= new GraphValues(nonlinear.graph, x);
    const missing = rowLower[i] - rowDot(rows, i, x) - (curves?.valueOf(root) ?? 0);
    const first = known;
    for (let at = rows.starts[i]; at < rows.starts[i + 1]; at++) {
      const j = rows.columns[at];
      if (j < first) continue;
      x[j] = Number.isFinite(missing) ? Math.max(lower[j], missing / rows.values[at]) : 0;
      known = Math.max(known, j + 1);
    }
  }
  return x;
}
