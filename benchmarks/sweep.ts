// A sweep of 1,000 values of L against a cold `highs.solve` for each, and the exact frontier on the kernel
// against dichotomic search on warm HiGHS, from a warm process and from a cold one.
// Where the answers differ, no time is shown.
// Usage: npx tsx benchmarks/sweep.ts [--data DIR] [--samples 8] [--every 1] [--only sweep|frontier]

import { ok } from 'node:assert';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { valuesOfL } from '../src/commands/l-values.ts';
import { writeProblem } from '../src/formats/write.ts';
import { generate } from '../src/generators/grid.ts';
import { mapFrontier } from '../src/methods/frontier/frontier.ts';
import type { FrontierMap } from '../src/methods/frontier/frontier-map.ts';
import { sweepPoints } from '../src/methods/sweep.ts';
import { penaltyForm, toProblem } from '../src/model/formulations/formulations.ts';
import { type Problem, pairCount } from '../src/model/problem.ts';
import { reduce } from '../src/model/reduction.ts';
import { resolveSettings, type Settings } from '../src/model/settings.ts';
import { loadRuntime } from '../src/solver/runtime.ts';
import { withSolver } from '../src/solver/solver.ts';
import { newFolder } from './batches/processes.ts';
import { runFrontier } from './markets/runs.ts';
import { duration, figure, geometricMean, isClose, machine, tableHead, tableRow, timed } from './measure.ts';
import { generatedInstances, publicInstances } from './solvers/instances.ts';

const Ls = valuesOfL('log:1e-3:1e3:1000');
const TOLERANCE = 1e-6;
const FRONTIER_PAIRS = 200;

const { values: flags } = parseArgs({
  options: {
    data: { type: 'string' },
    samples: { type: 'string', default: '8' },
    every: { type: 'string', default: '1' },
    only: { type: 'string' },
  },
});
const [samples, every] = [Number(flags.samples), Number(flags.every)];
ok(
  [samples, every].every((n) => Number.isInteger(n) && n > 0 && n <= Ls.length),
  'counts run from 1 to 1000',
);
ok([undefined, 'sweep', 'frontier'].includes(flags.only), '--only takes sweep or frontier');
const runtime = await loadRuntime();

interface Timing {
  readonly count: number;
  readonly ours: number;
  readonly theirs: number;
  /** Ours again, as the built program reports it from a fresh process. */
  readonly fresh?: number;
}

/** The times, or how the answers differ. */
type Comparison = Timing | string;

function compareSweeps(problem: Problem): Comparison {
  const { value: points, seconds: ours } = timed(() =>
    withSolver(runtime, resolveSettings(), (solver) => sweepPoints(problem, solver, Ls)),
  );
  const reduction = reduce(problem);
  let cold = 0;
  for (let k = 0; k < samples; k++) {
    const { L, f, fPen } = points[Math.floor(((k + 0.5) * Ls.length) / samples)];
    const { text } = writeProblem(toProblem(penaltyForm(reduction, L), problem.name), 'lp');
    const { value, seconds } = timed(() => runtime.highs.solve(text, { output_flag: false }));
    const swept = f === null || fPen === null ? Number.NaN : f + reduction.sign * L * fPen;
    if (value.Status !== 'Optimal' || !isClose(swept, value.ObjectiveValue, TOLERANCE))
      return `at L = ${L}: ${swept} against ${value.Status} ${value.ObjectiveValue}`;
    cold += seconds;
  }
  return { count: samples, ours, theirs: (cold * Ls.length) / samples };
}

async function compareFrontiers(problem: Problem): Promise<Comparison> {
  const mapOn = (engine: Settings['engine']): FrontierMap =>
    withSolver(runtime, resolveSettings({ engine }), (solver) => mapFrontier(problem, solver));
  const kernel = timed(() => mapOn('auto'));
  const highs = timed(() => mapOn('highs'));
  const difference = differenceOf(kernel.value, highs.value) ?? differenceOf(highs.value, kernel.value);
  if (difference !== null) return difference;
  const file = join(newFolder(), 'model.mof.json');
  writeFileSync(file, writeProblem(problem, 'mof').text);
  const { map } = await runFrontier(file);
  const count = kernel.value.segments.length;
  if (map.segments.length !== count) return `in a fresh process: ${map.segments.length} segments`;
  return { count, ours: kernel.seconds, theirs: highs.seconds, fresh: map.seconds };
}

/** Holds each segment to the other map's at its middle. Rounding may move a very narrow one past it. */
function differenceOf(map: FrontierMap, other: FrontierMap): string | null {
  if (map.status !== 'complete') return `in status: ${map.status}`;
  for (const { lFrom, lTo, f, fPen, complementary } of map.segments) {
    if (lTo !== null && isClose(lTo, lFrom, 10 * TOLERANCE)) continue;
    const L = lTo === null ? 2 * lFrom + 1 : (lFrom + lTo) / 2;
    const twin = other.segments.findLast((segment) => segment.lFrom <= L);
    const numbers = [
      [f, twin?.f ?? null],
      [fPen, twin?.fPen ?? null],
    ];
    const agree = numbers.every(([a, b]) => (a === null || b === null ? a === b : isClose(a, b, TOLERANCE)));
    if (!agree || twin?.complementary !== complementary) return `at L = ${L}: ${numbers.join(' / ')}`;
  }
  return null;
}

function timeCells({ ours, theirs, fresh }: Omit<Timing, 'count'>): string[] {
  const cells = [duration(ours), duration(theirs), figure(theirs / ours)];
  return fresh ? [...cells, duration(fresh), figure(theirs / fresh)] : cells;
}

async function report(
  titles: string[],
  problems: readonly Problem[],
  compare: (problem: Problem) => Comparison | Promise<Comparison>,
): Promise<void> {
  for (const warmUp of generate('lpcc-yu:pairs=100:seeds=1000')) await compare(warmUp);
  console.log(tableHead(['instance', 'pairs', ...titles, 'ratio']));
  const results: Timing[] = [];
  for (const problem of problems.filter((_, k) => k % every === 0)) {
    const result = await compare(problem);
    if (typeof result === 'string') {
      console.log(tableRow([problem.name, pairCount(problem), `DIFFERENT ${result}`, '-', '-', '-']));
      process.exitCode = 1;
      continue;
    }
    results.push(result);
    console.log(tableRow([problem.name, pairCount(problem), result.count, ...timeCells(result)]));
  }
  const [ours, theirs, fresh] = (['ours', 'theirs', 'fresh'] as const).map((side) =>
    geometricMean(results.map((one) => one[side] ?? Number.NaN)),
  );
  console.log(
    tableRow([`geometric mean of ${results.length}`, '', '', ...timeCells({ ours, theirs, fresh })]),
  );
}

const instances =
  flags.data === undefined
    ? generatedInstances(['lpcc-yu:pairs=100,150,200:seeds=1..2'])
    : publicInstances(flags.data).filter(({ set }) => set === 'lpcc-random');
const problems = instances.map((instance) => instance.load());

console.log(`${machine()}\nOne thread, both sides JIT-warm after one generated instance.`);
if (flags.only !== 'frontier') {
  console.log(`\nThe cold time is that of ${samples} evenly spaced values of L, scaled up to ${Ls.length}.`);
  console.log('It includes HiGHS reading the LP text, but not writing that text.\n');
  await report(['values checked', 'sweep', 'cold solves'], problems, compareSweeps);
}
if (flags.only !== 'sweep') {
  console.log('\nThe exact frontier, with the verdicts on its faces.\n');
  const large = problems.filter((problem) => pairCount(problem) === FRONTIER_PAIRS);
  await report(
    ['segments', 'kernel', 'warm HiGHS', 'ratio', 'kernel, cold process'],
    large,
    compareFrontiers,
  );
}
