import type { Problem } from '../problem.ts';
import type { Program } from '../program.ts';
import { type Reduction, reduceWithCurves } from '../reduction.ts';
import { asSum, type ExpressionGraph, NO_NODE, type NonlinearParts, OPERATORS } from './graph.ts';
import { GraphBuilder } from './graph-builder.ts';
import { withLongSumsLifted } from './lifting.ts';

/** A Program to be minimised, with nonlinear parts in its objective and its rows. */
export interface NonlinearProgram extends Program {
  readonly nonlinear?: NonlinearParts;
}

export type NonlinearReduction = Reduction & NonlinearProgram;

/** As `reduce`, for any model. A nonlinear g moves into the row that defines its column. */
export function reduceNonlinear(problem: Problem): NonlinearReduction {
  const reduction = reduceWithCurves(withLongSumsLifted(problem));
  const parts = reduction.nonlinear;
  if (!parts || parts.objective === NO_NODE || reduction.sign > 0) return reduction;
  const graph = new GraphBuilder(parts.graph);
  const { constant, operands, weights } = asSum(parts.graph, parts.objective);
  const objective = graph.sum({
    constant: -constant,
    operands,
    weights: Array.from(weights, (weight) => -weight),
  });
  return { ...reduction, nonlinear: graph.finish(objective, parts.rows, parts.pairs) };
}

export interface Range {
  readonly lower: number;
  readonly upper: number;
}

const FROM_ZERO = { lower: 0, upper: Infinity };
const UNIT = { lower: -1, upper: 1 };
const DOMAINS: Partial<Record<(typeof OPERATORS)[number], Range>> = {
  log: FROM_ZERO,
  asin: UNIT,
  acos: UNIT,
  atanh: UNIT,
  acosh: { lower: 1, upper: Infinity },
  // Beyond this, exp overflows.
  exp: { lower: -Infinity, upper: 700 },
};

/** Where a node's operand must lie; undefined if it may be anything. The whole line stands for "not 0". */
export function domainOf({ operator, parameter }: ExpressionGraph, node: number): Range | undefined {
  const name = OPERATORS[operator[node]];
  if (name !== 'power') return DOMAINS[name];
  if (!Number.isInteger(parameter[node])) return FROM_ZERO;
  return parameter[node] < 0 ? { lower: -Infinity, upper: Infinity } : undefined;
}

/** Per column, 1 if it is under a function that is not defined everywhere. */
export function columnsWithDomains({ cost, nonlinear }: NonlinearProgram): Uint8Array {
  const isUnder = new Uint8Array(cost.length);
  if (!nonlinear) return isUnder;
  const { graph } = nonlinear;
  const { starts, columns } = graph.operands;
  const isNodeUnder = new Uint8Array(graph.operator.length);
  for (let node = isNodeUnder.length - 1; node >= 0; node--) {
    if (!isNodeUnder[node] && !domainOf(graph, node)) continue;
    for (let at = starts[node]; at < starts[node + 1]; at++) {
      if (columns[at] < 0) isUnder[~columns[at]] = 1;
      else isNodeUnder[columns[at]] = 1;
    }
  }
  return isUnder;
}
