// While the active constraints and the integers stay the same, the minimiser of f + L * fPen moves along a
// line, fPen falls linearly, and the optimal value is a concave quadratic in L.

/** The points x + (t - L) * velocity, which are feasible for t from `from` to `to`. At t = L the point is optimal. */
export interface Arc {
  readonly L: number;
  readonly x: Float64Array;
  /** Null if the point stays. */
  readonly velocity: Float64Array | null;
  /** The minimised f, and fPen, at L. They stay apart, since a large L would swamp f. */
  readonly f: number;
  readonly fPen: number;
  /** The derivative of fPen by L; never positive. */
  readonly rate: number;
  readonly from: number;
  readonly to: number;
}

/** Optimal values that differ by less, relative to their terms, are equal. */
const TIE = 1e-10;

export function pointAt({ L, x, velocity }: Arc, t: number): Float64Array {
  return velocity ? x.map((value, j) => value + (t - L) * velocity[j]) : x;
}

export function penaltyAt({ L, fPen, rate }: Arc, t: number): number {
  return fPen + (t - L) * rate;
}

export function valueAt({ L, f, fPen, rate }: Arc, t: number): number {
  return f + t * fPen + ((t - L) ** 2 * rate) / 2;
}

/** How far rounding may move the value of an arc at t. */
export function tieAt(arc: Arc, t: number): number {
  return TIE * (1 + Math.abs(arc.f) + t * Math.abs(arc.fPen) + Math.abs(valueAt(arc, t)));
}

export function haveSamePenalty(a: number, b: number): boolean {
  return Math.abs(a - b) <= 1e-8 * Math.max(1, Math.abs(a), Math.abs(b));
}

/** Whether the second arc reaches back to L = 0, up to rounding, and has the value of the first there. */
export function tiesAtZero(first: Arc, second: Arc): boolean {
  const overshoot = second.velocity?.some((speed) => Math.abs(speed) * second.from > 1e-8);
  return !overshoot && Math.abs(valueAt(first, 0) - valueAt(second, 0)) <= tieAt(first, 0) + tieAt(second, 0);
}

/** Whether fPen passes from one arc to the other at t without a jump. On a steep arc, the error of t counts too. */
export function joinsAt(left: Arc, right: Arc, t: number): boolean {
  const [before, after] = [penaltyAt(left, t), penaltyAt(right, t)];
  return (
    haveSamePenalty(before, after) || Math.abs(before - after) <= -1e-7 * t * Math.min(left.rate, right.rate)
  );
}

/** Whether an arc that is optimal at its own L has another fPen there than a known one, or moves at another rate. */
export function differs(found: Arc, known: Arc): boolean {
  const isFaster = Math.abs(found.rate - known.rate) > -1e-3 * (found.rate + known.rate);
  return !joinsAt(known, found, found.L) || (found.velocity !== null && isFaster);
}

/**
 * An L between two arcs at which both are feasible and have the same value; null if there is none. The arcs of a
 * smooth problem cannot pass each other closely without touching, so their values need to agree less well.
 */
export function junction(left: Arc, right: Arc, isSmooth: boolean): number | null {
  const earliest = Math.max(left.L, right.from);
  const latest = Math.min(right.L, left.to);
  if (earliest > latest + 1e-9 * latest) return null;
  // The difference of the values is gap + slope * s + bend * s² / 2, with s = t - latest.
  const gap = valueAt(left, latest) - valueAt(right, latest);
  const slope = penaltyAt(left, latest) - penaltyAt(right, latest);
  const bend = left.rate - right.rate;
  const isTie = (t: number, looseness = 1): boolean =>
    Math.abs(valueAt(left, t) - valueAt(right, t)) <= looseness * (tieAt(left, t) + tieAt(right, t));
  const clipped = (t: number): number => Math.min(Math.max(t, earliest), latest);
  // Where the arcs touch, their values have a double root. The end of an arc, or else fPen, locates it well.
  const touch = [latest, earliest, clipped(latest - slope / bend)].find(
    (t) => haveSamePenalty(penaltyAt(left, t), penaltyAt(right, t)) && isTie(t, isSmooth ? 100 : 1),
  );
  if (touch !== undefined) return clipped(touch);
  const root = Math.sqrt(slope * slope - 2 * bend * gap);
  const crossing = latest + (slope > 0 ? (-2 * gap) / (slope + root) : (root - slope) / bend);
  // A step of Newton's method wins back the digits that a large `latest` has cost.
  const miss = valueAt(left, crossing) - valueAt(right, crossing);
  const refined = crossing - miss / (penaltyAt(left, crossing) - penaltyAt(right, crossing));
  return [clipped(refined), clipped(crossing), latest, earliest].find((t) => isTie(t)) ?? null;
}
