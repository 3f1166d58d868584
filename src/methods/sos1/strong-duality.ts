// The strong-duality inequality of Kleinert, Labbé, Plein and Schmidt (2021, Optimization Letters 15, 1027-1040).
// A follower that minimises d'y over Cx + Dy >= b has no duality gap: d'y - b'λ + Σ λ_i (C_i x) = 0. As λ >= 0,
// putting the least value of C_i x over the relaxation in its place gives a linear inequality <= 0.
// The same step covers costs that the leader sets, and a convex term y'Qy >= 0 may be left out.

import type { DualityGap, Problem } from '../../model/problem.ts';
import { reduce } from '../../model/reduction.ts';
import { rowOf, SparseBuilder } from '../../model/sparse.ts';
import { type LinearEngine, NumericalError } from '../../solver/engine.ts';
import type { Solver } from '../../solver/solver.ts';

/** Relative to its parts, a coefficient this small is a zero that rounding has blurred. */
const CANCELLED = 1e-13;
/** A row whose coefficients span more than this would cost more in accuracy than it gains in bound. */
const LARGEST_SPREAD = 1e8;

/** The problem with one more row that every KKT point satisfies, or the problem itself if no such row is valid. */
export function strengthen(problem: Problem, solver: Solver): Problem {
  if (!problem.follower) return problem;
  const engine = solver.openLinear(reduce(problem));
  try {
    const cut = linearise(problem, problem.follower.gap, engine);
    return cut ? withRow(problem, cut, 0 - problem.follower.gap.constant) : problem;
  } catch (error) {
    // The inequality only saves time, so trouble in deriving it must not end the run.
    if (error instanceof NumericalError) return problem;
    throw error;
  } finally {
    engine.dispose();
  }
}

/**
 * A linear function below the gap. With z >= l and p >= least, z p >= least z + l p - l least;
 * with z <= u, the same holds for u and the greatest p.
 */
function linearise(problem: Problem, gap: DualityGap, engine: LinearEngine): Cut | null {
  const cost = gap.cost.slice();
  const sizes = cost.map(Math.abs);
  let constant = 0;
  const add = (j: number, value: number): void => {
    cost[j] += value;
    sizes[j] += Math.abs(value);
  };
  for (const [k, j] of gap.factors.entries()) {
    const parameter = rowOf(gap.parameters, k);
    if (parameter.columns.length === 0) continue;
    const product = underestimate(problem.lower[j], problem.upper[j], (sign) =>
      extreme(engine, parameter, sign),
    );
    if (!product) return null;
    add(j, product.slope);
    for (const [at, column] of parameter.columns.entries()) add(column, product.bound * parameter.values[at]);
    constant -= product.bound * product.slope;
  }
  const values = cost.map((value, j) => (Math.abs(value) <= CANCELLED * sizes[j] ? 0 : value));
  const kept = values
    .map(Math.abs)
    .filter((size) => size > 0)
    .sort();
  return kept.length > 0 && kept[kept.length - 1] <= LARGEST_SPREAD * kept[0] ? { values, constant } : null;
}

interface Cut {
  readonly values: Float64Array;
  readonly constant: number;
}

function underestimate(
  lower: number,
  upper: number,
  extremeOf: (sign: 1 | -1) => number | null,
): { bound: number; slope: number } | null {
  const least = extremeOf(1);
  if (lower > -Infinity && least !== null) return { bound: lower, slope: least };
  const greatest = extremeOf(-1);
  if (upper < Infinity && greatest !== null) return { bound: upper, slope: greatest };
  // A free factor, such as the multiplier of an equality, is linear only against a constant.
  return least !== null && least === greatest ? { bound: 0, slope: least } : null;
}

/** The minimum (sign 1) or maximum (sign -1) of the terms over the relaxation, if there is one. */
function extreme(engine: LinearEngine, terms: ReturnType<typeof rowOf>, sign: 1 | -1): number | null {
  const cost = new Float64Array(engine.lower.length);
  for (const [at, j] of terms.columns.entries()) cost[j] = sign * terms.values[at];
  engine.setCost(cost);
  if (engine.solve() !== 'optimal') return null;
  const x = engine.values();
  return terms.values.reduce((total, value, at) => total + value * x[terms.columns[at]], 0);
}

function withRow(problem: Problem, cut: Cut, upper: number): Problem {
  const rows = new SparseBuilder(problem.rows);
  for (const [j, value] of cut.values.entries()) rows.add(j, value);
  rows.endRow();
  return {
    ...problem,
    rows: rows.finish(),
    rowNames: [...problem.rowNames, 'strong_duality'],
    rowLower: Float64Array.from([...problem.rowLower, -Infinity]),
    rowUpper: Float64Array.from([...problem.rowUpper, upper - cut.constant]),
  };
}
