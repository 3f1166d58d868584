// Branching on integers without bounds can follow a ray for ever, and never meet a node that proves it. With
// rational data a ray from one whole point passes through others without end (Meyer 1974), so it is enough to
// find a whole point near the origin and a falling direction in its piece.

import type { PairedProgram } from '../model/program.ts';
import { rowOf } from '../model/sparse.ts';
import { onFreeColumns } from '../solver/convex-qp/null-space.ts';
import { recessionCone } from '../solver/convex-qp/recession.ts';
import { trySolve } from '../solver/engine.ts';
import type { Solver } from '../solver/solver.ts';
import { KktDraft } from './nonconvex/kkt-route/kkt-draft.ts';
import type { SearchResult } from './search-result.ts';

/** How far the whole point may lie from a point of the relaxation, in turn. */
const REACHES = [4, 100, 1e4, 1e7];
const NODES = 2000;

/** Whether such a ray was found. The objective is linear or convex, and `search` is its branch and bound. */
export function hasIntegerRay(
  program: PairedProgram,
  solver: Solver,
  search: (program: PairedProgram, nodeLimit: number) => SearchResult,
): boolean {
  const { integer, lower, upper } = program;
  if (!integer.some((isWhole, j) => isWhole && upper[j] - lower[j] === Infinity)) return false;
  const engine = solver.open(program);
  const centre = trySolve(engine) === 'unbounded' ? engine.values().slice() : null;
  engine.dispose();
  if (!centre) return false;
  const system = pointAndDirection(program);
  const near = (bounds: Float64Array, reach: number): Float64Array =>
    bounds.map((bound, j) => (integer[j] && !Number.isFinite(bound) ? Math.round(centre[j]) + reach : bound));
  if (search({ ...system, integer: system.integer.map(() => 0) }, NODES).status === 'optimal') return false;
  return REACHES.some((reach) => {
    const boxed = { ...system, lower: near(system.lower, -reach), upper: near(system.upper, reach) };
    return search(boxed, NODES).status === 'unbounded';
  });
}

/** A point, in the first columns, and a direction without curvature in the same piece. The cost is the slope. */
function pointAndDirection(program: PairedProgram): PairedProgram {
  const { cost, hessian } = onFreeColumns(program);
  const cone = recessionCone(program);
  const endless = (bounds: Float64Array): Float64Array =>
    bounds.map((bound) => (bound === 0 ? 0 : bound * Infinity));
  const system = new KktDraft();
  const { draft } = system;
  system.addPoint(program);
  const first = system.addPoint({
    ...program,
    ...cone,
    lower: endless(cone.lower),
    upper: endless(cone.upper),
  });
  system.addCrossPairs(program, 0, first);
  system.addCrossPairs(program, first, 0);
  for (let j = 0; j < cost.length; j++) {
    draft.integer[j] = program.integer[j];
    draft.cost[first + j] = cost[j];
    const row = hessian && rowOf(hessian, j);
    if (row?.columns.length)
      draft.addRow('', { columns: row.columns.map((k) => first + k), values: row.values }, 0, 0);
  }
  return system.finish();
}
