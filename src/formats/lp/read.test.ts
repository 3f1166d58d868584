import { describe, expect, it } from 'vitest';
import { outline, refusal } from '../../../fixtures/reading.ts';
import { parseProblem } from '../read.ts';

const read = (text) => outline(parseProblem(text, 'a.lp'));

describe('the LP reader', () => {
  it.each([
    [
      'CPLEX',
      '\\ENCODING=ISO-8859-1\nMaximize\n obj: 2 x - y\nSubject To\n c: x + y <= 4\nSOS\n s: S1 ::  x : 18 y : 19\nEnd',
    ],
    ['Gurobi', 'Maximize\n  2 x - y\nSubject To\n c: x + y <= 4\nBounds\nSOS\n s0: S1 :: x:1 y:2\nEnd'],
    [
      'SCIP',
      'Maximize\n Obj: +2 x -1 y\nSubject to\n c: +1 x +1 y <= +4\nBounds\n 0 <= x <= +inf\nSOS\n S1: S1:: x:1 y:2\nEnd',
    ],
    [
      'HiGHS',
      'max\n obj: +2 x -1 y\nst\n c: +1 x +1 y <= +4\nbounds\nbin\ngen\nsemi\nsos\n s: S1:: x:1 y:2\nend',
    ],
    [
      'Pyomo',
      '\\* model *\\\n\nmax \no:\n+2 x\n-1 y\n\ns.t.\n\nc:\n+1 x\n+1 y\n<= 4\n\nSOS\n\nsos(1): S1::\n  x:1\n  y:2\n\nend',
    ],
    [
      'PuLP',
      '\\* model *\\\nMaximize\nOBJ: 2 x - y\nSubject To\nc: x + y <= 4\nSOS\nS1:: \n x: 1\n y: 2\nEnd',
    ],
    [
      'MathOptInterface',
      'maximize\nobj: 2 x + -1 y\nsubject to\ns: S1:: x:1.0 y:2.0\nc: 1 x + 1 y <= 4\nBounds\nx >= 0\nEnd',
    ],
    ['a person', 'MAXIMISE: 2x−y\nSUCH THAT c: 1+x+.5y+0.5*y=<5\nSos\n s1::x:1 y:2\nEND'],
  ])('takes the spelling of %s', (_, text) => {
    expect(read(text)).toMatchObject({
      sense: 'max',
      cost: { x: 2, y: -1 },
      bounds: { x: [0, Infinity], y: [0, Infinity] },
      rows: { c: [-Infinity, { x: 1, y: 1 }, 4] },
      sets: [['x', 'y']],
    });
  });

  it('halves a quadratic part only where it says / 2', () => {
    expect(read('min\n x - [ 4 x^2 + 6 x*y ]/2 + 7\nend')).toMatchObject({
      offset: 7,
      products: { 'x*x': -2, 'x*y': -3 },
    });
    expect(read('min\n [ x ^ 2 - y * x ]\nend').products).toEqual({ 'x*x': 1, 'x*y': -1 });
  });

  it('reads every form of bound', () => {
    const lines = [
      'a >= -3',
      '2 >= b',
      'c = 1',
      'd FREE',
      '-Infinity <= e <= 5',
      '9 >= f >= 1',
      'g >= -1e20',
      'h <= -1',
      'i <= 0',
    ];
    expect(read(`min\nbounds\n${lines.join('\n')}\nbinary\n i j\nend`).bounds).toEqual({
      a: [-3, Infinity],
      b: [0, 2],
      c: [1, 1],
      d: [-Infinity, Infinity],
      e: [-Infinity, 5],
      f: [1, 9],
      g: [-Infinity, Infinity],
      h: [0, -1],
      i: [0, 0],
      j: [0, 1],
    });
  });

  it('names unnamed rows without taking a later name, and reads empty ones', () => {
    expect(read('min\nst\n x >= 1\n row1: >= -1\n 0 <= 2\n 3 <= x\nend').rows).toEqual({
      row1_2: [1, { x: 1 }, Infinity],
      row1: [-1, {}, Infinity],
      row3: [-Infinity, {}, 2],
      row4: [3, { x: 1 }, Infinity],
    });
  });

  it('tells names from the keywords that they spell', () => {
    const text =
      'min\n gen + 2 bin + flow[a-b,2]\nst\n st: gen + bin >= 1\n bin - gen <= 0\nbounds\n gen free\ngeneral\n bin\nend';
    expect(read(text)).toMatchObject({
      cost: { gen: 1, bin: 2, 'flow[a-b,2]': 1 },
      bounds: { gen: [-Infinity, Infinity] },
      integers: ['bin'],
      rows: { st: [1, { gen: 1, bin: 1 }, Infinity], row2: [-Infinity, { gen: -1, bin: 1 }, 0] },
    });
  });

  it('takes an objective that is a lone keyword for a variable', () => {
    expect(read('max\n gen\nst\n gen <= 1.5\nend')).toMatchObject({ cost: { gen: 1 }, integers: [] });
  });

  it('reads a variable named like a heading rightly, or refuses it', () => {
    const words =
      'bin Bin binary Binaries gen general Generals int semi sos SOS bounds Bounds end End st min max'.split(
        ' ',
      );
    const styles = [
      ['Maximize', 'Subject To', 'Bounds', 'Generals', 'Binaries', 'End'],
      ['max', 'st', 'bounds', 'general', 'bin', 'end'],
    ];
    const layouts = styles.flatMap((titles) =>
      ['', ' '].flatMap((indent) => ['\n', ' '].map((gap) => [titles, indent, gap])),
    );
    let refused = 0;
    for (const [[max, rows, bounds, generals, binaries, end], indent, gap] of layouts) {
      for (const [x, lists] of words.flatMap((x) =>
        [
          [[x, 'y'], ['z']],
          [['y', x], ['z']],
          [['y'], [x, 'z']],
          [['y'], ['z']],
        ].map((lists) => [x, lists]),
      )) {
        const [first, second] = lists.map((names) => names.join(gap === ' ' ? gap : gap + indent));
        const parts = [
          [max, `${x} + y + z`],
          [rows, `${x}\n${indent}+ y <= 3`],
          [bounds, `${x} <= 7`],
          [generals, first],
          [binaries, second],
        ];
        const text = `${parts.map(([title, body]) => `${title}\n${indent}${body}`).join('\n')}\n${end}\n`;
        let model: ReturnType<typeof read>;
        try {
          model = read(text);
        } catch (error) {
          expect([indent, error.name], `${error.message} in\n${text}`).toEqual(['', 'InputError']);
          refused++;
          continue;
        }
        expect(model, text).toMatchObject({
          cost: { [x]: 1, y: 1, z: 1 },
          rows: { row1: [-Infinity, { [x]: 1, y: 1 }, 3] },
          integers: lists.flat().sort(),
        });
        expect(model.bounds, text).toEqual({
          [x]: [0, lists[1].includes(x) ? 1 : 7],
          y: [0, Infinity],
          z: [0, 1],
        });
      }
    }
    expect(refused).toBeLessThan(layouts.length * words.length);
  });

  it('reads a line of 100,000 terms', () => {
    const terms = Array.from({ length: 100_000 }, (_, j) => `${j} x${j}`);
    expect(parseProblem(`min ${terms.join(' + ')}\nend`, 'a.lp').cost[99_999]).toBe(99_999);
  });

  it.each([
    ['c: NaN x >= 1', 4, /found "NaN"/],
    ['c: x >= nan', 4, /found "nan"/],
    ['c: 1e30 x >= 1', 4, /counts as infinite/],
    ['c: x >= 1e30', 4, /lower limit of \+infinity/],
    ['c: 2,5 x >= 1', 4, /decimal point/],
    ['c: x >= 1\nc: x <= 2', 5, /two rows are named "c"/],
    ['c: x >= 2 + y\nx <= 3', 4, /only a number may follow/],
    ['c: x y >= 2', 4, /found "y"/],
    ['c: 1 <= x >= 2', 4, /both sides/],
    ['c: z = 1 -> x >= 2', 4, /indicator/],
    ['SOS\n s: S1:: x:1 x:2', 5, /lists "x" twice/],
    ['SOS\n s: S1:: x y', 5, /a member/],
    ['General Constraints\n g: x = ABS ( y )', 4, /"General Constraints" is not supported/],
    ['Extras\n x', 4, /unknown section "Extras"/],
    ['Generals\n x\nExtras\n x', 6, /unknown section "Extras"/],
    ['Maximize\n x', 4, /several objectives/],
    ['End\nc: x >= 1', 5, /nothing after End/],
  ])('refuses %j', (body, line, reason) => {
    const error = refusal(() => read(`Minimize\n obj: x\nSubject To\n${body}\nEnd\n`));
    expect(error).toMatchObject({ file: 'a.lp', line, reason: expect.stringMatching(reason) });
  });

  it.each(['[ x ^ 3 ] / 2', '[ x * y * z ] / 2'])('refuses the degree of %s', (objective) => {
    expect(refusal(() => read(`min\n ${objective}\nend`)).code).toBe('unsupported');
  });
});
