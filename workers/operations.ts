// Everything that a thread can be asked to do. Inputs and results are plain data.

import { frontierRanges, mapFrontier, WHOLE_RANGE } from '../src/methods/frontier/frontier.ts';
import type { FrontierMap, LRange } from '../src/methods/frontier/frontier-map.ts';
import type { Block } from '../src/methods/frontier/linear/blocks.ts';
import { mapLinearFrontier } from '../src/methods/frontier/linear/linear-frontier.ts';
import {
  type RecordedPath,
  recordPaths,
  replayPaths,
} from '../src/methods/frontier/linear/recorded-paths.ts';
import type { Route } from '../src/methods/frontier/linear/walk/vertices.ts';
import type { MethodName } from '../src/methods/registry.ts';
import {
  beginSos1,
  briefSearch,
  followPlan,
  isFinished,
  resumeSearch,
  type SearchState,
  sos1Outcome,
} from '../src/methods/sos1/sos1.ts';
import { startOutcome } from '../src/methods/sos1/start.ts';
import { type SweepPoint, sweepPoints } from '../src/methods/sweep.ts';
import { Deadline, isAskedToStop } from '../src/model/deadline.ts';
import type { Problem } from '../src/model/problem.ts';
import type { Settings } from '../src/model/settings.ts';
import { type ClassifiedOutcome, classifyOutcome } from '../src/outcome/confirm-optimum.ts';
import type { Outcome } from '../src/outcome/outcome.ts';
import { openTasks, type Plan, runTasks, type Task } from '../src/search/blocks/plan.ts';
import { within } from '../src/search/blocks/progress.ts';
import { Solver } from '../src/solver/solver.ts';
import { type Chunk, runChunk, type WorkerContext } from './chunk.ts';
import { type Answer, answer, frontierAnswer } from './jobs.ts';
import { SharedIncumbent } from './shared-incumbent.ts';

/** A step of one run. `limit` is what is left of the run's time limit, in seconds. */
export interface Step {
  readonly settings: Settings;
  readonly limit: number | null;
}

type On<Input> = Step & { readonly problem: Problem } & Input;

export type Searched = { outcome: Outcome } | { state: SearchState };

export const OPERATIONS = {
  /** Starts a thread ahead of need. */
  wake: (_: null, __: WorkerContext): void => {},

  chunk: (chunk: Chunk, context: WorkerContext): void => runChunk(chunk, context),

  answer: step(
    ({ method, problem }: On<{ method: MethodName }>, solver): Answer => answer(method, problem, solver),
  ),

  completeStart: step(({ problem, guess }: On<{ guess: Float64Array }>, solver) =>
    startOutcome(problem, guess, solver, briefSearch),
  ),

  classify: step(
    ({ problem, outcome, isLocal }: On<{ outcome: Outcome; isLocal?: boolean }>, solver): ClassifiedOutcome =>
      classifyOutcome(problem, outcome, solver, isLocal),
  ),

  /** The whole answer if there is one range only. */
  startFrontier: step(({ problem }: On<unknown>, solver): Answer | LRange[] => {
    const ranges = frontierRanges(problem, solver);
    return ranges.length > 1
      ? ranges
      : frontierAnswer(problem, [mapFrontier(problem, solver, ranges[0])], solver.settings);
  }),

  mapRange: step(
    ({ problem, range }: On<{ range: LRange }>, solver): FrontierMap => mapFrontier(problem, solver, range),
  ),

  walkBlocks: step(({ blocks, route }: Step & { blocks: Block[]; route: Route }, solver): RecordedPath[] =>
    recordPaths(blocks, route, solver),
  ),

  mergeFrontier: step(({ problem, paths }: On<{ paths: RecordedPath[] }>, solver): Answer => {
    const map = mapLinearFrontier(problem, solver, WHOLE_RANGE, replayPaths(paths, solver));
    return frontierAnswer(problem, [map], solver.settings);
  }),

  sweep: step(({ problem, Ls, paths }: On<{ Ls: number[]; paths?: RecordedPath[] }>, solver): SweepPoint[] =>
    sweepPoints(problem, solver, Ls, paths && replayPaths(paths, solver)),
  ),

  /** The outcome if the search ends within `seconds`, and otherwise the tasks or the nodes that are left. */
  startSearch: step(
    (
      { problem, schur, seconds }: On<{ schur: boolean; seconds: number }>,
      solver,
    ): Searched | { plan: Plan } => {
      const begun = beginSos1(problem, solver, { schur, seconds });
      if (!('tasks' in begun)) return searched(problem, begun, solver);
      within(solver, seconds, (brief) => runTasks(begun.tasks, brief));
      if (openTasks(begun.tasks).length > 1 && !solver.deadline.expired) return { plan: begun };
      return searched(problem, followPlan(problem, begun, solver, seconds), solver);
    },
  ),

  runTasks: step(({ tasks }: Step & { tasks: Task[] }, solver): Task['result'][] => {
    runTasks(tasks, solver);
    return tasks.map(({ result }) => result);
  }),

  followPlan: step(
    ({ problem, plan, seconds }: On<{ plan: Plan; seconds: number }>, solver): Searched =>
      searched(problem, followPlan(problem, plan, solver, seconds), solver),
  ),

  resumeSearch: step(
    (
      { state, seconds, shared }: Step & { state: SearchState; seconds: number; shared: SharedArrayBuffer },
      solver,
    ): SearchState => {
      const others = new SharedIncumbent(shared);
      const next = resumeSearch(state, solver, { seconds, others });
      if (isFinished(next)) others.pause();
      return next;
    },
  ),

  endSearch: step(
    ({ problem, state }: On<{ state: SearchState }>, solver): Outcome => sos1Outcome(problem, state, solver),
  ),
};

export type OperationName = keyof typeof OPERATIONS;
export type OperationInput<Name extends OperationName> = Parameters<(typeof OPERATIONS)[Name]>[0];
export type OperationResult<Name extends OperationName> = ReturnType<(typeof OPERATIONS)[Name]>;

export interface Timed<T> {
  readonly value: T;
  /** In the call itself, without the start of its thread. */
  readonly seconds: number;
}

export function perform<Name extends OperationName>(
  name: Name,
  input: OperationInput<Name>,
  context: WorkerContext,
  operations = OPERATIONS,
): Timed<OperationResult<Name>> {
  const call = operations[name] as (
    input: OperationInput<Name>,
    context: WorkerContext,
  ) => OperationResult<Name>;
  const start = performance.now();
  const value = call(input, context);
  return { value, seconds: (performance.now() - start) / 1000 };
}

function searched(problem: Problem, state: SearchState, solver: Solver): Searched {
  return isFinished(state) || solver.deadline.expired
    ? { outcome: sos1Outcome(problem, state, solver) }
    : { state };
}

function step<Input extends Step, Result>(
  work: (input: Input, solver: Solver) => Result,
): (input: Input, context: WorkerContext) => Result {
  return (input, { runtime, heartbeat }) => {
    heartbeat.beat(0, true);
    const solver = new Solver(runtime, input.settings, new Deadline(isAskedToStop() ? 0 : input.limit));
    solver.report = (standing) => heartbeat.report(standing);
    try {
      return work(input, solver);
    } finally {
      solver.dispose();
      heartbeat.beat(0, false);
    }
  };
}
