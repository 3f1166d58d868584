// Whether a program has a ray must not depend on the units of its columns, rows and objective. The units that
// bring the logarithms of the coefficients nearest to zero (Curtis and Reid 1972) undo any such choice.

import type { PairedProgram, Program } from '../../model/program.ts';
import { rowCount, rowOf, SparseBuilder, type SparseMatrix, transpose } from '../../model/sparse.ts';
import { largestOf } from '../../solver/convex-qp/audit.ts';
import { powerOfTwoNear } from '../../solver/scaling.ts';

export type QuadraticProgram = PairedProgram & { readonly hessian: SparseMatrix };

const PASSES = 30;
/** Units are powers of 2 to this, so that a well scaled program keeps its own. */
const STEP = 4;

/**
 * The program in balanced units: its column j is the given one divided by `unit[j]`. Only the columns that
 * `moves` names count, and the largest unit is 1, so that no tolerance on a column is loosened.
 */
export function balanced(
  program: QuadraticProgram,
  moves: (column: number) => boolean,
): { program: QuadraticProgram; unit: Float64Array } {
  const unit = balancedUnits(program, moves);
  const sizeOf = (columns: ArrayLike<number>, valueAt: (k: number) => number): number => {
    let largest = 0;
    for (let k = 0; k < columns.length; k++)
      if (moves(columns[k])) largest = Math.max(largest, Math.abs(valueAt(k)) * unit[columns[k]]);
    return largest;
  };
  const rowWeights = program.rowLower.map((_, i) => {
    const { columns, values } = rowOf(program.rows, i);
    return 1 / powerOfTwoNear(sizeOf(columns, (k) => values[k]) || 1);
  });
  const hessian = mapEntries(program.hessian, (value, i) => value * unit[i]);
  const size =
    sizeOf(hessian.columns, (k) => hessian.values[k]) || sizeOf([...unit.keys()], (j) => program.cost[j]);
  const weight = 1 / powerOfTwoNear(size || 1);
  return {
    unit,
    program: {
      ...program,
      offset: 0,
      cost: program.cost.map((value, j) => weight * value * unit[j]),
      hessian: mapEntries(hessian, (value, _, j) => weight * value * unit[j]),
      lower: program.lower.map((bound, j) => bound / unit[j]),
      upper: program.upper.map((bound, j) => bound / unit[j]),
      rows: mapEntries(program.rows, (value, i, j) => rowWeights[i] * value * unit[j]),
      rowLower: program.rowLower.map((bound, i) => rowWeights[i] * bound),
      rowUpper: program.rowUpper.map((bound, i) => rowWeights[i] * bound),
    },
  };
}

/** The program with its objective times `weight`. */
export function weighted<T extends Program>(program: T, weight: number): T {
  const { cost, offset, hessian } = program;
  const times = (value: number): number => weight * value;
  return {
    ...program,
    cost: cost.map(times),
    offset: times(offset),
    hessian: hessian && mapEntries(hessian, times),
  };
}

/** The power of two, at least 1, that brings the typical column's largest coefficient in the objective up to 1. */
export function visibleWeight({ cost, hessian }: QuadraticProgram): number {
  const sizes = cost
    .map((value, j) => Math.max(Math.abs(value), largestOf(rowOf(hessian, j).values)))
    .filter((size) => size > 0)
    .sort();
  return 1 / powerOfTwoNear(Math.min(1, sizes[sizes.length >> 1] ?? 1));
}

/** The matrix with new values. Zeros are left out. */
export function mapEntries(
  matrix: SparseMatrix,
  entryOf: (value: number, row: number, column: number) => number,
): SparseMatrix {
  const { starts, columns, values } = matrix;
  const builder = new SparseBuilder();
  for (let i = 0; i < rowCount(matrix); i++) {
    for (let k = starts[i]; k < starts[i + 1]; k++)
      builder.add(columns[k], entryOf(values[k], i, columns[k]));
    builder.endRow();
  }
  return builder.finish();
}

/** Least squares on the logarithms, by Gauss-Seidel passes. */
function balancedUnits(program: QuadraticProgram, moves: (column: number) => boolean): Float64Array {
  const rows = mapEntries(program.rows, (value, _, j) => (moves(j) ? value : 0));
  const hessian = mapEntries(program.hessian, (value, i, j) => (moves(i) && moves(j) ? value : 0));
  const byColumn = transpose(rows, program.cost.length);
  const columnLog = new Float64Array(program.cost.length);
  const rowLog = new Float64Array(rowCount(rows));
  const sumOf = ({ starts, columns, values }: SparseMatrix, i: number, logs: Float64Array): number => {
    let sum = 0;
    for (let k = starts[i]; k < starts[i + 1]; k++) sum += Math.log2(Math.abs(values[k])) + logs[columns[k]];
    return sum;
  };
  const countOf = ({ starts }: SparseMatrix, i: number): number => starts[i + 1] - starts[i];
  for (let pass = 0; pass < PASSES; pass++) {
    for (let i = 0; i < rowLog.length; i++) rowLog[i] = -sumOf(rows, i, columnLog) / (countOf(rows, i) || 1);
    let level = 0;
    for (let j = 0; j < columnLog.length; j++)
      level +=
        (sumOf(hessian, j, columnLog) + countOf(hessian, j) * columnLog[j]) / (hessian.values.length || 1);
    for (let j = 0; j < columnLog.length; j++) {
      const count = countOf(byColumn, j) + countOf(hessian, j);
      const sum = sumOf(byColumn, j, rowLog) + sumOf(hessian, j, columnLog) - countOf(hessian, j) * level;
      // A square holds its column twice.
      const squares = Number(rowOf(hessian, j).columns.includes(j));
      if (count > 0) columnLog[j] = (squares * columnLog[j] - sum) / (count + squares);
    }
  }
  const isTied = (j: number): boolean => countOf(byColumn, j) + countOf(hessian, j) > 0;
  const top = columnLog.reduce((most, log, j) => (isTied(j) ? Math.max(most, log) : most), -Infinity);
  return columnLog.map((log, j) => (isTied(j) ? 2 ** (STEP * Math.round((log - top) / STEP)) : 1));
}
