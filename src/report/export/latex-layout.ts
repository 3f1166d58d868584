// Fits a table to the text of an article: first by closer columns and stacked headings, then by smaller
// type and wrapped names, and last by parts that each repeat the key columns. Widths are estimated in
// points of Computer Modern at 10 pt, and err on the wide side.

import { cellText, isNumeric, type Sheet, type SheetColumn } from './sheet.ts';

export interface Placed {
  readonly index: number;
  readonly column: SheetColumn;
  readonly width: number;
  /** Whether longer cells are broken into lines. */
  readonly wraps: boolean;
}

export interface Layout {
  readonly style: Style;
  readonly parts: readonly (readonly Placed[])[];
  /** Whether it may need more than a page. */
  readonly isLong: boolean;
}

interface Style {
  /** LaTeX's name for the size of type, and its widths relative to the normal size. */
  readonly size: string;
  readonly scale: number;
  /** On each side of a column. */
  readonly padding: number;
  /** Text that is wider wraps. */
  readonly widestText: number;
}

/** Of 345, the rest being left for errors of the estimate. */
const TEXT_WIDTH = 340;
/** What a page holds beside a caption. */
const PAGE_LINES = 38;
const HEAD_LINES = 5;
/** Lines that break between words are not full. */
const RAGGED = 1.4;
const BOLD = 1.16;
/** It keeps a lone letter or digit with the word before. */
const NO_BREAK = '\u00a0';
const HYPHENATED = new Map([
  ['complementary', ['comple-', 'mentary']],
  ['contradicted', ['contra-', 'dicted']],
]);

const STYLES: readonly Style[] = [
  { size: 'normalsize', scale: 1, padding: 6, widestText: Infinity },
  { size: 'normalsize', scale: 1, padding: 4, widestText: Infinity },
  { size: 'small', scale: 0.93, padding: 3, widestText: Infinity },
  { size: 'footnotesize', scale: 0.86, padding: 3.5, widestText: Infinity },
  { size: 'footnotesize', scale: 0.86, padding: 2.5, widestText: Infinity },
  { size: 'footnotesize', scale: 0.86, padding: 2.5, widestText: 150 },
  { size: 'footnotesize', scale: 0.86, padding: 2.5, widestText: 110 },
  { size: 'scriptsize', scale: 0.8, padding: 2, widestText: 110 },
  { size: 'scriptsize', scale: 0.8, padding: 2, widestText: 80 },
];
/** For a table that fits in none, and is split. */
const SPLIT_STYLES: readonly Style[] = [
  { size: 'footnotesize', scale: 0.86, padding: 2.5, widestText: 110 },
  { size: 'scriptsize', scale: 0.8, padding: 2, widestText: 80 },
  { size: 'tiny', scale: 0.7, padding: 1.5, widestText: 64 },
];

export function textWidth(text: string): number {
  let width = 0;
  for (const character of text) {
    if (/[ijlf.,:;'|![\]]/.test(character)) width += 3.1;
    else if (/[ rst()_-]/.test(character)) width += 4;
    else if (/[a-ln-vx-z\d/*]/.test(character)) width += /[bdhknpquvxy]/.test(character) ? 5.6 : 5;
    else width += /[MW]/.test(character) ? 10.3 : 8.4;
  }
  return width;
}

/** Where a line of a name or heading may end: after a space or a mark, and in a long word anywhere. */
export function breakable(text: string): string[] {
  return (
    text.match(
      /(?:[^ :_/,A-Z]{1,14}(?![^ :_/,])|[^ :_/,]{1,9}(?![^ :_/,])|[^ :_/,]{1,6})[ :_/,]*|[ :_/,]+/gu,
    ) ?? []
  );
}

/** A heading in as few lines as fit. */
export function linesOf(heading: string, width: number): string[] {
  const lines: string[] = [];
  for (const piece of breakable(heading.replace(/ (?=\S(?: |$))/g, NO_BREAK))) {
    if (lines.length > 0 && textWidth((lines.at(-1) + piece).trimEnd()) <= width)
      lines.push(lines.pop() + piece);
    else lines.push(piece);
  }
  return lines.flatMap((line) => {
    const text = line.trimEnd().replaceAll(NO_BREAK, ' ');
    return textWidth(text) > width ? (HYPHENATED.get(text) ?? text) : text;
  });
}

export function layOut(sheet: Sheet): Layout {
  const widths = cellWidths(sheet);
  const place = ({ widestText }: Style): Placed[] =>
    sheet.columns.map((column, index) => {
      const wraps = !isNumeric(column) && widths[index] > widestText;
      const width = Math.max(wraps ? widestText : widths[index], widestPiece(column.heading));
      return { index, column, width, wraps };
    });
  const fitting = STYLES.find((style) => fits(place(style), style));
  const partsFit = (style: Style): boolean => split(place(style), style).every((part) => fits(part, style));
  const style = fitting ?? SPLIT_STYLES.find(partsFit) ?? SPLIT_STYLES[SPLIT_STYLES.length - 1];
  const parts = fitting ? [place(style)] : split(place(style), style);
  const linesPerRow = (part: readonly Placed[]): number =>
    Math.max(
      ...part.map(({ index, width, wraps }) => (wraps ? Math.ceil((RAGGED * widths[index]) / width) : 1)),
      1,
    );
  const lines = parts.reduce((total, part) => total + HEAD_LINES + sheet.length * linesPerRow(part), 0);
  return { style, parts, isLong: lines * style.scale > PAGE_LINES };
}

/** Runs of neighbours under one spanning heading; any other column is a run of its own. */
export function spansOf(placed: readonly Placed[]): Placed[][] {
  const spans: Placed[][] = [];
  for (const next of placed) {
    const last = spans.at(-1);
    if (last && next.column.group !== undefined && last[0].column.group === next.column.group)
      last.push(next);
    else spans.push([next]);
  }
  return spans;
}

export function spanWidth(span: readonly Placed[], { padding, scale }: Style): number {
  const columns = span.reduce((total, { width }) => total + width, (2 * padding * (span.length - 1)) / scale);
  return Math.max(columns, widestPiece(span[0].column.group ?? ''));
}

function fits(placed: readonly Placed[], style: Style): boolean {
  const widthOf = (span: Placed[]): number => spanWidth(span, style) * style.scale + 2 * style.padding;
  return spansOf(placed).reduce((total, span) => total + widthOf(span), 0) <= TEXT_WIDTH;
}

function split(placed: readonly Placed[], style: Style): Placed[][] {
  const keys = placed.filter(({ column }) => column.isKey);
  const parts: Placed[][] = [];
  for (const span of spansOf(placed.filter(({ column }) => !column.isKey))) {
    const last = parts.at(-1);
    if (last && fits([...last, ...span], style)) last.push(...span);
    else parts.push([...keys, ...span]);
  }
  return parts.length > 0 ? parts : [keys];
}

function widestPiece(text: string): number {
  return Math.max(0, ...linesOf(text, 0).map(textWidth));
}

function cellWidths(sheet: Sheet): number[] {
  const widths = sheet.columns.map(() => 0);
  let done = 0;
  for (const rows of sheet.chunks()) {
    for (const row of rows) {
      for (const [c, column] of sheet.columns.entries()) {
        const text = cellText(row[c], column);
        // A minus sign is wider than a hyphen, and an exponent is set as a power of ten.
        const shown = typeof row[c] === 'number' ? text.replace(/^-/, '+').replace('e', ' + 10') : text;
        widths[c] = Math.max(widths[c], textWidth(shown) * (sheet.isBest?.(done, column) ? BOLD : 1));
      }
      done++;
    }
  }
  return widths;
}
