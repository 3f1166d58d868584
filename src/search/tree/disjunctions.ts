import { hasIntegers, type PairedProgram } from '../../model/program.ts';
import type { Engine } from '../../solver/engine.ts';

/** A way to split a node that cuts off its point. */
export interface Branching {
  /** A pair, or the number of pairs plus the rank of an integer column. */
  readonly id: number;
  /** Per side, the column that moves, where to, and how far. */
  readonly columns: readonly [number, number];
  readonly targets: readonly [number, number];
  readonly distances: readonly [number, number];
  /** Per side, a proved bound on the child's objective. */
  readonly bounds: [number, number];
  /** Per side, how much the objective is expected to rise. */
  readonly rises: [number, number];
  score: number;
}

export type Side = 0 | 1;

export function otherSide(side: Side): Side {
  return side === 0 ? 1 : 0;
}

/**
 * The combinatorial constraints of a program. A pair splits into "a = 0" and "every partner of a is 0",
 * which for a column in one pair is the usual SOS1 branching. An integer splits into down and up.
 */
export class Disjunctions {
  /** Per pair, its column with more partners, and its other column. */
  private readonly first: Int32Array;
  private readonly second: Int32Array;
  private readonly partners: number[][];
  private readonly integers: number[] = [];
  /** Per column, a value that moves no row by more than the zero tolerance. */
  private readonly negligible: Float64Array;

  constructor(program: PairedProgram, zero: number) {
    const { left, right, rows, cost } = program;
    this.partners = Array.from(cost, () => []);
    for (let k = 0; k < left.length; k++) {
      this.partners[left[k]].push(right[k]);
      this.partners[right[k]].push(left[k]);
    }
    this.first = left.map((a, k) =>
      this.partners[a].length >= this.partners[right[k]].length ? a : right[k],
    );
    this.second = left.map((a, k) => a + right[k] - this.first[k]);
    if (hasIntegers(program))
      for (let j = 0; j < cost.length; j++) if (program.integer[j]) this.integers.push(j);
    const largest = cost.map((value) => Math.max(1, Math.abs(value)));
    for (let k = 0; k < rows.values.length; k++) {
      const size = Math.abs(rows.values[k]);
      if (size > largest[rows.columns[k]]) largest[rows.columns[k]] = size;
    }
    this.negligible = largest.map((size) => zero / size);
  }

  violatedBy(x: Float64Array): Branching[] {
    const { first, second, negligible } = this;
    const violated: Branching[] = [];
    for (let k = 0; k < first.length; k++) {
      const a = first[k];
      const b = second[k];
      if (x[a] > negligible[a] && x[b] > negligible[b]) violated.push(branching(k, a, b, 0, 0, x));
    }
    for (let rank = 0; rank < this.integers.length; rank++) {
      const j = this.integers[rank];
      if (Math.abs(x[j] - Math.round(x[j])) <= negligible[j]) continue;
      violated.push(branching(first.length + rank, j, j, Math.floor(x[j]), Math.ceil(x[j]), x));
    }
    return violated;
  }

  /**
   * What keeps the half-line from x along `ray` from being feasible. If nothing does, the program is
   * unbounded: the ray is rational, so it meets whole values again and again.
   */
  violatedAlong(x: Float64Array, ray: Float64Array, engine: Engine): Branching[] {
    const beyond = x.map((value, j) => (ray[j] > 0 && engine.upper[j] === Infinity ? value + 1 : value));
    const pairs = this.violatedBy(beyond).filter(({ id }) => id < this.first.length);
    return pairs.length > 0 ? pairs : this.violatedBy(x);
  }

  /** A pair that the engine's bounds leave open. Without a point its distances are 0, so no pseudocost is learnt. */
  undecidedIn({ upper }: Engine): Branching | null {
    const { first, second } = this;
    const k = first.findIndex((a, pair) => upper[a] > 0 && upper[second[pair]] > 0);
    return k < 0 ? null : branching(k, first[k], second[k], 0, 0, new Float64Array(upper.length));
  }

  /** Appends to `path` the triples of column, lower and upper bound that make one side of a branching. */
  describe({ id, columns, targets }: Branching, side: Side, engine: Engine, path: number[]): void {
    const { lower, upper } = engine;
    const column = columns[0];
    if (side === 0) path.push(column, lower[column], Math.min(upper[column], targets[0]));
    else if (id >= this.first.length) path.push(column, targets[1], upper[column]);
    else
      for (const partner of this.partners[column])
        if (upper[partner] > 0) path.push(partner, lower[partner], 0);
  }

  /** A copy of a feasible point with exact zeros and whole numbers. */
  tidy(x: Float64Array): Float64Array {
    const { first, second, negligible } = this;
    const tidy = x.slice();
    for (let k = 0; k < first.length; k++)
      tidy[x[first[k]] <= negligible[first[k]] ? first[k] : second[k]] = 0;
    for (const j of this.integers) tidy[j] = Math.round(tidy[j]) + 0;
    return tidy;
  }
}

/** Applies the triples of `path` from position `from` on. */
export function follow(engine: Engine, path: readonly number[], from = 0): void {
  for (let k = from; k < path.length; k += 3) engine.setBounds(path[k], path[k + 1], path[k + 2]);
}

function branching(id: number, a: number, b: number, down: number, up: number, x: Float64Array): Branching {
  return {
    id,
    columns: [a, b],
    targets: [down, up],
    distances: [Math.abs(x[a] - down), Math.abs(x[b] - up)],
    bounds: [-Infinity, -Infinity],
    rises: [0, 0],
    score: 0,
  };
}
