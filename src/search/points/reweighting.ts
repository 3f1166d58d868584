// Weights each side of a pair by the current value of its partner, and solves again. That is the gradient
// of y'g, so with a line search this is the method of Frank and Wolfe (1956) on f + w y'g, with w doubling.

import { weightedCost } from '../../model/formulations/formulations.ts';
import { objectiveAt, type PairedProgram } from '../../model/program.ts';
import { dot } from '../../model/sparse.ts';
import { type Engine, trySolve } from '../../solver/engine.ts';

const MOST_ROUNDS = 60;
/** Rounds in a row in which y'g may fall by less than a hundredth, once the weight has outgrown f. */
const PATIENCE = 3;
/** Relative to the typical L: a weight that has outgrown f, one far along the frontier, and the largest. */
const WEIGHTS = { dominant: 32, far: 2 ** 10, most: 2 ** 20 } as const;

export class Reweighter {
  private readonly program: PairedProgram;
  private readonly engine: Engine;
  private readonly zero: number;
  /** A half on both sides of every pair. */
  private readonly evenPenalty: Float64Array;
  private chord: number | null = null;

  constructor(program: PairedProgram, engine: Engine, zero: number) {
    this.program = program;
    this.engine = engine;
    this.zero = zero;
    this.evenPenalty = new Float64Array(program.cost.length);
    for (const column of [...program.left, ...program.right]) this.evenPenalty[column] += 0.5;
  }

  /** The scale of L: the slope between the relaxation and a point far along the frontier. */
  get typicalL(): number {
    if (this.chord !== null) return this.chord;
    const { program, evenPenalty } = this;
    const guess = program.cost.reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1;
    const [near, far] = [this.solveWith(evenPenalty, 0), this.solveWith(evenPenalty, guess * WEIGHTS.far)];
    const slope =
      near && far
        ? (objectiveAt(program, far) - objectiveAt(program, near)) /
          (dot(evenPenalty, near) - dot(evenPenalty, far))
        : 0;
    this.chord = slope > guess / WEIGHTS.most && slope < Infinity ? slope : guess;
    return this.chord;
  }

  /** The frontier's solution at `multiple` times the typical L, or at a larger L where that is unbounded. */
  frontierPoint(multiple: number): Float64Array | null {
    for (let factor = multiple; factor <= WEIGHTS.most; factor = Math.max(8 * factor, 1)) {
      const x = this.solveWith(this.evenPenalty, factor * this.typicalL);
      if (x) return x;
    }
    return null;
  }

  /** The optimum with `weight * penalty` added to the cost; null if there is none, or it was not found. */
  solveWith(penalty: Float64Array, weight: number): Float64Array | null {
    this.engine.setCost(weightedCost(this.program.cost, penalty, weight));
    return trySolve(this.engine) === 'optimal' ? this.engine.values().slice() : null;
  }

  /** A solution of the last weights: complementary if the descent succeeded, and otherwise close to it. */
  descend(start: Float64Array, firstMultiple: number): Float64Array {
    const { left, right } = this.program;
    const x = start.slice();
    let solution = start;
    let least = Infinity;
    let idle = 0;
    let multiple = firstMultiple;
    for (let round = 0; round < MOST_ROUNDS && !this.isComplementary(solution); round++) {
      const gradient = new Float64Array(x.length);
      for (let k = 0; k < left.length; k++) {
        gradient[left[k]] += x[right[k]];
        gradient[right[k]] += x[left[k]];
      }
      // The weights are scaled to the mean of the even penalty, so that `multiple` keeps its meaning.
      const weight =
        (multiple * this.typicalL * left.length) / gradient.reduce((total, value) => total + value, 0);
      const next = weight < Infinity ? this.solveWith(gradient, weight) : null;
      if (next) {
        solution = next;
        this.moveTowards(x, solution, weight);
      }
      const product = this.product(x);
      idle = product < 0.99 * least ? 0 : idle + 1;
      least = Math.min(least, product);
      if (idle >= PATIENCE && multiple >= (next ? WEIGHTS.dominant : WEIGHTS.most)) break;
      multiple = Math.min(2 * multiple, WEIGHTS.most);
    }
    return solution;
  }

  isComplementary(x: Float64Array): boolean {
    const { left, right } = this.program;
    return left.every((column, k) => Math.min(x[column], x[right[k]]) <= this.zero);
  }

  /** Moves x to the least f + weight * y'g on the way to `target`. Along a line that is a parabola. */
  private moveTowards(x: Float64Array, target: Float64Array, weight: number): void {
    const between = (t: number): Float64Array => x.map((value, j) => value + t * (target[j] - value));
    const [start, middle, end] = [x, between(0.5), target].map(
      (point) => objectiveAt(this.program, point) + weight * this.product(point),
    );
    const curvature = 2 * (start - 2 * middle + end);
    const slope = end - start - curvature;
    x.set(between(curvature > 0 ? Math.min(1, Math.max(0, -slope / (2 * curvature))) : 1));
  }

  private product(x: Float64Array): number {
    const { left, right } = this.program;
    let total = 0;
    for (let k = 0; k < left.length; k++) total += x[left[k]] * x[right[k]];
    return total;
  }
}
