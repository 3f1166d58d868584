// From an expression of any degree to linear terms and a node of the draft's graph. Products are not multiplied
// out, and an expression that is used in several places is lowered once.

import type { Terms } from '../draft.ts';
import { NO_NODE } from '../nonlinear/graph.ts';
import type { GraphBuilder } from '../nonlinear/graph-builder.ts';
import { degreeOf, Expression, type Operand, Variable } from './expression.ts';
import { notAnOperand } from './misuse.ts';

/** constant + Σ weight * term, where no term is a sum. */
interface FlatSum {
  constant: number;
  readonly terms: Map<Expression, number>;
}

export class Lowering {
  private readonly graph: GraphBuilder;
  private readonly columnOf: (variable: Variable, place: string) => number;
  private readonly operands = new Map<Expression, number>();

  constructor(graph: GraphBuilder, columnOf: (variable: Variable, place: string) => number) {
    this.graph = graph;
    this.columnOf = columnOf;
  }

  /** `place` names the row or objective in an error. */
  lower(root: Operand, place: string): { terms: Terms & { node: number }; constant: number } {
    const { constant, terms } = flatten(root, place);
    const linear = { columns: [] as number[], values: [] as number[] };
    const curved = { constant: 0, operands: [] as number[], weights: [] as number[] };
    for (const [term, weight] of terms) {
      const operand = this.operandOf(term, place);
      (operand < 0 ? linear.columns : curved.operands).push(operand < 0 ? ~operand : operand);
      (operand < 0 ? linear.values : curved.weights).push(weight);
    }
    return {
      terms: { ...linear, node: curved.operands.length > 0 ? this.graph.sum(curved) : NO_NODE },
      constant,
    };
  }

  /** A stack stands in for recursion, since a loop over hours can nest an expression deeply. */
  private operandOf(root: Expression, place: string): number {
    const { operands, graph } = this;
    const known = (term: Expression): number => operands.get(term) ?? Number.NaN;
    for (const pending = [root]; pending.length > 0; ) {
      const term = pending[pending.length - 1];
      if (term instanceof Variable) operands.set(term, ~this.columnOf(term, place));
      if (operands.has(term)) {
        pending.pop();
        continue;
      }
      const { node } = term;
      const inner =
        node.kind === 'product' ? [node.first, node.second] : 'operand' in node ? [node.operand] : [];
      const sums = inner.map((operand) => flatten(operand, place));
      const waiting = pending.length;
      for (const { terms } of sums)
        for (const part of terms.keys()) if (!operands.has(part)) pending.push(part);
      if (pending.length > waiting) continue;
      const [a, b] = sums.map(({ constant, terms }) =>
        graph.operand({ constant, operands: Array.from(terms.keys(), known), weights: [...terms.values()] }),
      );
      if (node.kind === 'power') operands.set(term, graph.power(a, node.exponent));
      else operands.set(term, node.kind === 'function' ? graph.apply(node.name, a) : graph.product(a, b));
    }
    return known(root);
  }
}

function flatten(root: Operand, place: string): FlatSum {
  const flat: FlatSum = { constant: 0, terms: new Map() };
  const pending: [Operand, number][] = [[root, 1]];
  const constantOf = (operand: Operand): number => Expression.expand(operand, place).constant;
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [operand, factor] = next;
    if (typeof operand !== 'number' && !(operand instanceof Expression)) throw notAnOperand(place, operand);
    if (typeof operand === 'number' || operand.degree === 0) {
      flat.constant += factor * constantOf(operand);
      continue;
    }
    const { node } = operand;
    if (node.kind === 'sum')
      for (const inner of node.operands.toReversed()) pending.push([inner, factor * node.factor]);
    else if (node.kind === 'product' && degreeOf(node.first) === 0)
      pending.push([node.second, factor * constantOf(node.first)]);
    else if (node.kind === 'product' && degreeOf(node.second) === 0)
      pending.push([node.first, factor * constantOf(node.second)]);
    else if (factor !== 0) flat.terms.set(operand, (flat.terms.get(operand) ?? 0) + factor);
  }
  return flat;
}
