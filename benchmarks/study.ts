// Penalty against SOS1 against big-M: how often a scalar L works, how often a guessed M misleads, and what each costs.
// Usage: npx tsx benchmarks/study.ts [--data DIR] [--time-limit 2] [--seeds 20] [--every 1] [--out DIR]
// --every N takes every Nth public instance. With --out, each set keeps a run folder there, so the study resumes,
// and `mpec-sweep report` can draw it. It needs `scip` on the PATH.

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { compare, type MethodSpec, type MethodSummary, type Statistics, stats } from '../src/index.ts';
import { formatNumber } from '../src/statistics/number-text.ts';
import { type Cells, machine, tableHead, tableRow } from './measure.ts';

const GENERATED = [
  'lpcc-hu:pairs=25',
  'lpcc-yu:pairs=20',
  'bilevel:followers=12',
  'network:nodes=10',
  'cournot:followers=3',
  'market:kind=offer:hours=1',
  'market:kind=storage:hours=4',
];
const NONLINEAR = 'macmpec-nonlinear';
const PUBLIC = ['lpcc-hu', 'lpcc-random', 'lpcc-bilevel', 'bilevel', 'macmpec', 'market', NONLINEAR];
const METHODS = ['penalty', 'frontier', 'adaptive', 'sos1', 'sos1:solver=scip'] as const;
const GUESSES = ['big-m:M=10', 'big-m:M=100', 'big-m:M=10000'] as const;
const SHOWN = [...METHODS, 'big-m:M=10000'];

const { values: flags } = parseArgs({
  options: {
    data: { type: 'string' },
    out: { type: 'string' },
    'time-limit': { type: 'string', default: '2' },
    seeds: { type: 'string', default: '20' },
    every: { type: 'string', default: '1' },
  },
});

interface Result {
  readonly name: string;
  readonly statistics: Statistics;
}

async function study(name: string, input: string, reference?: string): Promise<Result> {
  const start = performance.now();
  const methods: readonly MethodSpec[] = name === NONLINEAR ? METHODS : [...METHODS, ...GUESSES];
  const results = await compare(input, {
    methods,
    timeLimit: Number(flags['time-limit']),
    shard: reference && `1/${flags.every}`,
    out: flags.out && join(flags.out, name.replace(/\W+/g, '-')),
  });
  console.error(`${name}: ${((performance.now() - start) / 1000).toFixed(1)} s`);
  // MacMPEC lists the values of its nonlinear problems with fewer digits.
  const tolerance = name === NONLINEAR ? 1e-4 : undefined;
  return { name, statistics: stats(results, { reference, tolerance }) };
}

function printTable(
  title: string,
  headings: readonly string[],
  cells: (statistics: Statistics) => Cells,
): void {
  const rows = results.map(({ name, statistics }) =>
    tableRow([`\`${name}\``, statistics.instances, ...cells(statistics)]),
  );
  console.log(`${title}\n\n${[tableHead(['set', 'instances', ...headings]), ...rows].join('\n')}\n`);
}

function printByMethod(
  title: string,
  methods: readonly string[],
  cell: (summary: MethodSummary) => string,
): void {
  printTable(
    title,
    methods.map((method) => `\`${method}\``),
    (statistics) =>
      methods.map((name) => {
        const summary = statistics.methods.find(({ method }) => method === name);
        return summary ? cell(summary) : '-';
      }),
  );
}

const sets: Parameters<typeof study>[] = GENERATED.map((spec) => [
  `gen:${spec}`,
  `gen:${spec}:seeds=1..${flags.seeds}`,
]);
if (flags.data !== undefined) {
  const reference = join(flags.data, 'optima.csv');
  if (!existsSync(reference))
    throw new Error(`--data needs a folder with optima.csv and ${PUBLIC.join(', ')}`);
  for (const name of PUBLIC) sets.push([name, join(flags.data, name), reference]);
}
console.log(`${machine()}\n`);
const results: Result[] = [];
for (const set of sets) results.push(await study(...set));

printTable(
  'Where a scalar L works:',
  ['L = 0', 'some L', 'Theorem 4', 'no L', 'unsettled', 'known optima', 'best L is optimal', 'worst gap (%)'],
  ({ frontiers: [summary], methods }) => {
    const { relaxationSuffices, someLWorks, theorem4Applies, noLWorks, unsettled, infeasible } = summary;
    const { gap, reached } = methods[METHODS.indexOf('frontier')];
    const worst = gap ? formatNumber(100 * gap.max, 2) : '-';
    return [
      relaxationSuffices,
      someLWorks,
      theorem4Applies,
      noLWorks,
      unsettled,
      // The last of the methods is the virtual best.
      (methods.at(-1)?.reached.count ?? 0) - infeasible,
      reached.count - infeasible,
      worst,
    ];
  },
);
printByMethod(
  'Wrong answers / runs that ended in time:',
  GUESSES,
  ({ missed, runs, timeouts, errors }) => `${missed} / ${runs - timeouts - errors}`,
);
printByMethod(
  'Complementary / reached / solved:',
  SHOWN,
  ({ complementary, reached, solved }) => `${complementary} / ${reached.count} / ${solved.count}`,
);
printByMethod('Median time (ms) of the runs without an error:', SHOWN, ({ time }) =>
  time ? formatNumber(1000 * time.medianSeconds, 3) : '-',
);

const faults = results.flatMap(({ name, statistics }) => [
  ...statistics.contradictions.map(
    ({ instance, method, reason }) => `${name}, ${instance}: ${method} ${reason}`,
  ),
  ...statistics.methods
    .filter(({ errors }) => errors > 0)
    .map(({ method, errors }) => `${name}: ${errors} errors in ${method}`),
]);
console.log(
  faults.length > 0
    ? faults.map((fault) => `- ${fault}`).join('\n')
    : 'No answer contradicts another or a published optimum.',
);
if (faults.length > 0) process.exitCode = 1;
