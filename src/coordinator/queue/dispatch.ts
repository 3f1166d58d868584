// The coordinator's side of a queue: each chunk becomes a BullMQ job.

import { randomUUID } from 'node:crypto';
import type { Chunk } from '../../../workers/chunk.ts';
import { messageOf, RunFailure } from '../../results/failure.ts';
import { versions } from '../../results/manifest.ts';
import { type BatchOptions, warnerOf } from '../options.ts';
import { type ChunkRunner, faultFrame } from '../schedule.ts';
import { WorkerFault } from '../watchdog.ts';
import { connect, presenceKey, QUEUE_NAME, replyKey } from './connection.ts';
import { decodeReply, encodeRequest } from './payload.ts';

export interface OpenQueue {
  readonly runner: ChunkRunner;
  close(): Promise<void>;
}

const PRESENCE_SECONDS = 120;
const CHECK_MILLISECONDS = 5000;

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
      if (['unknown', 'completed', 'failed'].includes(await queue.getJobState(jobId))) resolve(null);
    }
    if (!hasHeard && (await queue.getActiveCount()) === 0)
      warn(`no worker has taken a task from ${name} yet; start one with mpec-sweep worker`);
    hasHeard = true;
  };
  const timer = setInterval(() => check().catch(() => {}), CHECK_MILLISECONDS);
  void showPresence().catch(() => {});

  let count = 0;
  const send = (chunk: Chunk, jobId: string): Promise<Ending> =>
    new Promise<Ending>((resolve, reject) => {
      options.signal?.throwIfAborted();
      waiting.set(jobId, resolve);
      const request = encodeRequest({ batch, chunk }, version, warnOfFile);
      queue
        .add('chunk', request, { jobId, removeOnComplete: true, removeOnFail: true })
        .catch((error) => reject(new RunFailure(`the queue at ${name} refused a task: ${messageOf(error)}`)));
    }).then((ending) => {
      waiting.delete(jobId);
      return ending;
    });

  const run: ChunkRunner = async (chunk, record) => {
    await events.waitUntilReady();
    const jobId = `${batch}-${count++}`;
    const ending = await send(chunk, jobId);
    hasHeard = true;
    if (ending !== null) {
      if (!ending.includes('stalled'))
        throw new RunFailure(`a worker of the queue refused a task: ${ending}`);
      // One task may be what kills the workers. Alone, it costs one row.
      if (chunk.tasks.length === 1) {
        record(
          faultFrame(chunk.tasks[0], chunk.jobs, new WorkerFault('each worker that took this run died', 0)),
        );
      } else
        for (const task of chunk.tasks)
          while ((await run({ ...chunk, tasks: [task] }, record)).left.length > 0);
      return { left: [], seconds: Infinity };
    }
    const [text] = await Promise.all([connection.get(replyKey(jobId)), connection.del(replyKey(jobId))]);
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
        connection.del(presenceKey(batch)),
        ...[...waiting.keys()].map((jobId) => queue.remove(jobId)),
      ]);
    await server.hangUp(() => [events.close(), withdraw().then(() => queue.close())]);
  };
  return { runner, close };
}
