// Tells a leader from its followers by the matrix alone, in linear time. A leader's column has a bound and
// is in no pair. Without such columns the equalities and pairs fall into blocks, one per follower. The
// layout is only a guess: `openSystem` tests it, and nothing is proved from it before that.

import type { Part } from '../../model/components.ts';
import {
  type Components,
  DisjointSets,
  findComponents,
  groupComponents,
  membersOf,
  ProgramCutter,
} from '../../model/components.ts';
import type { PairedProgram } from '../../model/program.ts';
import { rowOf } from '../../model/sparse.ts';
import { impliedBounds } from '../tree/propagation.ts';

/** Wide, so that the row and not its rounded bound holds a solution back. */
const IMPLIED_MARGIN = 1e-3;

/** One follower: its equalities, its pairs, and all its columns. */
export interface Block {
  readonly columns: Int32Array;
  readonly rows: Int32Array;
  readonly pairs: Int32Array;
}

export interface Layout {
  /** The columns of no block, with the rows and pairs that hold nothing else. */
  readonly leader: Part;
  readonly blocks: readonly Block[];
  /** Whether no chain of equalities joins the two sides of a follower's pair, as in an LP's primal and dual. */
  readonly isTwoSided: boolean;
}

/** The likely layouts with at least so many blocks, best first. There is none if a column is in several pairs. */
export function* layoutsOf(whole: PairedProgram, leastBlocks = 1): Generator<Layout> {
  const program = { ...whole, hessian: null, ...boundsWithRows(whole) };
  const { left, right, rowLower, rowUpper } = program;
  const isPaired = new Uint8Array(program.cost.length);
  for (const sides of [left, right]) for (const j of sides) if (isPaired[j]++ > 0) return;
  if (left.length === 0) return;

  const withoutRows = new Uint8Array(rowLower.length).map((_, i) => +(rowLower[i] !== rowUpper[i]));
  const sides = findComponents(program, { withoutRows }).ofColumn;
  const isAcross = (k: number): boolean => sides[left[k]] !== sides[right[k]];
  const isTwoSided = 2 * left.filter((_, k) => isAcross(k)).length > left.length;
  // Beside primal and dual pairs, a pair within one side is the leader's, such as charging against selling.
  for (let k = 0; isTwoSided && k < left.length; k++)
    if (!isAcross(k)) isPaired[left[k]] = isPaired[right[k]] = 0;

  const finder = new LayoutFinder(program, whole, isPaired, withoutRows, isTwoSided);
  const candidates = finder.candidates();
  // Each later guess takes fewer columns for the leader's, so it has no more blocks than this.
  if (finder.partition(candidates).count < leastBlocks) return;
  const guesses = [() => finder.layout(candidates, true), () => finder.layout(candidates, false)];
  // Where the follower's own columns have bounds too, one side of it must hold each block together.
  for (const colour of isTwoSided ? [0, 1] : []) {
    guesses.push(() => {
      const colours = coloursOf(sides, program, isPaired);
      return finder.layout(
        candidates.map((flag, j) => +(flag === 1 && colours[sides[j]] !== colour)),
        true,
      );
    });
  }
  const seen = new Set<string>();
  for (const guess of guesses) {
    const layout = guess();
    const key = layout.leader.columns.join();
    if (!seen.has(key) && layout.blocks.length >= leastBlocks) yield layout;
    seen.add(key);
  }
}

/** The bounds, with those that are written as inequality rows. */
function boundsWithRows(program: PairedProgram): Pick<PairedProgram, 'lower' | 'upper'> {
  const { starts, columns, values } = program.rows;
  const [lower, upper] = [program.lower.slice(), program.upper.slice()];
  for (let i = 0; i + 1 < starts.length; i++) {
    if (starts[i + 1] - starts[i] !== 1 || program.rowLower[i] === program.rowUpper[i]) continue;
    const [j, entry] = [columns[starts[i]], values[starts[i]]];
    if (entry === 0) continue;
    const ends = [program.rowLower[i] / entry, program.rowUpper[i] / entry];
    lower[j] = Math.max(lower[j], Math.min(...ends));
    upper[j] = Math.min(upper[j], Math.max(...ends));
  }
  return { lower, upper };
}

/** Infinite bounds become those that the rows imply, as with charge <= power * on. */
function withImpliedEnds(part: Part): Part {
  const { program } = part;
  if (program.rowLower.length === 0) return part;
  const implied = impliedBounds(program, IMPLIED_MARGIN);
  const finite = (own: Float64Array, other: Float64Array): Float64Array =>
    own.map((bound, j) => (Number.isFinite(bound) ? bound : other[j]));
  const [lower, upper] = [finite(program.lower, implied.lower), finite(program.upper, implied.upper)];
  return { ...part, program: { ...program, lower, upper } };
}

/** Per side, 0 or 1, so that the two columns of a pair differ where they can; 2 for a side without pairs. */
function coloursOf(sides: Int32Array, { left, right }: PairedProgram, isPaired: Uint8Array): Uint8Array {
  const sets = new DisjointSets(2 * sides.length);
  for (let k = 0; k < left.length; k++) {
    if (!isPaired[left[k]]) continue;
    sets.join(2 * sides[left[k]], 2 * sides[right[k]] + 1);
    sets.join(2 * sides[left[k]] + 1, 2 * sides[right[k]]);
  }
  const colours = new Uint8Array(sides.length).fill(2);
  for (let j = 0; j < sides.length; j++) if (isPaired[j]) colours[sides[j]] = sets.find(2 * sides[j]) & 1;
  return colours;
}

/** Columns outside the blocks that their own equalities join, such as a battery's levels. */
interface Cluster {
  /** The one block that it enters; -1 for none yet, and -2 for several. */
  block: number;
  /** Its columns less its equalities. */
  freedom: number;
  entries: number;
  isFollowers: boolean;
}

class LayoutFinder {
  private readonly program: PairedProgram;
  private readonly whole: PairedProgram;
  private readonly isPaired: Uint8Array;
  private readonly isInequality: Uint8Array;
  private readonly isTwoSided: boolean;

  constructor(
    program: PairedProgram,
    whole: PairedProgram,
    isPaired: Uint8Array,
    isInequality: Uint8Array,
    isTwoSided: boolean,
  ) {
    this.program = program;
    this.whole = whole;
    this.isPaired = isPaired;
    this.isInequality = isInequality;
    this.isTwoSided = isTwoSided;
  }

  /** 1 for each column that may be the leader's. One that only restates a side of a pair is not. */
  candidates(): Uint8Array {
    const { lower, upper, integer, rows } = this.program;
    const { isPaired } = this;
    const isBounded = (j: number): boolean => lower[j] > -Infinity || upper[j] < Infinity || integer[j] === 1;
    const candidates = isPaired.map((flag, j) => +(flag === 0 && isBounded(j)));
    for (let i = 0; i < this.isInequality.length; i++) {
      if (this.isInequality[i] || rows.starts[i + 1] - rows.starts[i] !== 2) continue;
      const [a, b] = rowOf(rows, i).columns;
      const other = isPaired[a] ? b : isPaired[b] ? a : -1;
      if (other >= 0 && lower[other] < upper[other]) candidates[other] = 0;
    }
    return candidates;
  }

  /** The components that hold a follower's pair, once the candidates are left out. */
  partition(candidates: Uint8Array): Components {
    const { program, isPaired, isInequality } = this;
    const withoutColumns = candidates.slice();
    for (const j of [...program.left, ...program.right]) withoutColumns[j] = 1 - isPaired[j];
    const parts = findComponents(program, {
      pairs: program,
      withoutColumns,
      withoutRows: isInequality,
    });
    const blockOfPart = new Int32Array(parts.count).fill(-1);
    let count = 0;
    for (const j of program.left)
      if (isPaired[j] && blockOfPart[parts.ofColumn[j]] < 0) blockOfPart[parts.ofColumn[j]] = count++;
    return groupComponents(parts, blockOfPart);
  }

  /** With `bySquareness`, a block takes candidates of its own until it has as many unknowns as conditions. */
  layout(candidates: Uint8Array, bySquareness: boolean): Layout {
    const { program } = this;
    const { count, ofColumn, ofRow } = this.partition(candidates);
    if (bySquareness) this.completeBlocks(ofColumn, ofRow, count);

    const ofPair = program.left.map((j) => ofColumn[j]);
    const [columns, rows, pairs] = [ofColumn, ofRow, ofPair].map((labels) => membersOf(labels, count));
    const outside = (labels: Int32Array): Int32Array =>
      membersOf(
        labels.map((label) => -1 - label),
        1,
      )[0];
    const leadersRows = outside(ofRow).filter((i) =>
      rowOf(program.rows, i).columns.every((j) => ofColumn[j] < 0),
    );
    const cutter = new ProgramCutter({ ...program, hessian: this.whole.hessian });
    return {
      leader: withImpliedEnds(cutter.cut(outside(ofColumn), leadersRows, outside(ofPair))),
      blocks: columns.map((_, b) => ({ columns: columns[b], rows: rows[b], pairs: pairs[b] })),
      isTwoSided: this.isTwoSided,
    };
  }

  /** Moves clusters into the one block that they enter, those with the most entries first. */
  private completeBlocks(ofColumn: Int32Array, ofRow: Int32Array, count: number): void {
    const { program, isPaired, isInequality } = this;
    const { starts, columns } = program.rows;
    const joined = findComponents(program, {
      pairs: program,
      withoutColumns: Uint8Array.from(ofColumn, (b, j) => +(b >= 0 || program.lower[j] === program.upper[j])),
      withoutRows: isInequality.map((flag, i) => +(flag === 1 || ofRow[i] >= 0)),
    });
    const clusters = Array.from(
      { length: joined.count },
      (): Cluster => ({ block: -1, freedom: 0, entries: 0, isFollowers: false }),
    );
    const missing = new Float64Array(count);
    for (let j = 0; j < ofColumn.length; j++) {
      if (ofColumn[j] >= 0) missing[ofColumn[j]] -= isPaired[j] ? 0.5 : 1;
      else if (joined.ofColumn[j] >= 0) clusters[joined.ofColumn[j]].freedom++;
    }
    for (let i = 0; i < ofRow.length; i++) {
      if (joined.ofRow[i] >= 0) clusters[joined.ofRow[i]].freedom--;
      if (ofRow[i] < 0) continue;
      missing[ofRow[i]]++;
      for (let k = starts[i]; k < starts[i + 1]; k++) {
        if (joined.ofColumn[columns[k]] < 0) continue;
        const cluster = clusters[joined.ofColumn[columns[k]]];
        cluster.block = cluster.block === -1 || cluster.block === ofRow[i] ? ofRow[i] : -2;
        cluster.entries++;
      }
    }
    for (const j of [...program.left, ...program.right])
      if (joined.ofColumn[j] >= 0) clusters[joined.ofColumn[j]].block = -2;
    for (const cluster of clusters.toSorted((a, b) => b.entries - a.entries)) {
      if (cluster.block < 0 || cluster.freedom > missing[cluster.block]) continue;
      missing[cluster.block] -= cluster.freedom;
      cluster.isFollowers = true;
    }
    for (const [labels, ofCluster] of [
      [ofColumn, joined.ofColumn],
      [ofRow, joined.ofRow],
    ]) {
      for (let k = 0; k < labels.length; k++)
        if (ofCluster[k] >= 0 && clusters[ofCluster[k]].isFollowers) labels[k] = clusters[ofCluster[k]].block;
    }
  }
}
