// The value of every node at a point, for the independent check. The solver has an evaluator of its own.

import { type ExpressionGraph, FUNCTIONS, NO_NODE, POWER, PRODUCT, SUM } from './graph.ts';

export class GraphValues {
  private readonly graph: ExpressionGraph;
  private readonly x: ArrayLike<number>;
  private readonly values: Float64Array;

  constructor(graph: ExpressionGraph, x: ArrayLike<number>) {
    this.graph = graph;
    this.x = x;
    this.values = new Float64Array(graph.operator.length);
    for (let node = 0; node < this.values.length; node++) this.values[node] = this.compute(node);
  }

  /** Not finite outside the domain; 0 for NO_NODE. */
  valueOf(root: number): number {
    return root === NO_NODE ? 0 : this.values[root];
  }

  /** The size of the root's largest term, against which rounding is judged. */
  scaleOf(root: number): number {
    if (root === NO_NODE) return 0;
    const { starts, values } = this.graph.operands;
    let scale = 0;
    for (let at = starts[root]; at < starts[root + 1]; at++)
      scale = Math.max(scale, Math.abs(values[at] * this.operandAt(at)));
    return scale;
  }

  private operandAt(at: number): number {
    const operand = this.graph.operands.columns[at];
    return operand < 0 ? this.x[~operand] : this.values[operand];
  }

  private compute(node: number): number {
    const { starts, values } = this.graph.operands;
    const operator = this.graph.operator[node];
    const parameter = this.graph.parameter[node];
    const from = starts[node];
    if (operator === PRODUCT) return this.operandAt(from) * this.operandAt(from + 1);
    if (operator === POWER) return this.operandAt(from) ** parameter;
    if (operator !== SUM) return Math[FUNCTIONS[operator - POWER - 1]](this.operandAt(from));
    let total = parameter;
    for (let at = from; at < starts[node + 1]; at++) total += values[at] * this.operandAt(at);
    return total;
  }
}
