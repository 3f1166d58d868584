// A follower's response to its leader, moved along lines by parametric principal pivoting (Cottle 1972).
// Values have three levels, each infinitely smaller than the last: the value itself; a tilt by the leader's
// costs, which among the follower's optima, primal and dual, picks the leader's best; and a tie-breaker.

import type { Deadline } from '../../model/deadline.ts';
import { largestOf } from '../../solver/convex-qp/audit.ts';
import { NumericalError } from '../../solver/engine.ts';
import { CANCELLED } from './factor.ts';
import type { KktSystem } from './system.ts';
import { Tableau } from './tableau.ts';
import { recognise } from './weights.ts';

/** Ratios, and places on a line, that differ by this share are tied. */
export const TIE = 1e-10;
/** No entry below this is a pivot. */
const LEAST_PIVOT = 1e-9;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** A value, its tilt and its tie-breaker, per slot. */
export type Levels = readonly [Float64Array, Float64Array, Float64Array];

/** From `from` to `to` along a line, the leader's objective is `value + slope * (s - from)`. */
export type OnSegment = (from: number, to: number, value: number, slope: number) => void;

export class Response {
  readonly tableau: Tableau;
  /** Whether the follower is an LP, so that its bases cover all its solutions. */
  isLinear = false;
  /** The constant, the tilt and the tie-breaker, which do not depend on t. */
  readonly levels: Levels;
  /** The quantities for which the basis is optimal. */
  readonly t: Float64Array;
  /** The column of the latest `blockingSlot`. */
  readonly entering: Float64Array;
  private readonly deadline: Deadline;
  private readonly second: Float64Array;
  private readonly moving: Levels;
  private readonly rate: Float64Array;

  /** The response at the first of the places where there is one. Null too if the system is not square. */
  static open(system: KktSystem, places: readonly Float64Array[], deadline: Deadline): Response | null {
    const tableau = Tableau.open(system);
    if (tableau === null) return null;
    const response = new Response(tableau, deadline);
    if (!places.some((t) => response.start(t))) return null;
    response.tilt();
    return response.start(response.t) ? response : null;
  }

  private constructor(tableau: Tableau, deadline: Deadline) {
    const vector = (): Float64Array => tableau.newVector();
    this.tableau = tableau;
    this.deadline = deadline;
    this.t = new Float64Array(tableau.rates.length);
    [this.entering, this.second, this.rate] = [vector(), vector(), vector()];
    this.moving = [vector(), vector(), vector()];
    this.levels = [tableau.constant, vector(), vector()];
    this.breakTies();
  }

  /** The leader's objective on the follower's columns. */
  get objective(): number {
    const { constant, rates, system } = this.tableau;
    return rates.reduce((total, rate, q) => total + rate[system.pairs] * this.t[q], constant[system.pairs]);
  }

  /** Moves t by up to `length` times `direction`, and tells how far the follower had a solution. */
  move(direction: Float64Array, length: number, onSegment?: OnSegment): number {
    this.loadLevels();
    combine(this.rate.fill(0), this.tableau.rates, direction);
    const reached = this.follow(length, TIE, onSegment) ?? length;
    for (let q = 0; q < direction.length; q++) this.t[q] += reached * direction[q];
    return reached;
  }

  /**
   * The slot that reaches zero first as the partner of `slot`'s column grows: `slot` itself where that
   * column grows with it. It is -1 where nothing stops it, or the follower is not convex there.
   */
  blockingSlot(slot: number, levels: Levels): number {
    const { entering, tableau } = this;
    tableau.column(tableau.basic[slot] ^ 1, entering);
    if (entering[slot] < -LEAST_PIVOT) return -1;
    return entering[slot] > LEAST_PIVOT ? slot : firstToZero(levels, entering, slot, LEAST_PIVOT);
  }

  /** Switches the pairs of both slots. `entering` must hold the column of the first one's partner. */
  switchPairs(slot: number, other: number): void {
    const { tableau, second } = this;
    const [first, next] = [tableau.basic[slot] ^ 1, tableau.basic[other] ^ 1];
    tableau.exchange(other, first, this.entering);
    if (other !== slot) {
      tableau.column(next, second);
      if (second[slot] === 0) throw new NumericalError("a follower's pivot has no mirror image");
      tableau.exchange(slot, next, second);
    }
    tableau.tidy();
  }

  /**
   * Solves the follower at t from any basis, by shrinking a shift that makes the basis feasible. False if it
   * has no solution there, or none that is best for the leader.
   */
  private start(t: Float64Array): boolean {
    const { rate, moving } = this;
    const { pairs } = this.tableau.system;
    this.t.set(t);
    this.loadLevels();
    let shift = 1;
    for (let slot = 0; slot < pairs; slot++) {
      rate[slot] = -1 - (((slot + 1) * GOLDEN) % 1);
      shift = Math.max(shift, -2 * moving[0][slot]);
    }
    for (let slot = 0; slot < pairs; slot++) moving[0][slot] -= shift * rate[slot];
    const isSolved = this.follow(shift, TIE / 10) === null;
    this.tableau.refactor();
    return isSolved;
  }

  /** Reads the tilt off an optimal basis, whose entries are more accurate than those of the first one. */
  private tilt(): void {
    const { tableau, second } = this;
    const { pairs, cost } = tableau.system;
    const { isLinear, tilt } = recognise(tableau);
    const rounding = CANCELLED * largestOf(cost);
    const isHarmless = (j: number): boolean => {
      tableau.column(j, second);
      return second.every((value, slot) => Math.abs(value) <= (slot < pairs ? 0 : rounding));
    };
    this.isLinear = isLinear && tableau.idleColumns.every(isHarmless);
    const size = largestOf(tilt) || 1;
    this.levels[1].set(tilt.map((value) => value / size));
    tableau.keep(this.levels[1]);
    this.breakTies();
  }

  /** A positive tie-breaker only widens the feasible set. */
  private breakTies(): void {
    const tie = this.levels[2];
    for (let slot = 0; slot < tie.length; slot++) tie[slot] = 1 + (((slot + 1) ** 2 * GOLDEN) % 1);
    this.tableau.keep(tie);
  }

  private loadLevels(): void {
    for (const [level, vector] of this.moving.entries()) vector.set(this.levels[level]);
    combine(this.moving[0], this.tableau.rates, this.t);
  }

  /** Moves along `rate`. Null at the end of the way, or else where the solutions or the time end. */
  private follow(length: number, tie: number, onSegment?: OnSegment): number | null {
    const { moving, rate, tableau } = this;
    const { pairs } = tableau.system;
    const vectors = [...moving, rate];
    const place = [0, 0, 0];
    for (const vector of vectors) tableau.tracked.set(vector, null);
    try {
      for (let turn = 0; turn < 100 + 20 * pairs; turn++) {
        const slot = firstToZero(moving, rate, -1, CANCELLED);
        const steps = moving.map((level) => (slot < 0 ? Infinity : level[slot] / -rate[slot]));
        steps[0] = Math.max(steps[0], 0);
        const beyond = place[0] + steps[0] - length;
        const isLast =
          Math.abs(beyond) <= tie ? (cancel(place[1], steps[1]) || place[2] + steps[2]) >= 0 : beyond > 0;
        onSegment?.(place[0], Math.min(length, place[0] + steps[0]), moving[0][pairs], rate[pairs]);
        if (isLast) return null;
        for (const [level, vector] of moving.entries()) {
          addMultiple(vector, rate, steps[level]);
          vector[slot] = 0;
          place[level] = cancel(place[level], steps[level]);
        }
        const other = this.blockingSlot(slot, moving);
        if (other < 0 || (turn % 32 === 31 && this.deadline.expired)) return Math.min(place[0], length);
        this.switchPairs(slot, other);
      }
      throw new NumericalError("a follower's pivots do not end");
    } finally {
      for (const vector of vectors) tableau.tracked.delete(vector);
    }
  }
}

/** The slot, other than `skipped`, with the least ratio of value to falling rate, level by level; or -1. */
function firstToZero(levels: Levels, rate: Float64Array, skipped: number, least: number): number {
  const [values, tilt, tie] = levels;
  let best = -1;
  let bestRatio = Infinity;
  for (let slot = 0; slot < rate.length - 1; slot++) {
    if (rate[slot] >= -least || slot === skipped) continue;
    const ratio = values[slot] > CANCELLED ? values[slot] / -rate[slot] : 0;
    if (ratio > bestRatio * (1 + TIE)) continue;
    if (ratio >= bestRatio * (1 - TIE)) {
      const lead =
        cancel(tilt[slot] / rate[slot], -tilt[best] / rate[best]) ||
        tie[slot] / rate[slot] - tie[best] / rate[best];
      if (lead <= 0) continue;
    }
    best = slot;
    bestRatio = ratio;
  }
  return best;
}

/** a + b, or an exact zero where they are tied. */
export function cancel(a: number, b: number): number {
  return Math.abs(a + b) > TIE * Math.abs(a) ? a + b : 0;
}

function addMultiple(target: Float64Array, vector: Float64Array, factor: number): void {
  if (factor === 0) return;
  const last = target.length - 1;
  for (let k = 0; k < last; k++) if (vector[k] !== 0) target[k] = cancel(target[k], factor * vector[k]);
  target[last] += factor * vector[last];
}

function combine(target: Float64Array, vectors: readonly Float64Array[], factors: Float64Array): void {
  for (const [q, vector] of vectors.entries()) addMultiple(target, vector, factors[q]);
}
