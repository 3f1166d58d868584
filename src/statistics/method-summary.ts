// What is said of one method on one group of instances, and the counting behind it.

import { orNull } from './dataset.ts';
import type { Group } from './groups.ts';
import { type Quantiles, Sample } from './quantiles.ts';

const STEPS_PER_DOUBLING = 8;

/** How a method did at one goal. A contradicted run meets no goal. */
export interface GoalSummary {
  readonly count: number;
  /** The instances on which no method met the goal sooner. */
  readonly wins: number;
  /** Of the runs that met the goal; null if none did. */
  readonly medianSeconds: number | null;
  /** The shifted geometric mean over all its runs, with `failureSeconds` for each that missed the goal. */
  readonly meanSeconds: number;
  /** The share of the group's instances on which it met the goal within `ratio` times the best time. */
  readonly profile: readonly { readonly ratio: number; readonly share: number }[];
}

export interface MethodSummary extends Group {
  readonly method: string;
  /** Only when grouped by L; null for a method that takes none. */
  readonly L?: number | null;
  readonly runs: number;
  readonly complementary: number;
  readonly timeouts: number;
  readonly errors: number;
  readonly contradicted: number;
  /** Ended in time, without an error, and without the optimum, on an instance whose optimum is known. */
  readonly missed: number;
  /** The shifted geometric mean of the time taken, whatever came of it. Quick errors lower it, unlike `time`. */
  readonly meanSeconds: number | null;
  /** Of the runs that did not end in an error: their number, median and shifted geometric mean. */
  readonly time: {
    readonly count: number;
    readonly medianSeconds: number;
    readonly meanSeconds: number;
  } | null;
  /** Proved the instance optimal, infeasible or unbounded. */
  readonly solved: GoalSummary;
  /** Solved it, or gave a complementary point as good as the known optimum. */
  readonly reached: GoalSummary;
  /** Of its complementary points from the known optimum, relative to max(1, |optimum|). */
  readonly gap: Quantiles | null;
  readonly violation: Quantiles | null;
}

export class Tally {
  runs = 0;
  complementary = 0;
  timeouts = 0;
  errors = 0;
  contradicted = 0;
  missed = 0;
  readonly solved = new GoalTally();
  readonly reached = new GoalTally();
  readonly gap = new Sample();
  readonly violation = new Sample();
  private readonly shift: number;
  private readonly all = new Times();
  private readonly answered = new Times();

  constructor(shift: number) {
    this.shift = shift;
  }

  /** Returns the logarithm of the shifted time. */
  addTime(seconds: number, isError: boolean): number {
    const logSeconds = Math.log(seconds + this.shift);
    this.all.count++;
    this.all.logSum += logSeconds;
    if (!isError) this.answered.add(seconds, logSeconds);
    return logSeconds;
  }

  summary(instances: number, failureSeconds: number): Omit<MethodSummary, 'method'> {
    const { runs, complementary, timeouts, errors, contradicted, missed, shift, all, answered } = this;
    const medianSeconds = answered.median();
    const mean = (logSum: number, count: number): number => Math.max(0, Math.exp(logSum / count) - shift);
    const goal = (tally: GoalTally): GoalSummary => ({
      count: tally.count,
      wins: tally.steps[0],
      medianSeconds: tally.median(),
      meanSeconds: mean(tally.logSum + (runs - tally.count) * Math.log(failureSeconds + shift), runs),
      profile: tally.profile(instances),
    });
    return {
      runs,
      complementary,
      timeouts,
      errors,
      contradicted,
      missed,
      meanSeconds: orNull(mean(all.logSum, all.count)),
      time:
        medianSeconds === null
          ? null
          : { count: answered.count, medianSeconds, meanSeconds: mean(answered.logSum, answered.count) },
      solved: goal(this.solved),
      reached: goal(this.reached),
      gap: this.gap.quantiles(),
      violation: this.violation.quantiles(),
    };
  }
}

class Times {
  count = 0;
  logSum = 0;
  private readonly sample = new Sample();

  add(seconds: number, logSeconds: number): void {
    this.count++;
    this.logSum += logSeconds;
    this.sample.add(seconds);
  }

  median(): number | null {
    return this.sample.quantiles()?.median ?? null;
  }
}

class GoalTally extends Times {
  /** Entry k counts the ratios above 2^((k - 1) / STEPS_PER_DOUBLING) and up to 2^(k / STEPS_PER_DOUBLING). */
  readonly steps = [0];

  meet(seconds: number, logSeconds: number, ratio: number): void {
    const step = ratio === 1 ? 0 : Math.ceil(STEPS_PER_DOUBLING * Math.log2(ratio));
    while (this.steps.length <= step) this.steps.push(0);
    this.steps[step]++;
    this.add(seconds, logSeconds);
  }

  /** The first step, and each one at which the share rises. */
  profile(instances: number): GoalSummary['profile'] {
    let total = 0;
    return this.steps.flatMap((count, step) => {
      total += count;
      return count > 0 || step === 0
        ? [{ ratio: 2 ** (step / STEPS_PER_DOUBLING), share: total / instances }]
        : [];
    });
  }
}
