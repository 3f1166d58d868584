// Which figures a run gets, with their file names and captions.

import { groupInstances } from '../../statistics/groups.ts';
import { type InstanceFrontier, instanceFrontiers } from '../../statistics/instance-frontier.ts';
import { VIRTUAL_BEST } from '../../statistics/methods.ts';
import type { GroupKey } from '../../statistics/names.ts';
import { formatNumber } from '../../statistics/number-text.ts';
import { frontierShares, type ShareSummary, sweepShares } from '../../statistics/shares.ts';
import type { Analysis } from '../../statistics/statistics.ts';
import type { Markup } from '../markup.ts';
import { counted, whole } from '../words.ts';
import { gapFigure, lBarFigure, MOST_DOTS, profileFigure, shareFigure } from './batch.ts';
import { MOST_SERIES } from './canvas.ts';
import { frontierFigure } from './frontier.ts';
import { shareAgainst, timeAgainst } from './trend.ts';

export interface Figure {
  /** Safe as the name of a file, and unique. */
  readonly name: string;
  readonly svg: Markup;
  readonly caption: string;
}

export function batchFigures(analysis: Analysis, by: readonly GroupKey[]): Figure[] {
  const { methods } = analysis.statistics;
  const contenders = methods.filter(({ method }) => method !== VIRTUAL_BEST);
  const provers = contenders.filter(({ solved }) => solved.count > 0);
  const isReached = contenders.length > 1 && contenders.some(({ reached }) => reached.count > 0);
  const figures = [
    ...by.filter((key) => key !== 'method').flatMap((key) => trendFigures(analysis, key)),
    {
      name: 'share-frontier',
      svg: shares('Complementary share against L', analysis, 'frontier'),
      caption:
        'The share of instances on which an optimal solution of the penalty problem at L is complementary, read from the frontiers at ten values of L per decade.',
    },
    {
      name: 'share-sweep',
      svg: shares('Complementary share against L, in the sweep', analysis, 'sweep'),
      caption: 'The share of instances on which the point found at L is complementary.',
    },
    {
      name: 'lbar',
      svg: lBarFigure('The L beyond which nothing changes', analysis),
      caption:
        'Beyond lBar, a larger L changes nothing. Where Theorem 4 applies, that last solution is complementary.',
    },
    {
      name: 'profile-solved',
      svg:
        provers.length > 1
          ? profileFigure('Performance profile: solved with proof', contenders, 'solved')
          : null,
      caption:
        'The share of instances that a method proved optimal, infeasible or unbounded within a multiple of the best time. A method that proved none is left out.',
    },
    {
      name: 'profile-reached',
      svg: isReached ? profileFigure('Performance profile: optimum reached', contenders, 'reached') : null,
      caption:
        'The share of instances that a method solved, or on which it found a complementary point as good as the known optimum, within a multiple of the best time.',
    },
    {
      name: 'gap-time',
      svg: gapFigure('Gap to the optimum against time', analysis),
      caption: `Runs that ended on a complementary point, up to ${MOST_DOTS} per method. A large mark is the median of all such runs of a method.`,
    },
  ];
  return figures.filter((figure): figure is Figure => figure.svg !== null);
}

export function instanceFigures(
  analysis: Analysis,
  chosen: readonly number[],
): { instances: Figure[]; points: Omit<Figure, 'svg'>[] } {
  const taken = new Set<string>();
  const frontiers = instanceFrontiers(analysis, chosen);
  const instances = frontiers
    .filter((frontier) => !isOnePoint(frontier))
    .map((frontier) => {
      const stem = `frontier-${fileStem(frontier.name)}`;
      let name = stem;
      for (let copy = 2; taken.has(name.toLowerCase()); copy++) name = `${stem}-${copy}`;
      taken.add(name.toLowerCase());
      return { name, svg: frontierFigure(frontier), caption: frontierCaption(frontier) };
    });
  const points = frontiers
    .filter(isOnePoint)
    .map((frontier) => ({ name: frontier.name, caption: frontierCaption(frontier) }));
  return { instances, points };
}

function isOnePoint({ segments, samples }: InstanceFrontier): boolean {
  const solved = [...segments, ...samples].filter(({ f }) => f !== null);
  return new Set(solved.map(({ f, fPen }) => `${formatNumber(f, 9)} ${formatNumber(fPen, 9)}`)).size === 1;
}

function fileStem(name: string): string {
  return [...name.replace(/[^\p{L}\p{N}._-]+/gu, '_')].slice(0, 56).join('');
}

function trendFigures(analysis: Analysis, key: GroupKey): (Omit<Figure, 'svg'> & { svg: Markup | null })[] {
  const statistics = analysis.groupedBy([key]);
  return [
    {
      name: `time-by-${fileStem(key)}`,
      svg: timeAgainst(key, statistics),
      caption: 'The median time of the runs without an error, whatever they found, time-outs included.',
    },
    {
      name: `share-by-${fileStem(key)}`,
      svg: shareAgainst(key, statistics),
      caption:
        statistics.methods.length > 0
          ? 'The share of runs that solved the instance, or found a complementary point as good as the known optimum.'
          : 'The share of points of the sweep that are complementary.',
    },
  ];
}

/** One curve per family, unless they are too many to tell apart. */
function shares(
  title: string,
  { data, statistics }: Analysis,
  source: ShareSummary['source'],
): Markup | null {
  const overall = statistics.shares.filter((row) => row.source === source);
  if (overall.length === 0 || (source === 'frontier' && overall[0].instances < 2)) return null;
  const grouping = groupInstances(data, ['family']);
  if (grouping.groups.length === 1 || grouping.groups.length > MOST_SERIES) {
    return shareFigure(title, new Map([['all instances', overall]]));
  }
  const series = new Map<string, ShareSummary[]>();
  for (const row of (source === 'sweep' ? sweepShares : frontierShares)(data, grouping)) {
    const label = row.family ?? 'no family';
    if (!series.get(label)?.push(row)) series.set(label, [row]);
  }
  return shareFigure(title, series);
}

function frontierCaption({ segments, breakpoints, samples, optimum }: InstanceFrontier): string {
  if (segments.length === 0) {
    const count = samples.filter(({ complementary }) => complementary).length;
    return `The sweep found a complementary point at ${whole(count)} of the ${counted(samples.length, 'value')} of L that gave a solution.`;
  }
  const faces = [...segments, ...breakpoints];
  const isExact = faces.every(({ exact }) => exact);
  let verdict = `No ${isExact ? '' : 'sampled '}L gives a complementary solution.`;
  if (faces.some(({ complementary }) => complementary === null)) verdict = 'Not every L was settled.';
  if (faces.some(({ complementary }) => complementary === 'all' || complementary === 'some'))
    verdict = 'Some L gives a complementary solution.';
  if (faces.every(({ complementary }) => complementary === 'all'))
    verdict = 'Every L gives a complementary solution.';
  return [
    verdict,
    ...(isExact ? [] : ['Part of this map rests on samples of L.']),
    ...(optimum ? [`The optimum is ${formatNumber(optimum.f)}.`] : []),
  ].join(' ');
}
