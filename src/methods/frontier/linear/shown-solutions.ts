// Checks and stores the solutions that a map shows, each at the cost of how it differs from the one before.

import type { Problem } from '../../../model/problem.ts';
import type { Tolerances } from '../../../model/settings.ts';
import type { CheckedPoint } from '../../../outcome/point-outcome.ts';
import { TrailWriter } from '../solution-trail.ts';
import { MovingPoint } from './moving-point.ts';

/** New values for some of the reduction's columns. */
export interface Patch {
  readonly columns: Int32Array;
  readonly values: Float64Array;
}

export interface Shown extends CheckedPoint {
  /** The index in the trail. */
  readonly solution: number;
}

export class ShownSolutions {
  readonly point: MovingPoint;
  readonly trail: TrailWriter;
  /** Where the point is not the vertex. */
  private patches: readonly Patch[] = [];

  constructor(problem: Problem, tolerances: Tolerances) {
    this.point = new MovingPoint(problem, tolerances);
    this.trail = new TrailWriter(problem.cost.length);
  }

  /** Shows x, which differs from the previous vertex in `changed` at most. */
  showVertex(x: Float64Array, changed: Int32Array): Shown {
    this.point.follow(x, changed);
    return this.show(x, []);
  }

  /** Shows the latest vertex with these changes, of which later ones win. */
  show(vertex: Float64Array, patches: readonly Patch[]): Shown {
    const { point } = this;
    for (const { columns } of this.patches) point.follow(vertex, columns);
    for (const { columns, values } of patches) point.follow(vertex, columns, values);
    this.patches = patches;
    const solution = this.trail.add(point.x, point.moved);
    const { f, fPen, maxViolation, complementary } = point.check();
    return { f, fPen, maxViolation, complementary, solution };
  }
}
