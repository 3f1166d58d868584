// The convex relaxation of spatial branching: on lower <= s <= upper, -s² lies above its secant.

import { Draft } from '../../model/draft.ts';
import type { PairedProgram } from '../../model/program.ts';
import { onFreeColumns } from '../../solver/convex-qp/null-space.ts';
import type { Solver } from '../../solver/solver.ts';
import { withProducts } from './products.ts';
import { type Range, Ranges } from './ranges.ts';
import { type Split, type Square, splitObjective, splitOnBounded } from './split.ts';

/** A square whose linear form is the column `column`. */
export interface LiftedSquare extends Square {
  readonly column: number;
}

export interface SecantRelaxation {
  /** The convex part, on the original columns and then one for each square of several columns. */
  readonly convex: PairedProgram;
  readonly squares: readonly LiftedSquare[];
  /**
   * The ranges that LPs found, on which the secants rest. They are no constraints: the rows imply them, and where
   * rounding has moved an end, imposing it would cut off points or make a false vertex.
   */
  readonly least: Float64Array;
  readonly most: Float64Array;
}

/** The split with the least gap between squares and secants; null if each has a square without bounds. */
export function secantRelaxation(program: PairedProgram, solver: Solver): SecantRelaxation | null {
  const ranges = new Ranges(program, solver);
  try {
    const hasEqualities = program.rowLower.some((lower, i) => lower === program.rowUpper[i]);
    const plain = tightest(hasEqualities ? [program, onFreeColumns(program)] : [program], ranges);
    if (plain) return plain;
    // With the products of the pairs, the objective may be convex in the followers, which often have no bounds.
    for (const form of withProducts(program, [1, 16])) {
      const relaxation = tightest([form], ranges);
      if (relaxation) return relaxation;
    }
    return null;
  } finally {
    ranges.dispose();
  }
}

function tightest(forms: readonly PairedProgram[], ranges: Ranges): SecantRelaxation | null {
  let best: { split: Split<PairedProgram>; bounds: Range[] } | null = null;
  let leastGap = Infinity;
  for (const form of forms) {
    const scale = ranges.scales(form);
    const isBounded = (j: number): boolean => ranges.ofColumn(j).every(Number.isFinite);
    const isOpen = (form.hessian?.columns ?? []).some((j) => !isBounded(j));
    const splits = isOpen ? [splitOnBounded(form, scale, isBounded)] : [];
    if (!splits[0]) splits.push(...Object.values(splitObjective(form, scale)));
    for (const split of splits.filter((candidate) => candidate !== null)) {
      const bounds: Range[] = [];
      let gap = 0;
      for (const square of split.squares) {
        const [lower, upper] = ranges.of(square);
        bounds.push([lower, upper]);
        // Each further square is one more dimension to branch in.
        gap += split.squares.length * square.weight * (upper - lower) ** 2;
        if (gap >= leastGap) break;
      }
      // A later candidate has more or denser squares, so it must be clearly tighter.
      if (gap < 0.8 * leastGap) [best, leastGap] = [{ split, bounds }, gap];
    }
  }
  return best && lift(best.split, best.bounds, ranges);
}

function lift(
  { convex, squares }: Split<PairedProgram>,
  bounds: readonly Range[],
  ranges: Ranges,
): SecantRelaxation {
  const draft = new Draft(convex);
  const [least, most] = [draft.lower.slice(), draft.upper.slice()];
  for (const [j, range] of ranges.ofColumns) {
    [least[j], most[j]] = range;
    if (draft.integer[j]) [draft.lower[j], draft.upper[j]] = range;
  }
  const lifted = squares.map((square, k) => {
    if (square.columns.length === 1) {
      const [column, weight] = [square.columns[0], square.weight * square.values[0] ** 2];
      return { columns: [column], values: [1], weight, column };
    }
    const column = draft.addColumn('', { lower: -Infinity });
    [least[column], most[column]] = bounds[k];
    draft.addRow(
      '',
      { columns: [...Array.from(square.columns), column], values: [...Array.from(square.values), -1] },
      0,
      0,
    );
    return { ...square, column };
  });
  return {
    convex: { ...draft.finish(), left: convex.left, right: convex.right },
    squares: lifted,
    least: Float64Array.from(least),
    most: Float64Array.from(most),
  };
}
