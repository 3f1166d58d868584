// The option `start`: values by name, an earlier result, or a file or run folder that holds either.

import { statSync } from 'node:fs';
import { Source } from '../formats/text/source.ts';
import { quote } from '../formats/text/text.ts';
import { readValueTable } from '../formats/text/value-table.ts';
import { InputError } from '../model/errors.ts';
import type { Problem } from '../model/problem.ts';

type Values = Readonly<Record<string, number>>;

/** Values by name, for some or all variables; a result of `solve`; or the path of a file or run folder. */
export type Start = Values | { readonly values: Values } | string;

type Entries = [name: string, value: unknown][];

/**
 * A guess for each column, with NaN where there is none. A start that cannot be understood gives a warning and
 * null. Only a path that cannot be opened is an error.
 */
export async function readStart(
  start: Start,
  problem: Problem,
  warn: (message: string) => void,
): Promise<Float64Array | null> {
  try {
    const entries = typeof start === 'string' ? await entriesAt(start, problem) : entriesOf(start);
    return guessOf(entries, problem, warn);
  } catch (error) {
    if (!(error instanceof InputError) || error.code === 'io') throw error;
    warn(`the start is ignored: ${error.message}`);
    return null;
  }
}

function guessOf(entries: Entries, { columnNames }: Problem, warn: (message: string) => void): Float64Array {
  const columns = new Map(columnNames.map((name, j) => [name, j]));
  const guess = new Float64Array(columnNames.length).fill(Number.NaN);
  const unknown: string[] = [];
  for (const [name, value] of entries) {
    // An LP file spells `x[1]` as `x(1)`, and so does another solver's answer to it.
    const j = columns.get(name) ?? columns.get(name.replaceAll('(', '[').replaceAll(')', ']'));
    if (j === undefined) unknown.push(name);
    else if (typeof value === 'number' && Number.isFinite(value)) {
      if (!Number.isNaN(guess[j]) && guess[j] !== value) throw bad(`it has two values for ${quote(name)}`);
      guess[j] = value;
    } else if (value !== null && value !== undefined)
      throw bad(`the value of ${quote(name)} is not a finite number`);
  }
  const strangers =
    unknown.slice(0, 3).map(quote).join(', ') + (unknown.length > 3 ? ` and ${unknown.length - 3} more` : '');
  if (guess.every(Number.isNaN))
    throw bad(strangers ? `the model has no variable ${strangers}` : 'it holds no values');
  if (strangers) warn(`the start's values for ${strangers} are ignored: the model has no such variable`);
  return guess;
}

function entriesOf(start: unknown): Entries {
  if (start instanceof Map) return [...start];
  if (typeof start !== 'object' || start === null || Symbol.iterator in start) {
    throw bad('it must give values by name, as in { "x": 1 }');
  }
  if ('then' in start && typeof start.then === 'function') throw bad('it is a promise; await it first');
  const isResult = 'values' in start && typeof start.values === 'object';
  return isResult ? entriesOf(start.values) : Object.entries(start);
}

async function entriesAt(path: string, problem: Problem): Promise<Entries> {
  if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) return bestInRun(path, problem);
  return parseStart(Source.open(path));
}

export function parseStart(source: Source): Entries {
  if (!/^\s*[{[]/.test(source.text)) return readValueTable(source);
  try {
    return entriesOf(JSON.parse(source.text));
  } catch (error) {
    throw source.error('syntax', (error as Error).message);
  }
}

/** The best complementary point that a run folder holds of this instance, or of its only instance. */
async function bestInRun(folder: string, { name, sense }: Problem): Promise<Entries> {
  const { runs, solutions } = (await import('../results/open-run.ts')).openRun(folder);
  const rows = runs.toArray();
  const isAlone = rows.every(({ instance }) => instance === rows[0].instance);
  const [best] = rows
    .filter(({ instance, complementary }) => complementary && (isAlone || instance === name))
    .sort((a, b) => (sense === 'max' ? -1 : 1) * (Number(a.objective) - Number(b.objective)));
  const entries: Entries = [];
  for (const { instance, method, variable, value } of best ? solutions : []) {
    if (instance === best.instance && method === best.method) entries.push([variable, value]);
  }
  if (entries.length > 0) return entries;
  throw bad(`${folder} holds no complementary point of ${name}; compare keeps points with --solutions`);
}

function bad(reason: string): InputError {
  return new InputError('invalid-model', reason);
}
