// The figures that speak of a whole batch. Their size does not grow with it.

import * as Plot from '@observablehq/plot';
import { frontierRows } from '../../statistics/frontiers.ts';
import type { MethodSummary } from '../../statistics/method-summary.ts';
import { formatNumber } from '../../statistics/number-text.ts';
import type { ShareSummary } from '../../statistics/shares.ts';
import type { Analysis } from '../../statistics/statistics.ts';
import type { Markup } from '../markup.ts';
import { evenly } from '../selection.ts';
import {
  COLOURS,
  dotsOf,
  figure,
  frame,
  L_BAR,
  type Look,
  lineOf,
  type Point,
  panel,
  seriesLook,
} from './canvas.ts';
import { logAxis } from './log-axis.ts';

export const HEIGHT = 260;
const MOST_CURVE_POINTS = 400;
export const MOST_DOTS = 150;
export const LEAST_SECONDS = 1e-6;

export const SHARE_AXIS: Plot.ScaleOptions = {
  label: 'share of instances',
  domain: [0, 1],
  ticks: 5,
  inset: 8,
  grid: true,
  tickFormat: (share: number) => `${Math.round(100 * share)} %`,
};

/** One curve per series, each in order of L. */
export function shareFigure(title: string, series: ReadonlyMap<string, readonly ShareSummary[]>): Markup {
  const ends = [...series.values()].flatMap((rows) => [rows.find(({ L }) => L > 0)?.L, rows.at(-1)?.L]);
  const positive = ends.filter((L): L is number => L !== undefined && L > 0);
  const hasZero = [...series.values()].some((rows) => rows[0].L === 0);
  const [least, most] = positive.length > 0 ? [Math.min(...positive), Math.max(...positive)] : [0.1, 10];
  const axis = logAxis(least, most, 'penalty weight L', hasZero);
  const looks = [...series.keys()].map((label, k) => seriesLook(k, label));
  const marks = [...series.values()].map((rows, k) => {
    const points = rows.map(({ L, share }) => ({ x: L || axis.zero, y: share }));
    const curve = evenly(points.slice(rows[0].L === 0 ? 1 : 0), MOST_CURVE_POINTS);
    const dots = [
      ...(rows[0].L === 0 ? [points[0]] : []),
      ...(curve.length <= 15 ? curve : staggered(curve, k, looks.length)),
    ];
    return [lineOf(curve, looks[k]), dotsOf(dots, looks[k])];
  });
  const y = SHARE_AXIS;
  return figure(title, looks, [
    panel({ height: HEIGHT, x: { ...axis.scale, inset: 10 }, y, marks: [frame(), marks] }),
  ]);
}

export function profileFigure(
  title: string,
  methods: readonly MethodSummary[],
  goal: 'solved' | 'reached',
): Markup {
  const shown = methods
    .map((summary, k) => ({ summary, steps: summary[goal].profile, look: seriesLook(k, summary.method) }))
    .filter(({ summary }) => goal === 'reached' || summary.solved.count > 0);
  const widest = Math.max(...shown.map(({ steps }) => steps[steps.length - 1].ratio));
  const axis = logAxis(1, 1.2 * widest, 'time, as a multiple of the best time on the instance');
  const marks = shown.map(({ steps, look }, k) => {
    const shareAt = (x: number): Point => ({ x, y: steps.findLast(({ ratio }) => ratio <= x)?.share ?? 0 });
    const curve = [...steps.map(({ ratio, share }) => ({ x: ratio, y: share })), shareAt(axis.high)];
    const grid = Array.from({ length: 120 }, (_, step) => shareAt(axis.high ** (step / 120)));
    return [lineOf(curve, look, { curve: 'step-after' }), dotsOf(staggered(grid, k, shown.length), look)];
  });
  const x = { ...axis.scale, insetLeft: 6 };
  const legend = shown.map(({ look }) => look);
  return figure(title, legend, [panel({ height: HEIGHT, x, y: SHARE_AXIS, marks: [frame(), marks] })]);
}

/** Null where no gap is known. Each method shows an even sample of its runs, and the medians of all. */
export function gapFigure(title: string, { data, gaps, statistics }: Analysis): Markup | null {
  const { runs } = data;
  const rows = runs.methods.map((): number[] => []);
  for (let row = 0; row < runs.length; row++)
    if (gaps[row] >= 0 && runs.seconds[row] >= 0) rows[runs.method[row]].push(row);
  const series = rows.flatMap((own, m) => {
    if (own.length === 0) return [];
    const { label } = runs.methods[m];
    const index = statistics.methods.findIndex(({ method }) => method === label);
    const seconds = Float64Array.from(own, (row) => Math.max(LEAST_SECONDS, runs.seconds[row])).sort();
    const middle = {
      x: (seconds[own.length >> 1] + seconds[(own.length - 1) >> 1]) / 2,
      y: statistics.methods[index].gap?.median ?? 0,
    };
    const dots = evenly(own, MOST_DOTS).map((row) => ({
      x: Math.max(LEAST_SECONDS, runs.seconds[row]),
      y: gaps[row],
    }));
    const look: Look = { ...seriesLook(index, label), dashes: undefined };
    return [{ look, dots, middle }];
  });
  if (series.length === 0) return null;

  const all = series.flatMap(({ dots, middle }) => [...dots, middle]);
  const times = all.map(({ x }) => x);
  const positive = all.map(({ y }) => 100 * y).filter((gap) => gap > 0);
  const [least, most] = positive.length > 0 ? [Math.min(...positive), Math.max(...positive)] : [1, 100];
  const gapAxis = logAxis(least, most, 'gap to the optimum (%)', true);
  const y = (point: Point): number => 100 * point.y || gapAxis.zero;
  const marks = [
    frame(),
    series.map(({ dots, look }) =>
      dotsOf(dots, look, { y, r: 2.6, fill: 'none', strokeWidth: 0.9, strokeOpacity: 0.65 }),
    ),
    series.map(({ middle, look }) =>
      dotsOf([middle], look, { y, r: 6, fill: look.colour, stroke: COLOURS.black }),
    ),
  ];
  const x = { ...logAxis(Math.min(...times), Math.max(...times), 'seconds').scale, inset: 8 };
  const plot = panel({ height: HEIGHT, x, y: { ...gapAxis.scale, inset: 12, grid: true }, marks });
  return figure(
    title,
    series.map(({ look }) => look),
    [plot],
  );
}

/** Null unless several instances have a positive lBar. */
export function lBarFigure(title: string, { data }: Analysis): Markup | null {
  const { reader } = data.runs;
  const [lBar, applies] = [reader.numbers('lBar'), reader.flags('theorem4Applies')];
  const rows = frontierRows(data).filter((row) => lBar[row] >= 0);
  const positive = Float64Array.from(rows, (row) => lBar[row])
    .filter((value) => value > 0)
    .sort();
  if (positive.length < 2) return null;
  const axis = logAxis(
    positive[0],
    positive[positive.length - 1],
    `the trade-off bound ${L_BAR}`,
    positive.length < rows.length,
  );
  const decades = Math.log10(axis.high / axis.low);
  const count = Math.round(decades * Math.max(1, Math.floor(24 / decades)));
  const edge = (bin: number): number => axis.low * 10 ** ((decades * bin) / count);
  // The last bin holds lBar = 0.
  const bins = Array.from({ length: count + 1 }, (_, bin) =>
    bin < count
      ? { from: edge(bin), to: edge(bin + 1), applies: 0, total: 0 }
      : { from: axis.zero, to: (axis.zero * edge(1)) / axis.low, applies: 0, total: 0 },
  );
  for (const row of rows) {
    const position = Math.floor((count * Math.log10(lBar[row] / axis.low)) / decades);
    const bin = bins[lBar[row] === 0 ? count : Math.max(0, Math.min(count - 1, position))];
    bin.total++;
    if (applies[row] === 1) bin.applies++;
  }
  const looks: Look[] = [
    { label: 'Theorem 4 applies', colour: COLOURS.blue, symbol: 'square' },
    { label: 'it does not, or is not settled', colour: COLOURS.grey, symbol: 'square', hollow: true },
  ];
  const bar = { x1: 'from', x2: 'to', insetLeft: 1, insetRight: 1 };
  const marks = [
    Plot.rectY(
      bins.filter((bin) => bin.total > bin.applies),
      { ...bar, y1: 'applies', y2: 'total', fill: 'white', stroke: COLOURS.grey },
    ),
    Plot.rectY(
      bins.filter((bin) => bin.applies > 0),
      { ...bar, y: 'applies', fill: COLOURS.blue, stroke: COLOURS.blue },
    ),
    frame(),
  ];
  const tickFormat = (value: number): string => (Number.isInteger(value) ? formatNumber(value) : '');
  const y = { label: 'instances', grid: true, ticks: 5, insetTop: 10, tickFormat };
  return figure(title, looks, [panel({ height: HEIGHT, x: { ...axis.scale, inset: 8 }, y, marks })]);
}

/** Five points of a curve, at other places for each series, so that curves that coincide stay visible. */
function staggered(curve: readonly Point[], series: number, seriesCount: number): Point[] {
  return [0, 1, 2, 3, 4].map(
    (k) => curve[Math.floor(((k + (series + 0.5) / seriesCount) / 5) * curve.length)],
  );
}
