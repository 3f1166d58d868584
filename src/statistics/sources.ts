import { realpathSync } from 'node:fs';
import { InputError } from '../model/errors.ts';
import type { Manifest } from '../results/manifest.ts';
import { openRun } from '../results/open-run.ts';
import type { ResultTables } from '../results/schemas.ts';

export type Source = ResultTables & { readonly folder?: string | null; readonly manifest?: Manifest };

/** Run folders, or the results that `compare` and `sweep` return. */
export type RunSources = string | Source | readonly (string | Source)[];

/** A folder that is named twice counts once. */
export function openSources(input: RunSources): Source[] {
  const sources = new Map<string | Source, Source>();
  for (const item of [input].flat()) {
    if (typeof item === 'string') {
      const run = openRun(item);
      sources.set(realpathSync(item), run);
    } else if (typeof item === 'object' && item !== null && 'runs' in item) sources.set(item, item);
    else throw new InputError('usage', 'expected a run folder, or the result of compare or sweep');
  }
  if (sources.size === 0) throw new InputError('usage', 'no run folder was given');
  return [...sources.values()];
}
