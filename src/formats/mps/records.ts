import type { InputError, InputErrorCode } from '../../model/errors.ts';
import { REFUSALS } from '../refusals.ts';
import { isCoefficient, parseNumber } from '../text/numbers.ts';
import type { Source } from '../text/source.ts';
import { ASCII, quote } from '../text/text.ts';

/** Free fields lie between blanks. Fixed fields lie in set columns, so their names may hold spaces. */
export type Layout = 'free' | 'fixed';

const FIXED_FIELDS = [
  [1, 3],
  [4, 12],
  [14, 22],
  [24, 36],
  [39, 47],
  [49, 61],
] as const;
const SPACE = 0x20;
const FIXED_GAPS = [0, 3, 12, 13, 22, 23, 36, 37, 38, 47, 48, 61];

/** One line of an MPS file, split into its non-empty fields. */
export class MpsRecord {
  readonly line: number;
  readonly indent: number;
  readonly fields: string[];
  private readonly source: Source;

  constructor(source: Source, content: string, line: number, layout: Layout) {
    this.source = source;
    this.line = line;
    let indent = 0;
    while (content.charCodeAt(indent) === SPACE) indent++;
    this.indent =
      content.charCodeAt(indent) > SPACE && content.charCodeAt(indent) < ASCII
        ? indent
        : content.search(/\S/);
    const fits = layout === 'fixed' && FIXED_GAPS.every((at) => (content[at] ?? ' ') === ' ');
    this.fields = fits
      ? FIXED_FIELDS.map(([from, to]) => content.slice(from, to).trim()).filter((field) => field !== '')
      : wordsOf(content);
  }

  /** Field `at` in upper case, without the quotes of a marker. */
  keyword(at: number): string {
    return (this.fields[at] ?? '').replaceAll("'", '').toUpperCase();
  }

  /** Drops a `$` comment, from field `from` on. A name may start with `$` too. */
  stripComment(from: number, isName: (field: string) => boolean): void {
    const { fields } = this;
    for (let at = from; at < fields.length; at++)
      if (fields[at][0] === '$' && !isName(fields[at])) fields.length = at;
  }

  isNumber(at: number): boolean {
    return !Number.isNaN(parseNumber(this.fields[at] ?? ''));
  }

  number(at: number): number {
    const value = parseNumber(this.fields[at] ?? '');
    if (!Number.isNaN(value)) return value;
    throw this.error('syntax', `expected a number, found ${quote(this.fields[at] ?? '')}`);
  }

  coefficient(at: number): number {
    const value = this.number(at);
    if (isCoefficient(value)) return value;
    throw this.error('invalid-model', REFUSALS.infiniteCoefficient(this.fields[at]));
  }

  /** What `index` holds for the name in field `at`. */
  lookUp<T>(at: number, index: ReadonlyMap<string, T>, kind: 'row' | 'column'): T {
    const found = index.get(this.fields[at]);
    if (found !== undefined) return found;
    throw this.error('syntax', `unknown ${kind} ${quote(this.fields[at] ?? '')}`);
  }

  warn(reason: string): void {
    this.source.warn(reason, this.line);
  }

  expectFields(counts: readonly number[], shape: string): void {
    if (counts.includes(this.fields.length)) return;
    throw this.error('syntax', `expected ${shape}, found ${quote(this.fields.join(' '))}`);
  }

  error(code: InputErrorCode, reason: string): InputError {
    return this.source.error(code, reason, this.line);
  }
}

/** As a split at /\s+/, which is several times slower on the usual line of ASCII and spaces. */
function wordsOf(content: string): string[] {
  const words: string[] = [];
  let start = 0;
  for (let at = 0; at < content.length; at++) {
    const code = content.charCodeAt(at);
    if (code > SPACE && code < ASCII) continue;
    if (code !== SPACE) return content.match(/\S+/g) ?? [];
    if (at > start) words.push(content.slice(start, at));
    start = at + 1;
  }
  if (start < content.length) words.push(content.slice(start));
  return words;
}
