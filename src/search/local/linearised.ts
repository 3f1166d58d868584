import { Draft } from '../../model/draft.ts';
import { GraphValues } from '../../model/nonlinear/evaluate.ts';
import { NO_NODE, OPERATORS } from '../../model/nonlinear/graph.ts';
import type { Problem } from '../../model/problem.ts';
import { dot, rowDot, rowOf, SparseBuilder, type SparseMatrix } from '../../model/sparse.ts';
import { Functions } from '../../solver/nonlinear/derivatives/functions.ts';
import { largestSize } from '../../solver/nonlinear/linear-algebra/symmetric-system.ts';

/** An operand of `abs` that is this small is at the corner. */
const CORNER = 1e-6;
/** A relative distance to a minimum that counts as none. */
const NEAR = 1e-5;

/**
 * The linear model with the same values and slopes at x, and so the same multipliers and stationarity class.
 * Null where a function has no slope.
 */
export function linearised(problem: Problem, x: Float64Array): Problem | null {
  const { nonlinear, ...linear } = problem;
  if (!nonlinear) return problem;
  const { pairs } = problem;
  const draft = new Draft(problem);
  for (const [k, node] of nonlinear.pairs.entries())
    draft.addRow('', { ...rowOf(pairs.expression, k), node }, 0, 0);
  const functions = new Functions(draft.finishProgram());
  if (!functions.evaluate(x) || isAtCorner(problem, x)) return null;
  functions.differentiate();
  const { gradient, jacobian, rowValues } = functions;
  if (!(Math.max(largestSize(gradient), largestSize(jacobian.values)) < 1e20)) return null;
  if (isAtFreeMinimum(functions, x)) gradient.fill(0);
  const m = problem.rowLower.length;
  const roots = [...nonlinear.rows, ...nonlinear.pairs];
  const constantOf = (i: number): number =>
    roots[i] === NO_NODE ? 0 : rowValues[i] - rowDot(jacobian, i, x);
  return {
    ...linear,
    cost: gradient,
    offset: functions.objective - dot(gradient, x),
    hessian: null,
    rows: someRows(jacobian, 0, m),
    rowLower: problem.rowLower.map((bound, i) => bound - constantOf(i)),
    rowUpper: problem.rowUpper.map((bound, i) => bound - constantOf(i)),
    pairs: {
      ...pairs,
      expression: someRows(jacobian, m, roots.length),
      constant: pairs.constant.map((constant, k) => constant + constantOf(m + k)),
    },
  };
}

/** Whether the gradient is all but zero, judged by the curvature, which the linear model no longer has. */
function isAtFreeMinimum(functions: Functions, x: Float64Array): boolean {
  functions.differentiateTwice(1, new Float64Array(functions.rowValues.length));
  const { firsts, seconds, values } = functions.hessian;
  const curvatures = new Float64Array(functions.gradient.length);
  for (const [k, j] of firsts.entries()) if (j === seconds[k]) curvatures[j] = Math.abs(values[k]);
  return functions.gradient.every(
    (slope, j) => Math.abs(slope) <= NEAR * curvatures[j] * Math.max(1, Math.abs(x[j])),
  );
}

function isAtCorner({ nonlinear }: Problem, x: Float64Array): boolean {
  const abs = OPERATORS.indexOf('abs');
  if (!nonlinear?.graph.operator.includes(abs)) return false;
  const values = new GraphValues(nonlinear.graph, x);
  return nonlinear.graph.operator.some(
    (operator, node) => operator === abs && values.valueOf(node) <= CORNER,
  );
}

function someRows(matrix: SparseMatrix, from: number, to: number): SparseMatrix {
  const rows = new SparseBuilder();
  for (let i = from; i < to; i++) {
    const { columns, values } = rowOf(matrix, i);
    const least = 1e-12 * largestSize(values);
    rows.addRow(
      columns,
      values.map((value) => (Math.abs(value) < least ? 0 : value)),
    );
  }
  return rows.finish();
}
