// What `npm start` shows: the paper's examples, a market, a small batch, and its report.

import { resolve } from 'node:path';
import { compare, example1, example2, example3, example4, frontier, report, solve } from '../index.ts';
import { compareText } from '../report/terminal/batch.ts';
import { frontierText } from '../report/terminal/frontier.ts';
import { rounded } from '../report/terminal/table.ts';
import { print } from './output.ts';

const FOLDER = 'demo-run';
const FAMILIES = ['lpcc-hu:pairs=20', 'lpcc-yu:pairs=20', 'bilevel:followers=6', 'network:nodes=4'];
const MARKET = 'gen:market:kind=offer:hours=4';
const SEEDS = 50;

const examples = [
  ['Example 1: complementarity comes and goes as L grows', example1()],
  ['Example 2: no L gives a complementary solution', example2()],
  ['Example 3: a large L is complementary, but misses the optimum', example3()],
  ['Example 4: a Stackelberg leader and two Cournot followers', example4()],
] as const;

function heading(text: string): void {
  print(`\n${text}\n${'='.repeat(text.length)}\n`);
}

for (const [title, problem] of examples) {
  heading(title);
  print(frontierText(await frontier(problem)));
  const { status, objective } = await solve(problem);
  print(`sos1: ${status}, f = ${rounded(objective, 1)}.`);
}

heading('A market: a strategic producer sets its offers on a small grid, for four hours');
print(frontierText(await frontier(MARKET)));
const market = await solve(MARKET, { timeLimit: 20 });
print(`sos1: ${market.status}, with a profit of ${rounded(market.objective, 1)}.`);

heading(`Penalty against SOS1, on the examples and ${SEEDS * FAMILIES.length} generated instances`);
const inputs = [
  ...examples.map(([, problem]) => problem),
  ...FAMILIES.map((spec) => `gen:${spec}:seeds=1..${SEEDS}`),
];
const results = await compare(inputs, {
  methods: ['penalty', 'frontier', 'adaptive', 'sos1'],
  timeLimit: 5,
  out: FOLDER,
});
print(compareText(results));

const { file } = await report(FOLDER, { instances: 20 });
print(`\nReport: ${resolve(file)}`);
print('Next:   npx mpec-sweep frontier gen:example-1, or npx mpec-sweep --help');
