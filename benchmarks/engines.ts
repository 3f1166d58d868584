// The measurement behind `--engine auto`: the kernel against HiGHS, each forced, on models of growing size.
// Usage: npx tsx benchmarks/engines.ts [--cap 2] [--nodes 200] [FAMILY:NAME=VALUES ...]

import { ok } from 'node:assert';
import { parseArgs } from 'node:util';
import { generate } from '../src/generators/grid.ts';
import { mapFrontier } from '../src/methods/frontier/frontier.ts';
import type { Problem } from '../src/model/problem.ts';
import { type Reduction, reduce } from '../src/model/reduction.ts';
import { resolveSettings } from '../src/model/settings.ts';
import { searchTree } from '../src/search/tree/search.ts';
import { loadRuntime } from '../src/solver/runtime.ts';
import { Solver } from '../src/solver/solver.ts';
import { duration, figure, isClose, machine, tableHead, tableRow, timed } from './measure.ts';

const MODELS = [
  'lpcc-yu:pairs=20,100,400',
  'lpcc-hu:pairs=300,700,1200',
  'lpcc-hu:pairs=1000:density=0.005',
  'network:nodes=5,50,100,200,400,600',
];

const { values: flags, positionals } = parseArgs({
  options: { cap: { type: 'string', default: '2' }, nodes: { type: 'string', default: '200' } },
  allowPositionals: true,
});
const cap = Number(flags.cap);
/** A root solve shows no progress until it ends, so it gets longer. */
const rootLimit = 3 * cap;
const nodeLimit = Number(flags.nodes);
const runtime = await loadRuntime();

class KernelSolver extends Solver {
  override usesKernel(): boolean {
    return true;
  }
}

interface Progress {
  /** Segments or nodes. */
  readonly done: number;
  readonly isCapped: boolean;
  /** A value on which the engines must agree, if both have one. */
  readonly value: number | null;
}

type Work = (problem: Problem, form: Reduction, solver: Solver) => Progress;

const root: Work = (_, form, solver) => {
  const engine = solver.openLinear(form);
  const status = engine.solve();
  ok(status === 'optimal' || status === 'limit', `the relaxation is ${status}`);
  const isCapped = status === 'limit';
  return { done: 0, isCapped, value: isCapped ? null : engine.objective() };
};

const frontier: Work = (problem, _, solver) => {
  const { status, segments } = mapFrontier(problem, solver);
  const reached = segments.filter((segment) => segment.f !== null);
  const isCapped = status === 'time-limit';
  return { done: reached.length, isCapped, value: isCapped ? null : (reached.at(-1)?.f ?? null) };
};

const tree: Work = (_, form, solver) => {
  const result = searchTree(form, solver, { nodeLimit });
  const isCapped = result.status === 'limit' && result.nodes < nodeLimit;
  return { done: result.nodes, isCapped, value: result.status === 'optimal' ? result.objective : null };
};

type Timed = Progress & { readonly seconds: number };

function onBoth(work: Work, problem: Problem, form: Reduction, timeLimit: number): Timed[] {
  const [kernel, highs] = [KernelSolver, Solver].map((Kind) => {
    const solver = new Kind(
      runtime,
      resolveSettings({ timeLimit, engine: Kind === Solver ? 'highs' : 'auto' }),
    );
    const { value, seconds } = timed(() => work(problem, form, solver));
    solver.dispose();
    return { ...value, seconds };
  });
  ok(
    kernel.value === null || highs.value === null || isClose(kernel.value, highs.value, 1e-5),
    `${problem.name}: the kernel gives ${kernel.value}, HiGHS ${highs.value}`,
  );
  return [kernel, highs];
}

function describe([kernel, highs]: Timed[]): string {
  const sides = [kernel, highs].map(({ isCapped, done, seconds }) =>
    isCapped ? `capped${done > 0 ? ` at ${done}` : ''}` : duration(seconds),
  );
  const ratio = highs.seconds / kernel.seconds;
  if (!kernel.isCapped && !highs.isCapped) return `${sides.join(' / ')}: **${figure(ratio, 2)}**`;
  const hasRates = kernel.done > 0 && highs.done > 0;
  return sides.join(' / ') + (hasRates ? `: about **${figure((ratio * kernel.done) / highs.done, 2)}**` : '');
}

function rowOf(problem: Problem): string {
  const form = reduce(problem);
  const cells = form.rowLower.length * form.cost.length;
  const roots = onBoth(root, problem, form, rootLimit);
  const isHopeless = roots.every((side) => side.seconds > cap);
  return tableRow([
    problem.name,
    cells.toExponential(1),
    figure(cells / form.rows.values.length, 2),
    new Solver(runtime, resolveSettings()).usesKernel(form) ? 'kernel' : 'HiGHS',
    describe(roots),
    ...[frontier, tree].map((work) => (isHopeless ? '-' : describe(onBoth(work, problem, form, cap)))),
  ]);
}

console.log(
  `${machine()}\nEach entry is kernel / HiGHS, then how many times faster the kernel is. JIT-warm.`,
);
console.log(
  `A run is capped at ${cap} s, a root at ${rootLimit} s; the ratio is then one of segments, or nodes, per second.\n`,
);
for (const warmUp of generate('lpcc-yu:pairs=50:seeds=1000')) rowOf(warmUp);
console.log(
  tableHead(['model', 'cells', 'per entry', 'auto picks', 'root', 'frontier', `${nodeLimit} nodes`]),
);
for (const spec of positionals.length > 0 ? positionals : MODELS) {
  for (const problem of generate(spec)) console.log(rowOf(problem));
}
