import type { MethodJob } from '../../workers/jobs.ts';
import { type BatchResult, runBatch } from '../coordinator/batch.ts';
import {
  BATCH_OPTIONS,
  type BatchOptions,
  checkOptions,
  methodNamed,
  settingsFor,
  settingsOf,
  warnerOf,
  warnOfUnused,
} from '../coordinator/options.ts';
import type { Input } from '../inputs/inputs.ts';
import type { MethodName } from '../methods/registry.ts';
import type { SettingsInput } from '../model/settings.ts';

export interface CompareOptions extends BatchOptions, Pick<SettingsInput, 'L' | 'bigM'> {
  /** Default `penalty` and `sos1`. */
  readonly methods?: readonly MethodName[];
  /** Keep each run's point, in the table `solutions`. Default false. */
  readonly solutions?: boolean;
  /** Keep each map of the `frontier` method, in the table `frontier`. Default true. */
  readonly frontiers?: boolean;
}

/** Runs each method on each instance. A run has one thread, so that times can be compared. */
export async function compare(input: Input, options: CompareOptions = {}): Promise<BatchResult> {
  checkOptions(options, [...BATCH_OPTIONS, 'methods', 'L', 'bigM', 'solutions', 'frontiers']);
  const { methods: names = ['penalty', 'sos1'], solutions = false, frontiers = true } = options;
  const methods = [...new Set(names.map(methodNamed))];
  const settings = settingsOf(options);
  warnOfUnused(methods, settings, warnerOf(options));
  const jobs = methods.map(
    (name): MethodJob => ({
      name,
      settings: settingsFor(name, settings),
      solutions,
      frontiers: frontiers && name === 'frontier',
    }),
  );
  return runBatch(input, { command: 'compare', jobs, settings }, options);
}
