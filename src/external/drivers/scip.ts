import { writeProblem } from '../../formats/write.ts';
import type { Problem } from '../../model/problem.ts';
import { type Claim, type Driver, figureAfter, pointByName, type Transcript } from '../driver.ts';

const STATUSES: Readonly<Record<string, Claim['status']>> = {
  'optimal solution found': 'optimal',
  'gap limit reached': 'optimal',
  infeasible: 'infeasible',
  unbounded: 'unbounded',
  'time limit reached': 'limit',
  'user interrupt': 'limit',
};

export const scip: Driver = {
  versionArgs: ['--version'],
  refuses: () => null,
  invoke(model, { seconds, gap }) {
    const format = model.nonlinear ? 'nl' : 'lp';
    const { text, companions } = writeProblem(model, format);
    const names = Object.entries(companions ?? {}).map(([extension, list]) => [`model${extension}`, list]);
    const settings = [
      `limits/gap = ${gap}`,
      `limits/absgap = ${gap}`,
      'lp/threads = 1',
      ...(seconds === null ? [] : [`limits/time = ${seconds}`]),
    ];
    return {
      files: {
        [`model.${format}`]: text,
        ...Object.fromEntries(names),
        'scip.set': `${settings.join('\n')}\n`,
      },
      read: (transcript) => read(model, transcript),
      args: ['-s', 'scip.set', '-c', `read model.${format} optimize write solution answer quit`],
    };
  },
};

function read(model: Problem, { log, file }: Transcript): Claim | null {
  const text = file('answer')?.toString() ?? '';
  const words = /^solution status: (.*)/.exec(text)?.[1].trim();
  if (words === undefined) return null;
  return {
    status: STATUSES[words] ?? 'failed',
    words,
    x: text.includes('objective value:') ? pointByName(model, text) : null,
    bound: figureAfter('Dual Bound', log),
    nodes: figureAfter('Solving Nodes', log),
  };
}
