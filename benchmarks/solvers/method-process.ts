// Answers requests with one of our methods, in a process of its own.

import type { MethodName } from '../../src/methods/registry.ts';
import type { Problem } from '../../src/model/problem.ts';
import type { SettingsInput } from '../../src/model/settings.ts';
import { timed } from '../measure.ts';
import type { Answer } from './run.ts';

/** Users run the built package. Under tsx, every inner function costs a call that names it. */
function built<Module>(path: string): Promise<Module> {
  return import(new URL(`../../dist/src/${path}.js`, import.meta.url).href);
}

const [{ solve }, { runMethod }, { resolveSettings }, { loadRuntime }, { withSolver }] = await Promise.all([
  built<typeof import('../../src/commands/solve.ts')>('commands/solve'),
  built<typeof import('../../src/methods/registry.ts')>('methods/registry'),
  built<typeof import('../../src/model/settings.ts')>('model/settings'),
  built<typeof import('../../src/solver/runtime.ts')>('solver/runtime'),
  built<typeof import('../../src/solver/solver.ts')>('solver/solver'),
]);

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
