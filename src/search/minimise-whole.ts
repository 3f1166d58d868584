// The global minimum of a PairedProgram in one piece, by the route that its objective and its integers call for.

import { hasIntegers, type PairedProgram } from '../model/program.ts';
import { isConvex } from '../solver/convex-qp/convexity.ts';
import type { Solver } from '../solver/solver.ts';
import { minimiseMip } from './mip.ts';
import { minimiseNonconvex } from './nonconvex/nonconvex.ts';
import type { SearchResult } from './search-result.ts';
import { searchTree, startSearch } from './tree/search.ts';
import { isFinished, resultOf, type SearchOptions } from './tree/search-state.ts';

/** Our tree ends a small MIP before HiGHS has started; past this many nodes HiGHS's cuts win. */
const QUICK_MIP_NODES = 2000;

export function minimiseWhole(
  program: PairedProgram,
  solver: Solver,
  options: SearchOptions = {},
): SearchResult {
  if (program.hessian && !isConvex(program)) return minimiseNonconvex(program, solver, options);
  const isPlainMip = !program.hessian && program.left.length === 0 && hasIntegers(program);
  if (!isPlainMip || options.cutoff !== undefined || options.nodeLimit !== undefined)
    return searchTree(program, solver, options);
  if (solver.usesKernel(program)) {
    const state = startSearch(program, solver, { ...options, nodeLimit: QUICK_MIP_NODES });
    if (isFinished(state) || solver.deadline.expired) return resultOf(state);
  }
  return minimiseMip(program, solver, options.gap ?? solver.settings.tolerances.gap);
}
