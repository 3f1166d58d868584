// Spreads one instance over the workers: the blocks of a large linear model, or else ranges of L. The parts
// depend on the instance alone, so the result is the same for any number of workers.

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
import { isLinear, WHOLE_RANGE } from '../methods/frontier/frontier.ts';
import { dealBlocks, splitBlocks } from '../methods/frontier/linear/blocks.ts';
import { routeOver } from '../methods/frontier/linear/linear-frontier.ts';
import { routeThrough } from '../methods/frontier/linear/linear-solutions.ts';
import type { RecordedPath } from '../methods/frontier/linear/recorded-paths.ts';
import type { Route } from '../methods/frontier/linear/walk/vertices.ts';
import { type SweepPoint, sweepChunks } from '../methods/sweep.ts';
import { InputError } from '../model/errors.ts';
import type { Problem } from '../model/problem.ts';
import { reduce } from '../model/reduction.ts';
import type { Settings } from '../model/settings.ts';
import type { Pool } from './pool.ts';
import { WorkerFault } from './watchdog.ts';

/** From this many columns, walking the blocks takes longer than starting threads and sending them their shares. */
const LARGE_COLUMNS = 10_000;

export async function splitFrontier(
  problem: Problem,
  settings: Settings,
  pool: Pool,
): Promise<Timed<Answer>> {
  const { timeLimit } = settings;
  // On HiGHS a large frontier is mapped in ranges, as `frontierRanges` has it for one thread too.
  const walked =
    settings.engine === 'highs'
      ? null
      : await walkInShares(problem, routeOver(WHOLE_RANGE), settings, pool, pool.workers);
  if (walked) {
    const limit = timeLeft(timeLimit, walked.seconds);
    const merged = await pool.call(
      'mergeFrontier',
      { problem, settings, limit, paths: walked.value },
      { limit: timeLimit },
    );
    return { value: merged.value, seconds: walked.seconds + merged.seconds };
  }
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

/** The paths of the problem's blocks, walked by up to `lanes` workers; null where sharing them would not pay. */
async function walkInShares(
  problem: Problem,
  route: Route,
  settings: Settings,
  pool: Pool,
  lanes: number,
): Promise<Timed<RecordedPath[]> | null> {
  if (lanes < 2 || !isLinear(problem) || problem.cost.length < LARGE_COLUMNS) return null;
  const start = performance.now();
  const blocks = splitBlocks(reduce(problem));
  if (blocks.length < 2) return null;
  const shares = dealBlocks(blocks, lanes);
  const seconds = (performance.now() - start) / 1000;
  const parts = await inLanes(shares, lanes, timeLeft(settings.timeLimit, seconds), (share, limit) =>
    pool.call('walkBlocks', { blocks: share.map((b) => blocks[b]), route, settings, limit }, { limit }),
  );
  const paths = new Array<RecordedPath>(blocks.length);
  for (const [s, share] of shares.entries())
    for (const [k, b] of share.entries()) paths[b] = parts.value[s][k];
  return { value: paths, seconds: seconds + parts.seconds };
}

function timeLeft(limit: number | null, spent: number): number | null {
  return limit === null ? null : Math.max(0, limit - spent);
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
    const walked = await walkInShares(
      problem,
      routeThrough([...Ls].sort((a, b) => a - b)),
      settings,
      pool,
      lanes,
    );
    const { value: paths, seconds = 0 } = walked ?? {};
    const parts = await inLanes<number[], SweepPoint[]>(
      chunks,
      lanes,
      timeLeft(settings.timeLimit, seconds),
      (chunk, limit) =>
        pool.call(
          'sweep',
          { problem, settings, limit, Ls: chunk.map((k) => Ls[k]), paths },
          { limit: paths ? settings.timeLimit : limit },
        ),
    );
    return sweepResult(facts, chunks, parts.value, seconds + parts.seconds);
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
        const { value, seconds } = await run(parts[k], timeLeft(limit, spent));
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
