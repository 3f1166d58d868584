import type { InputError, InputErrorCode } from '../../model/errors.ts';
import { REFUSALS } from '../refusals.ts';
import { isCoefficient, parseNumber } from '../text/numbers.ts';
import type { Source } from '../text/source.ts';
import { quote } from '../text/text.ts';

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
    this.indent = content.search(/\S/);
    const fits = layout === 'fixed' && FIXED_GAPS.every((at) => (content[at] ?? ' ') === ' ');
    this.fields = fits
      ? FIXED_FIELDS.map(([from, to]) => content.slice(from, to).trim()).filter((field) => field !== '')
      : content.trim().split(/\s+/);
  }

  /** Field `at` in upper case, without the quotes of a marker. */
  keyword(at: number): string {
    return (this.fields[at] ?? '').replaceAll("'", '').toUpperCase();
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

  expectFields(counts: readonly number[], shape: string): void {
    if (counts.includes(this.fields.length)) return;
    throw this.error('syntax', `expected ${shape}, found ${quote(this.fields.join(' '))}`);
  }

  error(code: InputErrorCode, reason: string): InputError {
    return this.source.error(code, reason, this.line);
  }
}
