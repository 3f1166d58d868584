// Sparse Gaussian elimination for a system that may have too many equations, too few, or both. The
// shortest equation goes first, and within it the unknown that is in fewest others (Markowitz 1957).
// Every entry carries a simulated rounding error, which tells a zero from a small number. The errors have
// signs, so they cancel where true ones do; worst-case bounds grow until they swallow true entries.

import { rowCount, type SparseMatrix } from '../../model/sparse.ts';
import { largestOf } from '../../solver/convex-qp/audit.ts';
import { EquationPool } from './equation-pool.ts';

/** Equation i is (row i)x + constants[i] = 0. */
export interface Equations {
  readonly rows: SparseMatrix;
  readonly unknownCount: number;
  readonly constants: Float64Array;
  /** Per constant, the largest of the terms that it is the sum of. */
  readonly constantSizes: Float64Array;
  /** The unknowns from this one on are solved for only where no other can be, so they tend to stay free. */
  readonly firstReluctant?: number;
}

/** In multiples of its error, an entry this small is zero, and a constant this large is not. */
const CANCELLED = 1e5;
const CONTRADICTION = 1e9;
/** A sum this small, relative to a term, is zero whatever its error. */
const ROUNDING = 1e-12;
/** A pivot is at least this share of its equation's largest entry. */
const THRESHOLD = 0.3;
/** For each digit that an equation has lost beyond this error, it waits behind ones with so many more entries. */
const LOSS = 2e-15;
const DELAY = 6;
const LAST_RANK = 200;
/** The work allowed, in entries touched: a fixed amount, and so much per entry of the system. */
const WORK = { fixed: 2e6, perEntry: 300 } as const;

/** The solved equations. */
export interface Echelon {
  /** Overwrites the dependent entries of x, for the constants times `share`: 1, or 0 for a null vector. */
  complete(x: Float64Array, share: 0 | 1): Float64Array;
}

/** Null if the equations contradict each other, or fill in too much. The caller must check any solution. */
export function eliminate(equations: Equations): Echelon | null {
  const eliminator = new Eliminator(equations);
  return eliminator.run() ? eliminator : null;
}

class Eliminator implements Echelon {
  private readonly pool: EquationPool;
  private readonly constants: Float64Array;
  private readonly constantErrors: Float64Array;
  /** The solved equations in their order, and for each the place of its pivot in the pool. */
  private readonly steps: number[] = [];
  private readonly pivots: number[] = [];
  private readonly queues: number[][] = Array.from({ length: LAST_RANK + 1 }, () => []);
  /** Per equation, the queue in which it waits; -1 once it has left. */
  private readonly ranks: Int32Array;
  private firstRank = 0;
  /** Per unknown, how many of the waiting equations hold it. */
  private readonly counts: Int32Array;
  /** Per unknown, one more than the place of its entry in the pivot equation. */
  private readonly places: Int32Array;
  private readonly isMet: Uint8Array;
  private readonly firstReluctant: number;
  /** The rounding of the largest constant. The caller's data may hold that much anywhere. */
  private readonly inputError: number;
  private workLeft: number;
  private phase = 0.5;

  constructor({ rows, unknownCount, constants, constantSizes, firstReluctant = unknownCount }: Equations) {
    this.pool = new EquationPool(rows, unknownCount);
    this.constants = constants.slice();
    this.constantErrors = new Float64Array(constants.length);
    this.ranks = new Int32Array(constants.length).fill(-1);
    this.counts = new Int32Array(unknownCount);
    this.places = new Int32Array(unknownCount);
    this.isMet = new Uint8Array(unknownCount);
    this.firstReluctant = firstReluctant;
    this.inputError = Number.EPSILON * largestOf(constantSizes);
    this.workLeft = WORK.fixed + WORK.perEntry * rows.values.length;
    for (let i = rowCount(rows) - 1; i >= 0; i--) {
      this.constantErrors[i] = this.rounding(constantSizes[i]);
      for (let k = rows.starts[i]; k < rows.starts[i + 1]; k++)
        this.append(i, rows.columns[k], rows.values[k], this.rounding(rows.values[k]));
      this.enqueue(i);
    }
  }

  run(): boolean {
    const { pool, constants, constantErrors } = this;
    for (let i = this.take(); i >= 0 && this.workLeft >= 0; i = this.take()) {
      if (pool.ends[i] > pool.starts[i]) this.solve(i);
      else if (Math.abs(constants[i]) > CONTRADICTION * (Math.abs(constantErrors[i]) + this.inputError))
        return false;
    }
    return this.workLeft >= 0;
  }

  complete(x: Float64Array, share: 0 | 1): Float64Array {
    const { columns, values, starts, ends } = this.pool;
    for (let step = this.steps.length - 1; step >= 0; step--) {
      const i = this.steps[step];
      const pivot = this.pivots[step];
      let total = share * this.constants[i];
      let size = Math.abs(total);
      for (let k = starts[i]; k < ends[i]; k++) {
        const term = k === pivot ? 0 : values[k] * x[columns[k]];
        total += term;
        size = Math.max(size, Math.abs(term));
      }
      x[columns[pivot]] = Math.abs(total) <= ROUNDING * size ? 0 : -total / values[pivot];
    }
    return x;
  }

  private append(i: number, column: number, value: number, error: number): void {
    this.pool.append(i, column, value, error);
    this.counts[column]++;
  }

  private enqueue(i: number): void {
    const { values, errors, starts, ends } = this.pool;
    let largest = Math.abs(this.constants[i]);
    let error = Math.abs(this.constantErrors[i]);
    for (let k = starts[i]; k < ends[i]; k++) {
      largest = Math.max(largest, Math.abs(values[k]));
      error = Math.max(error, Math.abs(errors[k]));
    }
    let rank = ends[i] - starts[i];
    if (rank > 0 && error > LOSS * largest) rank += Math.ceil(DELAY * Math.log10(error / (LOSS * largest)));
    rank = rank < LAST_RANK ? rank | 0 : LAST_RANK;
    if (rank === this.ranks[i]) return;
    this.ranks[i] = rank;
    this.queues[rank].push(i);
    this.firstRank = Math.min(this.firstRank, rank);
  }

  /** The next equation, or -1. */
  private take(): number {
    while (this.firstRank <= LAST_RANK) {
      const i = this.queues[this.firstRank].pop();
      if (i === undefined) this.firstRank++;
      else if (this.ranks[i] === this.firstRank) {
        this.ranks[i] = -1;
        return i;
      }
    }
    return -1;
  }

  private choosePivot(i: number): number {
    const { columns, values, starts, ends } = this.pool;
    const { counts, firstReluctant } = this;
    let limit = counts.length;
    for (let k = starts[i]; k < ends[i]; k++) if (columns[k] < firstReluctant) limit = firstReluctant;
    let largest = 0;
    for (let k = starts[i]; k < ends[i]; k++)
      if (columns[k] < limit) largest = Math.max(largest, Math.abs(values[k]));
    let best = starts[i];
    let leastCost = Infinity;
    for (let k = starts[i]; k < ends[i]; k++) {
      const share = Math.abs(values[k]) / largest;
      const cost = counts[columns[k]] - share / 2;
      const isLargeEnough = share >= (counts[columns[k]] === 1 ? THRESHOLD * THRESHOLD : THRESHOLD);
      if (columns[k] >= limit || !isLargeEnough || cost >= leastCost) continue;
      best = k;
      leastCost = cost;
    }
    return best;
  }

  /** Removes one unknown of equation `source` from every equation that waits. */
  private solve(source: number): void {
    const { pool, places } = this;
    const pivot = this.choosePivot(source);
    const unknown = pool.columns[pivot];
    this.steps.push(source);
    this.pivots.push(pivot);
    for (let k = pool.starts[source]; k < pool.ends[source]; k++) {
      places[pool.columns[k]] = k + 1;
      this.counts[pool.columns[k]]--;
    }
    for (
      let link = pool.firstLink[unknown];
      link > 0 && this.counts[unknown] > 0;
      link = pool.links[link + 1]
    ) {
      const target = pool.links[link];
      const own = this.ranks[target] < 0 ? -1 : pool.find(target, unknown);
      if (own < 0) continue;
      this.subtract(target, own, source, pivot);
      this.enqueue(target);
    }
    for (let k = pool.starts[source]; k < pool.ends[source]; k++) places[pool.columns[k]] = 0;
  }

  /** Adds to `target` the multiple of `source` that cancels its entry at `own`. */
  private subtract(target: number, own: number, source: number, pivot: number): void {
    const { pool, places, isMet, constants, constantErrors } = this;
    const { columns, values, errors, starts, ends } = pool;
    const factor = -values[own] / values[pivot];
    const factorError = -(errors[own] + factor * errors[pivot]) / values[pivot];
    this.workLeft -= ends[target] - starts[target] + ends[source] - starts[source];
    for (let k = ends[target] - 1; k >= starts[target]; k--) {
      const at = places[columns[k]] - 1;
      if (at < 0) continue;
      isMet[columns[k]] = 1;
      const term = factor * values[at];
      values[k] += term;
      errors[k] += factor * errors[at] + factorError * values[at] + this.rounding(term);
      if (at !== pivot && !isZero(values[k], errors[k], term)) continue;
      this.counts[columns[k]]--;
      pool.remove(target, k);
    }
    for (let at = starts[source]; at < ends[source]; at++) {
      const term = factor * values[at];
      if (isMet[columns[at]]) isMet[columns[at]] = 0;
      else
        this.append(
          target,
          columns[at],
          term,
          factor * errors[at] + factorError * values[at] + this.rounding(term),
        );
    }
    const term = factor * constants[source];
    constants[target] += term;
    constantErrors[target] +=
      factor * constantErrors[source] + factorError * constants[source] + this.rounding(term);
    if (isZero(constants[target], constantErrors[target], term)) constants[target] = 0;
  }

  /** An error such as rounding `value` could make. The golden ratio spreads the errors evenly. */
  private rounding(value: number): number {
    this.phase += 0.6180339887498949;
    if (this.phase >= 1) this.phase--;
    return Number.EPSILON * value * (this.phase + (this.phase < 0.5 ? -1 : 0));
  }
}

function isZero(sum: number, error: number, term: number): boolean {
  return Math.abs(sum) <= Math.max(CANCELLED * Math.abs(error), ROUNDING * Math.abs(term));
}
