// The step of MPECopt (Nurkanović and Leyffer, arXiv 2501.13835). At a complementary point x, the LPCC
//   min ∇f'd  over |d| <= 1, the linearised active rows and bounds, and d_y ⟂ d_g for each biactive pair
// either has no negative value, which certifies B-stationarity, or names a piece on which f falls.

import { type NonlinearReduction, reduceNonlinear } from '../../model/nonlinear/program.ts';
import type { Problem } from '../../model/problem.ts';
import type { PairedProgram } from '../../model/program.ts';
import { rowOf, SparseBuilder } from '../../model/sparse.ts';
import { NumericalError } from '../../solver/engine.ts';
import { Functions } from '../../solver/nonlinear/derivatives/functions.ts';
import { largestSize } from '../../solver/nonlinear/linear-algebra/symmetric-system.ts';
import type { Solver } from '../../solver/solver.ts';
import { minimise } from '../minimise.ts';
import { completePoint, type LocalModel, type LocalPoint } from './local-model.ts';

/** An interior-point solution stops about √μ short of a degenerate bound, so this much slack counts as none. */
export const ACTIVE = 1e-5;
/** A slope of f above minus this share of its steepest one, or of 1, is no descent. */
export const FLAT = 1e-4;
/** When a better piece is sought, a side this small may be the one to become zero. */
const NEARLY_ZERO = 1e-4;
const NODES = { improving: 200, certifying: 20_000 } as const;

/** Moves to better pieces while the LPCC finds some, at most `rounds` times. */
export function descend(model: LocalModel, start: LocalPoint, rounds: number): LocalPoint {
  const { reduction, local, solver } = model;
  let point = start;
  for (let round = 0; round < rounds && !solver.deadline.expired && mayDescend(model, point); round++) {
    const direction = findDescent(reduction, local.functions, point.x, NEARLY_ZERO, NODES.improving, solver);
    if (!(direction instanceof Float64Array)) break;
    const moved = point.x.map((value, j) =>
      value > NEARLY_ZERO ? value + 1 : value + Math.max(0, direction[j]),
    );
    const zeros = model.zeroSides(moved);
    const next = model.judge(model.solvePiece(zeros, point.solution, 1e-7));
    const gain = point.objective - (next?.complementary ? next.objective : Infinity);
    if (next && gain > 0) point = next;
    if (!(gain > solver.settings.tolerances.gap * Math.max(1, Math.abs(point.objective)))) break;
  }
  return point;
}

/** For a complementary point on the problem's own columns. Null if the search was cut short. */
export function isBStationary(problem: Problem, x: Float64Array, solver: Solver): boolean | null {
  const reduction = reduceNonlinear(problem);
  const point = completePoint(problem, reduction, x);
  const zero = solver.settings.tolerances.complementarity;
  const found = findDescent(reduction, new Functions(reduction), point, zero, NODES.certifying, solver);
  return found === 'unsettled' ? null : found === 'none';
}

/** False if the multipliers of the piece show the point to be strongly stationary, which needs no LPCC. */
function mayDescend(model: LocalModel, { x, solution }: LocalPoint): boolean {
  const { left, right } = model.reduction;
  const least = FLAT * model.slopeAt(x);
  const { above } = solution.iterate;
  return left.some(
    (j, k) => Math.max(x[j], x[right[k]]) <= NEARLY_ZERO && Math.max(above[j], above[right[k]]) > least,
  );
}

function findDescent(
  reduction: NonlinearReduction,
  functions: Functions,
  x: Float64Array,
  zero: number,
  nodeLimit: number,
  solver: Solver,
): Float64Array | 'none' | 'unsettled' {
  if (!functions.evaluate(x)) return 'unsettled';
  functions.differentiate();
  const cone = tangentCone(reduction, functions, x, zero);
  if (!(Math.max(largestSize(cone.cost), largestSize(cone.rows.values)) < 1e20)) return 'unsettled';
  try {
    const result = minimise(cone, solver, { cutoff: -FLAT, nodeLimit, gap: 0.1 });
    if (result.status === 'infeasible') return 'none';
    if ('x' in result && result.x && result.objective < -FLAT) return result.x;
    return result.status === 'optimal' ? 'none' : 'unsettled';
  } catch (error) {
    if (error instanceof NumericalError) return 'unsettled';
    throw error;
  }
}

function tangentCone(
  reduction: NonlinearReduction,
  functions: Functions,
  x: Float64Array,
  zero: number,
): PairedProgram {
  const isNear = (slack: number, size: number): boolean => slack <= ACTIVE * Math.max(1, Math.abs(size));
  const lower = x.map((value, j) => (isNear(value - reduction.lower[j], value) ? 0 : -1));
  const upper = x.map((value, j) => (isNear(reduction.upper[j] - value, value) ? 0 : 1));
  const left: number[] = [];
  const right: number[] = [];
  for (const [k, y] of reduction.left.entries()) {
    const g = reduction.right[k];
    if (Math.max(x[y], x[g]) <= zero) {
      lower[y] = lower[g] = 0;
      left.push(y);
      right.push(g);
    } else {
      const smaller = x[y] <= x[g] ? y : g;
      lower[smaller] = upper[smaller] = 0;
    }
  }
  const rows = new SparseBuilder();
  const rowLower: number[] = [];
  const rowUpper: number[] = [];
  for (let i = 0; i < reduction.rowLower.length; i++) {
    const { columns, values } = rowOf(functions.jacobian, i);
    const size = values.reduce((most, slope, at) => Math.max(most, Math.abs(slope * x[columns[at]])), 0);
    const isAtLower = isNear(functions.rowValues[i] - reduction.rowLower[i], size);
    const isAtUpper = isNear(reduction.rowUpper[i] - functions.rowValues[i], size);
    if (!isAtLower && !isAtUpper) continue;
    // What is left of a slope that is zero at the exact solution would spoil the scaling.
    const least = 1e-12 * largestSize(values);
    for (const [at, j] of columns.entries())
      if (lower[j] < upper[j] && !(Math.abs(values[at]) <= least)) rows.add(j, values[at]);
    rows.endRow();
    rowLower.push(isAtLower ? 0 : -Infinity);
    rowUpper.push(isAtUpper ? 0 : Infinity);
  }
  const gradient = functions.gradient.map((slope, j) => (lower[j] < upper[j] ? slope : 0));
  const steepest = Math.max(1, largestSize(gradient));
  return {
    cost: gradient.map((slope) => (Math.abs(slope) < 1e-12 * steepest ? 0 : slope / steepest)),
    offset: 0,
    hessian: null,
    lower,
    upper,
    integer: new Uint8Array(x.length),
    rows: rows.finish(),
    rowLower: new Float64Array(rowLower),
    rowUpper: new Float64Array(rowUpper),
    left: new Int32Array(left),
    right: new Int32Array(right),
  };
}
