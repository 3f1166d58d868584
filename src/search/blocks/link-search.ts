// Branch and bound on a few links that all blocks share, after Cao and Zavala (2019). A node is a polytope
// of the leader's choices, and its bound the sum of each block's best cell in it. Where those cells have no
// common point, the node splits at one of their facets, which makes the search finite.

import { composeRow, type LeaderSpace, normalised } from '../kkt/leader-space.ts';
import { type Box, rowAt, SLACK, SmallLp } from '../kkt/small-lp.ts';
import type { KktSystem } from '../kkt/system.ts';
import { NodeQueue } from '../tree/node-queue.ts';
import { type Heap, withEntry, withoutTop } from './cell-heap.ts';
import { cellCount, type ValueFunction } from './cells.ts';

/** A split lies this far beyond its facet, so that one child loses the cells that end there. */
const BEYOND = 4 * SLACK;
/** With more nodes open, the newest goes first, which bounds the memory. */
const QUEUE_CAPACITY = 50_000;
const TRIED_SPLITS = 4;

/** A choice of the leader, a cell of each block that holds it, and the objective there. */
export interface Choice {
  readonly choice: Float64Array;
  readonly cells: readonly number[];
  readonly value: number;
}

interface Cell {
  readonly objective: Float64Array;
  readonly facets: Float64Array;
}

interface Node {
  readonly box: Box;
  readonly cuts: Float64Array;
  /** The leader's own costs, and those of the cells that are settled. */
  readonly cost: Float64Array;
  /** Per block, its cells that are left, or the one that is settled. */
  readonly blocks: (Heap | number)[];
  bound: number;
}

export class LinkSearch {
  nodes = 0;
  /** Only choices below this are sought. The caller may lower it. */
  cutoff = Infinity;
  private readonly space: LeaderSpace;
  private readonly lp: SmallLp;
  private readonly cells: Cell[][];
  private readonly queue = new NodeQueue<Node>([], (a, b) => a.bound - b.bound);
  private readonly stack: Node[] = [];

  constructor(space: LeaderSpace, systems: readonly KktSystem[], functions: readonly ValueFunction[]) {
    this.space = space;
    this.lp = new SmallLp(space.size);
    this.cells = functions.map((traced, b) => cellsOf(traced, space, systems[b]));
    const blocks: Heap[] = [];
    for (const cells of this.cells) {
      let heap: Heap | null = null;
      for (const [cell, { objective, facets }] of cells.entries()) {
        const value = this.lp.minimise(objective, 0, space.box, [space.rows, facets]);
        if (value < Infinity) heap = withEntry(heap, { cell, value, point: this.lp.point.slice() });
      }
      if (heap === null) return;
      blocks.push(heap);
    }
    this.add(this.bounded({ box: space.box, cuts: space.rows, cost: space.cost, blocks, bound: 0 }));
  }

  /** No choice is better. */
  get bound(): number {
    const least = Math.min(this.cutoff, this.queue.nodes[0]?.bound ?? Infinity);
    return this.stack.reduce((bound, node) => Math.min(bound, node.bound), least);
  }

  get isFinished(): boolean {
    return this.bound >= this.cutoff;
  }

  /** Takes one node. `onChoice` hears of each choice below the cutoff, and must lower the cutoff below it. */
  step(onChoice: (found: Choice) => void): void {
    const node = this.stack.pop() ?? this.queue.take();
    if (node === undefined || node.bound >= this.cutoff) return;
    this.nodes++;
    const { lp } = this;
    const cells = node.blocks.map((block) => (typeof block === 'number' ? block : block.top.cell));
    const open = node.blocks.flatMap((block, b) => (typeof block === 'number' ? [] : { b, heap: block }));
    const cost = node.cost.slice();
    for (const { b } of open) add(cost, this.cells[b][cells[b]].objective);
    const lists = [node.cuts, ...open.map(({ b }) => this.cells[b][cells[b]].facets)];
    const value = lp.minimise(cost, 0, node.box, lists);
    const [point, reasons] = [lp.point.slice(), lp.reasons().filter(({ list }) => list > 0)];
    if (value < this.cutoff) onChoice({ choice: this.space.choiceAt(point), cells, value });
    if (node.bound >= this.cutoff || open.length === 0) return;

    const facets = reasons
      .sort((a, b) => b.weight - a.weight)
      .map(({ list, start }) => lists[list].subarray(start, start + lp.size + 1));
    const children = this.bestSplit(node, facets);
    const loss = ({ b, heap }: (typeof open)[number]): number =>
      rowAt(this.cells[b][cells[b]].objective, 0, point) - heap.top.value;
    const culprit =
      value === Infinity && reasons.length > 0
        ? open[reasons[0].list - 1]
        : open.reduce((worst, block) => (loss(block) > loss(worst) ? block : worst));
    for (const child of children ?? this.settle(node, culprit.b, culprit.heap)) this.add(child);
  }

  private add(node: Node | null): void {
    if (node === null) return;
    if (this.queue.nodes.length < QUEUE_CAPACITY && this.stack.length === 0) this.queue.add(node);
    else this.stack.push(node);
  }

  /** The children at the facet that raises both bounds most; null if none of them cuts the node. */
  private bestSplit(node: Node, facets: readonly Float64Array[]): (Node | null)[] | null {
    const room = this.cutoff < Infinity ? this.cutoff - node.bound : Math.abs(node.bound) + 1;
    const rise = (child: Node | null): number =>
      Math.max(1e-4, Math.min(1, ((child?.bound ?? Infinity) - node.bound) / room));
    let best: (Node | null)[] | null = null;
    let [bestScore, tried] = [0, 0];
    for (const facet of facets) {
      if (this.lp.minimise(facet, 0, node.box, [node.cuts]) > -2 * BEYOND) continue;
      const inside = facet.slice();
      inside[this.lp.size] += BEYOND;
      const children = [inside.map((value) => -value), inside].map((row) =>
        this.bounded(withRows(node, row)),
      );
      const score = rise(children[0]) * rise(children[1]);
      if (score > bestScore) [best, bestScore] = [children, score];
      if (children.includes(null)) return children;
      if (++tried === TRIED_SPLITS) break;
    }
    return best;
  }

  /** The block either takes its best cell, or does not. */
  private settle(node: Node, b: number, heap: Heap): (Node | null)[] {
    const { objective, facets } = this.cells[b][heap.top.cell];
    const rest = withoutTop(heap);
    const taken = { ...withRows(node, facets), cost: add(node.cost.slice(), objective) };
    taken.blocks[b] = heap.top.cell;
    return [rest && this.bounded({ ...node, blocks: node.blocks.with(b, rest) }), this.bounded(taken)];
  }

  /** Solves each block's cells anew until its best one is known. Null if the node holds nothing below the cutoff. */
  private bounded(node: Node): Node | null {
    const { lp, cutoff } = this;
    const { box, cuts, blocks } = node;
    if (box.lower.some((bound, j) => bound > box.upper[j] + SLACK)) return null;
    let total = lp.minimise(node.cost, 0, box, [cuts]);
    for (const block of blocks) if (typeof block !== 'number') total += block.top.value;
    const lists = [cuts, cuts];
    for (let b = 0; b < blocks.length && total < cutoff; b++) {
      const block = blocks[b];
      if (typeof block === 'number') continue;
      const others = total - block.top.value;
      let heap: Heap | null = block;
      while (heap !== null && others + heap.top.value < cutoff && !holds(node, heap.top.point)) {
        const { cell }: { cell: number } = heap.top;
        const { objective, facets } = this.cells[b][cell];
        lists[1] = facets;
        const value = lp.minimise(objective, 0, box, lists, cutoff - others);
        heap = withoutTop(heap);
        if (value < cutoff - others) heap = withEntry(heap, { cell, value, point: lp.point.slice() });
      }
      if (heap === null) return null;
      blocks[b] = heap;
      total = others + heap.top.value;
    }
    node.bound = total;
    return total < cutoff ? node : null;
  }
}

function cellsOf(traced: ValueFunction, space: LeaderSpace, system: KktSystem): Cell[] {
  const quantities = space.rowsOf(system.quantities);
  const [from, to] = [quantities.length + 1, space.size + 1];
  const rows = new Float64Array((traced.rows.length / from) * to);
  return Array.from({ length: cellCount(traced) }, (_, cell) => {
    const [first, end] = [traced.starts[cell] / from, traced.starts[cell + 1] / from];
    for (let k = first; k < end; k++) {
      const row = composeRow(traced.rows, k * from, quantities, rows.subarray(k * to, (k + 1) * to));
      if (k > first) normalised(row);
    }
    return {
      objective: rows.subarray(first * to, (first + 1) * to),
      facets: rows.subarray((first + 1) * to, end * to),
    };
  });
}

/** A row on one column becomes a bound. */
function withRows(node: Node, rows: Float64Array): Node {
  const [lower, upper] = [node.box.lower.slice(), node.box.upper.slice()];
  const size = lower.length;
  const added: number[] = [];
  for (let start = 0; start < rows.length; start += size + 1) {
    const row = rows.subarray(start, start + size + 1);
    const j = row.findIndex((value) => value !== 0);
    if (j < 0 || j === size || row.some((value, k) => k > j && k < size && value !== 0)) added.push(...row);
    else if (row[j] > 0) lower[j] = Math.max(lower[j], -row[size] / row[j]);
    else upper[j] = Math.min(upper[j], -row[size] / row[j]);
  }
  const cuts = added.length === 0 ? node.cuts : new Float64Array(node.cuts.length + added.length);
  if (added.length > 0) {
    cuts.set(added);
    cuts.set(node.cuts, added.length);
  }
  return { ...node, box: { lower, upper }, cuts, blocks: node.blocks.slice() };
}

function holds({ box, cuts }: Node, point: Float64Array): boolean {
  for (let j = 0; j < point.length; j++)
    if (point[j] < box.lower[j] - 1.5 * SLACK || point[j] > box.upper[j] + 1.5 * SLACK) return false;
  for (let start = 0; start < cuts.length; start += point.length + 1)
    if (rowAt(cuts, start, point) < -1.5 * SLACK) return false;
  return true;
}

function add(target: Float64Array, row: Float64Array): Float64Array {
  for (let j = 0; j < target.length; j++) target[j] += row[j];
  return target;
}
