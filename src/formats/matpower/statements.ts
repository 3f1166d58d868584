// Splits a MATLAB or Octave file into statements, without running any of it.

import type { Source } from '../text/source.ts';
import { lineAt } from '../text/text.ts';

export interface Statement {
  /** Without comments, and with every string emptied. */
  readonly text: string;
  readonly line: number;
}

/** Stands in a statement for a line break that `...` has joined, so that lines can still be counted. */
export const JOINED = '\v';

const MARKS = /[%#'"[\](){};,\n]|\.\.\./g;
const STRINGS: Readonly<Record<string, RegExp>> = {
  "'": /'[^'\n]*(?:''[^'\n]*)*'/y,
  '"': /"[^"\n]*(?:""[^"\n]*)*"/y,
};

export function statementsOf(source: Source): Statement[] {
  const control = source.text.indexOf('\x1b');
  if (control >= 0) {
    throw source.error('syntax', "the text holds a terminal's colour codes", lineAt(source.text, control));
  }
  const text = `${withoutBlockComments(source.text).replaceAll(JOINED, ' ')}\n`;
  const statements: Statement[] = [];
  let [current, start, line, depth, from] = ['', 1, 1, 0, 0];
  MARKS.lastIndex = 0;
  for (let match = MARKS.exec(text); match; match = MARKS.exec(text)) {
    const { 0: mark, index } = match;
    current += text.slice(from, index);
    from = index + mark.length;
    if (mark === '%' || mark === '#') {
      from = text.indexOf('\n', index);
    } else if (mark === '...') {
      from = text.indexOf('\n', index) + 1;
      current += JOINED;
      line++;
    } else if (mark === '"' || (mark === "'" && !/[\w.)\]}]/.test(text[index - 1] ?? ''))) {
      STRINGS[mark].lastIndex = index;
      if (!STRINGS[mark].test(text)) throw source.error('syntax', 'a string is not closed', line);
      from = STRINGS[mark].lastIndex;
      current += "''";
    } else if (depth === 0 && ';,\n'.includes(mark)) {
      if (current.trim() !== '') statements.push({ text: current.trim(), line: start });
      current = '';
      start = mark === '\n' ? ++line : line;
    } else {
      if (mark === '\n') line++;
      else if ('[({'.includes(mark)) depth++;
      else if ('])}'.includes(mark) && --depth < 0)
        throw source.error('syntax', `${mark} closes nothing`, line);
      current += mark;
    }
    MARKS.lastIndex = from;
  }
  if (depth > 0) throw source.error('syntax', 'a bracket is never closed; the file may be cut short', start);
  return statements;
}

/** A block comment runs from a line that holds only %{ to one that holds only %}, and may hold others. */
function withoutBlockComments(text: string): string {
  if (!/[%#]\{/.test(text)) return text;
  let depth = 0;
  const lines = text.split('\n').map((content) => {
    const mark = /^[%#]([{}])$/.exec(content.trim())?.[1];
    if (mark) depth = Math.max(0, depth + (mark === '{' ? 1 : -1));
    return depth > 0 ? '%' : content;
  });
  return lines.join('\n');
}
