// A function of a sum of k columns has k² second derivatives. A column and a row for the sum leave one, which
// keeps a model with a term such as price(total output) sparse.

import { Draft } from '../draft.ts';
import type { Problem } from '../problem.ts';
import { rowOf } from '../sparse.ts';
import { NO_NODE, SUM } from './graph.ts';

const LONG_SUM = 60;

/** The same problem, with more columns and rows at the end if it has long sums under its functions. */
export function withLongSumsLifted(problem: Problem): Problem {
  const { nonlinear } = problem;
  if (!nonlinear) return problem;
  const { operator, parameter, operands } = nonlinear.graph;
  const isLong = (node: number): boolean =>
    operands.starts[node + 1] - operands.starts[node] > LONG_SUM &&
    rowOf(operands, node).columns.every((operand) => operand < 0);
  if (!operator.some((kind, node) => kind === SUM && isLong(node))) return problem;
  const draft = new Draft({ ...problem, nonlinear: undefined });
  const [starts, columns, values]: number[][] = [[0], [], []];
  for (let node = 0; node < operator.length; node++) {
    const terms = rowOf(operands, node);
    if (isLong(node)) {
      columns.push(
        ~addSum(
          draft,
          terms.columns.map((operand) => ~operand),
          terms.values,
        ),
      );
      values.push(1);
    } else {
      for (const [at, operand] of terms.columns.entries()) {
        columns.push(operand);
        values.push(terms.values[at]);
      }
    }
    starts.push(columns.length);
  }
  const lifted = {
    starts: new Int32Array(starts),
    columns: new Int32Array(columns),
    values: new Float64Array(values),
  };
  const rows = Int32Array.from(draft.rowNames, (_, i) => nonlinear.rows[i] ?? NO_NODE);
  return {
    ...problem,
    ...draft.finishProgram(),
    nonlinear: { ...nonlinear, rows, graph: { operator, parameter, operands: lifted } },
  };
}

/** The new column keeps the sum's sign, if the bounds settle it, since domains and convexity may depend on that. */
function addSum(draft: Draft, columns: Int32Array, values: Float64Array): number {
  const hasSign = (sign: number): boolean =>
    columns.every((j, at) => (sign * values[at] > 0 ? draft.lower[j] >= 0 : draft.upper[j] <= 0));
  const total = draft.addColumn('sum', {
    lower: hasSign(1) ? 0 : -Infinity,
    upper: hasSign(-1) ? 0 : Infinity,
  });
  draft.addRow('sum', { columns: [...columns, total], values: [...values, -1] }, 0, 0);
  return total;
}
