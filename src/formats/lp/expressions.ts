import type { Draft } from '../../model/draft.ts';
import { LIMITS } from '../limits.ts';
import { REFUSALS } from '../refusals.ts';
import { isCoefficient } from '../text/numbers.ts';
import { quote } from '../text/text.ts';
import { type Heading, headingAhead } from './sections.ts';
import type { Token, Tokens } from './tokens.ts';

export interface Sum {
  readonly columns: number[];
  readonly values: number[];
  readonly products: { readonly first: number; readonly second: number; coefficient: number }[];
  constant: number;
}

const NON_FINITE = /^(?:inf|infinity|nan)$/i;

/** Reads the numbers, variables and sums of an LP file. A variable is declared by its first use. */
export class Expressions {
  private readonly tokens: Tokens;
  private readonly draft: Draft;
  private readonly columns = new Map<string, number>();

  constructor(tokens: Tokens, draft: Draft) {
    this.tokens = tokens;
    this.draft = draft;
  }

  readonly isVariable = (name: string): boolean => this.columns.has(name);

  heading(): Heading | undefined {
    return headingAhead(this.tokens, this.isVariable);
  }

  variable(): number {
    const token = this.tokens.expect('name', 'a variable');
    const known = this.columns.get(token.text);
    if (known !== undefined) return known;
    if (NON_FINITE.test(token.text)) throw this.tokens.unexpected('a finite number or a variable', token);
    if (this.columns.size >= LIMITS.entities) {
      throw this.tokens.error('limit', `more than ${LIMITS.entities} variables`, token);
    }
    const column = this.draft.addColumn(token.text);
    this.columns.set(token.text, column);
    return column;
  }

  /** How many tokens, from `distance` ahead, make a number with its sign; 0 if they make none. */
  numberLength(distance = 0): number {
    const signs = this.tokens.peek(distance).kind === 'sign' ? 1 : 0;
    const { kind, text } = this.tokens.peek(distance + signs);
    return kind === 'number' || (kind === 'name' && NON_FINITE.test(text)) ? signs + 1 : 0;
  }

  /** A signed number, which may be infinite. */
  number(expected: string): number {
    const sign = this.signs();
    const token = this.tokens.next();
    if (token.kind === 'number') return sign * token.value;
    if (token.kind === 'name' && /^inf(inity)?$/i.test(token.text)) return sign * Infinity;
    throw this.tokens.unexpected(expected, token);
  }

  /** Terms up to the first token that cannot continue the sum. It may be empty. */
  sum(): Sum {
    const { tokens } = this;
    const sum: Sum = { columns: [], values: [], products: [], constant: 0 };
    const { kind } = tokens.peek();
    if (kind === 'number' || kind === '[' || this.isAtVariable()) this.term(sum, 1);
    // Some writers put no sign before the quadratic part.
    while (tokens.peek().kind === 'sign' || tokens.peek().kind === '[') this.term(sum, this.signs());
    return sum;
  }

  private isAtVariable(): boolean {
    const { tokens } = this;
    const { kind, atMargin } = tokens.peek();
    if (kind !== 'name' || tokens.peek(1).kind === ':') return false;
    const section = this.heading()?.section;
    // An objective may be a lone, indented `gen` or `bin`, which is not yet known as a variable.
    const isList = section === 'integers' || section === 'binaries';
    return section === undefined || (isList && !atMargin && this.columns.size === 0);
  }

  private signs(): number {
    let sign = 1;
    while (this.tokens.peek().kind === 'sign') sign *= this.tokens.next().value;
    return sign;
  }

  private coefficient(): number {
    const token = this.tokens.next();
    if (isCoefficient(token.value)) return token.value;
    throw this.tokens.error('invalid-model', REFUSALS.infiniteCoefficient(token.text), token);
  }

  private term(sum: Sum, sign: number): void {
    const { tokens } = this;
    if (tokens.accept('[')) {
      this.bracket(sum, sign);
      return;
    }
    let value = sign;
    if (tokens.peek().kind === 'number') {
      value *= this.coefficient();
      if (!tokens.accept('*') && !this.isAtVariable()) {
        sum.constant += value;
        return;
      }
    }
    const name = tokens.peek();
    sum.columns.push(this.variable());
    sum.values.push(value);
    if (tokens.peek().kind === '*' || tokens.peek().kind === '^') {
      throw tokens.error('syntax', `the product with ${quote(name.text)} must stand inside [ ]`);
    }
  }

  /** `[ 2 x ^ 2 + x * y ] / 2`, after the opening bracket. */
  private bracket(sum: Sum, sign: number): void {
    const { tokens } = this;
    const from = sum.products.length;
    while (!tokens.accept(']')) {
      if (sum.products.length > from && tokens.peek().kind !== 'sign') throw tokens.unexpected('+, - or ]');
      let coefficient = sign * this.signs();
      if (tokens.peek().kind === 'number') {
        coefficient *= this.coefficient();
        tokens.accept('*');
      }
      const name = tokens.peek();
      const first = this.variable();
      sum.products.push({ first, second: this.secondFactor(first, name), coefficient });
    }
    if (!tokens.accept('/')) return;
    const divisor = tokens.next();
    if (divisor.kind !== 'number' || divisor.value !== 2) throw tokens.unexpected('2 after "] /"', divisor);
    for (let k = from; k < sum.products.length; k++) sum.products[k].coefficient /= 2;
  }

  private secondFactor(first: number, name: Token): number {
    const { tokens } = this;
    const isPower = tokens.accept('^');
    if (!isPower) tokens.expect('*', '* or ^ in a quadratic term');
    const second = isPower ? first : this.variable();
    const degree = isPower ? tokens.expect('number', 'an exponent').value : 2;
    if (degree === 2 && tokens.peek().kind !== '*' && tokens.peek().kind !== '^') return second;
    throw tokens.error('unsupported', `the term in ${quote(name.text)} is not of degree two`, name);
  }
}
