// LP and MPS files announce no sizes. Once a reader has come a good way towards a limit, these quick counts of
// what lies ahead let it refuse the file before it takes the memory. Each may fall short of the true number.

import { LIMITS } from '../limits.ts';
import { forEachLine } from './text.ts';
import { hashOf } from './words.ts';

/** The count of variables or rows at which a reader looks ahead. */
export const CENSUS_AT = LIMITS.entities / 5;

/** Bits of a hash that tell words apart. With two million words, under 1 % share theirs. */
const HASH_BITS = 27;
/** More than there are spellings of keywords in a file. */
const KEYWORDS = 100;

/** The distinct plain words of an LP file that are no label and in no comment. */
export function countLpVariables(text: string): number {
  const seen = new Int32Array(2 ** HASH_BITS / 32);
  const pattern = /\\.*|(?<=\s)[a-z_][\w.,()#]*(?:\[[\w.,]*\])?(?=\s+[^\s:])/gi;
  let count = -KEYWORDS;
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    if (text[match.index] === '\\') continue;
    const hash = hashOf(text, match.index, pattern.lastIndex) >>> (32 - HASH_BITS);
    if ((seen[hash >>> 5] & (1 << hash)) === 0) count++;
    seen[hash >>> 5] |= 1 << hash;
  }
  return count;
}

/** From `offset` to the next section, the lines that end as a row does. */
export function countLpRows(text: string, offset: number): number {
  let count = 0;
  forEachLine(text.slice(offset), (line) => {
    if (/[<>=] ?[-+]?\d[\d.e+-]*\s*$/.test(line) && !line.includes('\\')) count++;
    return !/^\s*(bounds?|end)\b(?!:)/i.test(line);
  });
  return count;
}

/** From `offset` to the next section, the lines that declare a row other than an objective. */
export function countMpsRows(text: string, offset: number): number {
  const pattern = /\s*[LGE][ \t].*\n/iy;
  pattern.lastIndex = offset;
  let count = 0;
  while (pattern.test(text)) count++;
  return count;
}

/** From `offset` to the next section or marker, the columns that have entries. */
export function countMpsColumns(text: string, offset: number): number {
  const pattern = /\s*([^\s*$]\S*)[ \t]+\S+[ \t]+[-+.\d].*\n/y;
  pattern.lastIndex = offset;
  let [count, previous] = [0, ''];
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    if (match[1] !== previous) count++;
    previous = match[1];
  }
  return count;
}
