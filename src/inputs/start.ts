// The option `start`: values by name, an earlier result, or a file or run folder that holds either.

import { statSync } from 'node:fs';
import { parseNumber } from '../formats/text/numbers.ts';
import { Source } from '../formats/text/source.ts';
import { forEachLine, quote } from '../formats/text/text.ts';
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
    const j = columns.get(name);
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

/** JSON, or a name and a value on each line, as in a CSV file and in the solution files of SCIP and Gurobi. */
export function parseStart(source: Source): Entries {
  if (/^\s*[{[]/.test(source.text)) {
    try {
      return entriesOf(JSON.parse(source.text));
    } catch (error) {
      throw source.error('syntax', (error as Error).message);
    }
  }
  const entries: Entries = [];
  let isFirst = true;
  forEachLine(source.text, (content, line) => {
    const text = content.replace(/\(obj:[^)]*\)\s*$/, '').trim();
    if (/^([\s,;]*$|#|sep=.$|(solution status|objective value):)/.test(text)) return;
    const entry = entryOf(text);
    // The first line may name the two columns.
    if (entry) entries.push(entry);
    else if (!isFirst) throw source.error('syntax', `expected a name and a number, not ${quote(text)}`, line);
    isFirst = false;
  });
  return entries;
}

/** A name may hold commas and blanks, so the value is what follows the last separator. */
function entryOf(line: string): [string, number] | null {
  let end = line.length;
  while (end > 0 && /[\s,;]/.test(line[end - 1])) end--;
  const text = line.slice(0, end);
  // Where a semicolon or a tab separates, a comma is a decimal point.
  const strong = Math.max(text.lastIndexOf(';'), text.lastIndexOf('\t'));
  const at = strong >= 0 ? strong : Math.max(...[...', ='].map((separator) => text.lastIndexOf(separator)));
  let nameEnd = at;
  while (nameEnd > 0 && /[\s,=]/.test(text[nameEnd - 1])) nameEnd--;
  const value = parseNumber(unquoted(text.slice(at + 1)).replace(',', '.'));
  return nameEnd > 0 && !Number.isNaN(value) ? [unquoted(text.slice(0, nameEnd)), value] : null;
}

function unquoted(field: string): string {
  const text = field.trim();
  return /^".*"$/.test(text) ? text.slice(1, -1).replaceAll('""', '"') : text;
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
