import { InputError } from '../errors.ts';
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
  | { readonly kind: 'product'; readonly first: Expression; readonly second: Expression };

/**
 * An immutable polynomial of degree two at most. Operations take constant time, so that a long chain of
 * `plus` stays linear; the terms are multiplied out when the model takes the expression.
 */
export class Expression {
  private readonly node: Node;

  /** @internal */
  constructor(node: Node) {
    this.node = node;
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
