// The logarithmic barrier on the bounds: its value and derivatives, and the steps that stay inside it
// (Wächter and Biegler 2006, sections 2.2 and 3.7).

import type { Iterate, StandardForm } from './standard-form.ts';

/** κ_d: a slope that keeps a variable with one bound from running off along a ray of solutions. */
const DAMPING = 1e-5;
/** κ_Σ: how far a bound's multiplier may stray from μ / distance. */
const STRAY = 1e10;

/** One of the two sides. `sign * (z - bounds)` is the distance. */
interface Side {
  readonly variables: Int32Array;
  readonly bounds: Float64Array;
  readonly opposite: Float64Array;
  readonly sign: number;
  readonly name: 'below' | 'above';
}

export class Barrier {
  private readonly sides: readonly Side[];

  constructor({ boundedBelow, boundedAbove, lower, upper }: StandardForm) {
    this.sides = [
      { variables: boundedBelow, bounds: lower, opposite: upper, sign: 1, name: 'below' },
      { variables: boundedAbove, bounds: upper, opposite: lower, sign: -1, name: 'above' },
    ];
  }

  /** To be multiplied by μ. Not finite outside the bounds. */
  value(z: Float64Array): number {
    let total = 0;
    // Logarithms are slow, so one is taken of as long a product as stays in range.
    let product = 1;
    for (const { variables, bounds, opposite, sign } of this.sides) {
      for (let k = 0; k < variables.length; k++) {
        const j = variables[k];
        const distance = sign * (z[j] - bounds[j]);
        if (!(distance > 0)) return Infinity;
        if (sign * opposite[j] === Infinity) total += DAMPING * distance;
        product *= distance;
        if (product > 1e-200 && product < 1e200) continue;
        total -= Math.log(product);
        product = 1;
      }
    }
    return total - Math.log(product);
  }

  /** Sets the barrier's gradient, and Σ, the primal-dual form of its Hessian. */
  differentiate(point: Iterate, mu: number, gradient: Float64Array, sigma: Float64Array): void {
    const { z } = point;
    gradient.fill(0);
    sigma.fill(0);
    for (const { variables, bounds, opposite, sign, name } of this.sides) {
      const multipliers = point[name];
      for (let k = 0; k < variables.length; k++) {
        const j = variables[k];
        const inverse = sign / (z[j] - bounds[j]);
        gradient[j] += sign * mu * (sign * opposite[j] === Infinity ? DAMPING - inverse : -inverse);
        sigma[j] += multipliers[j] * inverse;
      }
    }
  }

  /** The least and the largest product of a distance and its multiplier, and the multipliers' mean. */
  products(point: Iterate): { least: number; most: number; meanMultiplier: number } {
    const { z } = point;
    let least = Infinity;
    let most = -Infinity;
    let total = 0;
    let count = 0;
    for (const { variables, bounds, sign, name } of this.sides) {
      const multipliers = point[name];
      for (let k = 0; k < variables.length; k++) {
        const j = variables[k];
        const product = sign * (z[j] - bounds[j]) * multipliers[j];
        if (product < least) least = product;
        if (product > most) most = product;
        total += multipliers[j];
      }
      count += variables.length;
    }
    return { least, most, meanMultiplier: total / Math.max(1, count) };
  }

  /** The longest step, up to 1, that uses no more than the share τ of any distance. */
  longestStep(z: Float64Array, dz: Float64Array, tau: number): number {
    let alpha = 1;
    for (const { variables, bounds, sign } of this.sides) {
      for (let k = 0; k < variables.length; k++) {
        const j = variables[k];
        const room = tau * sign * (z[j] - bounds[j]);
        if (-alpha * sign * dz[j] > room) alpha = room / (-sign * dz[j]);
      }
    }
    return alpha;
  }

  /** Completes `step` with the multipliers of the bounds, and returns the longest step that keeps them positive. */
  completeStep(point: Iterate, step: Iterate, mu: number, tau: number): number {
    const { z } = point;
    let alpha = 1;
    for (const { variables, bounds, sign, name } of this.sides) {
      const multipliers = point[name];
      const changes = step[name];
      for (let k = 0; k < variables.length; k++) {
        const j = variables[k];
        changes[j] = (mu - sign * multipliers[j] * step.z[j]) / (sign * (z[j] - bounds[j])) - multipliers[j];
        if (-alpha * changes[j] > tau * multipliers[j]) alpha = (tau * multipliers[j]) / -changes[j];
      }
    }
    return alpha;
  }

  /** Moves the multipliers, once z has moved: eq. (16). */
  moveMultipliers(point: Iterate, step: Iterate, alpha: number, mu: number): void {
    const { z } = point;
    for (const { variables, bounds, sign, name } of this.sides) {
      const multipliers = point[name];
      const changes = step[name];
      for (let k = 0; k < variables.length; k++) {
        const j = variables[k];
        const central = mu / (sign * (z[j] - bounds[j]));
        const moved = multipliers[j] + alpha * changes[j];
        multipliers[j] = Math.min(STRAY * central, Math.max(moved, central / STRAY));
      }
    }
  }

  /** Moves a bound that rounding has let z reach out by a few units in the last place: section 3.5. */
  makeRoom(z: Float64Array): void {
    for (const { variables, bounds, sign } of this.sides) {
      for (let k = 0; k < variables.length; k++) {
        const j = variables[k];
        const least = 4 * Number.EPSILON * Math.abs(bounds[j]);
        if (sign * (z[j] - bounds[j]) < least) bounds[j] = z[j] - 2 * sign * least;
      }
    }
  }
}
