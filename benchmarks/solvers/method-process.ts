// Answers requests with one of our methods, in a process of its own.

import { solve } from '../../src/commands/solve.ts';
import { type MethodName, runMethod } from '../../src/methods/registry.ts';
import type { Problem } from '../../src/model/problem.ts';
import { resolveSettings, type SettingsInput } from '../../src/model/settings.ts';
import { loadRuntime } from '../../src/solver/runtime.ts';
import { withSolver } from '../../src/solver/solver.ts';
import { timed } from '../measure.ts';
import type { Answer } from './run.ts';

export interface Request {
  readonly problem: Problem;
  readonly method: MethodName;
  readonly settings: SettingsInput;
  readonly workers: number;
}

let loading = loadRuntime();

async function inThread({ problem, method, settings }: Request): Promise<Answer> {
  const [runtime, resolved] = [await loading, resolveSettings(settings)];
  const { value, seconds } = timed(() =>
    withSolver(runtime, resolved, (solver) => runMethod(method, problem, solver)),
  );
  const { status, complementary, x, bound, message } = value;
  return { status, seconds, x: complementary ? x : null, bound, note: message };
}

async function onPool({ problem, method, settings, workers }: Request): Promise<Answer> {
  const solution = await solve(problem, { ...settings, method, workers });
  const { status, seconds, complementary, values, bound, message } = solution;
  const x = complementary ? problem.columnNames.map((name) => values[name]) : null;
  return { status, seconds, x, bound, note: message };
}

async function answer(request: Request): Promise<Answer> {
  try {
    return await (request.workers > 1 ? onPool : inThread)(request);
  } catch (error) {
    if (error instanceof WebAssembly.RuntimeError) loading = loadRuntime();
    return { status: 'error', seconds: 0, note: String(error) };
  }
}

process.on('message', async (request: Request) => process.send?.(await answer(request)));
