// The disjunctive MIP of Fortuny-Amat and McCarl (1981): y_i <= M z_i, g_i <= M' (1 - z_i), z binary.
// It is the MPEC only if no M cuts off the optimum, so a proof needs every M to be derived.

import { InputError } from '../model/errors.ts';
import { disjunctiveForm } from '../model/formulations/formulations.ts';
import { refuseNonlinear } from '../model/nonlinear/parts.ts';
import type { Problem } from '../model/problem.ts';
import { hasIntegers, withObjectiveAtMost } from '../model/program.ts';
import { type Reduction, reduce } from '../model/reduction.ts';
import { spreadOf, TRUSTED_SPREAD, termsAt } from '../model/terms.ts';
import type { Outcome } from '../outcome/outcome.ts';
import { pointlessOutcome } from '../outcome/point-outcome.ts';
import { searchOutcome } from '../outcome/search-outcome.ts';
import { minimise } from '../search/minimise.ts';
import { minimiseMip } from '../search/mip.ts';
import { withSimplestObjective } from '../search/objective/simplest.ts';
import { largestValue } from '../search/tree/side-bounds.ts';
import { NumericalError } from '../solver/engine.ts';
import type { Solver } from '../solver/solver.ts';
import { findAdaptivePoint } from './adaptive.ts';

/** Per pair, the M of its left and of its right column; Infinity where none is known. */
type SideBounds = readonly [Float64Array, Float64Array];

/** With a larger M, a whole unit of a side fits within HiGHS's tolerance on its binary. */
const LARGEST_M = 1e7;
/** With a wider ratio between two M, the small side fits within the tolerance of the large one. */
const WIDEST_RATIO = 1e9;
const MARGIN = 1e-4;

export function bigM(problem: Problem, solver: Solver): Outcome {
  refuseNonlinear(problem, 'big-m');
  const { bigM: given } = solver.settings;
  const reduction = withSimplestObjective(reduce(problem));
  const bounds = deriveBounds(reduction, solver);
  if (solver.deadline.expired) return pointlessOutcome('time-limit');
  const missing = underived(reduction, bounds);
  if (missing.length > 0 && given === null) return pointlessOutcome('error', { message: remedy(missing) });
  const outcome = solveWith(problem, reduction, bounds, solver);
  if (missing.length === 0) return outcome;
  const assumption = assumed(given, missing);
  const weaker = { optimal: 'feasible', infeasible: 'no-solution' } as const;
  return {
    ...outcome,
    status:
      outcome.status === 'optimal' || outcome.status === 'infeasible'
        ? weaker[outcome.status]
        : outcome.status,
    bound: null,
    message: outcome.message === null ? assumption : `${assumption}; ${outcome.message}`,
  };
}

/** The MIP that `bigM` solves. It is the MPEC unless there is an assumption. */
export function bigMForm(
  reduction: Reduction,
  solver: Solver,
): { form: Reduction; assumption: string | null } {
  const bounds = deriveBounds(reduction, solver);
  const missing = underived(reduction, bounds);
  if (missing.length > 0 && solver.settings.bigM === null) throw new InputError('usage', remedy(missing));
  return {
    form: disjunctiveForm(reduction, ...filled(bounds, solver.settings.bigM)),
    assumption: missing.length > 0 ? assumed(solver.settings.bigM, missing) : null,
  };
}

function assumed(M: number | null, missing: readonly string[]): string {
  return `M = ${M} was assumed for ${listed(missing)}, and may cut off the optimum`;
}

function filled([left, right]: SideBounds, given: number | null): SideBounds {
  const fill = (side: Float64Array): Float64Array => side.map((M) => (M < Infinity ? M : (given ?? M)));
  return [fill(left), fill(right)];
}

/** An M that a side just reaches would make a second vertex, within the engines' tolerance of the true one. */
function widened([left, right]: SideBounds): SideBounds {
  return [left.map((M) => M * (1 + MARGIN)), right.map((M) => M * (1 + MARGIN))];
}

/** Where the binaries cannot be relied on to switch a side off, the same points are searched by their pairs. */
function solveWith(problem: Problem, reduction: Reduction, derived: SideBounds, solver: Solver): Outcome {
  const { tolerances, bigM: given } = solver.settings;
  const outcome = byBinaries(problem, reduction, filled(widened(derived), given), solver);
  // An M that rounding has made too small would empty the MIP, so on spread data the pairs must confirm that.
  if (outcome && (outcome.status !== 'infeasible' || spreadOf(reduction) <= TRUSTED_SPREAD)) return outcome;
  const upper = reduction.upper.slice();
  for (const [at, sides] of [reduction.left, reduction.right].entries()) {
    for (const [k, side] of sides.entries())
      if (derived[at][k] === Infinity) upper[side] = Math.min(upper[side], given ?? Infinity);
  }
  return {
    ...searchOutcome(problem, minimise({ ...reduction, upper }, solver), tolerances),
    message:
      'M is too large, or the data spread too far, for the tolerances of a MIP, so the pairs were branched on instead of the binaries',
  };
}

/** Null if an M is out of range, or if the MIP's answer does not stand up on the model itself. */
function byBinaries(
  problem: Problem,
  reduction: Reduction,
  bounds: SideBounds,
  solver: Solver,
): Outcome | null {
  const { tolerances } = solver.settings;
  const sizes = bounds.flatMap((side) => [...side]).filter((M) => M > tolerances.complementarity);
  const least = sizes.reduce((smallest, M) => Math.min(smallest, M), Infinity);
  if (sizes.some((M) => M > LARGEST_M || M > WIDEST_RATIO * least)) return null;
  const form = disjunctiveForm(reduction, ...bounds);
  try {
    const isLinear = !form.hessian && form.cost.length > 0;
    const result = isLinear ? minimiseMip(form, solver, tolerances.gap) : minimise(form, solver);
    const outcome = searchOutcome(problem, result, tolerances);
    return outcome.status === 'feasible' ? null : outcome;
  } catch (error) {
    if (error instanceof NumericalError) return null;
    throw error;
  }
}

/**
 * The most that each side can be while its partner is zero. Where that is unbounded and no M is given,
 * the points worse than one from `adaptive` are left out, which keeps the optimum.
 */
function deriveBounds(reduction: Reduction, solver: Solver): SideBounds {
  const bounds = sideMaxima(reduction, solver);
  const isOpen = bounds.some((side) => side.includes(Infinity));
  if (!isOpen || solver.settings.bigM !== null || reduction.hessian || hasIntegers(reduction)) return bounds;
  const point = findAdaptivePoint(reduction, solver);
  if (point === null) return bounds;
  const size = Math.max(1, Math.abs(point.objective), termsAt(reduction, point.x));
  const margin = solver.settings.tolerances.feasibility * size;
  return sideMaxima(withObjectiveAtMost(reduction, point.objective + margin), solver);
}

function sideMaxima(program: Reduction, solver: Solver): SideBounds {
  const { left, right } = program;
  const engine = solver.openLinear({ ...program, offset: 0 });
  const largestWithout = (side: number, partner: number): number => {
    const [lower, upper] = [engine.lower[partner], engine.upper[partner]];
    engine.setBounds(partner, lower, Math.min(upper, 0));
    const most = largestValue(engine, side);
    engine.setBounds(partner, lower, upper);
    return Math.max(0, most);
  };
  // The parts of a split can grow together without end, but no point needs them to.
  for (const { plus, minus } of program.splits) {
    engine.setBounds(plus, 0, largestWithout(plus, minus));
    engine.setBounds(minus, 0, largestWithout(minus, plus));
  }
  const maxima = (sides: Int32Array, partners: Int32Array): Float64Array =>
    Float64Array.from(sides, (side, k) => largestWithout(side, partners[k]));
  const bounds = [maxima(left, right), maxima(right, left)] as const;
  engine.dispose();
  return bounds;
}

function underived({ left, right, columnNames }: Reduction, bounds: SideBounds): string[] {
  const open = [left, right].flatMap((sides, at) =>
    Array.from(sides).filter((_, k) => bounds[at][k] === Infinity),
  );
  return [...new Set(open)].map((column) => columnNames[column]);
}

function remedy(missing: readonly string[]): string {
  return `no M can be derived for ${listed(missing)}: bound the variables, give one with --big-m M, or use sos1, which needs none`;
}

function listed(names: readonly string[]): string {
  const shown = names
    .slice(0, 3)
    .map((name) => `"${name}"`)
    .join(', ');
  return names.length > 3 ? `${shown} and ${names.length - 3} more` : shown;
}
