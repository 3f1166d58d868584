// What a worker does with a chunk of a batch.

import { factsOf, type Instance, isTiny, loadProblem } from '../src/inputs/instance.ts';
import type { Problem } from '../src/model/problem.ts';
import { messageOf } from '../src/results/failure.ts';
import { FrameBuilder, type UnitLabel } from '../src/results/frame.ts';
import type { Runtime } from '../src/solver/runtime.ts';
import { withSolver } from '../src/solver/solver.ts';
import type { Heartbeat } from './heartbeat.ts';
import { failedResult, isExternal, type Job, jobLabel, runJob, type UnitResult } from './jobs.ts';

/** Job `rank` on one instance. The tasks of one instance share its object, so it is sent and read once. */
export interface Task {
  readonly instance: Instance;
  readonly rank: number;
  readonly key: number;
}

export interface Chunk {
  readonly jobs: readonly Job[];
  readonly tasks: readonly Task[];
}

/** What a call has at hand on the thread that runs it. */
export interface WorkerContext {
  readonly runtime: Runtime;
  readonly heartbeat: Heartbeat;
  /** True on the thread of the caller, which takes only tiny models. */
  readonly isCaller: boolean;
  /** Hands over the rows of the next `count` tasks. */
  send(frame: Uint8Array<ArrayBuffer>, count: number): void;
  /** Passes on a doubt about a file. */
  readonly warn?: (message: string) => void;
  /** Has the runtime replaced before the next call. */
  discardRuntime(): void;
}

/** After this long a worker gives back the rest of its chunk, so that others can share it. */
const SLICE_MILLISECONDS = 400;

/** A builder has grown to the size of a chunk, and is kept for the next unless the chunk was cut off. */
const spareBuilders: FrameBuilder[] = [];

/** Runs the first tasks of a chunk, up to one for another solver, and on a worker at least one. */
export function runChunk({ jobs, tasks }: Chunk, context: WorkerContext, run: typeof runJob = runJob): void {
  const end = performance.now() + SLICE_MILLISECONDS;
  const frame = spareBuilders.pop() ?? new FrameBuilder();
  const flush = (): void => {
    const count = frame.unitCount;
    if (count > 0) context.send(frame.take(), count);
  };
  let loaded: Loaded | undefined;
  for (const [step, task] of tasks.entries()) {
    if (isExternal(jobs[task.rank])) break;
    context.heartbeat.beat(step, false);
    if (loaded?.instance !== task.instance) loaded = load(task.instance, context.warn);
    const { problem, fault } = loaded;
    if (problem !== null && !isTiny(problem)) {
      if (context.isCaller) break;
      // Finished rows never wait behind a run that may be long.
      flush();
    }
    const job = jobs[task.rank];
    const facts = factsOf(task.instance, problem);
    let result: UnitResult;
    let isSound = true;
    context.heartbeat.beat(step, true);
    try {
      if (problem === null) result = failedResult(job, facts, 'error', fault, null);
      else result = withSolver(context.runtime, job.settings, (solver) => run(job, problem, facts, solver));
    } catch (error) {
      result = failedResult(job, facts, 'error', messageOf(error), null);
      isSound = !breaksRuntime(error);
    }
    context.heartbeat.beat(step, false);
    frame.add(labelOf(task, job), result);
    if (!isSound) context.discardRuntime();
    if (!isSound || performance.now() > end) break;
    // The coordinator stores these rows while the next are made, rather than while this worker waits.
    if (frame.isFull) flush();
  }
  flush();
  spareBuilders.push(frame);
}

/** A trap, an abort or an overflow of the stack leaves the memory of a WASM instance in no known state. */
export function breaksRuntime(error: unknown): boolean {
  return (
    !(error instanceof Error) || error instanceof WebAssembly.RuntimeError || error instanceof RangeError
  );
}

export function labelOf({ instance, rank, key }: Task, job: Job): UnitLabel {
  const { name, position } = instance;
  return { instance: name, job: jobLabel(job), key, position, rank, timeLimit: job.settings.timeLimit };
}

/** The frame of one task. */
export function frameOf(task: Task, job: Job, result: UnitResult): Uint8Array<ArrayBuffer> {
  const frame = new FrameBuilder();
  frame.add(labelOf(task, job), result);
  return frame.take();
}

interface Loaded {
  readonly instance: Instance;
  readonly problem: Problem | null;
  readonly fault: string;
}

/** Without `warn`, doubts about the file go unheard: that is for one that has been read before. */
export function load(instance: Instance, warn: (message: string) => void = () => {}): Loaded {
  try {
    return { instance, problem: loadProblem(instance.source, warn), fault: '' };
  } catch (error) {
    return { instance, problem: null, fault: messageOf(error) };
  }
}
