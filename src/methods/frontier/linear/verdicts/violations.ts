// The pairs that the current vertex violates, kept up to date at the cost of what changed. One whose two
// sides stay positive on a whole face proves that the face has no complementary point.

import type { Reduction } from '../../../../model/reduction.ts';
import { slabFloats, slabInts } from '../../../../model/slab.ts';
import { type SparseMatrix, transpose } from '../../../../model/sparse.ts';
import { IndexSet } from '../index-set.ts';
import type { MergedPath } from '../merged-path.ts';
import type { MovingPoint } from '../moving-point.ts';

/** A value this small beside the largest may be rounding. */
const ROUNDING = 1e-12;

export class Violations {
  /** The reduction's pairs that the vertex after the breakpoint violates. */
  readonly pairs: IndexSet;
  /** Row j lists the pairs that column j is in. */
  readonly pairsOf: SparseMatrix;
  readonly tolerance: number;
  private readonly reduction: Reduction;
  private readonly path: MergedPath;
  /** The last pair that settled a face. It mostly settles the next one too. */
  private watched = -1;

  constructor(reduction: Reduction, path: MergedPath, tolerance: number) {
    const { left, right, cost } = reduction;
    const starts = slabInts(left.length + 1);
    const columns = slabInts(2 * left.length);
    for (let k = 0; k < left.length; k++) {
      starts[k + 1] = 2 * k + 2;
      columns[2 * k] = left[k];
      columns[2 * k + 1] = right[k];
    }
    this.pairsOf = transpose({ starts, columns, values: slabFloats(columns.length) }, cost.length);
    this.pairs = new IndexSet(left.length);
    this.reduction = reduction;
    this.path = path;
    this.tolerance = tolerance;
  }

  /** Above this, a side is positive beyond doubt. */
  get clearlyPositive(): number {
    return Math.max(this.tolerance, ROUNDING * this.path.reach);
  }

  /** `point` must hold the vertex, checked, so that the user's model confirms each violation. */
  update(point: MovingPoint): void {
    const { path, pairs, tolerance } = this;
    const { left, right, origin } = this.reduction;
    const { starts, columns } = this.pairsOf;
    const { x, changed } = path;
    const review = (k: number): void => {
      if (x[left[k]] > tolerance && x[right[k]] > tolerance && point.violations[origin[k]] > tolerance)
        pairs.add(k);
      else pairs.delete(k);
    };
    if (path.isFirst) for (let k = 0; k < left.length; k++) review(k);
    for (let c = 0; c < changed.size; c++) {
      const j = changed.items[c];
      for (let at = starts[j]; at < starts[j + 1]; at++) review(columns[at]);
    }
  }

  /** Whether some pair is violated all over the face of the breakpoint, or else of the segment after it. */
  oneLasts(atBreakpoint: boolean): boolean {
    const { pairs } = this;
    if (this.watched >= 0 && pairs.has(this.watched) && this.lasts(this.watched, atBreakpoint)) return true;
    for (let k = 0; k < pairs.size; k++) {
      if (!this.lasts(pairs.items[k], atBreakpoint)) continue;
      this.watched = pairs.items[k];
      return true;
    }
    return false;
  }

  /** The pairs of the columns that changed at the breakpoint for which `isPositive` holds on both sides. */
  *amongChanged(isPositive: (column: number) => boolean): Generator<number> {
    const { left, right } = this.reduction;
    const { starts, columns } = this.pairsOf;
    for (const j of this.path.changed.view()) {
      for (let at = starts[j]; at < starts[j + 1]; at++) {
        if (isPositive(left[columns[at]]) && isPositive(right[columns[at]])) yield columns[at];
      }
    }
  }

  private lasts(pair: number, atBreakpoint: boolean): boolean {
    const { left, right } = this.reduction;
    return this.staysPositive(left[pair], atBreakpoint) && this.staysPositive(right[pair], atBreakpoint);
  }

  private staysPositive(column: number, atBreakpoint: boolean): boolean {
    const { x, before, movable, settled } = this.path;
    const least = this.clearlyPositive;
    if (x[column] <= least || movable.has(column)) return false;
    // Along an edge, a column lies between its values at the two ends.
    return !atBreakpoint || (before[column] > least && !settled.has(column));
  }
}
