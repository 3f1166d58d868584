import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { expectOptimum, onSolver, outcomeOf } from '../../../fixtures/optimum.ts';
import { bruteForce, problemOf, smallQps } from '../../../fixtures/small-qps.ts';
import { parseProblem } from '../../formats/read.ts';
import { mapFrontier } from '../../methods/frontier/frontier.ts';
import { bilevel } from '../../model/builder/bilevel-builder.ts';
import { sum } from '../../model/builder/expression.ts';
import { Draft } from '../../model/draft.ts';

const lp = (objective, row) =>
  parseProblem(`Minimize\n f: ${objective}\nSubject To\n c: ${row}\nEnd\n`, 'a.lp');

/** The same problem with its objective times `worth`, and each continuous column times its unit. */
function inUnits(qp, worth, units) {
  const unit = (j) => (qp.integer[j] ? 1 : units[j]);
  const divided = (a) => a.map((value, j) => value / unit(j));
  return problemOf({
    ...qp,
    H: qp.H.map((row, i) => divided(row).map((value) => (worth * value) / unit(i))),
    c: divided(qp.c).map((value) => worth * value),
    bounds: qp.bounds.map((ends, j) => ends.map((end) => end * unit(j))),
    rows: qp.rows.map((row) => ({ ...row, a: divided(row.a) })),
    pairs: qp.pairs.map((pair) => ({ ...pair, a: divided(pair.a) })),
  });
}

describe('a nonconvex problem in awkward units', () => {
  it('takes no rounding among products of 1e18 for an optimum', () => {
    // x^2 - x + xy + z(w - y), in which the last two terms cannot be negative.
    const within = (bound) =>
      lp(
        '- x + [ 2 x^2 + 2 x*y - 2 z*y + 2 z*w ] / 2',
        `w - y >= 0\nBounds\n${[...'xyzw'].map((name) => ` ${name} <= ${bound}`).join('\n')}`,
      );
    expectOptimum(outcomeOf(within(100), 'sos1').objective, -0.25);
    expect(() => outcomeOf(within(1e9), 'sos1')).toThrow('cancel beyond double precision');
  });

  it.each([
    ['[ - 2 x^2 ] / 2', 'y - 1e5 x >= 0'],
    ['[ - 2 x*z ] / 2', 'y - 1e6 x - 1e6 z >= 0'],
    ['[ 2e4 x^2 - 2e-6 y^2 ] / 2', 'x + y >= 1'],
    ['[ 0.02 x^2 + 2e-9 x*y - 1e-16 y^2 ] / 2', 'x <= 0.03'],
    ['- 1e6 x + [ 3e8 x^2 + 60 x*y - 1e-6 y^2 ] / 2', 'x + y >= 0'],
    ['y + [ 2 x^2 - 2e-10 y^2 ] / 2', 'x + y >= 1'],
    ['1e6 x - 1e-4 z + [ 2 x*y ] / 2', 'x + y + z >= 1'],
    ['- 1e-10 z + [ 2e-10 x*y ] / 2', 'x + y + z >= 1'],
    ['- x + [ 2 z*y ] / 2', 'y - 1e10 x >= 0'],
  ])('finds the ray of %s with %s', (objective, row) => {
    expect(outcomeOf(lp(objective, row), 'sos1').status).toBe('unbounded');
  });

  it('takes no slight curvature for a ray', () => {
    // On y = x + 2000, the objective is 1e-10 x² - (1 - 2e-7) x - 1e4.
    const { status, objective } = outcomeOf(lp('4 x - 5 y + [ 2e-10 x*y ] / 2', 'x - y >= -2000'), 'sos1');
    expect(status).toBe('optimal');
    expectOptimum(objective, -((1 - 2e-7) ** 2) / 4e-10 - 1e4);
  });

  it('solves a problem whose feasible set is one point', () => {
    const model = `Minimize
 f: - 0.01 x + 1e-6 y + [ 0.01 x^2 + 2e-6 x*y - 2e-10 y^2 ] / 2
Subject To
 c: x + 1e-4 y <= 0
 d: - 2 x + 3e-4 y >= 0
Bounds
 y >= -1e4
General
 x
End`;
    const { status, objective } = outcomeOf(parseProblem(model, 'a.lp'), 'sos1');
    expect(status).toBe('optimal');
    expectOptimum(objective, 0);
  });

  it('loses no node to a contradiction that is only rounding', () => {
    const [plain, awkward] = [
      [1, 1],
      [0.011, 1000],
    ].map(([worth, size]) => {
      const { leader, follower, build } = bilevel();
      const x = leader.variable('x', { lower: -2, upper: 4 });
      const y = [2, Infinity, Infinity].map((upper, k) =>
        follower.variable(`y${k}`, { lower: -Infinity, upper }),
      );
      const form = (...values) => sum([x, ...y].map((variable, j) => variable.times(values[j])));
      const squares = [form(0, -1, 0, 3), form(1, 3, -1, 1), form(0, -1, 1, 0)].map((term) =>
        term.times(term),
      );
      leader.minimize(form(1, 0, 0, 1).minus(x.times(form(1, 1, 0, 0))));
      follower
        .minimize(sum(form(0, 1, -1, 0), sum(squares).times(0.5), x.times(form(0, 3, 0, 1))).times(worth))
        .constrain(form(0, -size, 0, size).ge(-2 * size))
        .constrain(form(size, 2 * size, 0, -size).ge(-4 * size))
        .constrain(form(0, -size, -size, 3 * size).le(3 * size));
      return outcomeOf(build(), 'sos1-schur').objective;
    });
    expectOptimum(plain, -23 / 19);
    expectOptimum(awkward, -23 / 19);
  });

  it('agrees with brute force in the plain units', () => {
    const units = fc.array(fc.constantFrom(0.01, 1, 100, 1e4), { minLength: 4, maxLength: 4 });
    const worths = fc.constantFrom(0.01, 1, 1e4);
    fc.assert(
      fc.property(smallQps({ objective: 'indefinite' }), worths, units, (qp, worth, units) => {
        const expected = bruteForce(qp);
        const { status, objective } = outcomeOf(inUnits(qp, worth, units), 'sos1');
        if (Number.isFinite(expected)) expect(objective / worth).toBeCloseTo(expected, 3);
        else expect(status).toBe(expected > 0 ? 'infeasible' : 'unbounded');
      }),
      { seed: 11, numRuns: 200 },
    );
  });
});

describe.each(['auto', 'highs'])('a convex problem in awkward units, under %s', (engine) => {
  it('keeps a curvature far below the largest', () => {
    const problem = lp('- 1e-6 y + [ 2e6 x^2 + 2e-12 y^2 ] / 2', 'x + y >= 0');
    expectOptimum(outcomeOf(problem, 'sos1', { engine }).objective, -0.25);
  });

  it('takes no nearly singular Hessian for a ray', () => {
    // On z = x / (1 + e), the objective is e x² / (1 + e) - x.
    const problem = lp('- x + [ 2 x^2 - 4 x*z + 2.0000000002 z^2 ] / 2', 'x + z >= 1');
    expect(outcomeOf(problem, 'sos1', { engine }).objective / -2.5e9).toBeCloseTo(1, 5);
  });
});

describe('the frontier of a quadratic problem', () => {
  const qp = {
    c: [-3, -2, -4, 2],
    H: [
      [-2, 0, 0, 1],
      [0, 1, 1, 1],
      [0, 1, -1, 3],
      [1, 1, 3, -2],
    ],
    bounds: [
      [0, 2],
      [-1, 2],
      [0, 3],
      [0, 1],
    ],
    integer: [false, false, false, false],
    rows: [{ a: [0, -2, -1, 3], lower: 0, upper: 0 }],
    pairs: [
      { a: [1, 1, 0, 0], q: 3 },
      { a: [3, 1, 0, 0], q: 2 },
    ],
  };

  it.each([
    [1, 0],
    [1e-9, 0],
    [1, 1e12],
  ])('is the same with the objective times %d, plus %d', (worth, offset) => {
    const problem = { ...inUnits(qp, worth, [1, 1, 1, 1]), offset };
    const { breakpoints, segments, lBar } = onSolver((solver) => mapFrontier(problem, solver));
    expect(breakpoints.map((face) => face.complementary)).toEqual(['none', 'some']);
    expect(segments.map((face) => face.complementary)).toEqual(['none', 'all']);
    expect(lBar / worth).toBeCloseTo(1.6, 7);
  });

  it('finds a tied solution with a violation among large values', () => {
    const model = `Minimize
 f: - 100 y + 200 z + 400 w + [ 0.02 x^2 + 0.02 x*z - 0.02 x*w + 0.01 y^2 - 0.04 y*z - 0.02 y*w + 0.02 z*w - 0.01 w^2 ] / 2
Subject To
 a: - 2 x + y - z - w >= -1e4
 b: - 2 x + y - z - w <= 2e4
 c: y - z + 3 w >= 1e4
Bounds
 x <= 3e4
 z <= 2e4
 w = 1e4
End`;
    const draft = new Draft(parseProblem(model, 'a.lp'));
    const [x, y, w] = ['x', 'y', 'w'].map((name) => draft.columnNames.indexOf(name));
    draft.addPair('p', x, { columns: [y, w], values: [-1, 1] }, 1e4);
    draft.addPair('q', y, { columns: [y, w], values: [2, 2] }, 2e4);
    const { breakpoints } = onSolver((solver) => mapFrontier(draft.finish(), solver));
    expect(breakpoints).toMatchObject([
      { L: 0, complementary: 'none' },
      { L: expect.closeTo(200, 6), complementary: 'some' },
    ]);
  });

  it('ends where the solution moves by rounding alone', () => {
    const convex = {
      c: [-3, -5, -5],
      H: [
        [12, -2, -4],
        [-2, 1, 1],
        [-4, 1, 2],
      ],
      bounds: [
        [0, 2],
        [1, 1],
        [0, 3],
      ],
      integer: [false, false, false],
      rows: [{ a: [3, -1, 1], lower: -Infinity, upper: 4 }],
      pairs: [{ a: [3, 0, 0], q: 2 }],
    };
    const { objective } = outcomeOf(inUnits(convex, 1e-6, [0.01, 10, 1000]), 'frontier');
    expect(objective / 1e-6).toBeCloseTo(bruteForce(convex), 7);
  });

  it('maps a problem whose bounds of 1e6 stand for none', () => {
    const boxed = {
      c: [2, -5],
      H: [
        [0, 3],
        [3, 1],
      ],
      bounds: [
        [0, 1e6],
        [-1, 1e6],
      ],
      integer: [false, false],
      rows: [],
      pairs: [{ a: [1, 0], q: 0 }],
    };
    // Only x = 0 is complementary, and there y = 5 is best.
    expectOptimum(outcomeOf(problemOf(boxed), 'frontier').objective, -12.5);
  });
});
