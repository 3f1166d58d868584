// Any program that speaks AMPL's protocol. Many are local solvers, and nothing tells which, so no word of
// theirs counts as a proof.

import { readSolution } from '../../formats/nl/solution.ts';
import { writeProblem } from '../../formats/write.ts';
import { hasIntegers } from '../../model/program.ts';
import type { Driver } from '../driver.ts';

/** AMPL's ranges of `solve_result_num`: below the first it is solved, then infeasible or unbounded, then at a limit. */
const [UNSOLVED, LIMIT, FAILURE] = [200, 400, 500];

export const ampl: Driver = {
  versionArgs: ['-v'],
  refuses: () => null,
  invoke(model) {
    const { text, order = [] } = writeProblem(model, 'nl');
    return {
      files: { 'model.nl': text },
      args: ['model.nl', '-AMPL'],
      read({ file }) {
        const answer = file('model.sol');
        if (answer === null) return null;
        const { message, solveCode, values } = readSolution(answer.toString(), 'model.sol');
        const code = solveCode ?? 0;
        const x = new Float64Array(model.cost.length);
        for (const [place, value] of values?.entries() ?? []) x[order[place]] = value;
        const status = code >= FAILURE ? 'failed' : code >= LIMIT ? 'limit' : 'local';
        const hasPoint = values?.length === order.length && (code < UNSOLVED || status === 'limit');
        return {
          status,
          words: message.replace(/\s+/g, ' '),
          x: hasPoint ? x : null,
          bound: null,
          nodes: null,
        };
      },
    };
  },
};

/** It would leave out in silence what is not smooth. */
export const ipopt: Driver = {
  ...ampl,
  refuses: (model) =>
    model.sets.names.length > 0 ? 'SOS1 sets' : hasIntegers(model) ? 'integer variables' : null,
};
