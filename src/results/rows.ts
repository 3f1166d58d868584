// Turns what the methods return into rows. Every field is written out, since an object that is made by
// spreading is many times slower to make and to read.

import type { FaceSummary, FrontierMap, Verdict } from '../methods/frontier/frontier-map.ts';
import type { SweepPoint } from '../methods/sweep.ts';
import { type Problem, shownColumns } from '../model/problem.ts';
import type { Outcome, Status } from '../outcome/outcome.ts';
import type { FrontierRow, InstanceFacts, PointRow, RunRow, SolutionRow } from './columns.ts';

type Faces = Pick<FrontierMap, 'status' | 'segments' | 'breakpoints' | 'local'>;

export interface RunDetails {
  readonly method: string;
  readonly seconds: number | null;
  readonly timeLimit: number | null;
  /** From the `frontier` method. */
  readonly map: FrontierMap | null;
}

/** The outcome of a run that gave nothing. */
export function emptyOutcome(status: Status, message: string, L: number | null = null): Outcome {
  const absent = { objective: null, bound: null, fPen: null, complementary: null, maxViolation: null };
  return { status, ...absent, x: null, L, weights: null, nodes: null, message };
}

export function runRow(
  facts: InstanceFacts,
  outcome: Outcome,
  { method, seconds, timeLimit, map }: RunDetails,
): RunRow {
  return {
    instance: facts.instance,
    family: facts.family,
    parameters: facts.parameters,
    sense: facts.sense,
    pairs: facts.pairs,
    variables: facts.variables,
    rows: facts.rows,
    method,
    L: outcome.L,
    status: outcome.status,
    objective: outcome.objective,
    bound: outcome.bound,
    fPen: outcome.fPen,
    complementary: outcome.complementary,
    maxViolation: outcome.maxViolation,
    seconds,
    timeLimit,
    nodes: outcome.nodes,
    message: outcome.message,
    lBar: map?.lBar ?? null,
    theorem4Applies: map?.theorem4Applies ?? null,
    relaxationSuffices: map && relaxationSuffices(map),
    someLWorks: map && someLWorks(map),
  };
}

function relaxationSuffices({ status, breakpoints, local }: Faces): boolean | null {
  if (status === 'infeasible') return false;
  const suffices = works(breakpoints[0]?.complementary ?? null);
  return local && !suffices ? null : suffices;
}

/** Whether any L has a complementary optimal solution; null if the time limit, or local solves, left that open. */
export function someLWorks({ status, segments, breakpoints, local }: Faces): boolean | null {
  const anywhere = (answer: boolean | null): boolean => {
    const gives = (face: FaceSummary): boolean => works(face.complementary) === answer;
    return segments.some(gives) || breakpoints.some(gives);
  };
  if (anywhere(true)) return true;
  return status === 'time-limit' || (local && status !== 'infeasible') || anywhere(null) ? null : false;
}

export function pointRow(facts: InstanceFacts, point: SweepPoint, message: string | null): PointRow {
  return {
    instance: facts.instance,
    family: facts.family,
    parameters: facts.parameters,
    sense: facts.sense,
    pairs: facts.pairs,
    variables: facts.variables,
    rows: facts.rows,
    L: point.L,
    status: point.status,
    f: point.f,
    fPen: point.fPen,
    complementary: point.complementary,
    maxViolation: point.maxViolation,
    message,
  };
}

/** Each breakpoint and the segment after it, in order of L, and then the samples. */
export function frontierRows(
  instance: string,
  { breakpoints, segments, samples }: FrontierMap,
): FrontierRow[] {
  const rows: FrontierRow[] = [];
  for (const [k, breakpoint] of breakpoints.entries()) {
    const segment = segments[k];
    rows.push(
      {
        instance,
        kind: 'breakpoint',
        L: breakpoint.L,
        lFrom: null,
        lTo: null,
        f: breakpoint.f,
        fPen: breakpoint.fPen,
        complementary: breakpoint.complementary,
        maxViolation: breakpoint.maxViolation,
        exact: breakpoint.exact,
        curved: false,
      },
      {
        instance,
        kind: 'segment',
        L: null,
        lFrom: segment.lFrom,
        lTo: segment.lTo,
        f: segment.f,
        fPen: segment.fPen,
        complementary: segment.complementary,
        maxViolation: segment.maxViolation,
        exact: segment.exact,
        curved: segment.curved,
      },
    );
  }
  for (const { L, f, fPen, complementary } of samples) {
    rows.push({
      instance,
      kind: 'sample',
      L,
      lFrom: null,
      lTo: null,
      f,
      fPen,
      complementary: complementary ? 'all' : 'none',
      maxViolation: null,
      exact: false,
      curved: true,
    });
  }
  return rows;
}

export function solutionRows(
  instance: string,
  method: string,
  problem: Problem,
  x: Float64Array | null,
): SolutionRow[] {
  if (x === null) return [];
  return shownColumns(problem).map((j) => ({
    instance,
    method,
    variable: problem.columnNames[j],
    value: x[j],
  }));
}

function works(verdict: Verdict): boolean | null {
  return verdict === null ? null : verdict !== 'none';
}
