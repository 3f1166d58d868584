// Cuts that follow from bounds alone, for a pair y ⟂ g that a point violates.
//   The hull:  y / U_y + g / U_g <= 1, where both sides are bounded.
//   A row:     rest + a y - b g <= limit, with a, b > 0, also holds without g if rest <= limit always: either
//              g or y is zero. For a battery it says that the charge fits into what the last hour left empty.

import { type PairedProgram, type UpperBoundedRow, withoutPairs, withRows } from '../../../model/program.ts';
import { rowOf, type SparseMatrix, transpose } from '../../../model/sparse.ts';
import { trySolve } from '../../../solver/engine.ts';
import type { Solver } from '../../../solver/solver.ts';
import { type Bounds, impliedBounds } from '../propagation.ts';

/** A cut is worth its row if the point breaks it by this share of its terms. */
const LEAST_VIOLATION = 1e-3;
const LONGEST_ROW = 12;
/** For rounding only: a wider margin would leave vertices that just break their pair. */
const MARGIN = 1e-13;
const MOST_ROUNDS = 12;

/** The program with the cuts that its relaxation breaks, round after round, and that relaxation's bound. */
export function withHullCuts(
  base: PairedProgram,
  root: Float64Array,
  solver: Solver,
): { program: PairedProgram; bound: number } {
  const separator = new HullCuts(base);
  let [program, bound, x] = [base, -Infinity, root];
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const cuts = separator.violatedBy(x);
    if (cuts.length === 0) break;
    const next = withRows(program, cuts);
    const engine = solver.open(next);
    const isSolved = trySolve(engine) === 'optimal';
    if (isSolved) [program, bound, x] = [next, engine.objective(), engine.values().slice()];
    engine.dispose();
    if (!isSolved) break;
  }
  return { program, bound };
}

class HullCuts {
  private readonly program: PairedProgram;
  private readonly bounds: Bounds;
  private readonly byColumn: SparseMatrix;

  constructor(program: PairedProgram) {
    this.program = program;
    this.byColumn = transpose(program.rows, program.cost.length);
    // So narrow a margin must not decide a pair or round an integer.
    const relaxed = { ...withoutPairs(program), integer: new Uint8Array(program.cost.length) };
    this.bounds = impliedBounds(relaxed, MARGIN);
  }

  violatedBy(x: Float64Array): UpperBoundedRow[] {
    const { left, right, rowLower, rowUpper } = this.program;
    const cuts: (UpperBoundedRow | null)[] = [];
    for (let k = 0; k < left.length; k++) {
      const sides = [left[k], right[k]];
      if (sides.some((side) => !(x[side] > 0))) continue;
      cuts.push(this.hull(sides));
      const rowsOfRight = rowOf(this.byColumn, right[k]).columns;
      for (const i of rowOf(this.byColumn, left[k]).columns) {
        if (rowsOfRight.includes(i))
          cuts.push(this.fromRow(i, 1, rowUpper[i], sides, x), this.fromRow(i, -1, -rowLower[i], sides, x));
      }
    }
    return cuts.filter((cut) => cut !== null).filter((cut) => isViolated(cut, x));
  }

  private hull(sides: readonly number[]): UpperBoundedRow | null {
    const limits = sides.map((side) => this.bounds.upper[side]);
    if (!limits.every((limit) => limit > 0 && limit < Infinity)) return null;
    return { columns: sides, values: limits.map((limit) => 1 / limit), upper: 1 };
  }

  /** Other columns give way to their bounds, those nearest to them first, until the rest cannot pass the limit. */
  private fromRow(
    i: number,
    sign: number,
    limit: number,
    sides: readonly number[],
    x: Float64Array,
  ): UpperBoundedRow | null {
    const { columns, values } = rowOf(this.program.rows, i);
    if (limit === Infinity || columns.length > LONGEST_ROW) return null;
    const { lower, upper } = this.bounds;
    const terms = Array.from(columns, (column, k) => {
      const value = sign * values[k];
      const [least, most] = [value * lower[column], value * upper[column]].sort((a, b) => a - b);
      const slack = most < Infinity ? (value * x[column] - least) / (most - least) : -1;
      return { column, value, least, most, slack };
    });
    const rising = terms.filter(({ column, value }) => sides.includes(column) && value > 0);
    if (rising.length !== 1) return null;
    const rest = terms.filter(({ column }) => !sides.includes(column)).sort((a, b) => b.slack - a.slack || 0);
    let room = limit;
    while (rest.reduce((total, { most }) => total + most, 0) > room) {
      const least = rest.pop()?.least ?? -Infinity;
      if (least === -Infinity) return null;
      room -= least;
    }
    const kept = [...rest, ...rising];
    return { columns: kept.map(({ column }) => column), values: kept.map(({ value }) => value), upper: room };
  }
}

function isViolated({ columns, values, upper }: UpperBoundedRow, x: Float64Array): boolean {
  let total = 0;
  let size = 0;
  for (let k = 0; k < columns.length; k++) {
    total += values[k] * x[columns[k]];
    size += Math.abs(values[k] * x[columns[k]]);
  }
  return total - upper > LEAST_VIOLATION * size;
}
