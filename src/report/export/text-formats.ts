// CSV, Markdown and LaTeX, piece by piece. A name from a user's file stays text in each.

import { type Cell, cellText, isNumeric, type Sheet, type SheetColumn } from './sheet.ts';

const LATEX_ESCAPES: Readonly<Record<string, string>> = {
  '\\': '\\textbackslash{}',
  '~': '\\textasciitilde{}',
  '^': '\\textasciicircum{}',
  '<': '\\textless{}',
  '>': '\\textgreater{}',
  '|': '\\textbar{}',
  // After the \\ that ends a row, [ and * would be read as its options.
  '[': '{[}',
  ']': '{]}',
  '*': '{*}',
};

/** RFC 4180, with every digit of each number. */
export function* csv(sheet: Sheet): Generator<string> {
  yield `${sheet.columns.map(({ name }) => name).join(',')}\n`;
  for (const rows of sheet.chunks()) yield rows.map((row) => `${row.map(csvField).join(',')}\n`).join('');
}

export function* markdown(sheet: Sheet): Generator<string> {
  const line = (cells: readonly string[]): string => `| ${cells.join(' | ')} |\n`;
  yield line(sheet.columns.map(({ heading }) => markdownText(heading)));
  yield line(sheet.columns.map((column) => (isNumeric(column) ? '---:' : '---')));
  for (const rows of sheet.chunks()) {
    yield rows
      .map((row) => line(row.map((cell, c) => markdownText(cellText(cell, sheet.columns[c])))))
      .join('');
  }
}

/** A `tabular` for the booktabs package. */
export function* latex(sheet: Sheet): Generator<string> {
  const line = (cells: readonly string[]): string => `${cells.join(' & ')} \\\\\n`;
  yield `\\begin{tabular}{${sheet.columns.map((column) => (isNumeric(column) ? 'r' : 'l')).join('')}}\n\\toprule\n`;
  yield `${line(sheet.columns.map(({ heading }) => latexText(heading)))}\\midrule\n`;
  for (const rows of sheet.chunks()) {
    yield rows.map((row) => line(row.map((cell, c) => latexCell(cell, sheet.columns[c])))).join('');
  }
  yield '\\bottomrule\n\\end{tabular}\n';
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

function latexCell(cell: Cell, column: SheetColumn): string {
  const text = cellText(cell, column);
  if (typeof cell !== 'number') return latexText(text);
  return /[e-]/.test(text) ? `$${text.replace(/e(.+)/, ' \\times 10^{$1}')}$` : text;
}

function latexText(text: string): string {
  return oneLine(text)
    .replace(/[\\~^<>|[\]*&%$#_{}]/g, (character) => LATEX_ESCAPES[character] ?? `\\${character}`)
    .replace(/-(?=-)/g, '-{}');
}

export function oneLine(text: string): string {
  return text.replace(/\p{Cc}+/gu, ' ');
}
