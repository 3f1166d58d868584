// Writes a quadratic as Σ a_k b_k + rest, with every a_k, b_k and the rest affine and provably non-negative.
// LP and MPS files hold their products multiplied out, so the factors are found by division. Each step is an
// identity: a poor choice of divisor can miss a factoring, but cannot give a wrong one.

import type { Polynomial } from '../polynomial.ts';
import { type Affine, cancelled, type Proof, type Signs, scaled } from './signs.ts';

export interface Factoring {
  readonly products: readonly (readonly [Affine, Affine])[];
  readonly rest: Affine;
}

/** In place of a column, for the terms of lower degree. */
const ONE = -1;
/** From the most telling cofactor to the least. */
const PREFERENCES: readonly ((proof: Proof) => boolean)[] = [
  ({ slack }): boolean => slack !== undefined,
  ({ isTight }): boolean => isTight,
  (): boolean => true,
];
const MOST_PASSES = 8;
/** Dividing by a row is tried only on a quadratic of so many variables. */
const MOST_DIVIDED = 100;

export function affineOf({ columns, values, constant }: Polynomial, factor = 1): Affine {
  return scaled({ terms: new Map(columns.map((j, at) => [j, values[at]])), constant }, factor);
}

/** The products as the file has them, each with its weight. */
export function factorAsWritten(
  products: readonly (readonly [number, Affine, Affine])[],
  rest: Affine,
  signs: Signs,
): Factoring | null {
  const found: [Affine, Affine][] = [];
  for (const [weight, a, b] of products) {
    if (weight === 0) continue;
    if (a.terms.size === 0 || b.terms.size === 0) return null;
    const pair = [1, -1]
      .map((sign): [Affine, Affine] => [scaled(a, sign), scaled(b, sign * Math.sign(weight))])
      .find((factors) => factors.every((factor) => signs.prove(factor)));
    if (!pair) return null;
    found.push(pair);
  }
  return signs.prove(rest) ? { products: found, rest } : null;
}

export function factorByDivision(body: Polynomial, signs: Signs): Factoring | null {
  const byBounds = new Quadratic(body, signs);
  for (const accepts of PREFERENCES) {
    for (let pass = 0; pass < MOST_PASSES && byBounds.divideByBounds(accepts); pass++);
  }
  const found = byBounds.finish();
  if (found) return found;
  const variables = new Quadratic(body, signs).variables();
  if (variables.length > MOST_DIVIDED) return null;
  const [pivot] = variables;
  for (const slack of signs
    .slacksOf(pivot)
    .filter(({ terms }) => terms.size <= variables.length)
    .slice(0, MOST_DIVIDED)) {
    const byRow = new Quadratic(body, signs);
    const whole = byRow.divide(slack, pivot, () => true) && byRow.finish();
    if (whole) return whole;
  }
  return null;
}

/** What is left of a quadratic, and the products that have been taken from it. */
class Quadratic {
  private readonly signs: Signs;
  /** The coefficient of x_i x_j, under both i and j. */
  private readonly entries = new Map<number, Map<number, number>>();
  /** The largest term that has gone into each entry. */
  private readonly sizes = new Map<number, number>();
  private readonly products: [Affine, Affine][] = [];

  constructor(body: Polynomial, signs: Signs) {
    this.signs = signs;
    for (const { first, second, value } of body.products) this.add(first, second, value);
    for (const [at, j] of body.columns.entries()) this.add(j, ONE, body.values[at]);
    this.add(ONE, ONE, body.constant);
  }

  /** Those that are still in a product, the one in the most products first. */
  variables(): number[] {
    const count = (j: number): number => this.termsWith(j).terms.size;
    const counts = [...this.entries.keys()].filter((j) => j !== ONE).map((j) => [j, count(j)]);
    return counts
      .filter(([, size]) => size > 0)
      .sort((a, b) => b[1] - a[1])
      .map(([j]) => j);
  }

  /** One pass over the variables, each as its distance from a bound. True if a product was taken. */
  divideByBounds(accepts: (proof: Proof) => boolean): boolean {
    const { signs, products } = this;
    const before = products.length;
    for (const j of this.variables()) {
      const [lower, upper] = [signs.lower[j], signs.upper[j]];
      const above = { terms: new Map([[j, 1]]), constant: 0 - lower };
      const below = { terms: new Map([[j, -1]]), constant: upper };
      if (!(lower > -Infinity && this.divide(above, j, accepts)) && upper < Infinity)
        this.divide(below, j, accepts);
    }
    return products.length > before;
  }

  /** Takes out the multiple of a non-negative divisor that removes `pivot`, if the quotient is non-negative too. */
  divide(divisor: Affine, pivot: number, accepts: (proof: Proof) => boolean): boolean {
    const lead = divisor.terms.get(pivot) ?? 0;
    const { terms: held, constant } = this.termsWith(pivot);
    const own = (held.get(pivot) ?? 0) / lead;
    const terms = new Map<number, number>();
    for (const j of new Set([...held.keys(), ...divisor.terms.keys()])) {
      const value =
        j === pivot ? own : cancelled(held.get(j) ?? 0, -own * (divisor.terms.get(j) ?? 0)) / lead;
      if (value !== 0) terms.set(j, value);
    }
    const quotient = { terms, constant: cancelled(constant, -own * divisor.constant) / lead };
    const proof = terms.size > 0 ? this.signs.prove(quotient) : null;
    if (!proof || !accepts(proof)) return false;
    for (const [i, a] of [...divisor.terms, [ONE, divisor.constant]]) {
      for (const [j, b] of [...terms, [ONE, quotient.constant]]) this.add(i, j, -a * b);
    }
    this.products.push([divisor, proof.slack ?? quotient]);
    return true;
  }

  finish(): Factoring | null {
    const rest = this.termsWith(ONE);
    return this.variables().length === 0 && this.signs.prove(rest) ? { products: this.products, rest } : null;
  }

  private termsWith(column: number): Affine {
    const terms = new Map(this.entries.get(column));
    const constant = terms.get(ONE) ?? 0;
    terms.delete(ONE);
    return { terms, constant };
  }

  private add(i: number, j: number, value: number): void {
    if (value === 0) return;
    const key = Math.min(i, j) * 2 ** 26 + Math.max(i, j) + 1;
    const size = Math.max(this.sizes.get(key) ?? 0, Math.abs(value));
    this.sizes.set(key, size);
    const total = cancelled(this.entries.get(i)?.get(j) ?? 0, value, size);
    for (const [from, to] of [
      [i, j],
      [j, i],
    ]) {
      const row = this.entries.get(from) ?? new Map<number, number>();
      this.entries.set(from, row);
      if (total === 0) row.delete(to);
      else row.set(to, total);
    }
  }
}
