// Follows the central path: Newton steps on the barrier problem, and a smaller μ whenever that is solved well
// enough (Wächter and Biegler 2006, section 2.1).

import type { Deadline } from '../../../model/deadline.ts';
import { largestSize } from '../linear-algebra/symmetric-system.ts';
import type { Iteration } from './iteration.ts';
import type { NewtonSystem } from './newton-system.ts';
import { closeRestoration, isRestored, openRestoration } from './restoration.ts';

/**
 * `infeasible`: at a local minimum of the violation, which proves nothing by itself. `stalled`: no more progress,
 * or out of iterations. `jammed`: see `stopsAtJam`. `limit`: out of time.
 */
export type PathEnd = 'converged' | 'infeasible' | 'diverging' | 'stalled' | 'jammed' | 'limit';

/** κ_ε, κ_μ and θ_μ */
const ERROR_PER_BARRIER = 10;
const LINEAR_DECREASE = 0.2;
const SUPERLINEAR_DECREASE = 1.5;
/** A run that stays within this error for so many iterations is at the limit of its precision. */
const ACCEPTABLE = { error: 1e-6, primalError: 1e-7, iterations: 8 } as const;
/** κ_resto: the share of the violation that the first restoration may leave. */
const REQUIRED_SHARE = 0.9;
const RESTORATION_BARRIER = 1e-7;
const DIVERGENCE = 1e15;

interface PathLimits {
  readonly iterationLimit: number;
  readonly leastIterations?: number;
  /** Asked before each step. If it says so, the path ends as `stalled`. */
  readonly isSpoilt?: (iteration: number) => boolean;
  readonly stopsAtJam?: boolean;
}

export class CentralPath {
  iterations = 0;
  private restorations = 0;
  private readonly system: NewtonSystem;
  private readonly deadline: Deadline;
  private readonly limits: PathLimits;

  constructor(system: NewtonSystem, deadline: Deadline, limits: PathLimits) {
    this.system = system;
    this.deadline = deadline;
    this.limits = limits;
  }

  /** Runs until the barrier problem of `lastBarrier()` is solved. */
  follow(main: Iteration, lastBarrier: () => number): PathEnd {
    let acceptable = 0;
    for (let isExhausted = false; ; ) {
      const last = lastBarrier();
      if (lowerBarrier(main, last, isExhausted) && this.iterations >= (this.limits.leastIterations ?? 0))
        return 'converged';
      const isAcceptable = main.error(last) <= ACCEPTABLE.error && main.primalError <= ACCEPTABLE.primalError;
      acceptable = isAcceptable ? acceptable + 1 : 0;
      if (acceptable >= ACCEPTABLE.iterations) return 'converged';
      if (largestSize(main.point.z) > DIVERGENCE) return 'diverging';
      if (this.limits.isSpoilt?.(this.iterations)) return 'stalled';
      const end = this.spendIteration();
      if (end) return end;
      const result = main.advance();
      const isAtEnd = main.mu <= last;
      if (result === 'tiny' && isExhausted && isAtEnd)
        return main.primalError <= ACCEPTABLE.primalError ? 'converged' : 'stalled';
      isExhausted = result === 'tiny';
      if (result === 'moved' || result === 'tiny') continue;
      if (result === 'jammed' && this.limits.stopsAtJam) return result;
      if (isAcceptable) return 'converged';
      // Restoration cannot help a point that is feasible already.
      if (main.primalError <= 1e-2 * Math.min(main.mu, ACCEPTABLE.primalError)) {
        if (isAtEnd) return 'stalled';
        isExhausted = true;
        continue;
      }
      const failure = this.restore(main);
      if (failure) return failure;
    }
  }

  private restore(main: Iteration): PathEnd | null {
    const restoration = openRestoration(main, this.system);
    const last = Math.min(RESTORATION_BARRIER, main.primalError);
    // Each call asks for more than the last, or an infeasible program would go back and forth for ever.
    const mostTheta = REQUIRED_SHARE ** (3 ** this.restorations++) * main.merit.theta;
    let end: PathEnd | null = null;
    for (let isExhausted = false; !end; ) {
      end = lowerBarrier(restoration, last, isExhausted) ? 'infeasible' : this.spendIteration();
      if (end) break;
      const result = restoration.advance();
      if (
        result === 'moved' &&
        isRestored(main, restoration, Math.max(mostTheta, Math.min(main.mu, 1e-3 * main.merit.theta)))
      )
        break;
      isExhausted = result !== 'moved';
      if (isExhausted && restoration.mu <= last) end = 'stalled';
    }
    closeRestoration(main, restoration);
    if (end !== 'infeasible' || main.primalError > ACCEPTABLE.primalError) return end;
    // The point is feasible, and only the filter bars it.
    main.filter.clear();
    return null;
  }

  private spendIteration(): PathEnd | null {
    if (this.deadline.expired) return 'limit';
    return this.iterations++ < this.limits.iterationLimit ? null : 'stalled';
  }
}

/** Lowers μ as far as the error allows: eq. (7). Returns whether the problem of the last μ is solved. */
function lowerBarrier(iteration: Iteration, last: number, isForced: boolean): boolean {
  let mustLower = isForced && iteration.mu > last;
  while (mustLower || iteration.error(iteration.mu) <= ERROR_PER_BARRIER * iteration.mu) {
    const { mu } = iteration;
    if (mu <= last) return true;
    const next = Math.min(LINEAR_DECREASE * mu, mu ** SUPERLINEAR_DECREASE);
    iteration.setBarrier(next < 2 * last ? last / 1.01 : next);
    mustLower = false;
  }
  return false;
}
