// All solutions of a convex QP have the same gradient (Mangasarian 1988). With Hx held at its value in one
// of them, the set of solutions is therefore the optimal face of an LP.

import { Draft } from '../../../model/draft.ts';
import { type PairedProgram, withoutPairs } from '../../../model/program.ts';
import { rowDot, rowOf, type SparseMatrix } from '../../../model/sparse.ts';
import { largestOf } from '../../../solver/convex-qp/audit.ts';
import { onFreeColumns } from '../../../solver/convex-qp/null-space.ts';
import type { LinearEngine } from '../../../solver/engine.ts';
import type { Solver } from '../../../solver/solver.ts';
import { OutOfTime } from './penalty-oracle.ts';

/** The solution sets of one convex program under changing costs, on one warm LP. */
export class SolutionSets {
  private readonly linear: PairedProgram;
  private readonly engine: LinearEngine;
  private readonly hessian: SparseMatrix | null;
  /** What writing the objective on the free columns adds to the cost. */
  private readonly shift: Float64Array;
  /** The row of the Hessian behind each added column. */
  private readonly curved: number[] = [];
  private readonly paired: readonly number[];

  constructor(program: PairedProgram, solver: Solver) {
    const { hessian, cost } = onFreeColumns(program);
    const draft = new Draft({ ...program, hessian: null });
    for (let j = 0; hessian && j < cost.length; j++) {
      const { columns, values } = rowOf(hessian, j);
      if (columns.length === 0) continue;
      this.curved.push(j);
      const image = draft.addColumn('', { lower: -Infinity });
      draft.addRow('', { columns: [...columns, image], values: [...values, -1] }, 0, 0);
    }
    this.hessian = hessian;
    this.shift = cost.map((value, j) => value - program.cost[j]);
    this.paired = [...new Set([...program.left, ...program.right])];
    this.linear = withoutPairs(draft.finish());
    this.engine = solver.openLinear(this.linear);
  }

  /**
   * The solutions for a cost, given one of them: a polyhedron on the program's columns and some more, or null
   * if all of them agree on the paired columns.
   */
  around(x: Float64Array, cost: Float64Array): PairedProgram | null {
    const { engine, hessian, linear } = this;
    // Rounding past a bound would ask for an Hx that no point has.
    const inBox = x.map((value, j) => Math.min(linear.upper[j], Math.max(linear.lower[j], value)));
    for (const [k, j] of this.curved.entries()) {
      const value = hessian ? rowDot(hessian, j, inBox) : 0;
      engine.setBounds(cost.length + k, value, value);
    }
    const shifted = linear.cost.map((_, j) => (j < cost.length ? cost[j] + this.shift[j] : 0));
    const current = (): PairedProgram => ({
      ...linear,
      cost: shifted,
      lower: engine.lower.slice(),
      upper: engine.upper.slice(),
    });
    if (!this.solves(shifted)) return levelSet(current(), x);
    if (engine.freedom() === 0) return null;
    engine.push();
    engine.restrictToOptimalFace();
    const isPoint = this.staysAt(x, 1) && this.staysAt(x, -1);
    const face = isPoint ? null : current();
    engine.pop();
    return face;
  }

  dispose(): void {
    this.engine.dispose();
  }

  /** A form with unrelated irrational weights is constant on a polyhedron only if each of its columns is. */
  private staysAt(x: Float64Array, sign: 1 | -1): boolean {
    const weights = new Float64Array(this.linear.cost.length);
    for (const j of this.paired) weights[j] = sign * (2 + Math.sin(j + 1));
    if (!this.solves(weights)) return false;
    const other = this.engine.values();
    return this.paired.every((j) => Math.abs(other[j] - x[j]) <= 1e-8 * Math.max(1, x[j]));
  }

  private solves(cost: Float64Array): boolean {
    this.engine.setCost(cost);
    const status = this.engine.solve();
    if (status === 'limit') throw new OutOfTime();
    return status === 'optimal';
  }
}

/** The points at which a linear objective is no worse than at x, which covers every column with a cost. */
export function levelSet(program: PairedProgram, x: Float64Array): PairedProgram {
  const draft = new Draft(program);
  // What is left of a cost that cancels at a breakpoint is rounding, and would spoil the row's scaling.
  const least = 1e-12 * largestOf(program.cost);
  const columns = Array.from(x.keys()).filter((j) => Math.abs(program.cost[j]) > least);
  const level = columns.reduce(
    (sum, j) => sum + program.cost[j] * x[j] + 1e-12 * Math.abs(program.cost[j] * x[j]),
    0,
  );
  draft.addRow('', { columns, values: columns.map((j) => program.cost[j]) }, -Infinity, level);
  return withoutPairs(draft.finish());
}
