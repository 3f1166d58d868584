// Runs jobs over instances: plans the tasks, has them run, and keeps their rows.

import { statSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Task } from '../../workers/chunk.ts';
import { isExternal, type Job, jobLabel } from '../../workers/jobs.ts';
import { manifestName } from '../external/programs.ts';
import { type Input, resolveInputs } from '../inputs/inputs.ts';
import { InputError } from '../model/errors.ts';
import type { Settings } from '../model/settings.ts';
import { unknownName } from '../model/suggest.ts';
import { type Block, rowsOf } from '../results/block.ts';
import {
  COLUMNS,
  type Columns,
  type PointRow,
  type Rows,
  type RunRow,
  TABLE_NAMES,
  type TableName,
} from '../results/columns.ts';
import { type Manifest, newManifest, provenanceOf } from '../results/manifest.ts';
import { lazyTables, type ResultTables, tableOfBlocks } from '../results/schemas.ts';
import { Collector } from './collector.ts';
import { tryInThread } from './in-thread.ts';
import { type BatchOptions, type Progress, warnerOf, workersOf } from './options.ts';
import { parseShard, shardSize, tasksOf } from './plan.ts';
import { withPool } from './pool.ts';
import { Backlog, poolRunner, runSchedule, type Schedule } from './schedule.ts';
import { splitSweep } from './split.ts';

/** The rows of one call, in the order of its inputs. With `out`, they are read from there when first used. */
export interface BatchResult extends ResultTables {
  /** As `out`; null without one. */
  readonly folder: string | null;
  readonly manifest: Manifest;
  readonly progress: Progress;
  /** The rows of a table as plain objects, a few at a time, so that they need not all fit in memory. */
  rows<Name extends TableName>(table: Name): Iterable<Rows[Name]>;
  /** The `runs` of a comparison, or the `points` of a sweep. */
  rows(): Iterable<RunRow | PointRow>;
}

export interface Batch {
  readonly command: 'compare' | 'sweep';
  readonly jobs: readonly Job[];
  readonly settings: Settings;
  /** The workers' entry file, if not the usual one. */
  readonly entry?: URL;
}

/** A batch of at most this many tasks, on files of at most this size, starts on the caller's thread. */
const TINY_BATCH = { tasks: 64, fileBytes: 32_768 } as const;
/** The number of a queue's workers is not known, and may change. */
const QUEUE_LANES = 128;
const MOST_WARNINGS = 50;

export async function runBatch(input: Input, batch: Batch, options: BatchOptions): Promise<BatchResult> {
  const { command, jobs, settings } = batch;
  const { signal } = options;
  signal?.throwIfAborted();
  const shard = parseShard(options.shard);
  const warn = withoutFlood(warnerOf(options));
  const instances = resolveInputs(input, warn, options.linkDuals);
  const queue =
    options.queue === undefined
      ? null
      : await (await import('./queue/dispatch.ts')).openQueue(options.queue, options, warn);
  try {
    const provenance = provenanceOf(
      {
        command,
        methods: jobs.map((job) => (job.name === 'sweep' ? 'penalty' : jobLabel(job))),
        workers: queue ? null : workersOf(options),
        shard: options.shard === undefined ? null : `${shard.index}/${shard.count}`,
      },
      settings,
      Object.fromEntries(
        jobs
          .filter(isExternal)
          .flatMap(({ solver }) => (solver.version === null ? [] : [[manifestName(solver), solver.version]])),
      ),
    );
    const total = instances.size === null ? null : shardSize(instances.size, shard) * jobs.length;
    const collector = new Collector(jobs, total, provenance, options);
    const version = options.out === undefined ? null : provenance.versions['mpec-sweep'];
    const schedule: Schedule = {
      jobs,
      backlog: new Backlog(collector.pending(tasksOf(instances, jobs, shard, version))),
      lanes: queue ? (options.workers ?? QUEUE_LANES) : workersOf(options),
      remaining: () => (total ?? Infinity) - collector.progress.done,
      record: (frame) => collector.record(frame),
    };
    const ids = await collector.collect(() =>
      queue ? runSchedule(schedule, queue.runner) : runLocally(schedule, batch, signal, warn),
    );
    const { journalIndex, progress } = collector;
    return Object.assign(
      lazyTables((name) => tableOfBlocks(name, journalIndex.blocks(name, ids))),
      {
        folder: options.out ?? null,
        manifest: { ...newManifest(collector.provenance), complete: true },
        progress,
        rows: <Name extends TableName>(
          name = (command === 'sweep' ? 'points' : 'runs') as Name,
        ): Iterable<Rows[Name]> => {
          if (!TABLE_NAMES.includes(name))
            throw new InputError('usage', unknownName('table', String(name), TABLE_NAMES));
          return rowsIn(journalIndex.blocks(name, ids, 1024), COLUMNS[name] as Columns<Rows[Name]>);
        },
      },
    );
  } finally {
    await queue?.close();
  }
}

function* rowsIn<Row>(blocks: Iterable<Block>, columns: Columns<Row>): Generator<Row> {
  for (const block of blocks) yield* rowsOf(block, columns);
}

async function runLocally(
  schedule: Schedule,
  { entry }: Batch,
  signal: AbortSignal | undefined,
  warn: (message: string) => void,
): Promise<void> {
  const { jobs, backlog, lanes, record } = schedule;
  let first = backlog.take(Math.max(TINY_BATCH.tasks + 1, lanes));
  if (first.length > 0 && first.length <= TINY_BATCH.tasks && first.every(looksTiny) && entry === undefined) {
    first = await startInThread(first, schedule, warn);
    await nextTurn();
    signal?.throwIfAborted();
  }
  await withPool({ workers: lanes, signal, entry, warn }, async (pool) => {
    const [job] = jobs;
    if (job.name === 'sweep' && first.length < lanes) {
      await splitSweep(first, job, pool, record);
      return;
    }
    backlog.giveBack(first);
    await runSchedule(schedule, poolRunner(pool));
  });
}

/** Returns the tasks that are left. */
async function startInThread(
  tasks: Task[],
  { jobs, record }: Schedule,
  warn: (message: string) => void,
): Promise<Task[]> {
  const sent: [frame: Uint8Array, count: number][] = [];
  const warnings: string[] = [];
  await tryInThread(
    'chunk',
    { jobs, tasks },
    (frame, count) => sent.push([frame, count]),
    (message) => warnings.push(message),
  );
  for (const message of warnings) warn(message);
  for (const [frame] of sent) record(frame);
  return tasks.slice(sent.reduce((total, [, count]) => total + count, 0));
}

/** A file is read once for each chunk that needs it, and a folder may hold thousands with the same flaw. */
function withoutFlood(warn: (message: string) => void): (message: string) => void {
  const said = new Set<string>();
  return (message) => {
    if (said.size > MOST_WARNINGS || said.has(message)) return;
    said.add(message);
    warn(said.size > MOST_WARNINGS ? 'further warnings about the inputs are left out' : message);
  };
}

function looksTiny({ instance: { source } }: Task): boolean {
  if (source.kind !== 'file') return true;
  const stats = statSync(source.path, { throwIfNoEntry: false });
  return stats === undefined || (stats.isFile() && stats.size <= TINY_BATCH.fileBytes);
}
