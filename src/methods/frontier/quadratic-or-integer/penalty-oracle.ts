import { Draft } from '../../../model/draft.ts';
import {
  hasIntegers,
  objectiveAt,
  type PairedProgram,
  type Program,
  withoutPairs,
} from '../../../model/program.ts';
import type { Reduction } from '../../../model/reduction.ts';
import { dot, rowDot, rowOf, SparseBuilder } from '../../../model/sparse.ts';
import { minimise } from '../../../search/minimise.ts';
import { faceThrough, withIntegersFixed } from '../../../search/nonconvex/face.ts';
import { unboundedRay } from '../../../search/nonconvex/nonconvex.ts';
import { type Ray, slopeOf } from '../../../search/nonconvex/rays.ts';
import { largestOf } from '../../../solver/convex-qp/audit.ts';
import { isConvex } from '../../../solver/convex-qp/convexity.ts';
import { type Engine, NumericalError, trySolve } from '../../../solver/engine.ts';
import type { Solver } from '../../../solver/solver.ts';
import type { Arc } from './arc.ts';

/** What is left of a cost that cancels at a breakpoint is the rounding of L. Scaled up, it would break a tie. */
const CANCELLED = 1e-14;

/** Thrown inside the general frontier when the time limit is reached. It never leaves this folder. */
export class OutOfTime extends Error {}

/** The global minimiser of a program, at gap 0. */
export function minimiser(
  program: PairedProgram,
  solver: Solver,
  cutoff = Infinity,
): Float64Array | 'infeasible' | 'unbounded' {
  const result = minimise(program, solver, { gap: 0, cutoff });
  if (result.status === 'limit') throw new OutOfTime();
  return result.status === 'optimal' ? result.x : result.status;
}

/** Solves the penalty problem globally at any L. */
export class PenaltyOracle {
  readonly reduction: Reduction;
  /** The reduction with a slack column for each inequality, so that a face is a matter of column bounds. */
  readonly program: PairedProgram;
  readonly penalty: Float64Array;
  readonly isConvex: boolean;
  /** Convex and continuous: one warm engine serves every L. */
  readonly isSmooth: boolean;
  private readonly solver: Solver;
  private engine: Engine | null = null;
  private tangents: Engine | null = null;

  constructor(reduction: Reduction, solver: Solver) {
    this.reduction = reduction;
    this.solver = solver;
    // Ties are judged relative to the optimal value, which a large constant would swamp.
    this.program = withSlacks({ ...reduction, offset: 0 });
    this.penalty = new Float64Array(this.program.cost.length);
    this.penalty.set(reduction.penalty);
    this.isConvex = isConvex(this.program);
    this.isSmooth = this.isConvex && !hasIntegers(reduction);
  }

  programAt(L: number): PairedProgram {
    const cost = this.program.cost.map((value, j) => {
      const total = value + L * this.penalty[j];
      return Math.abs(total) <= CANCELLED * Math.abs(value) ? 0 : total;
    });
    return { ...this.program, cost };
  }

  /** The least fPen; null if the relaxation has no point. */
  leastPenalty(): number | null {
    const x = minimiser({ ...withoutPairs(this.program), cost: this.penalty, hessian: null }, this.solver);
    return typeof x === 'string' ? null : dot(this.penalty, x);
  }

  /** The arc through an optimal solution at L; null if the penalty problem is unbounded there. */
  solve(L: number): Arc | null {
    const program = withoutPairs(this.programAt(L));
    const x = this.isSmooth ? this.solveWarm(program) : minimiser(program, this.solver);
    if (x === 'infeasible') throw new NumericalError(`the penalty problem is infeasible at L = ${L} alone`);
    return x === 'unbounded' ? null : this.arcThrough(this.sharpened(program, x), L);
  }

  /** Given that the penalty problem is unbounded at L, a larger value up to which it stays so; Infinity for good. */
  unboundedUntil(L: number): number {
    const program = withoutPairs(this.programAt(L));
    const ray = this.rayOf(program);
    const { direction } = ray;
    const size = direction.reduce((sum, entry) => sum + Math.abs(entry), 0);
    const rise = dot(this.penalty, direction);
    if (rise <= 1e-10 * size || ray.isCurved) return Infinity;
    return L - slopeOf(program, ray) / rise;
  }

  arcThrough(x: Float64Array, L: number): Arc {
    const { lower, upper } = this.program;
    const f = objectiveAt(this.program, x);
    const still = { L, x, f, fPen: dot(this.penalty, x), velocity: null, rate: 0, from: 0, to: Infinity };
    const { hessian } = this.program;
    const velocity = hessian && this.velocityAt(x);
    if (!hessian || !velocity) return still;
    const rate = dot(this.penalty, velocity);
    const speed = largestOf(velocity);
    // A penalty of about 1 moves a point by about 1 / curvature; far less is rounding.
    if (speed * largestOf(hessian.values) < 1e-10 || !(rate < -1e-11 * speed)) return still;
    // A true velocity v has the rate -v'Hv, and one made of rounding has far less curvature.
    const pull = velocity.map((_, j) => rowDot(hessian, j, velocity));
    if (dot(velocity, pull) < -1e-3 * rate) return still;
    let [back, ahead] = [L, Infinity];
    for (const [j, entry] of velocity.entries()) {
      if (Math.abs(entry) <= 1e-11 * speed) continue;
      const [below, above] = [(x[j] - lower[j]) / Math.abs(entry), (upper[j] - x[j]) / Math.abs(entry)];
      ahead = Math.min(ahead, entry > 0 ? above : below);
      back = Math.min(back, entry > 0 ? below : above);
    }
    return { ...still, velocity, rate, from: L - back, to: L + ahead };
  }

  dispose(): void {
    this.engine?.dispose();
    this.tangents?.dispose();
  }

  /** Beside a big M, a search leaves the rounding of M in its point. With the integers fixed, a solve does not. */
  private sharpened(program: PairedProgram, x: Float64Array): Float64Array {
    if (this.isSmooth || !this.isConvex) return x;
    const sharp = minimiser(withIntegersFixed(program, x), this.solver);
    return typeof sharp === 'string' ? x : sharp;
  }

  private solveWarm(program: Program): Float64Array | 'infeasible' | 'unbounded' {
    this.engine ??= this.solver.open(program);
    this.engine.setCost(program.cost);
    const status = this.solver.deadline.expired ? 'limit' : this.engine.solve();
    if (status === 'limit' || status === 'cutoff') throw new OutOfTime();
    return status === 'optimal' ? this.engine.values().slice() : status;
  }

  /** With rational data, a ray of the convex relaxation is a ray from every integer point as well. */
  private rayOf(program: PairedProgram): Ray {
    const { hessian } = program;
    if (hessian && !this.isConvex) {
      const ray = unboundedRay({ ...program, hessian }, this.solver);
      if (ray) return ray;
    } else if (this.solveWarm(program) === 'unbounded' && this.engine) {
      return { x: this.engine.values(), direction: this.engine.ray() };
    }
    throw this.solver.deadline.expired
      ? new OutOfTime()
      : new NumericalError('an unbounded penalty problem has no ray');
  }

  /** The derivative by L of the minimiser on the face through x: it minimises d'Hd / 2 + penalty'd there. Null at some breakpoints, where that has no clear minimum. */
  private velocityAt(x: Float64Array): Float64Array | null {
    const face = this.tangentSpace(faceThrough(this.program, x));
    if (!this.isConvex && !isConvex(face)) return null;
    if (this.isConvex) this.tangents ??= this.solver.open(this.tangentSpace(this.program));
    const engine = this.tangents ?? this.solver.open(face);
    for (let j = 0; j < x.length; j++) engine.setBounds(j, face.lower[j], face.upper[j]);
    const status = trySolve(engine);
    const velocity = status === 'optimal' ? engine.values().slice() : null;
    if (engine !== this.tangents) engine.dispose();
    if (status === 'limit') throw new OutOfTime();
    return velocity;
  }

  private tangentSpace(face: Program): Program {
    const upper = face.upper.map((bound, j) => (bound === face.lower[j] ? 0 : Infinity));
    const zeros = face.rowLower.map(() => 0);
    return {
      ...face,
      cost: this.penalty,
      offset: 0,
      lower: upper.map((bound) => 0 - bound),
      upper,
      rowLower: zeros,
      rowUpper: zeros,
    };
  }
}

function withSlacks(program: PairedProgram): PairedProgram {
  const { rowLower, rowUpper, left, right } = program;
  const none = new Float64Array(0);
  const draft = new Draft({ ...program, rows: new SparseBuilder().finish(), rowLower: none, rowUpper: none });
  for (const [i, lower] of rowLower.entries()) {
    const { columns, values } = rowOf(program.rows, i);
    if (lower === rowUpper[i]) draft.addRow('', { columns, values }, lower, lower);
    else {
      const slack = draft.addColumn('', { lower, upper: rowUpper[i] });
      draft.addRow('', { columns: [...columns, slack], values: [...values, -1] }, 0, 0);
    }
  }
  return { ...draft.finish(), left, right };
}
