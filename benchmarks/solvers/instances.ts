import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { instanceName, readProblem } from '../../src/formats/read.ts';
import { generate } from '../../src/generators/grid.ts';
import type { Problem } from '../../src/model/problem.ts';
import type { Reference } from './run.ts';

export interface Instance {
  readonly set: string;
  readonly name: string;
  readonly reference: Reference;
  load(): Problem;
}

const GENERATED = [
  'lpcc-yu:pairs=40:seeds=1..4',
  'lpcc-hu:pairs=100:seeds=1..4',
  'bilevel:followers=15:seeds=1..4',
  'network:nodes=10:seeds=1..4',
  'cournot:followers=10:seeds=1..4',
];

/** A set for each family. */
export function generatedInstances(specs: readonly string[] = GENERATED): Instance[] {
  return specs.flatMap((spec) =>
    Array.from(generate(spec), (problem) => ({
      set: spec.split(':')[0],
      name: problem.name,
      reference: { status: 'unknown' },
      load: () => problem,
    })),
  );
}

/** The files that `optima.csv` or `expected.csv` lists, without those to be refused. A set is a folder. */
export function publicInstances(folder: string): Instance[] {
  const list = join(folder, existsSync(join(folder, 'expected.csv')) ? 'expected.csv' : 'optima.csv');
  const rows = parse<Record<'file' | 'status' | 'value', string>>(readFileSync(list), {
    columns: true,
  });
  return rows.flatMap(({ file, status, value }) => {
    if (status === 'refused') return [];
    if (status !== 'optimal' && status !== 'best-known' && status !== 'infeasible')
      throw new Error(`${list} gives ${file} the unknown status "${status}"`);
    return {
      set: dirname(file) === '.' ? basename(folder) : dirname(file),
      name: instanceName(file),
      reference: status === 'infeasible' ? { status } : { status, value: Number(value) },
      load: () => readProblem(join(folder, file)),
    };
  });
}
