// Nonlinear expressions as plain data: a directed acyclic graph in typed arrays. Nothing in it is code.

import type { SparseMatrix } from '../sparse.ts';

/** The functions of one operand. Each is also the name of a function of `Math`. */
export const FUNCTIONS = [
  'exp',
  'log',
  'abs',
  'sin',
  'cos',
  'tan',
  'sinh',
  'cosh',
  'tanh',
  'asin',
  'acos',
  'atan',
  'asinh',
  'acosh',
  'atanh',
] as const;
export type FunctionName = (typeof FUNCTIONS)[number];

/** A node's operator is its index here. Saved models and the solver's kernel rely on the order. */
export const OPERATORS = ['sum', 'product', 'power', ...FUNCTIONS] as const;
export const [SUM, PRODUCT, POWER] = [0, 1, 2];

/**
 * Row k of `operands` lists what node k works on: an earlier node by its index, or column j as ~j.
 * A sum is `parameter[k]` plus its operands, each times its value in the row. A product has two operands.
 * A power has one, and the exponent `parameter[k]`. A function has one.
 */
export interface ExpressionGraph {
  readonly operator: Uint8Array;
  readonly parameter: Float64Array;
  readonly operands: SparseMatrix;
}

/** In place of a node, where there is no nonlinear part. */
export const NO_NODE = -1;

/** The nodes that are added to the objective, to each row, and to each pair's g. Each is a sum, or NO_NODE. */
export interface NonlinearParts {
  readonly graph: ExpressionGraph;
  readonly objective: number;
  readonly rows: Int32Array;
  readonly pairs: Int32Array;
}

/** constant + Σ weights[k] * operands[k], where an operand is a node, or column j as ~j. */
export interface WeightedSum {
  readonly constant: number;
  readonly operands: ArrayLike<number>;
  readonly weights: ArrayLike<number>;
}

export function isFunctionName(name: string): name is FunctionName {
  return (FUNCTIONS as readonly string[]).includes(name);
}

/** The operands of a node, as a view. */
export function operandsOf({ operands }: ExpressionGraph, node: number): Int32Array {
  return operands.columns.subarray(operands.starts[node], operands.starts[node + 1]);
}

/** Any operand as a sum: its own terms if it is one, otherwise itself alone. */
export function asSum(graph: ExpressionGraph, operand: number): WeightedSum {
  if (operand < 0 || graph.operator[operand] !== SUM)
    return { constant: 0, operands: [operand], weights: [1] };
  const { starts, values } = graph.operands;
  return {
    constant: graph.parameter[operand],
    operands: operandsOf(graph, operand),
    weights: values.subarray(starts[operand], starts[operand + 1]),
  };
}

/** Per node, 1 if one of the roots depends on it. */
export function nodesUnder(graph: ExpressionGraph, roots: Iterable<number>): Uint8Array {
  const { starts, columns } = graph.operands;
  const isUsed = new Uint8Array(graph.operator.length);
  for (const root of roots) if (root !== NO_NODE) isUsed[root] = 1;
  for (let node = isUsed.length - 1; node >= 0; node--) {
    if (!isUsed[node]) continue;
    for (let at = starts[node]; at < starts[node + 1]; at++) if (columns[at] >= 0) isUsed[columns[at]] = 1;
  }
  return isUsed;
}
