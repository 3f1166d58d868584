// Finds good complementary points without a proof: reweighting from frontier vertices reaches a piece,
// and flipping pairs moves on to better pieces.

import type { PairedProgram } from '../../model/program.ts';
import { type Engine, NumericalError } from '../../solver/engine.ts';
import type { Solver } from '../../solver/solver.ts';
import { continueSearch } from '../tree/continue-search.ts';
import { Disjunctions } from '../tree/disjunctions.ts';
import { type Incumbent, newSearch, offerPoint } from '../tree/search-state.ts';
import { Reweighter } from './reweighting.ts';

/** Where descents start, and their first weight, in multiples of the typical L. The surest come first. */
const STARTS = [
  [1, 4],
  [0, 0.25],
  [8, 16],
  [0.25, 1],
  [2, 1],
  [0, 16],
  [0.5, 0.05],
  [64, 2],
] as const;
export const START_COUNT = STARTS.length;

/** The nodes that one search over flips may take. */
const FLIP_NODES = { kernel: 100, highs: 30 } as const;
/** The flips of one climb, beyond one for each pair. Local solves of an unbounded model gain without end. */
const SPARE_FLIPS = 20;

export class PointFinder {
  best: Incumbent | null = null;
  readonly reweighter: Reweighter;
  private readonly program: PairedProgram;
  private readonly engine: Engine;
  private readonly solver: Solver;
  private readonly disjunctions: Disjunctions;
  /** The objectives of the points that flipping has already started from. */
  private readonly tried = new Set<string>();
  private descents = 0;

  /** The engine holds `program`. Between calls it has the program's bounds and cost. */
  constructor(program: PairedProgram, engine: Engine, solver: Solver) {
    const { zero } = solver.settings.tolerances;
    this.program = program;
    this.engine = engine;
    this.solver = solver;
    this.reweighter = new Reweighter(program, engine, zero);
    this.disjunctions = new Disjunctions(program, zero);
  }

  /**
   * Runs descents until `descents` have been made in all, and then flips a `share` of the pairs of the best
   * point, which may be `given`. A solve that fails only ends its own attempt: nothing is proved here.
   */
  improve(descents: number, share: number, given: Incumbent | null = null): void {
    while (this.descents < descents && !this.solver.deadline.expired) {
      const [multiple, weight] = STARTS[this.descents++];
      this.attempt(() => {
        const start = this.reweighter.frontierPoint(multiple);
        if (start) this.climb(this.flip(this.reweighter.descend(start, weight), 0, null), 0);
      });
    }
    this.attempt(() => this.climb(given, 0));
    this.attempt(() => this.climb(this.best, share));
  }

  /** For when no descent succeeds: flips among all the pairs. */
  flipAll(): void {
    this.attempt(() => this.climb(this.flip(new Float64Array(this.program.cost.length), 1, null), 0));
  }

  private attempt(work: () => void): void {
    try {
      work();
    } catch (error) {
      if (!(error instanceof NumericalError)) throw error;
    }
    this.engine.setCost(this.program.cost);
  }

  /** Flips among a share of the pairs, those nearest to having both sides zero, for as long as that gains. */
  private climb(start: Incumbent | null, share: number): void {
    let flipsLeft = this.program.left.length + SPARE_FLIPS;
    for (let point = start; point; point = this.flip(point.x, share, point)) {
      if (point.objective < (this.best?.objective ?? Infinity)) this.best = point;
      const key = `${share} ${point.objective.toPrecision(10)}`;
      if (this.tried.has(key) || flipsLeft-- === 0) return;
      this.tried.add(key);
    }
  }

  /**
   * Searches the pieces that differ from x's only in its violated pairs, its biactive pairs and a further
   * `share`. Returns a point better than `known`, or null.
   */
  private flip(x: Float64Array, share: number, known: Incumbent | null): Incumbent | null {
    const { program, engine, solver } = this;
    const state = newSearch(program, solver.settings.tolerances.gap);
    if (known) offerPoint(state, known.x, known.objective);
    const cutoff = state.cutoff;
    engine.push();
    engine.setCost(program.cost);
    for (const [kept, zeroed] of [
      [program.left, program.right],
      [program.right, program.left],
    ]) {
      for (const k of this.settledPairs(x, kept, zeroed, share))
        engine.setBounds(zeroed[k], program.lower[zeroed[k]], 0);
    }
    try {
      const nodes = solver.usesKernel(program) ? FLIP_NODES.kernel : FLIP_NODES.highs;
      continueSearch(state, engine, solver, { nodes }, this.disjunctions);
    } finally {
      engine.pop();
    }
    return state.incumbent && state.incumbent.objective < cutoff ? state.incumbent : null;
  }

  /** The pairs in which only the `kept` side is positive, less the share in which it is smallest. */
  private settledPairs(x: Float64Array, kept: Int32Array, zeroed: Int32Array, share: number): number[] {
    const { zero } = this.solver.settings.tolerances;
    const pairs = Array.from(kept.keys()).filter((k) => x[kept[k]] > zero && x[zeroed[k]] <= zero);
    return pairs.sort((a, b) => x[kept[a]] - x[kept[b]]).slice(Math.ceil(share * pairs.length));
  }
}
