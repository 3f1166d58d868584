import type { Draft } from '../../model/draft.ts';
import { LIMITS } from '../limits.ts';
import { REFUSALS } from '../refusals.ts';
import { CENSUS_AT, countLpVariables } from '../text/census.ts';
import { isCoefficient } from '../text/numbers.ts';
import { quote } from '../text/text.ts';
import { WordValues } from '../text/words.ts';
import { Headings } from './headings.ts';
import type { Token, Tokens } from './tokens.ts';

export interface Sum {
  readonly columns: number[];
  readonly values: number[];
  readonly products: { readonly first: number; readonly second: number; value: number }[];
  constant: number;
}

const NON_FINITE = /^(?:inf|infinity|nan)$/i;

/** Reads the numbers, variables and sums of an LP file. A variable is declared by its first use. */
export class Expressions {
  readonly headings: Headings;
  private readonly tokens: Tokens;
  private readonly draft: Draft;
  private readonly columns = new WordValues();

  constructor(tokens: Tokens, draft: Draft) {
    this.tokens = tokens;
    this.draft = draft;
    this.headings = new Headings(tokens, this.isVariable);
  }

  readonly isVariable = ({ kind, value }: Token): boolean => kind === 'name' && this.columns.get(value) >= 0;

  variable(): number {
    const token = this.tokens.expect('name', 'a variable');
    const known = this.columns.get(token.value);
    if (known >= 0) return known;
    if (this.isNonFinite(token)) throw this.tokens.unexpected('a finite number or a variable', token);
    const count = this.draft.cost.length;
    if ((count === CENSUS_AT ? countLpVariables(this.tokens.text) : count + 1) > LIMITS.entities) {
      throw this.tokens.error('limit', `more than ${LIMITS.entities} variables`, token);
    }
    return this.declare(token.value);
  }

  /** How many tokens, from `distance` ahead, make a number with its sign; 0 if they make none. */
  numberLength(distance = 0): number {
    const signs = this.tokens.peek(distance).kind === 'sign' ? 1 : 0;
    const token = this.tokens.peek(distance + signs);
    return token.kind === 'number' || this.isNonFinite(token) ? signs + 1 : 0;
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
    const take = (word: number, value: number): boolean => this.addPlainTerm(sum, word, value);
    const { kind } = tokens.peek();
    if (kind === 'number' || kind === '[' || this.isAtVariable()) this.term(sum, 1);
    // Some writers put no sign before the quadratic part.
    while (tokens.peek().kind === 'sign' || tokens.peek().kind === '[') {
      tokens.takePlainTerms(take);
      if (tokens.peek().kind === 'sign' || tokens.peek().kind === '[') this.term(sum, this.signs());
    }
    return sum;
  }

  private declare(word: number): number {
    const column = this.draft.addColumn(this.tokens.words.list[word]);
    this.columns.set(word, column);
    return column;
  }

  /** False for a term that may need an error, and so its tokens. */
  private addPlainTerm(sum: Sum, word: number, value: number): boolean {
    const known = this.columns.get(word);
    const count = this.draft.cost.length;
    if (!isCoefficient(value)) return false;
    if (
      known < 0 &&
      (count === CENSUS_AT || count >= LIMITS.entities || NON_FINITE.test(this.tokens.words.list[word]))
    )
      return false;
    sum.columns.push(known < 0 ? this.declare(word) : known);
    sum.values.push(value);
    return true;
  }

  private isNonFinite({ kind, start, end, value }: Token): boolean {
    const length = end - start;
    return (
      kind === 'name' && (length === 3 || length === 8) && NON_FINITE.test(this.tokens.words.list[value])
    );
  }

  private isAtVariable(): boolean {
    const { tokens } = this;
    return tokens.peek().kind === 'name' && tokens.peek(1).kind !== ':' && !this.headings.endsSum();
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
      sum.products.push({ first, second: this.secondFactor(first, name), value: coefficient });
    }
    if (!tokens.accept('/')) return;
    const divisor = tokens.next();
    if (divisor.kind !== 'number' || divisor.value !== 2) throw tokens.unexpected('2 after "] /"', divisor);
    for (let k = from; k < sum.products.length; k++) sum.products[k].value /= 2;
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
