// `frontier` or `sos1` on the dense sets against an earlier release. Each side runs a set in one fresh process.
// Usage: npx tsx benchmarks/release.ts --data DIR --release DIR [--method sos1] [--filter REGEX]

import { ok } from 'node:assert';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { openRun } from '../src/results/open-run.ts';
import { CLI, newFolder, runNode } from './batches/processes.ts';
import { duration, figure, geometricMean, isClose, machine, tableHead, tableRow } from './measure.ts';

/** The public sets with a linear objective, and generated ones of tiny and of degenerate models. */
const PUBLIC = ['lpcc-random', 'lpcc-hu', 'lpcc-bilevel'];
const GENERATED = [
  'lpcc-yu:pairs=10:seeds=1..2000',
  'bilevel:followers=15:seeds=1..200',
  'network:nodes=10:seeds=1..200',
];

const { values: flags } = parseArgs({
  options: {
    data: { type: 'string' },
    release: { type: 'string' },
    method: { type: 'string', default: 'frontier' },
    filter: { type: 'string', default: '' },
  },
});
const { data, release, method } = flags;
ok(data !== undefined && release !== undefined, 'both --data and --release are needed');

async function runSet(cli: string, input: string) {
  const out = newFolder();
  const options = ['--methods', method, '--workers', '1', '--time-limit', '60', '--out', out, '--quiet'];
  const { cpuSeconds } = await runNode([cli, 'compare', input, ...options]);
  const { runs, frontier } = openRun(out);
  const rows = runs.toArray();
  return {
    cpuSeconds,
    seconds: rows.reduce((total, row) => total + row.seconds, 0),
    each: rows.map((row): number => row.seconds),
    statuses: rows.map((row) => row.status).join(),
    best: rows.map((row) => (row.complementary ? row.objective : 0)),
    /** The verdicts in order of L, without repeats. */
    verdicts: [...(frontier?.getChild('complementary') ?? [])]
      .filter((one, k, all) => one !== all[k - 1])
      .join(),
  };
}

console.log(
  `${machine()}\nThe time is the sum of the runs' own, and the CPU time that of the whole process.\nBy instance is the geometric mean of the runs' ratios.\n`,
);
console.log(
  tableHead(['set', 'instances', 'the earlier release', 'now', 'ratio', 'of CPU time', 'by instance']),
);
for (const set of [...PUBLIC, ...GENERATED].filter((name) => new RegExp(flags.filter).test(name))) {
  const input = PUBLIC.includes(set) ? join(data, set) : `gen:${set}`;
  const earlier = await runSet(join(release, 'dist/src/cli/main.js'), input);
  const now = await runSet(CLI, input);
  const agree =
    now.statuses === earlier.statuses &&
    now.verdicts === earlier.verdicts &&
    now.best.every((value, k) => isClose(value, earlier.best[k], 1e-6));
  const typical = geometricMean(earlier.each) / geometricMean(now.each);
  const ratios = [earlier.seconds / now.seconds, earlier.cpuSeconds / now.cpuSeconds, typical].map((one) =>
    figure(one, 2),
  );
  const cells = agree ? [duration(earlier.seconds), duration(now.seconds), ...ratios] : ['DIFFERENT answers'];
  console.log(tableRow([`\`${set}\``, now.best.length, ...cells]));
  if (!agree) process.exitCode = 1;
}
