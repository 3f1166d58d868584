// A search by structure in three steps: a plan, its tasks, and their joining. The tasks are plain data and
// independent of each other, so any thread can take any of them.

import { gather, type Part } from '../../model/components.ts';
import type { PairedProgram } from '../../model/program.ts';
import type { Solver } from '../../solver/solver.ts';
import type { Structure } from '../kkt/structure.ts';
import type { KktSystem } from '../kkt/system.ts';
import { minimiseWhole } from '../minimise-whole.ts';
import { withSimplestObjective } from '../objective/simplest.ts';
import type { SearchResult } from '../search-result.ts';
import type { SearchOptions } from '../tree/search-state.ts';
import type { ValueFunction } from './cells.ts';
import { cellBudget, findLinks, hasFewCells, joinCells, searchLeader, valueFunctionOf } from './links.ts';
import { partsOf, sumOfParts } from './parts.ts';
import { allowance, isProved, newProgress, type Progress, resultSoFar, takeBound, takePoint, within } from './progress.ts';

/** The search of an independent part. */
interface PartTask {
  readonly kind: 'part';
  readonly program: PairedProgram;
  options: SearchOptions;
  result: SearchResult | null;
}

/** The value function of a block; `none` once it is known that it cannot be had. */
interface CellsTask {
  readonly kind: 'cells';
  readonly system: KktSystem;
  readonly most: number;
  result: ValueFunction | 'none' | null;
}

export type Task = PartTask | CellsTask;

export interface Plan {
  readonly progress: Progress;
  readonly layout: { readonly parts: readonly Part[] } | { readonly structure: Structure };
  tasks: Task[];
}

/** With one follower and fewer pairs than this, the tree is done before the structure pays. */
const LEAST_PAIRS = 2500;
/** Descents without gain: before the value functions, and where there are none. */
const PATIENCE = { first: 0, alone: 30 } as const;
/** At first a part gets at most this many seconds, so that the whole soon has a point. */
const FIRST_SECONDS = 1;

/** Null for a program without structure, which takes linear time to see. */
export function planSearch(
  program: PairedProgram,
  solver: Solver,
  options: SearchOptions,
  isShown = false,
): Plan | null {
  if (options.cutoff !== undefined || options.nodeLimit !== undefined) return null;
  const { gap = solver.settings.tolerances.gap, start } = options;
  const progress = newProgress(program, gap, isShown);
  const parts = partsOf(program);
  if (parts) {
    if (start) takePoint(progress, start, solver);
    const tasks = parts.map(({ program, columns }): Task => {
      const options = { gap, start: start && gather(start, columns) };
      return { kind: 'part', program: withSimplestObjective(program), options, result: null };
    });
    return { progress, layout: { parts }, tasks };
  }
  const structure = findLinks(program, LEAST_PAIRS);
  if (structure === null) return null;
  if (start) takePoint(progress, start, solver);
  const { systems } = structure;
  const isCheap = hasFewCells(structure);
  const most = systems.length > 1 || isCheap ? cellBudget(program, structure) : 0;
  if (most > 0 && !isCheap) searchLeader(progress, structure, solver, PATIENCE.first);
  const tasks =
    most === 0 ? [] : systems.map((system): Task => ({ kind: 'cells', system, most, result: null }));
  return { progress, layout: { structure }, tasks };
}

/** The tasks that are still worth doing: none once a part is infeasible, or a block has no value function. */
export function openTasks(tasks: readonly Task[]): Task[] {
  if (tasks.some(makesOthersUseless)) return [];
  return tasks.filter(
    (task) => task.result === null || (task.kind === 'part' && task.result.status === 'limit'),
  );
}

/** Works on the tasks in place, until none is open or the time is over. */
export function runTasks(tasks: readonly Task[], solver: Solver): void {
  for (const mostSeconds of [FIRST_SECONDS, Infinity]) {
    const open = openTasks(tasks);
    for (const [k, task] of open.entries()) {
      if (solver.deadline.expired) return;
      if (task.kind === 'cells')
        task.result =
          valueFunctionOf(task.system, task.most, solver) ?? (solver.deadline.expired ? null : 'none');
      else {
        const seconds = Math.min(mostSeconds, solver.deadline.remaining / Math.sqrt(open.length - k));
        within(solver, seconds, (part) => searchPart(task, part));
      }
      if (makesOthersUseless(task)) return;
    }
  }
}

/** Does what is left, and joins the tasks. After `limit` with time to spare, the structure can do no more. */
export function finishPlan({ progress, layout, tasks }: Plan, solver: Solver): SearchResult {
  runTasks(tasks, solver);
  if ('parts' in layout)
    return joinParts(
      progress,
      layout.parts,
      tasks.filter((task) => task.kind === 'part'),
      solver,
    );
  const functions = tasks.flatMap(
    (task) => (task.kind === 'cells' && task.result !== 'none' && task.result) || [],
  );
  if (functions.length === layout.structure.systems.length)
    joinCells(progress, layout.structure, functions, solver);
  if (!isProved(progress)) searchLeader(progress, layout.structure, solver, PATIENCE.alone);
  return resultSoFar(progress);
}

/** By structure as far as that goes, and then in one piece. */
export function minimiseByPlan(program: PairedProgram, solver: Solver, options: SearchOptions): SearchResult {
  const plan = planSearch(program, solver, options);
  if (plan === null) return minimiseWhole(program, solver, options);
  const found = finishPlan(plan, solver);
  if (found.status !== 'limit' || solver.deadline.expired) return found;
  return withKnown(minimiseWhole(program, solver, { ...options, start: found.x ?? undefined }), found);
}

/** A result, with what an earlier search of the same program found before its limit. */
export function withKnown(result: SearchResult, known: SearchResult | null): SearchResult {
  if (known?.status !== 'limit') return result;
  const nodes = result.nodes + known.nodes;
  if (result.status !== 'limit') return { ...result, nodes };
  const { x, objective } = known.objective < result.objective ? known : result;
  return {
    status: 'limit',
    x,
    objective,
    bound: Math.min(objective, Math.max(result.bound, known.bound)),
    nodes,
  };
}

function makesOthersUseless(task: Task): boolean {
  return task.kind === 'cells' ? task.result === 'none' : task.result?.status === 'infeasible';
}

function searchPart(task: PartTask, solver: Solver): void {
  const result = withKnown(minimiseByPlan(task.program, solver, task.options), task.result);
  task.result = result;
  if ('x' in result && result.x) task.options = { ...task.options, start: result.x };
}

function joinParts(
  progress: Progress,
  parts: readonly Part[],
  tasks: PartTask[],
  solver: Solver,
): SearchResult {
  const sum = (): SearchResult =>
    sumOfParts(
      progress.program,
      parts,
      tasks.map(({ result }) => result),
    );
  let whole = sum();
  if (
    whole.status === 'optimal' &&
    whole.objective - whole.bound > allowance(progress, Math.max(1, Math.abs(whole.objective)))
  ) {
    // The parts' objectives cancel, so their own relative gaps are too wide for the sum.
    for (const task of tasks) {
      if (task.result?.status === 'optimal') task.result = { ...task.result, status: 'limit' };
      task.options = { ...task.options, gap: 0 };
    }
    runTasks(tasks, solver);
    whole = sum();
  }
  if (whole.status !== 'limit') return whole;
  if (whole.x) takePoint(progress, whole.x, solver);
  progress.nodes = whole.nodes;
  takeBound(progress, whole.bound, solver);
  return resultSoFar(progress);
}
