// Penalty against SOS1 against big-M: how often a scalar L works, what it costs, and what the others gain.
// Usage: npx tsx benchmarks/study.ts [--data DIR] [--time-limit 2] [--seeds 30] [--big-m 10000] [--out DIR]
// With --out, each set keeps a run folder there, so the study resumes, and `mpec-sweep report` can draw it.

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { compare, type MethodSummary, type Statistics, stats } from '../src/index.ts';
import { formatNumber } from '../src/statistics/number-text.ts';

const GENERATED = [
  'lpcc-hu:pairs=25',
  'lpcc-hu:pairs=25:kind=monotone',
  'lpcc-yu:pairs=20',
  'bilevel:followers=12',
  'network:nodes=10',
  'network:nodes=2:objective=profit',
  'cournot:followers=3',
];
const PUBLIC = ['lpcc-hu', 'lpcc-random', 'lpcc-bilevel', 'bilevel', 'macmpec'];
const METHODS = ['penalty', 'frontier', 'adaptive', 'sos1', 'big-m'] as const;

const { values: flags } = parseArgs({
  options: {
    data: { type: 'string' },
    out: { type: 'string' },
    'time-limit': { type: 'string', default: '2' },
    seeds: { type: 'string', default: '30' },
    'big-m': { type: 'string', default: '10000' },
  },
});

interface Result {
  readonly name: string;
  readonly statistics: Statistics;
}

async function study(name: string, input: string, reference?: string): Promise<Result> {
  const start = performance.now();
  const results = await compare(input, {
    methods: METHODS,
    timeLimit: Number(flags['time-limit']),
    bigM: Number(flags['big-m']),
    out: flags.out && join(flags.out, name.replace(/\W+/g, '-')),
  });
  console.error(`${name}: ${((performance.now() - start) / 1000).toFixed(1)} s`);
  return { name, statistics: stats(results, { reference, shift: 0.001 }) };
}

function printTable(
  title: string,
  headings: string[],
  cells: (statistics: Statistics) => (string | number)[],
): void {
  const rows = [
    ['set', 'instances', ...headings],
    ['---', '---:', ...headings.map(() => '---:')],
    ...results.map(({ name, statistics }) => [name, statistics.instances, ...cells(statistics)]),
  ];
  console.log(`${title}\n\n${rows.map((row) => `| ${row.join(' | ')} |\n`).join('')}`);
}

function summaryOf({ methods }: Statistics, name: string): MethodSummary {
  const summary = methods.find(({ method }) => method === name);
  if (!summary) throw new Error(`the run has no rows of ${name}`);
  return summary;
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
const results: Result[] = [];
for (const set of sets) results.push(await study(...set));

printTable(
  'How often a scalar L gives a complementary solution, and the gap to the optimum at the best such L:',
  ['L = 0', 'some L', 'Theorem 4', 'no L', 'unsettled', 'median gap', 'worst gap'],
  (statistics) => {
    const { relaxationSuffices, someLWorks, theorem4Applies, noLWorks, unsettled } = statistics.frontiers[0];
    const { gap } = summaryOf(statistics, 'frontier');
    const gaps = [gap?.median, gap?.max].map((value) =>
      value === undefined ? '' : `${formatNumber(100 * value, 2)} %`,
    );
    return [relaxationSuffices, someLWorks, theorem4Applies, noLWorks, unsettled, ...gaps];
  },
);
printTable(
  `Complementary / at the optimum / proved, within ${flags['time-limit']} s a run. \`penalty\` takes its default L, and \`big-m\` takes M = ${flags['big-m']} where it can derive none:`,
  [...METHODS],
  (statistics) =>
    METHODS.map((method) => {
      const { complementary, reached, solved } = summaryOf(statistics, method);
      return `${complementary} / ${reached.count} / ${solved.count}`;
    }),
);
printTable(
  'Milliseconds a run, whatever came of it (geometric mean, shifted by 1 ms):',
  [...METHODS],
  (statistics) =>
    METHODS.map((method) =>
      formatNumber(1000 * (summaryOf(statistics, method).meanSeconds ?? Number.NaN), 3),
    ),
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
