// Tiny jobs run on the caller's thread, since a worker takes longer to start than they take to finish.

import { createContext, Script } from 'node:vm';
import { breaksRuntime, type WorkerContext } from '../../workers/chunk.ts';
import { Heartbeat } from '../../workers/heartbeat.ts';
import {
  type OperationInput,
  type OperationName,
  type OperationResult,
  perform,
  type Timed,
} from '../../workers/operations.ts';
import { loadRuntime, type Runtime } from '../solver/runtime.ts';

/** A job that is not over by then is cut off, even inside WASM, and left to the pool and its watchdog. */
const BUDGET_MILLISECONDS = 1000;

let loading: Promise<Runtime> | undefined;
let runner: { script: Script; context: { work?: () => unknown } } | undefined;

/** Null if the call was cut off. It throws what the call throws. */
export async function tryInThread<Name extends OperationName>(
  name: Name,
  input: OperationInput<Name>,
  send: WorkerContext['send'] = () => {},
  warn?: WorkerContext['warn'],
): Promise<Timed<OperationResult<Name>> | null> {
  loading ??= loadRuntime();
  const awaited = loading;
  const runtime = await awaited;
  // Another call may have discarded the runtime while this one waited.
  if (loading !== awaited) return tryInThread(name, input, send, warn);
  const discardRuntime = (): void => {
    loading = undefined;
  };
  const context: WorkerContext = {
    runtime,
    heartbeat: new Heartbeat(),
    isCaller: true,
    send,
    warn,
    discardRuntime,
  };
  runner ??= { script: new Script('work()'), context: createContext({}) };
  runner.context.work = () => perform(name, input, context);
  try {
    return runner.script.runInContext(runner.context, { timeout: BUDGET_MILLISECONDS, displayErrors: false });
  } catch (error) {
    const isCut = (error as NodeJS.ErrnoException | null)?.code === 'ERR_SCRIPT_EXECUTION_TIMEOUT';
    if (isCut || breaksRuntime(error)) discardRuntime();
    if (isCut) return null;
    throw error;
  } finally {
    runner.context.work = undefined;
  }
}
