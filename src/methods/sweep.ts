// The penalty problem (10*b) at many values of L. A linear model is answered from its frontier. Of several
// optimal solutions, a linear sweep shows one with the least fPen.

import { weightedCost } from '../model/formulations/formulations.ts';
import type { Problem } from '../model/problem.ts';
import { hasIntegers } from '../model/program.ts';
import { type Reduction, reduce } from '../model/reduction.ts';
import type { Outcome, Status } from '../outcome/outcome.ts';
import { pointlessOutcome, pointOutcome } from '../outcome/point-outcome.ts';
import { isConvex } from '../solver/convex-qp/convexity.ts';
import type { Solver } from '../solver/solver.ts';
import { isLinear } from './frontier/frontier.ts';
import { linearSolutions, type PenaltySolution } from './frontier/linear/linear-solutions.ts';
import { MovingPoint } from './frontier/linear/moving-point.ts';
import { OutOfTime } from './frontier/linear/walk/bicriteria.ts';
import type { BlockPath } from './frontier/linear/walk/vertices.ts';
import { nonlinearOutcomes } from './frontier/nonlinear/continuation.ts';
import { solvePenalty } from './penalty.ts';

export interface SweepPoint {
  readonly L: number;
  readonly status: Status;
  readonly f: number | null;
  readonly fPen: number | null;
  readonly complementary: boolean | null;
  readonly maxViolation: number | null;
}

const MOST_CHUNKS = 8;
const LEAST_CHUNK = 16;

/** The points in the order of `Ls`. `walked` is as in `linearSolutions`. */
export function sweepPoints(
  problem: Problem,
  solver: Solver,
  Ls: ArrayLike<number>,
  walked?: readonly BlockPath[],
): SweepPoint[] {
  const order = ascendingOrder(Ls);
  const sorted = order.map((index) => Ls[index]);
  const outcomes: Outcome[] = [];
  try {
    for (const outcome of outcomesAt(problem, solver, sorted, walked)) outcomes.push(outcome);
  } catch (error) {
    if (!(error instanceof OutOfTime)) throw error;
  }
  const points = new Array<SweepPoint>(order.length);
  const late = pointlessOutcome('time-limit');
  for (const [rank, index] of order.entries()) {
    const { status, objective: f, fPen, complementary, maxViolation } = outcomes[rank] ?? late;
    points[index] = { L: Ls[index], status, f, fPen, complementary, maxViolation };
  }
  return points;
}

/** Indices into `Ls`, one run of neighbouring values per task. They do not depend on the number of workers. */
export function sweepChunks(problem: Problem, Ls: ArrayLike<number>): number[][] {
  const order = ascendingOrder(Ls);
  // A linear sweep is one walk, which costs about as much as the root that each further chunk would need.
  const count = isLinear(problem) ? 1 : Math.min(MOST_CHUNKS, Math.ceil(order.length / LEAST_CHUNK));
  const edge = (k: number): number => Math.round((k * order.length) / count);
  return Array.from({ length: count }, (_, k) => order.slice(edge(k), edge(k + 1)));
}

function ascendingOrder(Ls: ArrayLike<number>): number[] {
  return Array.from({ length: Ls.length }, (_, index) => index).sort((a, b) => Ls[a] - Ls[b]);
}

function* outcomesAt(
  problem: Problem,
  solver: Solver,
  Ls: readonly number[],
  walked: readonly BlockPath[] | undefined,
): Generator<Outcome> {
  if (Ls.length === 0) return;
  if (problem.nonlinear) return yield* nonlinearOutcomes(problem, solver, Ls);
  const reduction = reduce(problem);
  if (isLinear(problem))
    yield* linearOutcomes(problem, linearSolutions(reduction, solver, Ls, walked), solver);
  else if (!hasIntegers(problem) && isConvex(reduction))
    yield* convexOutcomes(problem, reduction, solver, Ls);
  else for (const L of Ls) yield solvePenalty(problem, reduction, L, solver);
}

function* linearOutcomes(
  problem: Problem,
  solutions: Iterable<PenaltySolution>,
  solver: Solver,
): Generator<Outcome> {
  const point = new MovingPoint(problem, solver.settings.tolerances);
  let outcome = pointlessOutcome('no-solution');
  for (const solution of solutions) {
    if (solution === 'infeasible') outcome = pointlessOutcome(solution);
    else if (solution !== 'unbounded' && (solution.changed.length > 0 || outcome.objective === null)) {
      point.follow(solution.x, solution.changed);
      const { f, ...measures } = point.check();
      outcome = pointlessOutcome(measures.complementary ? 'feasible' : 'not-complementary', {
        objective: f,
        ...measures,
      });
    }
    yield outcome;
  }
  point.dispose();
}

function* convexOutcomes(
  problem: Problem,
  reduction: Reduction,
  solver: Solver,
  Ls: readonly number[],
): Generator<Outcome> {
  const engine = solver.open(reduction);
  for (const L of Ls) {
    engine.setCost(weightedCost(reduction.cost, reduction.penalty, L));
    const status = solver.deadline.expired ? 'limit' : engine.solve();
    if (status === 'limit') return;
    if (status === 'optimal')
      yield pointOutcome(problem, engine.values(), solver.settings.tolerances, 'feasible');
    else yield pointlessOutcome(status === 'infeasible' ? status : 'no-solution');
  }
}
