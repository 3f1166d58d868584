// Branch and bound on one warm engine. It takes the open node with the least bound and searches it depth
// first, where every restart is a saved basis, until a budget is spent; what is left goes back to the
// queue. A full queue lifts the budget, which bounds the memory.

import { objectiveAt } from '../../model/program.ts';
import { type Engine, NumericalError, trySolve } from '../../solver/engine.ts';
import { Brancher, type Probing } from './brancher.ts';
import { type Branching, type Disjunctions, follow, otherSide, type Side } from './disjunctions.ts';
import { NodeQueue } from './node-queue.ts';
import { Pseudocosts } from './pseudocosts.ts';
import { type OpenNode, offerPoint, type SearchState } from './search-state.ts';

export interface TreeOptions {
  readonly probing: Probing;
  /** Asked at every node. It may also lower the state's cutoff. */
  shouldStop(): boolean;
  onIncumbent(objective: number): void;
  /** Called with the least bound of all open nodes. */
  onDive(bound: number): void;
}

/** The side of a branching that waits while its sibling is searched. */
interface Frame {
  readonly branching: Branching;
  readonly side: Side;
  /** The parent's objective and the length of its path. */
  readonly objective: number;
  readonly pathLength: number;
}

/** A dive may take a quarter of the nodes searched so far, within these limits. */
const DIVE_NODES = { least: 100, most: 2000 } as const;
const QUEUE_CAPACITY = 50_000;

export class Tree {
  private readonly state: SearchState;
  private readonly engine: Engine;
  private readonly options: TreeOptions;
  private readonly disjunctions: Disjunctions;
  private readonly pseudocosts: Pseudocosts;
  private readonly brancher: Brancher;
  private readonly frames: Frame[] = [];
  private levels = 0;
  private path: number[] = [];
  /** A proved bound on the current node. */
  private bound = -Infinity;
  /** The branching that led to the current node, until its rise is recorded. */
  private arrival: Frame | null = null;

  /** `engine` holds the state's program, or a restriction of it, with the program's own objective. */
  constructor(state: SearchState, engine: Engine, disjunctions: Disjunctions, options: TreeOptions) {
    this.state = state;
    this.engine = engine;
    this.options = options;
    this.disjunctions = disjunctions;
    this.pseudocosts = new Pseudocosts(state.history);
    this.brancher = new Brancher(engine, this.disjunctions, this.pseudocosts, options.probing);
  }

  /** Searches until no node is open or `shouldStop` says so. The engine's bounds are left as they were. */
  run(): void {
    const { state, engine } = this;
    const queue = new NodeQueue(state.open, byBoundThenDepth);
    // Every dive restarts from the root's basis, so that should be the optimal one.
    trySolve(engine);
    this.push();
    try {
      for (let node = queue.take(); node; node = queue.take()) {
        if (node.bound >= state.cutoff) {
          this.close(node.bound);
          continue;
        }
        this.options.onDive(node.bound);
        const isStopped = this.dive(node, queue);
        engine.restore();
        if (isStopped || state.isUnbounded) break;
      }
    } finally {
      // Even after a failed solve, the caller may go on with the engine.
      while (this.levels > 0) this.pop();
    }
  }

  /** Returns true if the search must stop. */
  private dive(node: OpenNode, queue: NodeQueue<OpenNode>): boolean {
    const { state } = this;
    const budget = Math.min(Math.max(state.nodes / 4, DIVE_NODES.least), DIVE_NODES.most);
    const lastNode = queue.nodes.length < QUEUE_CAPACITY ? state.nodes + budget : Infinity;
    // A dive goes on to its next leaf, but on unbounded integers there may be none.
    const lastDescent = lastNode + state.history.length;
    this.path = node.path.slice();
    this.bound = node.bound;
    this.arrival = null;
    follow(this.engine, this.path);
    for (;;) {
      const step = this.options.shouldStop() ? 'stopped' : this.visit();
      if (step === 'descended' && state.nodes < lastDescent) continue;
      if (step !== 'closed') queue.add({ bound: this.bound, path: this.path.slice() });
      if (step === 'closed' && state.nodes < lastNode && !state.isUnbounded && this.backtrack()) continue;
      while (this.backtrack()) queue.add({ bound: this.bound, path: this.path.slice() });
      return step === 'stopped';
    }
  }

  /** Solves the current node, and either closes it or moves to a child. */
  private visit(isPolished = false): 'closed' | 'descended' | 'stopped' {
    const { state, engine } = this;
    const status = trySolve(engine, state.cutoff);
    if (status instanceof NumericalError) return this.visitUnsolved(status);
    if (status === 'limit') return 'stopped';
    if (status === 'unbounded') return this.visitUnbounded();
    const objective =
      status === 'optimal' ? engine.objective() : status === 'cutoff' ? state.cutoff : Infinity;
    if (this.arrival) {
      const rise = Math.min(objective, state.cutoff) - this.arrival.objective;
      this.pseudocosts.record(this.arrival.branching, this.arrival.side, rise);
      this.arrival = null;
    }
    if (objective >= state.cutoff) return this.close(objective);
    this.bound = objective;
    const x = engine.values();
    const candidates = this.disjunctions.violatedBy(x);
    if (candidates.length === 0) {
      if (!isPolished && engine.polish?.()) return this.visit(true);
      const point = this.disjunctions.tidy(x);
      const value = objectiveAt(state.program, point);
      if (offerPoint(state, point, value)) this.options.onIncumbent(value);
      return this.close(objective);
    }
    this.push();
    const { branching, forced } = this.brancher.choose(candidates, objective, state.cutoff);
    return forced.length > 0 ? this.settle(forced, objective) : this.descend(branching, objective);
  }

  private visitUnbounded(): 'closed' | 'descended' {
    const { engine } = this;
    const [branching] = this.disjunctions.violatedAlong(engine.values().slice(), engine.ray(), engine);
    if (branching === undefined) {
      this.state.isUnbounded = true;
      return this.close(-Infinity);
    }
    this.push();
    return this.descend(branching, -Infinity);
  }

  /** A node on the very edge of feasibility can defeat every engine. Its children mostly do not, and keep its bound. */
  private visitUnsolved(failure: NumericalError): 'descended' {
    const branching = this.disjunctions.undecidedIn(this.engine);
    if (branching === null) throw failure;
    this.push();
    return this.descend(branching, this.bound);
  }

  /** Enters the more promising side, and lets the other wait. The engine has been pushed at the parent. */
  private descend(branching: Branching, objective: number): 'descended' {
    const side: Side = branching.rises[1] < branching.rises[0] ? 1 : 0;
    const pathLength = this.path.length;
    this.frames.push({ branching, side: otherSide(side), objective, pathLength });
    this.state.nodes++;
    this.enter({ branching, side, objective, pathLength });
    return 'descended';
  }

  /** Takes the only side that is left of each branching, in the same node. The engine has been pushed there. */
  private settle(forced: readonly Branching[], objective: number): 'closed' | 'descended' {
    const { cutoff } = this.state;
    let { bound } = this;
    this.pop();
    this.close(cutoff);
    for (const branching of forced) {
      const side: Side = branching.bounds[0] >= cutoff ? 1 : 0;
      bound = Math.max(bound, branching.bounds[side]);
      this.enter({ branching, side, objective, pathLength: this.path.length });
    }
    this.bound = bound;
    this.arrival = null;
    return bound < cutoff ? 'descended' : 'closed';
  }

  /** Moves to the latest waiting side that is still worth searching, if there is one. */
  private backtrack(): boolean {
    for (let frame = this.frames.pop(); frame; frame = this.frames.pop()) {
      this.pop();
      const bound = frame.branching.bounds[frame.side];
      if (bound < this.state.cutoff) {
        this.enter(frame);
        return true;
      }
      this.close(bound);
    }
    return false;
  }

  private enter(frame: Frame): void {
    const { branching, side, objective, pathLength } = frame;
    this.path.length = pathLength;
    this.disjunctions.describe(branching, side, this.engine, this.path);
    follow(this.engine, this.path, pathLength);
    this.bound = Math.max(objective, branching.bounds[side]);
    this.arrival = frame;
  }

  private push(): void {
    this.engine.push();
    this.levels++;
  }

  private pop(): void {
    this.engine.pop();
    this.levels--;
  }

  private close(bound: number): 'closed' {
    this.state.closedBound = Math.min(this.state.closedBound, bound);
    this.state.nodes++;
    return 'closed';
  }
}

function byBoundThenDepth(a: OpenNode, b: OpenNode): number {
  return a.bound === b.bound ? b.path.length - a.path.length : a.bound - b.bound;
}
