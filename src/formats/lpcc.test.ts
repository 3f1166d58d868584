import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { fixtureText, outline, refusal } from '../../fixtures/reading.ts';
import { parseProblem } from './read.ts';
import { NumberStream } from './text/number-stream.ts';
import { Source } from './text/source.ts';

const SAMPLE = fixtureText('formats/two-pairs.dat');

describe('the compact LPCC reader', () => {
  it('lays out c, d, b, q, A, B, N and M, and drops stored zeros', () => {
    expect(outline(parseProblem(SAMPLE, 'a.dat'))).toMatchObject({
      cost: { x1: 1.5, y1: -2, y2: 1 },
      rows: { row1: [3, { x1: 2, y1: 1 }, Infinity] },
      pairs: {
        g1: { y: 'y1', g: { y1: -1, y2: 0.5 }, constant: 4 },
        g2: { y: 'y2', g: { x1: 1, y2: 1 }, constant: -0.25 },
      },
    });
  });

  it('takes -1e30 in b for no limit', () => {
    expect(parseProblem(SAMPLE.replace('[3]', '[-1e30]'), 'a.dat').rowLower[0]).toBe(-Infinity);
  });

  it('rounds every decimal as JavaScript does', () => {
    const decimal = fc.stringMatching(/^[+-]?\d{1,18}(\.\d{0,25})?(e-\d{1,2})?$/);
    const agrees = (text) =>
      new NumberStream(new Source('a', Buffer.from(` ${text}`))).numbers('c', 1)[0] === Number(text);
    fc.assert(fc.property(decimal, agrees), { seed: 1, numRuns: 3000 });
  });

  it.each([
    ['[1.5]', '[NaN]', 2, /c: expected a finite number, found "NaN"/],
    ['[1.5]', '[1.5.2]', 2, /found "1.5.2"/],
    ['[1, 2, 1]', '[1, 2000000000, 1]', 1, /claims more than/],
    ['[1, 2, 1]', '[1, 900000, 1]', 9, /ends before the end of d/],
    ['[[2, 1, 1]', '[[2, 2, 1]', 8, /matrix N is 2 by 2/],
    ['[0, 1, 1], [-1', '[0, 2, 1], [-1', 9, /column indices of M/],
    ['[0, 2], [2, 1]', '[0, 1], [2, 1]', 9, /starts row 2 at 1/],
    ['0.5, 1]]', '0.5, 1]]\n7', 10, /unexpected data/],
  ])('refuses %s changed to %s', (from, to, line, reason) => {
    expect(refusal(() => parseProblem(SAMPLE.replace(from, to), 'a.dat'))).toMatchObject({
      line,
      reason: expect.stringMatching(reason),
    });
  });
});
