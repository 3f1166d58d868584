// Rewrites any Problem as a minimisation whose only combinatorial constraints are pairs of
// non-negative columns. The problem's own columns and rows come first and keep their indices.

import { Draft, type Terms } from './draft.ts';
import { refuseNonlinear } from './nonlinear/parts.ts';
import type { Problem } from './problem.ts';
import { negated, type PairedProgram } from './program.ts';
import { slabCopyOfInts, slabFloats, slabInts } from './slab.ts';
import { rowOf, SparseBuilder, type SparseMatrix } from './sparse.ts';

export interface Reduction extends PairedProgram {
  /** 1, or -1 for a maximisation: the model's f is `sign` times this program's objective. */
  readonly sign: 1 | -1;
  readonly columnNames: readonly string[];
  readonly rowNames: readonly string[];
  /** Per pair of columns, the index of the model's pair or set that it comes from. */
  readonly origin: Int32Array;
  /** Row k is the share of the model's pair or set k in fPen. */
  readonly penaltyTerms: SparseMatrix;
  /** fPen = penalty'x wherever no split has two positive parts, which any L > 0 ensures. */
  readonly penalty: Float64Array;
  /** What one unit of a pair's column adds to fPen: a half, or 1 in the Schur form. */
  readonly sideShare: number;
  /** Columns that are the positive and negative part of one quantity. */
  readonly splits: readonly { readonly plus: number; readonly minus: number }[];
  /** Columns that are the sum of two earlier ones. */
  readonly sums: readonly { readonly column: number; readonly first: number; readonly second: number }[];
}

/** It refuses a nonlinear model, of which its callers would see the linear part alone. */
export function reduce(problem: Problem): Reduction {
  refuseNonlinear(problem, 'this method');
  return reduceWithCurves(problem);
}

/** The nonlinear parts come along, all of them in rows or the objective. That of the objective is still to be multiplied by `sign`. */
export function reduceWithCurves(problem: Problem): Reduction & Pick<Problem, 'nonlinear'> {
  const reducer = new Reducer(problem);
  for (let k = 0; k < problem.pairs.names.length; k++) reducer.addPair(k);
  for (let k = 0; k < problem.sets.names.length; k++) reducer.addSet(k);
  return reducer.finish();
}

/** The column sums of `penaltyTerms`, with row k weighted by `weightOf(k)`. */
export function penaltyVector(
  terms: SparseMatrix,
  columnCount: number,
  weightOf: (pair: number) => number,
): Float64Array {
  const penalty = new Float64Array(columnCount);
  for (let k = 0; k + 1 < terms.starts.length; k++) {
    for (let at = terms.starts[k]; at < terms.starts[k + 1]; at++) {
      penalty[terms.columns[at]] += weightOf(k) * terms.values[at];
    }
  }
  return penalty;
}

/** Removes, in place, what the two parts of each split have in common. The model's columns stay as they are. */
export function cancelSplits(
  { splits, sums }: Pick<Reduction, 'splits' | 'sums'>,
  x: Float64Array,
): Float64Array {
  for (const { plus, minus } of splits) {
    const common = Math.min(x[plus], x[minus]);
    x[plus] -= common;
    x[minus] -= common;
  }
  for (const { column, first, second } of sums) x[column] = x[first] + x[second];
  return x;
}

class Reducer {
  private readonly problem: Problem;
  private readonly draft: Draft;
  private readonly left: number[] = [];
  private readonly right: number[] = [];
  private readonly origin: number[] = [];
  private readonly penaltyTerms = new SparseBuilder();
  private readonly splits: Reduction['splits'][number][] = [];
  private readonly sums: Reduction['sums'][number][] = [];
  private readonly magnitudes = new Map<number, number>();

  constructor(problem: Problem) {
    this.problem = problem;
    this.draft = new Draft(problem);
    const { column, lower, upper } = problem.pairs;
    for (const [k, j] of column.entries()) {
      this.draft.lower[j] = Math.max(this.draft.lower[j], lower[k]);
      this.draft.upper[j] = Math.min(this.draft.upper[j], upper[k]);
    }
  }

  addPair(k: number): void {
    const { names, column, lower, upper, expression, constant } = this.problem.pairs;
    const name = names[k];
    if (lower[k] < upper[k]) {
      // g = plus - minus, where only a finite bound lets g take the matching sign.
      const plus = lower[k] > -Infinity ? this.draft.addColumn(`${name}_g`) : -1;
      const minus = upper[k] < Infinity ? this.draft.addColumn(`${name}_gneg`) : -1;
      const { columns, values } = rowOf(expression, k);
      this.define(
        name,
        { columns, values, node: this.problem.nonlinear?.pairs[k] },
        constant[k],
        plus,
        minus,
      );
      if (plus >= 0) this.addPenalisedPair(this.distance(`${name}_above`, column[k], lower[k], 1), plus);
      if (minus >= 0) this.addPenalisedPair(this.distance(`${name}_below`, column[k], upper[k], -1), minus);
    }
    this.penaltyTerms.endRow();
  }

  addSet(k: number): void {
    const { names, starts, columns } = this.problem.sets;
    if (starts[k + 1] - starts[k] >= 2) {
      const members = Array.from(columns.subarray(starts[k], starts[k + 1]), (j) => this.magnitude(j));
      for (const member of members) this.penaltyTerms.add(member, 0.5);
      this.bisect(names[k], members);
    }
    this.penaltyTerms.endRow();
  }

  finish(): Reduction {
    const program = this.draft.finishProgram();
    const penaltyTerms = this.penaltyTerms.finish();
    const isMaximum = this.problem.sense === 'max';
    // Spreading the program into a larger literal would be a tenth of a tiny model's run.
    return Object.assign(isMaximum ? negated(program) : program, {
      sign: isMaximum ? -1 : 1,
      left: slabCopyOfInts(this.left),
      right: slabCopyOfInts(this.right),
      origin: slabCopyOfInts(this.origin),
      penaltyTerms,
      penalty: penaltyVector(penaltyTerms, program.cost.length, () => 1),
      sideShare: 0.5,
      splits: this.splits,
      sums: this.sums,
    } as const);
  }

  /** Adds the row constant + terms = plus - minus. A part that is -1 is left out. */
  private define(name: string, terms: Terms, constant: number, plus: number, minus: number): void {
    const parts = [plus, minus].filter((part) => part >= 0);
    const columns = slabInts(terms.columns.length + parts.length);
    const values = slabFloats(columns.length);
    columns.set(terms.columns);
    values.set(terms.values);
    for (const [at, part] of parts.entries()) {
      columns[terms.columns.length + at] = part;
      values[terms.columns.length + at] = part === plus ? -1 : 1;
    }
    this.draft.addRow(name, { columns, values, node: terms.node }, 0 - constant, 0 - constant);
    if (parts.length === 2) this.splits.push({ plus, minus });
  }

  /** A column that equals direction * (x[column] - bound). */
  private distance(name: string, column: number, bound: number, direction: 1 | -1): number {
    if (bound === 0 && direction === 1) return column;
    const distance = this.draft.addColumn(name);
    this.define(name, { columns: [column], values: [direction] }, -direction * bound, distance, -1);
    return distance;
  }

  /** A column that stands for |x[column]|. */
  private magnitude(column: number): number {
    if (this.draft.lower[column] >= 0) return column;
    let magnitude = this.magnitudes.get(column);
    if (magnitude !== undefined) return magnitude;
    const name = this.draft.columnNames[column];
    if (this.draft.upper[column] <= 0) magnitude = this.distance(`${name}_abs`, column, 0, -1);
    else {
      const plus = this.draft.addColumn(`${name}_pos`, { upper: this.draft.upper[column] });
      const minus = this.draft.addColumn(`${name}_neg`, { upper: -this.draft.lower[column] });
      this.define(`${name}_parts`, { columns: [column], values: [1] }, 0, plus, minus);
      magnitude = this.sum(`${name}_abs`, plus, minus);
    }
    this.magnitudes.set(column, magnitude);
    return magnitude;
  }

  /** At most one member is positive exactly when one half sums to zero, and so on down each half. */
  private bisect(name: string, members: readonly number[]): [number, number] {
    const middle = members.length >> 1;
    const [first, second] = [members.slice(0, middle), members.slice(middle)].map((half) =>
      half.length === 1 ? half[0] : this.sum(`${name}_sum`, ...this.bisect(name, half)),
    );
    this.addColumnPair(first, second);
    return [first, second];
  }

  private sum(name: string, first: number, second: number): number {
    const column = this.draft.addColumn(name);
    this.define(name, { columns: [first, second], values: [1, 1] }, 0, column, -1);
    this.sums.push({ column, first, second });
    return column;
  }

  private addPenalisedPair(left: number, right: number): void {
    this.penaltyTerms.add(left, 0.5);
    this.penaltyTerms.add(right, 0.5);
    this.addColumnPair(left, right);
  }

  private addColumnPair(left: number, right: number): void {
    this.left.push(left);
    this.right.push(right);
    this.origin.push(this.penaltyTerms.rowCount);
  }
}
