// How often the penalty method can work at all, from the rows of the `frontier` method.

import { type Dataset, STATUS } from './dataset.ts';
import type { Group, Grouping } from './groups.ts';
import { type Quantiles, Sample } from './quantiles.ts';

/** `someLWorks`, `noLWorks`, `infeasible` and `unsettled` add up to `instances`. */
export interface FrontierSummary extends Group {
  readonly instances: number;
  /** An optimum at L = 0 is complementary. */
  readonly relaxationSuffices: number;
  readonly someLWorks: number;
  readonly theorem4Applies: number;
  readonly noLWorks: number;
  /** Of `noLWorks`, those where the verdict rests on samples of L, and is no proof. */
  readonly noSampledLWorks: number;
  /** Not even the relaxation has a point. */
  readonly infeasible: number;
  /** Cut short by the time limit or an error. */
  readonly unsettled: number;
  /** Over the instances that have a finite one. */
  readonly lBar: Quantiles | null;
}

/** For each instance, the first row of the runs that holds its `frontier` verdicts. */
export function frontierRows({ runs, instances }: Dataset): number[] {
  const isFrontier = runs.methods.map(({ name }) => name === 'frontier');
  const seen = new Uint8Array(instances.count);
  const rows: number[] = [];
  for (let row = 0; row < runs.length; row++) {
    if (!isFrontier[runs.method[row]] || seen[runs.instance[row]] === 1) continue;
    seen[runs.instance[row]] = 1;
    rows.push(row);
  }
  return rows;
}

export function summariseFrontiers(data: Dataset, grouping: Grouping): FrontierSummary[] {
  const { reader, instance, status } = data.runs;
  const rows = frontierRows(data);
  if (rows.length === 0) return [];
  const lBar = reader.numbers('lBar');
  const [suffices, works, applies] = ['relaxationSuffices', 'someLWorks', 'theorem4Applies'].map((name) =>
    reader.flags(name),
  );
  const isSampled = sampledInstances(data);
  const tallies = grouping.groups.map(() => ({
    instances: 0,
    relaxationSuffices: 0,
    someLWorks: 0,
    theorem4Applies: 0,
    noLWorks: 0,
    noSampledLWorks: 0,
    infeasible: 0,
    unsettled: 0,
    lBar: new Sample(),
  }));
  for (const row of rows) {
    const tally = tallies[grouping.of[instance[row]]];
    tally.instances++;
    if (suffices[row] === 1) tally.relaxationSuffices++;
    if (applies[row] === 1) tally.theorem4Applies++;
    if (status[row] === STATUS.infeasible) tally.infeasible++;
    else if (works[row] === 1) tally.someLWorks++;
    else if (works[row] === 0) {
      tally.noLWorks++;
      tally.noSampledLWorks += isSampled[instance[row]];
    } else tally.unsettled++;
    tally.lBar.add(lBar[row]);
  }
  return tallies
    .map((tally, g) => ({ ...grouping.groups[g], ...tally, lBar: tally.lBar.quantiles() }))
    .filter(({ instances }) => instances > 0);
}

function sampledInstances({ faces, instances }: Dataset): Uint8Array {
  const exact = faces.reader.flags('exact');
  const isSampled = new Uint8Array(instances.count);
  for (let row = 0; row < faces.length; row++) if (exact[row] === 0) isSampled[faces.instance[row]] = 1;
  return isSampled;
}
