// JSON.parse knows no lines and no limit on nesting. A scan of the tokens supplies both.

import { LIMITS } from '../limits.ts';
import type { Source } from '../text/source.ts';
import { lastLine, lineAt, quote } from '../text/text.ts';

export type JsonPath = readonly PropertyKey[];

export function parseJson(source: Source): unknown {
  const { text } = source;
  checkSize(source);
  try {
    return JSON.parse(text);
  } catch (error) {
    const stated = /at position (\d+)/.exec((error as Error).message);
    const offset = stated ? Number(stated[1]) : firstStrayToken(text);
    if (offset >= text.trimEnd().length) {
      throw source.error('syntax', 'the JSON ends too early; the file may be cut short', lastLine(text));
    }
    const found = text.slice(offset, offset + 20).split('\n')[0];
    throw source.error('syntax', `not valid JSON at ${quote(found)}`, lineAt(text, offset));
  }
}

/** Counts levels, and the items of the top-level lists, before JSON.parse takes memory for them. */
function checkSize(source: Source): void {
  const { text } = source;
  let [depth, items, key] = [0, 0, ''];
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '"') {
      const start = at;
      for (at++; at < text.length && text[at] !== '"'; at++) if (text[at] === '\\') at++;
      if (depth === 1) [key, items] = [text.slice(start + 1, at), 0];
    } else if (character === '}' || character === ']') depth--;
    else if (character === '{' || character === '[') {
      if (++depth > LIMITS.jsonDepth)
        throw source.error(
          'limit',
          `the JSON is nested more than ${LIMITS.jsonDepth} deep`,
          lineAt(text, at),
        );
      if (depth === 3 && key === 'variables' && ++items > LIMITS.entities)
        throw source.error('limit', `more than ${LIMITS.entities} variables`, lineAt(text, at));
    }
  }
}

/** The line of the value at `path`, or of the innermost value on the way to it. */
export function lineOf(text: string, path: JsonPath): number {
  const position: (string | number)[] = [];
  let previous = '';
  let best = { depth: -1, offset: 0 };
  scan(text, (token, offset) => {
    const last = position.length - 1;
    const opensValue = previous === ':' || (typeof position[last] === 'number' && /^[[,]$/.test(previous));
    if (opensValue && last > best.depth && position.every((key, k) => key === path[k]))
      best = { depth: last, offset };
    if (token === '{' || token === '[') position.push(token === '[' ? 0 : '');
    else if (token === '}' || token === ']') position.pop();
    else if (token === ':') position[last] = previous.slice(1, -1);
    else if (token === ',' && typeof position[last] === 'number') position[last]++;
    previous = token;
    return best.depth < path.length - 1;
  });
  return lineAt(text, best.offset);
}

function firstStrayToken(text: string): number {
  let stray = text.length;
  let needsValue = true;
  scan(text, (token, offset) => {
    const isValue = /^(["[{]|true$|false$|null$|-?\d)/.test(token);
    if (!isValue && (needsValue || !/^[\]},:]$/.test(token))) stray = offset;
    needsValue = token === ',' || token === ':';
    return stray === text.length;
  });
  return stray;
}

/** Visits strings, punctuation and other words until `visit` returns false. */
function scan(text: string, visit: (token: string, offset: number) => boolean): void {
  const pattern = /[[\]{}:,"]|[^[\]{}:," \t\n]+/g;
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    if (match[0] === '"') {
      let at = pattern.lastIndex;
      while (at < text.length && text[at] !== '"') at += text[at] === '\\' ? 2 : 1;
      pattern.lastIndex = at + 1;
    }
    if (!visit(text.slice(match.index, pattern.lastIndex), match.index)) return;
  }
}
