// Which trial points the line search accepts (Wächter and Biegler 2006, section 2.3). θ is the violation of
// the rows, and φ the barrier objective. The names of the constants are the paper's.

const GAMMA_THETA = 1e-5;
const GAMMA_PHI = 1e-8;
const GAMMA_ALPHA = 0.05;
const S_THETA = 1.1;
const S_PHI = 2.3;
const ETA_PHI = 1e-8;
const ROUNDING = 10 * Number.EPSILON;

export interface Merit {
  readonly theta: number;
  readonly phi: number;
}

export class Filter {
  private entries: Merit[] = [];
  private readonly mostTheta: number;
  private readonly smallTheta: number;

  constructor(firstTheta: number) {
    this.mostTheta = 1e4 * Math.max(1, firstTheta);
    this.smallTheta = 1e-4 * Math.max(1, firstTheta);
  }

  /** φ changes with μ, so the entries end with it. */
  clear(): void {
    this.entries = [];
  }

  /** Bars all that is no better than `merit`. */
  add({ theta, phi }: Merit): void {
    this.entries.push({ theta: (1 - GAMMA_THETA) * theta, phi: phi - GAMMA_PHI * theta });
  }

  admits({ theta, phi }: Merit): boolean {
    if (!(theta <= this.mostTheta && phi < Infinity)) return false;
    return this.entries.every((entry) => theta < entry.theta || phi - entry.phi <= ROUNDING * Math.abs(phi));
  }

  /** Judges a step of length `alpha` along which φ has the given slope, and records it if need be. */
  accepts(current: Merit, trial: Merit, slope: number, alpha: number): boolean {
    if (!this.admits(trial)) return false;
    const rise = trial.phi - current.phi - ROUNDING * Math.abs(current.phi);
    const promisesDescent = slope < 0 && alpha * (-slope) ** S_PHI > current.theta ** S_THETA;
    const descends = rise <= ETA_PHI * alpha * slope;
    if (promisesDescent && current.theta <= this.smallTheta) return descends;
    if (trial.theta > (1 - GAMMA_THETA) * current.theta && rise > -GAMMA_PHI * current.theta) return false;
    if (!(promisesDescent && descends)) this.add(current);
    return true;
  }

  /** Below this length no step can be accepted: eq. (23). */
  shortestStep({ theta }: Merit, slope: number): number {
    let shortest = GAMMA_THETA;
    if (slope < 0) {
      shortest = Math.min(shortest, (GAMMA_PHI * theta) / -slope);
      if (theta <= this.smallTheta) shortest = Math.min(shortest, theta ** S_THETA / (-slope) ** S_PHI);
    }
    return Math.max(GAMMA_ALPHA * shortest, 1e-14);
  }
}
