// Convexity from the expressions, within the bounds of the columns, by the rules of composition (Boyd and
// Vandenberghe 2004, section 3.2). The quadratic terms of a sum are judged together. What is not proved is 0.

import {
  asSum,
  type ExpressionGraph,
  FUNCTIONS,
  NO_NODE,
  OPERATORS,
  operandsOf,
  POWER,
  PRODUCT,
  SUM,
} from '../../../model/nonlinear/graph.ts';
import type { NonlinearProgram, Range } from '../../../model/nonlinear/program.ts';
import { rowOf } from '../../../model/sparse.ts';
import { QuadraticForm } from './quadratic-form.ts';
import { AFFINE, CONCAVE, CONVEX, functionBehaviour, powerBehaviour, productRange } from './ranges.ts';

export { CONCAVE, CONVEX };

export interface Shapes {
  readonly objective: number;
  readonly rows: Uint8Array;
}

type Known = Range & { readonly shape: number };

const LOG = OPERATORS.indexOf('log');
/** A sum whose products multiply out to more terms is left unproved. */
const MOST_TERMS = 1e6;

export function shapesOf(program: NonlinearProgram): Shapes {
  const { nonlinear, hessian } = program;
  const form = new QuadraticForm();
  for (let i = 0; hessian && i < program.cost.length; i++) {
    const { columns, values } = rowOf(hessian, i);
    for (const [at, j] of columns.entries()) form.add(i, j, values[at]);
  }
  const nodes = nonlinear ? new Analysis(nonlinear.graph, program).nodes : [];
  const shapeOf = (root = NO_NODE): number => (root === NO_NODE ? AFFINE : nodes[root].shape);
  return {
    objective: form.shape() & shapeOf(nonlinear?.objective),
    rows: Uint8Array.from(program.rowLower, (_, i) => shapeOf(nonlinear?.rows[i])),
  };
}

class Analysis {
  readonly nodes: Known[] = [];
  private readonly graph: ExpressionGraph;
  private readonly program: NonlinearProgram;

  constructor(graph: ExpressionGraph, program: NonlinearProgram) {
    this.graph = graph;
    this.program = program;
    for (const [node, operator] of graph.operator.entries()) {
      const { lower, upper, shape } =
        operator === SUM
          ? this.sum(node)
          : operator === PRODUCT
            ? this.product(node)
            : this.composition(node);
      this.nodes.push({
        lower: Number.isNaN(lower) ? -Infinity : lower,
        upper: Number.isNaN(upper) ? Infinity : upper,
        shape,
      });
    }
  }

  private of(operand: number): Known {
    if (operand >= 0) return this.nodes[operand];
    return { lower: this.program.lower[~operand], upper: this.program.upper[~operand], shape: AFFINE };
  }

  private sum(node: number): Known {
    const { constant, operands, weights } = asSum(this.graph, node);
    let [lower, upper] = [constant, constant];
    let [quadratic, others] = [AFFINE, AFFINE];
    for (let k = 0; k < operands.length; k++) {
      if (weights[k] === 0) continue;
      const term = this.of(operands[k]);
      const isPositive = weights[k] > 0;
      lower += weights[k] * (isPositive ? term.lower : term.upper);
      upper += weights[k] * (isPositive ? term.upper : term.lower);
      const shape = isPositive ? term.shape : mirrored(term.shape);
      if (this.isQuadratic(operands[k])) quadratic &= shape;
      else others &= shape;
    }
    if (quadratic === 0 && others !== 0) quadratic = this.quadraticShape(node);
    return { lower, upper, shape: quadratic & others };
  }

  private product(node: number): Known {
    const { graph } = this;
    const [a, b] = operandsOf(graph, node);
    // u log u. The logarithm is the later node.
    const isEntropy =
      b >= 0 && graph.operator[b] === LOG && operandsOf(graph, b)[0] === a && this.of(a).shape === AFFINE;
    return { ...productRange(this.of(a), this.of(b)), shape: isEntropy ? CONVEX : 0 };
  }

  private composition(node: number): Known {
    const { graph } = this;
    const [operand] = operandsOf(graph, node);
    const inner = this.of(operand);
    const isPower = graph.operator[node] === POWER;
    const outer = isPower
      ? powerBehaviour(inner, graph.parameter[node])
      : functionBehaviour(FUNCTIONS[graph.operator[node] - POWER - 1], inner);
    if (inner.shape === AFFINE) return outer;
    if (isPower && graph.parameter[node] === 0.5 && this.isSumOfSquares(operand))
      return { ...outer, shape: CONVEX };
    const carried = outer.trend > 0 ? inner.shape : outer.trend < 0 ? mirrored(inner.shape) : 0;
    return { ...outer, shape: outer.shape & carried };
  }

  /** A product or a square of sums of columns. */
  private isQuadratic(operand: number): boolean {
    const { graph } = this;
    if (operand < 0 || (graph.operator[operand] !== PRODUCT && !this.isSquare(operand))) return false;
    return operandsOf(graph, operand).every(
      (factor) =>
        factor < 0 || (graph.operator[factor] === SUM && operandsOf(graph, factor).every((term) => term < 0)),
    );
  }

  private isSquare(operand: number): boolean {
    return this.graph.operator[operand] === POWER && this.graph.parameter[operand] === 2;
  }

  /** Its root is then a norm. */
  private isSumOfSquares(operand: number): boolean {
    const { constant, operands, weights } = asSum(this.graph, operand);
    return (
      constant >= 0 &&
      Array.from(operands).every(
        (term, k) => weights[k] >= 0 && this.isSquare(term) && this.isQuadratic(term),
      )
    );
  }

  private quadraticShape(node: number): number {
    const { operands, weights } = asSum(this.graph, node);
    const form = new QuadraticForm();
    let terms = 0;
    for (let k = 0; k < operands.length; k++) {
      if (!this.isQuadratic(operands[k])) continue;
      const [a, b = a] = Array.from(operandsOf(this.graph, operands[k]), (factor) =>
        asSum(this.graph, factor),
      );
      terms += a.operands.length * b.operands.length;
      if (terms > MOST_TERMS) return 0;
      for (let p = 0; p < a.operands.length; p++)
        for (let q = 0; q < b.operands.length; q++)
          form.add(a.operands[p], b.operands[q], weights[k] * a.weights[p] * b.weights[q]);
    }
    return form.shape();
  }
}

/** The shape of minus the function. */
function mirrored(shape: number): number {
  return shape === CONVEX ? CONCAVE : shape === CONCAVE ? CONVEX : shape;
}
