import { z } from 'zod';
import { InputError } from '../model/errors.ts';
import { type Audit, audit, type Contradiction } from './consistency.ts';
import { type Dataset, readDataset } from './dataset.ts';
import { type FrontierSummary, summariseFrontiers } from './frontiers.ts';
import { groupInstances } from './groups.ts';
import type { MethodSummary } from './method-summary.ts';
import { gapsOf, summariseMethods } from './methods.ts';
import { GROUP_KEYS, type GroupKey, parameterKeys } from './names.ts';
import { readReferences } from './reference/reference-file.ts';
import { matchReferences } from './reference/reference-match.ts';
import { frontierShares, type ShareSummary, sweepShares } from './shares.ts';
import { openSources, type RunSources, type Source } from './sources.ts';

export interface StatsOptions {
  /** `family`, `size`, `L`, or parameters of a generator or grid. Runs are always grouped by method. */
  readonly by?: GroupKey | readonly GroupKey[];
  /** A CSV file of known optima. */
  readonly reference?: string;
  /** Objectives that differ by at most this times max(1, |objective|) agree. Default 1e-5, or twice a looser gap. */
  readonly tolerance?: number;
  /** The shift of the geometric means, in seconds. Default 0.01. */
  readonly shift?: number;
}

export interface Statistics {
  readonly instances: number;
  readonly by: readonly GroupKey[];
  readonly tolerance: number;
  readonly shift: number;
  /** What a mean charges for a failure: the longest time limit, or time of a run that had none. */
  readonly failureSeconds: number | null;
  readonly methods: readonly MethodSummary[];
  readonly frontiers: readonly FrontierSummary[];
  readonly shares: readonly ShareSummary[];
  readonly contradictions: readonly Contradiction[];
  /** How many rows the reference has, how many instances found theirs, and which fit several. */
  readonly reference: {
    readonly rows: number;
    readonly matched: number;
    readonly ambiguous: readonly string[];
  } | null;
  /** What a reader of these numbers should know first. */
  readonly warnings: readonly string[];
}

/** The statistics, with the columns behind them. */
export interface Analysis {
  readonly sources: readonly Source[];
  readonly data: Dataset;
  readonly audit: Audit;
  readonly gaps: Float64Array;
  readonly statistics: Statistics;
  /** The same runs in other groups. */
  groupedBy(keys: readonly GroupKey[]): Statistics;
}

const groupKey = z.string().min(1);
const schema = z.strictObject({
  by: z
    .union([groupKey, z.array(groupKey)], {
      error: `expected some of ${GROUP_KEYS.join(', ')}, or parameters`,
    })
    .default([]),
  reference: z.string().optional(),
  tolerance: z.number().nonnegative().optional(),
  shift: z.number().positive().default(0.01),
});

export function stats(runs: RunSources, options: StatsOptions = {}): Statistics {
  return analyse(openSources(runs), options).statistics;
}

export function analyse(sources: readonly Source[], options: StatsOptions): Analysis {
  const parsed = checkedOptions(options);
  const loosest = Math.max(...sources.map(({ manifest }) => manifest?.tolerances.gap ?? 0));
  const { reference: file, tolerance = Math.max(1e-5, 2 * loosest), shift } = parsed;
  const asked = [...new Set([parsed.by].flat())];
  const by = [...GROUP_KEYS.filter((key) => asked.includes(key)), ...parameterKeys(asked)];
  const doubts: string[] = [];
  const known = file === undefined ? [] : readReferences(file, (message) => doubts.push(message));

  const data = readDataset(sources);
  const { references, ambiguous } = matchReferences(data.instances, known);
  const checked = audit(data, references, tolerance);
  const gaps = gapsOf(data, checked, tolerance);
  const reference = file === undefined ? null : { rows: known.length, matched: references.size, ambiguous };
  const groupedBy = (keys: readonly GroupKey[]): Statistics => {
    const grouping = groupInstances(data, keys);
    const { methods, failureSeconds } = summariseMethods(data, checked, gaps, grouping, {
      byL: keys.includes('L'),
      shift,
    });
    return {
      instances: data.instances.count,
      by: keys,
      tolerance,
      shift,
      failureSeconds,
      methods,
      frontiers: summariseFrontiers(data, grouping),
      shares: [...sweepShares(data, grouping), ...frontierShares(data, grouping)],
      contradictions: checked.contradictions,
      reference,
      warnings: [...warningsOf(sources, reference), ...doubts],
    };
  };
  return { sources, data, audit: checked, gaps, statistics: groupedBy(by), groupedBy };
}

export function checkedOptions(options: StatsOptions): z.output<typeof schema> {
  const parsed = schema.safeParse(options);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw new InputError('usage', `${String(path[0] ?? 'options')}: ${message}`);
}

export function warningsOf(sources: readonly Source[], reference: Statistics['reference'] = null): string[] {
  const warnings = sources
    .filter(({ manifest }) => manifest?.complete === false)
    .map(({ folder }) => `${folder ?? 'The run'} is unfinished: these are its rows so far.`);
  if (reference?.matched === 0) warnings.push('No row of the reference names an instance of this run.');
  if (reference?.ambiguous.length) {
    const names = reference.ambiguous.slice(0, 5).join(', ');
    warnings.push(
      `Several rows of the reference fit each of ${reference.ambiguous.length} instances, so none was used: ${names}.`,
    );
  }
  return warnings;
}
