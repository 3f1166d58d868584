// Cuts from the duality gap, which is zero at every feasible point. Its convex part lies above each tangent,
// and each of its products above the planes of McCormick (1976), so their sum is at most zero.

import type { Terms } from '../../../model/draft.ts';
import {
  objectiveAt,
  type PairedProgram,
  type UpperBoundedRow,
  withObjectiveAtMost,
  withRows,
} from '../../../model/program.ts';
import { dot, rowCount, rowDot, rowOf } from '../../../model/sparse.ts';
import { largestOf } from '../../../solver/convex-qp/audit.ts';
import { type LinearEngine, trySolve } from '../../../solver/engine.ts';
import type { Solver } from '../../../solver/solver.ts';
import { type Bounds, impliedBounds } from '../propagation.ts';
import type { CutProgram } from './bound-cuts.ts';
import { type GapForm, gapForm } from './gap-form.ts';

type Range = readonly [number, number];

/** x[column] times its form, with the range of each. */
interface Product {
  readonly column: number;
  readonly ranges: readonly [Range, Range];
}

/** Ranges from LPs cost four solves for each product, so there may be only a few. */
const FEW_PRODUCTS = 8;
const MARGIN = 1e-9;
/** A cut is worth its row if the point breaks it by this share of its terms. */
const LEAST_VIOLATION = 1e-5;
/** Beside the largest coefficient, a smaller one would cost more in accuracy than it gains in bound. */
const SPECK = 1e-7;

const MOST_CUTS = 32;
/** Rounds end when so many in a row gain less than this share of the gap that is left. */
const PATIENCE = { rounds: 3, gain: 0.1 } as const;

/**
 * For a linear objective and a finite cutoff. `root` is the optimum of the relaxation. With `isThorough`,
 * LPs narrow the ranges of the products' factors whenever the cuts run out.
 */
export function withGapCuts(
  base: PairedProgram,
  root: Float64Array,
  cutoff: number,
  solver: Solver,
  isThorough: boolean,
): CutProgram {
  const form = solver.engineFor(base) === 'dense' ? gapForm(base) : null;
  if (!form) return { program: base, closed: 0 };
  const region = withObjectiveAtMost(base, cutoff);
  const bounds = impliedBounds(region, MARGIN);
  let products = productsOf(form, bounds);
  const canNarrow = isThorough && products.length <= FEW_PRODUCTS;
  let cut = cutAt(root, form, products, bounds);
  const engine = cut || canNarrow ? solver.openGrowing({ ...region, offset: 0 }, MOST_CUTS) : null;
  if (!engine) return { program: base, closed: 0 };
  const cuts: UpperBoundedRow[] = [];
  const values = [objectiveAt(base, root)];
  for (let x = root; cuts.length < MOST_CUTS; cut = cutAt(x, form, products, bounds)) {
    if (canNarrow && (!cut || cuts.length === 0)) {
      products = products.map((product) => narrowed(product, form, engine));
      engine.setCost(base.cost);
      cut = cutAt(x, form, products, bounds);
    }
    if (!cut) break;
    cuts.push(cut);
    engine.addRow(cut);
    const status = trySolve(engine);
    if (status === 'infeasible') values.push(cutoff);
    if (status !== 'optimal') break;
    x = engine.values().slice();
    const value = base.offset + engine.objective();
    const earlier = values.at(-PATIENCE.rounds) ?? -Infinity;
    values.push(value);
    if (value - earlier < PATIENCE.gain * (cutoff - value)) break;
  }
  engine.dispose();
  return { program: withRows(base, cuts), closed: (Math.max(...values) - values[0]) / (cutoff - values[0]) };
}

function productsOf({ products }: GapForm, { lower, upper }: Bounds): Product[] {
  return [...lower.keys()]
    .filter((j) => products.starts[j + 1] > products.starts[j])
    .map((column) => {
      const { columns, values } = rowOf(products, column);
      const end = (positive: Float64Array, negative: Float64Array): number =>
        values.reduce((total, value, k) => total + value * (value > 0 ? positive : negative)[columns[k]], 0);
      return {
        column,
        ranges: [
          [lower[column], upper[column]],
          [end(lower, upper), end(upper, lower)],
        ],
      };
    });
}

function narrowed({ column, ranges }: Product, form: GapForm, engine: LinearEngine): Product {
  const narrow = ([least, most]: Range, terms: Terms): Range => [
    Math.max(least, leastValue(engine, terms, 1)),
    Math.min(most, -leastValue(engine, terms, -1)),
  ];
  return {
    column,
    ranges: [
      narrow(ranges[0], { columns: [column], values: [1] }),
      narrow(ranges[1], rowOf(form.products, column)),
    ],
  };
}

function leastValue(engine: LinearEngine, { columns, values }: Terms, sign: number): number {
  const cost = new Float64Array(engine.lower.length);
  for (let k = 0; k < columns.length; k++) cost[columns[k]] = sign * values[k];
  engine.setCost(cost);
  if (trySolve(engine) !== 'optimal') return -Infinity;
  const x = engine.values();
  const least = engine.objective();
  return least - MARGIN * cost.reduce((size, value, j) => size + Math.abs(value * x[j]), 0);
}

function cutAt(
  x: Float64Array,
  form: GapForm,
  products: readonly Product[],
  bounds: Bounds,
): UpperBoundedRow | null {
  const { curvature } = form;
  const row = form.slope.slice();
  const sizes = row.map(Math.abs);
  const add = (j: number, value: number): void => {
    row[j] += value;
    sizes[j] += Math.abs(value);
  };
  let upper = 0;
  for (let j = 0; j < rowCount(curvature); j++) {
    const pull = rowDot(curvature, j, x);
    add(j, 2 * pull);
    upper += pull * x[j];
  }
  for (const { column, ranges } of products) {
    // (x - a)(form - b) >= 0, where a and b are both the least values or both the greatest.
    const value = rowDot(form.products, column, x);
    const [low, high] = [0, 1].map((end) =>
      Number.isFinite(ranges[0][end] + ranges[1][end])
        ? (x[column] - ranges[0][end]) * (value - ranges[1][end])
        : Infinity,
    );
    if (Math.min(low, high) === Infinity) return null;
    const [a, b] = ranges.map((range) => range[low <= high ? 0 : 1]);
    const { columns, values } = rowOf(form.products, column);
    add(column, b);
    for (let k = 0; k < columns.length; k++) add(columns[k], a * values[k]);
    upper += a * b;
  }
  const size = sizes.reduce((total, value, j) => total + value * Math.abs(x[j]), 0);
  if (!(dot(row, x) - upper > LEAST_VIOLATION * size)) return null;
  return withoutSpecks(row, upper + MARGIN * size, bounds);
}

/** Weakens the row until no coefficient is tiny: one becomes zero or grows, whichever a bound of its column allows. */
function withoutSpecks(row: Float64Array, limit: number, { lower, upper }: Bounds): UpperBoundedRow | null {
  const least = SPECK * largestOf(row);
  const cut = { columns: [] as number[], values: [] as number[], upper: limit };
  for (let j = 0; j < row.length; j++) {
    let value = row[j];
    if (value !== 0 && Math.abs(value) < least) {
      const [shrinks, grows] = value > 0 ? [lower[j], upper[j]] : [upper[j], lower[j]];
      const [bound, changed] = Number.isFinite(shrinks) ? [shrinks, 0] : [grows, Math.sign(value) * least];
      if (!Number.isFinite(bound)) return null;
      cut.upper += (changed - value) * bound;
      value = changed;
    }
    if (value === 0) continue;
    cut.columns.push(j);
    cut.values.push(value);
  }
  return cut;
}
