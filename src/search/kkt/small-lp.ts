// The dual simplex method for an LP with a few columns in a box and many rows, in about a microsecond.
// A row is `size` coefficients and a constant, and must not be negative. Its largest coefficient is 1 in
// size, and the box is about 1 wide, so one tolerance serves all.

import { NumericalError } from '../../solver/engine.ts';

/** A row holds if it is not below zero by more than this. */
export const SLACK = 1e-10;
const LEAST_PIVOT = 1e-12;
/** After this many steps the first broken row enters, in place of the worst, which ends cycles. */
const CAREFUL_AFTER = 60;
const MOST_STEPS = 2000;

export interface Box {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** A row in one of the lists, by where it starts there, with its multiplier. */
export interface Reason {
  readonly list: number;
  readonly start: number;
  readonly weight: number;
}

export class SmallLp {
  readonly size: number;
  /** After a solve with a finite value, the optimal point. */
  readonly point: Float64Array;
  /** Row k is the direction that loosens active row k and keeps the others tight. */
  private readonly edges: Float64Array;
  private readonly multipliers: Float64Array;
  private readonly slopes: Float64Array;
  /** Per active row, its list (-1 for a bound) and its start. The last entry is for the entering row. */
  private readonly lists: Int32Array;
  private readonly starts: Int32Array;
  private isInfeasible = false;

  constructor(size: number) {
    this.size = size;
    this.point = new Float64Array(size);
    this.edges = new Float64Array(size * size);
    this.multipliers = new Float64Array(size);
    this.slopes = new Float64Array(size);
    this.lists = new Int32Array(size + 1);
    this.starts = new Int32Array(size + 1);
  }

  /**
   * The least value of the row at `start` in `costs`, or Infinity if no point is feasible. The solve may
   * end early with a lower bound above `cutoff`.
   */
  minimise(
    costs: Float64Array,
    start: number,
    box: Box,
    lists: readonly Float64Array[],
    cutoff = Infinity,
  ): number {
    const { size, point, edges, multipliers } = this;
    edges.fill(0);
    this.isInfeasible = false;
    for (let j = 0; j < size; j++) {
      const isLower = costs[start + j] >= 0;
      point[j] = isLower ? box.lower[j] : box.upper[j];
      edges[j * size + j] = isLower ? 1 : -1;
      multipliers[j] = Math.abs(costs[start + j]);
      this.lists[j] = -1;
    }
    for (let step = 0; step < MOST_STEPS; step++) {
      const value = rowAt(costs, start, point);
      if (value > cutoff) return value;
      const shortfall = this.chooseRow(box, lists, step > CAREFUL_AFTER);
      if (shortfall === 0) return value;
      this.isInfeasible = !this.enter(shortfall, lists);
      if (this.isInfeasible) return Infinity;
    }
    throw new NumericalError('a small LP does not end');
  }

  /** The rows that together make the last LP infeasible, or that hold its optimum back. */
  reasons(): Reason[] {
    const { size, lists, starts, slopes, multipliers, isInfeasible } = this;
    const reasons: Reason[] = [];
    for (let k = 0; k <= size; k++) {
      const weight = k === size ? +isInfeasible : isInfeasible ? -slopes[k] : multipliers[k];
      if (lists[k] >= 0 && weight > LEAST_PIVOT) reasons.push({ list: lists[k], start: starts[k], weight });
    }
    return reasons;
  }

  /** Notes a broken row as the entering one, and returns by how much it is broken; 0 if none is. */
  private chooseRow({ lower, upper }: Box, lists: readonly Float64Array[], takesFirst: boolean): number {
    const { size, point } = this;
    let worst = SLACK;
    let worstList = -1;
    let worstStart = -1;
    for (let j = 0; j < size && !(takesFirst && worstStart >= 0); j++) {
      const shortfall = Math.max(lower[j] - point[j], point[j] - upper[j]);
      if (shortfall <= worst) continue;
      worst = shortfall;
      worstStart = 2 * j + (point[j] > upper[j] ? 1 : 0);
    }
    for (let list = 0; list < lists.length; list++) {
      const rows = lists[list];
      for (let start = 0; start < rows.length && !(takesFirst && worstStart >= 0); start += size + 1) {
        let value = rows[start + size];
        for (let j = 0; j < size; j++) value += rows[start + j] * point[j];
        if (-value <= worst) continue;
        worst = -value;
        worstList = list;
        worstStart = start;
      }
    }
    this.lists[size] = worstList;
    this.starts[size] = worstStart;
    return worstStart < 0 ? 0 : worst;
  }

  /** Makes the entering row active. False if no edge leads to it. */
  private enter(shortfall: number, lists: readonly Float64Array[]): boolean {
    const { size, point, edges, multipliers, slopes } = this;
    const list = this.lists[size];
    const start = this.starts[size];
    let leaving = -1;
    let least = Infinity;
    for (let k = 0; k < size; k++) {
      let slope = 0;
      if (list < 0) slope = (start & 1 ? -1 : 1) * edges[k * size + (start >> 1)];
      else for (let j = 0, rows = lists[list]; j < size; j++) slope += rows[start + j] * edges[k * size + j];
      slopes[k] = slope;
      if (slope <= LEAST_PIVOT) continue;
      const ratio = multipliers[k] / slope;
      if (ratio > least || (ratio === least && slope <= slopes[leaving])) continue;
      leaving = k;
      least = ratio;
    }
    if (leaving < 0) return false;
    const edge = leaving * size;
    for (let j = 0; j < size; j++) {
      edges[edge + j] /= slopes[leaving];
      point[j] += shortfall * edges[edge + j];
    }
    for (let k = 0; k < size; k++) {
      if (k === leaving || slopes[k] === 0) continue;
      for (let j = 0; j < size; j++) edges[k * size + j] -= slopes[k] * edges[edge + j];
      multipliers[k] = Math.max(0, multipliers[k] - least * slopes[k]);
    }
    multipliers[leaving] = least;
    this.lists[leaving] = list;
    this.starts[leaving] = start;
    return true;
  }
}

/** The value at a point of the row that starts at `start`. */
export function rowAt(rows: Float64Array, start: number, point: Float64Array): number {
  let value = rows[start + point.length];
  for (let j = 0; j < point.length; j++) value += rows[start + j] * point[j];
  return value;
}
