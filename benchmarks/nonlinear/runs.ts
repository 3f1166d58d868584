// One run of each solver on one model, and the check of its points.

import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { serialize } from 'node:v8';
import { runMethod } from '../../src/methods/registry.ts';
import { measure, residual } from '../../src/model/check.ts';
import { OPERATORS } from '../../src/model/nonlinear/graph.ts';
import { reduceNonlinear } from '../../src/model/nonlinear/program.ts';
import type { Problem } from '../../src/model/problem.ts';
import { resolveSettings } from '../../src/model/settings.ts';
import { completePoint } from '../../src/search/local/local-model.ts';
import { loadRuntime } from '../../src/solver/runtime.ts';
import { withSolver } from '../../src/solver/solver.ts';

export interface Run {
  /** The best f among the points that pass the independent check; null if none does. */
  readonly objective: number | null;
  readonly seconds: number;
  /** The rise of the peak resident memory. */
  readonly bytes?: number;
}

const runtime = await loadRuntime();
const { tolerances } = resolveSettings();

export function ours(problem: Problem, method: 'scholtes' | 'sos1', timeLimit: number): Run {
  const start = performance.now();
  const { x } = withSolver(runtime, resolveSettings({ timeLimit }), (solver) =>
    runMethod(method, problem, solver),
  );
  const seconds = (performance.now() - start) / 1000;
  return { objective: checked(problem, x ? [x] : []), seconds };
}

/** Memory is measured in a new process, since the peak of this one has been raised by other models. */
export function ourBytes(problem: Problem, timeLimit: number): number {
  const script = fileURLToPath(new URL('./memory-process.ts', import.meta.url));
  return Number(output(process.execPath, ['--import', 'tsx', script, String(timeLimit)], serialize(problem)));
}

export function ipopt(problem: Problem, limit: number): Run {
  const reduction = reduceNonlinear(problem);
  const model = {
    ...reduction,
    start: completePoint(problem, reduction, problem.start),
    operators: OPERATORS,
    limit,
  };
  const input = JSON.stringify(model, (_, value) => {
    if (ArrayBuffer.isView(value)) return Array.from(value as Float64Array);
    return typeof value === 'number' && !Number.isFinite(value) ? String(value) : value;
  });
  const text = output('python3', [fileURLToPath(new URL('./ipopt.py', import.meta.url))], input);
  const { points, seconds, bytes }: { points: number[][]; seconds: number; bytes: number } = JSON.parse(text);
  const clipped = points.map((x) =>
    x.map((value, j) => Math.min(reduction.upper[j], Math.max(reduction.lower[j], value))),
  );
  return { objective: checked(problem, [...points, ...clipped]), seconds: Math.min(seconds, limit), bytes };
}

export function ipoptVersion(): string {
  return output('python3', ['-c', 'import casadi; print(casadi.__version__)']);
}

function checked(problem: Problem, points: readonly ArrayLike<number>[]): number | null {
  const values = points
    .filter((x) => residual(problem, x).size <= tolerances.feasibility)
    .map((x) => measure(problem, x))
    .filter(({ maxViolation }) => maxViolation <= tolerances.complementarity)
    .map(({ f }) => f);
  return values.length === 0 ? null : problem.sense === 'max' ? Math.max(...values) : Math.min(...values);
}

/** The last line that the program prints. */
function output(program: string, args: readonly string[], input: string | Buffer = ''): string {
  const env = { ...process.env, OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1' };
  const { status, stdout, stderr } = spawnSync(program, args, {
    input,
    env,
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
  if (status !== 0) throw new Error(`${program} failed: ${stderr}`);
  return stdout.trim().split('\n').at(-1) ?? '';
}
