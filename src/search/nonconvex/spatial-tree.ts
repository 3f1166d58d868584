// Spatial branch and bound (Falk and Soland 1969) on the concave squares of the objective, in one tree
// with the pairs and the integers. A node changes only the bounds and the cost of one warm convex engine.

import { type Engine, type EngineStatus, NumericalError } from '../../solver/engine.ts';
import type { Solver } from '../../solver/solver.ts';
import { NodeQueue } from '../tree/node-queue.ts';
import type { OpenNode } from '../tree/search-state.ts';
import { type Incumbent, mostFractional, type Progress } from './incumbent.ts';
import { addTangents } from './local-engine.ts';
import type { LiftedSquare, SecantRelaxation } from './secant-relaxation.ts';

/** New bounds for a column, as in the path of a node. */
type Branch = readonly [column: number, lower: number, upper: number];

/** A pair or integer that misses by less is met; the final polish removes the rest. */
const MET = 1e-9;
const DESCENT_STEPS = 12;
const PROBES = 4;

export class SpatialTree {
  private readonly relaxation: SecantRelaxation;
  private readonly solver: Solver;
  private readonly incumbent: Incumbent;
  private readonly engine: Engine;
  private readonly queue: NodeQueue<OpenNode>;
  /** The current node's bounds, and within them the ranges of its secants. */
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  private readonly least: Float64Array;
  private readonly most: Float64Array;
  private readonly cost: Float64Array;
  private readonly x: Float64Array;
  /** The child that is searched next, which keeps the engine warm and finds points early. */
  private next: OpenNode | undefined;
  /** The least bound of any part that was closed. */
  closedBound = Infinity;

  constructor(
    relaxation: SecantRelaxation,
    solver: Solver,
    incumbent: Incumbent,
    open: OpenNode[] = [{ bound: -Infinity, path: [] }],
  ) {
    const { convex } = relaxation;
    this.queue = new NodeQueue(open, (a, b) => a.bound - b.bound);
    this.relaxation = relaxation;
    this.solver = solver;
    this.incumbent = incumbent;
    this.engine = solver.open(convex);
    this.lower = convex.lower.slice();
    this.upper = convex.upper.slice();
    this.least = convex.lower.slice();
    this.most = convex.upper.slice();
    this.cost = convex.cost.slice();
    this.x = convex.cost.slice();
  }

  /** No ray moves a square, so if the root has none, no node has any. */
  isBounded(): boolean {
    this.load([]);
    return this.engine.solve() !== 'unbounded';
  }

  run(nodeLimit: number): Progress {
    const { queue, incumbent } = this;
    for (let count = 0; count < nodeLimit && !this.solver.deadline.expired; count++) {
      const node = this.next ?? queue.take();
      this.next = undefined;
      if (!node) break;
      if (node.bound < incumbent.threshold) this.search(node);
      else this.close(node.bound);
    }
    const open = Math.min(this.leastBound, this.next?.bound ?? Infinity);
    return { isFinished: open >= incumbent.threshold, bound: Math.min(open, this.closedBound) };
  }

  get openNodes(): OpenNode[] {
    return this.queue.nodes.concat(this.next ?? []);
  }

  dispose(): void {
    this.engine.dispose();
  }

  private get leastBound(): number {
    return this.queue.nodes[0]?.bound ?? Infinity;
  }

  private close(bound: number): void {
    this.closedBound = Math.min(this.closedBound, bound);
  }

  private search(node: OpenNode): void {
    const { engine, incumbent, x } = this;
    const constant = this.load(node.path);
    const status = this.solve(incumbent.threshold - constant);
    incumbent.nodes++;
    if (status === 'unbounded')
      throw new NumericalError('a node of spatial branching has a ray, but its root has none');
    if (status === 'limit') this.next = node;
    if (status === 'cutoff') this.close(incumbent.threshold);
    if (status !== 'optimal') return;
    const bound = Math.max(node.bound, engine.objective() + constant);
    x.set(engine.values());
    const discrete = this.discreteBranches(x);
    const isBest = !discrete && incumbent.offer(x);
    const path = bound < incumbent.threshold ? this.narrowedPath(incumbent.threshold - bound) : [];
    if (isBest) this.descend();
    if (bound >= incumbent.threshold) this.close(bound);
    else this.branch({ bound, path }, discrete);
  }

  /** Narrow ranges put vertices within the engine's tolerance of each other, so a new best point is polished. */
  private solve(cutoff: number): EngineStatus {
    const { engine } = this;
    const status = engine.solve(cutoff);
    const isBest =
      status === 'optimal' &&
      this.incumbent.isBeatenBy(engine.values()) &&
      !this.discreteBranches(engine.values());
    return isBest && engine.polish?.() ? engine.solve(cutoff) : status;
  }

  private branch({ bound, path }: OpenNode, discrete: Branch[] | null): void {
    const { incumbent } = this;
    const { error, branches } = this.spatialBranches();
    const prefersDiscrete = !incumbent.x || error < 0.5 * (incumbent.threshold - bound);
    const chosen = discrete && (prefersDiscrete || !branches) ? discrete : branches;
    if (!chosen) {
      this.close(bound);
      return;
    }
    const [first, second] = chosen.map((branch) => ({ bound, path: path.concat(branch) }));
    this.queue.add(second);
    const isPromising = bound - this.leastBound <= 0.3 * (incumbent.threshold - this.leastBound);
    if (isPromising) this.next = first;
    else this.queue.add(first);
  }

  /** Gives the engine a node's bounds and secants, and returns the secants' constant. */
  private load(path: readonly number[]): number {
    const { engine, lower, upper, least, most, cost } = this;
    const { convex, squares } = this.relaxation;
    lower.set(convex.lower);
    upper.set(convex.upper);
    for (let at = 0; at < path.length; at += 3) {
      const column = path[at];
      lower[column] = Math.max(lower[column], path[at + 1]);
      upper[column] = Math.min(upper[column], path[at + 2]);
    }
    for (let j = 0; j < lower.length; j++) {
      least[j] = Math.min(Math.max(this.relaxation.least[j], lower[j]), upper[j]);
      most[j] = Math.max(Math.min(this.relaxation.most[j], upper[j]), least[j]);
    }
    cost.set(convex.cost);
    let constant = 0;
    for (const square of squares) {
      const { column, weight } = square;
      if (square.columns.length > 1) this.propagate(square);
      cost[column] -= (weight * (least[column] + most[column])) / 2;
      constant += (weight * least[column] * most[column]) / 2;
    }
    for (let j = 0; j < lower.length; j++) {
      if (engine.lower[j] !== lower[j] || engine.upper[j] !== upper[j])
        engine.setBounds(j, lower[j], upper[j]);
    }
    engine.setCost(cost);
    return constant;
  }

  private propagate({ column, columns, values }: LiftedSquare): void {
    const { least, most } = this;
    let [low, high] = [0, 0];
    for (let k = 0; k < columns.length; k++) {
      if (values[k] === 0) continue;
      low += values[k] * (values[k] > 0 ? least : most)[columns[k]];
      high += values[k] * (values[k] > 0 ? most : least)[columns[k]];
    }
    // Ends that would cross meet instead, and the engine decides whether the node has a point.
    least[column] = Math.min(Math.max(least[column], low), most[column]);
    most[column] = Math.max(Math.min(most[column], high), least[column]);
  }

  /** The current node, without the ends of each square's range where the relaxation rises by `room` or more. */
  private narrowedPath(room: number): number[] {
    const { convex, squares } = this.relaxation;
    const path: number[] = [];
    for (let j = 0; j < this.lower.length; j++) {
      if (this.lower[j] !== convex.lower[j] || this.upper[j] !== convex.upper[j])
        path.push(j, this.lower[j], this.upper[j]);
    }
    for (const { column } of room < Infinity ? squares : []) {
      const lower = this.reach(column, this.least[column], -Infinity, room);
      const upper = this.reach(column, this.most[column], Infinity, room);
      if (lower === -Infinity && upper === Infinity) continue;
      if (convex.integer[column]) path.push(column, Math.ceil(lower), Math.floor(upper));
      else path.push(column, lower, upper);
      this.close(this.incumbent.threshold);
    }
    return path;
  }

  /** A value between x and `end` beyond which the relaxation has risen by `room`, or else `open`. */
  private reach(column: number, end: number, open: number, room: number): number {
    let [near, far] = [this.x[column], end];
    if (!((far - near) * open > 0)) return open;
    const rise = this.engine.riseBound(column, far);
    if (!(rise > 1.1 * room)) return open;
    for (let probe = 0; probe < PROBES; probe++) {
      // The first probe is just past where a linear rise would reach the room.
      const value = near + (far - near) * (probe === 0 ? Math.max((1.01 * room) / rise, 1e-6) : 0.5);
      if (this.engine.riseBound(column, value) < room) near = value;
      else if (probe === 0) return value;
      else far = value;
    }
    return far === end ? open : far;
  }

  /** The two sides of the most violated pair or else the most fractional integer, the nearer first. */
  private discreteBranches(x: Float64Array): Branch[] | null {
    const { convex } = this.relaxation;
    let [pair, worst] = [-1, MET];
    for (let k = 0; k < convex.left.length; k++) {
      const violation = Math.min(x[convex.left[k]], x[convex.right[k]]);
      if (violation > worst) [pair, worst] = [k, violation];
    }
    if (pair >= 0) {
      const sides = [convex.left[pair], convex.right[pair]].sort((a, b) => x[a] - x[b]);
      return sides.map((column) => [column, -Infinity, 0]);
    }
    const column = mostFractional(convex, x, MET);
    return column < 0 ? null : this.halves(column, x[column]);
  }

  /** The halves of the square that its secant misses most, and the total miss. */
  private spatialBranches(): { error: number; branches: Branch[] | null } {
    const { x, least: lower, most: upper } = this;
    let [error, worst, chosen] = [0, 0, -1];
    for (const square of this.relaxation.squares) {
      const { column, weight } = square;
      const miss = (weight * (x[column] - lower[column]) * (upper[column] - x[column])) / 2;
      error += miss;
      const isWide = upper[column] - lower[column] > MET * Math.max(1, Math.abs(x[column]));
      const room = Math.min(x[column] - lower[column], upper[column] - x[column]);
      if (miss > worst && isWide && room > roundingOf(square, x)) [worst, chosen] = [miss, column];
    }
    if (chosen < 0) return { error, branches: null };
    return {
      error,
      branches: this.halves(chosen, 0.75 * x[chosen] + 0.125 * (lower[chosen] + upper[chosen])),
    };
  }

  private halves(column: number, at: number): Branch[] {
    const isInteger = this.relaxation.convex.integer[column];
    const [below, above] = isInteger ? [Math.floor(at), Math.floor(at) + 1] : [at, at];
    const down: Branch = [column, -Infinity, below];
    const up: Branch = [column, above, Infinity];
    return 2 * this.x[column] <= below + above ? [down, up] : [up, down];
  }

  /** Improves a feasible point within its piece, with tangents in place of the secants. */
  private descend(): void {
    const { engine, x, incumbent } = this;
    const { convex, squares } = this.relaxation;
    for (let j = 0; j < x.length; j++) {
      if (convex.integer[j]) engine.setBounds(j, Math.round(x[j]), Math.round(x[j]));
      else engine.setBounds(j, convex.lower[j], convex.upper[j]);
    }
    for (const [k, left] of convex.left.entries()) {
      const column = x[left] <= x[convex.right[k]] ? left : convex.right[k];
      engine.setBounds(column, convex.lower[column], 0);
    }
    for (let step = 0, point = x; step < DESCENT_STEPS; step++) {
      engine.setCost(addTangents(convex.cost.slice(), squares, point));
      if (this.solve(Infinity) !== 'optimal') return;
      point = engine.values();
      const { threshold } = incumbent;
      if (!incumbent.offer(point) || incumbent.objective > threshold) return;
    }
  }
}

/** How far rounding may move the value of a square's form. So near the end of its range, the secant is exact. */
function roundingOf({ columns, values }: LiftedSquare, x: Float64Array): number {
  let terms = 0;
  for (let k = 0; k < columns.length; k++) terms += Math.abs(values[k] * x[columns[k]]);
  return 1e-13 * terms;
}
