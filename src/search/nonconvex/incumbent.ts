import { objectiveAt, type Program } from '../../model/program.ts';
import type { SearchResult } from '../search-result.ts';

/** Spatial branching converges only in the limit, so it cannot work to a gap of 0. */
const LEAST_GAP = 5e-11;
/** Below this size of objective, the gap is absolute. */
const SMALL_OBJECTIVE = 0.01;

/** The best feasible point that any route has found, and what a node must beat. */
export class Incumbent {
  x: Float64Array | null = null;
  objective = Infinity;
  nodes = 0;
  gap: number;
  /** Only points below this are sought. */
  cutoff: number;
  private readonly program: Program;

  constructor(program: Program, gap: number, cutoff: number) {
    this.program = program;
    this.gap = gap;
    this.cutoff = cutoff;
  }

  /** A node whose bound reaches this is closed. */
  get threshold(): number {
    if (!this.x) return this.cutoff;
    const size = Math.abs(this.objective);
    const margin = Math.max(this.gap * Math.max(SMALL_OBJECTIVE, size), LEAST_GAP * Math.max(1, size));
    return Math.min(this.cutoff, this.objective - margin);
  }

  isBeatenBy(x: Float64Array): boolean {
    return objectiveAt(this.program, x) < Math.min(this.objective, this.cutoff);
  }

  /** Takes a feasible point, which may have further columns after the program's. Returns whether it is the best. */
  offer(x: Float64Array): boolean {
    if (!this.isBeatenBy(x)) return false;
    this.replace(x);
    return true;
  }

  /** Takes a point whatever its objective, as after a polish. */
  replace(x: Float64Array): void {
    this.x = x.slice(0, this.program.cost.length);
    this.objective = objectiveAt(this.program, x);
  }

  /** The result when `bound` holds for every point but the incumbent. */
  result(bound: number, isFinished: boolean): SearchResult {
    const { x, objective, nodes } = this;
    if (!isFinished) return { status: 'limit', x, objective, bound: Math.min(bound, objective), nodes };
    return x
      ? { status: 'optimal', x, objective, bound: Math.min(bound, objective), nodes }
      : { status: 'infeasible', nodes };
  }
}

/** How far a route has come. */
export interface Progress {
  readonly isFinished: boolean;
  /** Holds for every feasible point that is better than the incumbent. */
  readonly bound: number;
}

/** The integer column that is farthest from a whole number, or -1 if none is beyond the tolerance. */
export function mostFractional({ integer }: Program, x: Float64Array, tolerance: number): number {
  let column = -1;
  let farthest = tolerance;
  for (let j = 0; j < integer.length; j++) {
    const distance = integer[j] ? Math.abs(x[j] - Math.round(x[j])) : 0;
    if (distance > farthest) [column, farthest] = [j, distance];
  }
  return column;
}
