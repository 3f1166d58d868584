import { slabFloats, slabInts } from '../../model/slab.ts';

/**
 * The solutions along a frontier, each stored as its changes from the one before. On a sparse model a
 * step moves few variables, and full vectors would take memory quadratic in the model's size.
 */
export interface SolutionTrail {
  readonly columnCount: number;
  readonly steps: readonly {
    /** Null if `values` is the whole solution. */
    readonly columns: Int32Array | null;
    readonly values: Float64Array;
  }[];
}

/** Changes below this relative size are rounding, and are not stored. */
const ROUNDING = 1e-12;

export class TrailWriter implements SolutionTrail {
  readonly columnCount: number;
  readonly steps: SolutionTrail['steps'][number][] = [];
  private readonly last: Float64Array;
  private readonly changed: Int32Array;

  constructor(columnCount: number) {
    this.columnCount = columnCount;
    this.last = slabFloats(columnCount);
    this.changed = slabInts(columnCount);
  }

  /**
   * Stores the first `columnCount` entries of x, and returns their index. If `moved` is given, x differs from
   * the previous one in those columns at most.
   */
  add(x: Float64Array, moved?: Int32Array): number {
    const { last, changed, columnCount } = this;
    let count = 0;
    for (let k = 0, end = moved ? moved.length : columnCount; k < end; k++) {
      const j = moved ? moved[k] : k;
      if (Math.abs(x[j] - last[j]) > ROUNDING * Math.abs(x[j])) changed[count++] = j;
    }
    if (this.steps.length === 0 || 3 * count > columnCount) {
      const values = slabFloats(columnCount);
      values.set(x.subarray(0, columnCount));
      last.set(values);
      return this.steps.push({ columns: null, values }) - 1;
    }
    if (count === 0) return this.steps.length - 1;
    const columns = slabInts(count);
    columns.set(changed.subarray(0, count));
    const values = slabFloats(count);
    for (let k = 0; k < count; k++) values[k] = last[columns[k]] = x[columns[k]];
    return this.steps.push({ columns, values }) - 1;
  }

  finish(): SolutionTrail {
    return { columnCount: this.columnCount, steps: this.steps };
  }
}

export function solutionAt({ columnCount, steps }: SolutionTrail, index: number): Float64Array {
  let start = index;
  while (steps[start].columns !== null) start--;
  const x = new Float64Array(columnCount);
  for (const { columns, values } of steps.slice(start, index + 1)) {
    if (columns === null) x.set(values);
    else for (let k = 0; k < columns.length; k++) x[columns[k]] = values[k];
  }
  return x;
}
