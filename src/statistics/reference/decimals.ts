// Numbers as spreadsheets write them: 1234.5, 1234,5, 1,234.5, 1.234,5, 1 234,5, −3, (3), 3-.

import { InputError } from '../../model/errors.ts';

export interface Cell {
  readonly text: string;
  readonly line: number;
}

type Mark = '.' | ',';

const PATTERNS: Record<Mark, RegExp> = {
  '.': /^[+-]?(\d+\.?\d*|\.\d+|[1-9]\d{0,2}((,\d{2,3})*,\d{3}|([ ']\d{3})+)(\.\d*)?)(e[+-]?\d+)?$/i,
  ',': /^[+-]?(\d+,?\d*|,\d+|[1-9]\d{0,2}([. ']\d{3})+(,\d*)?)(e[+-]?\d+)?$/i,
};

/**
 * One column of a CSV, with null for an empty cell. The column as a whole decides whether 1,234 is
 * about one or about a thousand; where it cannot, and the delimiter suggests a thousand, it is refused.
 */
export function parseDecimals(cells: readonly Cell[], delimiter: string, file: string): (number | null)[] {
  const readings = cells.map(({ text, line }) => {
    const reading = { '.': read(text, '.'), ',': read(text, ',') };
    if (text !== '' && reading['.'] === null && reading[','] === null) {
      throw new InputError('syntax', `the value "${text}" is not a number`, { file, line });
    }
    return reading;
  });
  const needs = (mark: Mark, other: Mark): boolean =>
    readings.some((reading) => reading[mark] !== null && reading[other] === null);
  const [needsPoint, needsComma] = [needs('.', ','), needs(',', '.')];
  const usual: Mark = delimiter === ';' ? ',' : '.';

  return readings.map((reading, k) => {
    const { '.': withPoint, ',': withComma } = reading;
    if (withPoint === null || withComma === null || withPoint === withComma) return withPoint ?? withComma;
    if (needsPoint !== needsComma) return needsPoint ? withPoint : withComma;
    const { text, line } = cells[k];
    if (!needsPoint && text.includes(usual)) return reading[usual];
    const reason = `the value "${text}" may be ${withPoint} or ${withComma}; write it without a thousands separator, or with a fourth decimal`;
    throw new InputError('syntax', reason, { file, line });
  });
}

function read(text: string, mark: Mark): number | null {
  const plain = text
    .normalize('NFKC')
    .replace(/^'|^="(.*)"$/, '$1')
    .replace(/[−–]/g, '-')
    .replaceAll('’', "'")
    .replace(/^\((.+)\)$|^(.+)-$/, '-$1$2');
  if (!PATTERNS[mark].test(plain)) return null;
  const value = Number(plain.replace(mark === '.' ? /[, ']/g : /[. ']/g, '').replace(',', '.'));
  return Number.isFinite(value) ? value : null;
}
