// The frontier and the sweep on the linear markets, against one cold solve by HiGHS and against an earlier
// release. Where a check fails, no time is shown, and the script ends with status 1.
// Usage: npx tsx benchmarks/markets/main.ts --data DIR [--release DIR] [--filter REGEX] [--only PART,...]

import { ok } from 'node:assert';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { instanceName, readProblem } from '../../src/formats/read.ts';
import { pairCount } from '../../src/model/problem.ts';
import { duration, figure, geometricMean, machine, tableHead, tableRow } from '../measure.ts';
import { incompleteness, prefixFault, valueFault, verdictFault } from './checks.ts';
import { type FrontierRun, runBatches, runFrontier, runHighs, runSweep } from './runs.ts';

const PARTS = ['speed', 'release', 'workers', 'limit'];
const SWEEP = 'log:1e-3:1e6:1000';
/** Besides L = 1. */
const SAMPLED_LS = [7.3, 131, 2900];
/** The ratio to HiGHS is averaged over the markets with more pairs than this. */
const LARGE_PAIRS = 1000;
/** The earlier release finishes no market with more pairs within these seconds. */
const RELEASE = { pairs: 3500, seconds: 10 };
/** A market with more pairs would take a worker of its own for the whole batch. */
const BATCH_PAIRS = 20_000;
const GROWTH = ['storage-118bus-24h', 'storage-118bus-168h'];
/** The time limits, as shares of the whole run. */
const LIMIT_SHARES = [0.3, 0.8];

const { values: flags } = parseArgs({
  options: {
    data: { type: 'string' },
    release: { type: 'string' },
    filter: { type: 'string', default: '' },
    only: { type: 'string', default: PARTS.join(',') },
  },
});
ok(flags.data !== undefined, '--data names the folder that holds market/');
const parts = flags.only.split(',');
ok(
  parts.every((part) => PARTS.includes(part)),
  `--only takes ${PARTS.join(', ')}`,
);

interface Market extends FrontierRun {
  readonly file: string;
  readonly name: string;
  readonly pairs: number;
}

function failed(name: string, fault: string): void {
  console.log(tableRow([name, `FAILED: ${fault}`]));
  process.exitCode = 1;
}

async function mapMarkets(folder: string): Promise<Market[]> {
  const markets: Market[] = [];
  for (const entry of readdirSync(folder).filter((name) => new RegExp(flags.filter).test(name))) {
    const file = join(folder, entry);
    const problem = readProblem(file);
    if (problem.hessian !== null) continue;
    const market = {
      file,
      name: instanceName(entry),
      pairs: pairCount(problem),
      ...(await runFrontier(file)),
    };
    const fault = incompleteness(market.map);
    if (fault === null) markets.push(market);
    else failed(market.name, fault);
  }
  return markets.sort((a, b) => a.pairs - b.pairs);
}

async function reportSpeed(markets: readonly Market[]): Promise<void> {
  const titles = [
    '`frontier`',
    'one HiGHS solve',
    'ratio',
    'both warm',
    '`sweep`',
    'over `frontier`',
    'peak memory',
  ];
  console.log(`\n${tableHead(['market', 'pairs', 'segments', ...titles])}`);
  const [toHighs, toWarmHighs, toFrontier]: number[][] = [[], [], []];
  for (const { file, name, pairs, map, peakMegabytes } of markets) {
    const highs = await runHighs(file, SAMPLED_LS);
    const sweep = await runSweep(file, SWEEP);
    const fault = valueFault(map, [...highs.optima, ...sweep.optima]);
    if (fault !== null) {
      failed(name, fault);
      continue;
    }
    const ratios = [
      map.seconds / highs.seconds,
      sweep.seconds / map.seconds,
      sweep.warmSeconds / highs.warmSeconds,
    ];
    if (pairs > LARGE_PAIRS) {
      toHighs.push(ratios[0]);
      toWarmHighs.push(ratios[2]);
    }
    toFrontier.push(ratios[1]);
    const times = [
      duration(map.seconds),
      duration(highs.seconds),
      figure(ratios[0], 2),
      figure(ratios[2], 2),
    ];
    const rest = [duration(sweep.seconds), figure(ratios[1], 2), `${Math.round(peakMegabytes)} MB`];
    console.log(tableRow([`\`${name}\``, pairs, map.segments.length, ...times, ...rest]));
  }
  const summary = (ratios: readonly number[]): string =>
    `${figure(geometricMean(ratios), 2)} as a geometric mean, and at most ${figure(Math.max(...ratios), 2)}`;
  console.log(
    `\nFrontier over HiGHS, on the ${toHighs.length} of over ${LARGE_PAIRS} pairs: ${summary(toHighs)}.`,
  );
  console.log(`The same with both processes warm: ${summary(toWarmHighs)}.`);
  console.log(`Sweep over frontier, on all ${toFrontier.length}: ${summary(toFrontier)}.`);
  const [day, week] = GROWTH.map((name) => markets.find((market) => market.name === name));
  if (day && week) {
    const growth = figure(week.map.seconds / day.map.seconds, 2);
    console.log(`From ${day.name} to ${week.name}, the time grows ${growth} times.`);
  }
}

async function reportRelease(markets: readonly Market[], release: string): Promise<void> {
  console.log(`\n${tableHead(['market', 'verdicts', 'the earlier release', 'now', 'ratio'])}`);
  const cli = join(release, 'dist/src/cli/main.js');
  for (const { file, name, map } of markets.filter(({ pairs }) => pairs <= RELEASE.pairs)) {
    const { map: earlier } = await runFrontier(file, { cli, timeLimit: RELEASE.seconds });
    const isDone = earlier.status === 'complete';
    const fault = isDone ? verdictFault(map, earlier) : null;
    const cells = isDone
      ? ['the same', duration(earlier.seconds), duration(map.seconds), figure(earlier.seconds / map.seconds)]
      : ['-', `over ${RELEASE.seconds} s`, duration(map.seconds), '-'];
    if (fault === null) console.log(tableRow([`\`${name}\``, ...cells]));
    else failed(name, fault);
  }
}

/** The two processes get lists of about equal time, as someone who knew the times would deal them. */
async function reportWorkers(markets: readonly Market[]): Promise<void> {
  const batch = markets.filter(({ pairs }) => pairs <= BATCH_PAIRS);
  const lists = [0, 1].map(() => ({ seconds: 0, files: [] as string[] }));
  for (const { file, map } of batch.toSorted((a, b) => b.map.seconds - a.map.seconds)) {
    const list = lists[Number(lists[1].seconds < lists[0].seconds)];
    list.seconds += map.seconds;
    list.files.push(file);
  }
  const apart = await runBatches(
    lists.map(({ files }) => files).filter((files) => files.length > 0),
    1,
  );
  const together = await runBatches([batch.map(({ file }) => file).sort()], 2);
  if (apart.outcomes.join() !== together.outcomes.join()) return failed('the batch', 'other outcomes');
  console.log(
    `\nA batch of ${batch.length} markets takes ${duration(together.seconds)} on two workers and ` +
      `${duration(apart.seconds)} in two processes: ${figure((100 * apart.seconds) / together.seconds)} % of their throughput.`,
  );
}

async function reportLimit({ file, name, map }: Market): Promise<void> {
  console.log(`\n${tableHead([`\`${name}\`: workers`, 'time limit', 'time', 'segments mapped'])}`);
  const runs = [
    { workers: 2 },
    ...[1, 2].flatMap((workers) => LIMIT_SHARES.map((share) => ({ workers, share }))),
  ];
  let whole = map.seconds;
  for (const { workers, share } of runs as { workers: number; share?: number }[]) {
    const timeLimit = share && Number((share * (workers === 1 ? map.seconds : whole)).toPrecision(2));
    const { map: cut } = await runFrontier(file, { workers, timeLimit });
    if (!timeLimit) whole = cut.seconds;
    const known = cut.segments.filter((segment) => segment.complementary !== null).length;
    const fault = prefixFault(cut, map);
    const times = [timeLimit ? duration(timeLimit) : 'none', duration(cut.seconds)];
    if (fault === null) console.log(tableRow([workers, ...times, `${known} of ${map.segments.length}`]));
    else failed(name, fault);
  }
}

console.log(`${machine()}\nEach run is a fresh process of the built program, on one thread unless said.`);
const markets = await mapMarkets(join(flags.data, 'market'));
ok(markets.length > 0, 'no market was mapped');
console.log(`${markets.length} linear markets are complete, with an exact verdict on every face.`);
if (parts.includes('speed')) await reportSpeed(markets);
if (parts.includes('release') && flags.release !== undefined) await reportRelease(markets, flags.release);
if (parts.includes('workers')) await reportWorkers(markets);
if (parts.includes('limit')) await reportLimit(markets[markets.length - 1]);
