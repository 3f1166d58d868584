// A block's exact value function, by multiparametric LP (Gal and Nedoma 1972). A cell is the set of quantities
// for which one basis is optimal, and on it the leader's objective is linear. Crossing every facet of every
// cell reaches them all. Cells are closed, and some are flat, so that at a step of the price the leader gets
// the best of the follower's optima.

import type { Deadline } from '../../model/deadline.ts';
import { largestOf } from '../../solver/convex-qp/audit.ts';
import { NumericalError } from '../../solver/engine.ts';
import { cancel, type Response } from '../kkt/response.ts';
import { type Box, rowAt, SLACK, SmallLp } from '../kkt/small-lp.ts';
import type { KktSystem } from '../kkt/system.ts';

/** Plain data. With K quantities, a row is K coefficients and a constant. */
export interface ValueFunction {
  /** Per cell, the row of its objective and then its facets, which are not negative inside it. */
  readonly rows: Float64Array;
  readonly starts: Int32Array;
  /** The first cell's basis; and per cell, the cell it was reached from and the two pairs that switched. */
  readonly firstBasis: Int32Array;
  readonly steps: Int32Array;
}

/** A scaled value, or tilt, that is negative by more than this shows that the pivots have gone wrong. */
const NEGATIVE = 1e-8;
/** A facet this near to a cell is crossed. One too many only adds a cell. */
const TOUCH = 10 * SLACK;

const KEPT_COLUMNS = 64;

export function cellCount({ starts }: ValueFunction): number {
  return starts.length - 1;
}

export function basisOf({ firstBasis, steps }: ValueFunction, cell: number): Int32Array {
  const isSwitched = new Uint8Array(firstBasis.length);
  for (let at = cell; at > 0; at = steps[3 * at]) {
    const [first, second] = [steps[3 * at + 1], steps[3 * at + 2]];
    isSwitched[first] ^= 1;
    if (second !== first) isSwitched[second] ^= 1;
  }
  return firstBasis.map((j) => j ^ isSwitched[j >> 1]);
}

export function boxOf({ quantities }: KktSystem): Box {
  return {
    lower: Float64Array.from(quantities, ({ lower }) => lower),
    upper: Float64Array.from(quantities, ({ upper }) => upper),
  };
}

/**
 * Null if time runs out or there are more than `most` cells. Throws a NumericalError where the cells would
 * not be the whole truth. The response must have been started, and the quantities' ranges be finite.
 */
export function traceCells(response: Response, most: number, deadline: Deadline): ValueFunction | null {
  const traced = new Tracer(response).run(most, deadline);
  if (traced) confirm(traced, response);
  return traced;
}

/** Walks the follower to a few places, at each of which some cell must do as well as the walk. */
function confirm(traced: ValueFunction, response: Response): void {
  const { lower, upper } = boxOf(response.tableau.system);
  const { rows, starts } = traced;
  const { t } = response;
  const largestCost = largestOf(response.tableau.system.cost);
  const shares = [(): number => 0, (): number => 1, (q: number): number => mix(q + 1) / 2 ** 32];
  for (const share of shares) {
    response.move(
      t.map((at, q) => lower[q] + share(q) * (upper[q] - lower[q]) - at),
      1,
    );
    const { objective } = response;
    const covers = (cell: number): boolean => {
      for (let start = starts[cell] + t.length + 1; start < starts[cell + 1]; start += t.length + 1)
        if (rowAt(rows, start, t) < -TOUCH) return false;
      const terms = rows.subarray(starts[cell], starts[cell] + t.length + 1);
      return rowAt(rows, starts[cell], t) <= objective + NEGATIVE * Math.max(largestOf(terms), largestCost);
    };
    if (!starts.subarray(1).some((_, cell) => covers(cell)))
      throw new NumericalError("a follower's cells have a hole");
  }
}

/** A cell whose neighbours are being visited. Slots change with the way back, so it names pairs. */
interface Visit {
  readonly cell: number;
  readonly key: number;
  readonly facets: number[];
}

class Tracer {
  private readonly response: Response;
  private readonly size: number;
  private readonly box: Box;
  private readonly lp: SmallLp;
  private readonly rows: number[] = [];
  private readonly starts = [0];
  private readonly steps: number[] = [];
  private readonly slotOf: Int32Array;
  /** Per slot, whether its value depends on the quantities. */
  private readonly isMoving: Uint8Array;
  private readonly moving: number[] = [];
  /** Per pair, a random 52-bit number. A basis is known by the exclusive or of those of its switched pairs. */
  private readonly marks: Float64Array;
  private readonly candidates: Float64Array;

  constructor(response: Response) {
    const { system, basic } = response.tableau;
    this.response = response;
    response.tableau.keptColumns = KEPT_COLUMNS;
    this.size = system.quantities.length;
    this.box = boxOf(system);
    this.lp = new SmallLp(this.size);
    this.slotOf = new Int32Array(system.pairs);
    for (const [slot, j] of basic.entries()) this.slotOf[j >> 1] = slot;
    this.isMoving = new Uint8Array(system.pairs);
    this.marks = Float64Array.from(basic, (_, k) => (mix(2 * k + 1) >>> 12) * 2 ** 32 + mix(2 * k + 2));
    this.candidates = new Float64Array(system.pairs * (this.size + 1));
  }

  run(most: number, deadline: Deadline): ValueFunction | null {
    const { response, marks, steps } = this;
    const { basic } = response.tableau;
    const firstBasis = basic.slice();
    const seen = new Set([0]);
    const path = [this.record(0, 0, 0, 0)];
    while (path.length > 0) {
      const { cell, key, facets } = path[path.length - 1];
      const [second, first] = [facets.pop(), facets.pop()];
      if (first === undefined || second === undefined) {
        path.pop();
        if (cell > 0) this.switchPairs(steps[3 * cell + 1], steps[3 * cell + 2]);
        continue;
      }
      const next = exclusiveOr(exclusiveOr(key, marks[first]), first === second ? 0 : marks[second]);
      if (seen.has(next)) continue;
      if (seen.size >= most || (seen.size % 16 === 0 && deadline.expired)) return null;
      seen.add(next);
      this.switchPairs(first, second);
      path.push(this.record(cell, first, second, next));
    }
    return {
      rows: Float64Array.from(this.rows),
      starts: Int32Array.from(this.starts),
      firstBasis,
      steps: Int32Array.from(steps),
    };
  }

  private switchPairs(first: number, second: number): void {
    const { response, slotOf } = this;
    const [slot, other] = [slotOf[first], slotOf[second]];
    response.tableau.column(response.tableau.basic[slot] ^ 1, response.entering);
    response.switchPairs(slot, other);
    slotOf[first] = other;
    slotOf[second] = slot;
  }

  /** Stores the cell of the current basis, and finds the two pairs that switch at each of its facets. */
  private record(parent: number, first: number, second: number, key: number): Visit {
    const { response, size, rows, candidates, lp } = this;
    const { constant, rates, basic } = response.tableau;
    this.steps.push(parent, first, second);
    for (const rate of rates) rows.push(rate[basic.length]);
    rows.push(constant[basic.length]);

    const slots = this.gatherCandidates();
    const lists = [candidates.subarray(0, slots.length * (size + 1))];
    const isFacet = slots.map(() => false);
    const facets: number[] = [];
    for (let k = 0; k < slots.length; k++) {
      const start = k * (size + 1);
      if (!isFacet[k]) {
        const least = lp.minimise(candidates, start, this.box, lists, TOUCH);
        // Only rounding can empty a cell that was reached, and then every row might be a facet.
        if (least > TOUCH && least < Infinity) continue;
        for (let other = k + 1; other < slots.length; other++)
          isFacet[other] ||= rowAt(candidates, other * (size + 1), lp.point) <= TOUCH;
      }
      for (let j = 0; j <= size; j++) rows.push(candidates[start + j]);
      const other = this.across(slots[k]);
      if (other >= 0) facets.push(basic[slots[k]] >> 1, basic[other] >> 1);
    }
    return { cell: this.starts.push(rows.length) - 2, key, facets };
  }

  /** Writes the rows that can reach zero in the box, of parallel ones the tightest, and returns their slots. */
  private gatherCandidates(): number[] {
    const { size, candidates, isMoving } = this;
    const { lower, upper } = this.box;
    const { rates } = this.response.tableau;
    const [constant, tilt, tie] = this.response.levels;
    const slots: number[] = [];
    const scales: number[] = [];
    isMoving.fill(0);
    this.moving.length = 0;
    for (const rate of rates)
      for (let slot = 0; slot < isMoving.length; slot++) if (rate[slot] !== 0) isMoving[slot] = 1;
    for (let slot = 0; slot < isMoving.length; slot++) {
      if (isMoving[slot]) this.moving.push(slot);
      let scale = 0;
      let least = constant[slot];
      for (let q = 0; isMoving[slot] && q < size; q++) {
        const rate = rates[q][slot];
        scale = Math.max(scale, Math.abs(rate));
        least += rate * (rate > 0 ? lower[q] : upper[q]);
      }
      if (scale < SLACK) {
        if (constant[slot] < -NEGATIVE) throw new NumericalError("a follower's basis is not feasible");
        continue;
      }
      if (least > TOUCH * scale) continue;
      const start = slots.length * (size + 1);
      for (let q = 0; q < size; q++) candidates[start + q] = rates[q][slot] / scale;
      candidates[start + size] = constant[slot] / scale;
      const twin = this.parallelTo(slots.length);
      if (twin === slots.length) {
        slots.push(slot);
        scales.push(scale);
        continue;
      }
      const lead = (level: Float64Array): number =>
        cancel(level[slots[twin]] / scales[twin], -level[slot] / scale);
      const gain = lead(constant);
      if ((Math.abs(gain) > SLACK / 10 ? gain : lead(tilt) || lead(tie)) <= 0) continue;
      candidates.copyWithin(twin * (size + 1), start, start + size + 1);
      slots[twin] = slot;
      scales[twin] = scale;
    }
    return slots;
  }

  /** The first candidate with the same coefficients as this one. */
  private parallelTo(candidate: number): number {
    const { size, candidates } = this;
    for (let k = 0; k < candidate; k++) {
      let q = 0;
      while (
        q < size &&
        Math.abs(candidates[k * (size + 1) + q] - candidates[candidate * (size + 1) + q]) < SLACK / 10
      )
        q++;
      if (q === size) return k;
    }
    return candidate;
  }

  /** The slot that switches with this one at its facet, or -1 where the follower's solutions end. */
  private across(slot: number): number {
    const { response } = this;
    const [constant, tilt] = response.levels;
    const other = response.blockingSlot(slot, response.levels);
    const { entering } = response;
    if (Math.abs(entering[slot]) > SLACK) throw new NumericalError('a follower is no LP');
    for (const k of this.moving)
      if (entering[k] < 0) throw new NumericalError('a quantity moves both sides of a follower');
    if (other < 0 && tilt[slot] < -NEGATIVE)
      throw new NumericalError("the leader gains from a follower's ray");
    if (other >= 0 && constant[other] <= 0 && tilt[other] < -NEGATIVE)
      throw new NumericalError("a follower's basis is not the leader's best");
    return other;
  }
}

/** The finaliser of MurmurHash3. */
function mix(seed: number): number {
  let bits = Math.imul(seed ^ (seed >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return (bits ^ (bits >>> 16)) >>> 0;
}

function exclusiveOr(a: number, b: number): number {
  return (Math.floor(a / 2 ** 32) ^ Math.floor(b / 2 ** 32)) * 2 ** 32 + ((a ^ b) >>> 0);
}
