// A job is what a batch does with each instance: one method, or one sweep of L.

import type { Formulation } from '../src/external/formulate.ts';
import type { SolverProgram } from '../src/external/programs.ts';
import {
  frontierOutcome,
  frontierRanges,
  joinFrontiers,
  mapFrontier,
} from '../src/methods/frontier/frontier.ts';
import type { FrontierMap } from '../src/methods/frontier/frontier-map.ts';
import { type MethodName, runMethod } from '../src/methods/registry.ts';
import { type SweepPoint, sweepChunks, sweepPoints } from '../src/methods/sweep.ts';
import type { Problem } from '../src/model/problem.ts';
import type { Settings } from '../src/model/settings.ts';
import type { Outcome } from '../src/outcome/outcome.ts';
import type { InstanceFacts, PointRow } from '../src/results/columns.ts';
import type { UnitEnding, UnitRows } from '../src/results/frame.ts';
import { emptyOutcome, frontierRows, pointRow, runRow, solutionRows } from '../src/results/rows.ts';
import type { Solver } from '../src/solver/solver.ts';

export interface MethodJob {
  readonly name: MethodName;
  readonly settings: Settings;
  /** Whether the run's point, and the map of the `frontier` method, are kept. */
  readonly solutions: boolean;
  readonly frontiers: boolean;
  /** The spec of a method with settings of its own. */
  readonly variant?: string;
  readonly solver?: SolverProgram;
}

/** A formulation on the user's own solver. */
export interface ExternalJob extends MethodJob {
  readonly name: Formulation;
  readonly solver: SolverProgram;
}

export interface SweepJob {
  readonly name: 'sweep';
  readonly settings: Settings;
  readonly Ls: Float64Array;
}

export type Job = MethodJob | SweepJob;

export function isExternal(job: Job): job is ExternalJob {
  return job.name !== 'sweep' && job.solver !== undefined;
}

/** What the job's rows are filed under. */
export function jobLabel(job: Job): string {
  return (job.name !== 'sweep' && job.variant) || job.name;
}

export type UnitResult = UnitEnding & UnitRows;

export interface Answer {
  readonly outcome: Outcome;
  /** From the `frontier` method. */
  readonly map: FrontierMap | null;
}

/** One method on one thread. A frontier is mapped in the same ranges as it would be on many. */
export function answer(method: MethodName, problem: Problem, solver: Solver): Answer {
  if (method !== 'frontier') return { outcome: runMethod(method, problem, solver), map: null };
  const maps = frontierRanges(problem, solver).map((range) => mapFrontier(problem, solver, range));
  return frontierAnswer(problem, maps, solver.settings);
}

export function frontierAnswer(problem: Problem, maps: FrontierMap[], settings: Settings): Answer {
  const map = maps.length === 1 ? maps[0] : joinFrontiers(maps);
  return { outcome: frontierOutcome(problem, map, settings), map };
}

export function runJob(job: Job, problem: Problem, facts: InstanceFacts, solver: Solver): UnitResult {
  const start = performance.now();
  if (job.name !== 'sweep') {
    const found = answer(job.name, problem, solver);
    return methodResult(job, problem, facts, found, (performance.now() - start) / 1000);
  }
  const chunks = sweepChunks(problem, job.Ls);
  const parts = chunks.map((chunk) =>
    sweepPoints(
      problem,
      solver,
      chunk.map((k) => job.Ls[k]),
    ),
  );
  return sweepResult(facts, chunks, parts, (performance.now() - start) / 1000);
}

export function methodResult(
  job: MethodJob,
  problem: Problem,
  facts: InstanceFacts,
  { outcome, map }: Answer,
  seconds: number,
): UnitResult {
  const { status } = outcome;
  const isCut = status === 'time-limit' || map?.status === 'time-limit';
  return {
    ending: status === 'error' ? status : isCut ? 'time-limit' : 'finished',
    seconds,
    runs: [
      runRow(facts, outcome, { method: jobLabel(job), seconds, timeLimit: job.settings.timeLimit, map }),
    ],
    frontier: map && job.frontiers ? frontierRows(facts.instance, map) : [],
    solutions: job.solutions ? solutionRows(facts.instance, jobLabel(job), problem, outcome.x) : [],
  };
}

/** `parts[c]` holds the points of the values of L that `chunks[c]` lists. */
export function sweepResult(
  facts: InstanceFacts,
  chunks: readonly number[][],
  parts: readonly SweepPoint[][],
  seconds: number,
): UnitResult {
  const points = new Array<PointRow>(chunks.reduce((total, chunk) => total + chunk.length, 0));
  for (const [c, chunk] of chunks.entries()) {
    for (const [at, k] of chunk.entries()) points[k] = pointRow(facts, parts[c][at], null);
  }
  const ending = (['error', 'time-limit'] as const).find((status) =>
    points.some((point) => point.status === status),
  );
  return { ending: ending ?? 'finished', seconds, points };
}

/** The rows of a job that threw, crashed or was stopped. */
export function failedResult(
  job: Job,
  facts: InstanceFacts,
  status: 'error' | 'time-limit',
  message: string,
  seconds: number | null,
): UnitResult {
  const ending = { ending: status, seconds: seconds ?? 0 };
  if (job.name === 'sweep') {
    const absent = { status, f: null, fPen: null, complementary: null, maxViolation: null };
    return { ...ending, points: Array.from(job.Ls, (L) => pointRow(facts, { L, ...absent }, message)) };
  }
  const { L, timeLimit } = job.settings;
  const outcome = emptyOutcome(status, message, typeof L === 'number' ? L : null);
  return {
    ...ending,
    runs: [runRow(facts, outcome, { method: jobLabel(job), seconds, timeLimit, map: null })],
  };
}
