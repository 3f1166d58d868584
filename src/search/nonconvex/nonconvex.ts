// The global minimum of a nonconvex QP with pairs and integers, by the first route that applies:
//   1. the concave directions are bounded: spatial branching, in turns with the KKT route, because a
//      continuum of minima is hard for the one and many constraints are hard for the other;
//   2. a convex function lies below the objective: its search gives bounds and points, in the same turns;
//   3. the KKT route alone, after a search for rays.

import { objectiveAt, type PairedProgram } from '../../model/program.ts';
import { termsAt } from '../../model/terms.ts';
import { largestOf } from '../../solver/convex-qp/audit.ts';
import { NumericalError } from '../../solver/engine.ts';
import type { Solver } from '../../solver/solver.ts';
import type { SearchResult } from '../search-result.ts';
import { searchTree } from '../tree/search.ts';
import type { SearchOptions } from '../tree/search-state.ts';
import { polish } from './face.ts';
import { Incumbent, type Progress } from './incumbent.ts';
import { KktRoute } from './kkt-route/kkt-route.ts';
import type { Ray } from './rays.ts';
import { secantRelaxation } from './secant-relaxation.ts';
import { SpatialTree } from './spatial-tree.ts';
import { type UnderestimatedTree, underestimatedTree } from './underestimator.ts';
import type { QuadraticProgram } from './units.ts';

/** The nodes of the first turn of spatial branching. Each turn has four times as many as the last. */
const FIRST_TURN = 400;
/** A KKT node is larger and is strong-branched, so its turns are shorter by this factor. */
const KKT_SHARE = 0.25;
/** An objective whose last digit exceeds this share of it, or of 1, cannot rank points. */
const MOST_ROUNDING = 0.01;

export function minimiseNonconvex(
  program: PairedProgram,
  solver: Solver,
  options: SearchOptions = {},
): SearchResult {
  const { hessian } = program;
  if (!hessian) return searchTree(program, solver, options);
  const gap = options.gap ?? solver.settings.tolerances.gap;
  const incumbent = new Incumbent(program, gap / 2, options.cutoff ?? Infinity);
  if (options.start) incumbent.offer(options.start);
  // A frontier takes values within 1e-10 of their terms for ties. An `optimal` allows for rounding alone.
  const share = options.gap === 0 ? 1e-4 : 1e-8;
  const quadratic = { ...program, hessian };
  const nodeLimit = options.nodeLimit ?? Infinity;
  try {
    const result = resultAt(
      search(quadratic, solver, incumbent, nodeLimit),
      quadratic,
      solver,
      incumbent,
      share,
    );
    if (result.status !== 'infeasible' || options.cutoff !== undefined) return result;
    // Whether there is a point does not depend on the objective, so the rows and pairs alone must agree.
    const flat = searchTree({ ...program, hessian: null, cost: program.cost.map(() => 0) }, solver, {
      nodeLimit,
    });
    if (flat.status === 'infeasible') return result;
    if ('x' in flat && flat.x) incumbent.offer(flat.x);
  } catch (error) {
    if (!(error instanceof NumericalError)) throw error;
  }
  // The KKT route works on LPs alone, which cope with worse scaling than the convex QPs of the other routes.
  const end = new KktRoute(solver, incumbent).run(quadratic, false, Math.max(1, nodeLimit - incumbent.nodes));
  return resultAt(end, quadratic, solver, incumbent, share);
}

function resultAt(
  end: Progress | Ray,
  program: QuadraticProgram,
  solver: Solver,
  incumbent: Incumbent,
  share: number,
): SearchResult {
  if ('direction' in end) return { status: 'unbounded', nodes: incumbent.nodes };
  if (incumbent.x) incumbent.replace(polish(program, incumbent.x, solver));
  const { objective } = incumbent;
  const allowed = Math.max(2 * incumbent.gap, 1e-6);
  if (
    end.isFinished &&
    incumbent.x &&
    objective - end.bound > allowed * sizeAt(program, incumbent.x, share)
  ) {
    throw new NumericalError(
      `the nonconvex search ended with the point ${objective} but the bound ${end.bound}`,
    );
  }
  const rounding = incumbent.x ? Number.EPSILON * termsAt(program, incumbent.x) : 0;
  if (rounding > MOST_ROUNDING * Math.max(1, Math.abs(objective))) {
    throw new NumericalError(
      "the objective's terms cancel beyond double precision; give the variables tighter bounds",
    );
  }
  return incumbent.result(end.bound, end.isFinished);
}

/** Where the terms of the objective cancel or vanish, rounding is relative to a `share` of them and to the coefficients. */
function sizeAt(program: QuadraticProgram, x: Float64Array, share: number): number {
  const { cost, hessian } = program;
  const coefficient = Math.max(largestOf(cost), largestOf(hessian.values));
  return Math.max(1, Math.abs(objectiveAt(program, x)), coefficient / 100, share * termsAt(program, x));
}

/** A ray of the program; null if there is none, or if the time or the nodes ran out. */
export function unboundedRay(program: QuadraticProgram, solver: Solver, nodeLimit = Infinity): Ray | null {
  const end = new KktRoute(solver, new Incumbent(program, 0, Infinity)).run(program, false, nodeLimit);
  return 'direction' in end ? end : null;
}

function search(
  program: QuadraticProgram,
  solver: Solver,
  incumbent: Incumbent,
  nodeLimit: number,
): Progress | Ray {
  const kkt = new KktRoute(solver, incumbent);
  const allowed = (nodes: number): number => Math.max(1, Math.min(nodes, nodeLimit - incumbent.nodes));
  const openBelow = (): UnderestimatedTree | null => underestimatedTree(program, solver, incumbent);
  // With pairs, the products often leave so little concavity that this search alone closes the gap.
  const hasPairs = program.left.length > 0;
  const below = hasPairs ? openBelow() : null;
  const first = below?.run(allowed(FIRST_TURN));
  if (first?.isFinished) return first;
  const spatial = spatialTree(program, solver, incumbent);
  const tree = spatial ?? (hasPairs ? below : openBelow());
  // Either tree rests on a relaxation without rays, which proves that the program has none.
  if (!tree) return kkt.run(program, false, allowed(Infinity));
  try {
    let bound = first?.bound ?? -Infinity;
    for (let turn = 0; ; turn++) {
      const nodes = FIRST_TURN * 4 ** (turn >> 1);
      // A continuum of minima takes 1 / √gap nodes, so a gap of 0 gives way, step by step, to the user's.
      if (spatial && turn >= 2)
        incumbent.gap = Math.max(
          incumbent.gap,
          Math.min(1e-10 * 10 ** turn, solver.settings.tolerances.gap / 2),
        );
      const end =
        turn % 2 === 0 ? tree.run(allowed(nodes)) : kktTurn(kkt, program, allowed(KKT_SHARE * nodes));
      if ('direction' in end || end.isFinished) return end;
      bound = Math.max(bound, end.bound);
      if (solver.deadline.expired || incumbent.nodes >= nodeLimit) return { isFinished: false, bound };
    }
  } catch (error) {
    if (!(error instanceof NumericalError)) throw error;
    return kkt.run(program, true, allowed(Infinity));
  } finally {
    spatial?.dispose();
  }
}

/** A turn that fails proves nothing, and the other route goes on. */
function kktTurn(kkt: KktRoute, program: QuadraticProgram, nodes: number): Progress | Ray {
  try {
    return kkt.run(program, true, nodes);
  } catch (error) {
    if (error instanceof NumericalError) return { isFinished: false, bound: -Infinity };
    throw error;
  }
}

function spatialTree(program: QuadraticProgram, solver: Solver, incumbent: Incumbent): SpatialTree | null {
  const relaxation = secantRelaxation(program, solver);
  const tree = relaxation && new SpatialTree(relaxation, solver, incumbent);
  if (tree?.isBounded()) return tree;
  tree?.dispose();
  return null;
}
