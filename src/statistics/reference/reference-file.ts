// Reads a CSV of known optima, as a script or a spreadsheet in any locale saves it.

import { readFileSync } from 'node:fs';
import { CsvError, parse } from 'csv-parse/sync';
import { decodeText } from '../../formats/text/text.ts';
import { InputError } from '../../model/errors.ts';
import { type Cell, parseDecimals } from './decimals.ts';

const REFERENCE_STATUSES = ['optimal', 'best-known', 'infeasible', 'unbounded', 'refused'] as const;

/** What is known about one instance. `value` is in the model's own sense. */
export interface Reference {
  /** A file's path or an instance's name. */
  readonly name: string;
  readonly status: (typeof REFERENCE_STATUSES)[number];
  readonly value: number | null;
}

const HEADINGS = {
  name: ['file', 'instance', 'name', 'model', 'problem'],
  value: ['value', 'optimum', 'objective'],
  status: ['status'],
};
const DELIMITERS = [',', ';', '\t', '|'];
const NO_VALUE =
  /^(|-+|[–—.?]|n\/?a|n\.\s?a\.|<na>|#n\/?[av]|#(num|value|div\/0)!|null|none|nil|missing|unknown|[+-]?nan|\\n|[+-]?inf(inity)?)$/i;
const MOST_NAMED = 5;

interface Line {
  readonly cells: string[];
  readonly line: number;
}

/** A row without a value says that the optimum is unknown. It is left out, and `warn` hears of it. */
export function readReferences(file: string, warn: (message: string) => void = () => {}): Reference[] {
  const text = readText(file);
  const { delimiter, line, headings } = findHeader(text, file);
  const [nameAt, valueAt, statusAt] = Object.values(HEADINGS).map((names) => columnOf(headings, names));
  const lines = split(text, delimiter, line + 1, file).filter(({ cells }) => {
    const isRemark = cells[0].startsWith('#') && !cells[valueAt] && !cells[statusAt];
    return !isRemark && cells.some(Boolean) && cells.map(heading).join() !== headings.join();
  });
  const cells = lines.map(({ cells, line }): Cell => {
    if (cells.slice(headings.length).some(Boolean)) {
      const reason = `the row has ${cells.length} fields and the header ${headings.length}; quote a field that holds "${delimiter}"`;
      throw new InputError('syntax', reason, { file, line });
    }
    const value = cells[valueAt] ?? '';
    return { text: NO_VALUE.test(value) ? '' : value, line };
  });
  const values = parseDecimals(cells, delimiter, file);
  if (lines.length === 0)
    throw new InputError('syntax', 'there are no rows below the header', { file, line });

  const references = new Map<string, Reference>();
  const unknown: string[] = [];
  for (const [k, { cells, line }] of lines.entries()) {
    const reference = toReference(cells[nameAt] ?? '', cells[statusAt] ?? '', values[k], { file, line });
    if (reference === null) {
      unknown.push(`"${cells[nameAt]}" (line ${line})`);
      continue;
    }
    const earlier = references.get(reference.name) ?? reference;
    if (earlier.status !== reference.status || earlier.value !== reference.value) {
      throw new InputError('syntax', `"${reference.name}" is listed twice, with different results`, {
        file,
        line,
      });
    }
    references.set(reference.name, reference);
  }
  if (unknown.length > 0) {
    const more = unknown.length > MOST_NAMED ? ` and ${unknown.length - MOST_NAMED} more` : '';
    warn(
      `${file} has no value for ${unknown.slice(0, MOST_NAMED).join(', ')}${more}; such an optimum counts as unknown.`,
    );
  }
  return [...references.values()];
}

function readText(file: string): string {
  let bytes: Uint8Array;
  try {
    bytes = readFileSync(file);
  } catch (error) {
    throw new InputError('io', `cannot read the reference file (${(error as NodeJS.ErrnoException).code})`, {
      file,
    });
  }
  return decodeText(bytes);
}

/** Titles and a `sep=;` line may stand above the header. */
function findHeader(text: string, file: string): { delimiter: string; line: number; headings: string[] } {
  for (const [at, row] of text.split('\n', 50).entries()) {
    for (const delimiter of DELIMITERS) {
      const headings = row.split(delimiter).map(heading);
      if (columnOf(headings, HEADINGS.name) < 0 || columnOf(headings, HEADINGS.value) < 0) continue;
      return { delimiter, line: at + 1, headings };
    }
  }
  const [names, values] = [HEADINGS.name.join(', '), HEADINGS.value.join(', ')];
  const reason = `no header names both the instance (${names}) and its optimum (${values})`;
  throw new InputError('syntax', reason, { file, line: 1 });
}

function heading(cell: string): string {
  return cell.replaceAll('"', '').trim().toLowerCase();
}

function columnOf(headings: string[], names: string[]): number {
  return headings.indexOf(names.find((name) => headings.includes(name)) ?? names[0]);
}

function split(text: string, delimiter: string, firstLine: number, file: string): Line[] {
  const body = text
    .split('\n')
    .slice(firstLine - 1)
    .join('\n');
  const lines: Line[] = [];
  try {
    parse(body, {
      delimiter,
      trim: true,
      relaxQuotes: true,
      relaxColumnCount: true,
      onRecord: (cells, info) => {
        lines.push({ cells: cells.map((cell) => cell.trim()), line: firstLine - 1 + info.lines });
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const line = (lines.at(-1)?.line ?? firstLine - 1) + 1;
    throw new InputError('syntax', 'a quoted field is not closed properly', { file, line });
  }
  return lines;
}

function toReference(
  name: string,
  word: string,
  value: number | null,
  place: { file: string; line: number },
): Reference | null {
  const spelling = word.toLowerCase().replace(/[\s_]+/g, '-') || 'optimal';
  const status = REFERENCE_STATUSES.find((known) => known === spelling);
  if (name === '') throw new InputError('syntax', 'the row names no instance', place);
  if (NO_VALUE.test(spelling)) return null;
  if (!status)
    throw new InputError('syntax', `the status "${word}" is none of ${REFERENCE_STATUSES.join(', ')}`, place);
  const needsValue = status === 'optimal' || status === 'best-known';
  if (needsValue && value === null) return null;
  return { name, status, value: needsValue ? value : null };
}
