// The penalty problem of a nonlinear model along rising L. Each solve starts from the one before, so the
// solutions follow one branch of local minima.

import { weightedCost } from '../../../model/formulations/formulations.ts';
import type { Problem } from '../../../model/problem.ts';
import { localOutcome } from '../../../outcome/local-outcome.ts';
import type { Outcome } from '../../../outcome/outcome.ts';
import { LocalModel } from '../../../search/local/local-model.ts';
import type { LocalResult } from '../../../search/local/local-result.ts';
import { RelaxedSearch } from '../../../search/local/relaxed.ts';
import type { Solver } from '../../../solver/solver.ts';

export interface Stop extends LocalResult {
  readonly L: number;
}

export class Continuation {
  readonly model: LocalModel;
  private readonly search: RelaxedSearch;

  constructor(problem: Problem, solver: Solver) {
    this.model = new LocalModel(problem, solver, { products: false });
    this.search = new RelaxedSearch(this.model);
  }

  at(L: number, from?: Stop): Stop {
    const { cost, penalty } = this.model.reduction;
    // The rows do not depend on L, so a proof that they have no point holds for all.
    if (from?.bound === Infinity) return { ...from, L };
    return { ...this.search.solve(weightedCost(cost, penalty, L), from?.last), L };
  }
}

/** For ascending values of L. It ends early at the time limit. */
export function* nonlinearOutcomes(
  problem: Problem,
  solver: Solver,
  Ls: readonly number[],
): Generator<Outcome> {
  const continuation = new Continuation(problem, solver);
  let stop: Stop | undefined;
  for (const L of Ls) {
    stop = continuation.at(L, stop);
    if (solver.deadline.expired) return;
    yield localOutcome(continuation.model, stop, false);
  }
}
