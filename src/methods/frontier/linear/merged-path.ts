// The optimal solutions of the whole relaxation, from those of its blocks. A breakpoint is an L at which one
// or more blocks turn, and costs what changed in them.

import { slabFloats } from '../../../model/slab.ts';
import type { Solver } from '../../../solver/solver.ts';
import type { Block } from './blocks.ts';
import { IndexSet } from './index-set.ts';
import { SAME_L } from './walk/bicriteria.ts';
import { type BlockPath, type Route, type Vertex, walkBlock } from './walk/vertices.ts';

/** The roots of the blocks, up to the first that is infeasible. It throws OutOfTime at the deadline. */
export function walkBlocks(blocks: readonly Block[], route: Route, solver: Solver): BlockPath[] {
  const paths: BlockPath[] = [];
  for (const { program } of blocks) {
    paths.push(walkBlock(program, route, solver));
    if (paths[paths.length - 1].first === 'infeasible') break;
  }
  return paths;
}

/** The least L >= `from` at which every block has an optimum; Infinity if there is none. */
export function firstBoundedL(paths: readonly BlockPath[], from: number): number | 'infeasible' {
  let latest = from;
  for (const { first } of paths) {
    if (first === 'infeasible') return first;
    latest = Math.max(latest, first);
  }
  return latest;
}

/** Its constructor and `advance` throw OutOfTime where a block's walk does. */
export class MergedPath {
  /** The current breakpoint, and the next one or Infinity. */
  L: number;
  nextL = Infinity;
  /** The vertex after the breakpoint, which has the least fPen on its face. */
  readonly x: Float64Array;
  /** The vertex before it, which has the least f. At the first breakpoint it is the same as x. */
  readonly before: Float64Array;
  /** Where the two differ. */
  readonly changed: IndexSet;
  /** At least the columns that vary over the face of the segment after the breakpoint. */
  readonly movable: IndexSet;
  /** With `movable`, those that vary over the breakpoint's face, other than along the edge of a block. */
  readonly settled: IndexSet;
  isFirst = true;
  /** Whether just one block turns, along an edge. */
  isOneEdge = false;
  /** The largest value so far. */
  reach = 0;
  private readonly blocks: readonly Block[];
  private readonly paths: readonly BlockPath[];
  /** Per block, its next vertex, and the L of that or Infinity. */
  private readonly ahead: (Vertex | null)[];
  private readonly aheadL: Float64Array;

  /** Every block must have an optimum at `from`, which becomes the first breakpoint. */
  constructor(blocks: readonly Block[], paths: readonly BlockPath[], from: number) {
    const n = blocks.reduce((total, block) => total + block.columns.length, 0);
    this.blocks = blocks;
    this.paths = paths;
    this.L = from;
    this.x = slabFloats(n);
    this.changed = new IndexSet(n);
    this.movable = new IndexSet(n);
    this.settled = new IndexSet(n);
    this.ahead = blocks.map(() => null);
    this.aheadL = new Float64Array(blocks.length);
    for (const b of blocks.keys()) {
      this.pull(b);
      for (let count = 0; this.aheadL[b] <= from * (1 + SAME_L); count++) {
        const isAtFrom = this.aheadL[b] >= from * (1 - SAME_L);
        this.changed.clear();
        this.turn(b, isAtFrom);
        if (isAtFrom && count > 0) this.settled.addAll(this.changed.view());
      }
    }
    this.changed.clear();
    this.before = slabFloats(n);
    this.before.set(this.x);
    this.findNextL();
  }

  /** Goes on to `nextL`, which must be finite. */
  advance(): void {
    const { changed, before, x, aheadL } = this;
    for (let k = 0; k < changed.size; k++) before[changed.items[k]] = x[changed.items[k]];
    changed.clear();
    this.settled.clear();
    this.L = this.nextL;
    this.isFirst = false;
    const limit = this.L * (1 + SAME_L);
    let turns = 0;
    for (let b = 0; b < aheadL.length; b++) {
      if (aheadL[b] > limit) continue;
      this.isOneEdge = ++turns === 1 && this.ahead[b]?.isEdge === true;
      this.turn(b, true);
    }
    this.findNextL();
  }

  private turn(b: number, isAtBreakpoint: boolean): void {
    const { columns, values, loosened, settled } = this.ahead[b] as Vertex;
    const whole = this.blocks[b].columns;
    let reach = this.reach;
    for (let k = 0; k < columns.length; k++) {
      const j = whole[columns[k]];
      this.x[j] = values[k];
      this.changed.add(j);
      reach = Math.max(reach, Math.abs(values[k]));
    }
    this.reach = reach;
    for (let k = 0; k < loosened.length; k++) this.movable.add(whole[loosened[k]]);
    for (let k = 0; k < settled.length; k++) {
      this.movable.delete(whole[settled[k]]);
      if (isAtBreakpoint) this.settled.add(whole[settled[k]]);
    }
    this.pull(b);
  }

  private pull(b: number): void {
    const vertex = this.paths[b].vertices.next().value ?? null;
    this.ahead[b] = vertex;
    this.aheadL[b] = vertex?.L ?? Infinity;
  }

  private findNextL(): void {
    let least = Infinity;
    for (let b = 0; b < this.aheadL.length; b++) least = Math.min(least, this.aheadL[b]);
    this.nextL = least;
  }
}
