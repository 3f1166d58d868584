// Sparse equations that grow and shrink, in a few typed arrays. An object for each would cost more in garbage
// collection than the elimination itself.

import { rowCount, type SparseMatrix } from '../../model/sparse.ts';

/** The entries that an equation can gain before it has to move. */
const SPARE = 2;

export class EquationPool {
  /** Equation i has the entries from `starts[i]` up to `ends[i]`. An `append` may replace these arrays. */
  columns: Int32Array;
  values: Float64Array;
  errors: Float64Array;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  private readonly limits: Int32Array;
  private used = 0;
  /** Per unknown, a linked list of the equations that hold it or once did. Link k is an equation and the next link. */
  readonly firstLink: Int32Array;
  links: Int32Array;
  private linkEnd = 2;

  /** It starts with room for `rows`, and no entries. */
  constructor(rows: SparseMatrix, unknownCount: number) {
    const count = rowCount(rows);
    this.starts = new Int32Array(count);
    this.limits = new Int32Array(count);
    for (let i = 0; i < count; i++) {
      this.starts[i] = this.used;
      this.used += rows.starts[i + 1] - rows.starts[i] + SPARE;
      this.limits[i] = this.used;
    }
    this.ends = this.starts.slice();
    this.columns = new Int32Array(2 * this.used);
    this.values = new Float64Array(2 * this.used);
    this.errors = new Float64Array(2 * this.used);
    this.firstLink = new Int32Array(unknownCount);
    this.links = new Int32Array(4 * this.used + 4);
  }

  append(i: number, column: number, value: number, error: number): void {
    if (this.ends[i] === this.limits[i]) this.move(i);
    const at = this.ends[i]++;
    this.columns[at] = column;
    this.values[at] = value;
    this.errors[at] = error;
    if (this.linkEnd === this.links.length) this.links = copied(this.links, new Int32Array(2 * this.linkEnd));
    this.links[this.linkEnd] = i;
    this.links[this.linkEnd + 1] = this.firstLink[column];
    this.firstLink[column] = this.linkEnd;
    this.linkEnd += 2;
  }

  /** The equation's last entry takes the place of the one at `at`. */
  remove(i: number, at: number): void {
    this.copy(--this.ends[i], at);
  }

  /** The place of an unknown's entry in equation i, or -1. */
  find(i: number, column: number): number {
    for (let at = this.starts[i]; at < this.ends[i]; at++) if (this.columns[at] === column) return at;
    return -1;
  }

  private move(i: number): void {
    const length = this.ends[i] - this.starts[i];
    const end = this.used + 2 * length;
    if (end > this.columns.length) {
      this.columns = copied(this.columns, new Int32Array(2 * end));
      this.values = copied(this.values, new Float64Array(2 * end));
      this.errors = copied(this.errors, new Float64Array(2 * end));
    }
    for (let k = 0; k < length; k++) this.copy(this.starts[i] + k, this.used + k);
    this.starts[i] = this.used;
    this.ends[i] = this.used + length;
    this.limits[i] = end;
    this.used = end;
  }

  private copy(from: number, to: number): void {
    this.columns[to] = this.columns[from];
    this.values[to] = this.values[from];
    this.errors[to] = this.errors[from];
  }
}

function copied<T extends Int32Array | Float64Array>(old: T, larger: T): T {
  larger.set(old);
  return larger;
}
