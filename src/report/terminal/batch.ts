// Summaries of compare and sweep.

import type { BatchResult } from '../../coordinator/batch.ts';
import type { PointRow, RunRow } from '../../results/columns.ts';
import { stats } from '../../statistics/statistics.ts';
import { counted, duration } from '../words.ts';
import { methodsText } from './statistics.ts';
import { left, number, right, rounded, table } from './table.ts';

const MOST_RUNS = 24;
const MOST_POINTS = 60;
const MOST_INSTANCES = 40;

export function compareText(result: BatchResult): string {
  if (result.progress.done === 0) return 'No runs.';
  const rows = result.progress.done <= MOST_RUNS ? [runsTable([...result.rows('runs')])] : [];
  return [...rows, methodsText(stats(result))].join('\n\n');
}

export function sweepText(points: Iterable<PointRow>): string {
  const first: PointRow[] = [];
  const rows: string[][] = [];
  let instances = 0;
  let working = 0;
  for (const group of byInstance(points)) {
    if (first.length <= MOST_POINTS) first.push(...group.slice(0, MOST_POINTS + 1));
    if (group.some((point) => point.complementary)) working++;
    if (++instances <= MOST_INSTANCES) rows.push(instanceRow(group));
  }
  if (instances === 0) return 'No points.';
  const verdict = `A complementary solution came up on ${working} of ${counted(instances, 'instance')}.`;
  if (first.length <= MOST_POINTS) return `${pointsTable(first)}\n\n${verdict}`;
  const headings = [
    left('instance'),
    ...right(
      'values of L',
      'complementary',
      'least such L',
      'best such f',
      'least violation',
      'without a point',
    ),
  ];
  const rest = instances > MOST_INSTANCES ? `\n... ${instances - MOST_INSTANCES} more` : '';
  return `${table(headings, rows)}${rest}\n\n${verdict} --json and --out give every point.`;
}

function runsTable(runs: readonly RunRow[]): string {
  return table(
    [
      left('instance'),
      left('method'),
      left('status'),
      ...right('objective', 'bound', 'maxViolation', 'time'),
    ],
    runs.map((run) => [
      run.instance,
      run.method,
      run.status,
      rounded(run.objective, 1),
      rounded(run.bound, 1),
      rounded(run.maxViolation, 1, 3),
      duration(run.seconds),
    ]),
  );
}

function pointsTable(points: readonly PointRow[]): string {
  return table(
    [left('instance'), ...right('L'), left('status'), ...right('f', 'fPen', 'maxViolation')],
    points.map((point) => [
      point.instance,
      number(point.L),
      point.status,
      rounded(point.f, 1),
      rounded(point.fPen, 1),
      rounded(point.maxViolation, 1, 3),
    ]),
  );
}

function instanceRow(points: readonly PointRow[]): string[] {
  const [{ instance, sense }] = points;
  const complementary = points.filter((point) => point.complementary);
  const extreme = (values: (number | null)[], pick: (a: number, b: number) => number): number | null =>
    values.reduce(
      (best, value) => (best === null || value === null ? (best ?? value) : pick(best, value)),
      null,
    );
  return [
    instance,
    String(points.length),
    String(complementary.length),
    number(
      extreme(
        complementary.map((point) => point.L),
        Math.min,
      ),
    ),
    rounded(
      extreme(
        complementary.map((point) => point.f),
        sense === 'max' ? Math.max : Math.min,
      ),
      1,
    ),
    rounded(
      extreme(
        points.map((point) => point.maxViolation),
        Math.min,
      ),
      1,
      3,
    ),
    String(points.filter((point) => point.f === null).length),
  ];
}

/** The rows of one instance are adjacent. */
function* byInstance<Row extends { instance: string }>(rows: Iterable<Row>): Generator<Row[]> {
  let group: Row[] = [];
  for (const row of rows) {
    if (group.length > 0 && group[0].instance !== row.instance) {
      yield group;
      group = [];
    }
    group.push(row);
  }
  if (group.length > 0) yield group;
}
