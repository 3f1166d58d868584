import type { Draft, Terms } from '../model/draft.ts';
import { NO_NODE } from '../model/nonlinear/graph.ts';
import type { GraphBuilder } from '../model/nonlinear/graph-builder.ts';

/** value * first * second, for two affine factors that have not been multiplied out. */
interface Factors {
  readonly first: Polynomial;
  readonly second: Polynomial;
  readonly value: number;
}

/**
 * A sum of terms over column indices, as the readers of expression trees build it: those of degree two at
 * most, and nodes of an expression graph for all others. Products of sums stay in factors until `expand`,
 * since a nonlinear model is smaller, and rounds less, without multiplying them out.
 */
export class Polynomial {
  constant = 0;
  columns: number[] = [];
  values: number[] = [];
  products: { readonly first: number; readonly second: number; readonly value: number }[] = [];
  factors: Factors[] = [];
  nodes: { readonly node: number; readonly value: number }[] = [];

  get size(): number {
    return this.columns.length + this.products.length + this.factors.length + this.nodes.length;
  }

  /** Call `simplify` first if terms may cancel. */
  get degree(): number {
    if (this.nodes.length > 0) return Infinity;
    return this.products.length + this.factors.length > 0 ? 2 : Math.min(this.columns.length, 1);
  }

  /** How many products `expand` would make. */
  get expandedSize(): number {
    let total = 0;
    for (const { first, second } of this.factors)
      total += (first.size * second.size) / (first === second ? 2 : 1);
    return total;
  }

  addTerm(column: number, value: number): void {
    this.columns.push(column);
    this.values.push(value);
  }

  add(other: Polynomial, factor: number): void {
    if (factor === 0) return;
    this.constant += factor * other.constant;
    this.addLinearPart(other, factor);
    for (const { first, second, value } of other.products)
      this.products.push({ first, second, value: factor * value });
    for (const { first, second, value } of other.factors)
      this.factors.push({ first, second, value: factor * value });
    for (const { node, value } of other.nodes) this.nodes.push({ node, value: factor * value });
  }

  /** For two operands of degree one, which must not change afterwards. */
  addProduct(a: Polynomial, b: Polynomial, factor: number): void {
    if (factor === 0) return;
    if (a.size + b.size === 2 && a.constant === 0 && b.constant === 0) this.multiplyOut(a, b, factor);
    else this.factors.push({ first: a, second: b, value: factor });
  }

  expand(): this {
    for (const { first, second, value } of this.factors.splice(0)) this.multiplyOut(first, second, value);
    return this;
  }

  /** Adds up like terms, and drops those that come to zero. */
  simplify(): this {
    if (this.columns.length > 1 || this.values[0] === 0) {
      const totals = new Map<number, number>();
      for (const [at, j] of this.columns.entries()) totals.set(j, (totals.get(j) ?? 0) + this.values[at]);
      this.columns = [];
      this.values = [];
      for (const [j, value] of totals) if (value !== 0) this.addTerm(j, value);
    }
    if (this.products.length > 1 || this.products[0]?.value === 0) this.simplifyProducts();
    if (this.nodes.length > 1 || this.nodes[0]?.value === 0) {
      const totals = new Map<number, number>();
      for (const { node, value } of this.nodes) totals.set(node, (totals.get(node) ?? 0) + value);
      this.nodes = Array.from(totals, ([node, value]) => ({ node, value })).filter(
        ({ value }) => value !== 0,
      );
    }
    return this;
  }

  /** Whether the terms of degree two seem to cancel, as in (x + 1)² - x². It tries one irregular direction. */
  get seemsAffine(): boolean {
    const step = (column: number): number => Math.sin(1 + column * 12.9898);
    const slope = ({ columns, values }: Polynomial): number =>
      columns.reduce((total, column, at) => total + values[at] * step(column), 0);
    const terms = [
      ...this.products.map(({ first, second, value }) => value * step(first) * step(second)),
      ...this.factors.map(({ first, second, value }) => value * slope(first) * slope(second)),
    ];
    const size = terms.reduce((total, term) => total + Math.abs(term), 0);
    return Math.abs(terms.reduce((total, term) => total + term, 0)) <= 1e-12 * size;
  }

  /** The whole sum as an operand of the graph. */
  toOperand(graph: GraphBuilder): number {
    const { operands, weights } = this.curvedTerms(graph);
    return graph.operand({
      constant: this.constant,
      operands: [...this.columns.map((column) => ~column), ...operands],
      weights: [...this.values, ...weights],
    });
  }

  /** The terms of a row or a pair, without the constant. */
  toTerms(graph: GraphBuilder): Terms {
    const node = this.degree > 1 ? graph.sum({ constant: 0, ...this.curvedTerms(graph) }) : NO_NODE;
    return { columns: this.columns, values: this.values, node };
  }

  /** A quadratic objective must have been expanded. */
  addToObjective(draft: Draft): void {
    draft.offset += this.constant;
    for (const [at, j] of this.columns.entries()) draft.cost[j] += this.values[at];
    if (this.nodes.length + this.factors.length > 0)
      draft.objectiveNode = draft.graph.sum({ constant: 0, ...this.curvedTerms(draft.graph) });
    else for (const { first, second, value } of this.products) draft.addProduct(first, second, value);
  }

  private curvedTerms(graph: GraphBuilder): { operands: number[]; weights: number[] } {
    const operands: number[] = [];
    const weights: number[] = [];
    for (const { first, second, value } of this.products) {
      operands.push(graph.product(~first, ~second));
      weights.push(value);
    }
    for (const { first, second, value } of this.factors) {
      operands.push(graph.product(first.toOperand(graph), second.toOperand(graph)));
      weights.push(value);
    }
    for (const { node, value } of this.nodes) {
      operands.push(node);
      weights.push(value);
    }
    return { operands, weights };
  }

  /** Adds factor * a * b term by term. Both are affine. */
  multiplyOut(a: Polynomial, b: Polynomial, factor: number): void {
    this.add(a, factor * b.constant);
    if (a.constant !== 0) this.addLinearPart(b, factor * a.constant);
    for (let i = 0; i < a.columns.length; i++) {
      // A square lists each mixed product once.
      for (let j = a === b ? i : 0; j < b.columns.length; j++) {
        this.products.push({
          first: a.columns[i],
          second: b.columns[j],
          value: (a === b && j > i ? 2 : 1) * factor * a.values[i] * b.values[j],
        });
      }
    }
  }

  private simplifyProducts(): void {
    const sorted = this.products
      .map(({ first, second, value }) => ({
        first: Math.min(first, second),
        second: Math.max(first, second),
        value,
      }))
      .sort((a, b) => a.first - b.first || a.second - b.second);
    const merged: typeof sorted = [];
    for (const term of sorted) {
      const last = merged.at(-1);
      if (last?.first === term.first && last.second === term.second) last.value += term.value;
      else merged.push(term);
    }
    this.products = merged.filter(({ value }) => value !== 0);
  }

  private addLinearPart(other: Polynomial, factor: number): void {
    for (let at = 0; at < other.columns.length; at++)
      this.addTerm(other.columns[at], factor * other.values[at]);
  }
}
