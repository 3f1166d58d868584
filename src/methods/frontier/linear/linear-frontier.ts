// The exact map of L for a linear objective and continuous variables: the vertices of the (f, fPen)
// frontier, and a verdict on the whole optimal face of every segment and breakpoint.

import type { Problem } from '../../../model/problem.ts';
import { type Reduction, reduce } from '../../../model/reduction.ts';
import { NumericalError } from '../../../solver/engine.ts';
import { Solver } from '../../../solver/solver.ts';
import type { Breakpoint, FaceSummary, FrontierMap, LRange, Segment } from '../frontier-map.ts';
import { splitBlocks } from './blocks.ts';
import { firstBoundedL, MergedPath, walkBlocks } from './merged-path.ts';
import { ShownSolutions } from './shown-solutions.ts';
import { Verdicts } from './verdicts/verdicts.ts';
import { OutOfTime, SAME_L } from './walk/bicriteria.ts';
import type { BlockPath, Route } from './walk/vertices.ts';

const NO_SOLUTION = { f: null, fPen: null, maxViolation: null, solution: null, exact: true } as const;

/** `walked` are the paths of the problem's blocks over this range, if they were walked elsewhere. */
export function mapLinearFrontier(
  problem: Problem,
  solver: Solver,
  range: LRange,
  walked?: readonly BlockPath[],
): FrontierMap {
  try {
    return new LinearMapper(problem, solver, range).map(walked);
  } catch (error) {
    if (!(error instanceof NumericalError) || solver.settings.engine !== 'auto') throw error;
  }
  // A vertex failed its check, so the whole range is mapped another way.
  const onHighs = new Solver(solver.runtime, { ...solver.settings, engine: 'highs' }, solver.deadline);
  try {
    return new LinearMapper(problem, onHighs, range).map(undefined);
  } finally {
    onHighs.dispose();
  }
}

export function routeOver({ from, to }: LRange): Route {
  return { from, to: to ?? Infinity, Ls: null };
}

class LinearMapper {
  private readonly solver: Solver;
  private readonly route: Route;
  private readonly reduction: Reduction;
  private readonly segments: Segment[] = [];
  private readonly breakpoints: Breakpoint[] = [];
  private readonly solutions: ShownSolutions;
  /** Everything below this L is mapped. */
  private reached: number;

  constructor(problem: Problem, solver: Solver, range: LRange) {
    this.solver = solver;
    this.route = routeOver(range);
    this.reduction = reduce(problem);
    this.solutions = new ShownSolutions(problem, solver.settings.tolerances);
    this.reached = range.from;
  }

  map(walked: readonly BlockPath[] | undefined): FrontierMap {
    let status: FrontierMap['status'];
    try {
      status = this.walk(walked);
    } catch (error) {
      if (!(error instanceof OutOfTime)) throw error;
      status = 'time-limit';
      this.addGap(this.route.to, null);
    }
    this.solutions.point.dispose();
    const { segments, breakpoints } = this;
    const last = this.route.to === Infinity && status !== 'time-limit' ? segments.at(-1) : undefined;
    const hasMinimum = last !== undefined && last.f !== null;
    const isSettled = status === 'infeasible' || last !== undefined;
    return {
      status,
      segments,
      breakpoints,
      samples: [],
      lBar: hasMinimum ? last.lFrom : null,
      theorem4Applies: isSettled ? hasMinimum && last.complementary !== 'none' : null,
      solutions: this.solutions.trail.finish(),
    };
  }

  private walk(walked: readonly BlockPath[] | undefined): 'complete' | 'infeasible' {
    const { reduction, solver, route } = this;
    const blocks = splitBlocks(reduction);
    const paths = walked ?? walkBlocks(blocks, route, solver);
    const first = firstBoundedL(paths, route.from);
    if (first === 'infeasible') return first;
    const end = route.to * (1 - SAME_L);
    if (first > route.from || first >= end) this.addGap(first >= end ? route.to : first, 'none');
    if (first >= end) return 'complete';
    const path = new MergedPath(blocks, paths, first);
    const verdicts = new Verdicts(reduction, path, this.solutions, solver);
    for (; ; path.advance()) {
      const to = path.nextL < end ? path.nextL : route.to;
      const { at, after } = verdicts.judge(to);
      this.append(path.L, at, after, to);
      if (to === route.to) break;
      if (route.from === 0) solver.report({ L: to });
    }
    verdicts.dispose();
    return 'complete';
  }

  /** A stretch without solutions: the penalty problem is unbounded there, or there was no time. */
  private addGap(to: number, complementary: 'none' | null): void {
    const face = { ...NO_SOLUTION, complementary };
    this.append(this.reached, face, face, to);
  }

  private append(L: number, at: FaceSummary, after: FaceSummary, to: number): void {
    this.breakpoints.push(breakpointOf(L, at));
    this.segments.push(segmentOf(L, to < Infinity ? to : null, after));
    this.reached = to;
  }
}

// These two list their fields because a spread gives each object a shape of its own, which is slow to read.
function breakpointOf(L: number, face: FaceSummary): Breakpoint {
  const { f, fPen, complementary, maxViolation, solution, exact, provesUnbounded } = face;
  const breakpoint = { f, fPen, complementary, maxViolation, solution, exact, L };
  return provesUnbounded ? { ...breakpoint, provesUnbounded } : breakpoint;
}

function segmentOf(lFrom: number, lTo: number | null, face: FaceSummary): Segment {
  const { f, fPen, complementary, maxViolation, solution, exact, provesUnbounded } = face;
  const segment = { lFrom, lTo, f, fPen, complementary, maxViolation, solution, exact, curved: false };
  return provesUnbounded ? { ...segment, provesUnbounded } : segment;
}
