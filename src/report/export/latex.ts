// A table for the booktabs package, piece by piece: a `tabular` if it fits a page, and otherwise a
// `longtable`. A name from a user's file stays text.

import { breakable, type Layout, layOut, linesOf, type Placed, spansOf, spanWidth } from './latex-layout.ts';
import { type Cell, cellText, isNumeric, type Sheet } from './sheet.ts';
import { oneLine } from './text-formats.ts';

const ESCAPES: Readonly<Record<string, string>> = {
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

export function* latex(sheet: Sheet): Generator<string> {
  const layout = layOut(sheet);
  const { style, parts, isLong } = layout;
  const isStyled = style.padding !== 6;
  if (isLong)
    yield '% Needs the packages booktabs and longtable. It breaks across pages, so put it in no float.\n';
  if (isStyled) yield `\\begingroup\\${style.size}\\setlength{\\tabcolsep}{${style.padding}pt}%\n`;
  for (const [k, part] of parts.entries()) {
    // A longtable that starts at the foot of a page runs over it.
    if (k > 0)
      yield isLong
        ? '\\vskip 0pt plus 6\\baselineskip\\penalty-100\\vskip 0pt plus -6\\baselineskip\n'
        : '\\par\\bigskip\\noindent\n';
    yield* table(sheet, part, layout);
  }
  if (isStyled) yield '\\endgroup\n';
}

function* table(sheet: Sheet, part: readonly Placed[], layout: Layout): Generator<string> {
  const environment = layout.isLong ? 'longtable' : 'tabular';
  yield `\\begin{${environment}}{${part.map(alignment).join('')}}\n\\toprule\n${head(part, layout)}\\midrule\n`;
  if (layout.isLong) yield '\\endhead\n\\bottomrule\n\\endfoot\n';
  let done = 0;
  for (const rows of sheet.chunks()) {
    let text = '';
    for (const row of rows) {
      text += line(
        part.map((placed) =>
          cell(row[placed.index], placed, layout, sheet.isBest?.(done, placed.column) ?? false),
        ),
      );
      done++;
    }
    yield text;
  }
  // The comment keeps the end of the line from adding a space to the table's width.
  yield `${layout.isLong ? '' : '\\bottomrule\n'}\\end{${environment}}${layout.style.padding === 6 ? '' : '%'}\n`;
}

function head(part: readonly Placed[], { style }: Layout): string {
  const headings = line(
    part.map((placed) => stacked(placed.column.heading, placed.width, alignment(placed))),
  );
  const spans = spansOf(part);
  if (spans.every(([{ column }]) => column.group === undefined)) return headings;
  const rules: string[] = [];
  const groups = spans.map((span) => {
    const { group } = span[0].column;
    if (group === undefined) return '';
    const first = part.indexOf(span[0]) + 1;
    rules.push(`\\cmidrule(lr){${first}-${first + span.length - 1}}`);
    return `\\multicolumn{${span.length}}{c}{${stacked(group, spanWidth(span, style), 'c')}}`;
  });
  return `${line(groups)}${rules.join('')}\n${headings}`;
}

function stacked(text: string, width: number, align: string): string {
  const lines = linesOf(text, width).map(escaped);
  return lines.length === 1
    ? lines[0]
    : `\\begin{tabular}[b]{@{}${align}@{}}${lines.join('\\\\')}\\end{tabular}`;
}

function cell(value: Cell, { column, width, wraps }: Placed, { style }: Layout, isBest: boolean): string {
  const text = cellText(value, column);
  if (wraps) {
    const pieces = breakable(oneLine(text)).map(escaped).join('\\allowbreak{}');
    return `\\parbox[t]{${Math.floor(width * style.scale)}pt}{\\raggedright ${pieces}\\strut}`;
  }
  if (typeof value !== 'number') return escaped(text);
  const maths = text.replace(/e(.+)/, ' \\times 10^{$1}');
  if (!/[e-]/.test(text)) return isBest ? `\\textbf{${text}}` : text;
  return isBest ? `{\\boldmath$${maths}$}` : `$${maths}$`;
}

function alignment({ column }: Placed): string {
  return isNumeric(column) ? 'r' : 'l';
}

function line(cells: readonly string[]): string {
  return `${cells.join(' & ')} \\\\\n`;
}

function escaped(text: string): string {
  return oneLine(text)
    .replace(/[\\~^<>|[\]*&%$#_{}]/g, (character) => ESCAPES[character] ?? `\\${character}`)
    .replace(/-(?=-)/g, '-{}');
}
