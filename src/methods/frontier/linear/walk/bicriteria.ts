// The penalty problem as a weighted sum of the criteria f and fPen. Dächert et al. 2017, section 4.

import { weightedCost } from '../../../../model/formulations/formulations.ts';
import type { Program } from '../../../../model/program.ts';
import { dot } from '../../../../model/sparse.ts';
import { type LinearEngine, NumericalError } from '../../../../solver/engine.ts';
import { indicesBelow } from '../index-set.ts';
import { type Move, moveBetween, reachOf, WEIGHT_RANGE } from './move.ts';

/** Two values of L this close, relatively, are one breakpoint. */
export const SAME_L = 1e-9;

/** Thrown through the walk when the deadline passes. */
export class OutOfTime extends Error {}

/** A linear, continuous program with fPen = penalty'x. */
export interface PenalisedProgram extends Program {
  readonly penalty: Float64Array;
}

/** The two criteria on one warm engine. */
export class Bicriteria {
  readonly program: PenalisedProgram;
  readonly engine: LinearEngine;
  readonly everyColumn: Int32Array;
  readonly evenL: number;
  /** Beyond this L, rounding hides f behind the penalty, so such an L is reached along the frontier. */
  readonly largeL: number;

  constructor(program: PenalisedProgram, engine: LinearEngine) {
    this.program = program;
    this.engine = engine;
    this.everyColumn = indicesBelow(program.cost.length);
    this.evenL = evenL(program);
    this.largeL = WEIGHT_RANGE * this.evenL;
  }

  /** The least L >= `from` with an optimum, which the engine then holds. Infinity if there is none. */
  firstBoundedL(from: number): number | 'infeasible' {
    const { cost, penalty } = this.program;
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
    return this.solveFor(weightedCost(this.program.cost, this.program.penalty, L));
  }

  /** As `solveAt`, without the rounding that earlier solves have left, for a point that is compared with others. */
  solveSharplyAt(L: number): Float64Array {
    return this.solveSharplyFor(weightedCost(this.program.cost, this.program.penalty, L));
  }

  /** The lexicographic minimum in (f + L fPen, fPen), or for L = ∞ in (fPen, f). */
  vertexAt(L: number): Float64Array {
    const { engine, program } = this;
    let x = L < Infinity ? this.solveSharplyAt(L) : this.solveSharplyFor(program.penalty);
    if (engine.freedom() > 0) {
      engine.push();
      engine.restrictToOptimalFace();
      x = this.solveSharplyFor(L < Infinity ? program.penalty : program.cost);
      engine.pop();
    }
    return x;
  }

  move(earlier: Float64Array, later: Float64Array): Move {
    return moveBetween(this.program, earlier, later, this.everyColumn, reachOf(earlier, this.everyColumn));
  }

  /** Whether fPen is so much larger at `earlier` that the details near `later` vanish beside it. */
  dwarfs(earlier: Float64Array, later: Float64Array): boolean {
    const { penalty } = this.program;
    return dot(penalty, earlier) > WEIGHT_RANGE * (1 + dot(penalty, later));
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

/** The L at which the criteria weigh about the same. */
export function evenL({ cost }: Program): number {
  let most = 0;
  for (let j = 0; j < cost.length; j++) most = Math.max(most, Math.abs(cost[j]));
  return most || 1;
}

/** An L inside the open interval; `anyL` if that holds every L. */
export function insideOf(from: number, to: number, anyL = 1): number {
  return to < Infinity ? (from + to) / 2 : 2 * from || anyL;
}
