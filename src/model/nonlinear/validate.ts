import type { Problem } from '../problem.ts';
import { type ExpressionGraph, NO_NODE, nodesUnder, OPERATORS, PRODUCT, SUM } from './graph.ts';

/** The first thing wrong with the nonlinear parts. The solver's kernel trusts a graph that passes. */
export function nonlinearFault(problem: Problem): string | undefined {
  const { nonlinear, rowNames, pairs } = problem;
  if (!nonlinear) return undefined;
  const { graph } = nonlinear;
  if (nonlinear.rows.length !== rowNames.length || nonlinear.pairs.length !== pairs.names.length)
    return 'the nonlinear parts do not have one entry for each row and pair';
  if (!isWellFormed(graph, problem.columnNames.length))
    return 'the graph of the nonlinear parts is malformed';
  const roots = [nonlinear.objective, ...nonlinear.rows, ...nonlinear.pairs];
  const describe = (k: number): string => {
    if (k === 0) return 'the objective';
    return k <= rowNames.length
      ? `row "${rowNames[k - 1]}"`
      : `pair "${pairs.names[k - 1 - rowNames.length]}"`;
  };
  const stray = roots.findIndex((root) => root !== NO_NODE && graph.operator[root] !== SUM);
  if (stray >= 0) return `the nonlinear part of ${describe(stray)} is not a sum node`;
  if (!nodesUnder(graph, roots).includes(1)) return 'the nonlinear parts are all empty; leave the field out';
  const constants = badConstants(graph);
  const spoilt = roots.findIndex((root) => root !== NO_NODE && constants[root] !== 0);
  return spoilt < 0 ? undefined : `${describe(spoilt)} has the constant ${constants[roots[spoilt]]}`;
}

function isWellFormed({ operator, parameter, operands }: ExpressionGraph, columnCount: number): boolean {
  const { starts, columns, values } = operands;
  const size = operator.length;
  if (parameter.length !== size || starts.length !== size + 1 || starts[0] !== 0) return false;
  if (starts[size] !== columns.length || values.length !== columns.length) return false;
  for (let node = 0; node < size; node++) {
    const count = starts[node + 1] - starts[node];
    const fits = operator[node] === SUM ? count >= 0 : count === (operator[node] === PRODUCT ? 2 : 1);
    if (!fits || operator[node] >= OPERATORS.length || starts[node + 1] > columns.length) return false;
    for (let at = starts[node]; at < starts[node + 1]; at++)
      if (columns[at] >= node || ~columns[at] >= columnCount) return false;
  }
  return true;
}

/** Per node, a number under it that is not finite, or 0. */
function badConstants({ parameter, operands }: ExpressionGraph): Float64Array {
  const { starts, columns, values } = operands;
  const found = parameter.map((value) => (Number.isFinite(value) ? 0 : value));
  for (let node = 0; node < found.length; node++) {
    for (let at = starts[node]; at < starts[node + 1]; at++) {
      if (!Number.isFinite(values[at])) found[node] = values[at];
      else if (columns[at] >= 0 && found[columns[at]] !== 0) found[node] = found[columns[at]];
    }
  }
  return found;
}
