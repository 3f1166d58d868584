// The frontier of a nonlinear model: a continuation over a logarithmic grid of L, bisection wherever the
// verdict changes, and more samples where the curve bends. It rests on local solves at samples, so none of it is exact.

import type { Problem } from '../../../model/problem.ts';
import { hasIntegers } from '../../../model/program.ts';
import { failureOf } from '../../../outcome/local-outcome.ts';
import type { Solver } from '../../../solver/solver.ts';
import type { Breakpoint, FaceSummary, FrontierMap, Segment, Verdict } from '../frontier-map.ts';
import { TrailWriter } from '../solution-trail.ts';
import { Continuation, type Stop } from './continuation.ts';

/** In powers of ten, times the objective's steepest slope at the relaxation's solution. */
const GRID = { first: -4, last: 6, stepsPerDecade: 4 } as const;
/** A change of verdict is located to this relative width, or more roughly beside a failed solve. */
const WIDTH = { settled: 1e-7, failed: 1e-2 } as const;
const MOST_STOPS = { bisected: 400, curved: 200 } as const;
/** The grid ends after so many values of L in a row whose solves ended on rows that they could not meet. */
const MOST_FAILURES = 3;
/** A solution that moves by less, relatively, stands still. */
const STILL = 1e-5;

export function traceFrontier(problem: Problem, solver: Solver): FrontierMap {
  const continuation = new Continuation(problem, solver);
  const first = continuation.at(0);
  const empty = { samples: [], lBar: null, theorem4Applies: null, local: true } as const;
  const trail = new TrailWriter(problem.cost.length);
  if (first.bound === Infinity)
    return { ...empty, status: 'infeasible', segments: [], breakpoints: [], solutions: trail.finish() };
  if (first.last.status === 'domain') failureOf(continuation.model, first.last);
  const stops = findStops(continuation, first);
  const { sign } = continuation.model.reduction;
  const faceOf = (stop: Stop): FaceSummary => ({
    f: stop.point && sign * stop.point.objective,
    fPen: stop.point?.fPen ?? null,
    complementary: verdictOf(stop),
    maxViolation: stop.point?.maxViolation ?? null,
    solution: stop.point && trail.add(stop.point.x),
    exact: false,
  });
  const cuts = cutsOf(stops);
  const breakpoints: Breakpoint[] = [];
  const segments: Segment[] = [];
  for (const [k, at] of cuts.entries()) {
    const end: number | undefined = cuts[k + 1];
    const verdict = verdictOf(stops[at + 1] ?? stops[at]);
    const run = stops
      .slice(at, end === undefined ? end : end + 1)
      .filter((stop) => verdictOf(stop) === verdict);
    breakpoints.push({ L: stops[at].L, ...faceOf(stops[at]) });
    const curved = run.some((stop) => hasMoved(run[0], stop));
    segments.push({
      lFrom: stops[at].L,
      lTo: end === undefined ? null : stops[end].L,
      ...faceOf(run[0]),
      curved,
    });
  }
  const samples = stops.flatMap(({ L, point }) =>
    point ? { L, f: sign * point.objective, fPen: point.fPen, complementary: point.complementary } : [],
  );
  return {
    ...empty,
    status: solver.deadline.expired ? 'time-limit' : 'complete',
    segments,
    breakpoints,
    samples: segments.some(({ curved }) => curved) ? samples : [],
    solutions: trail.finish(),
  };
}

/** In order of L. If they end before the grid does, the last has no point. */
function findStops(continuation: Continuation, first: Stop): Stop[] {
  const { model } = continuation;
  const { deadline, settings } = model.solver;
  const solveAt = (L: number, from: Stop): Stop => {
    const stop = continuation.at(L, from);
    return deadline.expired ? { ...stop, point: null } : stop;
  };
  const scale = model.slopeAt(first.point?.x ?? model.startAt());
  const stops = [deadline.expired ? { ...first, point: null } : first];
  for (let k = GRID.first * GRID.stepsPerDecade, failures = 0; k <= GRID.last * GRID.stepsPerDecade; k++) {
    const stop = solveAt(
      Number((scale * 10 ** (k / GRID.stepsPerDecade)).toPrecision(3)),
      stops[stops.length - 1],
    );
    stops.push(stop);
    model.solver.report({ L: stop.L });
    failures = !stop.point && stop.last.status === 'infeasible' ? failures + 1 : 0;
    // A failed solve is slow, and its neighbours are likely to fail too.
    if (!stop.point) k += GRID.stepsPerDecade - 1;
    if (deadline.expired || failures >= MOST_FAILURES) break;
  }
  const split = (most: number, needsSplit: (low: Stop, high: Stop) => boolean): void => {
    for (let k = 1; k < stops.length && stops.length < most && !deadline.expired; ) {
      const [low, high] = [stops[k - 1], stops[k]];
      if (!needsSplit(low, high)) k++;
      else {
        const middle = solveAt((low.L + high.L) / 2, low.point ? low : high);
        if (!deadline.expired) stops.splice(k, 0, middle);
      }
    }
  };
  const width = (low: Stop, high: Stop): number =>
    (high.L - low.L) / Math.max(high.L, 10 ** (GRID.first + 3) * scale);
  const bisect = (): void =>
    split(
      MOST_STOPS.bisected,
      (low, high) =>
        verdictOf(low) !== verdictOf(high) &&
        width(low, high) > (low.point && high.point ? WIDTH.settled : WIDTH.failed),
    );
  bisect();
  if (hasIntegers(model.problem)) return stops;
  // f + L fPen is concave in L with the slope fPen, which bounds its distance from a chord.
  split(MOST_STOPS.curved, (low, high) => {
    if (!low.point || !high.point || width(low, high) < 1e-2) return false;
    const miss = ((high.L - low.L) * Math.abs(low.point.fPen - high.point.fPen)) / 4;
    return miss > settings.tolerances.curve * Math.max(1, Math.abs(high.point.value));
  });
  bisect();
  return stops;
}

/** The stops that become breakpoints: the first, the better side of each change of verdict, and the best. */
function cutsOf(stops: readonly Stop[]): number[] {
  const rank = (k: number): number => [null, 'none', 'some'].indexOf(verdictOf(stops[k]));
  const cuts = new Set([0]);
  for (let k = 1; k < stops.length; k++)
    if (rank(k) !== rank(k - 1)) cuts.add(rank(k) > rank(k - 1) ? k : k - 1);
  const objectiveOf = (k: number): number =>
    stops[k].point?.complementary ? stops[k].point.objective : Infinity;
  const best = stops.reduce((least, _, k) => (objectiveOf(k) < objectiveOf(least) ? k : least), 0);
  const margin = STILL * Math.max(1, Math.abs(objectiveOf(best)));
  if ([...cuts].every((k) => objectiveOf(k) > objectiveOf(best) + margin)) cuts.add(best);
  return [...cuts].sort((a, b) => a - b);
}

/** One solution is seen, so a complementary one shows only that some are. */
function verdictOf({ point }: Stop): Verdict {
  return point && (point.complementary ? 'some' : 'none');
}

function hasMoved({ point: a }: Stop, { point: b }: Stop): boolean {
  if (!a || !b) return false;
  const differ = (u: number, v: number): boolean => Math.abs(u - v) > STILL * Math.max(1, Math.abs(u));
  return differ(a.objective, b.objective) || differ(a.fPen, b.fPen);
}
