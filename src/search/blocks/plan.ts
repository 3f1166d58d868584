// A search by structure in three steps: a plan, its tasks, and their joining. The tasks are plain data and
// independent of each other, so any thread can take any of them.

import { gather, type Part } from '../../model/components.ts';
import { hasIntegers, type PairedProgram } from '../../model/program.ts';
import type { Solver } from '../../solver/solver.ts';
import type { Layout } from '../kkt/layout.ts';
import { findStructure, isHard, promisingLayouts, type Structure, unlessLost } from '../kkt/structure.ts';
import type { KktSystem } from '../kkt/system.ts';
import { minimiseWhole } from '../minimise-whole.ts';
import { withSimplestObjective } from '../objective/simplest.ts';
import type { SearchResult } from '../search-result.ts';
import type { SearchOptions } from '../tree/search-state.ts';
import { searchBoxes } from './box-search.ts';
import type { ValueFunction } from './cells.ts';
import {
  cellBudget,
  FEW_QUANTITIES,
  hasFewCells,
  joinCells,
  searchLeader,
  valueFunctionOf,
} from './links.ts';
import { partsOf, sumOfParts } from './parts.ts';
import {
  allowance,
  isProved,
  newProgress,
  type Progress,
  resultSoFar,
  takeBound,
  takePoint,
  within,
} from './progress.ts';
import { type SharedLinks, sharedLinks } from './shared-links.ts';
import { type Total, withoutTotals, withTotals, withZeroTotals } from './totals.ts';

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

/** A program in one piece. With neither followers nor links, it is one large follower that waits for the tree. */
interface Linked {
  readonly structure: Structure | null;
  readonly links: SharedLinks | null;
}

export interface Plan {
  readonly whole: PairedProgram;
  readonly totals: readonly Total[];
  /** Of the program without its totals. */
  readonly progress: Progress;
  readonly layout: { readonly parts: readonly Part[] } | Linked;
  readonly tasks: Task[];
}

/** From this many pairs on, a first try of the tree is lost time on blocks, and may fail on one follower. */
const LARGE_PAIRS = 600;
const FIRST_TRY_NODES = 2000;
/** Descents without gain: before the value functions, and where they have not settled the program. */
const PATIENCE = { first: 0, later: 4 } as const;
/** At first a part gets at most this many seconds, so that the whole soon has a point. */
const FIRST_SECONDS = 1;

/** Null for a program without structure, which takes linear time to see. */
export function planSearch(
  whole: PairedProgram,
  solver: Solver,
  options: SearchOptions,
  isShown = false,
): Plan | null {
  if (options.cutoff !== undefined || options.nodeLimit !== undefined) return null;
  if (whole.left.length === 0 && !whole.hessian && !hasIntegers(whole)) return null;
  const { gap = solver.settings.tolerances.gap } = options;
  const { program, totals } = withoutTotals(whole);
  const start = options.start && withZeroTotals(totals, options.start);
  const progress = newProgress(program, gap, isShown);
  const parts = partsOf(program);
  if (parts) {
    if (start) takePoint(progress, start, solver);
    const tasks = parts.map(({ program, columns }): Task => {
      const options = { gap, start: start && gather(start, columns) };
      return { kind: 'part', program: withSimplestObjective(program), options, result: null };
    });
    return { whole, totals, progress, layout: { parts }, tasks };
  }
  const layouts = promisingLayouts(program, LARGE_PAIRS);
  if (layouts.length === 0) return null;
  const isWorthPivoting = ({ blocks, leader }: Layout): boolean =>
    blocks.length > 1 || leader.columns.length <= FEW_QUANTITIES || isHard(program);
  const structure = findStructure(program, layouts.filter(isWorthPivoting));
  const links = layouts.reduce<SharedLinks | null>(
    (found, layout) => found ?? sharedLinks(program, layout),
    null,
  );
  if (structure === null && links === null && program.left.length < LARGE_PAIRS) return null;
  if (start) takePoint(progress, start, solver);
  const most = structure ? cellBudget(program, structure) : 0;
  if (structure && most > 0 && !hasFewCells(structure))
    searchLeader(progress, structure, solver, PATIENCE.first);
  const systems = structure && most > 0 ? structure.systems : [];
  const tasks = systems.map((system): Task => ({ kind: 'cells', system, most, result: null }));
  return { whole, totals, progress, layout: { structure, links }, tasks };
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
export function finishPlan(plan: Plan, solver: Solver): SearchResult {
  runTasks(plan.tasks, solver);
  const result = joinTasks(plan, solver);
  return 'x' in result && result.x ? { ...result, x: withTotals(plan.whole, plan.totals, result.x) } : result;
}

function joinTasks({ progress, layout, tasks }: Plan, solver: Solver): SearchResult {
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
  if (functions.length === layout.structure?.systems.length)
    joinCells(progress, layout.structure, functions, solver);
  return searchWithoutCells(progress, layout, solver);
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

/** From the cheapest way to the dearest: a first try of the tree, local search, and boxes of the links. */
function searchWithoutCells(progress: Progress, { structure, links }: Linked, solver: Solver): SearchResult {
  const { program, gap } = progress;
  const isOver = (): boolean => isProved(progress) || solver.deadline.expired;
  const isSmall = program.left.length < LARGE_PAIRS;
  if (!isOver() && !isHard(program) && (isSmall || (structure === null && links === null))) {
    const report = progress.isShown ? solver.report : undefined;
    const options = { gap, start: progress.incumbent?.x, nodeLimit: FIRST_TRY_NODES, report };
    const first = withKnown(minimiseWhole(program, solver, options), resultSoFar(progress));
    if (first.status !== 'limit') return first;
    if (first.x) takePoint(progress, first.x, solver);
    progress.nodes = first.nodes;
    takeBound(progress, first.bound, solver);
  }
  const followers = isOver() ? null : (structure ?? findStructure(program, promisingLayouts(program, 0)));
  if (followers) searchLeader(progress, followers, solver, PATIENCE.later);
  if (links && !isOver()) unlessLost(() => searchBoxes(progress, links, solver));
  return resultSoFar(progress);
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
