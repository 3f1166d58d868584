// The affine set Ax = b of a program's equalities and fixed columns: a point of it, random directions
// within it, and a test of whether a vector is normal to it.

import type { Program } from '../../model/program.ts';
import { rowCount, rowDot, SparseBuilder, type SparseMatrix, transpose } from '../../model/sparse.ts';
import { largestOf } from '../../solver/convex-qp/audit.ts';
import { powerOfTwoNear } from '../../solver/scaling.ts';
import { type Echelon, eliminate } from './elimination.ts';

/** A vector whose entries are sums, with the largest term of each. */
export interface Sums {
  readonly values: Float64Array;
  readonly sizes: Float64Array;
}

/** An equation holds if it is met within this share of its largest term, as in the engines. */
const ACCURACY = 1e-9;
const MOST_GROWTH = 1e6;
const SCALING_PASSES = 8;

export class Equalities {
  /** Per column, the power of two that its value is measured in; 0 if it is fixed. */
  readonly unit: Float64Array;
  /** One row per column: its entries in A, scaled. */
  readonly byColumn: SparseMatrix;
  readonly count: number;
  private readonly program: Program;
  private readonly rows: SparseMatrix;
  private readonly constants: Sums;
  private readonly echelon: Echelon | null;
  private seed = 1;

  constructor(program: Program) {
    const { rows, constants } = equalityRows(program);
    const n = program.cost.length;
    this.program = program;
    this.rows = rows;
    this.constants = constants;
    this.count = rowCount(rows);
    this.unit = balance(rows, constants, n).map((unit, j) =>
      program.lower[j] < program.upper[j] ? unit : 0,
    );
    this.byColumn = transpose(rows, n);
    this.echelon = eliminate({
      rows,
      unknownCount: n,
      constants: constants.values,
      constantSizes: constants.sizes,
    });
  }

  /** A point of the set, in the program's units, with many zeros. Null if none was found. */
  point(): Float64Array | null {
    const { unit, program } = this;
    const scaled = this.checked(new Float64Array(unit.length), 1);
    return scaled?.map((value, j) => (unit[j] > 0 ? value * unit[j] : program.lower[j])) ?? null;
  }

  /** A new random u with Au = 0, in the program's units. */
  direction(): Float64Array | null {
    const { unit } = this;
    const free = unit.map(() => (0.5 + 1.5 * this.random()) * (this.random() < 0.5 ? -1 : 1));
    return this.checked(free, 0)?.map((value, j) => value * unit[j]) ?? null;
  }

  /**
   * Whether the gradient is A'λ for some λ, entry by entry, on the columns that are not fixed. Huge terms
   * would hide any error, so none may dwarf the largest of `reference`.
   */
  isNormal(gradient: Sums, reference: Float64Array): boolean {
    const { byColumn, unit, count } = this;
    const scaled = (vector: Float64Array): Float64Array => vector.map((value, j) => value * unit[j]);
    const [values, sizes] = [scaled(gradient.values), scaled(gradient.sizes)];
    const echelon = eliminate({
      rows: byColumn,
      unknownCount: count,
      constants: values,
      constantSizes: sizes,
    });
    if (!echelon) return false;
    const multipliers = echelon.complete(new Float64Array(count), 1);
    const growthLimit = MOST_GROWTH * largestOf(scaled(reference));
    const isModest = Math.max(largestOf(sizes), largestOf(multipliers)) <= growthLimit;
    return isModest && holds(byColumn, multipliers, { values, sizes }, 1);
  }

  /** Park and Miller's generator. Its fixed seed makes every run the same. */
  private random(): number {
    this.seed = (this.seed * 48_271) % 0x7fff_ffff;
    return this.seed / 0x7fff_ffff;
  }

  private checked(free: Float64Array, share: 0 | 1): Float64Array | null {
    const x = this.echelon?.complete(free, share);
    return x && holds(this.rows, x, this.constants, share) ? x : null;
  }
}

function holds(rows: SparseMatrix, x: Float64Array, constants: Sums, share: 0 | 1): boolean {
  for (let i = 0; i < rowCount(rows); i++) {
    let size = share * constants.sizes[i];
    for (let k = rows.starts[i]; k < rows.starts[i + 1]; k++)
      size = Math.max(size, Math.abs(rows.values[k] * x[rows.columns[k]]));
    if (!(Math.abs(rowDot(rows, i, x) + share * constants.values[i]) <= ACCURACY * size)) return false;
  }
  return true;
}

/** The equalities as (rows)x + constants = 0, with the fixed columns among the constants. */
function equalityRows(program: Program): { rows: SparseMatrix; constants: Sums } {
  const { rowLower, rowUpper, lower, upper } = program;
  const { starts, columns, values } = program.rows;
  const rows = new SparseBuilder();
  const constants: number[] = [];
  const sizes: number[] = [];
  for (let i = 0; i < rowLower.length; i++) {
    if (rowLower[i] !== rowUpper[i]) continue;
    let constant = -rowLower[i];
    let size = Math.abs(constant);
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      const j = columns[k];
      if (lower[j] < upper[j]) rows.add(j, values[k]);
      else {
        constant += values[k] * lower[j];
        size = Math.max(size, Math.abs(values[k] * lower[j]));
      }
    }
    rows.endRow();
    constants.push(constant);
    sizes.push(size);
  }
  return {
    rows: rows.finish(),
    constants: { values: Float64Array.from(constants), sizes: Float64Array.from(sizes) },
  };
}

/**
 * Scales the equations in place so that the logarithms of the entries are near 0 in the mean (Curtis and
 * Reid 1972), and returns the columns' units. Unlike the engines' scaling, it ignores bounds and tolerances.
 */
function balance(rows: SparseMatrix, constants: Sums, columnCount: number): Float64Array {
  const logs = { ...rows, values: rows.values.map((value) => Math.log2(Math.abs(value))) };
  const logsByColumn = transpose(logs, columnCount);
  const rowShifts = new Float64Array(rowCount(rows));
  const columnShifts = new Float64Array(columnCount);
  for (let pass = 0; pass < SCALING_PASSES; pass++) {
    centre(logs, columnShifts, rowShifts);
    centre(logsByColumn, rowShifts, columnShifts);
  }
  const unit = columnShifts.map((shift) => powerOfTwoNear(2 ** shift));
  for (let i = 0; i < rowShifts.length; i++) {
    const factor = powerOfTwoNear(2 ** rowShifts[i]);
    for (let k = rows.starts[i]; k < rows.starts[i + 1]; k++)
      rows.values[k] *= factor * unit[rows.columns[k]];
    constants.values[i] *= factor;
    constants.sizes[i] *= factor;
  }
  return unit;
}

function centre({ starts, columns, values }: SparseMatrix, others: Float64Array, shifts: Float64Array): void {
  for (let i = 0; i < shifts.length; i++) {
    let total = 0;
    for (let k = starts[i]; k < starts[i + 1]; k++) total += values[k] + others[columns[k]];
    shifts[i] = -total / Math.max(1, starts[i + 1] - starts[i]);
  }
}
