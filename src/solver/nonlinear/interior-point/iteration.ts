// One run of the primal-dual method on a StandardForm: its point, its measures of error, and its Newton step
// with a filter line search and second-order corrections (Wächter and Biegler 2006, algorithm A).

import { largestSize } from '../linear-algebra/symmetric-system.ts';
import { Barrier } from './barrier.ts';
import { Filter, type Merit } from './filter.ts';
import type { NewtonSystem } from './newton-system.ts';
import { type Iterate, type StandardForm, zeroIterate } from './standard-form.ts';

/** s_max: multipliers beyond this size loosen the measure of the error. */
const LARGE_MULTIPLIER = 100;
const MOST_CORRECTIONS = 4;
/** A linear solve with more than this share of its right-hand side left over is tried again, with a larger δ. */
const POOR_SOLVE = 1e-2;
const TINY_STEP = 10 * Number.EPSILON;
/** After `trigger` shortened steps in a row, this many full ones are tried. */
const WATCHDOG = { trigger: 6, steps: 3 } as const;
const MOST_FILTER_RESETS = 5;
/** So many steps in a row that the bounds cut to this length in all are a jam (Wächter and Biegler 2000). */
const JAM = { steps: 12, length: 0.05 } as const;
const LARGEST_FIRST_MULTIPLIER = 1e3;

/** `tiny`: the step was too small to judge, so this μ can give no more. */
export type StepResult = 'moved' | 'tiny' | 'jammed' | 'failed';

export class Iteration {
  readonly form: StandardForm;
  readonly point: Iterate;
  readonly residuals: Float64Array;
  /** ∇f + ∇r y */
  readonly lagrangian: Float64Array;
  readonly barrier: Barrier;
  filter = new Filter(0);
  mu = 0;
  merit: Merit = { theta: 0, phi: 0 };
  /** The largest residual of a row, and of the Lagrangian's gradient, the second scaled as in eq. (5). */
  primalError = 0;
  dualError = 0;
  private products = { least: 0, most: 0, meanMultiplier: 0 };
  private shortened = 0;
  private blocked = { steps: 0, length: 0 };
  private filterResets = 0;
  private objective = 0;
  private barrierValue = 0;
  private trialBarrierValue = 0;
  private readonly system: NewtonSystem;
  private step: Iterate;
  private corrected: Iterate;
  private readonly trial: Float64Array;
  private readonly trialResiduals: Float64Array;
  private readonly correctedResiduals: Float64Array;
  private readonly dual: Float64Array;
  private readonly sigma: Float64Array;
  private readonly barrierGradient: Float64Array;

  /** `point` is inside the bounds, and changes in place. */
  constructor(form: StandardForm, system: NewtonSystem, point: Iterate) {
    const [size, m] = [form.lower.length, form.rowCount];
    this.form = form;
    this.system = system;
    this.point = point;
    this.barrier = new Barrier(form);
    this.step = zeroIterate(form);
    this.corrected = zeroIterate(form);
    this.residuals = new Float64Array(m);
    this.trialResiduals = new Float64Array(m);
    this.correctedResiduals = new Float64Array(m);
    this.lagrangian = new Float64Array(size);
    this.trial = new Float64Array(size);
    this.dual = new Float64Array(size);
    this.sigma = new Float64Array(size);
    this.barrierGradient = new Float64Array(size);
  }

  /** False if the point is outside the domain. */
  begin(mu: number): boolean {
    this.mu = mu;
    this.form.setBarrier(mu);
    if (!this.refresh()) return false;
    this.filter = new Filter(this.merit.theta);
    return true;
  }

  setBarrier(mu: number): void {
    this.mu = mu;
    this.filter.clear();
    if (this.form.setBarrier(mu)) this.refresh();
    else this.merit = { theta: this.merit.theta, phi: this.objective + mu * this.barrierValue };
  }

  /** E_μ of eq. (5). */
  error(mu: number): number {
    const { least, most, meanMultiplier } = this.products;
    const centring = Math.max(most - mu, mu - least, 0) / Math.max(1, meanMultiplier / LARGE_MULTIPLIER);
    return Math.max(this.primalError, this.dualError, centring);
  }

  /** Evaluates all anew, after the point was changed from outside. */
  refresh(): boolean {
    this.trial.set(this.point.z);
    const merit = this.meritOfTrial();
    if (merit.phi === Infinity) return false;
    this.settle(merit);
    return true;
  }

  /** θ and φ at another z, which is infinite outside the domain. */
  meritAt(z: Float64Array): Merit {
    this.trial.set(z.subarray(0, this.trial.length));
    return this.meritOfTrial();
  }

  /** The y that fits the gradient best, or 0 if that is huge: eq. (36). */
  estimateMultipliers(): void {
    const { form, point, dual, sigma, step } = this;
    point.y.fill(0);
    for (let j = 0; j < dual.length; j++) dual[j] = form.gradient[j] - point.below[j] + point.above[j];
    this.system.load(form, point.z, false);
    if (this.system.factorise(form, sigma.fill(1))) {
      this.system.solve(form, sigma, { dual, primal: point.y }, step, 1e-6);
      if (largestSize(step.y) <= LARGEST_FIRST_MULTIPLIER) point.y.set(step.y);
    }
    this.measure();
  }

  advance(): StepResult {
    if (this.shortened >= WATCHDOG.trigger) {
      this.shortened = 0;
      if (this.tryFullSteps()) return 'moved';
      // The filter's old entries may be what holds the steps back.
      if (this.filterResets++ < MOST_FILTER_RESETS) this.filter.clear();
    }
    if (!this.findDirection()) return 'failed';
    const { point, step, filter, merit, slope } = this;
    const longest = this.barrier.longestStep(point.z, step.z, this.tau);
    if (this.isJammed(longest)) return 'jammed';
    const isTiny =
      this.primalError < 1e-4 &&
      step.z.every((change, j) => Math.abs(change) < TINY_STEP * (1 + Math.abs(point.z[j])));
    const shortest = Math.min(longest, filter.shortestStep(merit, slope));
    const shortened = this.shortened;
    this.shortened = 0;
    for (let alpha = longest; alpha >= shortest; alpha /= 2) {
      const trial = this.tryStep(step, alpha);
      if (trial.phi === Infinity) continue;
      if (isTiny || filter.accepts(merit, trial, slope, alpha)) {
        if (alpha < longest) this.shortened = shortened + 1;
        this.accept(trial, alpha);
        return isTiny ? 'tiny' : 'moved';
      }
      if (alpha === longest && trial.theta >= merit.theta && this.correct(trial, slope, alpha))
        return 'moved';
    }
    return this.lowersError(longest) ? 'moved' : 'failed';
  }

  private isJammed(longest: number): boolean {
    const { blocked } = this;
    blocked.length += longest;
    const isBlocked = blocked.length < JAM.length && this.primalError > 10 * this.mu;
    if (!isBlocked || ++blocked.steps > JAM.steps) this.blocked = { steps: 0, length: 0 };
    return blocked.steps > JAM.steps;
  }

  /** The watchdog (Chamberlain et al. 1982): a few full steps on trust, which stand if they end well. */
  private tryFullSteps(): boolean {
    const { merit, point } = this;
    const undo = this.save();
    let first: { slope: number; alpha: number } | undefined;
    for (let round = 0; round < WATCHDOG.steps && this.findDirection(); round++) {
      const alpha = this.barrier.longestStep(point.z, this.step.z, this.tau);
      first ??= { slope: this.slope, alpha };
      const trial = this.tryStep(this.step, alpha);
      if (trial.phi === Infinity) break;
      this.accept(trial, alpha);
      if (this.filter.accepts(merit, trial, first.slope, first.alpha)) return true;
    }
    undo();
    return false;
  }

  /** Returns the way back to the present point. */
  private save(): () => void {
    const vectors: Float64Array[] = Object.values(this.point);
    const copies = vectors.map((vector) => vector.slice());
    return () => {
      for (const [k, vector] of vectors.entries()) vector.set(copies[k]);
      this.refresh();
    };
  }

  /** The derivative of φ along the step. */
  private get slope(): number {
    const { gradient } = this.form;
    const { z } = this.step;
    let slope = 0;
    for (let j = 0; j < z.length; j++)
      if (z[j] !== 0) slope += (gradient[j] + this.barrierGradient[j]) * z[j];
    return slope;
  }

  private get tau(): number {
    return Math.max(0.99, 1 - this.mu);
  }

  private findDirection(): boolean {
    const { form, system, dual, sigma, barrierGradient, lagrangian } = this;
    this.barrier.differentiate(this.point, this.mu, barrierGradient, sigma);
    for (let j = 0; j < dual.length; j++) dual[j] = lagrangian[j] + barrierGradient[j];
    form.differentiateTwice(this.point.y);
    system.load(form, this.point.z, true);
    for (let attempt = 0, least = 0; system.factorise(form, sigma, least); attempt++) {
      const error = this.solveFor(this.residuals, this.step);
      if (error <= POOR_SOLVE || (attempt === 2 && error < Infinity)) return true;
      if (attempt === 2) break;
      least = Math.max(1e-8, 100 * system.correction);
    }
    return false;
  }

  private solveFor(primal: Float64Array, step: Iterate): number {
    return this.system.solve(this.form, this.sigma, { dual: this.dual, primal }, step, 1e-3 * this.mu);
  }

  /** Second-order corrections, for a full step that curved rows have spoilt: section 2.4. */
  private correct(first: Merit, slope: number, firstAlpha: number): boolean {
    const { correctedResiduals: primal, trialResiduals, corrected } = this;
    primal.set(this.residuals);
    let [alpha, theta] = [firstAlpha, first.theta];
    for (let round = 0; round < MOST_CORRECTIONS && theta > 0; round++) {
      for (let i = 0; i < primal.length; i++) primal[i] = alpha * primal[i] + trialResiduals[i];
      this.solveFor(primal, corrected);
      alpha = this.barrier.longestStep(this.point.z, corrected.z, this.tau);
      const trial = this.tryStep(corrected, alpha);
      if (this.filter.accepts(this.merit, trial, slope, firstAlpha)) {
        [this.step, this.corrected] = [corrected, this.step];
        this.accept(trial, alpha);
        return true;
      }
      if (!(trial.theta < 0.99 * theta)) break;
      theta = trial.theta;
    }
    return false;
  }

  /** Near a solution, rounding can hide progress from the filter. The full step then stands if the error falls. */
  private lowersError(alpha: number): boolean {
    const before = this.error(this.mu);
    const undo = this.save();
    const trial = this.tryStep(this.step, alpha);
    if (trial.phi < Infinity) {
      this.accept(trial, alpha);
      if (this.error(this.mu) < 0.9 * before) {
        this.filter.clear();
        return true;
      }
    }
    undo();
    return false;
  }

  private tryStep(step: Iterate, alpha: number): Merit {
    const { trial } = this;
    const { z } = this.point;
    for (let j = 0; j < trial.length; j++) trial[j] = z[j] + alpha * step.z[j];
    return this.meritOfTrial();
  }

  private meritOfTrial(): Merit {
    const { trialResiduals, form } = this;
    this.trialBarrierValue = this.barrier.value(this.trial);
    if (!(this.trialBarrierValue < Infinity && form.evaluate(this.trial, trialResiduals)))
      return { theta: Infinity, phi: Infinity };
    let theta = 0;
    for (let i = 0; i < trialResiduals.length; i++) theta += Math.abs(trialResiduals[i]);
    return { theta, phi: form.objective + this.mu * this.trialBarrierValue };
  }

  private accept(merit: Merit, alpha: number): void {
    const { point, step, barrier, mu } = this;
    const dualAlpha = barrier.completeStep(point, step, mu, this.tau);
    point.z.set(this.trial);
    for (let i = 0; i < point.y.length; i++) point.y[i] += alpha * step.y[i];
    barrier.makeRoom(point.z);
    barrier.moveMultipliers(point, step, dualAlpha, mu);
    this.settle(merit);
  }

  /** Makes the trial point, which was evaluated last, the present one. */
  private settle(merit: Merit): void {
    this.merit = merit;
    this.objective = this.form.objective;
    this.barrierValue = this.trialBarrierValue;
    this.residuals.set(this.trialResiduals);
    this.form.differentiate(this.point.z);
    this.measure();
  }

  private measure(): void {
    const { lagrangian, form } = this;
    const { z, y, below, above } = this.point;
    const { isFixed } = form;
    form.lagrangianGradient(y, lagrangian);
    // A tiny slope still counts in a variable that is large beside the objective.
    const perUnit = 1 / Math.max(1, Math.abs(form.objective));
    let largest = 0;
    for (let j = 0; j < lagrangian.length; j++) {
      const size = Math.abs(lagrangian[j] - below[j] + above[j]) * Math.max(1, perUnit * Math.abs(z[j]));
      if (!(size <= largest) && !isFixed[j]) largest = size;
    }
    this.products = this.barrier.products(this.point);
    const bounds = form.boundedBelow.length + form.boundedAbove.length;
    let total = this.products.meanMultiplier * bounds;
    for (let i = 0; i < y.length; i++) total += Math.abs(y[i]);
    this.dualError = largest / Math.max(1, total / Math.max(1, y.length + bounds) / LARGE_MULTIPLIER);
    this.primalError = largestSize(this.residuals);
  }
}
