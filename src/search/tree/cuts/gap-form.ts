// The sum of the pairs' products, which is zero at every feasible point, written by way of the equalities as
//   slope'x + x'(curvature)x + Σ x[column] * (a linear form),   with a positive semidefinite curvature.
// For a follower's KKT system this is its duality gap: the curvature is the follower's Hessian, and the
// products hold the leader's columns.

import type { PairedProgram } from '../../../model/program.ts';
import { rowCount, rowOf, SparseBuilder, type SparseMatrix, transpose } from '../../../model/sparse.ts';
import { isSemidefinite } from '../../../solver/convex-qp/convexity.ts';
import { sumOf } from '../../nonconvex/products.ts';

export interface GapForm {
  readonly slope: Float64Array;
  readonly curvature: SparseMatrix;
  /** Row j is the form that x[j] is multiplied by. */
  readonly products: SparseMatrix;
}

/** Two forms are parallel if their entries agree to this, which allows for rounding only. */
const PARALLEL = 1e-13;
/** A singular Hessian written with few digits is slightly indefinite. So much of each square then moves over from the products. */
const SHIFTS = [0, 1e-7, 1e-4];

/** Null unless each pair has a slack for one side, and the curvature is there and convex. */
export function gapForm(program: PairedProgram): GapForm | null {
  const n = program.cost.length;
  const byColumn = transpose(program.rows, n);
  const slope = new Float64Array(n);
  const withoutSlacks = substituteSlacks(program, byColumn, slope);
  if (!withoutSlacks) return null;
  const terms = substituteStationarity(program, byColumn, transpose(withoutSlacks, n), slope);
  const doubled = sumOf(terms, transpose(terms, n), 1);
  const isCurved = Array.from(slope, (_, j) => {
    const { columns, values } = rowOf(doubled, j);
    return values[columns.indexOf(j)] > 0;
  });
  const lengthOf = (j: number): number => doubled.starts[j + 1] - doubled.starts[j];
  // A product goes to the factor that is not curved, or else to the one that is in more products.
  const owns = (j: number, other: number): boolean =>
    isCurved[other] ? !isCurved[j] : !isCurved[j] && (lengthOf(j) - lengthOf(other) || j - other) >= 0;
  const split = (shift: number): GapForm => {
    const [curvature, products] = [new SparseBuilder(), new SparseBuilder()];
    for (let j = 0; j < n; j++) {
      for (let k = doubled.starts[j]; k < doubled.starts[j + 1]; k++) {
        const other = doubled.columns[k];
        const half = doubled.values[k] / 2;
        if (isCurved[j] && other === j) {
          curvature.add(j, (1 + shift) * half);
          products.add(j, -shift * half);
        } else if (isCurved[j] && isCurved[other]) curvature.add(other, half);
        else if (owns(j, other)) products.add(other, other === j ? half : 2 * half);
      }
      curvature.endRow();
      products.endRow();
    }
    return { slope, curvature: curvature.finish(), products: products.finish() };
  };
  for (const shift of isCurved.includes(true) ? SHIFTS : []) {
    const form = split(shift);
    if (isSemidefinite(form.curvature)) return form;
  }
  return null;
}

/** Row y of the result is the sum of y's partners, each written by its own equality. Their constants go to `slope`. */
function substituteSlacks(
  program: PairedProgram,
  byColumn: SparseMatrix,
  slope: Float64Array,
): SparseMatrix | null {
  const { left, right, rows, rowLower, rowUpper } = program;
  const isSlack = (j: number): boolean => {
    const i = byColumn.columns[byColumn.starts[j]];
    return byColumn.starts[j + 1] - byColumn.starts[j] === 1 && rowLower[i] === rowUpper[i];
  };
  const slacksOf = Array.from(slope, (): number[] => []);
  for (let k = 0; k < left.length; k++) {
    const [y, g] = isSlack(right[k]) ? [left[k], right[k]] : [right[k], left[k]];
    if (!isSlack(g)) return null;
    slacksOf[y].push(g);
  }
  const terms = new SparseBuilder();
  for (const [y, slacks] of slacksOf.entries()) {
    for (const g of slacks) {
      const [i, entry] = [byColumn.columns[byColumn.starts[g]], byColumn.values[byColumn.starts[g]]];
      slope[y] += rowLower[i] / entry;
      for (let k = rows.starts[i]; k < rows.starts[i + 1]; k++)
        if (rows.columns[k] !== g) terms.add(rows.columns[k], -rows.values[k] / entry);
    }
    terms.endRow();
  }
  return terms.finish();
}

/**
 * Row j of `terms` is what x[j] is multiplied by. Where an equality holds that very combination of multipliers,
 * as the stationarity of x[j] does, the rest of the equality takes its place.
 */
function substituteStationarity(
  program: PairedProgram,
  byColumn: SparseMatrix,
  terms: SparseMatrix,
  slope: Float64Array,
): SparseMatrix {
  const { rows, rowLower, rowUpper, left, right } = program;
  const isSide = new Uint8Array(slope.length);
  for (const side of [...left, ...right]) isSide[side] = 1;
  const form = new Float64Array(slope.length);
  /** The multiple of row i whose sides of pairs are exactly the `count` entries of `form`, or 0. */
  const multipleOf = (i: number, count: number): number => {
    let [multiple, met] = [0, 0];
    for (let k = rows.starts[i]; k < rows.starts[i + 1] && rowLower[i] === rowUpper[i]; k++) {
      if (!isSide[rows.columns[k]]) continue;
      const ratio = form[rows.columns[k]] / rows.values[k];
      if (met++ === 0) multiple = ratio;
      if (ratio === 0 || !(Math.abs(ratio - multiple) <= PARALLEL * Math.abs(multiple))) return 0;
    }
    return met === count ? multiple : 0;
  };
  const result = new SparseBuilder();
  for (let j = 0; j < rowCount(terms); j++) {
    const { columns, values } = rowOf(terms, j);
    for (let k = 0; k < columns.length; k++) form[columns[k]] = values[k];
    const candidates = isSide[j] || columns.length === 0 ? null : rowOf(byColumn, columns[0]).columns;
    const i = candidates?.find((row) => multipleOf(row, columns.length) !== 0);
    if (i === undefined) result.addRow(columns, values);
    else {
      const multiple = multipleOf(i, columns.length);
      slope[j] += multiple * rowLower[i];
      for (let k = rows.starts[i]; k < rows.starts[i + 1]; k++)
        if (!isSide[rows.columns[k]]) result.add(rows.columns[k], -multiple * rows.values[k]);
      result.endRow();
    }
    for (const column of columns) form[column] = 0;
  }
  return result.finish();
}
