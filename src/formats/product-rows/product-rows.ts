// Σ a_k b_k <= 0, or = 0, over non-negative affine factors     becomes     0 <= a_k ⟂ b_k >= 0 for each k.
// It is the same set of points, and one that the exact methods can search.

import { Draft, type Terms } from '../../model/draft.ts';
import { NO_NODE } from '../../model/nonlinear/graph.ts';
import { type AffineProduct, rowProducts } from '../../model/nonlinear/parts.ts';
import type { Problem } from '../../model/problem.ts';
import { rowOf, SparseBuilder } from '../../model/sparse.ts';
import { UniqueNames } from '../../model/unique-names.ts';
import { Polynomial } from '../polynomial.ts';
import { polynomialOf, quadraticRow } from '../products.ts';
import { affineOf, type Factoring, factorAsWritten, factorByDivision } from './factors.ts';
import { type Affine, cancelled, Signs, scaled } from './signs.ts';

/** A row that would multiply out to more terms is taken as written, or not at all. */
const MOST_EXPANDED = 1e6;

/** The problem with pairs in place of its product rows. Columns keep their indices, and other rows their order. */
export function withProductPairs(problem: Problem): Problem {
  const candidates = new Map<number, AffineProduct[]>();
  const columns = new Set<number>();
  for (const i of problem.nonlinear?.rows.keys() ?? []) {
    const products = rowProducts(problem, i);
    if (!products || problem.rowLower[i] > problem.rowUpper[i]) continue;
    candidates.set(i, products);
    for (const { first, second } of products) {
      for (const { operands } of [first, second])
        for (let k = 0; k < operands.length; k++) columns.add(~operands[k]);
    }
  }
  if (candidates.size === 0) return problem;
  const signs = new Signs(problem, columns);
  const factorings = new Map<number, Factoring>();
  for (const [i, products] of candidates) {
    const found = factorRow(problem, i, products, signs, 1) ?? factorRow(problem, i, products, signs, -1);
    if (found) factorings.set(i, found);
  }
  return factorings.size === 0 ? problem : new Rewriter(problem).rewrite(factorings);
}

/** Factors the excess of the row over its upper limit (side 1), or its shortfall from the lower one (side -1). */
function factorRow(
  problem: Problem,
  i: number,
  products: readonly AffineProduct[],
  signs: Signs,
  side: 1 | -1,
): Factoring | null {
  const limit = side === 1 ? problem.rowUpper[i] : problem.rowLower[i];
  if (!Number.isFinite(limit)) return null;
  const { columns, values } = rowOf(problem.rows, i);
  const rest = scaled(
    { terms: new Map(Array.from(columns, (j, at) => [j, values[at]])), constant: -limit },
    side,
  );
  const factors = products.map(({ weight, first, second }) => {
    // The graph lists a later column first.
    const [a, b] = [second, first].map((factor) => affineOf(polynomialOf(factor).simplify()));
    return [side * weight, a, b] as const;
  });
  const written = factorAsWritten(factors, rest, signs);
  const size = factors.reduce((total, [, a, b]) => total + a.terms.size * b.terms.size, 0);
  if (size > MOST_EXPANDED || (written && rest.terms.size === 0)) return written;
  const excess = new Polynomial();
  excess.add(quadraticRow(problem, i) ?? excess, side);
  excess.constant = cancelled(excess.constant, -side * limit);
  return factorByDivision(excess, signs) ?? written;
}

class Rewriter {
  private readonly problem: Problem;
  private readonly draft: Draft;
  private readonly columnNames: UniqueNames;
  private readonly names: UniqueNames;
  private readonly helpers: number[];
  private readonly definitions: { name: string; terms: Terms; value: number }[] = [];

  constructor(problem: Problem) {
    const { columnNames, rowNames, pairs, sets, nonlinear } = problem;
    const none = new Float64Array(0);
    this.problem = problem;
    this.draft = new Draft({
      ...problem,
      rows: new SparseBuilder().finish(),
      rowLower: none,
      rowUpper: none,
      rowNames: [],
      nonlinear: nonlinear && { ...nonlinear, rows: new Int32Array(0) },
    });
    this.columnNames = new UniqueNames(columnNames);
    this.names = new UniqueNames([...rowNames, ...pairs.names, ...sets.names]);
    this.helpers = Array.from(problem.helpers ?? []);
  }

  rewrite(factorings: ReadonlyMap<number, Factoring>): Problem {
    const { problem, draft, helpers } = this;
    const { pairs, sets, nonlinear, name, sense, follower } = problem;
    for (const [k, name] of pairs.names.entries()) {
      const g = { ...rowOf(pairs.expression, k), node: nonlinear?.pairs[k] };
      draft.addPair(name, pairs.column[k], g, pairs.constant[k], {
        lower: pairs.lower[k],
        upper: pairs.upper[k],
      });
    }
    for (const [i, name] of problem.rowNames.entries()) {
      const factoring = factorings.get(i);
      if (factoring) this.addFactoring(name, factoring);
      else {
        const terms = { ...rowOf(problem.rows, i), node: nonlinear?.rows[i] ?? NO_NODE };
        draft.addRow(name, terms, problem.rowLower[i], problem.rowUpper[i]);
      }
    }
    for (const { name, terms, value } of this.definitions) draft.addRow(name, terms, value, value);
    for (const [j, value] of problem.start?.entries() ?? []) draft.setStart(j, value);
    const hidden = helpers.length > 0 && { helpers: Int32Array.from(helpers) };
    return { ...draft.finish(), name, sense, sets, follower, ...hidden };
  }

  /** A rest that is not 0 itself must become so, and keeps the row. */
  private addFactoring(name: string, { products, rest }: Factoring): void {
    const hasRest = rest.terms.size > 0 || rest.constant !== 0;
    if (hasRest) this.draft.addRow(name, termsOf(rest), -Infinity, 0 - rest.constant);
    for (const [k, factors] of products.entries()) {
      const label = products.length === 1 && !hasRest ? name : this.names.claim(`${name}_${k + 1}`);
      const [a, b] = factors.map(inOwnUnits);
      const [y, g] = a.terms.size === 1 || b.terms.size !== 1 ? [a, b] : [b, a];
      const [[column, sign]] = y.terms.size === 1 ? y.terms : [[this.define(label, y), 1]];
      const bound = y.terms.size === 1 ? 0 - sign * y.constant : 0;
      const box = sign > 0 ? { lower: bound, upper: Infinity } : { lower: -Infinity, upper: bound };
      const signed = scaled(g, sign);
      this.draft.addPair(label, column, termsOf(signed), signed.constant, box);
    }
  }

  /** A helper column that equals the expression. */
  private define(name: string, { terms, constant }: Affine): number {
    const column = this.draft.addColumn(this.columnNames.claim(`${name}_factor`));
    const row = { columns: [column, ...terms.keys()], values: [-1, ...terms.values()] };
    this.definitions.push({ name: this.names.claim(`${name}_factor`), terms: row, value: 0 - constant });
    this.helpers.push(column);
    return column;
  }
}

/** A factor of one variable counts as that variable's distance from a bound, whatever its coefficient. */
function inOwnUnits(factor: Affine): Affine {
  if (factor.terms.size !== 1) return factor;
  const [[column, value]] = factor.terms;
  return { terms: new Map([[column, Math.sign(value)]]), constant: factor.constant / Math.abs(value) };
}

function termsOf({ terms }: Affine): Terms {
  return { columns: [...terms.keys()], values: [...terms.values()] };
}
