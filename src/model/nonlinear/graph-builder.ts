import {
  type ExpressionGraph,
  type FunctionName,
  NO_NODE,
  type NonlinearParts,
  nodesUnder,
  OPERATORS,
  POWER,
  PRODUCT,
  SUM,
  type WeightedSum,
} from './graph.ts';

const ONES = [1, 1];

/**
 * Builds an {@link ExpressionGraph}. Operands are nodes, or column j as ~j. A node that is asked for twice is
 * stored once: files repeat their subexpressions, and each is then evaluated and differentiated once.
 */
export class GraphBuilder {
  private readonly operator: number[];
  private readonly parameter: number[];
  private readonly starts: number[];
  private readonly operands: number[];
  private readonly weights: number[];
  private readonly byHash = new Map<number, number>();

  /** The nodes of `base` keep their indices. */
  constructor(base?: ExpressionGraph) {
    this.operator = Array.from(base?.operator ?? []);
    this.parameter = Array.from(base?.parameter ?? []);
    this.starts = Array.from(base?.operands.starts ?? [0]);
    this.operands = Array.from(base?.operands.columns ?? []);
    this.weights = Array.from(base?.operands.values ?? []);
  }

  /** Always a node, as the root of a row must be. */
  sum({ constant, operands, weights }: WeightedSum): number {
    return this.node(SUM, constant, operands, weights);
  }

  /** The sum as an operand: a lone term stands for itself. */
  operand(sum: WeightedSum): number {
    const isLone = sum.constant === 0 && sum.operands.length === 1 && sum.weights[0] === 1;
    return isLone ? sum.operands[0] : this.sum(sum);
  }

  product(a: number, b: number): number {
    return a === b ? this.power(a, 2) : this.node(PRODUCT, 0, a < b ? [a, b] : [b, a], ONES);
  }

  power(base: number, exponent: number): number {
    return this.node(POWER, exponent, [base], ONES);
  }

  apply(name: FunctionName, operand: number): number {
    return this.node(OPERATORS.indexOf(name), 0, [operand], ONES);
  }

  /** The parts with these roots, without the nodes that none of them uses; undefined if there is no root. */
  finish(objective: number, rows: Int32Array, pairs: Int32Array): NonlinearParts | undefined {
    const isUsed = nodesUnder(this.graph(), [objective, ...rows, ...pairs]);
    if (!isUsed.includes(1)) return undefined;
    const kept = new GraphBuilder();
    const index = new Int32Array(isUsed.length);
    for (let node = 0; node < isUsed.length; node++) {
      if (!isUsed[node]) continue;
      for (let at = this.starts[node]; at < this.starts[node + 1]; at++) {
        const operand = this.operands[at];
        kept.operands.push(operand < 0 ? operand : index[operand]);
        kept.weights.push(this.weights[at]);
      }
      index[node] = kept.close(this.operator[node], this.parameter[node]);
    }
    const moved = (root: number): number => (root === NO_NODE ? root : index[root]);
    return {
      graph: kept.graph(),
      objective: moved(objective),
      rows: rows.map(moved),
      pairs: pairs.map(moved),
    };
  }

  /** All the nodes so far. */
  graph(): ExpressionGraph {
    return {
      operator: new Uint8Array(this.operator),
      parameter: new Float64Array(this.parameter),
      operands: {
        starts: new Int32Array(this.starts),
        columns: new Int32Array(this.operands),
        values: new Float64Array(this.weights),
      },
    };
  }

  private node(
    operator: number,
    parameter: number,
    operands: ArrayLike<number>,
    weights: ArrayLike<number>,
  ): number {
    let hash = mixed(operator, parameter);
    for (let k = 0; k < operands.length; k++) hash = mixed(Math.imul(hash, 31) + operands[k], weights[k]);
    const known = this.byHash.get(hash);
    if (known !== undefined && this.operator[known] === operator && this.parameter[known] === parameter) {
      if (this.hasOperands(known, operands, weights)) return known;
    }
    for (let k = 0; k < operands.length; k++) {
      this.operands.push(operands[k]);
      this.weights.push(weights[k]);
    }
    this.byHash.set(hash, this.operator.length);
    return this.close(operator, parameter);
  }

  private hasOperands(node: number, operands: ArrayLike<number>, weights: ArrayLike<number>): boolean {
    const from = this.starts[node];
    if (this.starts[node + 1] - from !== operands.length) return false;
    for (let k = 0; k < operands.length; k++)
      if (this.operands[from + k] !== operands[k] || this.weights[from + k] !== weights[k]) return false;
    return true;
  }

  private close(operator: number, parameter: number): number {
    this.starts.push(this.operands.length);
    this.parameter.push(parameter);
    return this.operator.push(operator) - 1;
  }
}

const REAL = new Float64Array(1);
const WORDS = new Int32Array(REAL.buffer);

function mixed(hash: number, value: number): number {
  REAL[0] = value;
  const spread = Math.imul(Math.imul(hash, 0x9e3779b1) ^ WORDS[0] ^ (WORDS[1] >>> 15) ^ WORDS[1], 0x85ebca6b);
  return (spread ^ (spread >>> 13)) >> 1;
}
