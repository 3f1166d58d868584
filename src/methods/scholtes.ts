// scholtes: min f with y_i g_i <= t in place of the pairs, for t going to 0, and then one solve on the final
// piece (Scholtes 2001). It is local, and takes any continuous model. An LPCC then looks for a better piece.

import { InputError } from '../model/errors.ts';
import type { Problem } from '../model/problem.ts';
import { localOutcome } from '../outcome/local-outcome.ts';
import type { Outcome } from '../outcome/outcome.ts';
import { descend } from '../search/local/descent.ts';
import { LocalModel } from '../search/local/local-model.ts';
import { firstPoint } from '../search/local/multistart.ts';
import { sharpened } from '../search/local/sharpen.ts';
import type { Solver } from '../solver/solver.ts';

const DESCENTS = 5;

export function scholtes(problem: Problem, solver: Solver): Outcome {
  const integer = problem.integer.indexOf(1);
  if (integer >= 0) {
    const name = problem.columnNames[integer];
    throw new InputError(
      'unsupported',
      `variable "${name}" is integer, and scholtes is for continuous models; use sos1`,
    );
  }
  const model = new LocalModel(problem, solver, { products: true });
  const { point, last } = firstPoint(model);
  const best = point?.complementary ? sharpened(model, descend(model, point, DESCENTS), true) : point;
  return localOutcome(model, { point: best, bound: -Infinity, last, nodes: null }, false);
}
