// Spreads the L range of one instance over the workers. The parts depend on the instance alone, so the
// result is the same for any number of workers.

import { frameOf, load, type Task } from '../../workers/chunk.ts';
import {
  type Answer,
  failedResult,
  frontierAnswer,
  type SweepJob,
  sweepResult,
  type UnitResult,
} from '../../workers/jobs.ts';
import type { Timed } from '../../workers/operations.ts';
import { factsOf } from '../inputs/instance.ts';
import { type SweepPoint, sweepChunks } from '../methods/sweep.ts';
import { InputError } from '../model/errors.ts';
import type { Problem } from '../model/problem.ts';
import type { Settings } from '../model/settings.ts';
import type { Pool } from './pool.ts';
import { WorkerFault } from './watchdog.ts';

export async function splitFrontier(
  problem: Problem,
  settings: Settings,
  pool: Pool,
): Promise<Timed<Answer>> {
  const { timeLimit } = settings;
  const start = await pool.call(
    'startFrontier',
    { problem, settings, limit: timeLimit },
    { limit: timeLimit },
  );
  if (!Array.isArray(start.value)) return { value: start.value, seconds: start.seconds };
  const maps = await inLanes(
    start.value,
    pool.workers,
    timeLimit && timeLimit - start.seconds,
    (range, limit) => pool.call('mapRange', { problem, settings, limit, range }, { limit }),
  );
  return { value: frontierAnswer(problem, maps.value, settings), seconds: start.seconds + maps.seconds };
}

/** For fewer instances than workers. */
export async function splitSweep(
  tasks: readonly Task[],
  job: SweepJob,
  pool: Pool,
  record: (frame: Uint8Array) => void,
): Promise<void> {
  const sweepOne = async (task: Task, share: number): Promise<void> => {
    record(frameOf(task, job, await sweepInParts(task, job, pool, share)));
  };
  await Promise.all(tasks.map((task, k) => sweepOne(task, Math.ceil((pool.workers - k) / tasks.length))));
}

async function sweepInParts(
  { instance }: Task,
  job: SweepJob,
  pool: Pool,
  lanes: number,
): Promise<UnitResult> {
  const { settings, Ls } = job;
  const { problem, fault } = load(instance, pool.warn);
  const facts = factsOf(instance, problem);
  if (problem === null) return failedResult(job, facts, 'error', fault, null);
  try {
    const chunks = sweepChunks(problem, Ls);
    const parts = await inLanes<number[], SweepPoint[]>(chunks, lanes, settings.timeLimit, (chunk, limit) =>
      pool.call('sweep', { problem, settings, limit, Ls: chunk.map((k) => Ls[k]) }, { limit }),
    );
    return sweepResult(facts, chunks, parts.value, parts.seconds);
  } catch (error) {
    if (error instanceof WorkerFault)
      return failedResult(job, facts, error.status, error.message, error.seconds);
    if (error instanceof InputError) return failedResult(job, facts, 'error', error.message, null);
    throw error;
  }
}

/**
 * Runs the parts, `lanes` at a time, within `limit` seconds. Time is counted per lane, in the calls
 * themselves, so that the start of a thread is no part of it.
 */
async function inLanes<Part, Result>(
  parts: readonly Part[],
  lanes: number,
  limit: number | null,
  run: (part: Part, limit: number | null) => Promise<Timed<Result>>,
): Promise<Timed<Result[]>> {
  const results: Result[] = [];
  const faults: unknown[] = [];
  let next = 0;
  const lane = async (): Promise<number> => {
    let spent = 0;
    try {
      while (next < parts.length && faults.length === 0) {
        const k = next++;
        const { value, seconds } = await run(parts[k], limit === null ? null : Math.max(0, limit - spent));
        results[k] = value;
        spent += seconds;
      }
    } catch (error) {
      faults.push(error);
    }
    return spent;
  };
  const spent = await Promise.all(Array.from({ length: lanes }, lane));
  if (faults.length > 0) throw faults[0];
  return { value: results, seconds: Math.max(...spent) };
}
