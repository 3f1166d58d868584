import { describe, expect, it } from 'vitest';
import { fixtureText, outline, refusal } from '../../../fixtures/reading.ts';
import { parseProblem } from '../read.ts';

const read = (text) => outline(parseProblem(text, 'a.mps'));
const MARKET = fixtureText('formats/market.mps');
/** Eight lines that declare x, y and s1, and then `rest`. */
const model = (rest) => `NAME\nROWS\n N obj\n L c\nCOLUMNS\n x obj 1 c 1\n y c 1\n s1 c 1\n${rest}\nENDATA\n`;

describe('the MPS reader', () => {
  it('reads fixed fields whose names hold spaces', () => {
    const spaced = read(MARKET.replaceAll('make', 'm ke').replaceAll('floor', 'f oor'));
    expect(spaced).toMatchObject({
      bounds: { 'm ke': [0, 5] },
      rows: { 'f oor': [1, { sell: 1, lots: 1 }, Infinity] },
    });
  });

  it.each([
    ['in lower case', MARKET.toLowerCase()],
    ['without indentation', MARKET.replace(/^ +/gm, '')],
    ['with indented headings', MARKET.replace(/^(?=\w)/gm, '  ')],
    ['without names for its vectors', MARKET.replace(/(?<= )(RHS|RNG|BND) /g, '')],
    ['with the sense on the heading', MARKET.replace('OBJSENSE\n    MAX', 'OBJSENSE MAXIMIZE')],
    ["with the sense in PuLP's comment", `*SENSE:Maximize\n${MARKET.replace('OBJSENSE\n    MAX\n', '')}`],
    [
      'with a spare N row before the objective',
      MARKET.replace('ROWS\n', 'OBJNAME\n profit\nROWS\n N spare\n'),
    ],
    ['with comments after $', MARKET.replace('floor     1\n', 'floor     1 $ one per unit\n')],
    ['with Fortran exponents', MARKET.replace('capacity  15', 'capacity  1.5D+1')],
  ])('reads a file %s', (_, text) => expect(read(text)).toEqual(read(MARKET)));

  it.each([
    ['L', 2, [3, 5]],
    ['L', -2, [3, 5]],
    ['G', -2, [5, 7]],
    ['E', 2, [5, 7]],
    ['E', -2, [3, 5]],
  ])('gives an %s row with the range %d its limits', (type, range, [lower, upper]) => {
    const { rows } = read(model(`RHS\n r c 5\nRANGES\n r c ${range}`).replace(' L c', ` ${type} c`));
    expect(rows.c).toEqual([lower, expect.anything(), upper]);
  });

  it.each([
    ['UP b x -2', [-Infinity, -2], false],
    ['UP b x -2\n LO b x 0', [0, -2], false],
    ['FX b x 3', [3, 3], false],
    ['MI b x', [-Infinity, Infinity], false],
    ['UP b x 1\n PL b x', [0, Infinity], false],
    ['LO b x -1e30', [-Infinity, Infinity], false],
    ['BV b x 1.', [0, 1], true],
    ['LI b x 2', [2, Infinity], true],
    ['UI b x 9', [0, 9], true],
  ])('reads the bound %j', (lines, bounds, isInteger) => {
    expect(read(model(`BOUNDS\n ${lines}`))).toMatchObject({
      bounds: { x: bounds },
      integers: isInteger ? ['x'] : [],
    });
  });

  it('makes a marked integer column binary unless it has a bound', () => {
    const { bounds } = read(
      model(" m 'MARKER' 'INTORG'\n a c 1\n b c 1\n m 'MARKER' 'INTEND'\nBOUNDS\n LO v b 0"),
    );
    expect(bounds).toMatchObject({ a: [0, 1], b: [0, Infinity] });
  });

  it.each([
    ' S1 a\n    x 1\n    s1 2\n S1 b\n    s1 1\n    y 2',
    ' S1 a\n x\n s1\n S1 b\n s1\n y',
    ' S1 SET a 1\n    SET x 1\n    SET s1 2\n S1 SET b 2\n    SET s1 1\n    SET y 2',
    ' S1 SOS s1 1\n    s1 x 1\n    s1 s1 2\n S1 SOS s2 1\n    s2 s1 1\n    s2 y 2',
    ' S1\n    x:1\n    s1:2\n S1\n    s1:1\n    y:2',
  ])('reads the sets %j', (lines) => {
    expect(read(model(`SOS\n${lines}`)).sets).toEqual([
      ['x', 's1'],
      ['s1', 'y'],
    ]);
  });

  it.each([
    ['UP b x 0\n BV b x', [0, 0]],
    ['LO b x 1\n BV b x', [1, 1]],
    ['MI b x\n UP b x 5\n BV b x', [0, 1]],
    ['FR x $ no limit', [-Infinity, Infinity]],
    ['UP x 2 $cap', [0, 2]],
  ])('reads the bounds %j', (lines, bounds) => {
    expect(read(model(`BOUNDS\n ${lines}`)).bounds.x).toEqual(bounds);
  });

  it('skips a $ comment in any section', () => {
    const lines = 'RHS $ a\n r c 1 $ b\nSOS\n S1 s $ c d e f\n  x 1 $ g\n  y $ h\n$ i\nQUADOBJ\n x y 3 $ j';
    expect(read(model(lines))).toEqual(read(model(lines.replace(/ ?\$.*/g, ''))));
  });

  it.each(['NAME', 'OBJSENSE', 'QSECTION', 'RHS', 'ENDATA', 'MARKER'])(
    'reads a column named %s at the margin',
    (name) => {
      const { cost, bounds } = read(model(`${name} obj 4\nz obj 5\nBOUNDS\nUP b ${name} 2`));
      expect([cost[name], cost.z, bounds[name]]).toEqual([4, 5, [0, 2]]);
    },
  );

  it('reads a set between markers', () => {
    expect(read(model(" S1 s 'MARKER' 'SOSORG'\n a c 1\n b c 1\n s 'MARKER' 'SOSEND'\n d c 1")).sets).toEqual(
      [['a', 'b']],
    );
  });

  it.each(['QUADOBJ\n x x 4\n x y 3', 'QSECTION obj\n x x 4\n y x 3', 'QMATRIX\n x x 4\n x y 3\n y x 3'])(
    "takes %j for x'Qx / 2",
    (lines) => expect(read(model(lines)).products).toEqual({ 'x*x': 2, 'x*y': 3 }),
  );

  it.each([
    [' z c NaN', 9, /found "NaN"/],
    [' z d 1', 9, /unknown row "d"/],
    [' x c 2', 9, /two columns are named "x"/],
    [' s1 c 2', 9, /twice in row "c"/],
    ['ROWS\n G c', 10, /two rows are named "c"/],
    ['RHS\n a c 1\n b obj 1', 11, /vectors "a" and "b"/],
    ['RHS\n a c -1e30', 10, /upper limit of -infinity/],
    ['BOUNDS\n UP b z 1', 10, /unknown column "z"/],
    ['BOUNDS\n UP b x', 10, /expected a number/],
    ['QUADOBJ\n x y 1\n y x 2', 11, /belongs under QMATRIX/],
    ['QMATRIX\n x y 1', 10, /belongs under QUADOBJ/],
    ['INDICATORS\n IF c x 1', 10, /indicator/],
    ['PWLOBJ\n x 1 1', 9, /unknown section "PWLOBJ"/],
    ['ENDATA\nBOUNDS', 10, /nothing after ENDATA/],
  ])('refuses %j', (rest, line, reason) => {
    expect(refusal(() => read(model(rest)))).toMatchObject({ line, reason: expect.stringMatching(reason) });
  });
});
