// The single model behind a method, for another solver. The problem's own columns come first in it.

import { bigMForm } from '../methods/big-m.ts';
import { defaultL } from '../methods/penalty.ts';
import { penaltyForm, relaxed, schurForm, toProblem } from '../model/formulations/formulations.ts';
import { sos1Model } from '../model/formulations/sos1-model.ts';
import { refuseNonlinear } from '../model/nonlinear/parts.ts';
import type { Problem } from '../model/problem.ts';
import { reduceWithCurves } from '../model/reduction.ts';
import type { Solver } from '../solver/solver.ts';

/** The methods that solve one model, which a file can hold. */
export const FORMULATIONS = [
  'sos1',
  'sos1-schur',
  'penalty',
  'penalty-schur',
  'big-m',
  'relaxation',
] as const;
export type Formulation = (typeof FORMULATIONS)[number];

export interface Formulated {
  readonly model: Problem;
  /** To the MPEC: the same optimum; some of its points; more points; more points and another objective. */
  readonly relation: 'equivalent' | 'restricted' | 'relaxed' | 'penalised';
  readonly L: number | null;
  /** Why it is `restricted`. */
  readonly assumption: string | null;
}

export function formulate(problem: Problem, method: Formulation, solver: Solver): Formulated {
  const plain = { relation: 'equivalent', L: null, assumption: null } as const;
  if (method === 'sos1') return { ...plain, model: sos1Model(problem) };
  if (method === 'big-m') refuseNonlinear(problem, method);
  const reduced = reduceWithCurves(problem);
  const reduction = method.endsWith('-schur') ? schurForm(reduced) : reduced;
  switch (method) {
    case 'sos1-schur':
      return { ...plain, model: toProblem(reduction, problem.name) };
    case 'relaxation':
      return { ...plain, relation: 'relaxed', model: toProblem(relaxed(reduction), problem.name) };
    case 'big-m': {
      const { form, assumption } = bigMForm(reduction, solver);
      const relation = assumption === null ? 'equivalent' : 'restricted';
      return { ...plain, relation, assumption, model: toProblem(form, problem.name) };
    }
    default: {
      const L = solver.settings.L ?? defaultL(problem);
      const model = toProblem(penaltyForm(reduction, L), problem.name);
      return { ...plain, relation: 'penalised', L: typeof L === 'number' ? L : null, model };
    }
  }
}
