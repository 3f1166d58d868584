// Dichotomic search (Aneja and Nair 1979) with arcs in place of vertices: solve where two known arcs meet,
// and either confirm the junction or find an arc between them.

import { objectiveAt } from '../../../model/program.ts';
import { dot } from '../../../model/sparse.ts';
import { NumericalError } from '../../../solver/engine.ts';
import type { LRange } from '../frontier-map.ts';
import {
  type Arc,
  differs,
  haveSamePenalty,
  joinsAt,
  junction,
  pointAt,
  tieAt,
  tiesAtZero,
  valueAt,
} from './arc.ts';
import type { PenaltyOracle } from './penalty-oracle.ts';

/** An interval of L on which one arc is optimal, or, without an arc, the penalty problem is unbounded. */
export interface Piece {
  readonly from: number;
  readonly to: number;
  readonly arc: Arc | null;
}

/** Values of L that differ by less, relative to their size, are the same. */
const RESOLUTION = 1e-9;
/** How far, relative to its L, both sides of a jump are probed. */
const BESIDE = 3e-8;
/** The share of a tie in value that still counts where a second sign confirms it. */
const SHARP_TIE = 1e-3;
const SMALLEST_L = 1e-12;
/** Rounding can move a junction this far from L = 0, relative to the L of the arc beyond it. */
const SLIVER = 1e-6;
/** Past this many times the first step, f is lost in the rounding of f + L * fPen. */
const WIDEST_RANGE = 1e14;
/** Off centre, so that a probe seldom lands on a breakpoint of a model with round data. */
const PROBE = 0.4671;

export class PieceFinder {
  private readonly oracle: PenaltyOracle;
  private readonly curve: number;

  /** `curve` is the relative error allowed between the solves that confirm a curved arc. */
  constructor(oracle: PenaltyOracle, curve: number) {
    this.oracle = oracle;
    this.curve = curve;
  }

  /** The pieces of a range in order. Neighbours may lie on the same arc. `scale` is a typical L. */
  *find(range: LRange, leastPenalty: number, scale: number): Generator<Piece> {
    const end = range.to ?? Infinity;
    let reached = range.from;
    let arc = this.oracle.solve(reached);
    while (!arc && reached < end) {
      reached = Math.min(
        end,
        Math.max(this.oracle.unboundedUntil(reached), reached * (1 + RESOLUTION) + SMALLEST_L),
      );
      if (isNarrow(reached, end)) reached = end;
      if (reached < end) arc = this.oracle.solve(reached);
    }
    if (reached > range.from) yield { from: range.from, to: reached, arc: null };
    while (arc && reached < end) {
      // The optimal value is concave and its slope is fPen, so a point with the least fPen stays optimal.
      const isLast = !arc.velocity && haveSamePenalty(arc.fPen, leastPenalty);
      const far =
        isLast || end < Infinity ? end : (3 + PROBE) * Math.max(arc.L, scale, arc.velocity ? arc.to : 0);
      if (!isLast && far > WIDEST_RANGE * scale)
        throw new NumericalError('the frontier has breakpoints at too large an L');
      const next: Arc = isLast ? arc : this.solve(far);
      for (const piece of isLast ? [{ from: reached, to: end, arc }] : this.between(arc, next)) {
        const to = isNarrow(piece.to, end) ? end : piece.to;
        if (isNarrow(reached, to) || reached === end) continue;
        yield { ...piece, from: reached, to };
        reached = to;
      }
      arc = next;
    }
  }

  private *between(left: Arc, right: Arc): Generator<Piece> {
    const rough = isNarrow(left.L, right.L) ? right.L : this.meetingOf(left, right);
    const meeting = rough && this.sharpened(left, rough, right);
    const inner =
      meeting === null ? this.solve(gapProbe(left, right)) : this.counterexample(left, meeting, right);
    if (inner) {
      yield* this.between(left, inner);
      yield* this.between(inner, right);
    } else if (meeting !== null) {
      yield { from: left.L, to: meeting, arc: left };
      yield { from: meeting, to: right.L, arc: right };
    }
  }

  /** At L = 0 several solutions often tie, and the one found need not be optimal for any larger L. */
  private meetingOf(left: Arc, right: Arc): number | null {
    const meeting = junction(left, right, this.oracle.isSmooth);
    const isSliver = left.L === 0 && meeting !== null && meeting <= SLIVER * right.L;
    return isSliver && tiesAtZero(left, right) && !this.costsMore(right, left) ? 0 : meeting;
  }

  /** Whether one vertex has a clearly larger f than another, by the columns in which they differ. */
  private costsMore({ x }: Arc, other: Arc): boolean {
    const { cost, hessian } = this.oracle.program;
    if (hessian) return false;
    let [rise, terms] = [0, 0];
    for (let j = 0; j < x.length; j++) {
      const size = Math.max(1, Math.abs(x[j]), Math.abs(other.x[j]));
      if (Math.abs(x[j] - other.x[j]) <= RESOLUTION * size) continue;
      rise += cost[j] * (x[j] - other.x[j]);
      terms += Math.abs(cost[j]) * size;
    }
    return rise > RESOLUTION * terms;
  }

  /** Between two vertices, from the difference of their points: what they share then cancels before it is rounded. */
  private sharpened(left: Arc, meeting: number, right: Arc): number {
    const { cost, hessian } = this.oracle.program;
    if (hessian) return meeting;
    const way = right.x.map((value, j) => value - left.x[j]);
    const L = -dot(cost, way) / dot(this.oracle.penalty, way);
    return Math.abs(L - meeting) <= 0.01 * meeting && L >= left.L && L <= right.L ? L : meeting;
  }

  /** An arc that beats the two at their junction or, where that proves nothing, at a sample along them. */
  private counterexample(left: Arc, meeting: number, right: Arc): Arc | null {
    const isJump = this.oracle.program.hessian !== null && !joinsAt(left, right, meeting);
    const beside = isJump ? [meeting * (1 - BESIDE), meeting * (1 + BESIDE)] : [];
    const checks: [Arc, number][] = [meeting, ...beside].map((L) => [L <= meeting ? left : right, L]);
    for (const arc of this.oracle.isSmooth ? [] : [left, right]) {
      for (const L of samplesOf(arc, arc.L, meeting, this.curve)) checks.push([arc, L]);
    }
    for (const [arc, L] of checks) {
      if (isNarrow(left.L, L) || isNarrow(L, right.L)) continue;
      const found = this.solve(L);
      if (valueAt(found, L) < valueAt(arc, L) - 4 * Math.max(tieAt(left, L), tieAt(right, L))) return found;
      // A short piece gains too little over its neighbours for that. Its fPen gives it away.
      const gainsOn = (known: Arc): boolean =>
        valueAt(found, L) < valueAt(known, L) - SHARP_TIE * (tieAt(known, L) + tieAt(found, L));
      const isNew = differs(found, left) && differs(found, right);
      if (isNew && (beside.includes(L) || gainsOn(left) || gainsOn(right))) return found;
      if (!this.oracle.isSmooth || L !== meeting) continue;
      // An arc that is not optimal at the junction ends before it, so the search closes in from that side.
      const stray = [left, right].find((known) => this.isOff(found, known));
      if (stray) return this.solve(meeting + PROBE * (stray.L - meeting));
    }
    return null;
  }

  /** In a convex problem an arc loses at least the curvature on its way to an optimum, and that sum does not cancel. */
  private isOff({ L, x }: Arc, arc: Arc): boolean {
    const way = pointAt(arc, L).map((value, j) => value - x[j]);
    const { program } = this.oracle;
    const loss = objectiveAt({ ...program, cost: way.map(() => 0) }, way);
    return loss > SHARP_TIE * tieAt(arc, L) - arc.rate * (10 * RESOLUTION * Math.max(L, arc.L)) ** 2;
  }

  private solve(L: number): Arc {
    const arc = this.oracle.solve(L);
    if (!arc) throw new NumericalError(`the penalty problem is unbounded at L = ${L} but not at a smaller L`);
    return arc;
  }
}

/**
 * Values of L strictly between two, so close that chords miss the arc's f and optimal value by `curve` at
 * most, relative to the size of the optimal value or 1.
 */
export function samplesOf(arc: Arc, from: number, to: number, curve: number): number[] {
  const size = Math.max(1, Math.abs(valueAt(arc, from)), Math.abs(valueAt(arc, to)));
  const count = Math.ceil(Math.abs(to - from) * Math.sqrt(-arc.rate / (8 * curve * size)));
  return Array.from({ length: Math.max(0, count - 1) }, (_, k) => from + ((to - from) * (k + 1)) / count);
}

/** A value of L that neither arc reaches, or any between them if they overlap. */
function gapProbe(left: Arc, right: Arc): number {
  const [from, to] = left.to < right.from ? [left.to, right.from] : [left.L, right.L];
  return from + PROBE * (to - from);
}

function isNarrow(from: number, to: number): boolean {
  return to < Infinity && to - from <= RESOLUTION * to + SMALLEST_L;
}
