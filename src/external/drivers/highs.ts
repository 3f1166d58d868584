import { writeProblem } from '../../formats/write.ts';
import type { Problem } from '../../model/problem.ts';
import { hasIntegers, negated } from '../../model/program.ts';
import { isConvex } from '../../solver/convex-qp/convexity.ts';
import { type Claim, type Driver, figureAfter, pointByName, type Transcript } from '../driver.ts';

const STATUSES: Readonly<Record<string, Claim['status']>> = {
  Optimal: 'optimal',
  Infeasible: 'infeasible',
  Unbounded: 'unbounded',
  'Time limit reached': 'limit',
};

export const highs: Driver = {
  versionArgs: ['--version'],
  refuses(model) {
    if (model.nonlinear) return 'nonlinear terms';
    if (model.sets.names.length > 0) return 'SOS1 sets';
    if (!model.hessian) return null;
    if (hasIntegers(model)) return 'a quadratic objective with integer variables';
    // It would call a local minimum optimal.
    return isConvex(model.sense === 'max' ? negated(model) : model) ? null : 'a nonconvex objective';
  },
  invoke: (model, { seconds, gap }) => ({
    files: {
      'model.mps': writeProblem(model, 'mps').text,
      options: `threads = 1\nmip_rel_gap = ${gap}\nmip_abs_gap = ${gap}\n`,
    },
    read: (transcript) => read(model, transcript),
    args: [
      ...['--model_file', 'model.mps', '--options_file', 'options', '--solution_file', 'answer'],
      ...(seconds === null ? [] : ['--time_limit', `${seconds}`]),
    ],
  }),
};

function read(model: Problem, { log, file }: Transcript): Claim | null {
  const [head, primal = ''] = (file('answer')?.toString() ?? '').split(/^# (?:Primal|Dual) solution values/m);
  const words = /^Model status\s+(.*)/.exec(head)?.[1].trim();
  if (words === undefined) return null;
  return {
    status: STATUSES[words] ?? 'failed',
    words,
    x: primal.trimStart().startsWith('Feasible') ? pointByName(model, primal) : null,
    bound: figureAfter('Dual bound', log),
    nodes: figureAfter('Nodes(?= +\\d)', log),
  };
}
