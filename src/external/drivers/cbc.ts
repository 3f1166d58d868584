import { writeProblem } from '../../formats/write.ts';
import type { Problem } from '../../model/problem.ts';
import { hasIntegers } from '../../model/program.ts';
import { type Claim, type Driver, figureAfter, type Transcript } from '../driver.ts';

export const cbc: Driver = {
  versionArgs: ['-quit'],
  refuses: (model) => (model.nonlinear ? 'nonlinear terms' : model.hessian ? 'a quadratic objective' : null),
  invoke: (model, { seconds, gap }) => ({
    files: { 'model.mps': writeProblem(model, 'mps').text },
    read: (transcript) => read(model, transcript),
    // CBC 2.10 ignores OBJSENSE, its preprocessing loses the sets, and its text solution has too few digits.
    args: [
      'model.mps',
      `-${model.sense}`,
      ...(model.sets.names.length > 0 ? ['-preprocess', 'off'] : []),
      ...['-ratioGap', `${gap}`, '-allowableGap', `${gap}`, '-timeMode', 'elapsed'],
      ...(seconds === null ? [] : ['-seconds', `${seconds}`]),
      ...['-solve', '-solution', 'verdict', '-saveSolution', 'point'],
    ],
  }),
};

function read(model: Problem, { log, file }: Transcript): Claim | null {
  const words = file('verdict')
    ?.toString()
    .split(/ - |\n/)[0]
    .trim();
  if (!words) return null;
  const status = statusOf(words, model.sets.names.length > 0 || hasIntegers(model));
  const hasPoint = status === 'optimal' || (status === 'limit' && !words.includes('no integer solution'));
  const point = hasPoint ? file('point') : null;
  return {
    status,
    words,
    x: point && pointIn(point, model.cost.length),
    // Its log rounds the bound to three decimals.
    bound: null,
    nodes: figureAfter('Enumerated nodes', log),
  };
}

function statusOf(words: string, isBranched: boolean): Claim['status'] {
  if (words.startsWith('Optimal')) return 'optimal';
  if (/^Stopped on (time|iterations|ctrl-c)/.test(words)) return 'limit';
  if (/infeasible/i.test(words)) return 'infeasible';
  if (!/unbounded/i.test(words)) return 'failed';
  // It says so of the relaxation, before it has any point that meets the sets and the integers.
  return isBranched ? 'local' : 'unbounded';
}

/** The file holds two 32-bit counts, then as doubles the objective, two vectors on the rows, and the point. */
function pointIn(file: Buffer, columns: number): Float64Array {
  const start = 16 + 16 * file.readInt32LE(0);
  return new Float64Array(columns).map((_, j) => file.readDoubleLE(start + 8 * j));
}
