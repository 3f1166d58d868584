// The scaling of a solve, and its first point: cold (Wächter and Biegler 2006, sections 3.6 and 3.8), or warm
// from an earlier solution.

import { NO_NODE } from '../../../model/nonlinear/graph.ts';
import type { Functions } from '../derivatives/functions.ts';
import { type Iterate, type StandardForm, zeroIterate } from './standard-form.ts';

/** g_max: functions are scaled down until no entry of their gradient exceeds this. */
const STEEPEST = 100;
const LEAST_SCALE = 1e-8;
/** κ_1 and κ_2: how far inside its bounds a cold start lies. */
const COLD_PUSH = 1e-2;
/** A warm start keeps each product of a distance and a multiplier above this share of μ. */
const WARM_SHARE = 0.1;

/** At the point last differentiated. `isFixed` tells the columns that do not count. */
export function objectiveScale({ gradient }: Functions, isFixed: (column: number) => boolean): number {
  let largest = 0;
  for (let j = 0; j < gradient.length; j++)
    if (!isFixed(j)) largest = Math.max(largest, Math.abs(gradient[j]));
  return largest > STEEPEST ? Math.max(LEAST_SCALE, STEEPEST / largest) : 1;
}

/** Likewise. A linear row in small units is also scaled up, since its gradient stays as it is. */
export function rowScales(
  { jacobian, program }: Functions,
  isFixed: (column: number) => boolean,
): Float64Array {
  const { starts, columns, values } = jacobian;
  const scales = new Float64Array(starts.length - 1).fill(1);
  for (let i = 0; i < scales.length; i++) {
    let largest = 0;
    for (let at = starts[i]; at < starts[i + 1]; at++)
      if (!isFixed(columns[at])) largest = Math.max(largest, Math.abs(values[at]));
    const isLinear = (program.nonlinear?.rows[i] ?? NO_NODE) === NO_NODE;
    if (largest > STEEPEST) scales[i] = Math.max(LEAST_SCALE, STEEPEST / largest);
    else if (isLinear && largest > 0 && largest < 1) scales[i] = Math.min(1 / LEAST_SCALE, 1 / largest);
  }
  return scales;
}

/** The value moved inside the bounds, as a cold start has it. */
export function pushedInside(value: number, lower: number, upper: number): number {
  const push = (bound: number): number => COLD_PUSH * Math.min(Math.max(1, Math.abs(bound)), upper - lower);
  const raised = lower > -Infinity ? Math.max(value, lower + push(lower)) : value;
  return upper < Infinity ? Math.min(raised, upper - push(upper)) : raised;
}

/** x is inside its bounds, and was evaluated last. */
export function coldStart(form: StandardForm, x: Float64Array): Iterate {
  const { columnCount: n, lower, upper, functions, scaling } = form;
  const point = zeroIterate(form);
  point.z.set(x);
  for (let i = 0; i < form.rowCount; i++)
    point.z[n + i] = pushedInside(scaling.rows[i] * functions.rowValues[i], lower[n + i], upper[n + i]);
  for (const j of form.boundedBelow) point.below[j] = 1;
  for (const j of form.boundedAbove) point.above[j] = 1;
  return point;
}

/** Moves an earlier iterate, in place, just far enough inside the present bounds to suit μ. */
export function warmStart(form: StandardForm, point: Iterate, mu: number): Iterate {
  const { lower, upper, isFixed } = form;
  const { z, below, above } = point;
  const product = WARM_SHARE * mu;
  const root = Math.sqrt(mu);
  for (let j = 0; j < z.length; j++) {
    const most = (upper[j] - lower[j]) / 4;
    const rounding = 8 * Number.EPSILON * Math.abs(z[j]);
    z[j] = Math.max(z[j], lower[j] + Math.min(most, rounding + product / Math.max(below[j], root)));
    z[j] = Math.min(z[j], upper[j] - Math.min(most, rounding + product / Math.max(above[j], root)));
    below[j] = isFixed[j] || lower[j] === -Infinity ? 0 : Math.max(below[j], product / (z[j] - lower[j]));
    above[j] = isFixed[j] || upper[j] === Infinity ? 0 : Math.max(above[j], product / (upper[j] - z[j]));
  }
  return point;
}
