// An optimal face is a product of regions: sets of columns that move on it, tied together by rows and pairs.
// With all other columns held, a region is a small program whose optimal face is that factor.

import { gather, ProgramCutter } from '../../../../model/components.ts';
import type { Reduction } from '../../../../model/reduction.ts';
import { type SparseMatrix, transpose } from '../../../../model/sparse.ts';
import { IndexSet, NO_INDICES } from '../index-set.ts';
import type { FaceProgram } from './face-judge.ts';
import type { Violations } from './violations.ts';

/** A region with a larger share of all columns is better left to the warm engine of the whole. */
const LARGEST_SHARE = 0.25;
/** A sum this small beside its terms is zero. */
const CANCELLATION = 1e-13;

export interface Region {
  /** The reduction's columns, ascending. */
  readonly columns: Int32Array;
  /** It has two more columns, fixed at 0 and 1, which stand for the held columns that its pairs and sums name. */
  readonly program: FaceProgram;
}

/** The values of x on a region's program. */
export function onRegion({ columns }: Pick<Region, 'columns'>, x: Float64Array): Float64Array {
  return extended(gather(x, columns), 0, 1);
}

export class RegionFinder {
  private readonly reduction: Reduction;
  private readonly violations: Violations;
  private readonly rowsOf: SparseMatrix;
  private readonly cutter: ProgramCutter;
  private readonly seenColumns: IndexSet;
  private readonly seenRows: IndexSet;
  /** Per column of the latest region, its index there. */
  private readonly local: Int32Array;
  /** Per column, the split whose positive part it is, and the sum that it is; or -1. */
  private readonly splitOf: Int32Array;
  private readonly sumOf: Int32Array;
  private base: Float64Array = new Float64Array(0);
  private isMovable: (column: number) => boolean = () => false;

  constructor(reduction: Reduction, violations: Violations) {
    const n = reduction.cost.length;
    this.reduction = reduction;
    this.violations = violations;
    this.rowsOf = transpose(reduction.rows, n);
    this.cutter = new ProgramCutter(reduction);
    this.seenColumns = new IndexSet(n);
    this.seenRows = new IndexSet(reduction.rowLower.length);
    this.local = new Int32Array(n);
    this.splitOf = new Int32Array(n).fill(-1);
    this.sumOf = new Int32Array(n).fill(-1);
    for (const [k, { plus }] of reduction.splits.entries()) this.splitOf[plus] = k;
    for (const [k, { column }] of reduction.sums.entries()) this.sumOf[column] = k;
  }

  /** Begins with the face that holds `base`. */
  open(base: Float64Array, isMovable: (column: number) => boolean): void {
    this.base = base;
    this.isMovable = isMovable;
    this.seenColumns.clear();
    this.seenRows.clear();
  }

  /** Whether a pair of the column can have both sides positive, as far as bounds on their moves tell. */
  isContested(column: number): boolean {
    const { starts, columns } = this.violations.pairsOf;
    for (let at = starts[column]; at < starts[column + 1]; at++) {
      const partner = this.partnerOf(column, columns[at]);
      if (this.isMovable(partner) || this.base[partner] > this.violations.tolerance) return true;
    }
    return false;
  }

  /** The region of a movable column; `seen` if it came before, and `unfit` if only the whole face can settle it. */
  around(column: number): Region | 'seen' | 'unfit' {
    const { seenColumns, seenRows, rowsOf, isMovable } = this;
    if (seenColumns.has(column)) return 'seen';
    const { rows, cost } = this.reduction;
    const { pairsOf, tolerance, clearlyPositive } = this.violations;
    const [firstColumn, firstRow] = [seenColumns.size, seenRows.size];
    let isFit = true;
    seenColumns.add(column);
    for (let next = firstColumn; next < seenColumns.size; next++) {
      const j = seenColumns.items[next];
      for (let at = rowsOf.starts[j]; at < rowsOf.starts[j + 1]; at++) {
        const i = rowsOf.columns[at];
        if (seenRows.has(i)) continue;
        seenRows.add(i);
        for (let k = rows.starts[i]; k < rows.starts[i + 1]; k++)
          if (isMovable(rows.columns[k])) seenColumns.add(rows.columns[k]);
      }
      for (let at = pairsOf.starts[j]; at < pairsOf.starts[j + 1]; at++) {
        const partner = this.partnerOf(j, pairsOf.columns[at]);
        if (isMovable(partner)) seenColumns.add(partner);
        else if (this.base[partner] > tolerance && this.base[partner] <= clearlyPositive) isFit = false;
      }
    }
    if (!isFit || seenColumns.size - firstColumn > LARGEST_SHARE * cost.length) return 'unfit';
    const columns = seenColumns.items.slice(firstColumn, seenColumns.size).sort();
    return {
      columns,
      program: this.programOf(columns, seenRows.items.slice(firstRow, seenRows.size).sort()),
    };
  }

  private partnerOf(column: number, pair: number): number {
    return this.reduction.left[pair] + this.reduction.right[pair] - column;
  }

  private programOf(columns: Int32Array, rows: Int32Array): FaceProgram {
    const { reduction, base, local, isMovable } = this;
    const { pairsOf, tolerance } = this.violations;
    const { program } = this.cutter.cut(columns, rows, NO_INDICES, base);
    widenRows(program, gather(base, columns));
    for (let j = 0; j < columns.length; j++) local[columns[j]] = j;
    const zero = columns.length;
    const indexOf = (j: number): number => (isMovable(j) ? local[j] : zero + Number(base[j] > tolerance));
    const [left, right]: number[][] = [[], []];
    const splits: Reduction['splits'][number][] = [];
    const sums: Reduction['sums'][number][] = [];
    for (const j of columns) {
      for (let at = pairsOf.starts[j]; at < pairsOf.starts[j + 1]; at++) {
        const partner = indexOf(this.partnerOf(j, pairsOf.columns[at]));
        if (partner === zero || partner < local[j]) continue;
        left.push(local[j]);
        right.push(partner);
      }
      const split = this.splitOf[j] < 0 ? null : reduction.splits[this.splitOf[j]];
      if (split && isMovable(split.minus)) splits.push({ plus: local[j], minus: local[split.minus] });
      const sum = this.sumOf[j] < 0 ? null : reduction.sums[this.sumOf[j]];
      if (sum) sums.push({ column: local[j], first: indexOf(sum.first), second: indexOf(sum.second) });
    }
    return {
      ...program,
      cost: extended(program.cost, 0, 0),
      penalty: extended(gather(reduction.penalty, columns), 0, 0),
      lower: extended(program.lower, 0, 1),
      upper: extended(program.upper, 0, 1),
      integer: new Uint8Array(columns.length + 2),
      left: new Int32Array(left),
      right: new Int32Array(right),
      splits,
      sums,
    };
  }
}

/** Moves the rows' bounds, in place, so that x meets them. What large held values left in them is rounding. */
function widenRows(
  { rows, rowLower, rowUpper }: Pick<FaceProgram, 'rows' | 'rowLower' | 'rowUpper'>,
  x: Float64Array,
): void {
  for (let i = 0; i < rowLower.length; i++) {
    let value = 0;
    let size = 0;
    for (let k = rows.starts[i]; k < rows.starts[i + 1]; k++) {
      value += rows.values[k] * x[rows.columns[k]];
      size += Math.abs(rows.values[k] * x[rows.columns[k]]);
    }
    if (Math.abs(value) <= CANCELLATION * size) value = 0;
    const isEquality = rowLower[i] === rowUpper[i];
    rowLower[i] = isEquality ? value : Math.min(rowLower[i], value);
    rowUpper[i] = isEquality ? value : Math.max(rowUpper[i], value);
  }
}

function extended(values: Float64Array, ...more: number[]): Float64Array {
  const longer = new Float64Array(values.length + more.length);
  longer.set(values);
  longer.set(more, values.length);
  return longer;
}

/** Whether two regions of one reduction are the same program. */
export function isSameRegion(a: Region, b: Region): boolean {
  const lists = ['rowLower', 'rowUpper', 'left', 'right'] as const;
  return (
    isSameList(a.columns, b.columns) && lists.every((name) => isSameList(a.program[name], b.program[name]))
  );
}

export function isSameList(a: ArrayLike<number>, b: ArrayLike<number>): boolean {
  if (a.length !== b.length) return false;
  for (let k = 0; k < a.length; k++) if (a[k] !== b[k]) return false;
  return true;
}
