// Independent parts of a program. One tree over them all would search the product of their trees.

import { findComponents, groupComponents, type Part, splitProgram } from '../../model/components.ts';
import { objectiveAt, type PairedProgram } from '../../model/program.ts';
import { isConvex } from '../../solver/convex-qp/convexity.ts';
import type { SearchResult } from '../search-result.ts';

/**
 * One part for each component that needs a search, and one for the convex rest. Null unless at least two
 * need a search.
 */
export function partsOf(program: PairedProgram): Part[] | null {
  const { hessian, rowLower, rowUpper } = program;
  const components = findComponents(program, { pairs: program });
  const { count, ofColumn, ofRow } = components;
  if (count < 2 || ofRow.some((c, i) => c < 0 && !(rowLower[i] <= 0 && rowUpper[i] >= 0))) return null;
  const needsSearch = new Uint8Array(count);
  const isNonconvex = hessian !== null && !isConvex(program);
  for (const j of program.left) needsSearch[ofColumn[j]] = 1;
  for (const [j, c] of ofColumn.entries())
    if (program.integer[j] || (isNonconvex && hessian.starts[j] < hessian.starts[j + 1])) needsSearch[c] = 1;
  const searched = needsSearch.reduce((total, flag) => total + flag, 0);
  if (searched < 2) return null;
  let next = 0;
  const groups = Int32Array.from(needsSearch, (flag) => (flag ? next++ : searched));
  return splitProgram(program, groupComponents(components, groups));
}

/** The result for the whole. A part without one has not been searched. */
export function sumOfParts(
  program: PairedProgram,
  parts: readonly Part[],
  results: readonly (SearchResult | null)[],
): SearchResult {
  const nodes = results.reduce((total, result) => total + (result?.nodes ?? 0), 0);
  const has = (status: SearchResult['status']): boolean =>
    results.some((result) => result?.status === status);
  if (has('infeasible')) return { status: 'infeasible', nodes };
  const x = new Float64Array(program.cost.length);
  let bound = program.offset;
  let isFeasible = true;
  for (const [k, result] of results.entries()) {
    bound += result && 'bound' in result ? result.bound : -Infinity;
    if (result && 'x' in result && result.x)
      for (const [at, j] of parts[k].columns.entries()) x[j] = result.x[at];
    else isFeasible &&= result?.status === 'unbounded';
  }
  if (!isFeasible) return { status: 'limit', x: null, objective: Infinity, bound, nodes };
  if (has('unbounded')) return { status: 'unbounded', nodes };
  const objective = objectiveAt(program, x);
  const found = { x, objective, bound: Math.min(bound, objective), nodes };
  return has('limit') ? { status: 'limit', ...found } : { status: 'optimal', ...found };
}
