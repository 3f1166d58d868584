// What the program's bounds and costs become in the presolved program.

import type { BoundTrail } from '../bound-trail.ts';
import { scaleCost } from '../scaling.ts';
import type { Presolved } from './presolve.ts';

/** The error of a bound, relative to the terms that it was worked out from. */
export const BOUND_ROUNDING = 4 * Number.EPSILON;
/** Bounds that cross by up to this many zero tolerances do so by rounding. */
const TOLERATED_CROSSING = 10;
/** A sum of costs this small, relative to a term, is a cancellation. */
const CANCELLATION = 1e-14;

/** The bounds of one presolved variable: the tightest of its members'. */
export class BoundImage {
  lower = 0;
  upper = 0;
  /** The size of the terms that cancelled in them. */
  cancelled = 0;
  /** Whether the members' bounds exclude each other. `upper` then equals `lower`. */
  isEmpty = false;
  private readonly presolved: Presolved;
  private readonly unit: Float64Array;
  private readonly bounds: BoundTrail;
  private readonly zero: number;

  constructor(presolved: Presolved, unit: Float64Array, bounds: BoundTrail, zero: number) {
    this.presolved = presolved;
    this.unit = unit;
    this.bounds = bounds;
    this.zero = zero;
  }

  /** The presolved value at which a variable of the program is `value`. */
  valueFor(variable: number, value: number): number {
    return (value / this.unit[variable] - this.presolved.shift[variable]) / this.presolved.factor[variable];
  }

  /** The limit that a variable of the program sets its target on `side`, -1 or 1. */
  limitBy(variable: number, side: number): number {
    const { lower, upper } = this.bounds;
    return this.valueFor(
      variable,
      side * this.presolved.factor[variable] < 0 ? lower[variable] : upper[variable],
    );
  }

  moveTo(target: number): this {
    const { memberStarts, members, factor, terms } = this.presolved;
    let lower = -Infinity;
    let upper = Infinity;
    let lowerTerms = 0;
    let upperTerms = 0;
    for (let k = memberStarts[target]; k < memberStarts[target + 1]; k++) {
      const v = members[k];
      const from = this.limitBy(v, -1);
      const to = this.limitBy(v, 1);
      const size = terms[v] / Math.abs(factor[v]);
      if (from > lower || (from === lower && size < lowerTerms)) {
        lower = from;
        lowerTerms = size;
      }
      if (to < upper || (to === upper && size < upperTerms)) {
        upper = to;
        upperTerms = size;
      }
    }
    const rounding = BOUND_ROUNDING * (lowerTerms + upperTerms);
    this.isEmpty =
      lower - upper > TOLERATED_CROSSING * this.zero + rounding + BOUND_ROUNDING * Math.abs(lower);
    this.cancelled = Math.max(0, lowerTerms - Math.abs(lower), upperTerms - Math.abs(upper));
    // Of two bounds that meet, the one with less rounding stands.
    const meet = upper - lower <= rounding;
    this.lower = meet && lowerTerms > upperTerms ? upper : lower;
    this.upper = meet ? this.lower : upper;
    return this;
  }
}

/** cost'x = unit * (constant + the presolved cost times the presolved variables). */
export interface CostImage {
  readonly unit: number;
  readonly constant: number;
  /** The size of the terms of `constant`. */
  readonly terms: number;
  /** The smallest scaled cost that is not zero. */
  readonly least: number;
}

/** Writes the presolved cost to `image`. */
export function mapCost(
  cost: Float64Array,
  { target, factor, shift }: Presolved,
  units: Float64Array,
  image: Float64Array,
): CostImage {
  const scaled = new Float64Array(cost.length);
  const unit = scaleCost(cost, units, scaled);
  let constant = 0;
  let terms = 0;
  let least = Infinity;
  image.fill(0);
  for (let j = 0; j < cost.length; j++) {
    if (scaled[j] === 0) continue;
    const term = scaled[j] * factor[j];
    const sum = image[target[j]] + term;
    image[target[j]] = Math.abs(sum) > CANCELLATION * Math.abs(term) ? sum : 0;
    constant += scaled[j] * shift[j];
    terms += Math.abs(scaled[j] * shift[j]);
    least = Math.min(least, Math.abs(scaled[j]));
  }
  return { unit, constant, terms, least };
}
