// `scholtes` beside Scholtes's method on Ipopt, on the nonlinear problems of MacMPEC. It needs `pip install casadi`
// and Linux. Run it with `node --import tsx benchmarks/nonlinear/main.ts`; `--help` lists the flags.

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { instanceName, readProblem } from '../../src/formats/read.ts';
import { machine, tableHead, tableRow } from '../measure.ts';
import { ipopt, ipoptVersion, ourBytes, ours, type Run } from './runs.ts';

const TOLERANCE = 1e-4;
const SET = 'macmpec-nonlinear';
const WARM_UP = /^(gnash10|design-cent-21|pack-comp2c-8|pack-rig3-16)$/;
/** Without `--all`, these stand for the files of size 32, on each of which Ipopt can use up its limit. */
const GROWTH = ['pack-comp1', 'pack-rig1', 'incid-set1', 'incid-set2c'];

const flags = new Command()
  .option('--data <folder>', `the folder with optima.csv and ${SET}`, '../shared/data')
  .option('--filter <pattern>', 'only the instances whose names match', '.')
  .option('--limit <seconds>', 'per run', Number, 20)
  .option('--all', 'run Ipopt on every file of size 32 too')
  .option('--sos1', 'also run the default method')
  .parse()
  .opts<{ data: string; filter: string; limit: number; all?: true; sos1?: true }>();

interface Row {
  readonly name: string;
  readonly listed: number | undefined;
  readonly sign: number;
  readonly runs: Partial<Record<'scholtes' | 'sos1' | 'Ipopt', Run>>;
}

const listed = new Map(
  readFileSync(join(flags.data, 'optima.csv'), 'utf8')
    .split('\n')
    .map((line) => line.split(','))
    .filter(([file]) => file.startsWith(`${SET}/`))
    .map(([file, , value]) => [instanceName(file), Number(value)]),
);
const files = readdirSync(join(flags.data, SET)).map((file) => join(flags.data, SET, file));

console.log(`${machine()} CasADi ${ipoptVersion()}, one thread, ${flags.limit} s for each run.\n`);
for (const file of files.filter((path) => WARM_UP.test(instanceName(path))))
  ours(readProblem(file), 'scholtes', flags.limit);
const solvers = ['scholtes', ...(flags.sos1 ? (['sos1'] as const) : []), 'Ipopt'] as const;
console.log(tableHead(['instance', 'listed', ...solvers.flatMap((name) => [name, 's'])]));
const rows = files.filter((file) => new RegExp(flags.filter).test(instanceName(file))).map(runOn);
printSummary();
printGrowth();

function runOn(file: string): Row {
  const name = instanceName(file);
  const problem = readProblem(file);
  const isGrowth = GROWTH.includes(name.replace(/-\d+$/, ''));
  const runs = {
    scholtes: {
      ...ours(problem, 'scholtes', flags.limit),
      bytes: isGrowth ? ourBytes(problem, flags.limit) : undefined,
    },
    sos1: flags.sos1 && ours(problem, 'sos1', flags.limit),
    Ipopt: flags.all || isGrowth || !name.endsWith('-32') ? ipopt(problem, flags.limit) : undefined,
  };
  const row = { name, listed: listed.get(name), sign: problem.sense === 'max' ? -1 : 1, runs };
  const cells = solvers.flatMap((solver) => {
    const run = runs[solver];
    if (!run) return ['', ''];
    const mark = row.listed === undefined || reaches(row, run) ? '' : ' (missed)';
    return [`${run.objective?.toPrecision(6) ?? 'no point'}${mark}`, run.seconds.toPrecision(2)];
  });
  console.log(tableRow([name, String(row.listed ?? 'none'), ...cells]));
  return row;
}

function reaches({ listed: value, sign }: Row, run: Run | undefined): boolean {
  if (value === undefined || !run || run.objective === null) return false;
  return sign * (run.objective - value) <= TOLERANCE * Math.max(1, Math.abs(value));
}

function printSummary(): void {
  const shared = rows.filter(({ runs }) => runs.Ipopt);
  const meanSeconds = (name: (typeof solvers)[number]): number =>
    Math.exp(
      shared.reduce((total, { runs }) => total + Math.log(runs[name]?.seconds ?? Number.NaN), 0) /
        shared.length,
    );
  const reached = (among: readonly Row[], name: (typeof solvers)[number]): string => {
    const known = among.filter((row) => row.listed !== undefined && row.runs[name]);
    return `${known.filter((row) => reaches(row, row.runs[name])).length} of ${known.length}`;
  };
  console.log(
    `\n${tableHead(['solver', 'values reached', `on the ${shared.length} that all ran`, 'geometric mean there, ms', "over Ipopt's"])}`,
  );
  for (const name of solvers) {
    const mean = meanSeconds(name);
    console.log(
      tableRow([
        name,
        reached(rows, name),
        reached(shared, name),
        (1000 * mean).toFixed(1),
        (mean / meanSeconds('Ipopt')).toFixed(2),
      ]),
    );
  }
}

function printGrowth(): void {
  console.log(
    `\n${tableHead(['family', 'solver', 's at sizes 8, 16, 32', 'growth', 'MB at sizes 8, 16, 32', 'growth'])}`,
  );
  for (const family of GROWTH) {
    for (const solver of ['scholtes', 'Ipopt'] as const) {
      const runs = [8, 16, 32].flatMap(
        (size) => rows.find(({ name }) => name === `${family}-${size}`)?.runs[solver] ?? [],
      );
      if (runs.length < 3) continue;
      const cells = [
        runs.map(({ seconds }) => seconds),
        runs.map(({ bytes = Number.NaN }) => bytes / 1e6),
      ].flatMap((values) => [
        values.map((value) => Number(value.toPrecision(2))).join(', '),
        `${(values[2] / values[0]).toFixed(1)} times`,
      ]);
      console.log(tableRow([family, solver, ...cells]));
    }
  }
}
