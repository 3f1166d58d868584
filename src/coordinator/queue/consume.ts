// The worker's side of a queue: each BullMQ job is a chunk for the local pool.

import { once } from 'node:events';
import type { Job } from 'bullmq';
import { messageOf, RunFailure } from '../../results/failure.ts';
import { versions } from '../../results/manifest.ts';
import type { WorkerOptions } from '../options.ts';
import { warnerOf, workersOf } from '../options.ts';
import { withPool } from '../pool.ts';
import { poolRunner } from '../schedule.ts';
import { allowedSolvers, withOwnPrograms } from './allowed-solvers.ts';
import { connect, presenceKey, QUEUE_NAME, replyKey } from './connection.ts';
import { decodeRequest, encodeReply } from './payload.ts';

/** A reply that its coordinator has not fetched by then is dropped. */
const REPLY_SECONDS = 3600;
/** A chunk that has outlived this many workers is taken to be what kills them. */
const MOST_STALLS = 3;

export async function consume(options: WorkerOptions): Promise<void> {
  const { leaseSeconds = 15, signal = new AbortController().signal } = options;
  const warn = warnerOf(options);
  const workers = workersOf(options);
  const version = versions()['mpec-sweep'];
  const allowed = allowedSolvers(options.allowSolvers);
  const server = await connect(options.queue, warn);
  const { bullmq, redis: connection } = server;
  const stop = new AbortController();
  let failure: RunFailure | undefined;

  await withPool({ workers, signal: stop.signal }, async (pool) => {
    const run = poolRunner(pool);
    // A job that ends without a reply is sent again by its coordinator, if that still lives.
    const runJob = async (job: Job): Promise<void> => {
      const { batch, chunk } = decodeRequest(job.data, version);
      if (!(await connection.exists(presenceKey(batch)))) return;
      const frames: Uint8Array[] = [];
      let seconds = Infinity;
      try {
        ({ seconds } = await run(withOwnPrograms(chunk, allowed), (frame) => frames.push(frame)));
      } catch (error) {
        if (error instanceof RunFailure) {
          failure = error;
          stop.abort();
        } else if (!stop.signal.aborted) throw error;
      }
      if (frames.length > 0)
        await connection.set(replyKey(job.id ?? ''), encodeReply({ frames, seconds }), 'EX', REPLY_SECONDS);
    };
    const lease = Math.round(1000 * leaseSeconds);
    const consumer = new bullmq.Worker(QUEUE_NAME, runJob, {
      connection,
      concurrency: workers,
      lockDuration: lease,
      stalledInterval: Math.ceil(lease / 2),
      maxStalledCount: MOST_STALLS,
      runRetryDelay: 1000,
    });
    consumer.on('error', () => {});
    consumer.on('failed', (_, error) => warn(`refused a task: ${messageOf(error)}`));
    options.onReady?.();
    const stopping = AbortSignal.any([signal, stop.signal]);
    if (!stopping.aborted) await once(stopping, 'abort');
    const closed = server.hangUp(() => [consumer.close(connection.status !== 'ready')]);
    stop.abort();
    await closed;
  });
  if (failure) throw failure;
}
