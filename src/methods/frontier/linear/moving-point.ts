// `checkPoint` for a point that moves a few columns at a time. It reads the user's model alone, and what it
// looks at again it works out anew, so nothing drifts.

import type { Problem } from '../../../model/problem.ts';
import type { Tolerances } from '../../../model/settings.ts';
import { rowCount, rowDot, type SparseMatrix, transpose } from '../../../model/sparse.ts';
import { type CheckedPoint, checkPoint } from '../../../outcome/point-outcome.ts';
import { IndexSet, indicesBelow } from './index-set.ts';
import { Total } from './total.ts';

/** As in `measure`: a sum this small beside its largest term is zero, and one below NEGLIGIBLE does not matter. */
const ROUNDING = 1e-13;
const NEGLIGIBLE = 1e-9;

export class MovingPoint {
  /** Change it with `set` only. */
  readonly x: Float64Array;
  /** The columns that were set to another value since the last check. */
  readonly moved: IndexSet;
  private readonly problem: Problem;
  private readonly tolerances: Tolerances;
  private readonly rows: LinearForms;
  private readonly expressions: LinearForms;
  /** Per column, the pairs whose y it is, and the sets that hold it. */
  private readonly pairsOf: SparseMatrix;
  private readonly setsOf: SparseMatrix;
  private readonly dueSets: IndexSet;
  private readonly f: Total;
  /** Per pair and then per set, twice its share of fPen, and its violation. */
  private readonly penalties: Total;
  private readonly violations: Total;
  private reach = 0;
  private isSuspect = false;

  /** The point starts at zero, with all of it due for a check. */
  constructor(problem: Problem, tolerances: Tolerances) {
    const { pairs, sets } = problem;
    const n = problem.cost.length;
    const count = pairs.column.length + sets.names.length;
    const byColumn = (starts: Int32Array, columns: Int32Array): SparseMatrix =>
      transpose({ starts, columns, values: new Float64Array(columns.length) }, n);
    this.problem = problem;
    this.tolerances = tolerances;
    this.x = new Float64Array(n);
    this.moved = new IndexSet(n);
    this.moved.addAll(indicesBelow(n));
    this.rows = new LinearForms(problem.rows, n);
    this.expressions = new LinearForms(pairs.expression, n);
    this.pairsOf = byColumn(indicesBelow(pairs.column.length + 1), pairs.column);
    this.setsOf = byColumn(sets.starts, sets.columns);
    this.dueSets = new IndexSet(sets.names.length);
    this.f = new Total(n, 'sum');
    this.penalties = new Total(count, 'sum');
    this.violations = new Total(count, 'max');
  }

  /** Columns that the reduction added are ignored. */
  set(column: number, value: number): void {
    if (column >= this.x.length || this.x[column] === value) return;
    this.x[column] = value;
    this.moved.add(column);
  }

  /** Takes the values of `columns` from x. */
  follow(x: Float64Array, columns: Int32Array): void {
    for (let k = 0; k < columns.length; k++) this.set(columns[k], x[columns[k]]);
  }

  /** At the last check, for one of the model's pairs or sets. */
  violationOf(pair: number): number {
    return this.violations.terms[pair];
  }

  /** Throws as `checkPoint` does. */
  check(): CheckedPoint {
    const { problem, rows, expressions, dueSets, x, moved } = this;
    for (let k = 0; k < moved.size; k++) this.checkColumn(moved.items[k]);
    rows.update(x, moved);
    for (let k = 0; k < rows.due.size; k++) {
      const i = rows.due.items[k];
      this.checkForm(rows, i, rows.values[i], problem.rowLower[i], problem.rowUpper[i]);
    }
    expressions.update(x, moved);
    for (let k = 0; k < expressions.due.size; k++) this.checkPair(expressions.due.items[k]);
    for (let k = 0; k < dueSets.size; k++) this.measureSet(dueSets.items[k]);
    for (const set of [moved, rows.due, expressions.due, dueSets]) set.clear();
    if (this.isSuspect) {
      this.isSuspect = false;
      checkPoint(problem, x, this.tolerances);
    }
    const maxViolation = this.violations.value();
    return {
      f: problem.offset + this.f.value(),
      fPen: this.penalties.value() / 2,
      maxViolation,
      complementary: maxViolation <= this.tolerances.complementarity,
    };
  }

  private checkColumn(j: number): void {
    const { problem, pairsOf, setsOf } = this;
    const value = this.x[j];
    this.checkValue(value, problem.lower[j], problem.upper[j], Math.abs(value));
    this.reach = Math.max(this.reach, Math.abs(value));
    this.f.set(j, problem.cost[j] * value);
    for (let k = pairsOf.starts[j]; k < pairsOf.starts[j + 1]; k++)
      this.expressions.due.add(pairsOf.columns[k]);
    for (let k = setsOf.starts[j]; k < setsOf.starts[j + 1]; k++) this.dueSets.add(setsOf.columns[k]);
  }

  private checkValue(value: number, lower: number, upper: number, scale: number): void {
    const breach = Math.max(lower - value, value - upper);
    if (!(breach <= this.tolerances.feasibility * Math.max(1, scale))) this.isSuspect = true;
  }

  private checkForm(forms: LinearForms, i: number, value: number, lower: number, upper: number): void {
    if (Math.max(lower - value, value - upper) <= this.tolerances.feasibility) return;
    this.checkValue(value, lower, upper, forms.largestTerm(i, this.x));
  }

  private checkPair(k: number): void {
    const { pairs } = this.problem;
    const { expressions } = this;
    const lower = pairs.lower[k];
    const upper = pairs.upper[k];
    const y = this.x[pairs.column[k]];
    let g = pairs.constant[k] + expressions.values[k];
    this.checkValue(y, lower, upper, Math.abs(y));
    this.checkForm(expressions, k, g, upper < Infinity ? -Infinity : 0, lower > -Infinity ? Infinity : 0);
    if (lower === upper) return;
    const size = Math.abs(g);
    const isTiny =
      size >= NEGLIGIBLE && size <= NEGLIGIBLE * Math.max(this.reach, Math.abs(pairs.constant[k]));
    if (isTiny && size <= ROUNDING * expressions.largestTerm(k, this.x)) g = 0;
    let penalty = 0;
    let violation = 0;
    if (lower > -Infinity) {
      const above = Math.abs(y - lower) <= ROUNDING * Math.abs(y) ? 0 : y - lower;
      penalty += above + Math.max(g, 0);
      violation = Math.max(violation, Math.min(above, g));
    }
    if (upper < Infinity) {
      const below = Math.abs(upper - y) <= ROUNDING * Math.abs(y) ? 0 : upper - y;
      penalty += below + Math.max(-g, 0);
      violation = Math.max(violation, Math.min(below, -g));
    }
    this.penalties.set(k, penalty);
    this.violations.set(k, violation);
  }

  private measureSet(k: number): void {
    const { starts, columns } = this.problem.sets;
    if (starts[k + 1] - starts[k] < 2) return;
    let total = 0;
    let largest = 0;
    let second = 0;
    for (let at = starts[k]; at < starts[k + 1]; at++) {
      const size = Math.abs(this.x[columns[at]]);
      total += size;
      second = Math.max(second, Math.min(size, largest));
      largest = Math.max(largest, size);
    }
    this.penalties.set(this.problem.pairs.column.length + k, total);
    this.violations.set(this.problem.pairs.column.length + k, second);
  }
}

/** The values of a matrix's rows at the point. */
class LinearForms {
  readonly values: Float64Array;
  /** The rows to check. */
  readonly due: IndexSet;
  private readonly byRow: SparseMatrix;
  private readonly byColumn: SparseMatrix;

  constructor(matrix: SparseMatrix, columnCount: number) {
    this.byRow = matrix;
    this.byColumn = transpose(matrix, columnCount);
    this.values = new Float64Array(rowCount(matrix));
    this.due = new IndexSet(this.values.length);
    this.due.addAll(indicesBelow(this.values.length));
  }

  /** Works out the rows that hold a moved column, and makes them due. */
  update(x: Float64Array, moved: IndexSet): void {
    const { due, values } = this;
    const { starts, columns } = this.byColumn;
    let touches = 0;
    for (let k = 0; k < moved.size; k++) touches += starts[moved.items[k] + 1] - starts[moved.items[k]];
    if (touches > 2 * values.length) {
      this.updateAll(x);
      return;
    }
    for (let k = 0; k < moved.size; k++) {
      const j = moved.items[k];
      for (let at = starts[j]; at < starts[j + 1]; at++) due.add(columns[at]);
    }
    for (let k = 0; k < due.size; k++) values[due.items[k]] = rowDot(this.byRow, due.items[k], x);
  }

  largestTerm(row: number, x: Float64Array): number {
    const { starts, columns, values } = this.byRow;
    let largest = 0;
    for (let k = starts[row]; k < starts[row + 1]; k++)
      largest = Math.max(largest, Math.abs(values[k] * x[columns[k]]));
    return largest;
  }

  /** Column by column, which skips the many that are zero at a vertex. */
  private updateAll(x: Float64Array): void {
    const totals = this.values.fill(0);
    for (let j = 0; j < x.length; j++) if (x[j] !== 0) addRow(totals, this.byColumn, j, x[j]);
    for (let i = 0; i < totals.length; i++) this.due.add(i);
  }
}

function addRow(totals: Float64Array, matrix: SparseMatrix, row: number, factor: number): void {
  const { starts, columns, values } = matrix;
  for (let k = starts[row], end = starts[row + 1]; k < end; k++) totals[columns[k]] += values[k] * factor;
}
