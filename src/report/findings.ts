// The statistics in plain words. They speak of all instances together, so they take ungrouped statistics.

import { methodOf, type Points } from '../statistics/dataset.ts';
import type { FrontierSummary } from '../statistics/frontiers.ts';
import type { MethodSummary } from '../statistics/method-summary.ts';
import { VIRTUAL_BEST } from '../statistics/methods.ts';
import { formatNumber, percent } from '../statistics/number-text.ts';
import type { ShareSummary } from '../statistics/shares.ts';
import type { Analysis, Statistics } from '../statistics/statistics.ts';
import { counted, duration, whole } from './words.ts';

export function findings({ statistics, data }: Analysis): string[] {
  if (statistics.instances === 0) return ['The run has no rows yet.'];
  const sweep = statistics.shares.filter(({ source }) => source === 'sweep');
  const methods = statistics.methods.filter(({ method }) => method !== VIRTUAL_BEST);
  return [
    ...statistics.frontiers.flatMap(frontierFindings),
    ...(sweep.length > 0 ? [sweepFinding(sweep, data.points)] : []),
    ...methods.map(methodFinding),
  ];
}

/** Null where there was nothing to compare. */
export function consistencyFinding({ contradictions, methods, reference }: Statistics): string | null {
  if (contradictions.length > 0) {
    const instances = new Set(contradictions.map(({ instance }) => instance)).size;
    return `${counted(contradictions.length, 'answer')} on ${counted(instances, 'instance')} ${contradictions.length === 1 ? 'is contradicted, and counts as a failure' : 'are contradicted, and count as failures'}.`;
  }
  const isCompared = new Set(methods.map(({ method }) => method)).size > 1;
  if (!reference?.matched) return isCompared ? 'No method contradicts another.' : null;
  return `No method contradicts ${isCompared ? 'another, or ' : ''}the reference, which covers ${counted(reference.matched, 'instance')}.`;
}

export function outOf(count: number, total: number): string {
  return `${whole(count)} of ${counted(total, 'instance')}${total > 1 ? ` (${percent(count / total)})` : ''}`;
}

function frontierFindings(summary: FrontierSummary): string[] {
  const {
    instances,
    someLWorks,
    noLWorks,
    relaxationSuffices,
    theorem4Applies,
    infeasible,
    unsettled,
    lBar,
  } = summary;
  const reach = [`Some scalar L gives a complementary solution on ${outOf(someLWorks, instances)}.`];
  const sampled = summary.noSampledLWorks;
  if (noLWorks > sampled) reach.push(`On ${whole(noLWorks - sampled)}, no L does.`);
  if (sampled > 0) reach.push(`On ${whole(sampled)}, no sampled L does.`);
  if (infeasible > 0) reach.push(`On ${whole(infeasible)}, even the relaxation is infeasible.`);
  if (unsettled > 0) reach.push(`On ${whole(unsettled)}, the question was not settled.`);
  const ends = [
    `The relaxation (L = 0) suffices on ${whole(relaxationSuffices)}.`,
    `Theorem 4, by which every L above lBar gives a complementary solution, applies on ${whole(theorem4Applies)}.`,
  ];
  if (lBar) {
    const [least, median, most] = [lBar.min, lBar.median, lBar.max].map((value) => formatNumber(value, 3));
    ends.push(
      least === most
        ? `lBar is ${median}.`
        : `lBar ranges from ${least} to ${most}, with a median of ${median}.`,
    );
  }
  return [reach.join(' '), ends.join(' ')];
}

function sweepFinding(shares: readonly ShareSummary[], points: Points): string {
  const best = shares.reduce((leader, row) => (row.share > leader.share ? row : leader));
  const tried = `${counted(shares.length, 'value')} of L`;
  if (best.complementary === 0) return `The sweep over ${tried} found no complementary point.`;
  const working = new Set(points.instance.filter((_, row) => points.complementary[row] === 1)).size;
  const overall = `The sweep over ${tried} finds a complementary point on ${outOf(working, new Set(points.instance).size)}.`;
  return `${overall} No single value does better than L = ${formatNumber(best.L, 4)}, which works on ${whole(best.complementary)}.`;
}

function methodFinding(summary: MethodSummary): string {
  const { method, runs, complementary, solved, reached, gap, missed, time, timeouts, errors } = summary;
  const sentences: string[] = [];
  if (solved.count > 0 && solved.count >= complementary && solved.count === reached.count) {
    sentences.push(`${method} solves ${outOf(solved.count, runs)}, with proof.`);
  } else {
    const proofs = solved.count > 0 ? `, and solves ${whole(solved.count)} with proof` : '';
    sentences.push(`${method} finds a complementary point on ${outOf(complementary, runs)}${proofs}.`);
    if (gap?.max === 0) sentences.push('Where the optimum is known, its point is optimal.');
    else if (gap)
      sentences.push(
        `Its gap to the optimum has a median of ${percent(gap.median)} and is at most ${percent(gap.max)}.`,
      );
  }
  if (methodOf(method) === 'big-m' && missed > 0)
    sentences.push(`Its M gives a wrong answer on ${whole(missed)}.`);
  if (time !== null) {
    const over = errors > 0 ? ` over the ${counted(time.count, 'run')} without an error` : '';
    sentences.push(`Its median time${over} is ${duration(time.medianSeconds).replace(' ', '\u00a0')}.`);
  }
  if (timeouts > 0) sentences.push(`${counted(timeouts, 'run')} hit the time limit.`);
  if (errors > 0) sentences.push(`${counted(errors, 'run')} ended in an error.`);
  return sentences.join(' ');
}
