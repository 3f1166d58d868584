// The options of the library's functions, and their checks.

import { availableParallelism } from 'node:os';
import { z } from 'zod';
import { METHOD_NAMES, type MethodName } from '../methods/registry.ts';
import { InputError } from '../model/errors.ts';
import { resolveSettings, type Settings, type SettingsInput } from '../model/settings.ts';
import { unknownName } from '../model/suggest.ts';

export interface RunOptions extends Pick<SettingsInput, 'engine' | 'timeLimit' | 'tolerances'> {
  /** Threads; by default one per core. With a queue, the chunks that are under way at once. */
  readonly workers?: number;
  /** A run folder to write, or to continue. */
  readonly out?: string;
  /** Stops the work, and rejects with its reason. The rows so far stay in `out`. */
  readonly signal?: AbortSignal;
  /** In a bilevel file, take a leader's variable `r_dual` for the multiplier of the follower's row `r`. */
  readonly linkDuals?: boolean;
  /** Hears of doubts about a file, and of inputs and options that are left out. By default these go to `process.emitWarning`. */
  readonly onWarning?: (message: string) => void;
}

/** Counts of runs: one method, or one sweep, on one instance. */
export interface Progress {
  /** With the reused ones. */
  readonly done: number;
  /** Null while the length of an iterable is unknown. */
  readonly total: number | null;
  /** Taken from the run folder rather than run again. */
  readonly reused: number;
  readonly errors: number;
}

/** How far one `solve` or `frontier` has come, in the model's own sense. What is not known yet is null. */
export interface RunProgress {
  readonly seconds: number;
  /** Of the best complementary point so far. */
  readonly objective: number | null;
  readonly bound: number | null;
  /** Between the two, relative to max(1, |objective|). */
  readonly gap: number | null;
  readonly nodes: number | null;
  /** The frontier is mapped up to here. */
  readonly L: number | null;
}

export interface SingleRunOptions extends RunOptions {
  /** Called a few times a second, unless the run ends sooner. */
  readonly onProgress?: (progress: RunProgress) => void;
  /** Ends the run as its time limit would: it resolves with what has been found. */
  readonly stopSignal?: AbortSignal;
}

export interface BatchOptions extends RunOptions {
  /** `i/n`: run only every nth instance, from the ith on. 0/n is the same as n/n. */
  readonly shard?: string;
  /** A `redis://` or `rediss://` URL: hand the work to the `worker` processes of that server. */
  readonly queue?: string;
  /** Run again what reached its time limit, and keep the other rows even if the limit has changed. */
  readonly rerunTimeouts?: boolean;
  readonly onProgress?: (progress: Progress) => void;
}

const MOST_WORKERS = 1024;
const callback = z.custom((value) => typeof value === 'function', 'expected a function');
const checkedElsewhere = z.unknown();

const OPTIONS = {
  workers: z.int().min(1).max(MOST_WORKERS),
  out: z.string().min(1),
  signal: z.instanceof(AbortSignal),
  stopSignal: z.instanceof(AbortSignal),
  onWarning: callback,
  onProgress: callback,
  onReady: callback,
  shard: z.string(),
  queue: z.string(),
  rerunTimeouts: z.boolean(),
  linkDuals: z.boolean(),
  solutions: z.boolean(),
  frontiers: z.boolean(),
  method: z.string(),
  methods: z.array(z.string()).min(1),
  allowSolvers: z.array(z.string()),
  leaseSeconds: z.number().min(0.1).max(3600),
  engine: checkedElsewhere,
  timeLimit: checkedElsewhere,
  tolerances: checkedElsewhere,
  L: checkedElsewhere,
  bigM: checkedElsewhere,
  start: z.custom(
    (value) => typeof value === 'string' || typeof value === 'object',
    'expected values, a result or a path',
  ),
} satisfies Record<string, z.ZodType>;

type OptionName = keyof typeof OPTIONS;

export interface WorkerOptions extends Pick<RunOptions, 'workers' | 'onWarning'> {
  /** A `redis://` or `rediss://` URL. */
  readonly queue: string;
  /** How long this worker may be silent before its tasks go to another. Default 15. */
  readonly leaseSeconds?: number;
  /** The solvers that jobs may name, each as NAME or NAME=PATH. Default none. */
  readonly allowSolvers?: readonly string[];
  /** Stops the worker, which gives its tasks back. */
  readonly signal?: AbortSignal;
  /** Called once the server has answered. */
  readonly onReady?: () => void;
}

export const RUN_OPTIONS: readonly OptionName[] = [
  'engine',
  'timeLimit',
  'tolerances',
  'workers',
  'out',
  'signal',
  'linkDuals',
  'onWarning',
];
export const SINGLE_RUN_OPTIONS: readonly OptionName[] = [...RUN_OPTIONS, 'onProgress', 'stopSignal'];
export const BATCH_OPTIONS: readonly OptionName[] = [
  ...RUN_OPTIONS,
  'shard',
  'queue',
  'rerunTimeouts',
  'onProgress',
];

/** A mistyped option is refused, since it would otherwise change the results in silence. */
export function checkOptions(options: object, allowed: readonly OptionName[]): void {
  if (typeof options !== 'object' || options === null)
    throw new InputError('usage', 'the options must be an object');
  for (const [key, value] of Object.entries(options)) {
    if (value === undefined) continue;
    const name = allowed.find((known) => known === key);
    if (name === undefined) throw new InputError('usage', unknownName('option', key, allowed));
    const fault = OPTIONS[name].safeParse(value).error?.issues[0];
    if (fault) throw new InputError('usage', `${name}: ${fault.message}`);
  }
}

export function workersOf({ workers }: Pick<RunOptions, 'workers'>): number {
  return workers ?? availableParallelism();
}

export function warnerOf({ onWarning }: Pick<RunOptions, 'onWarning'>): (message: string) => void {
  return onWarning ?? ((message) => process.emitWarning(message));
}

export function settingsOf({ engine, timeLimit, tolerances, L, bigM }: SettingsInput): Settings {
  return resolveSettings({ engine, timeLimit, tolerances, L, bigM });
}

export function methodNamed(name: string): MethodName {
  const method = METHOD_NAMES.find((known) => known === name);
  if (method === undefined) throw new InputError('usage', unknownName('method', name, METHOD_NAMES));
  return method;
}

/** Without what the method does not use, so that a new L leaves the rows of `sos1` valid. */
export function settingsFor(method: MethodName, settings: Settings): Settings {
  const takesL = method === 'penalty' || method === 'penalty-schur';
  return { ...settings, L: takesL ? settings.L : null, bigM: method === 'big-m' ? settings.bigM : null };
}

export function warnOfUnused(
  methods: readonly MethodName[],
  settings: Settings,
  warn: (message: string) => void,
): void {
  const isUnused = (key: 'L' | 'bigM'): boolean =>
    settings[key] !== null && methods.every((method) => settingsFor(method, settings)[key] === null);
  if (isUnused('L')) warn(`L is for penalty and penalty-schur, and has no effect on ${methods.join(', ')}`);
  if (isUnused('bigM')) warn(`M is for big-m, and has no effect on ${methods.join(', ')}`);
}
