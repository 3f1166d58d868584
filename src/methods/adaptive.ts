// adaptive: min f + Σ (a_i y_i + b_i g_i) / 2, with weights a and b that are chosen from the last point.
// One side of a pair can then be penalised alone, which reaches points that no L gives: the question
// that Dächert et al. 2017 leave open in section 6. It never proves a point optimal.

import { penaltyForm } from '../model/formulations/formulations.ts';
import type { Problem } from '../model/problem.ts';
import { hasIntegers, objectiveAt, type PairedProgram } from '../model/program.ts';
import { type Reduction, reduce } from '../model/reduction.ts';
import type { SideWeights } from '../model/settings.ts';
import { localOutcome } from '../outcome/local-outcome.ts';
import type { Outcome } from '../outcome/outcome.ts';
import { checkPoint, pointlessOutcome, pointOutcome } from '../outcome/point-outcome.ts';
import { isHard } from '../search/kkt/structure.ts';
import { LocalModel } from '../search/local/local-model.ts';
import { findWeights } from '../search/local/weights.ts';
import { minimise } from '../search/minimise.ts';
import { openLocal } from '../search/nonconvex/local-engine.ts';
import { unboundedRay } from '../search/nonconvex/nonconvex.ts';
import { withSimplestObjective } from '../search/objective/simplest.ts';
import { PointFinder, START_COUNT } from '../search/points/point-finder.ts';
import { MANY_PAIRS, structuredPoint } from '../search/points/structured-point.ts';
import type { SearchResult } from '../search/search-result.ts';
import type { Incumbent } from '../search/tree/search-state.ts';
import { largestOf } from '../solver/convex-qp/audit.ts';
import { isConvex } from '../solver/convex-qp/convexity.ts';
import { NumericalError } from '../solver/engine.ts';
import type { Solver } from '../solver/solver.ts';

/** The shares of the pairs among which flips are tried, in turn. */
const FLIP_SHARES = [0.1, 0.25, 0.5];
/** The weights that are tried for the final solve, in multiples of the typical L. */
const FINAL_WEIGHTS = [2 ** 8, 2 ** 13, 2 ** 18, 2 ** 24, 2 ** 30];
/** Confirming the weights of an integer or nonconvex model is a search of its own, with this many nodes. */
const CONFIRMATION_NODES = 2000;
const UNCONFIRMED = 'no penalty solve has confirmed that the weights lead to this point';

export function adaptive(problem: Problem, solver: Solver): Outcome {
  if (problem.nonlinear) return nonlinearAdaptive(problem, solver);
  const { tolerances } = solver.settings;
  const reduction = reduce(problem);
  const simplest = withSimplestObjective(reduction);
  const known = structuredPoint(simplest, solver, (part) => findAdaptivePoint(part, solver));
  if (known && (reduction.left.length >= MANY_PAIRS || isHard(reduction)))
    return withWeights(problem, reduction, known, largestOf(simplest.cost) || 1, solver);
  const local = reduction.hessian && !isConvex(reduction) ? openLocal(reduction, solver) : null;
  const engine = local ?? solver.open(reduction);
  if (known === null && engine.solve() === 'infeasible') return pointlessOutcome('infeasible');
  const finder = new PointFinder(reduction, engine, solver);
  const point = findPoint(finder, known && { x: known.x, objective: objectiveAt(reduction, known.x) });
  if (local?.hasDiverged && hasRay(reduction, solver)) return pointlessOutcome('unbounded');
  if (point) return withWeights(problem, reduction, point, finder.reweighter.typicalL, solver);
  if (solver.deadline.expired) return pointlessOutcome('time-limit');
  const start = finder.reweighter.frontierPoint(1);
  if (start && !hasIntegers(problem)) {
    return pointOutcome(problem, finder.reweighter.descend(start, 1), tolerances, 'feasible');
  }
  const message = start
    ? 'no weights led to whole values'
    : 'the penalty problem gave no optimum for any weight tried';
  return pointlessOutcome('no-solution', { message });
}

/** The point that reweighting finds, without its weights. */
export function findAdaptivePoint(program: PairedProgram, solver: Solver): Incumbent | null {
  const engine = program.hessian && !isConvex(program) ? openLocal(program, solver) : solver.open(program);
  const point = findPoint(new PointFinder(program, engine, solver), null);
  engine.dispose();
  return point;
}

/** Where local solves run away, a short search for a ray says whether the MPEC itself has no minimum. */
function hasRay({ hessian, ...reduction }: Reduction, solver: Solver): boolean {
  try {
    return hessian !== null && unboundedRay({ ...reduction, hessian }, solver, CONFIRMATION_NODES) !== null;
  } catch (error) {
    if (error instanceof NumericalError) return false;
    throw error;
  }
}

function findPoint(finder: PointFinder, known: Incumbent | null): Incumbent | null {
  finder.improve(START_COUNT, 0, known);
  if (finder.best === null) finder.flipAll();
  for (const share of FLIP_SHARES) finder.improve(START_COUNT, share);
  return finder.best;
}

/**
 * Penalises just the sides that are zero at the point, which is exact once the weight exceeds their
 * multipliers. The point returned is that of the very solve which `penalty` would make with the weights.
 */
function withWeights(
  problem: Problem,
  reduction: Reduction,
  point: Incumbent,
  typicalL: number,
  solver: Solver,
): Outcome {
  const { tolerances } = solver.settings;
  const gap = tolerances.gap * Math.max(1, Math.abs(point.objective));
  let weights: SideWeights | null = null;
  for (const multiple of FINAL_WEIGHTS) {
    const weigh = (sides: Int32Array): number[] =>
      Array.from(sides, (column) => (point.x[column] > tolerances.zero ? 0 : multiple * typicalL));
    weights = { y: weigh(reduction.left), g: weigh(reduction.right) };
    const result = confirmation(reduction, weights, solver);
    if (result === null || result.status === 'limit') break;
    if (result.status !== 'optimal') continue;
    const { f, complementary, maxViolation } = checkPoint(problem, result.x, tolerances);
    const gain = point.objective - reduction.sign * f;
    // Too small a weight can gain much from a violation that is just within the tolerance.
    const leaks = gain > gap && maxViolation > tolerances.zero;
    if (complementary && gain >= -gap && !leaks)
      return pointOutcome(problem, result.x, tolerances, 'feasible', { weights });
  }
  return pointOutcome(problem, point.x, tolerances, solver.deadline.expired ? 'time-limit' : 'feasible', {
    weights,
    message: UNCONFIRMED,
  });
}

/** Null if the solve fails, as large weights can make it, or is a large nonconvex search. The point stands without it. */
function confirmation(reduction: Reduction, weights: SideWeights, solver: Solver): SearchResult | null {
  if (isHard(reduction)) return null;
  try {
    return minimise(penaltyForm(reduction, weights), solver, { gap: 0, nodeLimit: CONFIRMATION_NODES });
  } catch (error) {
    if (error instanceof NumericalError) return null;
    throw error;
  }
}

function nonlinearAdaptive(problem: Problem, solver: Solver): Outcome {
  const [model, plain] = [true, false].map((products) => new LocalModel(problem, solver, { products }));
  const result = findWeights(model, plain);
  const { weights, isConfirmed } = result;
  return localOutcome(
    plain,
    result,
    false,
    weights && !isConfirmed ? { weights, message: UNCONFIRMED } : { weights },
  );
}
