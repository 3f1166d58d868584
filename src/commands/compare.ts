import type { MethodJob } from '../../workers/jobs.ts';
import { type BatchResult, runBatch } from '../coordinator/batch.ts';
import {
  BATCH_OPTIONS,
  type BatchOptions,
  checkOptions,
  settingsOf,
  warnerOf,
  warnOfUnused,
} from '../coordinator/options.ts';
import { findProgram, isBareName, type SolverProgram } from '../external/programs.ts';
import type { Input } from '../inputs/inputs.ts';
import { InputError } from '../model/errors.ts';
import type { SettingsInput } from '../model/settings.ts';
import { type MethodSpec, type Variant, variantsOf } from './variants.ts';

export interface CompareOptions extends BatchOptions, Pick<SettingsInput, 'L' | 'bigM'> {
  /** Names, or specs such as `penalty:L=1,10,100` and `sos1:solver=scip`. Default `penalty` and `sos1`. */
  readonly methods?: readonly MethodSpec[];
  /** Keep each run's point, in the table `solutions`. Default false. */
  readonly solutions?: boolean;
  /** Keep each map of the `frontier` method, in the table `frontier`. Default true. */
  readonly frontiers?: boolean;
}

/** Runs each method on each instance. A run has one thread, so that times can be compared. */
export async function compare(input: Input, options: CompareOptions = {}): Promise<BatchResult> {
  checkOptions(options, [...BATCH_OPTIONS, 'methods', 'L', 'bigM', 'solutions', 'frontiers']);
  const { methods: names = ['penalty', 'sos1'], solutions = false, frontiers = true } = options;
  const settings = settingsOf(options);
  const variants = variantsOf(names, settings);
  warnOfUnused([...new Set(variants.map(({ name }) => name))], settings, warnerOf(options));
  const programs = programsOf(variants, options.queue !== undefined);
  // The table of frontiers has no column for the method, and every variant maps the same one.
  const mapped = frontiers ? variants.find(({ name }) => name === 'frontier') : undefined;
  const jobs = variants.map(
    (variant): MethodJob => ({
      name: variant.name,
      settings: variant.settings,
      solutions,
      frontiers: variant === mapped,
      ...(variant.label !== variant.name && { variant: variant.label }),
      ...(variant.solver !== null && { solver: programs.get(variant.solver) }),
    }),
  );
  return runBatch(input, { command: 'compare', jobs, settings }, options);
}

function programsOf(variants: readonly Variant[], isQueued: boolean): Map<string, SolverProgram> {
  const find = (solver: string): SolverProgram => {
    if (!isQueued) return findProgram(solver);
    if (isBareName(solver)) return { program: solver, version: null };
    const remedy = 'give a name, and start the workers with --allow-solver NAME=PATH';
    throw new InputError('usage', `solver=${solver}: a queue takes no path; ${remedy}`);
  };
  const solvers = new Set(variants.flatMap(({ solver }) => solver ?? []));
  return new Map([...solvers].map((solver) => [solver, find(solver)]));
}
