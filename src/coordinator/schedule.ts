// Deals the tasks of a batch out in chunks, whose size follows the time that tasks have lately taken.

import { setImmediate as nextTurn } from 'node:timers/promises';
import { type Chunk, frameOf, load, type Task } from '../../workers/chunk.ts';
import { failedResult, type Job } from '../../workers/jobs.ts';
import { factsOf } from '../inputs/instance.ts';
import type { Pool } from './pool.ts';
import { WorkerFault } from './watchdog.ts';

/** Runs some tasks of a chunk, hands their frames to `record`, and returns the others and the time spent. */
export type ChunkRunner = (
  chunk: Chunk,
  record: (frame: Uint8Array) => void,
) => Promise<{ readonly left: readonly Task[]; readonly seconds: number }>;

/** Long enough to hide the cost of a message, short enough to lose little to a kill. */
const CHUNK_SECONDS = 0.2;
const MOST_TASKS = 2000;

/** The tasks that wait for a worker. They are drawn from the plan only as they are needed. */
export class Backlog {
  private readonly plan: Iterator<Task>;
  private readonly ready: Task[] = [];

  constructor(plan: Iterable<Task>) {
    this.plan = plan[Symbol.iterator]();
  }

  take(count: number): Task[] {
    this.prepare(count);
    return this.ready.splice(0, count);
  }

  prepare(count: number): void {
    while (this.ready.length < count) {
      const next = this.plan.next();
      if (next.done) return;
      this.ready.push(next.value);
    }
  }

  giveBack(tasks: readonly Task[]): void {
    this.ready.unshift(...tasks);
  }
}

export interface Schedule {
  readonly jobs: readonly Job[];
  readonly backlog: Backlog;
  /** How many chunks may be under way at once. */
  readonly lanes: number;
  /** How many tasks have no rows yet; Infinity if that is unknown. */
  remaining(): number;
  record(frame: Uint8Array): void;
}

export function runSchedule(
  { jobs, backlog, lanes, remaining, record }: Schedule,
  runner: ChunkRunner,
): Promise<void> {
  let size = 1;
  let running = 0;
  let hasFailed = false;
  const runOne = async (tasks: Task[]): Promise<void> => {
    // The next chunk is planned while this one runs, so that the worker does not wait for it.
    const planning = nextTurn().then(() => hasFailed || backlog.prepare(size));
    const [{ left, seconds }] = await Promise.all([runner({ jobs, tasks }, record), planning]);
    backlog.giveBack(left);
    const done = tasks.length - left.length;
    size = Math.max(1, Math.min(4 * done, MOST_TASKS, Math.floor((CHUNK_SECONDS * done) / (seconds + 1e-6))));
  };
  return new Promise((resolve, reject) => {
    const fail = (error: unknown): void => {
      hasFailed = true;
      reject(error);
    };
    const fill = (): void => {
      while (running < lanes && !hasFailed) {
        // Towards the end chunks shrink, so that no worker is left with a queue while the others idle.
        const tasks = backlog.take(Math.max(1, Math.min(size, Math.floor(remaining() / (2 * lanes)))));
        if (tasks.length === 0) break;
        running++;
        runOne(tasks)
          .then(() => {
            running--;
            fill();
          })
          .catch(fail);
      }
      if (running === 0) resolve();
    };
    fill();
  });
}

/** A crash or a hang costs the task that was running, and no other. */
export function poolRunner(pool: Pool): ChunkRunner {
  return async (chunk, record) => {
    const { jobs, tasks } = chunk;
    let done = 0;
    try {
      const { seconds } = await pool.call('chunk', chunk, {
        limit: jobs[0].settings.timeLimit,
        onFrame: ({ frame, count }) => {
          done += count;
          record(frame);
        },
      });
      return { left: tasks.slice(done), seconds };
    } catch (error) {
      if (!(error instanceof WorkerFault)) throw error;
      const culprit = error.step >= done ? tasks[error.step] : undefined;
      if (culprit) record(faultFrame(culprit, jobs, error));
      return { left: tasks.slice(done).filter((task) => task !== culprit), seconds: Infinity };
    }
  };
}

export function faultFrame(
  task: Task,
  jobs: readonly Job[],
  { status, message, seconds }: WorkerFault,
): Uint8Array {
  const job = jobs[task.rank];
  // A model that reached the time limit was read safely once. After a crash, reading it may be the very cause.
  const facts = factsOf(task.instance, status === 'time-limit' ? load(task.instance).problem : null);
  return frameOf(task, job, failedResult(job, facts, status, message, seconds));
}
