// The bounded choices that keep a report small, however large the run.

import { ABSENT } from '../results/block.ts';
import { STATUS } from '../statistics/dataset.ts';
import type { Analysis } from '../statistics/statistics.ts';

/** At most `most` items at even steps, the first and the last among them. */
export function evenly<Item>(items: readonly Item[], most: number): readonly Item[] {
  if (items.length <= most) return items;
  return Array.from(
    { length: most },
    (_, k) => items[Math.round((k * (items.length - 1)) / Math.max(1, most - 1))],
  );
}

/** Instances that have a frontier or a sweep: the contradicted ones, then some of each family in turn. */
export function instancesToDraw(
  { data, audit }: Analysis,
  most: number,
): { chosen: number[]; available: number } {
  const { faces, points, runs, instances } = data;
  const mapped = new Set(faces.instance);
  for (const i of points.instance) mapped.add(i);
  const chosen = new Set<number>();
  for (let row = 0; row < runs.length && chosen.size < most; row++) {
    if (audit.fault[row] !== ABSENT && mapped.has(runs.instance[row])) chosen.add(runs.instance[row]);
  }
  const families = new Map<number, number[]>();
  for (const i of mapped) {
    const members = families.get(instances.family[i]) ?? [];
    families.set(instances.family[i], members);
    if (!chosen.has(i)) members.push(i);
  }
  // Small families go first, and leave what they do not use to the larger ones.
  const sample: number[] = [];
  for (const [k, members] of [...families.values()].sort((a, b) => a.length - b.length).entries()) {
    sample.push(...evenly(members, Math.floor((most - chosen.size - sample.length) / (families.size - k))));
  }
  return { chosen: [...chosen, ...sample.sort((a, b) => a - b)], available: mapped.size };
}

/** Rows of the runs: contradictions first, then errors and time-outs, then all runs of evenly spaced instances. */
export function runsToList({ data, audit }: Analysis, most: number): number[] {
  const { runs, instances } = data;
  const rows = new Set<number>();
  const take = (limit: number, wanted: (row: number) => boolean): void => {
    for (let row = 0; row < runs.length && rows.size < limit; row++) if (wanted(row)) rows.add(row);
  };
  take(most, (row) => audit.fault[row] !== ABSENT);
  take(Math.min(most, rows.size + most / 4), (row) => runs.status[row] === STATUS.error);
  take(Math.min(most, rows.size + most / 4), (row) => runs.status[row] === STATUS['time-limit']);
  const stride = Math.ceil((runs.length - rows.size) / Math.max(1, most - rows.size));
  take(most, (row) => runs.instance[row] % Math.min(stride, instances.count) === 0);
  return [...rows];
}
