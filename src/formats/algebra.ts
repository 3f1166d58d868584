import type { InputError } from '../model/errors.ts';
import { FUNCTIONS, isFunctionName } from '../model/nonlinear/graph.ts';
import type { GraphBuilder } from '../model/nonlinear/graph-builder.ts';
import { LIMITS } from './limits.ts';
import type { Polynomial } from './polynomial.ts';

/** What can be worked out on constants. Of these, floor, ceil and atan2 are refused on a variable. */
const ON_CONSTANTS = new Map<string, (...values: number[]) => number>([
  ...([...FUNCTIONS, 'floor', 'ceil', 'sqrt', 'cbrt', 'log10', 'log2', 'atan2'] as const).map(
    (name) => [name, Math[name]] as const,
  ),
  ['inv', (a) => 1 / a],
  ['/', (a, b) => a / b],
  ['^', (a, b) => a ** b],
]);

const EXPONENTS = new Map([
  ['sqrt', 0.5],
  ['inv', -1],
]);
const LOG_BASES = new Map([
  ['log10', Math.LN10],
  ['log2', Math.LN2],
]);

/**
 * Works out the operators of an expression tree: as a polynomial up to degree two, and as nodes of the
 * graph beyond that. A short file can describe a huge expansion, so the work is counted and capped before it is done.
 */
export class Algebra {
  private budget: number;
  private readonly graph: GraphBuilder;
  private readonly limitError: (reason: string) => InputError;

  constructor(graph: GraphBuilder, fileBytes: number, limitError: (reason: string) => InputError) {
    this.graph = graph;
    this.budget = LIMITS.expandedTerms + fileBytes;
    this.limitError = limitError;
  }

  /** target += factor * operand */
  add(target: Polynomial, operand: Polynomial, factor: number): void {
    this.spend(operand.size);
    target.add(operand, factor);
  }

  /** target += factor * operator(operands). False if the operator is not supported on these operands. */
  apply(target: Polynomial, operator: string, operands: readonly Polynomial[], factor: number): boolean {
    for (const operand of operands) this.simplify(operand);
    const [a, b] = operands;
    const evaluate = ON_CONSTANTS.get(operator);
    if (operands.length !== (operator === '*' ? 2 : evaluate?.length)) return false;
    if (operator === '*') this.multiply(target, a, b, factor);
    else if (evaluate && operands.every(({ degree }) => degree === 0))
      target.constant += factor * evaluate(...operands.map(({ constant }) => constant));
    else if (operator === '/') this.divide(target, a, b, factor);
    else if (operator === '^' && b.degree === 0) this.raise(target, a, b.constant, factor);
    else if (operator === '^') this.exponentiate(target, a, b, factor);
    else return this.applyFunction(target, operator, a, factor);
    return true;
  }

  /** Adds up like terms. Products of sums are multiplied out only if they cancel. */
  simplify(sum: Polynomial): Polynomial {
    sum.simplify();
    const mayCancel = sum.factors.length > 0 && sum.factors.length + sum.products.length > 1;
    return mayCancel && sum.seemsAffine ? this.expand(sum).simplify() : sum;
  }

  /** An objective of degree two is multiplied out, for the routes of quadratic models. */
  finishObjective(objective: Polynomial): Polynomial {
    if (objective.nodes.length > 0) objective.simplify();
    return objective.nodes.length > 0 ? objective : this.expand(objective);
  }

  private expand(sum: Polynomial): Polynomial {
    this.spend(sum.expandedSize);
    return sum.expand();
  }

  private multiply(target: Polynomial, a: Polynomial, b: Polynomial, factor: number): void {
    if (a.degree === 0) this.add(target, b, factor * a.constant);
    else if (b.degree === 0) this.add(target, a, factor * b.constant);
    else if (a.degree + b.degree === 2) {
      this.spend(a.size + b.size);
      target.addProduct(a, b, factor);
    } else addNode(target, this.graph.product(this.operand(a), this.operand(b)), factor);
  }

  private divide(target: Polynomial, a: Polynomial, b: Polynomial, factor: number): void {
    if (b.degree === 0) this.add(target, a, factor / b.constant);
    else if (a.degree === 0) this.raise(target, b, -1, factor * a.constant);
    else addNode(target, this.graph.product(this.operand(a), this.graph.power(this.operand(b), -1)), factor);
  }

  private raise(target: Polynomial, base: Polynomial, exponent: number, factor: number): void {
    if (exponent === 2) this.multiply(target, base, base, factor);
    else if (exponent === 1) this.add(target, base, factor);
    else if (exponent === 0) target.constant += factor;
    else addNode(target, this.graph.power(this.operand(base), exponent), factor);
  }

  /** base^exponent = exp(exponent * log(base)), for a positive base. */
  private exponentiate(target: Polynomial, base: Polynomial, exponent: Polynomial, factor: number): void {
    const { graph } = this;
    const inner =
      base.degree === 0
        ? graph.operand({
            constant: 0,
            operands: [this.operand(exponent)],
            weights: [Math.log(base.constant)],
          })
        : graph.product(this.operand(exponent), graph.apply('log', this.operand(base)));
    addNode(target, graph.apply('exp', inner), factor);
  }

  private applyFunction(target: Polynomial, name: string, operand: Polynomial, factor: number): boolean {
    const [exponent, logBase] = [EXPONENTS.get(name), LOG_BASES.get(name)];
    if (exponent) this.raise(target, operand, exponent, factor);
    else if (logBase) addNode(target, this.graph.apply('log', this.operand(operand)), factor / logBase);
    else if (isFunctionName(name)) addNode(target, this.graph.apply(name, this.operand(operand)), factor);
    else return false;
    return true;
  }

  private operand(sum: Polynomial): number {
    this.spend(sum.factors.reduce((total, { first, second }) => total + first.size + second.size, sum.size));
    return sum.toOperand(this.graph);
  }

  private spend(terms: number): void {
    this.budget -= terms;
    if (this.budget < 0)
      throw this.limitError(`the expressions multiply out to more than ${LIMITS.expandedTerms} terms`);
  }
}

function addNode(target: Polynomial, node: number, value: number): void {
  if (value !== 0) target.nodes.push({ node, value });
}
