// Bound cuts y / U_y + g / U_g <= 1 (Yu, Mitchell and Pang 2019, arXiv 1802.02941). Each U is the most
// that one side can be while its partner is zero and the objective is below the cutoff; a side that can
// be nothing is fixed. Cuts and fixings shrink the region, and the next round's U with it.

import {
  type PairedProgram,
  type UpperBoundedRow,
  withObjectiveAtMost,
  withRows,
} from '../../../model/program.ts';
import type { Solver } from '../../../solver/solver.ts';
import { largestValue } from '../side-bounds.ts';

export interface CutProgram {
  /** It keeps every feasible point below the cutoff. */
  readonly program: PairedProgram;
  /** The share of the gap between the root and the cutoff that has been closed. */
  readonly closed: number;
}

/** A cut that the root's point breaks by less is not worth its row. */
const LEAST_VIOLATION = 1e-3;
/** Rounds end when one gains less than this share of the gap that is left. */
const LEAST_GAIN = 0.05;
const MOST_ROUNDS = 30;

/** For a linear objective and a finite cutoff. */
export function withBoundCuts(base: PairedProgram, cutoff: number, solver: Solver): CutProgram {
  const cuts = new Map<number, UpperBoundedRow>();
  const bounds: number[] = [];
  for (let upper = base.upper; ; ) {
    const program = withRows({ ...base, upper }, [...cuts.values()]);
    const root = solver.openLinear(program);
    const status = root.solve(cutoff);
    const x = status === 'optimal' && root.objective() < cutoff ? root.values().slice() : null;
    const bound = root.objective();
    root.dispose();
    if (x === null) return { program, closed: status === 'limit' || status === 'unbounded' ? 0 : 1 };
    const gain = (bound - (bounds.at(-1) ?? -Infinity)) / (cutoff - bound);
    if (bounds.push(bound) > MOST_ROUNDS || gain < LEAST_GAIN) {
      return { program, closed: (bound - bounds[0]) / (cutoff - bounds[0]) };
    }
    upper = separate(withObjectiveAtMost(program, cutoff), x, cuts, solver);
  }
}

/** Adds or renews the cuts of the pairs that x violates. Returns the upper bounds, with the fixings. */
function separate(
  region: PairedProgram,
  x: Float64Array,
  cuts: Map<number, UpperBoundedRow>,
  solver: Solver,
): Float64Array {
  const { left, right, lower } = region;
  const upper = region.upper.slice();
  const engine = solver.openLinear({ ...region, offset: 0 });
  // The root's basis is nearer to each maximum than the maximum before it.
  engine.solve();
  engine.push();
  const most = (side: number, partner: number): number => {
    engine.setBounds(partner, lower[partner], 0);
    const value = largestValue(engine, side);
    engine.restore();
    return value;
  };
  for (let k = 0; k < left.length && !solver.deadline.expired; k++) {
    const columns = [left[k], right[k]];
    if (columns.some((column) => x[column] <= solver.settings.tolerances.zero)) continue;
    const limits = [most(left[k], right[k]), most(right[k], left[k])];
    const values = limits.map((limit) => 1 / limit);
    const zeroed = columns.filter((_, side) => limits[side] <= 0);
    for (const column of zeroed) upper[column] = 0;
    if (zeroed.length > 0) cuts.delete(k);
    else if (values[0] * x[left[k]] + values[1] * x[right[k]] > 1 + LEAST_VIOLATION) {
      cuts.set(k, { columns, values, upper: 1 });
    }
  }
  engine.dispose();
  return upper;
}
