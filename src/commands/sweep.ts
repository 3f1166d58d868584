import { type BatchResult, runBatch } from '../coordinator/batch.ts';
import { BATCH_OPTIONS, type BatchOptions, checkOptions, settingsOf } from '../coordinator/options.ts';
import type { Input } from '../inputs/inputs.ts';
import { valuesOfL } from './l-values.ts';

export interface SweepOptions extends BatchOptions {
  /** Numbers, or a spec: `0,0.5,10`, `lin:0:5:101` or `log:1e-3:1e3:1000`. */
  readonly L: string | number | Iterable<number>;
}

/** Solves the penalty problem of each instance at each L. The time limit is for all the values of one instance. */
export async function sweep(input: Input, options: SweepOptions): Promise<BatchResult> {
  checkOptions(options, [...BATCH_OPTIONS, 'L']);
  const Ls = valuesOfL(options.L);
  const settings = settingsOf({ ...options, L: null });
  return runBatch(input, { command: 'sweep', jobs: [{ name: 'sweep', settings, Ls }], settings }, options);
}
