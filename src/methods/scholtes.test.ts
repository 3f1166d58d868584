// `scholtes`, and the other methods on nonlinear models.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { disguised, twoGoods } from '../../fixtures/nonlinear-models.ts';
import { onSolver, outcomeOf } from '../../fixtures/optimum.ts';
import { FAMILIES } from '../../fixtures/oracle/families.ts';
import { judgeOutcome } from '../../fixtures/oracle/judge.ts';
import { Truth } from '../../fixtures/oracle/truth.ts';
import { unchanged, variantOf } from '../../fixtures/oracle/variants.ts';
import { fixturePath, hasPublicData, PUBLIC_DATA, refusal } from '../../fixtures/reading.ts';
import { readProblem } from '../formats/read.ts';
import { Model } from '../model/builder/builder.ts';
import { sum } from '../model/builder/expression.ts';
import { cos, exp, log, sqrt } from '../model/builder/functions.ts';
import { example3 } from '../model/builder/paper-examples.ts';
import { classifyPoint } from '../outcome/stationarity.ts';
import { descend } from '../search/local/descent.ts';
import { LocalModel } from '../search/local/local-model.ts';
import { mapFrontier } from './frontier/frontier.ts';
import { sweepPoints } from './sweep.ts';

const FREE = { lower: -Infinity };
const built = (fill) => {
  const model = new Model();
  fill(model);
  return model.build();
};
const near = (value, digits = 6) => expect.closeTo(value, digits);

describe('the two goods of the manual', () => {
  const problem = twoGoods();
  const OPTIMUM = 2 * Math.log(8) - 7 / 4;
  const at = (L) => {
    const [x, y] = [1, 2].map((a) => Math.max(0, a / (1 / 4 + L / 2) - 1));
    return { f: Math.log(1 + x) + 2 * Math.log(1 + y) - (x + y) / 4, fPen: (x + y) / 2 };
  };

  it.each(['sos1', 'sos1-schur'])('%s proves the optimum, since the model is convex', (method) => {
    expect(outcomeOf(problem, method)).toMatchObject({
      status: 'optimal',
      objective: near(OPTIMUM),
      bound: near(OPTIMUM, 5),
    });
  });

  it.each(['scholtes', 'adaptive'])('%s reaches it, and claims no bound', (method) => {
    expect(outcomeOf(problem, method)).toMatchObject({
      status: 'feasible',
      objective: near(OPTIMUM),
      bound: null,
    });
  });

  it('penalty reaches it with the weights of adaptive', () => {
    expect(outcomeOf(problem, 'penalty', { L: outcomeOf(problem, 'adaptive').weights }).objective).toEqual(
      near(OPTIMUM),
    );
  });

  it('relaxation gives a bound, and penalty none', () => {
    expect(outcomeOf(problem, 'relaxation')).toMatchObject({
      status: 'not-complementary',
      bound: near(at(0).f),
    });
    for (const method of ['penalty', 'penalty-schur'])
      expect(outcomeOf(problem, method, { L: 2 })).toMatchObject({
        status: 'feasible',
        objective: near(at(2).f),
        bound: null,
      });
  });

  it('sweep follows the curve', () => {
    const Ls = [4, 0, 1, 1.49, 1.51, 3];
    expect(onSolver((solver) => sweepPoints(problem, solver, Ls))).toMatchObject(
      Ls.map((L) => ({ L, f: near(at(L).f), fPen: near(at(L).fPen), complementary: L > 1.5 })),
    );
  });

  it('frontier finds the change of verdict at L = 3/2, and marks nothing as exact', () => {
    const map = onSolver((solver) => mapFrontier(problem, solver));
    const sampled = { exact: false, curved: true };
    expect(map).toMatchObject({ status: 'complete', local: true, lBar: null, theorem4Applies: null });
    expect(map.segments).toMatchObject([
      { lFrom: 0, lTo: near(1.5, 5), complementary: 'none', ...sampled },
      { lTo: null, complementary: 'some', ...sampled },
    ]);
    for (const { L, f } of map.samples) expect(f).toEqual(near(at(L).f, 4));
    expect(outcomeOf(problem, 'frontier')).toMatchObject({
      objective: near(2 * Math.log(2) - 1 / 4, 4),
      bound: null,
    });
  });

  it('big-m refuses it by name', () => {
    expect(refusal(() => outcomeOf(problem, 'big-m')).reason).toMatch(
      /the objective is nonlinear, and big-m/,
    );
  });
});

describe('what a local method claims', () => {
  it.each(['linear', 'mixed', 'costs', 'integer', 'convex', 'nonconvex'])(
    'is true on %s models in disguise, in any units',
    (family) => {
      const { build, decades } = FAMILIES[family];
      let proofs = 0;
      for (let seed = 0; seed < 6; seed++) {
        const original = build(seed);
        const truth = new Truth(original);
        const variant = seed % 2 ? variantOf(original, seed, decades, false) : unchanged(original);
        for (const method of ['sos1', 'relaxation']) {
          const outcome = outcomeOf(disguised(variant.problem), method);
          expect(judgeOutcome(outcome, truth, variant, false), `seed ${seed}, ${method}`).toBeNull();
          proofs += Number(method === 'sos1' && ['optimal', 'infeasible'].includes(outcome.status));
        }
      }
      expect(proofs).toBeGreaterThanOrEqual(family === 'nonconvex' ? 0 : 4);
    },
  );

  it('has no bound on a nonconvex model', () => {
    const problem = built((model) => {
      const x = model.variable('x', { upper: 20 });
      model.minimize(cos(x).minus(x.times(0.01)));
    });
    for (const method of ['sos1', 'relaxation', 'scholtes'])
      expect(outcomeOf(problem, method)).toMatchObject({ status: 'feasible', bound: null });
  });

  it('is infeasible for convex rows that do not meet, and no-solution for others', () => {
    const beside = (row) =>
      built((model) => {
        const [x, y] = model.variables('x', 2, FREE);
        model.constrain(x.plus(y).ge(3)).constrain(row(x, y), 'curve');
      });
    expect(outcomeOf(beside((x, y) => x.pow(2).plus(y.pow(2)).le(1))).status).toBe('infeasible');
    expect(outcomeOf(beside((x, y) => cos(x.times(y)).ge(2)))).toMatchObject({
      status: 'no-solution',
      message: expect.stringMatching(/row "curve"/),
    });
  });

  it('is not optimal where a convex objective falls without end', () => {
    expect(outcomeOf(built((model) => model.maximize(log(model.variable('x'))))).status).not.toBe('optimal');
  });

  it('is an error that names the row, if that is defined nowhere', () => {
    const problem = built((model) =>
      model.constrain(sqrt(model.variable('x').plus(1).times(-1)).le(1), 'root'),
    );
    for (const method of ['sos1', 'scholtes', 'penalty', 'frontier', 'adaptive'])
      expect(() => outcomeOf(problem, method), method).toThrow(/row "root" has no value/);
  });
});

describe('B-stationarity', () => {
  // Both pieces are stationary at the origin if a <= 0. Otherwise y can grow.
  const corner = (a) =>
    built((model) => {
      const [x, y] = model.variables('x', 2);
      model.minimize(exp(x).plus(y.minus(a).pow(2))).complement(x, y);
    });

  it.each([
    [-1, true],
    [1, false],
  ])('with a = %d is %s at the origin', (a, bStationary) => {
    const { stationarity } = onSolver((solver) => classifyPoint(corner(a), new Float64Array(2), solver));
    expect(stationarity).toEqual({
      class: bStationary ? 'strong' : 'weak',
      biactive: ['pair1'],
      bStationary,
    });
  });

  it('leads from the wrong piece to the right one', () => {
    const objective = onSolver((solver) => {
      const model = new LocalModel(corner(1), solver, { products: false });
      const stuck = model.judge(model.solvePiece(model.reduction.right, model.startAt()));
      expect(stuck.objective).toEqual(near(2));
      return descend(model, stuck, 5).objective;
    });
    expect(objective).toEqual(near(1));
  });
});

describe('scholtes', () => {
  it('takes a linear model, and refuses an integer variable by name', () => {
    expect(outcomeOf(example3(), 'scholtes')).toMatchObject({
      status: 'feasible',
      objective: near(-20),
      bound: null,
    });
    const problem = built((model) => model.variable('n', { type: 'integer' }));
    expect(refusal(() => outcomeOf(problem, 'scholtes')).reason).toMatch(/"n" is integer/);
  });

  it('stays sparse under a function of a long sum', () => {
    const problem = built((model) => {
      const x = model.variables('x', 3000);
      model.minimize(
        sum(x.map((v) => v.pow(2)))
          .times(1500)
          .minus(log(sum(x))),
      );
    });
    // By symmetry the sum is s with s²/2 - log s least, which is s = 1.
    expect(outcomeOf(problem, 'scholtes').objective).toEqual(near(0.5));
  });

  it.each(['scholtes', 'sos1'])('%s gives 0 on curved-pair.nl', (method) => {
    const outcome = outcomeOf(readProblem(fixturePath('cases/modelling/curved-pair.nl')), method);
    expect(outcome).toMatchObject({
      objective: near(0, 12),
      status: method === 'sos1' ? 'optimal' : 'feasible',
    });
  });
});

describe.skipIf(!hasPublicData)('MacMPEC (needs ../shared/data)', () => {
  it('has its listed values reached by scholtes on the small files, but for one', () => {
    const rows = readFileSync(join(PUBLIC_DATA, 'optima.csv'), 'utf8')
      .split('\n')
      .map((line) => line.split(','));
    const small = rows.filter(([file]) => /^macmpec-nonlinear\/(?!.*(-16|-32|bem|sioux))/.test(file));
    const missed = small.filter(([file, , value]) => {
      const problem = readProblem(join(PUBLIC_DATA, file));
      const { objective, complementary } = outcomeOf(problem, 'scholtes');
      const loss = (problem.sense === 'max' ? -1 : 1) * (objective - Number(value));
      return !(complementary && loss <= 1e-4 * Math.max(1, Math.abs(Number(value))));
    });
    expect(small).toHaveLength(36);
    expect(missed.length, missed.join(' ')).toBeLessThanOrEqual(1);
  });
});
