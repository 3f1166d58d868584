// Time and peak memory of `frontier` and `adaptive` on a sparse network market, each in a fresh process.
// Usage: npx tsx benchmarks/scale.ts [--nodes 100,1000] [--methods frontier,adaptive] [--time-limit 150]

import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { methodNamed } from '../src/coordinator/options.ts';
import { generate } from '../src/generators/grid.ts';
import { runMethod } from '../src/methods/registry.ts';
import { pairCount } from '../src/model/problem.ts';
import { reduce } from '../src/model/reduction.ts';
import { resolveSettings } from '../src/model/settings.ts';
import { loadRuntime } from '../src/solver/runtime.ts';
import { Solver } from '../src/solver/solver.ts';
import { duration, figure, machine, tableHead, tableRow, timed } from './measure.ts';

const GRACE_SECONDS = 20;

const { values: flags } = parseArgs({
  options: {
    nodes: { type: 'string', default: '100,1000' },
    methods: { type: 'string', default: 'frontier,adaptive' },
    'time-limit': { type: 'string', default: '150' },
    'in-process': { type: 'boolean' },
  },
});
const timeLimit = Number(flags['time-limit']);

function peakMegabytes(): string {
  return `${Math.round(process.resourceUsage().maxRSS / 1024)} MB`;
}

/** The method itself checks its point on the original model. */
async function measureHere(nodes: string, method: string): Promise<string> {
  const [problem] = generate(`network:nodes=${nodes}`);
  const solver = new Solver(await loadRuntime(), resolveSettings({ timeLimit }));
  const before = peakMegabytes();
  const { value, seconds } = timed(() => runMethod(methodNamed(method), problem, solver));
  const peak = peakMegabytes();
  const form = reduce(problem);
  return tableRow([
    pairCount(problem),
    method,
    solver.engineFor(form),
    value.status,
    figure(value.objective, 8),
    duration(seconds),
    peak,
    before,
    `${Math.round((8 * form.rowLower.length * form.cost.length) / 2 ** 20)} MB`,
  ]);
}

function measureApart(nodes: string, method: string): string {
  const args = ['--in-process', '--nodes', nodes, '--methods', method, '--time-limit', `${timeLimit}`];
  return execFileSync(process.execPath, [...process.execArgv, fileURLToPath(import.meta.url), ...args], {
    encoding: 'utf8',
    timeout: 1000 * (timeLimit + GRACE_SECONDS),
  }).trimEnd();
}

if (flags['in-process']) console.log(await measureHere(flags.nodes, flags.methods));
else {
  console.log(`${machine()}\nOne thread, no warm-up. Memory is the process's peak resident size.\n`);
  const memories = ['peak memory', 'before the solve', 'a dense matrix would add'];
  console.log(tableHead(['pairs', 'method', 'engine', 'status', 'objective', 'time', ...memories]));
  for (const nodes of flags.nodes.split(',')) {
    for (const method of flags.methods.split(',')) console.log(measureApart(nodes, method));
  }
}
