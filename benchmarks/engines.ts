// The measurement behind `--engine auto`: the dense kernel, the sparse kernel and HiGHS, each forced, on
// models of growing size. A model is a generator's spec or a file.
// Usage: npx tsx benchmarks/engines.ts [--cap 1.5] [--nodes 100] [--filter TEXT] [MODEL ...]

import { ok } from 'node:assert';
import { existsSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { readProblem } from '../src/formats/read.ts';
import { generate } from '../src/generators/grid.ts';
import { mapFrontier } from '../src/methods/frontier/frontier.ts';
import { penaltyForm } from '../src/model/formulations/formulations.ts';
import type { Problem } from '../src/model/problem.ts';
import { type Reduction, reduce } from '../src/model/reduction.ts';
import { resolveSettings } from '../src/model/settings.ts';
import { searchTree } from '../src/search/tree/search.ts';
import { loadRuntime } from '../src/solver/runtime.ts';
import { type Solver, withSolver } from '../src/solver/solver.ts';
import { duration, figure, isClose, machine, tableHead, tableRow, timed } from './measure.ts';

const MODELS = [
  'lpcc-yu:pairs=20,100',
  'lpcc-hu:pairs=300',
  'lpcc-hu:pairs=500:density=0.01',
  'lpcc-hu:pairs=1500:density=0.002',
  'network:nodes=10,30,100,2000',
  'market:hours=4,24',
  'market:kind=storage:hours=168',
];
const ENGINES = ['dense', 'sparse', 'highs'] as const;
/** A larger tableau takes longer to build than the cap allows. */
const MOST_DENSE_CELLS = 1e7;

const { values: flags, positionals } = parseArgs({
  options: {
    cap: { type: 'string', default: '1.5' },
    nodes: { type: 'string', default: '100' },
    filter: { type: 'string', default: '' },
  },
  allowPositionals: true,
});
const cap = Number(flags.cap);
const nodeLimit = Number(flags.nodes);
const runtime = await loadRuntime();

interface Progress {
  readonly isCapped: boolean;
  /** A value on which the engines that have one must agree. */
  readonly value: number | null;
}

type Work = (problem: Problem, form: Reduction, solver: Solver) => Progress;

const root: Work = (_, form, solver) => {
  const engine = solver.openLinear(penaltyForm(form, 1));
  const status = engine.solve();
  ok(status === 'optimal' || status === 'limit', `the penalty problem is ${status}`);
  return { isCapped: status === 'limit', value: status === 'limit' ? null : engine.objective() };
};

const frontier: Work = (problem, _, solver) => {
  const { status, segments } = mapFrontier(problem, solver);
  const isCapped = status === 'time-limit';
  return { isCapped, value: isCapped ? null : (segments.at(-1)?.f ?? null) };
};

const tree: Work = (_, form, solver) => {
  const result = searchTree(form, solver, { nodeLimit });
  const isCapped = result.status === 'limit' && solver.deadline.expired;
  return { isCapped, value: result.status === 'optimal' ? result.objective : null };
};

/** The three times, with the least in bold. */
function cellOf(work: Work, problem: Problem, form: Reduction): string {
  const runs = ENGINES.map((engine) => {
    if (engine === 'dense' && form.rowLower.length * form.cost.length > MOST_DENSE_CELLS) return null;
    const settings = resolveSettings({ timeLimit: cap, engine });
    const { value, seconds } = timed(() =>
      withSolver(runtime, settings, (solver) => work(problem, form, solver)),
    );
    return { ...value, seconds };
  });
  const values = runs.flatMap((run) => run?.value ?? []);
  ok(
    values.every((value) => isClose(value, values[0], 1e-5)),
    `${problem.name}: the engines give ${values.join(', ')}`,
  );
  const least = Math.min(...runs.map((run) => (run && !run.isCapped ? run.seconds : Infinity)));
  return runs
    .map((run) => {
      if (run === null || run.isCapped) return run ? 'capped' : '-';
      return run.seconds === least ? `**${duration(least)}**` : duration(run.seconds);
    })
    .join(' / ');
}

function rowOf(problem: Problem): string {
  const form = reduce(problem);
  const rows = form.rowLower.length;
  return tableRow([
    problem.name,
    `${rows} × ${form.cost.length}`,
    figure(form.rows.values.length / rows, 2),
    withSolver(runtime, resolveSettings(), (solver) => solver.engineFor(form)),
    ...[root, frontier, tree].map((work) => cellOf(work, problem, form)),
  ]);
}

console.log(`${machine()}\nEach entry is dense / sparse / HiGHS, JIT-warm. A run is capped at ${cap} s.\n`);
for (const warmUp of generate('network:nodes=30:seeds=1000,1001')) rowOf(warmUp);
console.log(
  tableHead([
    'model',
    'rows × columns',
    'entries per row',
    'auto picks',
    'root',
    'frontier',
    `${nodeLimit} nodes`,
  ]),
);
for (const model of (positionals.length > 0 ? positionals : MODELS).filter((name) =>
  name.includes(flags.filter),
)) {
  for (const problem of existsSync(model) ? [readProblem(model)] : generate(model))
    console.log(rowOf(problem));
}
