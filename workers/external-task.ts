// A task that runs on the user's own solver. The thread waits for it, so it takes the place of one run.

import { solveExternally } from '../src/external/solve.ts';
import { factsOf } from '../src/inputs/instance.ts';
import { messageOf } from '../src/results/failure.ts';
import { breaksRuntime, frameOf, load, type Task, type WorkerContext } from './chunk.ts';
import { type ExternalJob, failedResult, methodResult, type UnitResult } from './jobs.ts';
import type { Timed } from './operations.ts';

export async function runExternalTask(
  task: Task,
  job: ExternalJob,
  context: WorkerContext,
): Promise<Timed<null>> {
  const start = performance.now();
  const { heartbeat, runtime } = context;
  heartbeat.beat(0, false);
  const { problem, fault } = load(task.instance, context.warn);
  const facts = factsOf(task.instance, problem);
  let result: UnitResult = failedResult(job, facts, 'error', fault, null);
  try {
    if (problem !== null) {
      heartbeat.beat(0, true);
      // From its launch on, the solver's guard keeps the time.
      const run = { method: job.name, solver: job.solver, settings: job.settings };
      const { outcome, seconds } = await solveExternally(problem, run, runtime, () =>
        heartbeat.beat(0, false),
      );
      result = methodResult(job, problem, facts, { outcome, map: null }, seconds);
    }
  } catch (error) {
    if (breaksRuntime(error)) context.discardRuntime();
    result = failedResult(job, facts, 'error', messageOf(error), null);
  }
  heartbeat.beat(0, false);
  context.send(frameOf(task, job, result), 1);
  return { value: null, seconds: (performance.now() - start) / 1000 };
}
