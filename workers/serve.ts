// The side of the pool that runs in a worker.

import type { MessagePort } from 'node:worker_threads';
import { expireDeadlinesOn } from '../src/model/deadline.ts';
import { InputError, type InputErrorCode } from '../src/model/errors.ts';
import { messageOf } from '../src/results/failure.ts';
import { loadRuntime, type Runtime } from '../src/solver/runtime.ts';
import { breaksRuntime, type Chunk, type WorkerContext } from './chunk.ts';
import { Heartbeat } from './heartbeat.ts';
import { isExternal } from './jobs.ts';
import { OPERATIONS, type OperationInput, type OperationName, perform, type Timed } from './operations.ts';

export interface Request {
  readonly name: OperationName;
  readonly input: OperationInput<OperationName>;
  readonly heartbeat: ArrayBufferLike;
  /** Set to 1 to end the work as its time limit would. */
  readonly stop: Int32Array;
  /** For the frames of a chunk. What was posted here can be read even after the worker has died. */
  readonly port: MessagePort;
}

export interface FrameMessage {
  readonly frame: Uint8Array;
  readonly count: number;
}

export interface WarningMessage {
  readonly warning: string;
}

/** An error loses its class between threads, so it travels as data. `code` is that of an InputError. */
export type Reply = Timed<unknown> | { readonly fault: string; readonly code: InputErrorCode | null };

/** The handler of a worker. It loads the solvers once, and again after they have crashed. */
export function serve(operations = OPERATIONS): (request: Request) => Promise<Reply> {
  let runtime: Runtime | undefined;
  const discardRuntime = (): void => {
    runtime = undefined;
  };
  return async ({ name, input, heartbeat, stop, port }) => {
    expireDeadlinesOn(stop);
    runtime ??= await loadRuntime();
    const context: WorkerContext = {
      runtime,
      heartbeat: new Heartbeat(heartbeat),
      isCaller: false,
      send: (frame, count) => port.postMessage({ frame, count } satisfies FrameMessage, [frame.buffer]),
      warn: (warning) => port.postMessage({ warning } satisfies WarningMessage),
      discardRuntime,
    };
    try {
      if (name === 'chunk') {
        const { jobs, tasks } = input as Chunk;
        const job = jobs[tasks[0].rank];
        if (isExternal(job))
          return await (await import('./external-task.ts')).runExternalTask(tasks[0], job, context);
      }
      return perform(name, input, context, operations);
    } catch (error) {
      if (breaksRuntime(error)) discardRuntime();
      return { fault: messageOf(error), code: error instanceof InputError ? error.code : null };
    } finally {
      port.close();
    }
  };
}
