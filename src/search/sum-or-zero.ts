// What is left of terms that cancel is rounding. As a cost, it could make a harmless ray look unbounded.

const CANCELLED = 1e-13;

/** `size` is the largest term that went into a, if a is a sum itself. */
export function sumOrZero(a: number, b: number, size = Math.abs(a)): number {
  return Math.abs(a + b) <= CANCELLED * size ? 0 : a + b;
}
