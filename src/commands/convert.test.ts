import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { awkwardModels } from '../../fixtures/awkward-models.ts';
import { expectOptimum, optimumOf } from '../../fixtures/optimum.ts';
import { cbcOptimum, hasCbc, hasPythonModule, scipOptima } from '../../fixtures/peer-solvers.ts';
import { fixturePath, fixtureText, outline, scratchFolder } from '../../fixtures/reading.ts';
import { parseProblem, readProblem } from '../formats/read.ts';
import { Model } from '../model/builder/builder.ts';
import { example1, example3, example4 } from '../model/builder/paper-examples.ts';
import { convert } from './convert.ts';

const quiet = { onWarning: () => {} };
const MARKET = fixturePath('formats/market.lp');
const rewritten = async (model, options) =>
  parseProblem((await convert(model, { ...quiet, ...options })).text);

/** Example 1 at L = 1 has (f, fPen) = (3, 3.5); Example 3 has the optimum -20, and the relaxation -30. */
const KNOWN = [
  [example3(), { method: 'sos1' }, -20],
  [example3(), { method: 'sos1-schur' }, -20],
  [example3(), { method: 'big-m', bigM: 100 }, -20],
  [example3(), { method: 'relaxation' }, -30],
  [example1(), { method: 'sos1' }, 0],
  [example1(), { method: 'penalty', L: 1 }, 6.5],
  [example1(), { method: 'penalty-schur', L: 1 }, 6.5],
  [fixturePath('cases/big-m-trap.lp'), { method: 'sos1' }, 102],
  [fixturePath('cases/big-m-trap.lp'), { method: 'big-m', bigM: 1000 }, 102],
  [fixturePath('cases/infeasible-pair.lp'), { method: 'sos1' }, null],
  [fixturePath('cases/follower-bounds-only.mps'), { method: 'sos1' }, 1],
];

/** Writes each case as LP and as MPS. */
async function writeAll(cases) {
  const path = scratchFolder();
  const files = [];
  for (const [k, [model, options, optimum]] of cases.entries()) {
    for (const out of [path(`${k}.lp`), path(`${k}.mps`)]) {
      await convert(model, { ...quiet, ...options, out });
      files.push({ out, optimum });
    }
  }
  return files;
}

const randomCases = (features, options) =>
  fc
    .sample(awkwardModels(features), { seed: 5, numRuns: 30 })
    .map((problem) => [problem, options, optimumOf(problem)]);

describe.each(['lp', 'mps', 'mof'])('writing %s and reading it back', (format) => {
  it('keeps the optimum of any model', async () => {
    const keepsOptimum = async (problem) =>
      expectOptimum(optimumOf(await rewritten(problem, { format })), optimumOf(problem));
    await fc.assert(fc.asyncProperty(awkwardModels({ pairs: true, quadratic: true }), keepsOptimum), {
      seed: 1,
      numRuns: 100,
    });
  });

  it('gives each formulation its known value', async () => {
    for (const [model, options, optimum] of KNOWN) {
      expectOptimum(
        optimumOf(await rewritten(model, { ...options, format })),
        optimum,
        JSON.stringify(options),
      );
    }
  });

  it('keeps the names of variables, rows and sets', async () => {
    const [before, after] = [readProblem(MARKET), await rewritten(MARKET, { format })];
    expect(after.columnNames.slice(0, 5)).toEqual(before.columnNames);
    expect(after.rowNames).toEqual(expect.arrayContaining(before.rowNames));
    expect(after.sets.names).toEqual(['either']);
  });

  it('keeps every digit', async () => {
    const model = new Model();
    const x = model.variable('x', { lower: -1 / 3, upper: 1e15 + 0.5 });
    const problem = model
      .minimize(x.times(x).times(1e-9 / 7))
      .constrain(x.times(Math.PI).le(0.1 + 0.2))
      .build();
    expect(outline(await rewritten(problem, { format }))).toEqual(outline(problem));
  });
});

describe('convert', () => {
  it('keeps pairs as pairs in MathOptFormat', async () => {
    expect(outline(await rewritten(example4(), { format: 'mof' }))).toEqual(outline(example4()));
  });

  it('changes only the names that the format cannot hold, and says which', async () => {
    const model = new Model();
    for (const name of ['x[1]', 'x(1)', 'größe']) model.variable(name);
    const warnings = [];
    const { text, renamed } = await convert(model.build(), {
      onWarning: (message) => warnings.push(message),
    });
    expect(parseProblem(text).columnNames).toEqual(['x(1)_2', 'x(1)', 'größe']);
    expect(renamed).toEqual([{ from: 'x[1]', to: 'x(1)_2' }]);
    expect(warnings).toEqual([expect.stringContaining('"x[1]" to "x(1)_2"')]);
    expect((await convert(model.build(), { format: 'mps' })).renamed).toEqual([]);
  });

  it('takes the format and gzip from the name of the file', async () => {
    const out = scratchFolder()('new/market.mps.gz');
    expect((await convert(MARKET, { out })).format).toBe('mps');
    expect(readFileSync(out).toString('hex', 0, 2)).toBe('1f8b');
    expect(outline(readProblem(out))).toEqual(outline(readProblem(MARKET)));
  });

  it.each([
    ['a.lp', {}, /overwrite the model/],
    ['a.xlsx', {}, /shows no format/],
    ['b.mps', {}, /b\.aux would turn this file into a bilevel model/],
    ['c.lp', { method: 'adaptive' }, /formulation/],
    ['c.lp', { method: 'big-m' }, /no M can be derived/],
    ['c.lp', { method: 'penalty', L: [1, 2] }, /2 weights/],
  ])('refuses to write %s with %j', async (name, options, message) => {
    const path = scratchFolder({ 'a.lp': fixtureText('cases/unbounded-piece.lp'), 'b.aux': 'N 0\nM 0\n' });
    await expect(convert(path('a.lp'), { ...options, out: path(name) })).rejects.toThrow(message);
  });
});

describe('another solver reaches the same value', () => {
  it.skipIf(!hasPythonModule('pyscipopt'))('SCIP (needs pyscipopt)', async () => {
    const files = await writeAll([
      ...KNOWN,
      [example4(), {}, -12],
      ...randomCases({ pairs: true, quadratic: true }, {}),
    ]);
    const found = scipOptima(files.map(({ out }) => out));
    for (const [k, { out, optimum }] of files.entries())
      expectOptimum(found[k], optimum, `${out}: ${found[k]}, not ${optimum}`);
  });

  // On random degenerate models CBC's own SOS code can abort, so these go to it as big-M.
  it.skipIf(!hasCbc())('CBC (needs cbc)', async () => {
    const files = await writeAll([
      ...KNOWN,
      ...randomCases({ pairs: true, quadratic: false }, { method: 'big-m', bigM: 1000 }),
    ]);
    for (const { out, optimum } of files) expectOptimum(cbcOptimum(out), optimum, out);
  });
});
