// The optimal solutions of a convex program with integers. Branching that keeps ties ends on boxes whose
// relaxation has a whole optimal point, and in each the solutions are the whole points of a convex optimal set.
// That needs no row on the objective, whose tolerance would let a large cost buy a violation.

import { objectiveAt, type PairedProgram } from '../../../model/program.ts';
import { Disjunctions, follow } from '../../../search/tree/disjunctions.ts';
import { NumericalError, trySolve } from '../../../solver/engine.ts';
import type { Solver } from '../../../solver/solver.ts';
import { OutOfTime } from './penalty-oracle.ts';

/** A box, and a solution in it. */
export interface Cell {
  readonly program: PairedProgram;
  readonly x: Float64Array;
}

const MOST_NODES = 1000;
const MOST_CELLS = 40;

/**
 * The cells that hold all solutions that tie with `known`, which is one. The program has no
 * pairs, and `tieAt` says how far rounding may move the value of a point.
 * Null if there are too many cells, or a solve fails.
 */
export function optimalCells(
  program: PairedProgram,
  known: Float64Array,
  tieAt: (x: Float64Array) => number,
  solver: Solver,
): Cell[] | null {
  const engine = solver.open(program);
  const disjunctions = new Disjunctions(program, solver.settings.tolerances.zero);
  const highest = objectiveAt(program, known) + tieAt(known);
  const paths: number[][] = [[]];
  const cells: Cell[] = [];
  try {
    engine.push();
    for (const path of paths) {
      if (paths.length > MOST_NODES || cells.length > MOST_CELLS) return null;
      engine.restore();
      follow(engine, path);
      const status = trySolve(engine);
      if (status === 'limit') throw new OutOfTime();
      if (status === 'unbounded' || status instanceof NumericalError) return null;
      if (status !== 'optimal') continue;
      const x = engine.values();
      if (objectiveAt(program, x) > highest + tieAt(x)) continue;
      const [branching] = disjunctions.violatedBy(x);
      if (!branching) {
        const box = { ...program, lower: engine.lower.slice(), upper: engine.upper.slice() };
        cells.push({ program: box, x: disjunctions.tidy(x) });
      }
      for (const side of branching ? ([0, 1] as const) : []) {
        const child = path.slice();
        disjunctions.describe(branching, side, engine, child);
        paths.push(child);
      }
    }
    return cells;
  } finally {
    engine.dispose();
  }
}
