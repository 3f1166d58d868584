// A dual and a primal active-set method on one tableau. The dual one keeps the multipliers' signs and
// removes bound violations; the primal one keeps the bounds and removes wrong signs. The Hessian may be
// singular: without curvature their steps are those of the dual and the primal simplex method.

import type { Tableau } from './tableau.ts';

/** `ray`: the variable `entering` can move without end, which is for the caller to check. */
export type StepResult = 'done' | 'moved' | 'ray';

/** A rate of change below this, relative to the step's largest or 1, blocks nothing. */
const LEAST_RATE = 1e-9;
/** A curvature below this may be rounding, so a step that it alone ends is first tried as a ray. */
const DOUBTFUL_CURVATURE = 1e-8;

/** A curvature below this is computed anew before a step relies on it. */
const SMALL_CURVATURE = 1e-5;

export class ActiveSet {
  readonly tableau: Tableau;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly value: Float64Array;
  /** Positive at a lower bound and negative at an upper one. */
  readonly multiplier: Float64Array;
  /** The four arrays above, so that they are copied at once. */
  readonly state: Float64Array;
  /** Per variable, the bound violation that counts as none. */
  readonly slack: Float64Array;
  /** The rates of the tableau's outputs along the current step. */
  readonly rate: Float64Array;
  /** The curvature of the objective along a direction of the values, from the original data. */
  curvatureAlong: (direction: Float64Array) => number = () => 0;
  dualTolerance = 0;
  /** What was added to the tableau's diagonal. */
  regularisation = 0;
  /** The variable that the last step drove, and whether up (1) or down (-1). */
  entering = -1;
  direction = 1;
  /** Set against cycling: the choice of the entering variable becomes pseudo-random. */
  shuffle = false;
  private readonly column: Float64Array;
  private readonly room: Float64Array;
  private readonly candidates: Int32Array;
  private readonly pending: number[] = [];
  private blocker = -1;
  private seed = 1;

  constructor(tableau: Tableau) {
    const { size } = tableau;
    this.tableau = tableau;
    const memory = new Float64Array(8 * size);
    const vector = (k: number): Float64Array => memory.subarray(k * size, (k + 1) * size);
    this.state = memory.subarray(0, 4 * size);
    this.lower = vector(0);
    this.upper = vector(1);
    this.value = vector(2);
    this.multiplier = vector(3);
    this.slack = vector(4);
    this.rate = vector(5);
    this.column = vector(6);
    this.room = vector(7);
    this.candidates = new Int32Array(size);
  }

  /** The signed distance from a variable to its bounds; 0 within the tolerance. */
  violation(i: number): number {
    const value = this.value[i];
    if (value < this.lower[i] - this.slack[i]) return this.lower[i] - value;
    return value > this.upper[i] + this.slack[i] ? this.upper[i] - value : 0;
  }

  /** Whether moving a variable against its multiplier is allowed and would pay. */
  hasWrongSign(i: number): boolean {
    const multiplier = this.lower[i] === this.upper[i] ? 0 : this.multiplier[i];
    if (multiplier > this.dualTolerance) return this.value[i] > this.lower[i];
    return multiplier < -this.dualTolerance && this.value[i] < this.upper[i];
  }

  /** Changes one input by `amount`, whatever that does to the outputs. */
  shiftInput(i: number, amount: number): void {
    this.tableau.readColumn(i, this.rate);
    this.advance(amount);
    (this.tableau.basic[i] ? this.multiplier : this.value)[i] += amount;
  }

  /** Brings the most violated basic variable to its bound. */
  dualStep(isRay: () => boolean): StepResult {
    const { tableau, value, multiplier } = this;
    const r = this.chooseEntering(1);
    if (r < 0) return 'done';
    const gap = this.violation(r);
    const target = gap > 0 ? this.lower[r] : this.upper[r];
    const step = this.drive(r, gap, Infinity, isRay);
    if (step === Infinity) return 'ray';
    const { blocker } = this;
    multiplier[r] += this.direction * step;
    if (blocker < 0) {
      value[r] = target;
      tableau.pivot(r);
    } else {
      multiplier[blocker] = 0;
      tableau.exchange(r, blocker);
      this.settle(0);
    }
    return 'moved';
  }

  /** Moves the nonbasic variable whose multiplier is most wrong. */
  primalStep(isRay: () => boolean): StepResult {
    const { tableau, value, multiplier } = this;
    const r = this.chooseEntering(0);
    if (r < 0) return 'done';
    const far = multiplier[r] < 0 ? this.upper[r] : this.lower[r];
    const reach = Math.abs(far - value[r]);
    const step = this.drive(r, -multiplier[r], reach, isRay);
    if (step === Infinity) return 'ray';
    const { blocker } = this;
    value[r] = step === reach ? far : value[r] + this.direction * step;
    if (blocker >= 0) {
      this.snapToBound(blocker);
      tableau.exchange(r, blocker);
      this.settle(1);
    } else if (step < reach) {
      multiplier[r] = 0;
      tableau.pivot(r);
    }
    return 'moved';
  }

  /**
   * Moves the inputs of one side to where they belong: nonbasic values (0) into their bounds, or basic
   * multipliers (1) to zero. A variable of that side whose output reaches its limit changes sides.
   */
  settle(side: 0 | 1): void {
    const { tableau, rate, column, pending, value, lower, upper } = this;
    const input = side ? this.multiplier : value;
    const members = tableau.members[side];
    for (;;) {
      pending.length = 0;
      for (let k = 0; k < tableau.counts[side]; k++) {
        const i = members[k];
        if (side ? input[i] !== 0 : value[i] < lower[i] || value[i] > upper[i]) pending.push(i);
      }
      if (pending.length === 0) return;
      rate.fill(0);
      for (const j of pending) {
        const distance = this.target(side, j) - input[j];
        tableau.readColumn(j, column);
        for (let i = 0; i < rate.length; i++) rate[i] += distance * column[i];
      }
      const step = this.ratioTest(side, 1, true);
      const { blocker } = this;
      if (blocker >= 0 && !this.confirmCurvature(blocker)) continue;
      this.advance(step);
      for (const j of pending) {
        const target = this.target(side, j);
        input[j] = blocker < 0 ? target : input[j] + step * (target - input[j]);
      }
      if (blocker < 0) return;
      if (side) this.snapToBound(blocker);
      else this.multiplier[blocker] = 0;
      tableau.pivot(blocker);
    }
  }

  /** At an optimum, what the first dual step gains if variable r must move by `distance`. */
  riseBound(r: number, distance: number): number {
    const { tableau, rate, multiplier } = this;
    if (!tableau.basic[r]) return Math.max(0, multiplier[r] * distance);
    tableau.readColumn(r, rate);
    const curvature = tableau.curvature(r);
    let step = Math.abs(distance) / curvature;
    for (let k = 0, members = tableau.members[0]; k < tableau.counts[0]; k++) {
      const i = members[k];
      const room = this.dualRoom(i, distance * rate[i]);
      if (room < step * Math.abs(rate[i])) step = room / Math.abs(rate[i]);
    }
    // Only a solve proves infeasibility from the original data, so the step stays finite.
    step = Math.min(step, 1e6);
    return step * (Math.abs(distance) - (step * curvature) / 2);
  }

  /**
   * Replaces a small diagonal entry by the curvature along its column, in which the column's own errors
   * count only to second order. Returns whether any curvature is left.
   */
  private confirmCurvature(j: number): boolean {
    const { tableau, column } = this;
    const stored = tableau.curvature(j);
    if (stored === 0 || stored > SMALL_CURVATURE || this.regularisation > 0) return stored > 0;
    tableau.readColumn(j, column);
    for (let i = 0; i < column.length; i++) column[i] = tableau.basic[i] ? -column[i] : Number(i === j);
    const curvature = this.curvatureAlong(column);
    // A difference of this size means that the whole column is rounding.
    const confirmed = curvature > stored / 100 ? curvature : 0;
    tableau.set(j, j, tableau.basic[j] ? -confirmed : confirmed);
    return tableau.curvature(j) > 0;
  }

  private target(side: 0 | 1, i: number): number {
    return side ? 0 : Math.min(Math.max(this.value[i], this.lower[i]), this.upper[i]);
  }

  private chooseEntering(side: 0 | 1): number {
    const { tableau } = this;
    let best = -1;
    let bestScore = 0;
    for (let k = 0, members = tableau.members[side]; k < tableau.counts[side]; k++) {
      const i = members[k];
      const error = side ? this.violation(i) : this.hasWrongSign(i) ? this.multiplier[i] : 0;
      if (error === 0) continue;
      const score = this.shuffle ? this.random() : (error * error) / (tableau.curvature(i) + 1e-2);
      if (score <= bestScore) continue;
      best = i;
      bestScore = score;
    }
    return best;
  }

  /** Moves the outputs as r's input goes to close `gap` in its own output, by `reach` at most. Returns the step. */
  private drive(r: number, gap: number, reach: number, isRay: () => boolean): number {
    const { tableau, rate } = this;
    this.confirmCurvature(r);
    this.entering = r;
    this.direction = Math.sign(gap);
    tableau.readColumn(r, rate);
    if (gap < 0) for (let i = 0; i < rate.length; i++) rate[i] = -rate[i];
    const curvature = tableau.curvature(r);
    const step = this.ratioTest(tableau.basic[r] ? 0 : 1, Math.min(reach, Math.abs(gap) / curvature), false);
    const isOpen = this.blocker < 0 && reach === Infinity;
    if (step === Infinity || (isOpen && curvature < DOUBTFUL_CURVATURE && isRay())) return Infinity;
    this.advance(step);
    return step;
  }

  /** Harris's two passes over the outputs of one side. Sets `blocker`, to -1 if the step reaches `longest`. */
  private ratioTest(side: 0 | 1, longest: number, needsCurvature: boolean): number {
    const { tableau, rate, room, value, candidates } = this;
    const members = tableau.members[side];
    const count = tableau.counts[side];
    let largest = 0;
    for (let k = 0; k < count; k++) {
      const speed = Math.abs(rate[members[k]]);
      if (speed > largest) largest = speed;
    }
    const least = Math.max(LEAST_RATE * Math.min(largest, 1), 1e-12 * largest, needsCurvature ? 0 : 1e-11);
    let limit = longest;
    let found = 0;
    for (let k = 0; k < count; k++) {
      const i = members[k];
      const speed = Math.abs(rate[i]);
      const space = side
        ? Math.max(0, rate[i] > 0 ? value[i] - this.lower[i] : this.upper[i] - value[i])
        : this.dualRoom(i, rate[i]);
      if (!(space <= limit * speed) || speed <= least || space === Infinity) continue;
      if (needsCurvature && tableau.curvature(i) === 0) continue;
      room[i] = space;
      candidates[found++] = i;
      limit = Math.min(limit, (space + (side ? this.slack[i] : this.dualTolerance) / 8) / speed);
    }
    this.blocker = -1;
    if (limit === longest) return longest;
    let fastest = 0;
    for (let k = 0; k < found; k++) {
      const i = candidates[k];
      const speed = Math.abs(rate[i]);
      if (speed <= fastest || room[i] / speed > limit) continue;
      fastest = speed;
      this.blocker = i;
    }
    return room[this.blocker] / fastest;
  }

  /** How far a nonbasic multiplier can go, in the direction of `rate`, before its sign is wrong. */
  private dualRoom(i: number, rate: number): number {
    if (this.lower[i] === this.upper[i]) return Infinity;
    if (rate > 0) return this.value[i] > this.lower[i] ? Math.max(0, -this.multiplier[i]) : Infinity;
    return this.value[i] < this.upper[i] ? Math.max(0, this.multiplier[i]) : Infinity;
  }

  private advance(step: number): void {
    const { rate, value, multiplier } = this;
    const { members, counts } = this.tableau;
    for (let k = 0, list = members[0]; k < counts[0]; k++) multiplier[list[k]] += step * rate[list[k]];
    for (let k = 0, list = members[1]; k < counts[1]; k++) value[list[k]] -= step * rate[list[k]];
  }

  private snapToBound(i: number): void {
    this.value[i] = this.rate[i] > 0 ? this.lower[i] : this.upper[i];
  }

  random(): number {
    this.seed = (this.seed * 48271) % 2147483647;
    return this.seed / 2147483647;
  }
}
