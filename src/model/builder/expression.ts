import { InputError } from '../errors.ts';
import type { FunctionName } from '../nonlinear/graph.ts';
import { misuse, notAnOperand } from './misuse.ts';

/** Anything that the builder takes where an expression is expected. */
export type Operand = Expression | number;

/** `body` lies between `lower` and `upper`. Made by `le`, `ge`, `eq` and `between`. */
export interface Constraint {
  readonly body: Expression;
  readonly lower: number;
  readonly upper: number;
}

/** @internal An expression multiplied out. A variable may occur in several terms. */
export interface Expansion {
  constant: number;
  readonly linear: { readonly variable: Variable; readonly coefficient: number }[];
  readonly products: { readonly first: Variable; readonly second: Variable; readonly coefficient: number }[];
}

type Node =
  | { readonly kind: 'variable' }
  | { readonly kind: 'sum'; readonly operands: readonly Operand[]; readonly factor: number }
  | { readonly kind: 'product'; readonly first: Expression; readonly second: Expression }
  | { readonly kind: 'power'; readonly operand: Expression; readonly exponent: number }
  | { readonly kind: 'function'; readonly operand: Expression; readonly name: FunctionName };

/**
 * An immutable function of a model's variables. Operations take constant time, so that a long chain of
 * `plus` stays linear; the terms are multiplied out when the model takes the expression.
 */
export class Expression {
  /** @internal */
  readonly node: Node;
  /** @internal As written, without regard to terms that cancel; Infinity if it is no polynomial. */
  readonly degree: number;

  /** @internal */
  constructor(node: Node) {
    this.node = node;
    this.degree = degreeOfNode(node);
  }

  plus(...operands: Summand[]): Expression {
    return sum(this, operands);
  }

  minus(...operands: Summand[]): Expression {
    return sum(this, sum(operands).times(-1));
  }

  times(factor: Operand): Expression {
    if (typeof factor === 'number') return new Expression({ kind: 'sum', operands: [this], factor });
    return new Expression({ kind: 'product', first: this, second: factor });
  }

  dividedBy(divisor: Operand): Expression {
    return this.times(typeof divisor === 'number' ? 1 / divisor : sum(divisor).pow(-1));
  }

  /** An exponent that is an expression, or a number that is not whole, needs a positive base. */
  pow(exponent: Operand): Expression {
    if (typeof exponent !== 'number') {
      const logarithm = new Expression({ kind: 'function', name: 'log', operand: this });
      return new Expression({ kind: 'function', name: 'exp', operand: logarithm.times(exponent) });
    }
    if (exponent === 0 || exponent === 1) return exponent === 0 ? sum(1) : this;
    return exponent === 2 ? this.times(this) : new Expression({ kind: 'power', operand: this, exponent });
  }

  le(other: Operand): Constraint {
    return typeof other === 'number' ? this.between(-Infinity, other) : this.minus(other).le(0);
  }

  ge(other: Operand): Constraint {
    return typeof other === 'number' ? this.between(other, Infinity) : this.minus(other).ge(0);
  }

  eq(other: Operand): Constraint {
    return this.minus(other).between(0, 0);
  }

  between(lower: number, upper: number): Constraint {
    return { body: this, lower, upper };
  }

  /** @internal JavaScript would turn `2 * x` into NaN and `x <= 4` into false, far from where that shows. */
  [Symbol.toPrimitive](hint: string): string {
    if (hint !== 'number') return this.toString();
    throw misuse(
      'operators such as * and <= do not apply to expressions; write x.times(2), x.minus(y) and x.le(4)',
    );
  }

  /** @internal `place` names the row or objective in an error. */
  static expand(root: Operand, place: string): Expansion {
    const result: Expansion = { constant: 0, linear: [], products: [] };
    const pending: [Operand, number][] = [[root, 1]];
    for (let next = pending.pop(); next; next = pending.pop()) {
      const [operand, factor] = next;
      if (typeof operand === 'number') result.constant += factor * operand;
      else if (!(operand instanceof Expression)) throw notAnOperand(place, operand);
      else if (operand.node.kind === 'sum') {
        for (const inner of operand.node.operands.toReversed())
          pending.push([inner, factor * operand.node.factor]);
      } else if (operand.node.kind === 'product') {
        const { first, second } = operand.node;
        addProduct(result, Expression.expand(first, place), Expression.expand(second, place), factor, place);
      } else if (operand instanceof Variable) result.linear.push({ variable: operand, coefficient: factor });
      else if (operand.node.kind !== 'variable') {
        const { node } = operand;
        const inner = Expression.expand(node.operand, place);
        if (degree(inner) > 0)
          throw new InputError('unsupported', `${place} is neither linear nor quadratic`);
        result.constant +=
          factor *
          (node.kind === 'power' ? inner.constant ** node.exponent : Math[node.name](inner.constant));
      }
    }
    return result;
  }
}

/** A variable of one model. Made by `Model.variable`. */
export class Variable extends Expression {
  readonly name: string;

  /** @internal */
  constructor(name: string) {
    super({ kind: 'variable' });
    this.name = name;
  }
}

/** Numbers and expressions, in arrays or families nested to any depth. */
export type Summand = Operand | Iterable<Summand>;

/** The sum of numbers, expressions, and arrays or families of them. */
export function sum(...summands: Summand[]): Expression {
  return new Expression({ kind: 'sum', operands: flatten(summands, []), factor: 1 });
}

function flatten(summands: Iterable<Summand>, operands: Operand[]): Operand[] {
  for (const summand of summands) {
    if (typeof summand === 'object' && summand !== null && Symbol.iterator in summand)
      flatten(summand, operands);
    else operands.push(summand);
  }
  return operands;
}

function addProduct(result: Expansion, a: Expansion, b: Expansion, factor: number, place: string): void {
  if (degree(a) + degree(b) > 2) throw new InputError('unsupported', `${place} has a degree above two`);
  result.constant += factor * a.constant * b.constant;
  for (const [terms, constant] of [
    [a, b.constant],
    [b, a.constant],
  ] as const) {
    if (constant === 0) continue;
    const scale = factor * constant;
    for (const term of terms.linear) result.linear.push({ ...term, coefficient: scale * term.coefficient });
    for (const term of terms.products)
      result.products.push({ ...term, coefficient: scale * term.coefficient });
  }
  for (const first of a.linear) {
    for (const second of b.linear) {
      const coefficient = factor * first.coefficient * second.coefficient;
      result.products.push({ first: first.variable, second: second.variable, coefficient });
    }
  }
}

function degree({ linear, products }: Expansion): number {
  return products.length > 0 ? 2 : Math.min(linear.length, 1);
}

/** @internal What is no expression counts as a number here, and is refused when the model takes it. */
export function degreeOf(operand: Operand): number {
  return operand instanceof Expression ? operand.degree : 0;
}

function degreeOfNode(node: Node): number {
  if (node.kind === 'variable') return 1;
  if (node.kind === 'product') return degreeOf(node.first) + degreeOf(node.second);
  if (node.kind !== 'sum') return degreeOf(node.operand) === 0 ? 0 : Infinity;
  let highest = 0;
  for (const operand of node.operands) highest = Math.max(highest, degreeOf(operand));
  return highest;
}
