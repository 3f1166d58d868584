// The worker threads.

import { MessageChannel, receiveMessageOnPort } from 'node:worker_threads';
import type { Piscina } from 'piscina';
import { Heartbeat } from '../../workers/heartbeat.ts';
import type { OperationInput, OperationName, OperationResult, Timed } from '../../workers/operations.ts';
import type { FrameMessage, Reply, Request, WarningMessage } from '../../workers/serve.ts';
import { InputError } from '../model/errors.ts';
import { messageOf, RunFailure } from '../results/failure.ts';
import { furthest, type Standing } from '../solver/standing.ts';
import { WorkerFault, watch } from './watchdog.ts';

/** A thread does not inherit the TypeScript loader, so from source it starts in a file that registers one. */
const ENTRY = new URL(
  `../../workers/${import.meta.url.endsWith('.ts') ? 'from-source.mjs' : 'worker.js'}`,
  import.meta.url,
);

/** Threads outlive a call by this long, so that a loop of calls starts them once. They keep no script alive. */
const IDLE_MILLISECONDS = 10_000;

export interface CallOptions {
  /** Seconds for each step; null for no watchdog. */
  readonly limit: number | null;
  readonly onFrame?: (message: FrameMessage) => void;
}

export interface PoolOptions {
  readonly workers: number;
  readonly signal?: AbortSignal;
  readonly entry?: URL;
  /** Makes the calls end as they would at their time limit. */
  readonly stopSignal?: AbortSignal;
  /** Hears of doubts about the files that are read. */
  readonly warn?: (message: string) => void;
}

const idle = new Map<string, Piscina>();

/** At most `workers` calls may be under way at once. Threads start as they are needed. */
export class Pool {
  readonly workers: number;
  private readonly entry: URL;
  private readonly signal: AbortSignal | undefined;
  private readonly stopSignal: AbortSignal | undefined;
  readonly warn: (message: string) => void;
  private readonly stopFlag = new Int32Array(new SharedArrayBuffer(4));
  private readonly running = new Map<AbortController, Heartbeat>();
  private reported: Standing = {};
  private threads: Promise<Piscina> | undefined;
  /** Why no more calls can be made. */
  private ended: { reason: unknown } | undefined;

  constructor({ workers, signal, stopSignal, entry = ENTRY, warn = () => {} }: PoolOptions) {
    this.warn = warn;
    this.workers = workers;
    this.entry = entry;
    this.signal = signal;
    if (signal?.aborted) this.onAbort();
    signal?.addEventListener('abort', this.onAbort);
    this.stopSignal = stopSignal;
    if (stopSignal?.aborted) this.onStop();
    stopSignal?.addEventListener('abort', this.onStop);
  }

  get isStopping(): boolean {
    return this.stopFlag[0] === 1;
  }

  /** What the coordinator knows of a run whose parts are spread over the workers. */
  report(standing: Standing): void {
    this.reported = { ...this.reported, ...standing };
  }

  /** The best that the calls so far have reported. */
  standing(): Standing {
    for (const heartbeat of this.running.values())
      this.reported = furthest(this.reported, heartbeat.standing);
    return this.reported;
  }

  /** Rejects with a WorkerFault, an InputError, or the reason for which the whole pool has stopped. */
  async call<Name extends OperationName>(
    name: Name,
    input: OperationInput<Name>,
    options: CallOptions,
  ): Promise<Timed<OperationResult<Name>>> {
    this.threads ??= this.startThreads();
    const threads = await this.threads;
    if (this.ended) throw this.ended.reason;
    const heartbeat = new Heartbeat();
    const { port1, port2 } = new MessageChannel();
    const controller = new AbortController();
    const receive = (message: FrameMessage | WarningMessage): void => {
      try {
        if ('warning' in message) this.warn(message.warning);
        else options.onFrame?.(message);
      } catch (error) {
        this.end(error);
      }
    };
    port1.on('message', receive);
    const watchdog = watch(heartbeat, options.limit, controller, this.stopSignal);
    this.running.set(controller, heartbeat);
    const request: Request = { name, input, heartbeat: heartbeat.buffer, stop: this.stopFlag, port: port2 };
    const reply: Reply | Error = await threads
      .run(request, { signal: controller.signal, transferList: [port2] as never })
      .catch((error: unknown) =>
        controller.signal.aborted ? controller.signal.reason : crash(error, heartbeat),
      );
    this.reported = furthest(this.reported, heartbeat.standing);
    this.running.delete(controller);
    clearInterval(watchdog);
    for (let next = receiveMessageOnPort(port1); next; next = receiveMessageOnPort(port1))
      receive(next.message);
    port1.close();
    if (this.ended) throw (this.ended as { reason: unknown }).reason;
    if (reply instanceof Error) throw reply;
    if (!('fault' in reply)) return reply as Timed<OperationResult<Name>>;
    throw reply.code === null
      ? new WorkerFault(reply.fault, heartbeat.step ?? 0)
      : new InputError(reply.code, reply.fault);
  }

  /** Ends the calls that are still under way. */
  async close(): Promise<void> {
    this.signal?.removeEventListener('abort', this.onAbort);
    this.stopSignal?.removeEventListener('abort', this.onStop);
    const isClean = this.running.size === 0 && !this.ended;
    this.end(new Error('the pool is closed'));
    const threads = await this.threads;
    if (!threads) return;
    threads.off('error', this.onError);
    if (isClean && !idle.has(this.kind)) idle.set(this.kind, threads);
    else await threads.destroy();
  }

  private get kind(): string {
    return `${this.workers} ${this.entry}`;
  }

  private async startThreads(): Promise<Piscina> {
    let threads = idle.get(this.kind);
    idle.delete(this.kind);
    if (!threads) {
      const { Piscina } = await import('piscina');
      threads = new Piscina({
        filename: this.entry.href,
        minThreads: 0,
        maxThreads: this.workers,
        idleTimeout: IDLE_MILLISECONDS,
        recordTiming: false,
        // Flags such as --input-type and --test are meant for the caller's script.
        execArgv: [],
      });
      // An idle thread that dies is replaced when it is next needed.
      threads.on('error', () => {});
    }
    return threads.on('error', this.onError);
  }

  private readonly onAbort = (): void => this.end(this.signal?.reason);

  private readonly onStop = (): void => void Atomics.store(this.stopFlag, 0, 1);

  private readonly onError = (error: unknown): void => this.end(startFailure(error));

  private end(reason: unknown): void {
    this.ended ??= { reason };
    for (const controller of this.running.keys()) controller.abort();
  }
}

/** Runs `work` on a pool, and closes the pool however the work ends. */
export async function withPool<T>(options: PoolOptions, work: (pool: Pool) => Promise<T>): Promise<T> {
  const pool = new Pool(options);
  try {
    return await work(pool);
  } finally {
    await pool.close();
  }
}

function crash(error: unknown, { step }: Heartbeat): Error {
  if (step === null) return startFailure(error);
  const isMemory = (error as NodeJS.ErrnoException).code === 'ERR_WORKER_OUT_OF_MEMORY';
  return new WorkerFault(
    isMemory ? 'the worker ran out of memory' : `the worker crashed: ${messageOf(error)}`,
    step,
  );
}

function startFailure(error: unknown): RunFailure {
  return new RunFailure(`a worker could not start: ${messageOf(error)}`, { cause: error });
}
