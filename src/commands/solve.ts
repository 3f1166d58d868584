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
import { callOnce, runSingle, valuesOf } from '../coordinator/single-run.ts';
import { resolveModel } from '../inputs/inputs.ts';
import type { MethodName } from '../methods/registry.ts';
import type { Problem } from '../model/problem.ts';
import type { Settings, SettingsInput } from '../model/settings.ts';
import type { Outcome } from '../outcome/outcome.ts';
import type { Stationarity } from '../outcome/stationarity.ts';
import { messageOf } from '../results/failure.ts';

export interface SolveOptions extends SingleRunOptions, Pick<SettingsInput, 'L' | 'bigM'> {
  /** Default `sos1`. */
  readonly method?: MethodName;
}

export interface Solution extends Omit<Outcome, 'x'> {
  readonly instance: string;
  readonly method: MethodName;
  /** Wall time in the method. */
  readonly seconds: number;
  /** For a complementary point of a continuous problem. It is found after `seconds` has been taken. */
  readonly stationarity: Stationarity | null;
  /** By name; empty if there is no point. */
  readonly values: Readonly<Record<string, number>>;
}

/** The search for the strongest class can be exponential in the biactive pairs. */
const STATIONARITY_SECONDS = 5;

/** Solves one model by one method. A hard `sos1` search, or a large frontier, uses all workers. */
export async function solve(model: string | Problem, options: SolveOptions = {}): Promise<Solution> {
  checkOptions(options, [...SINGLE_RUN_OPTIONS, 'method', 'L', 'bigM']);
  const method = methodNamed(options.method ?? 'sos1');
  const given = settingsOf(options);
  warnOfUnused([method], given, warnerOf(options));
  const settings = settingsFor(method, given);
  const { instance, problem } = resolveModel(model, options);
  const { value, seconds } = await runSingle(
    { command: 'solve', instance, problem, method, settings },
    options,
  );
  const { status, objective, bound, complementary, maxViolation, fPen, L, nodes, message, weights, x } =
    value.outcome;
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
    stationarity:
      x !== null && complementary && !options.stopSignal?.aborted
        ? await stationarityOf(problem, x, settings, options)
        : null,
    weights,
    values: x === null ? {} : valuesOf(problem, x),
  };
}

async function stationarityOf(
  problem: Problem,
  x: Float64Array,
  settings: Settings,
  options: SingleRunOptions,
): Promise<Stationarity | null> {
  const limit = Math.min(settings.timeLimit ?? Infinity, STATIONARITY_SECONDS);
  try {
    return (await callOnce('classify', { problem, x, settings, limit }, options)).value;
  } catch (error) {
    options.signal?.throwIfAborted();
    warnerOf(options)(`the stationarity class was not found: ${messageOf(error)}`);
    return null;
  }
}
