// The independent parts of a Program: the connected components of the graph in which a row, an entry of
// the Hessian and optionally a pair join their columns. All of it takes time linear in the entries.

import type { PairedProgram, Program } from './program.ts';
import { slabInts } from './slab.ts';
import type { SparseMatrix } from './sparse.ts';

export interface ComponentOptions {
  /** Pairs that join their two columns. A pair with a column left out joins nothing. */
  readonly pairs?: Pick<PairedProgram, 'left' | 'right'>;
  /** 1 for a column that is left out, as if it were a constant. */
  readonly withoutColumns?: Uint8Array;
  /** 1 for a row that is left out. */
  readonly withoutRows?: Uint8Array;
}

/** Components are numbered in the order of their first columns. */
export interface Components {
  readonly count: number;
  /** -1 for a column that is left out. */
  readonly ofColumn: Int32Array;
  /** -1 for a row that is left out or has no column left. No part holds it, so the caller must check it. */
  readonly ofRow: Int32Array;
}

/** Some columns and rows of a program, as a program. Its column j is the whole's `columns[j]`, and so on. */
export interface Part {
  readonly columns: Int32Array;
  readonly rows: Int32Array;
  /** The whole's pairs with both columns in the part. */
  readonly pairs: Int32Array;
  /** Its offset is 0. */
  readonly program: PairedProgram;
}

export function findComponents(program: Program, options: ComponentOptions = {}): Components {
  const { rows, hessian } = program;
  const { pairs, withoutColumns, withoutRows } = options;
  const n = program.cost.length;
  const sets = new DisjointSets(n);
  const isKept = (column: number): boolean => withoutColumns?.[column] !== 1;
  /** Joins the row's columns to `anchor`, or else to the first of them, which it returns. */
  const joinRow = ({ starts, columns }: SparseMatrix, row: number, anchor: number): number => {
    let first = anchor;
    for (let k = starts[row]; k < starts[row + 1]; k++) {
      if (!isKept(columns[k])) continue;
      if (first < 0) first = columns[k];
      else sets.join(first, columns[k]);
    }
    return first;
  };
  const ofRow = slabInts(program.rowLower.length);
  for (let i = 0; i < ofRow.length; i++) ofRow[i] = withoutRows?.[i] === 1 ? -1 : joinRow(rows, i, -1);
  if (hessian) for (let j = 0; j < n; j++) if (isKept(j)) joinRow(hessian, j, j);
  for (let k = 0; pairs && k < pairs.left.length; k++) {
    if (isKept(pairs.left[k]) && isKept(pairs.right[k])) sets.join(pairs.left[k], pairs.right[k]);
  }
  const ofColumn = slabInts(n);
  let count = 0;
  for (let j = 0; j < n; j++) {
    const first = sets.find(j);
    ofColumn[j] = !isKept(j) ? -1 : first === j ? count++ : ofColumn[first];
  }
  for (let i = 0; i < ofRow.length; i++) if (ofRow[i] >= 0) ofRow[i] = ofColumn[ofRow[i]];
  return { count, ofColumn, ofRow };
}

/** Fewer, larger components: component c becomes a member of `groupOf[c]`, or is left out for -1. */
export function groupComponents({ ofColumn, ofRow }: Components, groupOf: Int32Array): Components {
  const group = (component: number): number => (component < 0 ? -1 : groupOf[component]);
  const count = groupOf.reduce((most, value) => Math.max(most, value + 1), 0);
  return { count, ofColumn: ofColumn.map(group), ofRow: ofRow.map(group) };
}

/**
 * One part per component. The columns that were left out are held at `outside`, or else at zero, which
 * moves the rows' bounds and, through the Hessian, the costs.
 */
export function splitProgram(
  program: Program | PairedProgram,
  { count, ofColumn, ofRow }: Components,
  outside?: Float64Array,
): Part[] {
  const ofPair =
    'left' in program
      ? program.left.map((j, k) => (ofColumn[j] === ofColumn[program.right[k]] ? ofColumn[j] : -1))
      : new Int32Array(0);
  const [columns, rows, pairs] = [ofColumn, ofRow, ofPair].map((labels) => membersOf(labels, count));
  const cutter = new ProgramCutter(program);
  return columns.map((_, c) => cutter.cut(columns[c], rows[c], pairs[c], outside));
}

/** Per label from 0 up to `count`, the ascending indices that carry it. Negative labels are left out. */
export function membersOf(labels: Int32Array, count: number): Int32Array[] {
  const sizes = new Int32Array(count);
  for (let k = 0; k < labels.length; k++) if (labels[k] >= 0) sizes[labels[k]]++;
  const members = Array.from(sizes, (size) => new Int32Array(size));
  for (let k = labels.length - 1; k >= 0; k--) if (labels[k] >= 0) members[labels[k]][--sizes[labels[k]]] = k;
  return members;
}

/** Cuts parts out of one program, each in time linear in the entries of its own rows. */
export class ProgramCutter {
  private readonly whole: Program | PairedProgram;
  /** During a cut, each column's index in the part; otherwise -1. */
  private readonly local: Int32Array;

  constructor(whole: Program | PairedProgram) {
    this.whole = whole;
    this.local = new Int32Array(whole.cost.length).fill(-1);
  }

  /** The other columns are held at `outside`, or else at zero. Both columns of each pair must be in `columns`. */
  cut(columns: Int32Array, rows: Int32Array, pairs: Int32Array, outside?: Float64Array): Part {
    const { whole, local } = this;
    for (let j = 0; j < columns.length; j++) local[columns[j]] = j;
    const [cost, rowLower, rowUpper] = [
      gather(whole.cost, columns),
      gather(whole.rowLower, rows),
      gather(whole.rowUpper, rows),
    ];
    const [matrix, held] = this.cutRows(whole.rows, rows, outside);
    for (let i = 0; i < rows.length; i++) {
      rowLower[i] -= held[i];
      rowUpper[i] -= held[i];
    }
    const [hessian, slope] = whole.hessian ? this.cutRows(whole.hessian, columns, outside) : [null, null];
    for (let j = 0; slope && j < columns.length; j++) cost[j] += slope[j];
    const integer = new Uint8Array(columns.length);
    for (let j = 0; j < columns.length; j++) integer[j] = whole.integer[columns[j]];
    const program: PairedProgram = {
      cost,
      offset: 0,
      hessian: hessian && hessian.values.length > 0 ? hessian : null,
      lower: gather(whole.lower, columns),
      upper: gather(whole.upper, columns),
      integer,
      rows: matrix,
      rowLower,
      rowUpper,
      left: pairs.map((k) => ('left' in whole ? local[whole.left[k]] : -1)),
      right: pairs.map((k) => ('right' in whole ? local[whole.right[k]] : -1)),
    };
    for (let j = 0; j < columns.length; j++) local[columns[j]] = -1;
    return { columns, rows, pairs, program };
  }

  /** The rows over the part's columns, and per row what the other columns add to it. */
  private cutRows(
    { starts, columns, values }: SparseMatrix,
    rows: Int32Array,
    outside: Float64Array | undefined,
  ): [SparseMatrix, Float64Array] {
    const { local } = this;
    let most = 0;
    for (let i = 0; i < rows.length; i++) most += starts[rows[i] + 1] - starts[rows[i]];
    const partStarts = new Int32Array(rows.length + 1);
    const [partColumns, partValues] = [new Int32Array(most), new Float64Array(most)];
    const held = new Float64Array(rows.length);
    let size = 0;
    for (let i = 0; i < rows.length; i++) {
      for (let k = starts[rows[i]], end = starts[rows[i] + 1]; k < end; k++) {
        if (local[columns[k]] >= 0) {
          partColumns[size] = local[columns[k]];
          partValues[size++] = values[k];
        } else if (outside) held[i] += values[k] * outside[columns[k]];
      }
      partStarts[i + 1] = size;
    }
    const matrix = {
      starts: partStarts,
      columns: size < most ? partColumns.slice(0, size) : partColumns,
      values: size < most ? partValues.slice(0, size) : partValues,
    };
    return [matrix, held];
  }
}

/** values[indices[0]], values[indices[1]], ... */
export function gather(values: Float64Array, indices: Int32Array): Float64Array {
  const gathered = new Float64Array(indices.length);
  for (let k = 0; k < indices.length; k++) gathered[k] = values[indices[k]];
  return gathered;
}

/** Union-find with path halving. A set is named by its least member. */
export class DisjointSets {
  private readonly parent: Int32Array;

  constructor(size: number) {
    this.parent = slabInts(size);
    for (let k = 0; k < size; k++) this.parent[k] = k;
  }

  find(member: number): number {
    const { parent } = this;
    let at = member;
    while (parent[at] !== at) {
      parent[at] = parent[parent[at]];
      at = parent[at];
    }
    return at;
  }

  join(a: number, b: number): void {
    const first = this.find(a);
    const second = this.find(b);
    this.parent[Math.max(first, second)] = Math.min(first, second);
  }
}
