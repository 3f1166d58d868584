// sos1 on a nonlinear model: the local methods from several starts, and then branching with local solves.
// Both have a budget, so the method ends by itself. It proves its answer only on a convex model.

import type { Problem } from '../../model/problem.ts';
import { hasIntegers } from '../../model/program.ts';
import { localOutcome } from '../../outcome/local-outcome.ts';
import type { Outcome } from '../../outcome/outcome.ts';
import { betterOf, LocalModel } from '../../search/local/local-model.ts';
import { LocalTree } from '../../search/local/local-tree.ts';
import { bestPoint, pointAtStart } from '../../search/local/multistart.ts';
import { Prover } from '../../search/local/proofs.ts';
import { sharpened } from '../../search/local/sharpen.ts';
import type { Solver } from '../../solver/solver.ts';

/** Work is counted in multiplications, of which 1e9 take about a second. A proof is worth more than a guess. */
const BUDGET = {
  local: { starts: 1e9, tree: { work: 1e9, nodes: 400 } },
  convex: { starts: 0, tree: { work: 3e10, nodes: 20_000 } },
} as const;
const DESCENTS = 20;

export function nonlinearSos1(problem: Problem, solver: Solver, schur = false): Outcome {
  const model = new LocalModel(problem, solver, { products: true, schur });
  const prover = new Prover(model);
  const budget = prover.isConvex ? BUDGET.convex : BUDGET.local;
  const isContinuous = !hasIntegers(problem);
  const found = isContinuous ? bestPoint(model, budget.starts, DESCENTS) : null;
  const point = betterOf(found?.point ?? null, pointAtStart(model));
  const incumbent = point?.complementary ? point : null;
  const root = model.local.solve(model.startAt(), { iterationLimit: prover.isConvex ? 1000 : 200 });
  const result = new LocalTree(model, prover, { pairs: true, ...budget.tree, incumbent }).search(root);
  const last = found?.last ?? root;
  if (!result.point)
    return localOutcome(model, { ...result, point: result.bound === Infinity ? null : point, last }, true);
  const best = sharpened(model, result.point, true);
  // Any multipliers give a bound, and those of the sharpened point can be the better ones.
  const bound = Math.min(best.value, Math.max(result.bound, prover.bound(best.solution)));
  return localOutcome(model, prover.reported({ ...result, point: best, bound, last }), true);
}
