// The coordinator's side of a queue: each chunk becomes a BullMQ job.

import { randomUUID } from 'node:crypto';
import type { Chunk, Task } from '../../../workers/chunk.ts';
import { messageOf, RunFailure } from '../../results/failure.ts';
import { versions } from '../../results/manifest.ts';
import { type BatchOptions, warnerOf } from '../options.ts';
import { type ChunkRunner, faultFrame } from '../schedule.ts';
import { WorkerFault } from '../watchdog.ts';
import { connect, MOST_STALLS, presenceKey, QUEUE_NAME, replyKey, requestKey } from './connection.ts';
import { decodeReply, encodeRequest } from './payload.ts';

export interface OpenQueue {
  readonly runner: ChunkRunner;
  close(): Promise<void>;
}

const PRESENCE_SECONDS = 120;
const CHECK_MILLISECONDS = 5000;
/** A request of more bytes travels beside its job. */
const INLINE_BYTES = 1 << 20;
/** Below the 512 MiB that a Redis value and a JavaScript string can hold. */
const LARGEST_REQUEST = 500e6;
const STALLED = 'stalled';

/** Null for a job that was done; otherwise why it was not. */
type Ending = string | null;

export async function openQueue(
  address: string,
  options: BatchOptions,
  warnOfFile: (message: string) => void,
): Promise<OpenQueue> {
  const warn = warnerOf(options);
  const server = await connect(address, warn);
  const { bullmq, redis: connection, name } = server;
  const batch = randomUUID();
  const version = versions()['mpec-sweep'];
  const queue = new bullmq.Queue(QUEUE_NAME, { connection }).on('error', () => {});
  const events = new bullmq.QueueEvents(QUEUE_NAME, { connection }).on('error', () => {});
  const waiting = new Map<string, (ending: Ending) => void>();
  const rejecters = new Set<(reason: unknown) => void>();
  events.on('completed', ({ jobId }) => waiting.get(jobId)?.(null));
  events.on('failed', ({ jobId, failedReason }) => waiting.get(jobId)?.(failedReason));
  // BullMQ leaves it to a worker to fail a job that keeps stalling, and that step can stall too.
  const stalls = new Map<string, number>();
  events.on('stalled', ({ jobId }) => {
    const count = stalls.get(jobId);
    if (count === undefined) return;
    stalls.set(jobId, count + 1);
    if (count >= MOST_STALLS) waiting.get(jobId)?.(STALLED);
  });
  const onAbort = (): void => {
    for (const reject of rejecters) reject(options.signal?.reason);
  };
  options.signal?.addEventListener('abort', onAbort);

  const showPresence = (): Promise<unknown> => connection.set(presenceKey(batch), '', 'EX', PRESENCE_SECONDS);
  let hasHeard = false;
  // An event can be missed while the connection is down, and a restarted server has forgotten its jobs.
  const check = async (): Promise<void> => {
    await showPresence();
    for (const [jobId, resolve] of waiting) {
      await connection.expire(requestKey(jobId), PRESENCE_SECONDS);
      if (['unknown', 'completed', 'failed'].includes(await queue.getJobState(jobId))) resolve(null);
    }
    if (!hasHeard && (await queue.getActiveCount()) === 0)
      warn(`no worker has taken a task from ${name} yet; start one with mpec-sweep worker`);
    hasHeard = true;
  };
  const timer = setInterval(() => check().catch(() => {}), CHECK_MILLISECONDS);
  void showPresence().catch(() => {});

  let count = 0;
  const add = async (request: string, jobId: string): Promise<unknown> => {
    const isInline = request.length <= INLINE_BYTES;
    if (!isInline) await connection.set(requestKey(jobId), request, 'EX', PRESENCE_SECONDS);
    return queue.add('chunk', isInline ? request : request.length, {
      jobId,
      removeOnComplete: true,
      removeOnFail: true,
    });
  };
  const send = (request: string, jobId: string): Promise<Ending> =>
    new Promise<Ending>((resolve, reject) => {
      options.signal?.throwIfAborted();
      stalls.set(jobId, 0);
      add(request, jobId).catch((error) =>
        reject(new RunFailure(`the queue at ${name} refused a task: ${messageOf(error)}`)),
      );
      waiting.set(jobId, resolve);
    }).then((ending) => {
      waiting.delete(jobId);
      stalls.delete(jobId);
      return ending;
    });

  /** One task may be the cause of a chunk's failure. Alone, it costs one row. */
  const giveUp = async (
    chunk: Chunk,
    record: (frame: Uint8Array) => void,
    cause: string,
  ): Promise<{ left: Task[]; seconds: number }> => {
    if (chunk.tasks.length === 1) record(faultFrame(chunk.tasks[0], chunk.jobs, new WorkerFault(cause, 0)));
    else
      for (const task of chunk.tasks)
        while ((await run({ ...chunk, tasks: [task] }, record)).left.length > 0);
    return { left: [], seconds: Infinity };
  };

  const encoded = (chunk: Chunk): string | null => {
    try {
      const request = encodeRequest({ batch, chunk }, version, warnOfFile);
      return Buffer.byteLength(request) > LARGEST_REQUEST ? null : request;
    } catch (error) {
      if (error instanceof RangeError) return null;
      throw error;
    }
  };

  const run: ChunkRunner = async (chunk, record) => {
    await events.waitUntilReady();
    const jobId = `${batch}-${count++}`;
    const request = encoded(chunk);
    if (request === null)
      return giveUp(
        chunk,
        record,
        `the model takes more than the ${LARGEST_REQUEST / 1e6} MB that a queue job can hold`,
      );
    const ending = await send(request, jobId);
    hasHeard = true;
    if (ending !== null && !ending.includes(STALLED))
      throw new RunFailure(`a worker of the queue refused a task: ${ending}`);
    // A worker that has lost its lease may have answered all the same.
    const [text] = await Promise.all([
      connection.get(replyKey(jobId)),
      connection.del(replyKey(jobId), requestKey(jobId)),
    ]);
    if (ending !== null) await queue.remove(jobId).catch(() => {});
    if (ending !== null && text === null) {
      const size = (request.length / 1e6).toPrecision(2);
      const cause = `each worker that took this run died, or was silent for longer than its --lease: the job, of ${Number(size)} MB, stalled ${MOST_STALLS + 1} times`;
      return giveUp(chunk, record, cause);
    }
    if (text === null) return { left: chunk.tasks, seconds: Infinity };
    let reply: ReturnType<typeof decodeReply>;
    try {
      reply = decodeReply(text, chunk);
    } catch (error) {
      throw new RunFailure(`a worker of the queue sent a bad reply: ${messageOf(error)}`);
    }
    for (const frame of reply.frames) record(frame);
    return reply;
  };

  // A call to a server that has gone waits for its return, which an abort must not do.
  const runner: ChunkRunner = (chunk, record) =>
    new Promise((resolve, reject) => {
      rejecters.add(reject);
      run(chunk, record)
        .then(resolve, reject)
        .finally(() => rejecters.delete(reject));
    });

  const close = async (): Promise<void> => {
    clearInterval(timer);
    options.signal?.removeEventListener('abort', onAbort);
    const withdraw = (): Promise<unknown> =>
      Promise.allSettled([
        connection.del(presenceKey(batch), ...[...waiting.keys()].map(requestKey)),
        ...[...waiting.keys()].map((jobId) => queue.remove(jobId)),
      ]);
    await server.hangUp(() => [events.close(), withdraw().then(() => queue.close())]);
  };
  return { runner, close };
}
