// Chooses where to branch. Pseudocosts and one-pivot bounds rank the candidates; strong branching tries
// the best few, and those never tried before (after Achterberg, Koch and Martin 2005).

import { type Engine, NumericalError, trySolve } from '../../solver/engine.ts';
import { type Branching, type Disjunctions, follow, otherSide, type Side } from './disjunctions.ts';
import type { Pseudocosts } from './pseudocosts.ts';

export interface Choice {
  readonly branching: Branching;
  /** The candidates with a side that holds nothing below the cutoff. If there are any, no branching is needed. */
  readonly forced: readonly Branching[];
}

/** How much strong branching an engine can afford. */
export interface Probing {
  /** The candidates that are probed at every node, and those that may be because they are new. */
  readonly always: number;
  readonly most: number;
  readonly pivots: number;
}

export const PROBING = {
  kernel: { always: 3, most: Infinity, pivots: 30 },
  quadratic: { always: 3, most: Infinity, pivots: 10 },
  highs: { always: 0, most: 4, pivots: Infinity },
} as const satisfies Record<string, Probing>;

/** The search for a better candidate ends after this many in a row that are not. */
const LOOKAHEAD = 4;
/** A candidate's second side is not probed if even this multiple of its expected rise could not win. */
const SURPRISE = 2;

export class Brancher {
  private readonly engine: Engine;
  private readonly disjunctions: Disjunctions;
  private readonly pseudocosts: Pseudocosts;
  private readonly probing: Probing;

  constructor(engine: Engine, disjunctions: Disjunctions, pseudocosts: Pseudocosts, probing: Probing) {
    this.engine = engine;
    this.disjunctions = disjunctions;
    this.pseudocosts = pseudocosts;
    this.probing = probing;
  }

  /** The engine must have been pushed at the node's optimum, and is left there. */
  choose(candidates: Branching[], objective: number, cutoff: number): Choice {
    const forced: Branching[] = [];
    for (const candidate of candidates) {
      this.estimate(candidate, 0, objective);
      this.estimate(candidate, 1, objective);
      candidate.score = score(candidate.rises[0], candidate.rises[1], cutoff - objective);
      if (isForced(candidate, cutoff)) forced.push(candidate);
    }
    if (forced.length > 0) return { branching: forced[0], forced };

    candidates.sort((a, b) => b.score - a.score);
    let branching = candidates[0];
    let best = -1;
    const { always, most } = this.probing;
    for (let rank = 0, idle = 0; rank < candidates.length && idle < LOOKAHEAD; rank++) {
      const candidate = candidates[rank];
      const isWorthProbing =
        rank - forced.length < always || (rank < most && !this.pseudocosts.knows(candidate));
      if (isWorthProbing) this.probe(candidate, objective, cutoff, best);
      else if (always > 0) continue;
      if (isForced(candidate, cutoff)) {
        forced.push(candidate);
        if (Math.min(...candidate.bounds) >= cutoff) break;
      } else if (forced.length > 0) break;
      else if (candidate.score > best) [branching, best, idle] = [candidate, candidate.score, 0];
      else idle++;
    }
    return { branching, forced };
  }

  /** The sum of the two measures ranks better than either: one knows this basis, the other the history. */
  private estimate(candidate: Branching, side: Side, objective: number): void {
    const rise = this.engine.riseBound(candidate.columns[side], candidate.targets[side]);
    candidate.bounds[side] = objective + rise;
    candidate.rises[side] = rise + Math.max(rise, this.pseudocosts.expectedRise(candidate, side));
  }

  /** Solves the children, the harder first, for as long as the candidate may be forced or beat `best`. */
  private probe(candidate: Branching, objective: number, cutoff: number, best: number): void {
    const { rises } = candidate;
    const room = cutoff - objective;
    const harder: Side = rises[1] > rises[0] ? 1 : 0;
    const easier = otherSide(harder);
    this.probeSide(candidate, harder, objective, cutoff);
    const hope = score(rises[harder], Math.min(rises[harder], SURPRISE * rises[easier]), room);
    if (!isForced(candidate, cutoff) && hope >= best) this.probeSide(candidate, easier, objective, cutoff);
    candidate.score = score(rises[0], rises[1], room);
  }

  private probeSide(candidate: Branching, side: Side, objective: number, cutoff: number): void {
    const { engine } = this;
    const path: number[] = [];
    this.disjunctions.describe(candidate, side, engine, path);
    follow(engine, path);
    const status = trySolve(engine, cutoff, this.probing.pivots);
    const value = status === 'infeasible' ? Infinity : status === 'cutoff' ? cutoff : engine.objective();
    engine.restore();
    if (status === 'unbounded' || status instanceof NumericalError) return;
    if (status !== 'limit') candidate.bounds[side] = Math.max(candidate.bounds[side], value);
    candidate.rises[side] = Math.max(0, Math.min(value, cutoff) - objective);
    this.pseudocosts.record(candidate, side, candidate.rises[side]);
  }
}

function isForced({ bounds }: Branching, cutoff: number): boolean {
  return bounds[0] >= cutoff || bounds[1] >= cutoff;
}

/** The product rule, leaning to the larger rise, which is what closes nodes. `room` is the way to the cutoff. */
function score(first: number, second: number, room: number): number {
  const least = 1e-6 * (room < Infinity ? room : 1);
  const smaller = Math.max(Math.min(first, second, room), least);
  const larger = Math.max(Math.min(Math.max(first, second), room), least);
  return Math.sqrt(smaller) * larger;
}
