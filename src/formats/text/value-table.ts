// Values by name as text: a name and a number on each line, as in SCIP's solution files, or a table with a header.

import { parse } from 'csv-parse/sync';
import { parseNumber } from './numbers.ts';
import type { Source } from './source.ts';
import { quote } from './text.ts';

/** A value that is left blank is null. */
type Entry = [name: string, value: number | null];

const NAME_TITLE = /^(variable|var|name|column)s?$/i;
const VALUE_TITLE = /^(value|val|start|level)s?$/i;
const BLANK = /^(|nan|na|n\/a|null|none)$/i;
const REMARK = /^([\s,;]*$|#|```|sep=.$|(solution status|objective value):)/;
/** A title may stand above the header. */
const HEADER_LINES = 10;

export function readValueTable(source: Source): Entry[] {
  const lines = source.text.split('\n');
  const titles = lines
    .slice(0, HEADER_LINES)
    .map((line) => line.split(/[,;\t]/.exec(line)?.[0] ?? ' ').map(unquoted));
  const header = titles.findIndex((row) =>
    [NAME_TITLE, VALUE_TITLE].every((title) => row.some((text) => title.test(text))),
  );
  const [name, value] = [NAME_TITLE, VALUE_TITLE].map((title) =>
    titles[header]?.findIndex((text) => title.test(text)),
  );
  const delimiter = /[,;\t]/.exec(lines[header] ?? '')?.[0];
  const isPlain = !delimiter || (titles[header].length === 2 && name === 0);

  const entries: Entry[] = [];
  for (let at = header + 1; at < lines.length; at++) {
    const line = lines[at].replace(/\(obj:[^)]*\)\s*$/, '');
    if (REMARK.test(line.trim())) continue;
    const cells = isPlain ? nameAndValue(line.trim()) : cellsOf(line, delimiter);
    const entry = isPlain ? entryOf(cells[0], cells[1]) : entryOf(cells[name], cells[value]);
    if (!entry)
      throw source.error('syntax', `expected a name and a number, not ${quote(line.trim())}`, at + 1);
    entries.push(entry);
  }
  return entries;
}

/** A name may hold commas and blanks, so the value is what follows the last separator. */
function nameAndValue(line: string): string[] {
  // Where a semicolon or a tab separates, a comma is a decimal point.
  const strong = Math.max(line.lastIndexOf(';'), line.lastIndexOf('\t'));
  const at = strong >= 0 ? strong : Math.max(...[...', ='].map((separator) => line.lastIndexOf(separator)));
  let end = at;
  while (end > 0 && /[\s,=]/.test(line[end - 1])) end--;
  return end > 0 ? [line.slice(0, end), line.slice(at + 1)].map(unquoted) : [];
}

function cellsOf(line: string, delimiter: string): string[] {
  try {
    return parse(line, { delimiter, trim: true, relaxQuotes: true })[0] ?? [];
  } catch {
    return [];
  }
}

function entryOf(name: string | undefined, text: string | undefined): Entry | null {
  if (!name || text === undefined) return null;
  if (BLANK.test(text)) return [name, null];
  const value = parseNumber(text.replace(',', '.'));
  return Number.isNaN(value) ? null : [name, value];
}

function unquoted(field: string): string {
  const text = field.trim();
  return /^".*"$/.test(text) ? text.slice(1, -1).replaceAll('""', '"') : text;
}
