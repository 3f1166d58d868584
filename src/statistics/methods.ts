// How the methods compare: counts, gaps, shifted geometric means, the virtual best, and the performance
// profiles of Dolan and Moré (Math. Program. 91, 2002).

import { ABSENT } from '../results/block.ts';
import type { Audit } from './consistency.ts';
import { type Dataset, orNull, STATUS } from './dataset.ts';
import type { Group, Grouping } from './groups.ts';
import { type Quantiles, Sample } from './quantiles.ts';

export const VIRTUAL_BEST = 'virtual best';
const STEPS_PER_DOUBLING = 8;
/** Times below this are clock noise, and a ratio needs a positive divisor. */
const LEAST_SECONDS = 1e-6;

/** How a method did at one goal. A contradicted run meets no goal. */
export interface GoalSummary {
  readonly count: number;
  /** The instances on which no method met the goal sooner. */
  readonly wins: number;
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
  /** The shifted geometric mean of the time taken, whatever came of it. */
  readonly meanSeconds: number | null;
  /** Proved the instance optimal, infeasible or unbounded. */
  readonly solved: GoalSummary;
  /** Solved it, or gave a complementary point as good as the known optimum. */
  readonly reached: GoalSummary;
  /** Of its complementary points from the known optimum, relative to max(1, |optimum|). */
  readonly gap: Quantiles | null;
  readonly violation: Quantiles | null;
}

export interface MethodOptions {
  readonly byL: boolean;
  readonly shift: number;
}

/** Per row of the runs; NaN without a sound complementary point or a known optimum. Within the tolerance it is 0. */
export function gapsOf(
  { runs, instances }: Dataset,
  { fault, optimum }: Audit,
  tolerance: number,
): Float64Array {
  const gaps = new Float64Array(runs.length).fill(Number.NaN);
  for (let row = 0; row < runs.length; row++) {
    if (runs.complementary[row] !== 1 || fault[row] !== ABSENT) continue;
    const i = runs.instance[row];
    const gap = (instances.sign[i] * runs.objective[row] - optimum[i]) / Math.max(1, Math.abs(optimum[i]));
    gaps[row] = gap <= tolerance ? 0 : gap;
  }
  return gaps;
}

export function summariseMethods(
  data: Dataset,
  { fault }: Audit,
  gaps: Float64Array,
  grouping: Grouping,
  { byL, shift }: MethodOptions,
): { methods: MethodSummary[]; failureSeconds: number | null } {
  const { runs } = data;
  const failureSeconds = Math.max(largest(runs.seconds), largest(runs.reader.numbers('timeLimit')));
  const best = bestPerInstance(data, fault, gaps);
  const weights = byL ? runs.reader.numbers('L') : null;
  const takesL = runs.methods.map(({ name }) => name.startsWith('penalty'));
  const cells = grouping.groups.map(() => runs.methods.map(() => new Map<number, Tally>()));

  for (let row = 0; row < runs.length; row++) {
    const i = runs.instance[row];
    const cell = cells[grouping.of[i]][runs.method[row]];
    const L = weights && takesL[runs.method[row]] && weights[row] >= 0 ? weights[row] : ABSENT;
    const tally = cell.get(L) ?? new Tally(shift);
    if (tally.runs++ === 0) cell.set(L, tally);
    const [status, seconds] = [runs.status[row], runs.seconds[row]];
    if (status === STATUS['time-limit']) tally.timeouts++;
    if (status === STATUS.error) tally.errors++;
    if (fault[row] !== ABSENT) tally.contradicted++;
    else if (runs.complementary[row] === 1) tally.complementary++;
    tally.gap.add(gaps[row]);
    tally.violation.add(runs.maxViolation[row]);
    if (Number.isNaN(seconds)) continue;
    const logSeconds = tally.addTime(seconds);
    const isSolved = fault[row] === ABSENT && isProof(status);
    if (isSolved) tally.solved.add(logSeconds, ratio(seconds, best.solved[i]));
    if (isSolved || gaps[row] === 0) tally.reached.add(logSeconds, ratio(seconds, best.reached[i]));
  }

  const virtual = grouping.groups.map(() => new Tally(shift));
  for (let i = 0; i < data.instances.count; i++) {
    if (best.complementary[i] === ABSENT) continue;
    const tally = virtual[grouping.of[i]];
    tally.runs++;
    tally.complementary += best.complementary[i];
    if (best.gap[i] < Infinity) tally.gap.add(best.gap[i]);
    if (best.solved[i] < Infinity) tally.solved.add(Math.log(best.solved[i] + shift), 1);
    if (best.reached[i] < Infinity) tally.reached.add(Math.log(best.reached[i] + shift), 1);
  }

  const methods = grouping.groups.flatMap((group, g) => {
    const row = (method: string, L: number, tally: Tally): MethodSummary => ({
      ...group,
      method,
      ...(byL && { L: L === ABSENT ? null : L }),
      ...tally.summary(virtual[g].runs, failureSeconds),
    });
    const rows = cells[g].flatMap((cell, m) =>
      [...cell].sort(([a], [b]) => a - b).map(([L, tally]) => row(runs.methods[m].label, L, tally)),
    );
    return rows.length > 1 ? [...rows, row(VIRTUAL_BEST, ABSENT, virtual[g])] : rows;
  });
  return { methods, failureSeconds: runs.length > 0 ? failureSeconds : null };
}

/** Times and gaps are Infinity where no run counts. `complementary` is ABSENT for an instance without runs. */
function bestPerInstance(
  { runs, instances }: Dataset,
  fault: Int32Array,
  gaps: Float64Array,
): Record<'solved' | 'reached' | 'gap', Float64Array> & { complementary: Int8Array } {
  const [solved, reached, gap] = [0, 1, 2].map(() => new Float64Array(instances.count).fill(Infinity));
  const complementary = new Int8Array(instances.count).fill(ABSENT);
  for (let row = 0; row < runs.length; row++) {
    const [i, seconds, isSound] = [runs.instance[row], runs.seconds[row], fault[row] === ABSENT];
    complementary[i] = Math.max(complementary[i], isSound && runs.complementary[row] === 1 ? 1 : 0);
    if (gaps[row] < gap[i]) gap[i] = gaps[row];
    const isSolved = isSound && isProof(runs.status[row]);
    if (isSolved && seconds < solved[i]) solved[i] = seconds;
    if ((isSolved || gaps[row] === 0) && seconds < reached[i]) reached[i] = seconds;
  }
  return { solved, reached, gap, complementary };
}

class Tally {
  runs = 0;
  complementary = 0;
  timeouts = 0;
  errors = 0;
  contradicted = 0;
  readonly solved = new GoalTally();
  readonly reached = new GoalTally();
  readonly gap = new Sample();
  readonly violation = new Sample();
  private readonly shift: number;
  private timed = 0;
  private logSum = 0;

  constructor(shift: number) {
    this.shift = shift;
  }

  /** Returns the logarithm of the shifted time. */
  addTime(seconds: number): number {
    const logSeconds = Math.log(seconds + this.shift);
    this.timed++;
    this.logSum += logSeconds;
    return logSeconds;
  }

  summary(instances: number, failureSeconds: number): Omit<MethodSummary, 'method'> {
    const { runs, complementary, timeouts, errors, contradicted, shift } = this;
    const mean = (logSum: number, count: number): number => Math.max(0, Math.exp(logSum / count) - shift);
    const goal = (tally: GoalTally): GoalSummary => ({
      count: tally.count,
      wins: tally.steps[0],
      meanSeconds: mean(tally.logSum + (runs - tally.count) * Math.log(failureSeconds + shift), runs),
      profile: tally.profile(instances),
    });
    return {
      runs,
      complementary,
      timeouts,
      errors,
      contradicted,
      meanSeconds: orNull(mean(this.logSum, this.timed)),
      solved: goal(this.solved),
      reached: goal(this.reached),
      gap: this.gap.quantiles(),
      violation: this.violation.quantiles(),
    };
  }
}

class GoalTally {
  count = 0;
  logSum = 0;
  /** Entry k counts the ratios above 2^((k - 1) / STEPS_PER_DOUBLING) and up to 2^(k / STEPS_PER_DOUBLING). */
  readonly steps = [0];

  add(logSeconds: number, ratio: number): void {
    const step = ratio === 1 ? 0 : Math.ceil(STEPS_PER_DOUBLING * Math.log2(ratio));
    while (this.steps.length <= step) this.steps.push(0);
    this.steps[step]++;
    this.count++;
    this.logSum += logSeconds;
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

function isProof(status: number): boolean {
  return status === STATUS.optimal || status === STATUS.infeasible || status === STATUS.unbounded;
}

function ratio(seconds: number, best: number): number {
  return Math.max(seconds, LEAST_SECONDS) / Math.max(best, LEAST_SECONDS);
}

function largest(values: Float64Array): number {
  let most = 0;
  for (let k = 0; k < values.length; k++) if (values[k] > most) most = values[k];
  return most;
}
