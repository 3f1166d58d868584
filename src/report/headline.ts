// The answer to "penalty or SOS1, on these instances?", from the best variant of each on the instances
// that both ran.

import { bestRuns } from '../statistics/best-runs.ts';
import { STATUS } from '../statistics/dataset.ts';
import { Sample } from '../statistics/quantiles.ts';
import type { Analysis } from '../statistics/statistics.ts';
import { outOf } from './findings.ts';
import { duration, whole } from './words.ts';

export interface Headline {
  readonly answer: string;
  readonly reasons: string;
}

interface Score {
  readonly label: string;
  /** Instances on which it has a proof, or the best complementary point that any run found. */
  readonly best: number;
  readonly complementary: number;
  readonly proved: number;
  readonly medianSeconds: number;
}

/** One median is clearly lower if the other is this many times larger. */
const FASTER = 1.5;

export function headline(analysis: Analysis): Headline | null {
  const { runs } = analysis.data;
  if (runs.length === 0) return null;
  const [penalties, searches] = ['penalty', 'sos1'].map((prefix) =>
    runs.methods.flatMap(({ name }, m) => (name.startsWith(prefix) ? [m] : [])),
  );
  const [withPenalty, withSearch] = [penalties, searches].map(
    (methods) => new Set(runs.instance.filter((_, row) => methods.includes(runs.method[row]))),
  );
  const shared = new Set([...withPenalty].filter((i) => withSearch.has(i)));
  if (shared.size === 0) {
    return {
      answer: 'This run cannot tell.',
      reasons: 'No instance was run by both. Add --method penalty --method sos1 to compare them.',
    };
  }
  const scores = scoresOn(analysis, shared);
  const [penalty, search] = [penalties, searches].map(
    (methods) =>
      methods
        .map((m) => scores[m])
        .sort(
          (a, b) =>
            b.best - a.best ||
            b.proved - a.proved ||
            b.complementary - a.complementary ||
            a.medianSeconds - b.medianSeconds,
        )[0],
  );
  const named = (score: Score, count: number, kind: string): string =>
    count > 1 ? `${score.label}, the best of ${count} ${kind} variants,` : score.label;
  const time = ({ medianSeconds }: Score): string =>
    medianSeconds < Infinity ? `, in a median of ${duration(medianSeconds).replace(' ', '\u00a0')}` : '';
  const reasons = [
    `${named(search, searches.length, 'SOS1')} gives the best known answer on ${outOf(search.best, shared.size)}, and proves ${whole(search.proved)}${time(search)}.`,
    `${named(penalty, penalties.length, 'penalty')} gives it on ${whole(penalty.best)}, and a complementary point on ${whole(penalty.complementary)}${time(penalty)}.`,
  ];
  return { answer: answerOf(penalty, search), reasons: reasons.join(' ') };
}

function answerOf(penalty: Score, search: Score): string {
  if (penalty.best === 0 && search.best === 0) return 'Neither gave the best known answer.';
  if (search.best > penalty.best) return 'SOS1.';
  if (penalty.best > search.best) return 'The penalty, within this time limit, but it proves no optimum.';
  return search.medianSeconds > FASTER * penalty.medianSeconds
    ? 'Either: the penalty is as good here and faster, but only SOS1 can prove an optimum.'
    : 'SOS1: the penalty is as good here, but not clearly faster, and proves no optimum.';
}

function scoresOn(analysis: Analysis, shared: ReadonlySet<number>): Score[] {
  const { runs } = analysis.data;
  const { proves, hasBestValue, isComplementary } = bestRuns(analysis);
  const scores = runs.methods.map(({ label }) => ({
    label,
    best: 0,
    complementary: 0,
    proved: 0,
    times: new Sample(),
  }));
  for (let row = 0; row < runs.length; row++) {
    if (!shared.has(runs.instance[row])) continue;
    const score = scores[runs.method[row]];
    if (proves(row)) score.proved++;
    if (proves(row) || hasBestValue(row)) score.best++;
    if (isComplementary(row)) score.complementary++;
    if (runs.status[row] !== STATUS.error) score.times.add(runs.seconds[row]);
  }
  return scores.map(({ times, ...score }) => ({
    ...score,
    medianSeconds: times.quantiles()?.median ?? Infinity,
  }));
}
