// Time and share against one key of the grouping, with a curve for each method.

import type * as Plot from '@observablehq/plot';
import { type GroupValue, groupValue } from '../../statistics/groups.ts';
import type { MethodSummary } from '../../statistics/method-summary.ts';
import { VIRTUAL_BEST } from '../../statistics/methods.ts';
import type { GroupKey } from '../../statistics/names.ts';
import { formatNumber } from '../../statistics/number-text.ts';
import type { Statistics } from '../../statistics/statistics.ts';
import type { Markup } from '../markup.ts';
import { evenly } from '../selection.ts';
import { HEIGHT, LEAST_SECONDS, SHARE_AXIS } from './batch.ts';
import { dotsOf, figure, frame, lineOf, panel, seriesLook, shortened } from './canvas.ts';
import { logAxis } from './log-axis.ts';

interface Observation {
  readonly series: string;
  readonly at: GroupValue;
  readonly y: number | null;
}

const MOST_POINTS = 200;
const MOST_TICKS = 7;
/** Values that span more than this ratio get a logarithmic axis. */
const WIDE_RATIO = 50;
/** The letters that fit side by side below a panel. */
const AXIS_LETTERS = 50;

export function timeAgainst(key: GroupKey, statistics: Statistics): Markup | null {
  const observations = ofMethods(
    key,
    statistics,
    ({ time }) => time && Math.max(LEAST_SECONDS, time.medianSeconds),
  );
  const times = Float64Array.from(observations.flatMap(({ y }) => y ?? [])).sort();
  if (times.length === 0) return null;
  const { scale } = logAxis(times[0], times[times.length - 1], 'median time (s)');
  return trend(`Time against ${key}`, key, observations, { ...scale, inset: 8, grid: true });
}

export function shareAgainst(key: GroupKey, statistics: Statistics): Markup | null {
  if (statistics.methods.length > 0) {
    const observations = ofMethods(key, statistics, ({ reached, runs }) => reached.count / runs);
    return trend(`Optimum reached against ${key}`, key, observations, SHARE_AXIS);
  }
  const totals = new Map<GroupValue, { complementary: number; instances: number }>();
  for (const row of statistics.shares) {
    const { complementary = 0, instances = 0 } = totals.get(groupValue(row, key)) ?? {};
    totals.set(groupValue(row, key), {
      complementary: complementary + row.complementary,
      instances: instances + row.instances,
    });
  }
  const observations = [...totals].map(([at, total]) => ({
    series: 'sweep',
    at,
    y: total.complementary / total.instances,
  }));
  return trend(`Complementary share against ${key}`, key, observations, {
    ...SHARE_AXIS,
    label: 'share of points',
  });
}

/** Against L, the variants that differ only in it make one curve. */
function ofMethods(
  key: GroupKey,
  { methods }: Statistics,
  get: (row: MethodSummary) => number | null,
): Observation[] {
  return methods
    .filter(({ method }) => method !== VIRTUAL_BEST)
    .map((row) =>
      key === 'L'
        ? { series: row.method.replace(/:L=[^: ]*/, ''), at: row.L ?? null, y: get(row) }
        : { series: row.method, at: groupValue(row, key), y: get(row) },
    );
}

function trend(
  title: string,
  key: GroupKey,
  all: readonly Observation[],
  y: Plot.ScaleOptions,
): Markup | null {
  const observations = all.filter(({ at }) => at !== null);
  const values = [...new Set(observations.map(({ at }) => at))];
  if (values.length === 0) return null;
  const isNumeric = values.every((value) => typeof value === 'number');
  const position = (at: GroupValue): number => (isNumeric ? Number(at) : values.indexOf(at));
  const label = key === 'size' ? 'pairs' : key;
  const x = isNumeric ? numberAxis(values.map(Number).sort((a, b) => a - b)) : nameAxis(values.map(String));
  const looks = [...new Set(observations.map(({ series }) => series))].map((series, k) =>
    seriesLook(k, series),
  );
  const marks = looks.map((look) => {
    const own = observations.flatMap((one) =>
      one.series === look.label && one.y !== null ? [{ x: position(one.at), y: one.y }] : [],
    );
    const points = evenly(
      own.sort((a, b) => a.x - b.x),
      MOST_POINTS,
    );
    // Names have no order, so no line joins them.
    return [isNumeric ? lineOf(points, look) : null, dotsOf(points, look)];
  });
  const legend = isNumeric ? looks : looks.map((look) => ({ ...look, dashes: undefined }));
  return figure(title, legend, [
    panel({ height: HEIGHT, x: { ...x, label: shortened(label) }, y, marks: [frame(), marks] }),
  ]);
}

function numberAxis(ascending: readonly number[]): Plot.ScaleOptions {
  const [least, most] = [ascending[0], ascending[ascending.length - 1]];
  if (least > 0 && most > WIDE_RATIO * least) return { ...logAxis(least, most, '').scale, inset: 12 };
  const isSpread = ascending.every((value, k) => k === 0 || value - ascending[k - 1] > (most - least) / 12);
  const ticks = isSpread && ascending.length <= MOST_TICKS ? ascending : 5;
  return { ticks, tickFormat: (value: number) => formatNumber(value, 4), inset: 16 };
}

function nameAxis(names: readonly string[]): Plot.ScaleOptions {
  const ticks = evenly([...names.keys()], MOST_TICKS);
  const tickFormat = (k: number): string => shortened(names[k], Math.floor(AXIS_LETTERS / ticks.length));
  return { domain: [-0.5, names.length - 0.5], ticks, tickFormat };
}
