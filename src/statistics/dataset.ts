// The rows of some runs as typed arrays, tied together by a number per instance. An absent number is NaN.

import { InputError } from '../model/errors.ts';
import { STATUSES, type Status } from '../outcome/outcome.ts';
import { ABSENT } from '../results/block.ts';
import { ColumnReader, Dictionary } from './arrow-columns.ts';
import type { Source } from './sources.ts';

export const STATUS = Object.fromEntries(STATUSES.map((name, code) => [name, code])) as Record<
  Status,
  number
>;
export const VERDICTS = ['all', 'some', 'none'] as const;
export const [ALL, SOME] = [0, 1];
const KINDS = ['breakpoint', 'segment', 'sample'];
export const [BREAKPOINT, SEGMENT, SAMPLE] = [0, 1, 2];

export interface Instances {
  readonly count: number;
  readonly names: Dictionary;
  readonly families: Dictionary;
  /** ABSENT until a row tells. */
  readonly family: Int32Array;
  /** A row that holds the instance's parameters: of the runs, or else, as its complement ~row, of the points. */
  readonly row: Int32Array;
  readonly pairs: Float64Array;
  readonly variables: Float64Array;
  /** -1 for a maximisation, so that `sign * objective` is always minimised. */
  readonly sign: Int8Array;
}

type Numbers<Name extends string> = Readonly<Record<Name, Float64Array>>;

export interface Rows {
  readonly length: number;
  readonly instance: Int32Array;
  /** For the columns that few statistics need. */
  readonly reader: ColumnReader;
}

export interface Runs extends Rows, Numbers<'objective' | 'bound' | 'maxViolation' | 'seconds'> {
  /** Into `methods`. */
  readonly method: Int32Array;
  /**
   * Each variant, with the name of its method. One that two sources both ran on one instance counts as two,
   * each labelled after its source.
   */
  readonly methods: readonly { readonly name: string; readonly label: string }[];
  readonly status: Int8Array;
  readonly complementary: Int8Array;
}

export interface Points extends Rows, Numbers<'L' | 'f' | 'maxViolation'> {
  readonly complementary: Int8Array;
}

export interface Faces extends Rows, Numbers<'L' | 'lFrom' | 'lTo' | 'f'> {
  /** ABSENT for the rows of an instance that an earlier source or variant has mapped too. */
  readonly kind: Int8Array;
  /** Into VERDICTS. */
  readonly verdict: Int8Array;
}

export interface Dataset {
  readonly instances: Instances;
  readonly runs: Runs;
  readonly points: Points;
  readonly faces: Faces;
}

export function readDataset(sources: readonly Source[]): Dataset {
  const names = new Dictionary();
  const [runs, points, faces] = (['runs', 'points', 'frontier'] as const).map((table) => {
    const reader = new ColumnReader(sources.map((source) => source[table]));
    const sizes = sources.map((source) => source[table].numRows);
    return { reader, sizes, length: reader.length, instance: reader.codes('instance', names) };
  });
  const count = names.size;
  const instances: Instances = {
    count,
    names,
    families: new Dictionary(),
    family: new Int32Array(count).fill(ABSENT),
    row: new Int32Array(count),
    pairs: new Float64Array(count).fill(Number.NaN),
    variables: new Float64Array(count).fill(Number.NaN),
    sign: new Int8Array(count).fill(1),
  };
  learnInstances(instances, runs, (row) => row);
  learnInstances(instances, points, (row) => ~row);
  return {
    instances,
    runs: {
      ...runs,
      ...numbers(runs, ['objective', 'bound', 'maxViolation', 'seconds']),
      ...readMethods(runs, sources, count),
      status: runs.reader.choices('status', STATUSES),
      complementary: runs.reader.flags('complementary'),
    },
    points: {
      ...points,
      ...numbers(points, ['L', 'f', 'maxViolation']),
      complementary: points.reader.flags('complementary'),
    },
    faces: {
      ...faces,
      ...numbers(faces, ['L', 'lFrom', 'lTo', 'f']),
      kind: firstMapsOnly(faces, count),
      verdict: faces.reader.choices('complementary', VERDICTS),
    },
  };
}

export function orNull(value: number): number | null {
  return Number.isFinite(value) ? value : null;
}

export function familyOf({ family, families }: Instances, instance: number): string | null {
  return family[instance] === ABSENT ? null : families.text(family[instance]) || null;
}

/** The method of a variant's label. */
export function methodOf(label: string): string {
  return label.split(/[: ]/)[0];
}

type SourcedRows = Rows & { readonly sizes: readonly number[] };

function numbers<Name extends string>({ reader }: Rows, names: readonly Name[]): Numbers<Name> {
  return Object.fromEntries(names.map((name) => [name, reader.numbers(name)])) as Numbers<Name>;
}

/** Text is read from one row per instance: the first that knows the model, if any does. */
function learnInstances(
  instances: Instances,
  { reader, instance, length }: Rows,
  mark: (row: number) => number,
): void {
  const [pairs, variables] = [reader.numbers('pairs'), reader.numbers('variables')];
  const rows: number[] = [];
  for (let row = 0; row < length; row++) {
    const i = instance[row];
    if (Number.isNaN(instances.pairs[i])) {
      rows.push(row);
      instances.row[i] = mark(row);
      instances.pairs[i] = pairs[row];
      instances.variables[i] = variables[row];
    } else if (
      pairs[row] >= 0 &&
      (pairs[row] !== instances.pairs[i] || variables[row] !== instances.variables[i])
    ) {
      const reason = `two models of different sizes are named "${instances.names.text(i)}"; take their runs one at a time`;
      throw new InputError('usage', reason);
    }
  }
  const senses = new Dictionary();
  const [family, sense] = [
    reader.codes('family', instances.families, rows),
    reader.codes('sense', senses, rows),
  ];
  const maximise = senses.texts().indexOf('max');
  for (let k = 0; k < rows.length; k++) {
    instances.family[instance[rows[k]]] = family[k];
    instances.sign[instance[rows[k]]] = sense[k] === maximise ? -1 : 1;
  }
}

function readMethods(
  rows: SourcedRows,
  sources: readonly Source[],
  count: number,
): Pick<Runs, 'method' | 'methods'> {
  const dictionary = new Dictionary();
  const method = rows.reader.codes('method', dictionary);
  const names = dictionary.texts();
  if (sources.length === 1)
    return { method, methods: names.map((label) => ({ name: methodOf(label), label })) };

  const seen = new Uint8Array(count * names.length);
  const repeated = new Set<number>();
  for (let row = 0; row < rows.length; row++) {
    if (seen[rows.instance[row] * names.length + method[row]]++ > 0) repeated.add(method[row]);
  }
  const methods: { name: string; label: string }[] = [];
  let row = 0;
  for (const [s, source] of sources.entries()) {
    const codes: number[] = [];
    for (const end = row + rows.sizes[s]; row < end; row++) {
      const code = method[row];
      if (codes[code] === undefined) {
        const name = names[code];
        const label = repeated.has(code) ? `${name} (${source.folder ?? s + 1})` : name;
        const known = methods.findIndex((other) => other.label === label);
        codes[code] = known >= 0 ? known : methods.push({ name: methodOf(name), label }) - 1;
      }
      method[row] = codes[code];
    }
  }
  return { method, methods };
}

function firstMapsOnly({ reader, instance, length }: Rows, count: number): Int8Array {
  const [kind, L] = [reader.choices('kind', KINDS), reader.numbers('L')];
  const maps = new Int32Array(count);
  for (let row = 0; row < length; row++) {
    if (kind[row] === BREAKPOINT && L[row] === 0) maps[instance[row]]++;
    if (maps[instance[row]] > 1) kind[row] = ABSENT;
  }
  return kind;
}
