// relaxation:     min f over Γ = {(x, y) in Ω, y >= 0, g >= 0}.
// penalty:        min f + Σ L_i (y_i + g_i) / 2 over Γ. Dächert et al. 2017, eq. (10*b).
// penalty-schur:  the same with u, v+ and v-, as printed in eq. (10*).

import { penaltyForm, relaxed, schurForm } from '../model/formulations/formulations.ts';
import { NO_NODE } from '../model/nonlinear/graph.ts';
import type { Problem } from '../model/problem.ts';
import { hasIntegers, objectiveAt } from '../model/program.ts';
import { type Reduction, reduce } from '../model/reduction.ts';
import type { PenaltyWeight } from '../model/settings.ts';
import { localOutcome } from '../outcome/local-outcome.ts';
import type { Outcome } from '../outcome/outcome.ts';
import { modelBound, pointlessOutcome, pointOutcome } from '../outcome/point-outcome.ts';
import { LocalModel } from '../search/local/local-model.ts';
import { RelaxedSearch } from '../search/local/relaxed.ts';
import { minimise } from '../search/minimise.ts';
import type { SearchResult } from '../search/search-result.ts';
import type { Solver } from '../solver/solver.ts';
import { linearSolutions } from './frontier/linear/linear-solutions.ts';
import { OutOfTime } from './frontier/linear/walk/bicriteria.ts';

const DEFAULT_L_FACTOR = 100;

export function relaxation(problem: Problem, solver: Solver): Outcome {
  if (problem.nonlinear) return nonlinearRelaxation(problem, solver);
  const result = minimise(relaxed(reduce(problem)), solver);
  const bound = 'bound' in result ? modelBound(problem, result.bound) : null;
  return relaxedOutcome(problem, result, solver, 'optimal', { bound });
}

export function penalty(problem: Problem, solver: Solver): Outcome {
  if (problem.nonlinear) return nonlinearPenalty(problem, solver, false);
  return solvePenalty(problem, reduce(problem), solver.settings.L ?? defaultL(problem), solver);
}

export function penaltySchur(problem: Problem, solver: Solver): Outcome {
  if (problem.nonlinear) return nonlinearPenalty(problem, solver, true);
  return solvePenalty(problem, schurForm(reduce(problem)), solver.settings.L ?? defaultL(problem), solver);
}

export function solvePenalty(
  problem: Problem,
  reduction: Reduction,
  L: PenaltyWeight,
  solver: Solver,
): Outcome {
  const isLinear = reduction.hessian === null && !hasIntegers(reduction);
  const result =
    isLinear && typeof L === 'number'
      ? minimiseAlongFrontier(reduction, L, solver)
      : minimise(penaltyForm(reduction, L), solver, { gap: 0 });
  return relaxedOutcome(problem, result, solver, 'feasible', { L: typeof L === 'number' ? L : null });
}

function minimiseAlongFrontier(reduction: Reduction, L: number, solver: Solver): SearchResult {
  try {
    const [solution] = linearSolutions(reduction, solver, [L]);
    if (typeof solution === 'string') return { status: solution, nodes: 1 };
    const { x } = solution;
    const objective = objectiveAt(penaltyForm(reduction, L), x);
    return { status: 'optimal', x, objective, bound: objective, nodes: 1 };
  } catch (error) {
    if (!(error instanceof OutOfTime)) throw error;
    return { status: 'limit', x: null, objective: Infinity, bound: -Infinity, nodes: 0 };
  }
}

function nonlinearRelaxation(problem: Problem, solver: Solver): Outcome {
  const model = new LocalModel(problem, solver, { products: false });
  return localOutcome(model, new RelaxedSearch(model).solve(model.reduction.cost), true);
}

/** A nonlinear objective has no coefficients, so its slopes at the start stand in for them in the default L. */
function nonlinearPenalty(problem: Problem, solver: Solver, schur: boolean): Outcome {
  const model = new LocalModel(problem, solver, { products: false, schur });
  const slope = (): number => Number(model.slopeAt(model.startAt()).toPrecision(2));
  const L =
    solver.settings.L ??
    (problem.nonlinear?.objective === NO_NODE ? defaultL(problem) : DEFAULT_L_FACTOR * slope());
  const result = new RelaxedSearch(model).solve(penaltyForm(model.reduction, L).cost);
  return localOutcome(model, result, false, { L: typeof L === 'number' ? L : null });
}

/** Theorem 4 asks for a large L, so the rule is 100 times the largest coefficient of the objective. */
export function defaultL({ cost, hessian }: Problem): number {
  const largest = (values: Float64Array): number =>
    values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return DEFAULT_L_FACTOR * (Math.max(largest(cost), hessian ? largest(hessian.values) : 0) || 1);
}

/** Γ holds every point of the MPEC, so its emptiness is a proof. Its unboundedness is not. */
function relaxedOutcome(
  problem: Problem,
  result: SearchResult,
  solver: Solver,
  earned: 'optimal' | 'feasible',
  details: Partial<Outcome>,
): Outcome {
  if (result.status === 'infeasible') return pointlessOutcome('infeasible', details);
  if (!('x' in result)) {
    return pointlessOutcome('no-solution', {
      ...details,
      message: 'the problem without its pairs is unbounded',
    });
  }
  if (result.x === null) return pointlessOutcome('time-limit', details);
  const status = result.status === 'limit' ? 'time-limit' : earned;
  return pointOutcome(problem, result.x, solver.settings.tolerances, status, details);
}
