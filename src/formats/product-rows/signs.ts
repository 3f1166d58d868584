// What a model's bounds, linear rows and pairs prove about the sign of an affine expression.

import { NO_NODE } from '../../model/nonlinear/graph.ts';
import type { Problem } from '../../model/problem.ts';
import { rowOf } from '../../model/sparse.ts';

export interface Affine {
  readonly terms: ReadonlyMap<number, number>;
  readonly constant: number;
}

/** Why an expression is non-negative. */
export interface Proof {
  /** Its proved least value is 0, not more. */
  readonly isTight: boolean;
  /** If it is a multiple of a row's slack or a pair's g: that, in the row's own units. */
  readonly slack?: Affine;
}

/** A sum this small, relative to its terms, is what is left of digits that a file has rounded. */
export const ROUNDING = 1e-14;
/** How many of the rows of one variable are tried as a proof. */
const MOST_ROWS = 2000;

export function scaled({ terms, constant }: Affine, factor: number): Affine {
  return {
    terms: new Map(Array.from(terms, ([j, value]) => [j, factor * value])),
    constant: factor * constant + 0,
  };
}

/** a + b, or 0 where that is only the rounding of terms as large as `size`. */
export function cancelled(a: number, b: number, size = Math.abs(b)): number {
  return Math.abs(a + b) <= ROUNDING * size ? 0 : a + b;
}

export class Signs {
  /** With what rows of one variable and the boxes of pairs add. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** By column, the non-negative expressions that hold it. */
  private readonly slacks = new Map<number, Affine[]>();

  /** Only the rows that hold one of `columns` are looked at. */
  constructor(problem: Problem, columns: ReadonlySet<number>) {
    const { rows, rowLower, rowUpper, pairs, nonlinear } = problem;
    this.lower = problem.lower.slice();
    this.upper = problem.upper.slice();
    const learn = (matrix: Problem['rows'], i: number, lower: number, upper: number): void => {
      const row = rowOf(matrix, i);
      if (!row.columns.some((j) => columns.has(j))) return;
      const terms = new Map(Array.from(row.columns, (j, at) => [j, row.values[at]]));
      if (lower > -Infinity) this.add({ terms, constant: 0 - lower });
      if (upper < Infinity) this.add(scaled({ terms, constant: -upper }, -1));
    };
    for (let i = 0; i < rowLower.length; i++)
      if (nonlinear?.rows[i] === NO_NODE) learn(rows, i, rowLower[i], rowUpper[i]);
    for (const [k, j] of pairs.column.entries()) {
      this.lower[j] = Math.max(this.lower[j], pairs.lower[k]);
      this.upper[j] = Math.min(this.upper[j], pairs.upper[k]);
      if (nonlinear?.pairs[k] !== NO_NODE) continue;
      const zero = -pairs.constant[k];
      learn(
        pairs.expression,
        k,
        pairs.upper[k] < Infinity ? -Infinity : zero,
        pairs.lower[k] > -Infinity ? Infinity : zero,
      );
    }
  }

  slacksOf(column: number): readonly Affine[] {
    return this.slacks.get(column)?.slice(0, MOST_ROWS) ?? [];
  }

  /** The best proof, from the bounds alone or with one row, that the expression is non-negative; or null. */
  prove(expression: Affine): Proof | null {
    let best = this.byBounds(expression);
    let [pivot] = expression.terms.keys();
    const count = (j: number): number => this.slacks.get(j)?.length || Infinity;
    for (const j of expression.terms.keys()) if (count(j) < count(pivot)) pivot = j;
    for (const slack of this.slacksOf(pivot)) {
      const factor = (expression.terms.get(pivot) ?? 0) / (slack.terms.get(pivot) ?? 0);
      if (!(factor > 0) || this.addsUnboundedTerm(slack, expression)) continue;
      const terms = new Map(expression.terms);
      for (const [j, value] of slack.terms) {
        const left = cancelled(terms.get(j) ?? 0, -factor * value);
        if (left === 0) terms.delete(j);
        else terms.set(j, left);
      }
      const proof = this.byBounds({
        terms,
        constant: cancelled(expression.constant, -factor * slack.constant),
      });
      if (proof?.isTight && terms.size === 0) return { isTight: true, slack };
      if (!best?.isTight) best = proof ?? best;
    }
    return best;
  }

  /** Whether taking the slack away leaves a term without a lower bound. On a dense row that shows at once. */
  private addsUnboundedTerm(slack: Affine, { terms }: Affine): boolean {
    for (const [j, value] of slack.terms)
      if (!terms.has(j) && !Number.isFinite(value > 0 ? this.upper[j] : this.lower[j])) return true;
    return false;
  }

  private byBounds({ terms, constant }: Affine): Proof | null {
    let [least, size] = [constant, Math.abs(constant)];
    for (const [j, value] of terms) {
      const term = value * (value > 0 ? this.lower[j] : this.upper[j]);
      least += term;
      size += Math.abs(term);
    }
    return least > -Infinity && least >= -ROUNDING * size ? { isTight: least <= ROUNDING * size } : null;
  }

  private add(slack: Affine): void {
    for (const [j, value] of slack.terms) {
      if (slack.terms.size > 1)
        this.slacks
          .set(j, this.slacks.get(j) ?? [])
          .get(j)
          ?.push(slack);
      else if (value > 0) this.lower[j] = Math.max(this.lower[j], 0 - slack.constant / value);
      else this.upper[j] = Math.min(this.upper[j], 0 - slack.constant / value);
    }
  }
}
