// How the methods compare: counts, gaps, shifted geometric means, the virtual best, and the performance
// profiles of Dolan and Moré (Math. Program. 91, 2002).

import { ABSENT } from '../results/block.ts';
import type { Audit } from './consistency.ts';
import { type Dataset, type Runs, STATUS } from './dataset.ts';
import type { Grouping } from './groups.ts';
import { type MethodSummary, Tally } from './method-summary.ts';

export const VIRTUAL_BEST = 'virtual best';
/** Times below this are clock noise, and a ratio needs a positive divisor. */
const LEAST_SECONDS = 1e-6;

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
  { fault, optimum }: Audit,
  gaps: Float64Array,
  grouping: Grouping,
  { byL, shift }: MethodOptions,
): { methods: MethodSummary[]; failureSeconds: number | null } {
  const { runs } = data;
  const failureSeconds = longestAllowance(runs);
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
    const hasEnded = status !== STATUS['time-limit'] && status !== STATUS.error;
    if (hasEnded && gaps[row] !== 0 && !Number.isNaN(optimum[i])) tally.missed++;
    if (Number.isNaN(seconds)) continue;
    const logSeconds = tally.addTime(seconds, status === STATUS.error);
    const isSolved = fault[row] === ABSENT && isProof(status);
    if (isSolved) tally.solved.meet(seconds, logSeconds, ratio(seconds, best.solved[i]));
    if (isSolved || gaps[row] === 0) tally.reached.meet(seconds, logSeconds, ratio(seconds, best.reached[i]));
  }

  const virtual = grouping.groups.map(() => new Tally(shift));
  for (let i = 0; i < data.instances.count; i++) {
    if (best.complementary[i] === ABSENT) continue;
    const tally = virtual[grouping.of[i]];
    tally.runs++;
    tally.complementary += best.complementary[i];
    if (best.gap[i] < Infinity) tally.gap.add(best.gap[i]);
    if (best.solved[i] < Infinity) tally.solved.meet(best.solved[i], Math.log(best.solved[i] + shift), 1);
    if (best.reached[i] < Infinity) tally.reached.meet(best.reached[i], Math.log(best.reached[i] + shift), 1);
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

export function isProof(status: number): boolean {
  return status === STATUS.optimal || status === STATUS.infeasible || status === STATUS.unbounded;
}

function ratio(seconds: number, best: number): number {
  return Math.max(seconds, LEAST_SECONDS) / Math.max(best, LEAST_SECONDS);
}

/** A run that overruns its limit does not raise the charge for the others. */
function longestAllowance({ seconds, reader }: Runs): number {
  const limits = reader.numbers('timeLimit');
  let most = 0;
  for (let row = 0; row < limits.length; row++) {
    const allowed = Number.isNaN(limits[row]) ? seconds[row] : limits[row];
    if (allowed > most) most = allowed;
  }
  return most;
}
