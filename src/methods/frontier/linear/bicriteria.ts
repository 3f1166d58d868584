// The penalty problem as a weighted sum of the criteria f and fPen. Dächert et al. 2017, section 4.

import { weightedCost } from '../../../model/formulations/formulations.ts';
import type { Reduction } from '../../../model/reduction.ts';
import { dot } from '../../../model/sparse.ts';
import { type LinearEngine, NumericalError } from '../../../solver/engine.ts';

/** Two values of L this close, relatively, are one breakpoint. */
export const SAME_L = 1e-9;
/** A smaller relative fall of fPen is rounding. */
const SAME_PENALTY = 1e-11;
/** Points whose values are all this close, relatively, are copies of one vertex. Their tie would be an arbitrary L. */
const SAME_VALUE = 1e-8;

/** The ratio of the two criteria's weights up to which one solve sees both. */
const WEIGHT_RANGE = 1e5;

/** Thrown through the walk when the deadline passes. */
export class OutOfTime extends Error {}

/** A solution that is optimal from L up to the L of the next vertex. */
export interface Vertex {
  readonly L: number;
  readonly x: Float64Array;
  /** At least the dimension of the optimal face at L, and of the face just after L. */
  readonly freedomAt: number;
  readonly freedomAfter: number;
}

/** The two criteria of a linear, continuous model on one warm engine. */
export class Bicriteria {
  readonly reduction: Reduction;
  readonly engine: LinearEngine;
  /** The L at which the criteria weigh about the same. */
  readonly evenL: number;
  /** Beyond this L, rounding hides f behind the penalty, so such an L is reached along the frontier. */
  readonly largeL: number;

  constructor(reduction: Reduction, engine: LinearEngine) {
    this.reduction = reduction;
    this.engine = engine;
    this.evenL = evenL(reduction);
    this.largeL = largeL(reduction);
  }

  /** The least L >= `from` with an optimum, which the engine then holds. Infinity if there is none. */
  firstBoundedL(from: number): number | 'infeasible' {
    const { cost, penalty } = this.reduction;
    for (let L = from; ; ) {
      const status = this.run(weightedCost(cost, penalty, L));
      if (status !== 'unbounded') return status === 'optimal' ? L : status;
      // Dinkelbach's step: the ray stops paying where its gain in f equals L times its growth in fPen.
      const ray = this.engine.ray();
      const growth = dot(penalty, ray);
      if (growth <= Number.EPSILON * ray.reduce((most, value) => Math.max(most, Math.abs(value)), 0))
        return Infinity;
      L = Math.max(-dot(cost, ray) / growth, L * (1 + SAME_L), Number.MIN_VALUE);
    }
  }

  /** Solves at an L that is known to have an optimum. */
  solveAt(L: number): Float64Array {
    return this.solveFor(weightedCost(this.reduction.cost, this.reduction.penalty, L));
  }

  /** As `solveAt`, without the rounding that earlier solves have left, for a point that is compared with others. */
  solveSharplyAt(L: number): Float64Array {
    return this.solveSharplyFor(weightedCost(this.reduction.cost, this.reduction.penalty, L));
  }

  /** The lexicographic minimum in (f + L fPen, fPen), or for L = ∞ in (fPen, f). */
  vertexAt(L: number): Vertex {
    const { engine, reduction } = this;
    let x = L < Infinity ? this.solveSharplyAt(L) : this.solveSharplyFor(reduction.penalty);
    const freedom = engine.freedom();
    if (freedom > 0) {
      engine.push();
      engine.restrictToOptimalFace();
      x = this.solveSharplyFor(L < Infinity ? reduction.penalty : reduction.cost);
      engine.pop();
    }
    return { L, x, freedomAt: freedom, freedomAfter: freedom };
  }

  /** Whether fPen is lower at `later` than at `earlier` by more than rounding. */
  penaltyFalls(earlier: Float64Array, later: Float64Array): boolean {
    const { penalty } = this.reduction;
    const fall = difference(penalty, earlier, later);
    return fall > SAME_PENALTY * (1 + dot(penalty, earlier)) && !isSamePoint(earlier, later);
  }

  /** Whether fPen is so much larger at `earlier` that the details near `later` vanish beside it. */
  dwarfs(earlier: Float64Array, later: Float64Array): boolean {
    const { penalty } = this.reduction;
    return dot(penalty, earlier) > WEIGHT_RANGE * (1 + dot(penalty, later));
  }

  /** The L at which two solutions tie (Aneja and Nair 1979). */
  tieBetween(earlier: Float64Array, later: Float64Array): number {
    const { cost, penalty } = this.reduction;
    return difference(cost, later, earlier) / difference(penalty, earlier, later);
  }

  run(cost: Float64Array): 'optimal' | 'infeasible' | 'unbounded' {
    this.engine.setCost(cost);
    const status = this.engine.solve();
    if (status === 'limit' || status === 'cutoff') throw new OutOfTime();
    return status;
  }

  private solveSharplyFor(cost: Float64Array): Float64Array {
    const x = this.solveFor(cost);
    return this.engine.polish?.() ? this.solveFor(cost) : x;
  }

  private solveFor(cost: Float64Array): Float64Array {
    const status = this.run(cost);
    if (status !== 'optimal')
      throw new NumericalError(`a penalty problem with an optimum came back ${status}`);
    return this.engine.values().slice();
  }
}

function evenL({ cost }: Reduction): number {
  return cost.reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1;
}

export function largeL(reduction: Reduction): number {
  return WEIGHT_RANGE * evenL(reduction);
}

function isSamePoint(a: Float64Array, b: Float64Array): boolean {
  let largest = 0;
  for (let j = 0; j < a.length; j++) largest = Math.max(largest, Math.abs(a[j]));
  const floor = Math.max(Math.min(1, largest), largest / WEIGHT_RANGE);
  for (let j = 0; j < a.length; j++) {
    if (Math.abs(a[j] - b[j]) > SAME_VALUE * Math.max(floor, Math.abs(a[j]))) return false;
  }
  return true;
}

/** weights'(a - b), in which what a and b share cancels exactly. */
function difference(weights: Float64Array, a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let j = 0; j < weights.length; j++) total += weights[j] * (a[j] - b[j]);
  return total;
}
