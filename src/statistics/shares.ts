// The share of complementary solutions by L, from the points of a sweep or from exact frontiers.

import { ABSENT } from '../results/block.ts';
import { ALL, BREAKPOINT, type Dataset, type Faces, SEGMENT, SOME } from './dataset.ts';
import type { Group, Grouping } from './groups.ts';
import { type Quantiles, Sample } from './quantiles.ts';

const STEPS_PER_DECADE = 10;
const WIDEST_DECADE = 9;
/** A breakpoint this close to a value of L, relatively, is that value. */
const SAME_L = 1e-9;

export interface ShareSummary extends Group {
  readonly source: 'sweep' | 'frontier';
  readonly L: number;
  readonly instances: number;
  /** In a sweep, the point found is complementary. On a frontier, at least one optimal solution is. */
  readonly complementary: number;
  readonly share: number;
  /** On a frontier, every optimal solution is complementary; null in a sweep. */
  readonly allComplementary: number | null;
  /** Of the points of a sweep. */
  readonly violation: Quantiles | null;
}

export function sweepShares({ points }: Dataset, grouping: Grouping): ShareSummary[] {
  const cells = grouping.groups.map(
    () => new Map<number, { instances: number; complementary: number; violation: Sample }>(),
  );
  for (let row = 0; row < points.length; row++) {
    const cell = cells[grouping.of[points.instance[row]]];
    const tally = cell.get(points.L[row]) ?? { instances: 0, complementary: 0, violation: new Sample() };
    if (tally.instances++ === 0) cell.set(points.L[row], tally);
    if (points.complementary[row] === 1) tally.complementary++;
    tally.violation.add(points.maxViolation[row]);
  }
  return cells.flatMap((cell, g) =>
    [...cell]
      .sort(([a], [b]) => a - b)
      .map(
        ([L, { instances, complementary, violation }]): ShareSummary => ({
          ...grouping.groups[g],
          source: 'sweep',
          L,
          instances,
          complementary,
          share: complementary / instances,
          allComplementary: null,
          violation: violation.quantiles(),
        }),
      ),
  );
}

/** At L = 0 and on a logarithmic grid that spans the breakpoints. */
export function frontierShares({ faces }: Dataset, grouping: Grouping): ShareSummary[] {
  const grid = gridOver(faces);
  const [below, above] = [grid.map((L) => L * (1 - SAME_L)), grid.map((L) => L * (1 + SAME_L))];
  const tallies = grouping.groups.map(() => ({
    instances: 0,
    // The change in each count from one L of the grid to the next.
    changes: [ALL, SOME].map(() => new Int32Array(grid.length + 1)),
  }));
  let previous = ABSENT;
  let covered = 0;
  for (let row = 0; row < faces.length; row++) {
    const [kind, verdict] = [faces.kind[row], faces.verdict[row]];
    if (kind !== SEGMENT && kind !== BREAKPOINT) continue;
    const tally = tallies[grouping.of[faces.instance[row]]];
    if (faces.instance[row] !== previous) {
      tally.instances++;
      previous = faces.instance[row];
      covered = ABSENT;
    }
    if (verdict !== ALL && verdict !== SOME) continue;
    let from =
      kind === SEGMENT ? countUpTo(below, faces.lFrom[row], true) : countUpTo(above, faces.L[row], false);
    const end = kind === SEGMENT ? faces.lTo[row] : faces.L[row];
    const to = Number.isNaN(end)
      ? grid.length
      : countUpTo(kind === SEGMENT ? above : below, end, kind !== SEGMENT);
    // Two breakpoints may both be as good as one L of the grid.
    if (kind === BREAKPOINT && from === covered) from++;
    if (from >= to) continue;
    if (kind === BREAKPOINT) covered = from;
    tally.changes[verdict][from]++;
    tally.changes[verdict][to]--;
  }
  return tallies.flatMap(({ instances, changes }, g) => {
    let [all, some] = [0, 0];
    return (instances > 0 ? grid : []).map((L, k): ShareSummary => {
      all += changes[ALL][k];
      some += changes[SOME][k];
      const counts = { instances, complementary: all + some, share: (all + some) / instances };
      return {
        ...grouping.groups[g],
        source: 'frontier',
        L,
        ...counts,
        allComplementary: all,
        violation: null,
      };
    });
  });
}

function gridOver({ L, kind, length }: Faces): number[] {
  let [least, most] = [1, 1];
  for (let row = 0; row < length; row++) {
    if (kind[row] !== BREAKPOINT || !(L[row] > 0)) continue;
    least = Math.min(least, L[row]);
    most = Math.max(most, L[row]);
  }
  const first = Math.max(-WIDEST_DECADE, Math.ceil(Math.log10(least)) - 1);
  const last = Math.min(WIDEST_DECADE, Math.floor(Math.log10(most)) + 1);
  const steps = Array.from({ length: (last - first) * STEPS_PER_DECADE + 1 }, (_, k) => k / STEPS_PER_DECADE);
  return [0, ...steps.map((step) => Number((10 ** (first + step)).toPrecision(3)))];
}

/** How many of the ascending `values` are below `limit`, or equal to it if `inclusive`. */
function countUpTo(values: readonly number[], limit: number, inclusive: boolean): number {
  let [low, high] = [0, values.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (values[middle] < limit || (inclusive && values[middle] === limit)) low = middle + 1;
    else high = middle;
  }
  return low;
}
