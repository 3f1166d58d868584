// When no step passes the filter, the same method minimises the violation of the rows until one does
// (Wächter and Biegler 2006, section 3.3).

import { largestSize } from '../linear-algebra/symmetric-system.ts';
import { Iteration } from './iteration.ts';
import type { NewtonSystem } from './newton-system.ts';
import { ELASTIC_COST, StandardForm, zeroIterate } from './standard-form.ts';

const LARGEST_KEPT_MULTIPLIER = 1e3;

/** The elastic problem around the point of `main`, with its p and n at their best: eq. (33). */
export function openRestoration(main: Iteration, system: NewtonSystem): Iteration {
  const { columnCount: n, rowCount: m, functions, scaling } = main.form;
  const lower = new Float64Array(n + 3 * m);
  const upper = new Float64Array(n + 3 * m);
  lower.set(main.form.lower);
  upper.set(main.form.upper);
  for (let i = 0; i < m; i++) if (scaling.rows[i] > 0) upper[n + m + i] = upper[n + 2 * m + i] = Infinity;
  const form = new StandardForm(functions, scaling, lower, upper, main.point.z.slice(0, n));
  const point = zeroIterate(form);
  const mu = Math.max(main.mu, main.primalError);
  point.z.set(main.point.z);
  for (const side of ['below', 'above'] as const)
    point[side].set(main.point[side].map((multiplier) => Math.min(multiplier, ELASTIC_COST)));
  const ratio = mu / ELASTIC_COST;
  for (let i = 0; i < m; i++) {
    if (scaling.rows[i] === 0) continue;
    const residual = main.residuals[i];
    const smaller = (ratio + (ratio * ratio) / (Math.hypot(ratio, residual) + Math.abs(residual))) / 2;
    point.z[n + m + i] = smaller + Math.max(residual, 0);
    point.z[n + 2 * m + i] = smaller + Math.max(-residual, 0);
    for (let j = n + m + i; j < lower.length; j += m) point.below[j] = mu / point.z[j];
  }
  main.filter.add(main.merit);
  const restoration = new Iteration(form, system, point);
  restoration.begin(mu);
  return restoration;
}

/** Whether `main` can go on from the point that restoration has reached. */
export function isRestored(main: Iteration, restoration: Iteration, mostTheta: number): boolean {
  const merit = main.meritAt(restoration.point.z);
  return merit.theta <= mostTheta && main.filter.admits(merit);
}

/** Moves `main` to that point. Its bounds' multipliers take the whole way as one Newton step. */
export function closeRestoration(main: Iteration, restoration: Iteration): void {
  const { point, barrier, mu, form } = main;
  const step = zeroIterate(form);
  for (let j = 0; j < step.z.length; j++) step.z[j] = restoration.point.z[j] - point.z[j];
  const alpha = barrier.completeStep(point, step, mu, 0.99);
  point.z.set(restoration.point.z.subarray(0, point.z.length));
  barrier.makeRoom(point.z);
  barrier.moveMultipliers(point, step, alpha, mu);
  if (Math.max(largestSize(point.below), largestSize(point.above)) > LARGEST_KEPT_MULTIPLIER) {
    for (const j of form.boundedBelow) point.below[j] = 1;
    for (const j of form.boundedAbove) point.above[j] = 1;
  }
  point.y.fill(0);
  main.refresh();
}
