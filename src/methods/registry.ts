import { METHOD_NAMES, type MethodName } from '../model/method-names.ts';
import type { Problem } from '../model/problem.ts';
import type { Outcome } from '../outcome/outcome.ts';
import { confirmed } from '../outcome/point-outcome.ts';
import type { Solver } from '../solver/solver.ts';
import { adaptive } from './adaptive.ts';
import { bigM } from './big-m.ts';
import { frontier } from './frontier/frontier.ts';
import { penalty, penaltySchur, relaxation } from './penalty.ts';
import { scholtes } from './scholtes.ts';
import { nonlinearSos1 } from './sos1/nonlinear.ts';
import { sos1, sos1Schur } from './sos1/sos1.ts';

/** The solver carries the run's settings and deadline. */
type Method = (problem: Problem, solver: Solver) => Outcome;

const METHODS = {
  relaxation,
  penalty,
  'penalty-schur': penaltySchur,
  frontier,
  adaptive,
  sos1,
  'sos1-schur': sos1Schur,
  'big-m': bigM,
  scholtes,
} as const satisfies Record<MethodName, Method>;

export { METHOD_NAMES, type MethodName };

export function runMethod(name: MethodName, problem: Problem, solver: Solver): Outcome {
  if (problem.nonlinear && name.startsWith('sos1'))
    return nonlinearSos1(problem, solver, name === 'sos1-schur');
  return confirmed(problem, METHODS[name](problem, solver), solver);
}
