// An objective that equals the program's at every feasible point, and is linear or convex where the
// program's own is not. Pair products are zero at those points, so any multiples of them may be added.

import type { PairedProgram } from '../../model/program.ts';
import { rowCount, rowOf, type SparseMatrix } from '../../model/sparse.ts';
import { isConvex, isSemidefinite } from '../../solver/convex-qp/convexity.ts';
import { presolve } from '../tree/presolve.ts';
import { withCommonWeights } from './common-weights.ts';
import { Equalities } from './equalities.ts';
import { type Monomials, withPairWeights } from './pair-weights.ts';

const NO_TERMS: Monomials = { first: [], second: [] };

/** Only the objective changes. If it is convex already, or cannot be made so, the program itself is returned. */
export function withSimplestObjective<T extends PairedProgram>(program: T): T {
  const { hessian } = program;
  if (!hessian || program.left.length === 0 || isSemidefinite(hessian)) return program;
  // The presolve finds equalities that are written as two inequalities.
  const equalities = new Equalities(presolve(program));
  const linear = withPairWeights(program, hessian, equalities, NO_TERMS);
  if (linear) return linear;
  const curved = withPairWeights(program, hessian, equalities, convexPattern(hessian));
  if (curved?.hessian && isSemidefinite(curved.hessian)) return curved;
  if (isConvex(program)) return program;
  return curved && isConvex(curved) ? curved : (withCommonWeights(program) ?? program);
}

/** Every square, which a follower's quadratic costs leave behind, and the products that a convex part of H can hold. */
function convexPattern(hessian: SparseMatrix): Monomials {
  const first = Array.from({ length: rowCount(hessian) }, (_, j) => j);
  const second = first.slice();
  const isCurved = first.map((j) => {
    const { columns, values } = rowOf(hessian, j);
    return values[columns.indexOf(j)] > 0;
  });
  for (let j = 0; j < isCurved.length; j++) {
    if (!isCurved[j]) continue;
    for (const other of rowOf(hessian, j).columns) {
      if (other >= j || !isCurved[other]) continue;
      first.push(j);
      second.push(other);
    }
  }
  return { first, second };
}
