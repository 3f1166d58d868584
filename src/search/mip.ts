// A mixed-integer linear program by HiGHS, whose point is confirmed before its claim is believed.

import { objectiveAt, type Program, withoutPairs } from '../model/program.ts';
import type { Solver } from '../solver/solver.ts';
import type { SearchResult } from './search-result.ts';
import { searchTree } from './tree/search.ts';

/** HiGHS's bound is only good to about this, relative to the objective or 1. */
const BOUND_ACCURACY = 1e-7;

export function minimiseMip(program: Program, solver: Solver, gap: number): SearchResult {
  const { status, x: claimed, bound, nodes } = solver.solveMip(program, gap / 2);
  if (status === 'infeasible') return { status, nodes };
  const x = claimed && withIntegersFixed(program, claimed, solver);
  const objective = x ? objectiveAt(program, x) : Infinity;
  const result = { objective, bound: Math.min(bound, objective), nodes };
  if (status === 'limit') return { status, x, ...result };
  const allowed = Math.max(gap, BOUND_ACCURACY) * Math.max(1, Math.abs(objective));
  if (status === 'optimal' && x && Math.abs(objective - bound) <= allowed) return { status, x, ...result };
  // HiGHS could not settle it, or its optimum owed something to its integrality tolerance.
  return searchTree(withoutPairs(program), solver, { gap, start: x ?? undefined });
}

/** The best point with the same, exactly whole, integers. It is one LP, so it may run past the deadline. */
function withIntegersFixed(program: Program, x: Float64Array, solver: Solver): Float64Array | null {
  const fix = (bounds: Float64Array): Float64Array =>
    bounds.map((bound, j) => (program.integer[j] ? Math.round(x[j]) + 0 : bound));
  return solver.inOvertime((overtime) => {
    const engine = overtime.openLinear({ ...program, lower: fix(program.lower), upper: fix(program.upper) });
    return engine.solve() === 'optimal' ? engine.values().slice() : null;
  });
}
