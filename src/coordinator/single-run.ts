// One method on one model, as `solve` and `frontier` run it: on this thread if it is tiny, otherwise on
// as many workers as the method can use.

import { frameOf } from '../../workers/chunk.ts';
import { type Answer, type MethodJob, methodResult } from '../../workers/jobs.ts';
import type {
  OperationInput,
  OperationName,
  OperationResult,
  Step,
  Timed,
} from '../../workers/operations.ts';
import { factsOf, type Instance, isTiny } from '../inputs/instance.ts';
import type { MethodName } from '../methods/registry.ts';
import { InputError } from '../model/errors.ts';
import { type Problem, shownColumns } from '../model/problem.ts';
import type { Settings } from '../model/settings.ts';
import type { Outcome } from '../outcome/outcome.ts';
import { messageOf, RunFailure } from '../results/failure.ts';
import { provenanceOf } from '../results/manifest.ts';
import { emptyOutcome } from '../results/rows.ts';
import { tryInThread } from './in-thread.ts';
import { type SingleRunOptions, warnerOf, workersOf } from './options.ts';
import { type Pool, withPool } from './pool.ts';
import { withProgress } from './run-progress.ts';
import { sharedSearch } from './shared-search.ts';
import { splitFrontier } from './split.ts';
import { WorkerFault } from './watchdog.ts';

export interface SingleRun {
  readonly command: 'solve' | 'frontier';
  readonly instance: Instance;
  readonly problem: Problem;
  readonly method: MethodName;
  readonly settings: Settings;
  /** The checked point of `problem.start`, and the time that it took, which counts toward the limit. */
  readonly start?: Timed<Outcome | null>;
  /** The workers' entry file, if not the usual one. */
  readonly entry?: URL;
}

/** A failure of the method comes back as an `error` outcome. With `out`, the run's rows replace any earlier ones. */
export async function runSingle(run: SingleRun, options: SingleRunOptions): Promise<Timed<Answer>> {
  options.signal?.throwIfAborted();
  if (options.out === undefined) return answerFromStart(run, options);
  const { command, instance, problem, method, settings } = run;
  const { RunFolder } = await import('../results/run-folder.ts');
  const folder = new RunFolder(
    options.out,
    provenanceOf({ command, methods: [method], workers: workersOf(options), shard: null }, settings),
  );
  let complete = false;
  try {
    const found = await answerFromStart(run, options);
    const job: MethodJob = { name: method, settings, solutions: true, frontiers: true };
    const result = methodResult(job, problem, factsOf(instance, problem), found.value, found.seconds);
    if (folder.journalIndex.history(instance.name, method).length > 0)
      warnerOf(options)(`${options.out} held a row of ${method} on ${instance.name}, which is replaced`);
    // No batch reuses a row without a key. This one's time may be that of many threads.
    folder.record(frameOf({ instance, rank: 0, key: 0 }, job, result));
    complete = !options.stopSignal?.aborted;
    return found;
  } finally {
    try {
      folder.publish(complete);
    } finally {
      folder.close();
    }
  }
}

/** Makes one call about a problem: on this thread if that will do, otherwise on a worker. */
export async function callOnce<Name extends OperationName>(
  name: Name,
  input: OperationInput<Name> & Step & { problem: Problem },
  options: SingleRunOptions,
): Promise<Timed<OperationResult<Name>>> {
  const found = isTiny(input.problem) ? await tryInThread(name, input) : null;
  const pool = { workers: workersOf(options), signal: options.signal, stopSignal: options.stopSignal };
  return found ?? withPool(pool, (threads) => threads.call(name, input, { limit: input.limit }));
}

/** A search that is cut short never ends worse than it began. */
async function answerFromStart(run: SingleRun, options: SingleRunOptions): Promise<Timed<Answer>> {
  const { start, settings, problem } = run;
  if (!start) return timedAnswer(run, options);
  const timeLimit =
    settings.timeLimit && Math.max(settings.timeLimit - start.seconds, settings.timeLimit / 10);
  const { value, seconds } = await timedAnswer({ ...run, settings: { ...settings, timeLimit } }, options);
  const { status, objective, bound, nodes, message } = value.outcome;
  const loss =
    (problem.sense === 'max' ? -1 : 1) * ((objective ?? Number.NaN) - (start.value?.objective ?? 0));
  const outcome =
    start.value && status === 'time-limit' && !(loss <= 0)
      ? { ...start.value, bound, nodes, message }
      : value.outcome;
  return { value: { ...value, outcome }, seconds: start.seconds + seconds };
}

async function timedAnswer(run: SingleRun, options: SingleRunOptions): Promise<Timed<Answer>> {
  const { problem, method, settings, entry } = run;
  const { signal, stopSignal, onProgress } = options;
  const start = performance.now();
  try {
    const input = { problem, method, settings, limit: settings.timeLimit };
    const found = isTiny(problem) && entry === undefined ? await tryInThread('answer', input) : null;
    if (found) return found;
    const { value, seconds } = await withPool(
      { workers: workersOf(options), signal, stopSignal, entry },
      (pool) => withProgress(pool, problem, onProgress, () => onPool(input, pool)),
    );
    const isStopped = stopSignal?.aborted && value.outcome.status === 'time-limit';
    const outcome = isStopped ? { ...value.outcome, message: 'stopped on request' } : value.outcome;
    return { value: { ...value, outcome }, seconds };
  } catch (error) {
    signal?.throwIfAborted();
    if (error instanceof InputError || error instanceof RunFailure) throw error;
    const fault = error instanceof WorkerFault ? error : null;
    const outcome = emptyOutcome(
      fault?.status ?? 'error',
      messageOf(error),
      typeof settings.L === 'number' ? settings.L : null,
    );
    return { value: { outcome, map: null }, seconds: fault?.seconds ?? (performance.now() - start) / 1000 };
  }
}

async function onPool(input: OperationInput<'answer'>, pool: Pool): Promise<Timed<Answer>> {
  const { problem, method, settings, limit } = input;
  if (pool.workers > 1 && method === 'frontier') return splitFrontier(problem, settings, pool);
  if (pool.workers > 1 && !problem.nonlinear && (method === 'sos1' || method === 'sos1-schur')) {
    const { value, seconds } = await sharedSearch(problem, method === 'sos1-schur', settings, pool);
    return { value: { outcome: value, map: null }, seconds };
  }
  return pool.call('answer', input, { limit });
}

/** By name. */
export function valuesOf(problem: Problem, x: Float64Array): Record<string, number> {
  return Object.fromEntries(shownColumns(problem).map((j) => [problem.columnNames[j], x[j] + 0]));
}
