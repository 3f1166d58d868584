// A QP is unbounded exactly when some feasible ray x + t d has d'Hd < 0, or d'Hd = 0 and a negative slope
// (Eaves 1971). Each case is an LPCC (Hu, Mitchell and Pang 2012), here with the ray inside one piece.

import { objectiveAt, type PairedProgram } from '../../model/program.ts';
import { dot, rowDot } from '../../model/sparse.ts';
import { largestOf } from '../../solver/convex-qp/audit.ts';
import { isConvex } from '../../solver/convex-qp/convexity.ts';
import { recessionCone } from '../../solver/convex-qp/recession.ts';
import { NumericalError } from '../../solver/engine.ts';
import type { SearchResult } from '../search-result.ts';
import { KktDraft, kktSystem } from './kkt-route/kkt-draft.ts';
import { balanced, mapEntries, type QuadraticProgram } from './units.ts';

/** The objective falls without end along x + t * direction. */
export interface Ray {
  readonly x: Float64Array;
  readonly direction: Float64Array;
  /** Set if the objective is concave along the ray, so that no linear term can stop the fall. */
  readonly isCurved?: true;
}

/** Minimises an LPCC below a cutoff. */
export type LpccSolver = (lpcc: PairedProgram, cutoff: number) => SearchResult;

/** A curvature or slope above minus this, in balanced units, is none. */
const FLAT = 1e-9;
/** A search that claims more than this, with a ray that does not bear it out, has proved nothing. */
const CLEAR = 1e-5;
/** A slope is measured against the costs that can fall, but no less than this share of the other data. */
const LEAST_SHARE = 1e-3;

/** A ray of the continuous program; null proves that there is none. */
export function findRay(given: QuadraticProgram, solve: LpccSolver): Ray | 'limit' | null {
  const moves = (j: number): boolean => given.upper[j] - given.lower[j] === Infinity;
  if (!given.cost.some((_, j) => moves(j))) return null;
  const { program, unit } = balanced(given, moves);
  const cone = {
    ...program,
    ...recessionCone(program),
    hessian: mapEntries(program.hessian, (value, i, j) => (moves(i) && moves(j) ? value : 0)),
    cost: program.cost.map(() => 0),
  };
  const isCopositive = hasOnlyRisingTerms(cone) || isConvex(cone);
  const ray = (isCopositive ? null : curvedRay(program, cone, solve)) ?? straightRay(program, cone, solve);
  if (ray === null || ray === 'limit') return ray;
  const [x, direction] = [ray.x, ray.direction].map((vector) => vector.map((value, j) => value * unit[j]));
  return { ...ray, x, direction };
}

/** Minimises d'Hd over the directions in the unit box. */
function curvedRay(
  program: QuadraticProgram,
  cone: QuadraticProgram,
  solve: LpccSolver,
): Ray | 'limit' | null {
  const size = largestOf(cone.hessian.values);
  const scaled = { ...cone, hessian: mapEntries(cone.hessian, (value) => value / size) };
  const system = kktSystem(scaled);
  const start = addStart(system, program);
  const result = solve(system.finish(), -FLAT);
  const ray = rayOf(result, start, program.cost.length);
  if (ray && objectiveAt(scaled, ray.direction) < -FLAT / 2) return { ...ray, isCurved: true };
  return withoutRay(result);
}

/** With Hd = Σ multiplier * normal over sides that are active all along the ray, d'Hd = 0 and the slope is linear. */
function straightRay(
  program: QuadraticProgram,
  cone: QuadraticProgram,
  solve: LpccSolver,
): Ray | 'limit' | null {
  const system = new KktDraft();
  const { draft } = system;
  system.addPoint(cone);
  const start = addStart(system, program);
  const moves = (j: number): boolean => cone.lower[j] < cone.upper[j];
  const cost = program.cost.map((value, j) => (moves(j) ? value : 0));
  const falling = cost.map((value, j) => Math.min(value * cone.lower[j], value * cone.upper[j]));
  const size = Math.max(largestOf(falling), LEAST_SHARE * Math.max(1, largestOf(cost)));
  const hessian = mapEntries(program.hessian, (value, _, j) => (moves(j) ? value : 0));
  system.addStationarity({ ...program, hessian, cost: cone.cost }, 0, 1 / size, (side) => [
    system.addSlack(side, start),
    system.addSlack({ ...side, bound: 0 }, 0),
  ]);
  for (const [j, value] of cost.entries()) draft.cost[j] = value / size;
  let result = solve(system.finish(), -FLAT);
  if (result.status === 'unbounded') {
    // Some ray is as steep as one likes; a floor on the slope makes the search name one.
    draft.addRow(
      '',
      { columns: draft.cost.map((_, j) => j), values: draft.cost },
      -1 / LEAST_SHARE,
      Infinity,
    );
    result = solve(system.finish(), -FLAT);
  }
  const ray = rayOf(result, start, program.cost.length);
  const isStraight = ray && objectiveAt(cone, ray.direction) <= FLAT * largestOf(cone.hessian.values);
  return isStraight && slopeOf(program, ray) < (-FLAT * size) / 2 ? ray : withoutRay(result);
}

function withoutRay(result: SearchResult): 'limit' | null {
  if (result.status === 'limit') return 'limit';
  if (result.status === 'infeasible' || (result.status === 'optimal' && result.objective > -CLEAR))
    return null;
  throw new NumericalError('rounding hides whether the quadratic objective is bounded: rescale the model');
}

export function slopeOf({ cost, hessian }: PairedProgram, { x, direction }: Ray): number {
  return dot(direction, hessian ? cost.map((value, j) => value + rowDot(hessian, j, x)) : cost);
}

/** Adds the ray's start, in the same piece as the direction, which has the first columns. */
function addStart(system: KktDraft, program: PairedProgram): number {
  const start = system.addPoint(program);
  system.addCrossPairs(program, 0, start);
  system.addCrossPairs(program, start, 0);
  return start;
}

function rayOf(result: SearchResult, start: number, count: number): Ray | null {
  if (!('x' in result) || !result.x) return null;
  return { x: result.x.slice(start, start + count), direction: result.x.slice(0, count) };
}

/** Whether the signs of the columns alone keep every term of d'Hd from being negative. */
function hasOnlyRisingTerms({ hessian, lower, upper }: QuadraticProgram): boolean {
  for (let i = 0; i < lower.length; i++) {
    for (let k = hessian.starts[i]; k < hessian.starts[i + 1]; k++) {
      const j = hessian.columns[k];
      if (i === j && hessian.values[k] > 0) continue;
      const corners = [lower[i] * lower[j], lower[i] * upper[j], upper[i] * lower[j], upper[i] * upper[j]];
      if (corners.some((corner) => corner * hessian.values[k] < 0)) return false;
    }
  }
  return true;
}
