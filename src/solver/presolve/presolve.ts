// Removes rows and columns by the rows alone: equations of two terms, rows of one term, and columns that are
// the slack of an equation. No reduction rests on a column's bounds or cost, so the smaller program has the
// same feasible set, in fewer coordinates, for all bounds and costs that are set later.
// A `variable` is a column, or the number of columns plus a row.

import type { Program } from '../../model/program.ts';
import type { SparseMatrix } from '../../model/sparse.ts';
import type { Scaling } from '../scaling.ts';
import { Aliases } from './aliases.ts';

/** Each scaled variable v of the program is shift[v] + factor[v] * the variable target[v] of the smaller one. */
export interface Presolved {
  readonly rows: SparseMatrix;
  readonly columnCount: number;
  /** -1 for an equation that the others now imply. */
  readonly target: Int32Array;
  readonly factor: Float64Array;
  readonly shift: Float64Array;
  /** The size of the terms that `shift` was summed from. */
  readonly terms: Float64Array;
  /** The variables with the target t are `members` from `memberStarts[t]` up to `memberStarts[t + 1]`, ascending. */
  readonly memberStarts: Int32Array;
  readonly members: Int32Array;
}

const MOST_PASSES = 4;
/** A longer row seldom shrinks to two terms. */
const SHORT_ROW = 4;
/** Only a column without other entries is replaced by a larger constant, whose rounding would spread. */
const LARGEST_SHIFT = 1e4;
/** A sum of coefficients below this share of a term has lost too many digits, unless it is zero. */
const LEAST_SHARE = 1e-6;

export function presolve(program: Program, scaling: Scaling): Presolved {
  const presolver = new Presolver(program, scaling, true);
  const presolved = presolver.run();
  return presolver.hasLostDigits ? new Presolver(program, scaling, false).run() : presolved;
}

class Presolver {
  hasLostDigits = false;
  private readonly program: Program;
  private readonly scaling: Scaling;
  /** Whether columns with several entries are replaced too. */
  private readonly merges: boolean;
  private readonly n: number;
  private readonly m: number;
  private readonly aliases: Aliases;
  /** Per root, at least its entries in the rows that are left. */
  private readonly counts: Int32Array;
  private readonly isRemoved: Uint8Array;
  /** Rows in terms of the roots, one after another. */
  private readonly columns: Int32Array;
  private readonly values: Float64Array;
  /** Per root, where it is in the latest row, if it is there. */
  private readonly places: Int32Array;

  constructor(program: Program, scaling: Scaling, merges: boolean) {
    this.program = program;
    this.scaling = scaling;
    this.merges = merges;
    this.n = program.cost.length;
    this.m = program.rowLower.length;
    this.aliases = new Aliases(this.n + this.m);
    this.counts = scaling.entryCounts.slice();
    this.isRemoved = new Uint8Array(this.m);
    this.columns = new Int32Array(scaling.rows.columns.length);
    this.values = new Float64Array(scaling.rows.columns.length);
    this.places = new Int32Array(this.n);
  }

  run(): Presolved {
    for (let pass = 0, hasMerged = true; hasMerged && pass < MOST_PASSES; pass++) {
      hasMerged = false;
      for (let i = 0; i < this.m; i++) if (this.isRemoved[i] === 0 && this.removeIfShort(i)) hasMerged = true;
    }
    const { starts, kept } = this.rewriteRows();
    for (let row = 0; row < kept.length; row++) this.removeSlack(kept[row], starts[row], starts[row + 1]);
    return this.finish(starts, kept);
  }

  /** Returns whether it merged columns, which may have shortened other rows. */
  private removeIfShort(i: number): boolean {
    const { aliases, columns, values, counts } = this;
    const { starts } = this.scaling.rows;
    const row = this.n + i;
    if (starts[i + 1] - starts[i] > SHORT_ROW) return false;
    const length = this.rewrite(i, 0);
    if (length === 1 && aliases.allows(row, values[0])) {
      aliases.join(row, columns[0], values[0], aliases.shift[row], aliases.terms[row]);
      counts[columns[0]]--;
      this.isRemoved[i] = 1;
    }
    if (length !== 2 || !this.isEquation(i)) return false;
    const gone = counts[columns[0]] < counts[columns[1]] ? 0 : 1;
    const count = counts[columns[gone]];
    const factor = -values[1 - gone] / values[gone];
    if (count > 1 && !(this.merges && this.termsOf(i) <= LARGEST_SHIFT * Math.abs(values[gone])))
      return false;
    if (!aliases.allows(columns[gone], factor)) return false;
    this.solveFor(i, gone, columns[1 - gone], factor);
    counts[columns[1 - gone]] += count - 2;
    return count > 1;
  }

  private rewriteRows(): { starts: Int32Array; kept: Int32Array } {
    const { counts, columns } = this;
    const starts = new Int32Array(this.m + 1);
    const kept = new Int32Array(this.m);
    let count = 0;
    for (let i = 0; i < this.m; i++) {
      if (this.isRemoved[i] === 1) continue;
      starts[count + 1] = this.rewrite(i, starts[count]);
      kept[count++] = i;
    }
    counts.fill(0);
    for (let k = 0; k < starts[count]; k++) counts[columns[k]]++;
    return { starts: starts.subarray(0, count + 1), kept: kept.subarray(0, count) };
  }

  /** A column that is found in one equation only becomes that row's variable. The widest is likeliest to be basic. */
  private removeSlack(i: number, from: number, to: number): void {
    const { lower, upper } = this.program;
    let best = -1;
    let widest = -Infinity;
    for (let k = this.isEquation(i) ? from : to; k < to; k++) {
      const j = this.columns[k];
      if (this.counts[j] !== 1 || !this.aliases.allows(j, 1 / this.values[k])) continue;
      const width = Math.min(upper[j], Number.MAX_VALUE / 4) - Math.max(lower[j], -Number.MAX_VALUE / 4);
      if (width < widest) continue;
      widest = width;
      best = k;
    }
    if (best < 0) return;
    this.solveFor(i, best, this.n + i, -1 / this.values[best]);
    this.values[best] = 0;
  }

  /** Uses up the equation `i` to express its entry `k` by `root`. */
  private solveFor(i: number, k: number, root: number, factor: number): void {
    const shift = (this.sideOf(i) - this.aliases.shift[this.n + i]) / this.values[k];
    this.aliases.join(this.columns[k], root, factor, shift, this.termsOf(i) / Math.abs(this.values[k]));
    this.isRemoved[i] = 1;
  }

  private finish(starts: Int32Array, kept: Int32Array): Presolved {
    const { aliases, columns, values, n, m } = this;
    const target = new Int32Array(n + m).fill(-1);
    let columnCount = 0;
    for (let j = 0; j < n; j++) if (aliases.rootOf(j) === j) target[j] = columnCount++;
    let size = 0;
    for (let row = 0, k = 0; row < kept.length; row++) {
      target[n + kept[row]] = columnCount + row;
      for (; k < starts[row + 1]; k++) {
        if (values[k] === 0) continue;
        columns[size] = target[columns[k]];
        values[size++] = values[k];
      }
      starts[row + 1] = size;
    }
    for (let v = 0; v < n + m; v++) target[v] = target[aliases.rootOf(v)];
    for (let row = 0; row < kept.length; row++)
      if (this.isRemoved[kept[row]] === 1) target[n + kept[row]] = -1;
    const { factor, shift, terms } = aliases;
    const rows = { starts, columns: columns.subarray(0, size), values: values.subarray(0, size) };
    return {
      rows,
      columnCount,
      target,
      factor,
      shift,
      terms,
      ...membersOf(target, columnCount + kept.length),
    };
  }

  /** Writes row `i` in terms of the roots from `first` on, and returns where it ends. Its constant becomes its shift. */
  private rewrite(i: number, first: number): number {
    const { aliases, columns, values, places } = this;
    const { rows } = this.scaling;
    let end = first;
    let constant = 0;
    let terms = 0;
    for (let k = rows.starts[i]; k < rows.starts[i + 1]; k++) {
      const j = rows.columns[k];
      const root = aliases.rootOf(j);
      const value = rows.values[k] * aliases.factor[j];
      constant += rows.values[k] * aliases.shift[j];
      terms += Math.abs(rows.values[k]) * aliases.terms[j];
      const place = places[root];
      if (place >= first && place < end && columns[place] === root) {
        values[place] += value;
        if (Math.abs(values[place]) <= 4 * Number.EPSILON * Math.abs(value)) values[place] = 0;
        else if (Math.abs(values[place]) < LEAST_SHARE * Math.abs(value)) this.hasLostDigits = true;
      } else {
        places[root] = end;
        columns[end] = root;
        values[end++] = value;
      }
    }
    aliases.shift[this.n + i] = constant;
    aliases.terms[this.n + i] = terms;
    let size = first;
    for (let k = first; k < end; k++) {
      if (values[k] === 0) continue;
      columns[size] = columns[k];
      values[size++] = values[k];
    }
    return size;
  }

  private isEquation(i: number): boolean {
    return this.program.rowLower[i] === this.program.rowUpper[i];
  }

  private sideOf(i: number): number {
    return this.program.rowLower[i] / this.scaling.unit[this.n + i];
  }

  /** The size of the constants in an equation. */
  private termsOf(i: number): number {
    return Math.abs(this.sideOf(i)) + this.aliases.terms[this.n + i];
  }
}

function membersOf(target: Int32Array, targets: number): Pick<Presolved, 'memberStarts' | 'members'> {
  const memberStarts = new Int32Array(targets + 2);
  for (let v = 0; v < target.length; v++) if (target[v] >= 0) memberStarts[target[v] + 2]++;
  for (let t = 2; t < memberStarts.length; t++) memberStarts[t] += memberStarts[t - 1];
  const members = new Int32Array(memberStarts[targets + 1]);
  for (let v = 0; v < target.length; v++) if (target[v] >= 0) members[memberStarts[target[v] + 1]++] = v;
  return { memberStarts, members };
}
