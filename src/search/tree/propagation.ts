// The bounds that rows, pairs and integrality imply, one row at a time (Savelsbergh 1994).

import type { PairedProgram } from '../../model/program.ts';

export interface Bounds {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

const MOST_PASSES = 8;
/** A bound that moves by less than this share of its size starts no further pass. */
const PROGRESS = 0.05;

/** Each bound drawn from a row gives way by `margin` times the row's terms, so that rounding cuts off no point. */
export function impliedBounds(program: PairedProgram, margin: number): Bounds {
  return new Propagator(program, margin).run();
}

class Propagator {
  private readonly program: PairedProgram;
  private readonly margin: number;
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  /** Per column, the last pass in which a bound made progress. */
  private readonly movedIn: Int32Array;
  private pass = 0;

  constructor(program: PairedProgram, margin: number) {
    this.program = program;
    this.margin = margin;
    this.lower = program.lower.slice();
    this.upper = program.upper.slice();
    this.movedIn = new Int32Array(program.cost.length);
  }

  run(): Bounds {
    const { lower, upper, margin, movedIn } = this;
    const { left, right, rows, rowLower, rowUpper } = this.program;
    do {
      this.pass++;
      for (let i = 0; i < rowLower.length; i++) {
        let k = rows.starts[i];
        while (k < rows.starts[i + 1] && movedIn[rows.columns[k]] < this.pass - 1) k++;
        if (k === rows.starts[i + 1]) continue;
        if (rowUpper[i] < Infinity) this.useSide(i, 1, rowUpper[i]);
        if (rowLower[i] > -Infinity) this.useSide(i, -1, -rowLower[i]);
      }
      for (let k = 0; k < left.length; k++) {
        if (lower[left[k]] > margin) this.lowerUpperBound(right[k], 0);
        if (lower[right[k]] > margin) this.lowerUpperBound(left[k], 0);
      }
    } while (this.pass < MOST_PASSES && movedIn.includes(this.pass));
    return { lower, upper };
  }

  /** Draws what follows from sign * row <= limit. */
  private useSide(i: number, sign: number, limit: number): void {
    const { starts, columns, values } = this.program.rows;
    const { lower, upper } = this;
    let least = 0;
    let size = Math.abs(limit);
    let unbounded = -1;
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      const entry = sign * values[k];
      const term = entry * (entry > 0 ? lower[columns[k]] : upper[columns[k]]);
      if (Number.isFinite(term)) {
        least += term;
        size += Math.abs(term);
      } else if (unbounded >= 0) return;
      else unbounded = k;
    }
    const room = limit - least + this.margin * (1 + size);
    const end = unbounded >= 0 ? unbounded + 1 : starts[i + 1];
    for (let k = Math.max(unbounded, starts[i]); k < end; k++) {
      const j = columns[k];
      const entry = sign * values[k];
      const from = unbounded >= 0 ? 0 : entry > 0 ? lower[j] : upper[j];
      if (entry > 0) this.lowerUpperBound(j, from + room / entry);
      else if (entry < 0) this.raiseLowerBound(j, from + room / entry);
    }
  }

  private lowerUpperBound(j: number, bound: number): void {
    const value = this.program.integer[j] ? Math.floor(bound) : bound;
    if (!(value < this.upper[j])) return;
    if (this.upper[j] - value > PROGRESS * Math.abs(value)) this.movedIn[j] = this.pass;
    this.upper[j] = value;
  }

  private raiseLowerBound(j: number, bound: number): void {
    const value = this.program.integer[j] ? Math.ceil(bound) + 0 : bound;
    if (!(value > this.lower[j])) return;
    if (value - this.lower[j] > PROGRESS * Math.abs(value)) this.movedIn[j] = this.pass;
    this.lower[j] = value;
  }
}
