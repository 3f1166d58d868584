// One instance: the (f, fPen) frontier, as in Figure 1 of Dächert et al. 2017, and its verdicts along L.

import * as Plot from '@observablehq/plot';
import type { FrontierSample, Verdict } from '../../methods/frontier/frontier-map.ts';
import type { InstanceFrontier } from '../../statistics/instance-frontier.ts';
import { formatNumber } from '../../statistics/number-text.ts';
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
  type Panel,
  type Point,
  panel,
} from './canvas.ts';
import { type LogAxis, logAxis } from './log-axis.ts';

const KINDS = ['all', 'some', 'none', 'open'] as const;
type Kind = (typeof KINDS)[number];

const LOOKS: Record<Kind, Look> = {
  all: { label: 'all', colour: COLOURS.blue, symbol: 'circle', dashes: 'none', thickness: 3 },
  some: { label: 'some', colour: COLOURS.orange, symbol: 'diamond', dashes: '6 3', thickness: 2.4 },
  none: {
    label: 'none',
    colour: COLOURS.grey,
    symbol: 'circle',
    hollow: true,
    dashes: 'none',
    thickness: 1.2,
  },
  open: { label: 'open', colour: COLOURS.purple, symbol: 'square', hollow: true, dashes: '1.5 3' },
};
const OPTIMUM: Look = { label: 'optimum', colour: COLOURS.vermilion, symbol: 'star' };
const HEADING: Look = { label: 'complementary:', colour: COLOURS.black };
/** Beyond this many, hollow vertices would hide the line. */
const MOST_PLAIN_VERTICES = 40;
const MOST_MARKS = 400;

interface Vertex extends Point {
  /** Null for a point that only shapes a curve. */
  readonly kind: Kind | null;
  /** Of the edge that arrives here. */
  readonly edge: Kind;
}

export function frontierFigure(frontier: InstanceFrontier): Markup {
  const { name, segments, breakpoints, optimum } = frontier;
  if (segments.length === 0) return sweepFigure(frontier);
  const used = new Set([...segments, ...breakpoints].map((face) => kindOf(face.complementary)));
  const legend = [HEADING, ...KINDS.filter((kind) => used.has(kind)).map((kind) => LOOKS[kind])];
  const vertices = verticesOf(frontier);
  const corners = new Set(vertices.map(({ x, y }) => `${formatNumber(x)} ${formatNumber(y)}`));
  const insideEdges = breakpoints.flatMap(({ f, fPen, complementary }) =>
    complementary !== 'some' ||
    f === null ||
    fPen === null ||
    corners.has(`${formatNumber(f)} ${formatNumber(fPen)}`)
      ? []
      : [{ x: f, y: fPen }],
  );
  const panels = [curvePanel(vertices, insideEdges, optimum), verdictStrip(frontier)];
  return figure(name, optimum ? [...legend, OPTIMUM] : legend, panels);
}

/** A sweep knows one solution at each of some L, and nothing between them. */
function sweepFigure({ name, samples, optimum }: InstanceFrontier): Markup {
  if (samples.length === 0)
    return figure(name, [], [notePanel('There is no frontier: no L gave a solution.')]);
  const vertices = samples
    .map(
      ({ f, fPen, complementary }): Vertex => ({
        x: f,
        y: fPen,
        kind: complementary ? 'all' : 'none',
        edge: 'none',
      }),
    )
    .filter(
      (vertex, k, all) =>
        vertex.x !== all[k - 1]?.x || vertex.y !== all[k - 1].y || vertex.kind !== all[k - 1].kind,
    );
  const positive = samples.filter(({ L }) => L > 0);
  const axis = logAxis(
    positive[0]?.L ?? 0.1,
    positive.at(-1)?.L ?? 10,
    'penalty weight L',
    samples[0].L === 0,
  );
  const looks = [LOOKS.all, LOOKS.none].map((look, k) => ({
    ...look,
    label: k === 0 ? 'yes' : 'no',
    dashes: undefined,
  }));
  const marks = looks.map((look, k) => {
    const own = evenly(
      samples.filter(({ complementary }) => complementary === (k === 0)),
      MOST_MARKS,
    );
    const dots = own.map(({ L }) => ({ x: L || axis.zero, y: 0 }));
    return dotsOf(dots, look, { y: () => look.label, r: samples.length > MOST_PLAIN_VERTICES ? 1.5 : 3.8 });
  });
  const strip = stripPanel(axis, ['yes', 'no'], marks);
  return figure(
    name,
    [HEADING, ...looks, ...(optimum ? [OPTIMUM] : [])],
    [curvePanel(vertices, [], optimum), strip],
  );
}

function kindOf(verdict: Verdict): Kind {
  return verdict ?? 'open';
}

/** A segment of L is a vertex of the frontier, and a breakpoint is the edge between two. */
function verticesOf({ segments, breakpoints, samples }: InstanceFrontier): Vertex[] {
  const vertices: Vertex[] = [];
  for (const [k, { f, fPen, complementary, lFrom, lTo, curved }] of segments.entries()) {
    if (f === null || fPen === null) continue;
    const kind = kindOf(complementary);
    const arrival = segments[k - 1]?.curved ? segments[k - 1] : breakpoints[k];
    vertices.push({ x: f, y: fPen, kind, edge: kindOf(arrival?.complementary ?? null) });
    const isInside = ({ L }: FrontierSample): boolean => L > lFrom && L < (lTo ?? Infinity);
    for (const sample of curved ? samples.filter(isInside) : []) {
      vertices.push({ x: sample.f, y: sample.fPen, kind: null, edge: kind });
    }
  }
  return vertices;
}

function curvePanel(vertices: Vertex[], insideEdges: Point[], optimum: InstanceFrontier['optimum']): Panel {
  if (vertices.length === 0) return notePanel('No L gave a finite optimum.');
  const gap = { x: Number.NaN, y: Number.NaN };
  const edges = (kind: Kind): Point[] =>
    vertices.flatMap((vertex, k) => {
      if (k === 0 || vertex.edge !== kind) return [];
      return k > 1 && vertices[k - 1].edge === kind ? [vertex] : [gap, vertices[k - 1], vertex];
    });
  const star = optimum ? [{ x: optimum.f, y: optimum.fPen }] : [];
  const all = [...vertices, ...insideEdges, ...star];
  return panel({
    height: 250,
    x: linearAxis(
      'objective f',
      all.map(({ x }) => x),
    ),
    y: linearAxis(
      'penalty term fPen',
      all.map(({ y }) => y),
    ),
    marks: [
      frame(),
      Plot.ruleX(star, { x: 'x', stroke: OPTIMUM.colour, strokeDasharray: '2 3' }),
      KINDS.toReversed().map((kind) => lineOf(edges(kind), LOOKS[kind])),
      dotsOf(star, OPTIMUM, { r: 8, stroke: 'white', strokeWidth: 0.6 }),
      dotsOf(insideEdges, LOOKS.some),
      KINDS.toReversed().map((kind) => {
        const dots = vertices.filter((vertex) => vertex.kind === kind);
        if (dots.length <= MOST_PLAIN_VERTICES) return dotsOf(dots, LOOKS[kind]);
        return kind === 'none' ? null : dotsOf(evenly(dots, MOST_MARKS), LOOKS[kind], { r: 2 });
      }),
    ],
  });
}

/** A range that is only rounding noise is widened, so that the axis does not magnify it. */
function linearAxis(label: string, values: readonly number[]): Plot.ScaleOptions {
  const [least, most] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
  const size = Math.max(Math.abs(least), Math.abs(most));
  const margin = most - least > 1e-9 + 1e-6 * size ? 0 : Math.max(1, 0.1 * size);
  const tickFormat = (value: number): string =>
    (size >= 1e6 && value !== 0 ? Number(value.toPrecision(7)).toExponential() : formatNumber(value, 7))
      .replace('e+', 'e')
      .replace(/^-/, '−');
  return { label, domain: [least - margin, most + margin], inset: 12, ticks: 5, grid: true, tickFormat };
}

/** One row per verdict, so that position tells what colour tells. */
function verdictStrip({ segments, breakpoints, lBar }: InstanceFrontier): Panel {
  const positive = breakpoints.map(({ L }) => L).filter((L) => L > 0);
  const axis = logAxis((positive[0] ?? 0.2) / 1.5, (positive.at(-1) ?? 5) * 2, 'penalty weight L', true);
  const bars: { from: number; to: number; kind: Kind }[] = [];
  for (const { lFrom, lTo, complementary } of segments) {
    const last = bars.at(-1);
    const bar = { from: lFrom || axis.zero, to: lTo ?? axis.high, kind: kindOf(complementary) };
    if (last?.kind === bar.kind) last.to = bar.to;
    else bars.push(bar);
  }
  const exceptions = breakpoints.filter(({ complementary }, k) =>
    [segments[k - 1], segments[k]].every((side) => side?.complementary !== complementary),
  );
  const hasOpen = [...segments, ...breakpoints].some((face) => face.complementary === null);
  const rows = KINDS.filter((kind) => kind !== 'open' || hasOpen);
  const rule = lBar === null ? [] : [{ x: lBar || axis.zero }];
  const barsOf = (kind: Kind): Plot.Markish => {
    const style = { stroke: LOOKS[kind].colour, strokeWidth: kind === 'none' ? 3 : 8 };
    return Plot.ruleY(
      bars.filter((bar) => bar.kind === kind),
      { x1: 'from', x2: 'to', y: 'kind', ...style },
    );
  };
  const pointsOf = (kind: Kind): Plot.Markish => {
    const own = exceptions.filter((point) => kindOf(point.complementary) === kind);
    return dotsOf(
      evenly(own, MOST_MARKS).map(({ L }) => ({ x: L || axis.zero, y: 0 })),
      LOOKS[kind],
      { y: () => kind },
    );
  };
  const label = {
    text: () => `${L_BAR} = ${formatNumber(lBar, 4)}`,
    frameAnchor: 'top',
    dx: -10,
    dy: -15,
  } as const;
  return stripPanel(axis, rows, [
    rows.map(barsOf),
    Plot.ruleX(rule, { x: 'x', strokeDasharray: '3 2' }),
    rows.map(pointsOf),
    Plot.text(rule, { x: 'x', ...label }),
  ]);
}

function stripPanel(axis: LogAxis, rows: readonly string[], marks: Plot.Markish[]): Panel {
  return panel({
    height: 68 + 15 * rows.length,
    marginTop: 24,
    x: { ...axis.scale, inset: 8 },
    y: { type: 'point', domain: rows, label: null, grid: true, tickSize: 0, padding: 0.7 },
    marks: [frame(), marks],
  });
}

function notePanel(note: string): Panel {
  return panel({ height: 80, marks: [Plot.text([note], { frameAnchor: 'middle' })] });
}
