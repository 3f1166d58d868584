// Branch and bound on boxes of the links, for blocks whose value functions cannot be had (Cao and Zavala 2019).
// A box is bounded by the sum of the blocks' own optima, each by a tree of its own. A block is solved again
// only if the box leaves out every value of the links at which its solution holds.

import { type PairedProgram, withObjectiveAtMost } from '../../model/program.ts';
import { trySolve } from '../../solver/engine.ts';
import type { Solver } from '../../solver/solver.ts';
import type { Box } from '../kkt/small-lp.ts';
import { minimiseWhole } from '../minimise-whole.ts';
import { NodeQueue } from '../tree/node-queue.ts';
import { allowance, GAP_SHARE, type Progress, takeBound, takePoint, within } from './progress.ts';
import type { SharedLinks } from './shared-links.ts';

/** A split lies this share of a link's range beyond the end of a solution, so that one child loses it. */
const BEYOND = 1e-8;
/**
 * Where the blocks pull a link in opposite directions, no box is small enough, but one tree over all blocks
 * closes it. That is tried with so many nodes, once the blocks' own trees have cost a multiple of that.
 */
const TOGETHER = { nodes: 100, multiple: 3 } as const;
/** A tree costs this many nodes before its first. */
const ROOT_NODES = 20;
/** Besides the boxes in which the blocks agree, every so-manyth is tried for a point. */
const POINT_INTERVAL = 8;
/** After its root, a block's tree gets so many nodes, and then ever more, so that no hard block holds up the rest. */
const EFFORT = { first: 1000, growth: 8 } as const;
/** A solution still holds where its objective is worse by this share. */
const TIED = 1e-10;

/** A block's optimum in a box, and per link the values at which that solution's piece does as well. */
interface Solution extends Box {
  readonly links: Float64Array;
}

interface Node extends Box {
  /** Null for a block that must be solved again. */
  readonly solutions: (Solution | null)[];
  readonly bounds: number[];
  /** Per block, the nodes that its next tree may take. */
  readonly efforts: number[];
}

/** Ends with a proof, at the time limit, or where a block is unbounded, which only one tree can judge. */
export function searchBoxes(progress: Progress, links: SharedLinks, solver: Solver): void {
  within(solver, Infinity, (part) => new BoxSearch(progress, links, part, solver).run());
}

class BoxSearch {
  private readonly progress: Progress;
  private readonly links: SharedLinks;
  /** The solver for blocks, and the one that shows the standing of the whole. */
  private readonly solver: Solver;
  private readonly shown: Solver;
  private readonly queue = new NodeQueue<Node>([], (a, b) => this.boundOf(a) - this.boundOf(b) || 0);
  private closedBound = Infinity;
  /** The nodes of the blocks' trees since one tree last failed on a box, and the nodes of its next try. */
  private spent = 0;
  private jointNodes: number = TOGETHER.nodes;

  constructor(progress: Progress, links: SharedLinks, solver: Solver, shown: Solver) {
    this.progress = progress;
    this.links = links;
    this.solver = solver;
    this.shown = shown;
  }

  run(): void {
    const { queue, progress } = this;
    const { lower, upper, blocks } = this.links;
    queue.add({
      lower,
      upper,
      solutions: blocks.map(() => null),
      bounds: blocks.map(() => -Infinity),
      efforts: blocks.map(() => 1),
    });
    let splits = 0;
    for (let node = queue.take(); node; node = queue.take()) {
      const bound = this.boundOf(node);
      takeBound(progress, Math.min(bound, this.closedBound), this.shown);
      if (bound >= this.cutoff || this.solver.deadline.expired) return;
      const solutions = node.solutions.filter((solution) => solution !== null);
      const goesOn =
        solutions.length < blocks.length ? this.solveNext(node) : this.split(node, solutions, splits++);
      if (!goesOn) return;
    }
    if (this.closedBound < Infinity) takeBound(progress, this.closedBound, this.shown);
  }

  private get cutoff(): number {
    const { incumbent } = this.progress;
    return incumbent
      ? incumbent.objective - GAP_SHARE * allowance(this.progress, incumbent.objective)
      : Infinity;
  }

  private boundOf(node: Node): number {
    return node.bounds.reduce((total, bound) => total + bound, this.progress.program.offset);
  }

  /** Solves one block, and puts the node back. False if the search must end. */
  private solveNext(node: Node): boolean {
    const { efforts } = node;
    const b = Array.from(efforts.keys())
      .filter((k) => node.solutions[k] === null)
      .reduce((least, k) => (efforts[k] < efforts[least] ? k : least));
    const program = inBox(this.links.blocks[b].program, node);
    const room = this.cutoff - this.boundOf(node);
    const cutoff = room < Infinity ? node.bounds[b] + room : undefined;
    const result = minimiseWhole(program, this.solver, {
      gap: GAP_SHARE * this.progress.gap,
      cutoff,
      nodeLimit: efforts[b],
    });
    this.progress.nodes += result.nodes;
    this.spent += ROOT_NODES + result.nodes;
    if (result.status === 'infeasible' && cutoff !== undefined)
      this.closedBound = Math.min(this.closedBound, this.cutoff);
    if (!('bound' in result)) return result.status === 'infeasible';
    if (result.status === 'optimal') {
      const links = result.x.slice(0, node.lower.length);
      node.solutions[b] = { links, ...this.rangesOf(program, result.x, result.objective) };
    } else efforts[b] = Math.max(EFFORT.first, EFFORT.growth * efforts[b]);
    node.bounds[b] = Math.max(node.bounds[b], result.bound);
    this.queue.add(node);
    return true;
  }

  private rangesOf(program: PairedProgram, x: Float64Array, objective: number): Box {
    const size = this.links.lower.length;
    const ranges = { lower: x.slice(0, size), upper: x.slice(0, size) };
    if (program.hessian) return ranges;
    const fix = (bounds: Float64Array): Float64Array =>
      bounds.map((bound, j) => (program.integer[j] ? x[j] : bound));
    const piece = { ...program, lower: fix(program.lower), upper: fix(program.upper) };
    for (const [k, j] of program.left.entries()) piece.upper[x[j] === 0 ? j : program.right[k]] = 0;
    const engine = this.solver.openLinear(withObjectiveAtMost(piece, objective + TIED * Math.abs(objective)));
    for (let turn = 0; turn < 2 * size; turn++) {
      const [j, sign] = [turn >> 1, turn % 2 ? -1 : 1];
      engine.setCost(new Float64Array(x.length).fill(sign, j, j + 1));
      if (trySolve(engine) === 'optimal') (sign > 0 ? ranges.lower : ranges.upper)[j] = engine.values()[j];
    }
    engine.dispose();
    return ranges;
  }

  private split(node: Node, solutions: readonly Solution[], count: number): boolean {
    const conflict = this.bestSplit(node, solutions);
    if (conflict === null || count % POINT_INTERVAL === 0) this.tryPoint(node, solutions);
    if (this.boundOf(node) >= this.cutoff) {
      this.closedBound = Math.min(this.closedBound, this.boundOf(node));
      return true;
    }
    // Ranges that meet link by link may still have no common point, so the solutions' own values decide next.
    const held = conflict ? solutions : solutions.map((s) => ({ ...s, lower: s.links, upper: s.links }));
    const split = conflict ?? this.bestSplit(node, held);
    if (split === null) return this.searchTogether(node);
    if (this.spent >= TOGETHER.multiple * this.jointNodes * solutions.length) {
      if (this.searchTogether(node, this.jointNodes)) return true;
      this.spent = 0;
      this.jointNodes *= 2;
    }
    const { link, at } = split;
    const child = (box: Partial<Box>, holds: (solution: Solution) => boolean): Node => ({
      ...node,
      ...box,
      solutions: held.map((solution) => (holds(solution) ? solution : null)),
      bounds: node.bounds.slice(),
      efforts: node.efforts.map((effort) => Math.max(effort, EFFORT.first)),
    });
    this.queue.add(child({ upper: node.upper.with(link, at) }, ({ lower }) => lower[link] <= at));
    this.queue.add(child({ lower: node.lower.with(link, at) }, ({ upper }) => upper[link] >= at));
    return true;
  }

  /** The place that parts the most pairs of solutions, the farthest apart; null if none is parted. */
  private bestSplit(node: Node, solutions: readonly Box[]): { link: number; at: number } | null {
    let [best, bestScore]: [{ link: number; at: number } | null, number] = [null, 0];
    for (const link of node.lower.keys()) {
      const range = this.links.upper[link] - this.links.lower[link];
      for (const { upper } of solutions) {
        const end = Math.max(upper[link], node.lower[link]);
        const beyond = solutions
          .map(({ lower }) => lower[link] - end)
          .filter((way) => way > 2 * BEYOND * range);
        const below = solutions.filter((other) => other.upper[link] <= end).length;
        const score = (below * beyond.reduce((total, way) => total + way, 0)) / range;
        // A solution at the box's own end is held there by no step, and would follow each new end.
        const isPressed = end <= node.lower[link] + BEYOND * range;
        const at = end + (isPressed ? Math.min(...beyond) / 2 : BEYOND * range);
        if (score > bestScore) [best, bestScore] = [{ link, at }, score];
      }
    }
    return best;
  }

  /** Fixes each link where the most solutions hold, and solves the blocks there. */
  private tryPoint(node: Node, solutions: readonly Solution[]): void {
    const { program, gap } = this.progress;
    const values = node.lower.map((least, j) => {
      const rounding = 2 * BEYOND * (this.links.upper[j] - this.links.lower[j]);
      const votes = (at: number): number =>
        solutions.filter(({ lower, upper }) => lower[j] <= at + rounding && at - rounding <= upper[j]).length;
      const ends = solutions.map(({ upper }) => Math.min(upper[j], node.upper[j])).sort((a, b) => a - b);
      const chosen = ends.reduce((best, at) => (votes(at) > votes(best) ? at : best));
      // Where a solution ends at a step, the end of its range may lie a rounding beyond that.
      const own = solutions.map(({ links }) => links[j]).filter((at) => Math.abs(at - chosen) <= rounding);
      return Math.max(least, Math.min(chosen, ...own));
    });
    const x = new Float64Array(program.cost.length);
    for (const { program: block, columns } of this.links.blocks) {
      const result = minimiseWhole(inBox(block, { lower: values, upper: values }), this.solver, {
        gap: GAP_SHARE * gap,
      });
      if (result.status !== 'optimal') return;
      for (const [at, j] of columns.entries()) x[j] = result.x[at];
    }
    takePoint(this.progress, x, this.shown);
  }

  /** Tells whether that has closed the box. */
  private searchTogether(node: Node, nodeLimit?: number): boolean {
    const { progress, cutoff } = this;
    const program = inBox(progress.program, node, this.links.blocks[0].columns);
    const options = { gap: progress.gap, cutoff: cutoff < Infinity ? cutoff : undefined, nodeLimit };
    const result = minimiseWhole(program, this.solver, options);
    progress.nodes += result.nodes;
    if ('x' in result && result.x) takePoint(progress, result.x, this.shown);
    if (result.status !== 'optimal' && result.status !== 'infeasible') return false;
    this.closedBound = Math.min(this.closedBound, 'bound' in result ? result.bound : cutoff);
    return true;
  }
}

/** The links are the first columns, or the first of `columns`. */
function inBox(program: PairedProgram, box: Box, columns?: Int32Array): PairedProgram {
  const [lower, upper] = [program.lower.slice(), program.upper.slice()];
  for (const link of box.lower.keys()) {
    lower[columns?.[link] ?? link] = box.lower[link];
    upper[columns?.[link] ?? link] = box.upper[link];
  }
  return { ...program, lower, upper };
}
