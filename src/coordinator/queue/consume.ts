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
import { connect, MOST_STALLS, presenceKey, QUEUE_NAME, replyKey, requestKey } from './connection.ts';
import { decodeRequest, encodeReply } from './payload.ts';

/** A reply that its coordinator has not fetched by then is dropped. */
const REPLY_SECONDS = 3600;
/** Checking a request blocks the thread that renews the leases. This is ample time for it on a busy machine. */
const MILLISECONDS_PER_BYTE = 1e-3;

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
    const lease = Math.round(1000 * leaseSeconds);
    const held = new Map<Job, string>();
    /** Null if the coordinator has withdrawn it. A job holds its request, or else the size of it. */
    const requestOf = async (job: Job): Promise<unknown> => {
      if (typeof job.data !== 'number') return job.data;
      const bytes = await connection.getBuffer(requestKey(job.id ?? ''));
      if (bytes === null) return null;
      const duration = lease + Math.ceil(bytes.length * MILLISECONDS_PER_BYTE);
      await Promise.allSettled([...held].map(([other, token]) => other.extendLock(token, duration)));
      return bytes.toString();
    };
    // A job that ends without a reply is sent again by its coordinator, if that still lives.
    const runJob = async (job: Job): Promise<void> => {
      const request = await requestOf(job);
      if (request === null && job.data !== null) return;
      const { batch, chunk } = decodeRequest(request, version);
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
    const holdAndRun = (job: Job, token = ''): Promise<void> => {
      held.set(job, token);
      return runJob(job).finally(() => held.delete(job));
    };
    const consumer = new bullmq.Worker(QUEUE_NAME, holdAndRun, {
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
