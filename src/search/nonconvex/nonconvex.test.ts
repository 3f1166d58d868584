import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { expectOptimum, onSolver, optimumOf, outcomeOf } from '../../../fixtures/optimum.ts';
import { fixturePath, hasPublicData, PUBLIC_DATA } from '../../../fixtures/reading.ts';
import { bruteForce, problemOf, smallQps } from '../../../fixtures/small-qps.ts';
import { readProblem } from '../../formats/read.ts';
import { Model } from '../../model/builder/builder.ts';
import { example4 } from '../../model/builder/paper-examples.ts';
import { Draft } from '../../model/draft.ts';
import { reduce } from '../../model/reduction.ts';
import { minimise } from '../minimise.ts';
import { eigenpairs } from './eigen.ts';
import { Incumbent } from './incumbent.ts';
import { KktRoute } from './kkt-route/kkt-route.ts';

const rowsOf = (path) =>
  readFileSync(path, 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.split(','));

function expectValue({ status, objective }, expected) {
  const value =
    status === 'infeasible'
      ? Infinity
      : ['unbounded', 'no-solution'].includes(status)
        ? -Infinity
        : objective;
  if (Number.isFinite(expected)) expectOptimum(value, expected);
  else expect(value).toBe(expected);
}

describe('Example 4', () => {
  it.each([
    [0, -12, 2, 6, 2],
    [0.0001, -12, 2, 6, 2],
    [1, -11.92, 1.83, 6.5, 1.83],
    [10, -3.67, 0.33, 11, 0.33],
    [100, 0, 0, 12, 0],
  ])('gives the row of Table 2 for L = %d', (L, f, fPen, x, y) => {
    for (const method of ['penalty', 'penalty-schur']) {
      const outcome = outcomeOf(example4(), method, { L });
      expect(outcome.complementary).toBe(true);
      expect([outcome.objective, outcome.fPen, ...outcome.x]).toEqual(
        [f, fPen, x, y, y].map((value) => expect.closeTo(value, 2)),
      );
      expect(outcome.x[0]).toBeCloseTo(Math.min(6 + L / 2, 12), 7);
    }
  });

  it.each(['relaxation', 'sos1', 'sos1-schur', 'frontier', 'adaptive', 'big-m'])(
    'has the optimum -12 under %s',
    (method) => {
      expect(outcomeOf(example4(), method, { bigM: 100 }).objective).toBeCloseTo(-12, 7);
    },
  );
});

describe.each(['auto', 'highs'])('the hard cases under `%s`', (engine) => {
  const cases = rowsOf(fixturePath('cases/expected.csv')).filter(([file]) => file.endsWith('.lp'));

  it.each(cases)('%s is %s', (file, status, value) => {
    const outcome = outcomeOf(readProblem(fixturePath(`cases/${file}`)), 'sos1', { engine });
    expect(outcome.status).toBe(status);
    if (status === 'optimal') expect(Math.abs(outcome.objective - Number(value))).toBeLessThan(1e-7);
  });
});

describe.each([
  ['convex', false],
  ['convex', true],
  ['indefinite', false],
  ['indefinite', true],
])('small %s problems (integers: %s)', (objective, integers) => {
  it('agree with brute force over pieces and active sets', () => {
    const property = fc.property(smallQps({ objective, integers }), (qp) => {
      expectValue(outcomeOf(problemOf(qp), 'sos1'), bruteForce(qp));
      expectValue(penalised(qp, 1.5), bruteForce(qp, { L: 1.5 }));
    });
    fc.assert(property, { seed: 4, numRuns: 80 });
  });
});

function penalised(qp, L) {
  const { status, objective, fPen } = outcomeOf(problemOf(qp), 'penalty', { L });
  return { status, objective: objective + L * fPen };
}

describe('the nonconvex search', () => {
  it('is right on the KKT route alone', () => {
    const property = fc.property(smallQps({ objective: 'indefinite', integers: true }), (qp) => {
      const program = reduce(problemOf(qp));
      fc.pre(program.hessian !== null);
      const incumbent = new Incumbent(program, 1e-7, Infinity);
      const end = onSolver((solver) => new KktRoute(solver, incumbent).run(program, false));
      expectValue(
        'direction' in end ? { status: 'unbounded' } : incumbent.result(end.bound, end.isFinished),
        bruteForce(qp),
      );
    });
    fc.assert(property, { seed: 5, numRuns: 80 });
  });

  it.each([
    ['auto', 1e6],
    ['auto', 1e-3],
    ['highs', 1e4],
  ])('is right under `%s` with the objective times %d', (engine, factor) => {
    const property = fc.property(smallQps({ objective: 'indefinite', integers: true }), (qp) => {
      const times = (row) => row.map((value) => value * factor);
      const scaled = problemOf({ ...qp, c: times(qp.c), H: qp.H.map(times) });
      const { status, objective } = outcomeOf(scaled, 'relaxation', { engine });
      expectValue({ status, objective: objective / factor }, bruteForce(qp, {}));
    });
    fc.assert(property, { seed: 9, numRuns: 40 });
  });

  it('does not take a ray that only fractional points have', () => {
    // With t >= |z - 1/2|, the slope t - 1/4 along y is negative only near z = 1/2.
    const model = new Model('fractional-ray');
    const [y, t] = model.variables('v', 2);
    const z = model.variable('z', { type: 'binary' });
    const problem = model
      .minimize(y.times(t.minus(0.25)).plus(z))
      .constrain(t.ge(z.minus(0.5)))
      .constrain(t.plus(z).ge(0.5))
      .build();
    expect(outcomeOf(problem)).toMatchObject({ status: 'optimal', objective: expect.closeTo(0, 7) });
    expect(outcomeOf({ ...problem, integer: new Uint8Array(3) }).status).toBe('unbounded');
  });

  it('stops at a limit with a point and a bound around the optimum', () => {
    // The largest cut of a cycle of 15 nodes has 14 edges.
    const draft = new Draft();
    for (let j = 0; j < 15; j++) draft.addColumn(`x${j}`, { upper: 1, cost: -2 });
    for (let j = 0; j < 15; j++) draft.addProduct(j, (j + 1) % 15, 2);
    const program = reduce(draft.finish());
    const early = onSolver((solver) => minimise(program, solver, { nodeLimit: 3 }));
    expect(early.status).toBe('limit');
    expect(early.bound).toBeGreaterThan(-Infinity);
    expect(early.bound).toBeLessThanOrEqual(-14);
    expect(early.objective).toBeGreaterThanOrEqual(-14 - 1e-9);
    expectOptimum(optimumOf(draft.finish()), -14);
  });
});

describe('eigenpairs', () => {
  it('add up to the matrix', () => {
    const property = fc.property(smallQps({ objective: 'indefinite' }), ({ H }) => {
      const pairs = eigenpairs(H.map((row) => Float64Array.from(row)));
      const entry = (i, j) =>
        pairs.reduce((sum, { value, vector }) => sum + value * vector[i] * vector[j], 0);
      expect(H).toEqual(H.map((row, i) => row.map((_, j) => expect.closeTo(entry(i, j), 12))));
    });
    fc.assert(property, { seed: 6 });
  });
});

describe.skipIf(!hasPublicData)('the published optima (needs ../shared/data)', () => {
  const rows = hasPublicData ? rowsOf(join(PUBLIC_DATA, 'optima.csv')) : [];

  const solved = rows.filter(
    ([file, status]) => /^(macmpec|nonconvex-qp)\//.test(file) && status === 'optimal',
  );

  it('are listed in optima.csv', () => {
    expect(solved).toHaveLength(48 + 34);
  });

  it.each(solved)('%s is %s at %s', (file, _, value) => {
    expectOptimum(optimumOf(readProblem(join(PUBLIC_DATA, file))), Number(value));
  });
});
