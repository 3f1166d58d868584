// Over linear constraints every minimum has multipliers, so `optimal` is never reported with the class `none`.

import type { Problem } from '../model/problem.ts';
import { openLocal } from '../search/nonconvex/local-engine.ts';
import { isConvex } from '../solver/convex-qp/convexity.ts';
import { NumericalError } from '../solver/engine.ts';
import type { Solver } from '../solver/solver.ts';
import type { Outcome } from './outcome.ts';
import { pieceThrough, programOf } from './piece.ts';
import { confirmed, pointOutcome } from './point-outcome.ts';
import { type Classified, classifyPoint } from './stationarity.ts';

export interface ClassifiedOutcome {
  readonly outcome: Outcome;
  readonly classified: Classified | null;
}

const UNCONFIRMED = 'the search ended on this point, but no multipliers confirm it: rescale the model';

/**
 * The class of an outcome's point. A search may end on a point that is within the gap and yet not stationary. That
 * one descends on its piece, and stays `optimal` if it then has multipliers and has not passed the bound.
 */
export function classifyOutcome(
  problem: Problem,
  outcome: Outcome,
  solver: Solver,
  isLocal = false,
): ClassifiedOutcome {
  const classify = (found: Outcome): ClassifiedOutcome => ({
    outcome: found,
    classified: found.x && classifyPoint(problem, found.x, solver, isLocal),
  });
  const isRefuted = (one: ClassifiedOutcome): boolean =>
    one.outcome.status === 'optimal' && one.classified?.stationarity.class === 'none';
  const first = classify(outcome);
  const better = isRefuted(first) && !problem.nonlinear ? descended(problem, outcome, solver) : null;
  const last = better ? classify(better) : first;
  if (!isRefuted(last)) return last;
  return { ...last, outcome: { ...last.outcome, status: 'feasible', bound: null, message: UNCONFIRMED } };
}

function descended(problem: Problem, { x, bound, nodes, message }: Outcome, solver: Solver): Outcome | null {
  if (!x) return null;
  const { tolerances } = solver.settings;
  const piece = programOf(problem, pieceThrough(problem, x, tolerances.complementarity));
  const engine = isConvex(piece) ? solver.open(piece) : openLocal(piece, solver, x);
  try {
    if (engine.solve() !== 'optimal') return null;
    const found = pointOutcome(problem, engine.values(), tolerances, 'optimal', { bound, nodes, message });
    return found.complementary ? confirmed(problem, found, solver) : null;
  } catch (error) {
    if (error instanceof NumericalError) return null;
    throw error;
  } finally {
    engine.dispose();
  }
}
