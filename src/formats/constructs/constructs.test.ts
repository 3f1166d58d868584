import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { expectOptimum, optimumOf } from '../../../fixtures/optimum.ts';
import { hasPythonModule, peerOptima } from '../../../fixtures/peer-solvers.ts';
import { refusal, scratchFolder } from '../../../fixtures/reading.ts';
import { asLp, asMof, asMps, asNl, enumerated, switchedModels } from '../../../fixtures/switched-models.ts';
import { compare } from '../../commands/compare.ts';
import { convert } from '../../commands/convert.ts';
import { frontier } from '../../commands/frontier.ts';
import { solve } from '../../commands/solve.ts';
import { parseProblem, readProblem } from '../read.ts';

const quiet = { onWarning: () => {} };
const RUNS = Number(process.env.PROPERTY_RUNS ?? 20);

describe.each(['indicators', 'semis', 'sets', 'all'])('a model with %s', (kind) => {
  it('has the optimum of its best piece, in every format', () => {
    const outcomes = new Set();
    const check = (model) => {
      const expected = enumerated(model);
      outcomes.add(expected === null);
      const texts = {
        lp: asLp(model),
        mps: asMps(model),
        'mof.json': asMof(model),
        ...(model.semis.length === 0 && { nl: asNl(model) }),
      };
      for (const [extension, text] of Object.entries(texts))
        expectOptimum(optimumOf(parseProblem(text, `a.${extension}`, quiet)), expected, text);
    };
    fc.assert(fc.property(switchedModels(kind), check), { seed: 4, numRuns: RUNS, endOnFailure: true });
    expect(outcomes).toContain(false);
  });
});

describe('a converted model', () => {
  const models = fc.sample(switchedModels('all'), { seed: 6, numRuns: 6 });

  it.each(['lp', 'mps', 'mof', 'nl'])('keeps its optimum as %s', async (format) => {
    for (const model of models) {
      const { text } = await convert(parseProblem(asLp(model), 'a.lp'), { ...quiet, format });
      expectOptimum(optimumOf(parseProblem(text, 'model', quiet)), enumerated(model), text);
    }
  });

  it.skipIf(!hasPythonModule('cplex'))('has the optimum that CPLEX finds in it (needs cplex)', async () => {
    const path = scratchFolder();
    for (const [k, model] of models.entries())
      await convert(parseProblem(asLp(model), 'a.lp'), { ...quiet, out: path(`${k}.lp`) });
    const found = peerOptima(
      'cplex',
      models.map((_, k) => path(`${k}.lp`)),
    );
    for (const [k, model] of models.entries()) expectOptimum(found[k], enumerated(model), asLp(model));
  });
});

describe('fPen', () => {
  const at = (fixed, rest) => parseProblem(`min\n obj: 0 x\nst\n fix: ${fixed}\n${rest}\nend`, 'a.lp');

  it.each([
    [
      'an indicator that is on: (1 + breach) / 2',
      at('x = 7', ' on: b = 1\n c: b = 1 -> x <= 3\nbinary\n b'),
      2.5,
    ],
    ['an indicator that is off: breach / 2', at('x = 7', ' on: b = 1\n c: b = 0 -> x = 9\nbinary\n b'), 1],
    ['a semi-continuous variable: max(x, lower) / 2', at('x = 1', 'bounds\n 4 <= x <= 9\nsemi\n x'), 2],
    [
      'an SOS2 set: the sums on either side of each inner member, halved',
      at('x = 1', 'bounds\n y = 2\n z = 4\n w = 8\nsos\n s: S2:: x:1 y:2 z:3 w:4'),
      (13 + 11) / 2,
    ],
  ])('counts %s', async (_, problem, fPen) => {
    expect((await solve(problem, { method: 'penalty', L: 1 })).fPen).toBeCloseTo(fPen, 9);
  });
});

describe('a construct', () => {
  const text =
    'max\n obj: x + y - b\nst\n c: b = 0 -> x + y <= 1\n d: x + y <= 8\nbounds\n 2 <= x <= 5\nbinary\n b\nsemi\n x\nend';

  it("leaves only the user's variables in the results", async () => {
    const path = scratchFolder({ 'a.lp': text })('a.lp');
    expect(Object.keys((await solve(path)).values)).toEqual(['x', 'y', 'b']);
    expect(Object.keys((await frontier(path)).segments[0].values)).toEqual(['x', 'y', 'b']);
    const batch = await compare(path, { methods: ['sos1'], solutions: true, workers: 1 });
    expect([...batch.solutions.getChild('variable')]).toEqual(['x', 'y', 'b']);
    expect([...batch.rows('runs')]).toMatchObject([{ variables: 3, objective: expect.closeTo(7) }]);
  });

  it('needs no bound on its variables', async () => {
    const far = 'max\n obj: x\nst\n c: b = 0 -> x <= 1\n d: b = 1 -> 1e-3 x <= 5e6\nbinary\n b\nend';
    expect((await solve(parseProblem(far, 'a.lp'))).objective).toBeCloseTo(5e9, 0);
  });

  it.each([
    ['N 1\nM 0\nLC x\nLO 1', /follower's variable "x" is semi-continuous/],
    ['N 1\nM 1\nLC y\nLR c\nLO 1', /follower's row "c" is an indicator/],
    ['N 1\nM 0\nLC b\nLO 1', /follower's variable "b" is integer/],
    ['N 1\nM 0\nLC 3\nLO 1', /no variable 3/],
  ])('is refused in the follower of %j', (aux, reason) => {
    expect(refusal(() => readProblem(scratchFolder({ 'a.lp': text, 'a.aux': aux })('a.lp'))).reason).toMatch(
      reason,
    );
  });

  it("may be the leader's", async () => {
    const { objective, values } = await solve(
      scratchFolder({ 'a.lp': text, 'a.aux': 'N 1\nM 1\nLC y\nLR d\nLO 1' })('a.lp'),
    );
    expect(objective).toBeCloseTo(4);
    expect(Object.keys(values)).toEqual(['x', 'y', 'b', 'd_dual']);
  });

  it.each([
    ['c: z = 1 -> x >= 2', /"z" of row "c" is not a binary/],
    ['c: z = 2 -> x >= 2\nbinary\n z', /compared with 0 or 1/],
    ['c: z = 1 <-> x >= 2\nbinary\n z', /is an implication/],
    ['c: z = 1 <- x >= 2\nbinary\n z', /is an implication/],
    ['c: z + w = 1 -> x >= 2', /is an implication/],
    ['s: S2:: x:1 y:2 z:2', /have the weight 2/],
  ])('is refused as %j', (body, reason) => {
    expect(refusal(() => parseProblem(`min\n x\nst\n${body}\nend`, 'a.lp'))).toMatchObject({
      line: 4,
      reason: expect.stringMatching(reason),
    });
  });
});
