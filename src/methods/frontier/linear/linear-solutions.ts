import type { Reduction } from '../../../model/reduction.ts';
import type { Solver } from '../../../solver/solver.ts';
import { Bicriteria, SAME_L } from './bicriteria.ts';
import { walkFrontier } from './walk.ts';

export type PenaltySolution = Float64Array | 'infeasible' | 'unbounded';

/**
 * For each of the ascending `Ls`, the optimal solution of a linear, continuous penalty problem with the least
 * fPen. Neighbours may share one array. It throws OutOfTime at the deadline.
 */
export function* linearSolutions(
  reduction: Reduction,
  solver: Solver,
  Ls: readonly number[],
): Generator<PenaltySolution> {
  const criteria = new Bicriteria(reduction, solver.openLinear(reduction));
  try {
    // HiGHS needs two solves a vertex, and a frontier has about as many vertices as the model has columns.
    yield* solutionsOf(
      criteria,
      Ls,
      solver,
      !solver.usesKernel(reduction) && Ls.length < 2 * reduction.cost.length,
    );
  } finally {
    criteria.engine.dispose();
  }
}

function* solutionsOf(
  criteria: Bicriteria,
  Ls: readonly number[],
  solver: Solver,
  solvesEach: boolean,
): Generator<PenaltySolution> {
  const { largeL } = criteria;
  const first = criteria.firstBoundedL(Math.min(Ls[0], largeL));
  if (first === 'infeasible') return yield* Ls.map(() => first);
  let next = 0;
  for (; Ls[next] < first * (1 - SAME_L); next++) yield 'unbounded';
  for (; solvesEach && Ls[next] <= largeL; next++) yield criteria.vertexAt(Math.max(Ls[next], first)).x;
  if (next === Ls.length) return;

  const from = solvesEach ? Math.max(first, largeL) : first;
  const to = Math.max(Ls[Ls.length - 1], first) * (1 + 4 * SAME_L);
  let held: Float64Array | null = null;
  for (const { L, x } of walkFrontier(criteria, from, to, solver.deadline)) {
    for (; held && Ls[next] < L * (1 - SAME_L); next++) yield held;
    held = x;
  }
  for (; held && next < Ls.length; next++) yield held;
}
