import { describe, expect, it } from 'vitest';
import { toBinaryNl } from '../../../fixtures/binary-nl.ts';
import { fixtureText, outline, refusal, scratchFolder } from '../../../fixtures/reading.ts';
import { parseProblem, readProblem } from '../read.ts';

const read = (content) => outline(parseProblem(content, 'a.nl'));
const MARKET = fixtureText('formats/market.nl');

/** One row and one objective over x1 in [1, 4] and a free x2. The row starts on line 12; `;` is a line break. */
function model({ body = 'n0', objective = 'n0', limit = '3', extra = '', defined = 0 }) {
  const header = `g3 1 1 0;2 1 1 0 0;0 0;0 0;0 0 0;0 0 0 1;0 0 0 0 0;0 0;0 0;${defined} 0 0 0 0`;
  return `${header};${extra}C0;${body};O0 0;${objective};r;${limit};b;0 1 4;3;`.replaceAll(';', '\n');
}

describe('the .nl reader', () => {
  it.each(['G', 'z', 'h'])('reads the layout that opens with %s', (letter) => {
    const text = fixtureText('formats/market.nl');
    const content = letter === 'G' ? `G${text.slice(1)}` : toBinaryNl(text, true, letter);
    expect(parseProblem(content, 'a.nl')).toEqual(parseProblem(text, 'a.nl'));
  });

  it.each([true, false])('reads binary as it reads text (little-endian: %s)', (isLittleEndian) => {
    expect(read(toBinaryNl(MARKET, isLittleEndian))).toEqual(read(MARKET));
  });

  it('refuses a binary file wherever it is cut', () => {
    const bytes = toBinaryNl(MARKET);
    for (let size = 0; size < bytes.length; size++)
      expect(refusal(() => read(bytes.subarray(0, size))).code).toBe('syntax');
  });

  it.each([
    [0, [-Infinity, Infinity]],
    [1, [1, Infinity]],
    [2, [-Infinity, 4]],
    [3, [1, 4]],
  ])('gives a pair of kind %d its box', (kind, box) => {
    expect(read(model({ body: 'o0;v1;n-7', limit: `5 ${kind} 1` }))).toMatchObject({
      bounds: { x1: [1, 4] },
      pairs: { row1: { y: 'x1', box, g: { x2: 1 }, constant: -7 } },
    });
  });

  it('multiplies out (x1 - 2 x2 + 3)^2 / sqrt(4)', () => {
    const objective = 'o3;o5;o54;3;v0;o16;o2;s2;v1;l3;n2;o39;n4';
    expect(read(model({ objective }))).toMatchObject({
      offset: 4.5,
      cost: { x1: 3, x2: -6 },
      products: { 'x1*x1': 0.5, 'x1*x2': -2, 'x2*x2': 2 },
    });
  });

  it('accepts a row whose products cancel', () => {
    expect(read(model({ body: 'o1;o2;v0;o0;v1;n1;o2;v1;v0' })).rows.row1[1]).toEqual({ x1: 1 });
  });

  it('reads a sum that is a chain of 100,000 additions', () => {
    expect(read(model({ objective: `${'o0;'.repeat(100_000)}${'v0;'.repeat(100_000)}n1` })).cost).toEqual({
      x1: 100_000,
    });
  });

  it('finds integer variables by their position', () => {
    const header = 'g3 1 1 0;9 0 0 0 0;0 0;0 0;4 6 2;0 0 0 1;1 1 1 1 1;0 0;0 0;0 0 0 0 0';
    const { integers, bounds } = read(`${header};b${';3'.repeat(9)}`.replaceAll(';', '\n'));
    expect(integers).toEqual(['x2', 'x4', 'x6', 'x8', 'x9']);
    expect([bounds.x8, bounds.x9[1]]).toEqual([[0, 1], Infinity]);
  });

  it.each([
    [{ body: 'o11;2;v0;v1' }, 12, /row "row1" uses min/],
    [{ body: 'v2', extra: 'V2 0 0;o13;v0;', defined: 1 }, 13, /defined variable 2 uses floor/],
    [{ objective: 'o48;v0;v1' }, 16, /the objective uses atan2/],
    [{ objective: 'o43;n-1' }, 15, /constant NaN/],
    [{ body: 'nNaN' }, 12, /found "NaN"/],
    [{ body: 'v2' }, 12, /neither declared nor defined/],
    [{ limit: '5 1 3' }, 16, /variable 3, which does not exist/],
    [{ extra: 'Q0;' }, 11, /unknown segment "Q"/],
    [{ extra: 'C0;n0;' }, 13, /C0 occurs twice/],
    [{ defined: 2e9 }, 2, /claims more than/],
    [{ defined: 9e5 }, 2, /more than the file can hold/],
  ])('refuses %j', (parts, line, reason) => {
    expect(refusal(() => read(model(parts)))).toMatchObject({ line, reason: expect.stringMatching(reason) });
  });

  it('refuses an expansion or a nesting past the limits', () => {
    const n = 5000;
    const terms = Array.from({ length: n }, (_, j) => `v${j}`).join(';');
    const square = model({ objective: `o5;o54;${n};${terms};n2` }).replace('\n2 1 1', `\n${n} 1 1`);
    expect(refusal(() => read(square)).code).toBe('limit');
    expect(refusal(() => read(model({ objective: 'o2;'.repeat(600_000) }))).code).toBe('limit');
  });

  it.each([
    ['a\nb\n', /holds 2 names/],
    ['a\nb\nc\nb\ne\n', /a\.col:4: the name "b" is used twice/],
  ])('refuses the .col file %j', (names, message) => {
    const path = scratchFolder({ 'a.nl': MARKET, 'a.col': names });
    expect(refusal(() => readProblem(path('a.nl'))).message).toMatch(message);
  });
});
