// Expression graphs in the prefix notation of .nl. A node that several others use becomes a defined variable,
// so that the text stays in proportion to the graph.

import {
  asSum,
  type ExpressionGraph,
  NO_NODE,
  OPERATORS,
  operandsOf,
  POWER,
  PRODUCT,
} from '../../model/nonlinear/graph.ts';

const OPCODES: Readonly<Record<Exclude<(typeof OPERATORS)[number], 'sum'>, number>> = {
  product: 2,
  power: 5,
  abs: 15,
  tanh: 37,
  tan: 38,
  sinh: 40,
  sin: 41,
  log: 43,
  exp: 44,
  cosh: 45,
  cos: 46,
  atanh: 47,
  atan: 49,
  asinh: 50,
  asin: 51,
  acosh: 52,
  acos: 53,
};

/** A line as it stands, or an operand that is still to be written. */
type Piece = string | number;

export class ExpressionWriter {
  /** The nodes that are defined variables, each with its number in the file. Operands come before their users. */
  readonly defined = new Map<number, number>();
  private readonly graph: ExpressionGraph;
  private readonly visits: Int32Array;
  private visit = 0;

  constructor(graph: ExpressionGraph, columnCount: number) {
    this.graph = graph;
    this.visits = new Int32Array(graph.operator.length);
    const uses = new Int32Array(graph.operator.length);
    for (const operand of graph.operands.columns) if (operand >= 0) uses[operand]++;
    for (const [node, count] of uses.entries()) {
      const isSmall = (): boolean => operandsOf(graph, node).every((operand, k) => operand < 0 && k < 2);
      if (count > 1 && !isSmall()) this.defined.set(node, columnCount + this.defined.size);
    }
  }

  /** The columns that a root depends on. */
  columnsUnder(root: number): Set<number> {
    const columns = new Set<number>();
    const pending = root === NO_NODE ? [] : [root];
    this.visit++;
    for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
      for (const operand of operandsOf(this.graph, node)) {
        if (operand < 0) columns.add(~operand);
        else if (this.visits[operand] !== this.visit) {
          this.visits[operand] = this.visit;
          pending.push(operand);
        }
      }
    }
    return columns;
  }

  /** Adds the lines of root + constant. `positions` holds each column's number in the file. */
  write(lines: string[], root: number, constant: number, positions: Int32Array): void {
    const pending = (root === NO_NODE ? [`n${constant}`] : this.pieces(root, constant)).reverse();
    for (let piece = pending.pop(); piece !== undefined; piece = pending.pop()) {
      if (typeof piece === 'string') lines.push(piece);
      else if (piece < 0) lines.push(`v${positions[~piece]}`);
      else if (this.defined.has(piece)) lines.push(`v${this.defined.get(piece)}`);
      else for (const part of this.pieces(piece, 0).reverse()) pending.push(part);
    }
  }

  private pieces(node: number, constant: number): Piece[] {
    const { graph } = this;
    const operator = graph.operator[node];
    const name = OPERATORS[operator];
    if (name !== 'sum') {
      const operands = Array.from(operandsOf(graph, node).subarray(0, operator === PRODUCT ? 2 : 1));
      return [`o${OPCODES[name]}`, ...operands, ...(operator === POWER ? [`n${graph.parameter[node]}`] : [])];
    }
    const { operands, weights } = asSum(graph, node);
    const terms = Array.from(operands, (operand, k): Piece[] =>
      weights[k] === 1 ? [operand] : [`o${OPCODES.product}`, `n${weights[k]}`, operand],
    );
    const total = constant + graph.parameter[node];
    if (total !== 0 || terms.length === 0) terms.push([`n${total}`]);
    // ASL takes a list of three terms or more only.
    const opening = terms.length > 2 ? ['o54', `${terms.length}`] : terms.length === 2 ? ['o0'] : [];
    return [...opening, ...terms.flat()];
  }
}
