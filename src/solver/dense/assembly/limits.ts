import { UPDATE_CAPACITY, Work } from './state';

declare function outOfTime(): bool;

/** A smaller entry of the scaled tableau is never a pivot. */
export const LEAST_PIVOT: f64 = 1e-7;
/** An entry below this, relative to the largest near it, is rounding. One in between makes the kernel unsure. */
export const NOISE: f64 = 1e-12;
/** A larger row comes from a nearly singular basis, and its large entries would hide the errors of the others from any test. */
export const LARGEST_NORM: f64 = 1e9;
/** The rounding of a longer step exceeds the zero tolerance. */
export const LONG_STEP: f64 = 1e8;
/** A smaller scaled cost is judged against itself, not against the zero tolerance. */
export const FAINT_COST: f64 = 1e-7;
/** After this many pivots in a row without progress, ties are broken by random changes of about this size. */
export const STALL = 20;
export const PERTURBATION: f64 = 1e-6;

let lastPivot = 0;

export function allowPivots(count: i32): void {
  lastPivot = Work.pivots + count;
}

export function mustStop(): bool {
  return (
    lastPivot - Work.pivots <= 0 || (Work.pivots % UPDATE_CAPACITY === UPDATE_CAPACITY - 1 && outOfTime())
  );
}
