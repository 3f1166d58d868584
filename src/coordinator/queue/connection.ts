// The Redis server of a queue. Its URL may hold a password, so nothing but host and port is ever shown.

import { setTimeout as sleep } from 'node:timers/promises';
import type { Redis } from 'ioredis';
import { InputError } from '../../model/errors.ts';
import { messageOf, RunFailure } from '../../results/failure.ts';

export const QUEUE_NAME = 'mpec-sweep';
const RETRY_MILLISECONDS = 500;
const CLOSING_MILLISECONDS = 3000;

/** It exists while the batch's coordinator lives, so that workers can drop the chunks of one that has gone. */
export function presenceKey(batch: string): string {
  return `mpec-sweep:batch:${batch}`;
}

/** Replies rest here, not in BullMQ's stream of events, which would keep thousands of them. */
export function replyKey(jobId: string): string {
  return `mpec-sweep:reply:${jobId}`;
}

/** A large request rests here. In its job, a worker would have to fetch it before it could renew its lease. */
export function requestKey(jobId: string): string {
  return `mpec-sweep:request:${jobId}`;
}

/** A chunk that has stalled more often than this is taken to be the cause. */
export const MOST_STALLS = 3;

export interface Server {
  readonly bullmq: typeof import('bullmq');
  /** It waits out a lost connection. BullMQ copies it for its blocking calls. */
  readonly redis: Redis;
  /** Host and port. */
  readonly name: string;
  /** Ends the connection after these last calls. They fail, rather than wait, if the server has gone. */
  hangUp(lastCalls: () => Promise<unknown>[]): Promise<void>;
}

export async function connect(address: string, warn: (message: string) => void): Promise<Server> {
  const url = URL.canParse(address) ? new URL(address) : null;
  if (
    url === null ||
    !['redis:', 'rediss:'].includes(url.protocol) ||
    url.hostname === '' ||
    !/^\/?\d*$/.test(url.pathname) ||
    url.search !== '' ||
    url.hash !== ''
  ) {
    throw new InputError(
      'usage',
      'a queue is redis://[[USER]:PASSWORD@]HOST[:PORT][/DB], or rediss:// for TLS',
    );
  }
  const [bullmq, { Redis }] = await Promise.all([import('bullmq'), import('ioredis')]).catch(
    (error: NodeJS.ErrnoException) => {
      if (!error.code?.endsWith('MODULE_NOT_FOUND')) throw error;
      throw new InputError('usage', 'a queue needs two more packages: npm install bullmq ioredis');
    },
  );
  const port = Number(url.port || 6379);
  const name = `${url.hostname}:${port}`;
  let state: 'new' | 'up' | 'lost' | 'closing' = 'new';
  let cause: unknown;
  const redis = new Redis({
    host: url.hostname.replace(/^\[|\]$/g, ''),
    port,
    db: Number(url.pathname.slice(1)),
    username: unescaped(url.username),
    password: unescaped(url.password) ?? process.env.MPEC_SWEEP_QUEUE_PASSWORD,
    tls: url.protocol === 'rediss:' ? {} : undefined,
    maxRetriesPerRequest: null,
    retryStrategy: () => (state === 'new' || state === 'closing' ? null : RETRY_MILLISECONDS),
  });
  redis.on('error', (error) => {
    cause ??= error;
    if (state === 'up') warn(`lost the queue at ${name}, and waiting for it to return: ${messageOf(error)}`);
    if (state === 'up') state = 'lost';
  });
  try {
    await redis.ping();
    if (cause !== undefined) throw cause;
  } catch (error) {
    redis.disconnect();
    const reason = cause ?? error;
    throw new RunFailure(
      `cannot use the queue at ${name}: ${(reason as NodeJS.ErrnoException).code ?? messageOf(reason)}`,
    );
  }
  state = 'up';
  redis.on('ready', () => {
    if (state === 'lost') state = 'up';
  });
  const hangUp: Server['hangUp'] = async (lastCalls) => {
    state = 'closing';
    // BullMQ cannot close a connection that is between two attempts, so each must first give up by itself.
    if (redis.status !== 'ready') await sleep(2 * RETRY_MILLISECONDS);
    const patience = new AbortController();
    const timeUp = sleep(CLOSING_MILLISECONDS, null, { signal: patience.signal }).catch(() => {});
    await Promise.race([Promise.allSettled(lastCalls()), timeUp]);
    patience.abort();
    redis.disconnect();
  };
  return { bullmq, redis, name, hangUp };
}

function unescaped(text: string): string | undefined {
  try {
    return decodeURIComponent(text) || undefined;
  } catch {
    return text;
  }
}
