// Sparse Gaussian elimination for a system that may have too many equations, too few, or both. The
// shortest equation goes first, and within it the unknown that is in fewest others (Markowitz 1957).
// Every entry carries a simulated rounding error, which tells a zero from a small number. The errors have
// signs, so they cancel where true ones do; worst-case bounds grow until they swallow true entries.

import { rowCount, type SparseMatrix } from '../../model/sparse.ts';
import { largestOf } from '../../solver/convex-qp/audit.ts';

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

interface Equation {
  readonly columns: number[];
  readonly values: number[];
  readonly errors: number[];
  constant: number;
  constantError: number;
  /** The unknown that the equation was solved for; -1 until then. */
  pivot: number;
  /** The queue in which it waits; -1 once it has left. */
  rank: number;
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

/** The solved equations, in the order of their elimination. */
export class Echelon {
  private readonly steps: readonly Equation[];

  constructor(steps: readonly Equation[]) {
    this.steps = steps;
  }

  /** Overwrites the dependent entries of x, for the constants times `share`: 1, or 0 for a null vector. */
  complete(x: Float64Array, share: 0 | 1): Float64Array {
    for (let step = this.steps.length - 1; step >= 0; step--) {
      const { columns, values, constant, pivot } = this.steps[step];
      let total = share * constant;
      let size = Math.abs(total);
      let divisor = 0;
      for (let k = 0; k < columns.length; k++) {
        if (columns[k] === pivot) divisor = values[k];
        else {
          total += values[k] * x[columns[k]];
          size = Math.max(size, Math.abs(values[k] * x[columns[k]]));
        }
      }
      x[pivot] = Math.abs(total) <= ROUNDING * size ? 0 : -total / divisor;
    }
    return x;
  }
}

/** Null if the equations contradict each other, or fill in too much. The caller must check any solution. */
export function eliminate(equations: Equations): Echelon | null {
  return new Eliminator(equations).run();
}

class Eliminator {
  private readonly queues: Equation[][] = Array.from({ length: LAST_RANK + 1 }, () => []);
  private firstRank = 0;
  /** Per unknown, the equations that hold it or once did, and how many of the waiting ones do. */
  private readonly holders: Equation[][];
  private readonly counts: Int32Array;
  /** Per unknown, one more than its position in the pivot equation. */
  private readonly positions: Int32Array;
  private readonly isMet: Uint8Array;
  private readonly firstReluctant: number;
  /** The rounding of the largest constant. The caller's data may hold that much anywhere. */
  private readonly inputError: number;
  private workLeft: number;
  private phase = 0;

  constructor({ rows, unknownCount, constants, constantSizes, firstReluctant = Infinity }: Equations) {
    this.holders = Array.from({ length: unknownCount }, () => []);
    this.counts = new Int32Array(unknownCount);
    this.positions = new Int32Array(unknownCount);
    this.isMet = new Uint8Array(unknownCount);
    this.firstReluctant = firstReluctant;
    this.inputError = Number.EPSILON * largestOf(constantSizes);
    this.workLeft = WORK.fixed + WORK.perEntry * rows.values.length;
    for (let i = rowCount(rows) - 1; i >= 0; i--) {
      const equation: Equation = {
        columns: [],
        values: [],
        errors: [],
        constant: constants[i],
        constantError: this.rounding(constantSizes[i]),
        pivot: -1,
        rank: -1,
      };
      for (let k = rows.starts[i]; k < rows.starts[i + 1]; k++)
        this.append(equation, rows.columns[k], rows.values[k], this.rounding(rows.values[k]));
      this.enqueue(equation);
    }
  }

  run(): Echelon | null {
    const steps: Equation[] = [];
    for (let equation = this.take(); equation; equation = this.take()) {
      if (equation.columns.length > 0) {
        this.solve(equation);
        steps.push(equation);
      } else if (
        Math.abs(equation.constant) >
        CONTRADICTION * (Math.abs(equation.constantError) + this.inputError)
      )
        return null;
      if (this.workLeft < 0) return null;
    }
    return new Echelon(steps);
  }

  private append(equation: Equation, column: number, value: number, error: number): void {
    equation.columns.push(column);
    equation.values.push(value);
    equation.errors.push(error);
    this.holders[column].push(equation);
    this.counts[column]++;
  }

  private enqueue(equation: Equation): void {
    const { values, errors } = equation;
    let largest = Math.abs(equation.constant);
    let error = Math.abs(equation.constantError);
    for (let k = 0; k < values.length; k++) {
      largest = Math.max(largest, Math.abs(values[k]));
      error = Math.max(error, Math.abs(errors[k]));
    }
    let rank = values.length;
    if (rank > 0 && error > LOSS * largest) rank += Math.ceil(DELAY * Math.log10(error / (LOSS * largest)));
    rank = Math.min(rank, LAST_RANK);
    if (rank === equation.rank) return;
    equation.rank = rank;
    this.queues[rank].push(equation);
    this.firstRank = Math.min(this.firstRank, rank);
  }

  private take(): Equation | null {
    while (this.firstRank <= LAST_RANK) {
      const equation = this.queues[this.firstRank].pop();
      if (equation === undefined) this.firstRank++;
      else if (equation.rank === this.firstRank) {
        equation.rank = -1;
        return equation;
      }
    }
    return null;
  }

  private choosePivot({ columns, values }: Equation): number {
    const { counts, firstReluctant } = this;
    const limit = columns.some((j) => j < firstReluctant) ? firstReluctant : Infinity;
    let largest = 0;
    for (let k = 0; k < columns.length; k++)
      if (columns[k] < limit) largest = Math.max(largest, Math.abs(values[k]));
    let best = -1;
    let leastCost = Infinity;
    for (let k = 0; k < columns.length; k++) {
      const share = Math.abs(values[k]) / largest;
      const cost = counts[columns[k]] - share / 2;
      const isLargeEnough = share >= (counts[columns[k]] === 1 ? THRESHOLD ** 2 : THRESHOLD);
      if (columns[k] >= limit || !isLargeEnough || cost >= leastCost) continue;
      best = k;
      leastCost = cost;
    }
    return best;
  }

  /** Removes one unknown of `source` from every equation that waits. */
  private solve(source: Equation): void {
    const { columns } = source;
    const at = this.choosePivot(source);
    source.pivot = columns[at];
    for (let k = 0; k < columns.length; k++) {
      this.positions[columns[k]] = k + 1;
      this.counts[columns[k]]--;
    }
    for (const target of this.holders[source.pivot]) {
      const own = target.rank < 0 ? -1 : target.columns.indexOf(source.pivot);
      if (own < 0) continue;
      const factor = -target.values[own] / source.values[at];
      const error = -(target.errors[own] + factor * source.errors[at]) / source.values[at];
      this.addMultiple(target, source, factor, error);
      this.enqueue(target);
    }
    for (let k = 0; k < columns.length; k++) this.positions[columns[k]] = 0;
  }

  private addMultiple(target: Equation, source: Equation, factor: number, factorError: number): void {
    const { positions, isMet } = this;
    const { columns, values, errors } = target;
    const errorOf = (value: number, error: number): number =>
      factor * error + factorError * value + this.rounding(factor * value);
    this.workLeft -= columns.length + source.columns.length;
    for (let k = columns.length - 1; k >= 0; k--) {
      const j = columns[k];
      const at = positions[j] - 1;
      if (at < 0) continue;
      isMet[j] = 1;
      const term = factor * source.values[at];
      values[k] += term;
      errors[k] += errorOf(source.values[at], source.errors[at]);
      if (j !== source.pivot && !isZero(values[k], errors[k], term)) continue;
      const last = columns.length - 1;
      columns[k] = columns[last];
      values[k] = values[last];
      errors[k] = errors[last];
      columns.pop();
      values.pop();
      errors.pop();
      this.counts[j]--;
    }
    for (let k = 0; k < source.columns.length; k++) {
      const j = source.columns[k];
      if (isMet[j]) isMet[j] = 0;
      else this.append(target, j, factor * source.values[k], errorOf(source.values[k], source.errors[k]));
    }
    target.constant += factor * source.constant;
    target.constantError += errorOf(source.constant, source.constantError);
    if (isZero(target.constant, target.constantError, factor * source.constant)) target.constant = 0;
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
