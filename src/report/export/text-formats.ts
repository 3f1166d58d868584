// CSV and Markdown, piece by piece. A name from a user's file stays text in each.

import { type Cell, cellText, fullHeading, isNumeric, type Sheet } from './sheet.ts';

/** RFC 4180, with every digit of each number. */
export function* csv(sheet: Sheet): Generator<string> {
  yield `${sheet.columns.map(({ name }) => csvField(name)).join(',')}\n`;
  for (const rows of sheet.chunks()) yield rows.map((row) => `${row.map(csvField).join(',')}\n`).join('');
}

export function* markdown(sheet: Sheet): Generator<string> {
  const line = (cells: readonly string[]): string => `| ${cells.join(' | ')} |\n`;
  yield line(sheet.columns.map((column) => markdownText(fullHeading(column))));
  yield line(sheet.columns.map((column) => (isNumeric(column) ? '---:' : '---')));
  let done = 0;
  const shown = (cell: Cell, c: number): string => {
    const text = markdownText(cellText(cell, sheet.columns[c]));
    return sheet.isBest?.(done, sheet.columns[c]) ? `**${text}**` : text;
  };
  for (const rows of sheet.chunks()) {
    let text = '';
    for (const row of rows) {
      text += line(row.map(shown));
      done++;
    }
    yield text;
  }
}

function csvField(cell: Cell): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  // A spreadsheet would run these as formulas; a leading apostrophe marks text.
  const text = /^(\s*[=+\-@]|[\t\r])/.test(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** An underscore inside a word has no meaning in Markdown, and stays as it is. */
function markdownText(text: string): string {
  return oneLine(text).replace(/[\\|*`[\]<>&~$]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu, '\\$&');
}

export function oneLine(text: string): string {
  return text.replace(/\p{Cc}+/gu, ' ');
}
