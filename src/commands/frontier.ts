import {
  checkOptions,
  SINGLE_RUN_OPTIONS,
  type SingleRunOptions,
  settingsOf,
} from '../coordinator/options.ts';
import { runSingle, valuesOf } from '../coordinator/single-run.ts';
import { resolveModel } from '../inputs/inputs.ts';
import type { Breakpoint, FrontierMap, FrontierSample, Segment } from '../methods/frontier/frontier-map.ts';
import { solutionAt } from '../methods/frontier/solution-trail.ts';
import type { Problem, Sense } from '../model/problem.ts';
import { RunFailure } from '../results/failure.ts';
import { someLWorks } from '../results/rows.ts';

export interface FrontierOptions extends SingleRunOptions {
  /** Whether every segment and breakpoint has its `values`. By default they do, unless the map is very large. */
  readonly solutions?: boolean;
}

type WithValues<Face> = Omit<Face, 'solution'> & {
  /** The solution shown, by name; null if there is none, or if solutions were left out. */
  readonly values: Readonly<Record<string, number>> | null;
};

/** The map of L over [0, ∞). */
export interface Frontier extends Pick<FrontierMap, 'status' | 'lBar' | 'theorem4Applies' | 'local'> {
  readonly instance: string;
  readonly sense: Sense;
  readonly segments: readonly WithValues<Segment>[];
  readonly breakpoints: readonly WithValues<Breakpoint>[];
  readonly samples: readonly FrontierSample[];
  /** Whether any L has a complementary optimal solution; null if the time limit, or local solves, left that open. */
  readonly someLWorks: boolean | null;
  /** The best complementary point that any L gives. */
  readonly best: {
    readonly L: number | null;
    readonly f: number;
    readonly values: Readonly<Record<string, number>>;
  } | null;
  readonly seconds: number;
}

/** Variables times segments, past which solutions are given only on request. */
const MOST_VALUES = 20_000;

/** What is known when the watchdog has ended the run. */
const UNMAPPED = {
  f: null,
  fPen: null,
  complementary: null,
  maxViolation: null,
  solution: null,
  exact: false,
} as const;
const EMPTY_MAP: FrontierMap = {
  status: 'time-limit',
  segments: [{ lFrom: 0, lTo: null, ...UNMAPPED, curved: false }],
  breakpoints: [{ L: 0, ...UNMAPPED }],
  samples: [],
  lBar: null,
  theorem4Applies: null,
  solutions: { columnCount: 0, steps: [] },
};

/** Maps the penalty problem of one model over every L. */
export async function frontier(model: string | Problem, options: FrontierOptions = {}): Promise<Frontier> {
  checkOptions(options, [...SINGLE_RUN_OPTIONS, 'solutions']);
  const settings = settingsOf(options);
  const { instance, problem } = resolveModel(model, options);
  const { value, seconds } = await runSingle(
    { command: 'frontier', instance, problem, method: 'frontier', settings },
    options,
  );
  const { outcome } = value;
  if (value.map === null && outcome.status === 'error')
    throw new RunFailure(`${instance.name}: ${outcome.message}`);
  const map = value.map ?? EMPTY_MAP;
  const { solutions = map.segments.length * problem.columnNames.length <= MOST_VALUES } = options;
  const withValues = <Face extends Segment | Breakpoint>({ solution, ...face }: Face): WithValues<Face> => ({
    ...face,
    values: solutions && solution !== null ? valuesOf(problem, solutionAt(map.solutions, solution)) : null,
  });
  const { x, objective, complementary, L } = outcome;
  return {
    instance: instance.name,
    sense: problem.sense,
    status: map.status,
    segments: map.segments.map(withValues),
    breakpoints: map.breakpoints.map(withValues),
    samples: map.samples,
    lBar: map.lBar,
    theorem4Applies: map.theorem4Applies,
    ...(map.local && { local: true }),
    someLWorks: someLWorks(map),
    best:
      x !== null && objective !== null && complementary
        ? { L, f: objective, values: valuesOf(problem, x) }
        : null,
    seconds,
  };
}
