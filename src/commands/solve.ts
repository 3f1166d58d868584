import {
  checkOptions,
  methodNamed,
  SINGLE_RUN_OPTIONS,
  type SingleRunOptions,
  settingsFor,
  settingsOf,
  warnerOf,
  warnOfUnused,
} from '../coordinator/options.ts';
import { callOnce, runSingle, type SingleRun, valuesOf } from '../coordinator/single-run.ts';
import { resolveModel } from '../inputs/inputs.ts';
import type { Start } from '../inputs/start.ts';
import type { MethodName } from '../methods/registry.ts';
import type { Problem } from '../model/problem.ts';
import type { Settings, SettingsInput } from '../model/settings.ts';
import type { ClassifiedOutcome } from '../outcome/confirm-optimum.ts';
import { type Multipliers, namedMultipliers } from '../outcome/multipliers.ts';
import type { Outcome } from '../outcome/outcome.ts';
import type { Stationarity } from '../outcome/stationarity.ts';
import { messageOf } from '../results/failure.ts';

export interface SolveOptions extends SingleRunOptions, Pick<SettingsInput, 'L' | 'bigM'> {
  /** Default `sos1`. */
  readonly method?: MethodName;
  /** A point to start from, whole or partial. It takes the place of the model's own. */
  readonly start?: Start;
}

export interface Solution extends Omit<Outcome, 'x'> {
  readonly instance: string;
  readonly method: MethodName;
  /** Wall time in the method. */
  readonly seconds: number;
  /** For a complementary point of a continuous problem. It is found after `seconds` has been taken. */
  readonly stationarity: Stationarity | null;
  /** Those that prove the class. Null where there is no stationarity, or its class is `none`. */
  readonly multipliers: Multipliers | null;
  /** What became of the start, if the search had one: its completed point's objective, and what was wrong with it. */
  readonly start: { readonly objective: number | null; readonly message: string | null } | null;
  /** By name; empty if there is no point. */
  readonly values: Readonly<Record<string, number>>;
}

const LOCAL_METHODS: readonly string[] = ['scholtes'];
/** The search for the strongest class can be exponential in the biactive pairs. */
const STATIONARITY = { seconds: 5, perVariable: 1e-4 } as const;

/** Solves one model by one method. A hard `sos1` search, or a large frontier, uses all workers. */
export async function solve(model: string | Problem, options: SolveOptions = {}): Promise<Solution> {
  checkOptions(options, [...SINGLE_RUN_OPTIONS, 'method', 'L', 'bigM', 'start']);
  const method = methodNamed(options.method ?? 'sos1');
  const given = settingsOf(options);
  warnOfUnused([method], given, warnerOf(options));
  const settings = settingsFor(method, given);
  const resolved = resolveModel(model, options);
  const { instance } = resolved;
  const { report, ...started } = await withStart(resolved.problem, method, settings, options);
  const { problem } = started;
  const { value, seconds } = await runSingle(
    { command: 'solve', instance, method, settings, ...started },
    options,
  );
  const found = value.outcome;
  const { outcome, classified } =
    found.x !== null && found.complementary && !options.stopSignal?.aborted
      ? await classify(problem, found, method, settings, options)
      : { outcome: found, classified: null };
  const { status, objective, bound, complementary, maxViolation, fPen, L, nodes, message, weights, x } =
    outcome;
  return {
    instance: instance.name,
    method,
    status,
    objective,
    bound,
    complementary,
    maxViolation,
    seconds,
    fPen,
    L,
    nodes,
    message,
    start: report,
    stationarity: classified?.stationarity ?? null,
    weights,
    values: x === null ? {} : valuesOf(problem, x),
    multipliers: classified?.multipliers ? namedMultipliers(problem, classified.multipliers) : null,
  };
}

/** The search takes a complementary point, so the guess is completed first. Local methods take it as it is. */
async function withStart(
  model: Problem,
  method: MethodName,
  settings: Settings,
  options: SolveOptions,
): Promise<Pick<SingleRun, 'problem' | 'start'> & { report: Solution['start'] }> {
  const warn = warnerOf(options);
  const given = options.start
    ? await (await import('../inputs/start.ts')).readStart(options.start, model, warn)
    : null;
  const guess = given ?? model.start;
  if (!guess) return { problem: model, report: null };
  const problem = { ...model, start: guess };
  if (model.nonlinear || !method.startsWith('sos1')) {
    if (given && !model.nonlinear && !LOCAL_METHODS.includes(method))
      warn(`the start has no effect on ${method}`);
    return { problem, report: null };
  }
  const input = { problem, guess, settings, limit: settings.timeLimit };
  const { value, seconds } = await callOnce('completeStart', input, options).catch((error) => {
    options.signal?.throwIfAborted();
    return { value: { outcome: null, fault: messageOf(error) }, seconds: 0 };
  });
  const { outcome, fault } = value;
  const message = fault && (outcome ? `repaired, with some values ignored: ${fault}` : `ignored: ${fault}`);
  // Model files often carry a rough guess that nobody meant as a solution.
  if (given && message) warn(`the start is ${message}`);
  return {
    problem: { ...model, start: outcome?.x ?? undefined },
    start: { value: outcome, seconds },
    report: { objective: outcome?.objective ?? null, message },
  };
}

async function classify(
  problem: Problem,
  outcome: Outcome,
  method: MethodName,
  settings: Settings,
  options: SingleRunOptions,
): Promise<ClassifiedOutcome> {
  const needed = Math.max(STATIONARITY.seconds, STATIONARITY.perVariable * problem.cost.length);
  const limit = Math.min(settings.timeLimit ?? Infinity, needed);
  const isLocal = problem.nonlinear !== undefined || LOCAL_METHODS.includes(method);
  try {
    return (await callOnce('classify', { problem, outcome, isLocal, settings, limit }, options)).value;
  } catch (error) {
    options.signal?.throwIfAborted();
    warnerOf(options)(`the stationarity class was not found: ${messageOf(error)}`);
    return { outcome, classified: null };
  }
}
