import { Draft, type Terms } from '../../../model/draft.ts';
import type { PairedProgram } from '../../../model/program.ts';
import { rowOf, type SparseMatrix } from '../../../model/sparse.ts';

/** One finite side of a bound or row: sign * (terms - bound) >= 0, or = 0 for an equality. */
export interface Side {
  /** The column, or the number of columns plus the row. */
  readonly constraint: number;
  readonly terms: Terms;
  readonly bound: number;
  readonly sign: 1 | -1;
  readonly isEquality: boolean;
}

export function sidesOf(program: PairedProgram): Side[] {
  const count = program.cost.length;
  const sides: Side[] = [];
  for (let constraint = 0; constraint < count + program.rowLower.length; constraint++) {
    const row = constraint - count;
    const terms = row < 0 ? { columns: [constraint], values: [1] } : rowOf(program.rows, row);
    const lower = row < 0 ? program.lower[constraint] : program.rowLower[row];
    const upper = row < 0 ? program.upper[constraint] : program.rowUpper[row];
    const isEquality = lower === upper;
    if (lower > -Infinity) sides.push({ constraint, terms, bound: lower, sign: 1, isEquality });
    if (upper < Infinity && !isEquality)
      sides.push({ constraint, terms, bound: upper, sign: -1, isEquality });
  }
  return sides;
}

/** Assembles linear programs with pairs from copies of a QP's feasible set and from its multipliers. */
export class KktDraft {
  readonly draft = new Draft();
  private readonly left: number[] = [];
  private readonly right: number[] = [];

  /** Adds a continuous point of the program with its pairs, and returns the index of its first column. */
  addPoint(program: PairedProgram): number {
    const { draft } = this;
    const first = draft.cost.length;
    for (const [j, lower] of program.lower.entries()) draft.addColumn('', { lower, upper: program.upper[j] });
    for (const [i, lower] of program.rowLower.entries()) {
      draft.addRow('', moved(rowOf(program.rows, i), first), lower, program.rowUpper[i]);
    }
    this.addCrossPairs(program, first, first);
    return first;
  }

  /** Pairs the left columns of one point with the right columns of another. */
  addCrossPairs({ left, right }: PairedProgram, first: number, second: number): void {
    for (let k = 0; k < left.length; k++) this.addPair(first + left[k], second + right[k]);
  }

  /** A column for the slack of a side at the point that starts at `first`. */
  addSlack({ terms, bound, sign }: Side, first: number): number {
    const { columns, values } = moved(terms, first);
    const isOwnSlack =
      columns.length === 1 && sign * values[0] === 1 && bound === 0 && this.draft.lower[columns[0]] >= 0;
    if (isOwnSlack) return columns[0];
    const slack = this.draft.addColumn('');
    this.draft.addRow('', { columns: [...columns, slack], values: [...values, -sign] }, bound, bound);
    return slack;
  }

  /**
   * Adds the rows (hessian) point + constant = Σ multiplier * normal, and the cost `share` * Σ multiplier *
   * bound. A multiplier is paired with the columns that `slacksOf` gives for its side. A piece may hold a
   * paired column at zero from above too, so such a column has a second multiplier of the other sign.
   */
  addStationarity(
    program: PairedProgram & { readonly hessian: SparseMatrix },
    first: number,
    share: number,
    slacksOf: (side: Side) => number[],
  ): void {
    const { draft } = this;
    const { left, right, cost } = program;
    const rows = Array.from(cost, (_, j) => moved(rowOf(program.hessian, j), first));
    const addMultiplier = ({ terms, bound, isEquality }: Side, sign: number, slacks: number[]): number => {
      const multiplier = draft.addColumn('', {
        lower: isEquality ? -Infinity : 0,
        cost: share * sign * bound,
      });
      for (let k = 0; k < terms.columns.length; k++) {
        rows[terms.columns[k]].columns.push(multiplier);
        rows[terms.columns[k]].values.push(-sign * terms.values[k]);
      }
      for (const slack of slacks) this.addPair(slack, multiplier);
      return multiplier;
    };
    const degree = new Int32Array(cost.length);
    for (const j of [...left, ...right]) degree[j]++;
    const holding = new Int32Array(cost.length).fill(-1);
    for (const side of sidesOf(program)) {
      const slacks = side.isEquality ? [] : slacksOf(side);
      addMultiplier(side, side.sign, slacks);
      const isHeld = degree[side.constraint] > 0 && side.sign === 1 && side.bound === 0 && !side.isEquality;
      if (isHeld) holding[side.constraint] = addMultiplier(side, -1, slacks);
    }
    for (const [k, a] of left.entries()) {
      const b = right[k];
      // A piece needs to hold only one column of a pair that stands alone.
      if (degree[a] + degree[b] === 2 && holding[a] >= 0 && holding[b] >= 0)
        this.addPair(holding[a], holding[b]);
    }
    for (const [j, row] of rows.entries()) draft.addRow('', row, 0 - cost[j], 0 - cost[j]);
  }

  finish(): PairedProgram {
    return { ...this.draft.finish(), left: new Int32Array(this.left), right: new Int32Array(this.right) };
  }

  private addPair(left: number, right: number): void {
    this.left.push(left);
    this.right.push(right);
  }
}

function moved({ columns, values }: Terms, first: number): { columns: number[]; values: number[] } {
  return { columns: Array.from(columns, (j) => j + first), values: Array.from(values) };
}

/** The KKT points of the pieces of a QP. At each, the objective is offset + (cost'x + Σ multiplier * bound) / 2. */
export function kktSystem(program: PairedProgram & { readonly hessian: SparseMatrix }): KktDraft {
  const system = new KktDraft();
  system.addPoint(program);
  system.draft.offset = program.offset;
  for (const [j, value] of program.cost.entries()) system.draft.cost[j] = value / 2;
  system.addStationarity(program, 0, 0.5, (side) => [system.addSlack(side, 0)]);
  return system;
}
