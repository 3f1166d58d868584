// A mixed-integer linear program by HiGHS, whose point is confirmed before its claim is believed.

import { objectiveAt, type Program, withoutPairs } from '../model/program.ts';
import { spreadOf, TRUSTED_SPREAD } from '../model/terms.ts';
import type { Solver } from '../solver/solver.ts';
import { withIntegersFixed } from './nonconvex/face.ts';
import type { SearchResult } from './search-result.ts';
import { searchTree } from './tree/search.ts';

/** HiGHS's bound is only good to about this, relative to the objective or 1. */
const BOUND_ACCURACY = 1e-7;
/** The nodes in which our own tree may confirm or refute a claim. It settles small programs outright. */
const SECOND_OPINION_NODES = 200;

export function minimiseMip(program: Program, solver: Solver, gap: number): SearchResult {
  const { status, x: claimed, bound, nodes } = solver.solveMip(program, gap / 2);
  const x = claimed && bestWithSameIntegers(program, claimed, solver);
  const objective = x ? objectiveAt(program, x) : Infinity;
  const result = { objective, bound: Math.min(bound, objective), nodes };
  if (status === 'limit') return { status, x, ...result };
  const search = (nodeLimit: number): SearchResult =>
    searchTree(withoutPairs(program), solver, { gap, start: x ?? undefined, nodeLimit });
  const isDoubtful = spreadOf(program) > TRUSTED_SPREAD;
  if (status === 'infeasible') return isDoubtful ? search(Infinity) : { status, nodes };
  const allowed = Math.max(gap, BOUND_ACCURACY) * Math.max(1, Math.abs(objective));
  // HiGHS could not settle it, or its optimum owed something to its integrality tolerance.
  if (status !== 'optimal' || !x || Math.abs(objective - bound) > allowed) return search(Infinity);
  const second = isDoubtful ? search(SECOND_OPINION_NODES) : null;
  if (second && second.status !== 'limit') return second;
  return second && second.objective < objective - allowed ? search(Infinity) : { status, x, ...result };
}

/** The best point with the same, exactly whole, integers. It is one LP, so it may run past the deadline. */
function bestWithSameIntegers(program: Program, x: Float64Array, solver: Solver): Float64Array | null {
  return solver.inOvertime((overtime) => {
    const engine = overtime.openLinear(withIntegersFixed(program, x));
    return engine.solve() === 'optimal' ? engine.values().slice() : null;
  });
}
