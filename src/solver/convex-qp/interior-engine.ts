// Large convex QPs on the sparse interior-point solver. Its point lies strictly inside the bounds, so it only
// names the active set: the QP is solved again with those bounds as equations, and that point must pass the KKT
// conditions. Whatever does not is left to the engine behind this one.

import { objectiveAt, type Program } from '../../model/program.ts';
import type { Engine, EngineStatus } from '../engine.ts';
import { type LocalSolution, LocalSolver } from '../nonlinear/local-solver.ts';
import { powerOfTwoNear } from '../scaling.ts';
import { largestOf } from './audit.ts';
import { ForwardingEngine } from './forwarding-engine.ts';
import type { Gateway } from './gateway.ts';
import { kktError } from './kkt-error.ts';

const ITERATIONS = { warm: 60, cold: 200, onActiveSet: 6 } as const;
const BARRIER = { warm: 1e-3, last: 1e-11 } as const;
/** How often the guess at the active set may be mended. */
const MOST_GUESSES = 8;

export class InteriorEngine extends ForwardingEngine {
  private readonly program: Program;
  /** With an objective whose largest second derivative is about 1. */
  private readonly scaled: Program;
  private readonly weight: number;
  private readonly gateway: Gateway;
  private readonly local: LocalSolver;
  private last: LocalSolution | null = null;
  /** Null if the engine behind gave the last answer. */
  private x: Float64Array | null = null;

  constructor(program: Program, gateway: Gateway, behind: Engine) {
    super(behind, program.cost);
    const { hessian } = program;
    this.program = program;
    this.gateway = gateway;
    this.weight = 1 / powerOfTwoNear((hessian && largestOf(hessian.values)) || 1);
    this.scaled = {
      ...program,
      offset: 0,
      hessian: hessian && { ...hessian, values: hessian.values.map((value) => this.weight * value) },
    };
    this.local = new LocalSolver(this.scaled, gateway.deadline);
  }

  override solve(cutoff?: number, pivotLimit?: number): EngineStatus {
    const { local, lower, upper } = this;
    this.x = null;
    if (lower.some((bound, j) => bound > upper[j])) return 'infeasible';
    local.functions.cost.set(this.cost.map((value) => this.weight * value));
    this.setLocalBounds();
    const lastBarrier = BARRIER.last;
    const warm =
      this.last &&
      local.solve(this.last, {
        barrier: BARRIER.warm,
        lastBarrier,
        rescales: true,
        stopsAtJam: true,
        iterationLimit: ITERATIONS.warm,
      });
    if (warm && warm.status !== 'converged' && this.isEmpty()) return 'infeasible';
    const found = warm?.status === 'converged' ? warm : this.solveCold();
    if (found.status === 'converged') {
      this.last = found;
      this.x = this.onActiveSet(found);
    }
    if (this.x) return 'optimal';
    if (this.gateway.deadline.expired) return 'limit';
    return !warm && found.status !== 'converged' && this.isEmpty()
      ? 'infeasible'
      : this.inner.solve(cutoff, pivotLimit);
  }

  override objective(): number {
    return this.x ? objectiveAt({ ...this.program, cost: this.cost }, this.x) : super.objective();
  }

  override values(): Float64Array {
    return this.x ?? super.values();
  }

  override riseBound(column: number, value: number): number {
    return this.x ? 0 : super.riseBound(column, value);
  }

  override polish(): boolean {
    return this.x === null && super.polish();
  }

  /** It starts far from the bounds, as the data go. From near them, the first steps would be tiny. */
  private solveCold(): LocalSolution {
    const near = this.local.solve(new Float64Array(this.lower.length), { iterationLimit: 0 });
    const barrier = Math.max(1, 10 * near.violation);
    return this.local.solve(near, { barrier, lastBarrier: BARRIER.last, iterationLimit: ITERATIONS.cold });
  }

  private setLocalBounds(): void {
    const { local, program } = this;
    local.lower.set(this.lower);
    local.upper.set(this.upper);
    local.lower.set(program.rowLower, this.lower.length);
    local.upper.set(program.rowUpper, this.lower.length);
  }

  private onActiveSet(interior: LocalSolution): Float64Array | null {
    const { local } = this;
    const [lower, upper] = [local.lower.slice(), local.upper.slice()];
    const program = { ...this.scaled, cost: local.functions.cost, lower: this.lower, upper: this.upper };
    const { z, below, above } = interior.iterate;
    // -1 on the lower bound, 1 on the upper one, and 0 for a bound that is dropped.
    const sides = Int8Array.from(z, (value, j) => {
      const scale = interior.scaling.objective;
      return value - lower[j] <= scale * below[j] ? -1 : Number(upper[j] - value <= scale * above[j]);
    });
    for (let guess = 0; guess < MOST_GUESSES; guess++) {
      for (const [j, side] of sides.entries()) {
        if (lower[j] === upper[j]) continue;
        local.lower[j] = side === 0 ? -Infinity : side < 0 ? lower[j] : upper[j];
        local.upper[j] = side === 0 ? Infinity : local.lower[j];
      }
      const { x, iterate } = local.solve(interior, {
        barrier: BARRIER.last,
        lastBarrier: BARRIER.last,
        leastIterations: 1,
        iterationLimit: ITERATIONS.onActiveSet,
      });
      const inside = x.map((value, j) => Math.min(upper[j], Math.max(lower[j], value)));
      if (
        kktError(
          program,
          inside,
          iterate.y.map((multiplier) => -multiplier),
        ) <= this.gateway.settings.tolerances.zero
      )
        return inside;
      const before = sides.slice();
      for (const [j, side] of before.entries()) {
        if (side === 0) sides[j] = iterate.z[j] < lower[j] ? -1 : Number(iterate.z[j] > upper[j]);
        else if ((side < 0 ? iterate.above[j] : iterate.below[j]) > BARRIER.last) sides[j] = 0;
      }
      if (sides.every((side, j) => side === before[j])) break;
    }
    return null;
  }

  private isEmpty(): boolean {
    const { lower, upper, program } = this;
    const engine = this.gateway.openLinear({
      ...program,
      lower,
      upper,
      hessian: null,
      cost: program.cost.map(() => 0),
    });
    try {
      return engine.solve() === 'infeasible';
    } finally {
      engine.dispose();
    }
  }
}
