// One formulation of a model on the user's own solver. Its point is checked as any other, and a status
// rests on its word only where it is a global solver and the formulation is the MPEC itself.

import { basename } from 'node:path';
import type { Problem } from '../model/problem.ts';
import type { Settings } from '../model/settings.ts';
import type { Outcome } from '../outcome/outcome.ts';
import { checkPoint, confirmed, pointlessOutcome, pointOutcome } from '../outcome/point-outcome.ts';
import { NumericalError } from '../solver/engine.ts';
import type { Runtime } from '../solver/runtime.ts';
import { withSolver } from '../solver/solver.ts';
import type { Claim } from './driver.ts';
import { type Formulated, type Formulation, formulate } from './formulate.ts';
import { driverOf, type SolverProgram, signature } from './programs.ts';
import { runProgram } from './run-program.ts';

export interface ExternalRun {
  readonly method: Formulation;
  readonly solver: SolverProgram;
  readonly settings: Settings;
}

const NO_CLAIM = { x: null, bound: null, nodes: null } as const;

/** The time is that of making the formulation, and of the solver's process from its start to its end. */
export async function solveExternally(
  problem: Problem,
  { method, solver: own, settings }: ExternalRun,
  runtime: Runtime,
  onLaunch: () => void,
): Promise<{ outcome: Outcome; seconds: number }> {
  const { program } = own;
  const start = performance.now();
  const form = withSolver(runtime, settings, (solver) => formulate(problem, method, solver));
  const spent = (performance.now() - start) / 1000;
  const limit = settings.timeLimit === null ? null : settings.timeLimit - spent;
  if (limit !== null && limit <= 0) return { outcome: pointlessOutcome('time-limit'), seconds: spent };
  const [driver, model, name] = [driverOf(program), numbered(form.model), basename(program)];
  const refused = driver.refuses(model);
  if (refused !== null) throw new Error(`${name} does not take ${refused}`);
  const gap = form.relation === 'penalised' ? 0 : settings.tolerances.gap;
  const invocation = driver.invoke(model, { seconds: limit, gap });
  onLaunch();
  const ending = await runProgram(program, invocation, limit);
  let claim = ending.fault?.startsWith('signal') ? null : invocation.read(ending);
  if (ending.isLate && (claim === null || claim.status === 'failed'))
    claim = { ...NO_CLAIM, status: 'limit', words: 'stopped at the time limit' };
  const lastWords = ending.log.trim().split('\n').slice(-2).join(' ').slice(-300);
  claim ??= {
    ...NO_CLAIM,
    status: 'failed',
    words: `no answer (${ending.fault ?? 'exit code 0'}): ${lastWords}`,
  };

  const notes = [signature(own) + claim.words, ...(form.assumption ? [form.assumption] : [])];
  let outcome: Outcome;
  try {
    const judged = judge(problem, form, claim, settings);
    outcome = withSolver(runtime, settings, (solver) => confirmed(problem, judged, solver));
  } catch (error) {
    if (!(error instanceof NumericalError)) throw error;
    outcome = pointlessOutcome(claim.status === 'limit' ? 'time-limit' : 'error');
    notes.push(error.message);
  }
  if (outcome.message !== null) notes.push(outcome.message);
  const details = { L: form.L, nodes: claim.nodes, message: notes.join('; ') };
  return { outcome: { ...outcome, ...details }, seconds: spent + ending.seconds };
}

function judge(problem: Problem, { relation }: Formulated, claim: Claim, { tolerances }: Settings): Outcome {
  const { status, x } = claim;
  if (status === 'failed') return pointlessOutcome('error');
  if (status === 'infeasible') return pointlessOutcome(relation === 'restricted' ? 'no-solution' : status);
  if (status === 'unbounded') {
    const holdsOnlyItsPoints = relation === 'equivalent' || relation === 'restricted';
    return pointlessOutcome(holdsOnlyItsPoints ? status : 'no-solution');
  }
  const boundsIt = relation === 'equivalent' || relation === 'relaxed';
  const bound = boundsIt ? claim.bound : null;
  if (x === null) return pointlessOutcome(status === 'limit' ? 'time-limit' : 'no-solution', { bound });
  // As it came: what the polish of a point would repair is still the solver's fault.
  const { f } = checkPoint(problem, x, tolerances);
  if (status === 'limit') return pointOutcome(problem, x, tolerances, 'time-limit', { bound });
  if (status === 'local' || !boundsIt) return pointOutcome(problem, x, tolerances, 'feasible');
  return pointOutcome(problem, x, tolerances, 'optimal', { bound: bound ?? f });
}

/** With names that every solver reads and writes back as they are. */
function numbered(model: Problem): Problem {
  const number = (prefix: string, names: readonly string[]): string[] => names.map((_, k) => prefix + k);
  return {
    ...model,
    name: 'model',
    columnNames: number('x', model.columnNames),
    rowNames: number('r', model.rowNames),
    sets: { ...model.sets, names: number('p', model.sets.names) },
  };
}
