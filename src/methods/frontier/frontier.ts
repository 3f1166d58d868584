// frontier: maps min f + L fPen over all L >= 0, and returns the best complementary point on any of the
// optimal faces. If there is none, no scalar L gives one. Dächert et al. 2017, sections 4 and 5.

import { type Problem, pairCount } from '../../model/problem.ts';
import { hasIntegers } from '../../model/program.ts';
import { reduce } from '../../model/reduction.ts';
import type { Settings } from '../../model/settings.ts';
import type { Outcome } from '../../outcome/outcome.ts';
import { pointlessOutcome, pointOutcome, unpolishedOutcome } from '../../outcome/point-outcome.ts';
import type { Solver } from '../../solver/solver.ts';
import type { Breakpoint, FrontierMap, LRange, Segment } from './frontier-map.ts';
import { mapLinearFrontier } from './linear/linear-frontier.ts';
import { Bicriteria, insideOf, OutOfTime } from './linear/walk/bicriteria.ts';
import { chordL } from './linear/walk/dichotomic.ts';
import { traceFrontier } from './nonlinear/trace.ts';
import {
  mapQuadraticOrIntegerFrontier,
  quadraticOrIntegerRanges,
} from './quadratic-or-integer/map-frontier.ts';
import { solutionAt } from './solution-trail.ts';

export { joinFrontiers } from './join.ts';

export const WHOLE_RANGE: LRange = { from: 0, to: null };
/** From this many pairs, dichotomic search takes so many solves that a root for each range hardly counts. */
const LARGE_PAIRS = 150;
/** Where a large frontier is cut, in multiples of the L of its chord. Round values would often be breakpoints. */
const CUTS = [0.131, 0.373, 0.719, 1.171, 1.913, 3.571, 9.137];

export function frontier(problem: Problem, solver: Solver): Outcome {
  return frontierOutcome(problem, mapFrontier(problem, solver), solver.settings);
}

export function isLinear(problem: Problem): boolean {
  return problem.hessian === null && !problem.nonlinear && !hasIntegers(problem);
}

export function mapFrontier(problem: Problem, solver: Solver, range: LRange = WHOLE_RANGE): FrontierMap {
  if (problem.nonlinear) return traceFrontier(problem, solver);
  return (isLinear(problem) ? mapLinearFrontier : mapQuadraticOrIntegerFrontier)(problem, solver, range);
}

/** The ranges in which to map an instance. They depend on it alone, so the map is the same on any number of workers. */
export function frontierRanges(problem: Problem, solver: Solver): LRange[] {
  if (problem.nonlinear) return [WHOLE_RANGE];
  if (!isLinear(problem)) return quadraticOrIntegerRanges(problem, solver);
  // A parametric walk costs about as much as its root, so a second root would never pay.
  if (solver.settings.engine !== 'highs' || pairCount(problem) < LARGE_PAIRS) return [WHOLE_RANGE];
  const reduction = reduce(problem);
  const engine = solver.openLinear(reduction);
  try {
    const chord = chordL(new Bicriteria(reduction, engine));
    const starts = chord === null ? [0] : [0, ...CUTS.map((cut) => cut * chord)];
    return starts.map((from, k) => ({ from, to: starts[k + 1] ?? null }));
  } catch (error) {
    if (error instanceof OutOfTime) return [WHOLE_RANGE];
    throw error;
  } finally {
    engine.dispose();
  }
}

export function frontierOutcome(problem: Problem, map: FrontierMap, { tolerances }: Settings): Outcome {
  if (map.status === 'infeasible') return pointlessOutcome('infeasible');
  // A segment comes before its breakpoint, so that a tie goes to the L at which the solution has no rivals.
  const faces: (Segment | Breakpoint)[] = [];
  for (const [k, segment] of map.segments.entries()) faces.push(segment, map.breakpoints[k]);
  if (faces.some((face) => face.provesUnbounded)) return pointlessOutcome('unbounded');
  const sign = problem.sense === 'max' ? -1 : 1;
  const solved = faces.filter((face) => face.solution !== null);
  const complementary = solved.filter(
    (face) => face.complementary === 'all' || face.complementary === 'some',
  );
  const chosen =
    complementary.length > 0
      ? least(complementary, (face) => sign * (face.f ?? Infinity))
      : least(solved, (face) => face.maxViolation ?? Infinity);
  const bound = map.breakpoints[0]?.L === 0 && !map.local ? map.breakpoints[0].f : null;
  const isComplete = map.status === 'complete';
  if (chosen === undefined || chosen.solution === null) {
    if (!isComplete) return pointlessOutcome('time-limit');
    const message = map.local
      ? 'the local solves found no point at any L that was tried'
      : 'the penalty problem is unbounded for every L';
    return pointlessOutcome('no-solution', { message });
  }
  const x = solutionAt(map.solutions, chosen.solution);
  const outcomeOf = complementary.length > 0 ? pointOutcome : unpolishedOutcome;
  return outcomeOf(problem, x, tolerances, isComplete ? 'feasible' : 'time-limit', {
    L: typicalL(chosen),
    bound,
  });
}

function typicalL(face: Segment | Breakpoint): number {
  if (!('lFrom' in face)) return face.L;
  return face.curved ? face.lFrom : insideOf(face.lFrom, face.lTo ?? Infinity);
}

/** The first item with the least key. */
function least<T>(items: readonly T[], key: (item: T) => number): T | undefined {
  return items.reduce<T | undefined>(
    (best, item) => (best === undefined || key(item) < key(best) ? item : best),
    undefined,
  );
}
