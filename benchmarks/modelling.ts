// The builder's time by size, and generated markets beside the hand-written KKT files of the same size.
//   node --import tsx benchmarks/modelling.ts [--data ../shared/data] [--seeds 3] [--limit 5] [FILTER...]
// A filter is part of an instance's name, or `build` for the first table.

import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { convert, generate, type Problem, readProblem } from '../src/index.ts';
import { runMethod } from '../src/methods/registry.ts';
import { pairCount } from '../src/model/problem.ts';
import { resolveSettings } from '../src/model/settings.ts';
import type { Outcome } from '../src/outcome/outcome.ts';
import { classifyPoint } from '../src/outcome/stationarity.ts';
import { loadRuntime } from '../src/solver/runtime.ts';
import { type Solver, withSolver } from '../src/solver/solver.ts';
import { duration, figure, geometricMean, isClose, machine, tableHead, tableRow, timed } from './measure.ts';

const MARKETS = [
  'offer-24bus-1h',
  'offer-118bus-1h',
  'storage-5bus-24h',
  'storage-14bus-24h',
  'storage-24bus-6h',
  'storage-57bus-24h',
  'storage-118bus-24h',
];
/** On 118 buses, the last of these gives 100,000 pairs. */
const BUILD_HOURS = [26, 52, 103, 206];
const TOLERANCE = 1e-5;
const OUR_LIMIT = 20;

const SCIP = `import json, sys, pyscipopt
model = pyscipopt.Model()
model.hideOutput()
model.readProblem(sys.argv[1])
model.setParams({"limits/time": float(sys.argv[2]), "limits/gap": 1e-6})
model.optimize()
print(json.dumps([model.getStatus(), model.getPrimalbound(), model.getDualbound()]))`;

const { values: flags, positionals: filters } = parseArgs({
  allowPositionals: true,
  options: {
    data: { type: 'string', default: '../shared/data' },
    seeds: { type: 'string', default: '3' },
    limit: { type: 'string', default: '5' },
  },
});
const isWanted = (name: string): boolean =>
  filters.length === 0 || filters.some((part) => name.includes(part));
const runtime = await loadRuntime();

function onSolver<T>(work: (solver: Solver) => T): { value: T; seconds: number } {
  return timed(() => withSolver(runtime, resolveSettings({ timeLimit: OUR_LIMIT }), work));
}

function solved(problem: Problem): { value: Outcome; seconds: number } {
  return onSolver((solver) => runMethod('sos1', problem, solver));
}

function specOf(kind: string, buses: string | number, hours: string | number): string {
  const file = readdirSync(join(flags.data, 'grids')).find((name) => name.includes(`case${buses}_`));
  return `market:grid=${join(flags.data, 'grids', file ?? '')}:kind=${kind}:hours=${hours}`;
}

function check(holds: boolean, fault: string): void {
  if (holds) return;
  console.log(`WRONG: ${fault}`);
  process.exitCode = 1;
}

function buildTable(): void {
  console.log(tableHead(['hours', 'pairs', 'variables', 'build', 'per pair']));
  for (const [k, hours] of [BUILD_HOURS[0], ...BUILD_HOURS].entries()) {
    const { value: problem, seconds } = timed(() => [...generate(specOf('storage', 118, hours))][0]);
    const pairs = pairCount(problem);
    const perPair = `${figure((1e6 * seconds) / pairs, 2)} µs`;
    // The first run warms the compiler.
    if (k > 0) console.log(tableRow([hours, pairs, problem.cost.length, duration(seconds), perPair]));
  }
}

/** Whether SCIP proved the optimum. If not, the optimum must lie between its point and its bound. */
function agreesWithScip(file: string, { objective, bound }: Outcome): boolean {
  const output = execFileSync('python3', ['-c', SCIP, file, flags.limit], { encoding: 'utf8' });
  const [status, low, high] = JSON.parse(output.trim().split('\n').at(-1) ?? '');
  const isOrdered = (a: number, b: number): boolean => a <= b || isClose(a, b, TOLERANCE);
  const fits = isOrdered(low, bound ?? Infinity) && isOrdered(objective ?? -Infinity, high);
  check(fits, `${file}: we have ${objective} to ${bound}, SCIP is ${status} with ${low} to ${high}`);
  return fits && ['optimal', 'gaplimit'].includes(status);
}

async function marketRow(name: string, folder: string): Promise<void> {
  const [, kind, buses, hours] = /^(\w+)-(\d+)bus-(\d+)h$/.exec(name) ?? [];
  const listed = readFileSync(join(flags.data, 'optima.csv'), 'utf8').split(
    `market/${name}.lp.gz,optimal,`,
  )[1];
  const written = readProblem(join(flags.data, 'market', `${name}.lp.gz`));
  const { status, objective } = solved(written).value;
  const isRight =
    status === 'time-limit' || isClose(objective ?? Number.NaN, Number.parseFloat(listed), TOLERANCE);
  check(isRight, `${name} is ${status} with ${objective}`);
  const reference = solved(written).seconds;

  const [built, filed, multipliers]: number[][] = [[], [], []];
  let [pairs, proved, confirmed] = [0, 0, 0];
  for (const problem of generate(`${specOf(kind, buses, hours)}:seeds=1..${flags.seeds}`)) {
    const file = join(folder, `${problem.name}.lp`);
    await convert(problem, { out: file, onWarning: () => {} });
    const [ours, twin] = [solved(problem), solved(readProblem(file))];
    const [a, b] = [ours.value, twin.value];
    const isProved = a.status === 'optimal' && b.status === 'optimal';
    check(
      !isProved || isClose(a.objective ?? 0, b.objective ?? 0, TOLERANCE),
      `${file} differs from its model`,
    );
    pairs = pairCount(problem);
    proved += Number(isProved);
    confirmed += Number(agreesWithScip(file, a));
    built.push(ours.seconds);
    filed.push(twin.seconds);
    if (a.x)
      multipliers.push(onSolver((solver) => classifyPoint(problem, a.x as Float64Array, solver)).seconds);
  }
  const times = [built, filed, multipliers].map((list) => duration(geometricMean(list)));
  const counts = [proved, confirmed].map((count) => `${count} of ${built.length}`);
  console.log(
    tableRow([`\`${name}\``, `${pairCount(written)} / ${pairs}`, duration(reference), ...times, ...counts]),
  );
}

console.log(`${machine()}\n`);
if (isWanted('build')) buildTable();
const names = MARKETS.filter(isWanted);
const titles = [
  'hand-written',
  'generated',
  'generated, as a file',
  'its multipliers',
  'proved',
  'by SCIP too',
];
if (names.length > 0) console.log(`\n${tableHead(['market', 'pairs, hand-written / generated', ...titles])}`);
const folder = mkdtempSync(join(tmpdir(), 'mpec-modelling-'));
try {
  for (const name of names) await marketRow(name, folder);
} finally {
  rmSync(folder, { recursive: true });
}
