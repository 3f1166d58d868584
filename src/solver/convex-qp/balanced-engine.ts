// A QP in mixed units is often a well scaled one in disguise. The units that bring the logarithms of all its
// numbers nearest to zero (Curtis and Reid 1972) undo that, and the engine then works in those.

import type { Program } from '../../model/program.ts';
import { rowCount, type SparseMatrix } from '../../model/sparse.ts';
import { spreadOf } from '../../model/terms.ts';
import type { Engine, EngineStatus } from '../engine.ts';

/** A program whose numbers spread over no more than this is well scaled. */
const NARROW_SPREAD = 1e4;
/** Of the least-squares fit, by successive over-relaxation. */
const PASSES = 20;
const RELAXATION = 1.5;
/** A scaled value this close to a bound is there. */
const ROUNDING = 1e-12;

/** Opens the program in balanced units if they make it well scaled, and otherwise as it is. */
export function openBalanced(program: Program, open: (program: Program) => Engine): Engine {
  const { rows, hessian, cost } = program;
  // Units show in whole rows and columns. A few tiny entries of a dense matrix are no reason to look for any.
  const outline = {
    ...program,
    rows: withLargest(rows, cost.length),
    hessian: hessian && withLargest(hessian, cost.length),
  };
  if (spreadOf(outline) <= NARROW_SPREAD) return open(program);
  const units = balancedUnits(program);
  const scaled = inUnits(program, units);
  // Where the spread is real, coarse units would hide the small values in the tolerance.
  if (spreadOf(scaled) > NARROW_SPREAD) return open(program);
  return new BalancedEngine(open(scaled), program, units.subarray(0, program.cost.length));
}

/** Per column and then per row, the power of two by which its value is divided. */
function balancedUnits(program: Program): Float64Array {
  const { rows, hessian, cost, lower, upper, rowLower, rowUpper } = program;
  const n = cost.length;
  const objective = n + rowLower.length;
  // Each number asks that its logarithm plus two or three unknowns be zero. A row's unknown is minus its unit's.
  const wishes: { readonly log: number; readonly unknowns: readonly number[] }[][] = Array.from(
    { length: objective + 1 },
    () => [],
  );
  const note = (value: number, ...unknowns: number[]): void => {
    const wish = { log: Math.log2(Math.abs(value)), unknowns };
    if (Number.isFinite(wish.log)) for (const unknown of unknowns) wishes[unknown].push(wish);
  };
  for (let j = 0; j < n; j++) {
    note(cost[j], j, objective);
    for (const bound of [lower[j], upper[j]]) note(1 / bound, j);
    for (let k = hessian?.starts[j] ?? 0; hessian && k < hessian.starts[j + 1]; k++)
      if (hessian.columns[k] <= j) note(hessian.values[k], j, hessian.columns[k], objective);
  }
  for (let i = 0; i < rowLower.length; i++) {
    for (const bound of [rowLower[i], rowUpper[i]]) note(bound, n + i);
    for (let k = rows.starts[i]; k < rows.starts[i + 1]; k++) note(rows.values[k], rows.columns[k], n + i);
  }
  const logs = new Float64Array(objective + 1);
  for (let pass = 0; pass < PASSES; pass++) {
    for (let unknown = objective; unknown >= 0; unknown--) {
      let [miss, weight] = [0, 0];
      for (const { log, unknowns } of wishes[unknown]) {
        miss += log;
        for (const other of unknowns) {
          miss += logs[other];
          if (other === unknown) weight++;
        }
      }
      if (weight > 0) logs[unknown] -= (RELAXATION * miss) / weight;
    }
  }
  return logs.map((log, v) => 2 ** Math.round(v < n ? log : -log));
}

/** A stand-in for a matrix whose values are the largest size in each row and in each column. */
function withLargest(matrix: SparseMatrix, columnCount: number): SparseMatrix {
  const { starts, columns, values } = matrix;
  const largest = new Float64Array(columnCount + rowCount(matrix));
  for (let i = 0; i < starts.length - 1; i++) {
    for (let k = starts[i], end = starts[i + 1]; k < end; k++) {
      const size = Math.abs(values[k]);
      if (size > largest[columns[k]]) largest[columns[k]] = size;
      if (size > largest[columnCount + i]) largest[columnCount + i] = size;
    }
  }
  return { ...matrix, values: largest };
}

function inUnits(program: Program, units: Float64Array): Program {
  const n = program.cost.length;
  const scaled = (matrix: SparseMatrix, factorOf: (row: number) => number): SparseMatrix => {
    const values = matrix.values.slice();
    for (let i = 0; i < rowCount(matrix); i++)
      for (let k = matrix.starts[i]; k < matrix.starts[i + 1]; k++)
        values[k] *= factorOf(i) * units[matrix.columns[k]];
    return { ...matrix, values };
  };
  return {
    ...program,
    cost: program.cost.map((value, j) => value * units[j]),
    hessian: program.hessian && scaled(program.hessian, (j) => units[j]),
    lower: program.lower.map((bound, j) => bound / units[j]),
    upper: program.upper.map((bound, j) => bound / units[j]),
    rows: scaled(program.rows, (i) => 1 / units[n + i]),
    rowLower: program.rowLower.map((bound, i) => bound / units[n + i]),
    rowUpper: program.rowUpper.map((bound, i) => bound / units[n + i]),
  };
}

class BalancedEngine implements Engine {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  private readonly inner: Engine;
  private readonly units: Float64Array;

  constructor(inner: Engine, program: Program, units: Float64Array) {
    this.inner = inner;
    this.units = units;
    this.lower = program.lower.slice();
    this.upper = program.upper.slice();
  }

  setBounds(column: number, lower: number, upper: number): void {
    this.inner.setBounds(column, lower / this.units[column], upper / this.units[column]);
    this.lower[column] = lower;
    this.upper[column] = upper;
  }

  setCost(cost: Float64Array): void {
    this.inner.setCost(this.timesUnits(cost));
  }

  solve(cutoff?: number, pivotLimit?: number): EngineStatus {
    return this.inner.solve(cutoff, pivotLimit);
  }

  objective(): number {
    return this.inner.objective();
  }

  values(): Float64Array {
    const { lower, upper } = this.inner;
    const snapped = (value: number, j: number): number =>
      value - lower[j] <= ROUNDING ? lower[j] : upper[j] - value <= ROUNDING ? upper[j] : value;
    return this.timesUnits(this.inner.values().map(snapped));
  }

  ray(): Float64Array {
    return this.timesUnits(this.inner.ray());
  }

  push(): void {
    this.inner.push();
  }

  restore(): void {
    this.inner.restore();
    this.readBounds();
  }

  pop(): void {
    this.inner.pop();
    this.readBounds();
  }

  riseBound(column: number, value: number): number {
    return this.inner.riseBound(column, value / this.units[column]);
  }

  polish(): boolean {
    return this.inner.polish?.() ?? false;
  }

  dispose(): void {
    this.inner.dispose();
  }

  private timesUnits(vector: Float64Array): Float64Array {
    return vector.map((value, j) => value * this.units[j]);
  }

  private readBounds(): void {
    this.lower.set(this.timesUnits(this.inner.lower));
    this.upper.set(this.timesUnits(this.inner.upper));
  }
}
