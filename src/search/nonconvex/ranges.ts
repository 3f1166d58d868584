import { Deadline } from '../../model/deadline.ts';
import type { Terms } from '../../model/draft.ts';
import type { PairedProgram } from '../../model/program.ts';
import { rowOf, type SparseMatrix } from '../../model/sparse.ts';
import { largestOf } from '../../solver/convex-qp/audit.ts';
import type { Engine } from '../../solver/engine.ts';
import { Solver } from '../../solver/solver.ts';
import { formAt } from './split.ts';
import { mapEntries } from './units.ts';

export type Range = readonly [lower: number, upper: number];

/** Ranges only tighten a relaxation, so LPs that stall on ill-conditioned rows must not hold up the search. */
const MOST_SECONDS = 5;
/** A range this narrow is one value with its rounding, and says nothing of the column's scale. */
const POINT = 1e-8;

/** The least and greatest values of linear forms over a program's feasible set, by LP. */
export class Ranges {
  readonly ofColumns = new Map<number, Range>();
  private readonly program: PairedProgram;
  private readonly engine: Engine;
  private readonly deadline: Deadline;
  /** What earlier solves have shown, which spares later ones. */
  private readonly rays: Float64Array[] = [];
  private readonly reachesLower: Uint8Array;
  private readonly reachesUpper: Uint8Array;

  constructor(program: PairedProgram, solver: Solver) {
    this.program = program;
    this.reachesLower = new Uint8Array(program.cost.length);
    this.reachesUpper = new Uint8Array(program.cost.length);
    const seconds = Math.min(
      Math.max(solver.deadline.remaining / 20, 1),
      MOST_SECONDS,
      solver.deadline.remaining,
    );
    this.deadline = new Deadline(seconds);
    this.engine = new Solver(solver.runtime, solver.settings, this.deadline).openLinear({
      ...program,
      offset: 0,
    });
  }

  of(terms: Terms): Range {
    const { columns, values } = terms;
    let [least, most] = [0, 0];
    for (let k = 0; k < columns.length; k++) {
      if (values[k] === 0) continue;
      const ends = this.ofColumn(columns[k]).map((end) => values[k] * end);
      least += Math.min(...ends);
      most += Math.max(...ends);
    }
    if (columns.length === 1) return [least, most];
    return ordered(Math.max(least, this.least(terms, 1)), Math.min(most, -this.least(terms, -1)));
  }

  /** The width of each column of the Hessian, or at least the largest width where it has none. */
  scales({ hessian, cost }: PairedProgram): Float64Array {
    const widths = cost.map((_, j) => {
      if (!hessian || hessian.starts[j] === hessian.starts[j + 1]) return 0;
      const [lower, upper] = this.ofColumn(j);
      return upper - lower < POINT * Math.max(1, Math.min(Math.abs(lower), Math.abs(upper)))
        ? 0
        : upper - lower;
    });
    const widest = widths.reduce((most, width) => (width < Infinity ? Math.max(most, width) : most), 0) || 1;
    const scales = widths.map((width) => Math.min(Math.max(width, 1e-3 * widest), widest));
    return hessian ? withOpenColumnsVisible(hessian, scales, widths) : scales;
  }

  dispose(): void {
    this.engine.dispose();
  }

  ofColumn(j: number): Range {
    const known = this.ofColumns.get(j);
    if (known) return known;
    const { lower, upper, integer } = this.program;
    const terms = { columns: [j], values: [1] };
    let least = this.reachesLower[j] ? lower[j] : this.least(terms, 1);
    let most = this.reachesUpper[j] ? upper[j] : -this.least(terms, -1);
    if (integer[j]) [least, most] = [Math.ceil(least - 1e-6), Math.floor(most + 1e-6)];
    const within = (end: number): number => Math.min(Math.max(end, lower[j]), upper[j]);
    const range = integer[j]
      ? ([Math.max(lower[j], least), Math.min(upper[j], most)] as const)
      : ordered(within(least), within(most));
    this.ofColumns.set(j, range);
    return range;
  }

  private least(terms: Terms, sign: 1 | -1): number {
    const { columns, values } = terms;
    if (this.deadline.expired || this.rays.some((ray) => sign * formAt(terms, ray) < -1e-7)) return -Infinity;
    const cost = new Float64Array(this.program.cost.length);
    for (let k = 0; k < columns.length; k++) cost[columns[k]] = sign * values[k];
    this.engine.setCost(cost);
    const status = this.engine.solve();
    if (status === 'unbounded') this.rays.push(normalised(this.engine.ray()));
    if (status !== 'optimal') return -Infinity;
    const x = this.engine.values();
    for (let j = 0; j < x.length; j++) {
      if (x[j] === this.program.lower[j]) this.reachesLower[j] = 1;
      if (x[j] === this.program.upper[j]) this.reachesUpper[j] = 1;
    }
    return sign * formAt(terms, x);
  }
}

/** Far enough out, any curvature tells, so a column without bounds is scaled until its own cannot pass for rounding. */
function withOpenColumnsVisible(
  hessian: SparseMatrix,
  scales: Float64Array,
  widths: Float64Array,
): Float64Array {
  const scaled = mapEntries(hessian, (value, i, j) => value * scales[i] * scales[j]);
  const top = largestOf(scaled.values);
  return scales.map((scale, j) => {
    if (widths[j] < Infinity) return scale;
    const { columns, values } = rowOf(scaled, j);
    const own = values[columns.indexOf(j)];
    const room = own ? Math.sqrt(top / Math.abs(own)) : top / largestOf(values);
    return scale * Math.max(1, room / 100);
  });
}

/** Rounding can cross the ends of a range that is one point. */
function ordered(first: number, second: number): Range {
  return first <= second ? [first, second] : [second, first];
}

function normalised(ray: Float64Array): Float64Array {
  const size = largestOf(ray);
  return ray.map((entry) => entry / size);
}
