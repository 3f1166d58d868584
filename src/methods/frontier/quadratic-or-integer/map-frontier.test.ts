import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { expectOptimum, onSolver, outcomeOf } from '../../../../fixtures/optimum.ts';
import { bruteForce, problemOf, smallQps } from '../../../../fixtures/small-qps.ts';
import { parseProblem } from '../../../formats/read.ts';
import { Model } from '../../../model/builder/builder.ts';
import { sum } from '../../../model/builder/expression.ts';
import { example1, example3, example4 } from '../../../model/builder/paper-examples.ts';
import { joinFrontiers } from '../join.ts';
import { mapQuadraticOrIntegerFrontier } from './map-frontier.ts';

const mapOf = (problem, range?, settings?) =>
  onSolver((solver) => mapQuadraticOrIntegerFrontier(problem, solver, range), settings);
const near = (value) => expect.closeTo(value, 7);
const outline = ({ breakpoints, segments, lBar, theorem4Applies }) => ({
  breakpoints: breakpoints.map(({ L, complementary }) => [Number(L.toFixed(6)), complementary]),
  segments: segments.map(({ complementary, curved }) => [complementary, curved]),
  lBar: lBar === null ? null : Number(lBar.toFixed(6)),
  theorem4Applies,
});

/** min (y - 3)² with 0 <= y ⟂ y + 1: y = 3 - L/2 reaches zero, and complementarity, at L = 6. */
function parabola() {
  const model = new Model('parabola');
  const y = model.variable('y');
  return model
    .minimize(y.minus(3).times(y.minus(3)))
    .complement(y, y.plus(1))
    .build();
}

/** A singular Hessian and no linear costs: the optimal solutions at L = 0 differ in fPen. */
const TIED_AT_ZERO = `
  min o: [ +2 x0^2 -2 x0*x2 +2 x0*x5 +2 x0*x6 -2 x0*x17 +x2^2 -2 x2*x6 +7 x3^2 +2 x3*x6 +8 x3*x14 -2
    x3*x16 -4 x3*x17 +5 x5^2 -2 x5*x17 -4 x5*x19 +7 x6^2 -4 x6*x13 -4 x6*x17 +x13^2 +4 x14^2 +x16^2 +5
    x17^2 +x18^2 +x19^2 ] / 2
  s.t.
  r1: -x1 +2 x3 +2 x4 +3 x5 -2 x6 -x8 = -7
  r2: -2 x2 +2 x4 +x6 -x9 = -5
  r3: +3 x0 +x5 -x10 = 1
  r4: +x1 +2 x4 +3 x6 +3 x7 -x11 = 4
  r5: -3 x0 +3 x7 -x12 = -4
  r6: -3 x1 +3 x3 -x6 +3 x14 >= -4
  bounds
  -4 <= x0 <= 6
  0 <= x4 <= 6
  -3 <= x13 <= 4
  -inf <= x14 <= 0
  -inf <= x16 <= +inf
  -5 <= x17 <= 0
  -5 <= x18 <= 0
  -inf <= x19 <= +inf
  SOS
  s0: S1:: x3:1 x8:2
  s1: S1:: x4:1 x9:2
  s2: S1:: x5:1 x10:2
  s3: S1:: x6:1 x11:2
  s4: S1:: x7:1 x12:2
  s5: S1:: x20:1 x18:2 x19:3
  end`;

function verdictAt(qp, L, optimum) {
  const isOptimal = (question) =>
    bruteForce(qp, { L, ...question }) <= optimum + 1e-10 * Math.max(1, Math.abs(optimum));
  if (!Number.isFinite(optimum) || !isOptimal({ paired: true })) return 'none';
  return qp.pairs.some((_, violated) => isOptimal({ violated })) ? 'some' : 'all';
}

describe('the frontier of a quadratic or integer problem', () => {
  it('follows the closed form of Example 4, with lBar = 12', () => {
    const map = mapOf(example4());
    expect(map).toMatchObject({ status: 'complete', lBar: near(12), theorem4Applies: true });
    expect(map.segments).toMatchObject([
      { lFrom: 0, f: near(-12), fPen: near(2), complementary: 'all', curved: true, exact: false },
      { lTo: null, f: near(0), fPen: near(0), complementary: 'all', curved: false, exact: true },
    ]);
    const fAt = (L) => (-2 * (6 + L / 2) * (6 - L / 2)) / 6;
    expect(map.samples.length).toBeGreaterThan(10);
    for (const [k, { L, f, fPen }] of map.samples.entries()) {
      expect([f, fPen]).toEqual([near(fAt(L)), near(2 - L / 6)]);
      const before = map.samples[Math.max(0, k - 1)];
      expect(Math.abs((f + before.f) / 2 - fAt((L + before.L) / 2))).toBeLessThan(1e-4 * 12.001);
    }
  });

  it.each(['auto', 'highs'])('puts no breakpoint just above L = 0, where solutions tie, on %s', (engine) => {
    // SCIP's solutions become complementary at L = 36/47, and stop moving at 1.
    const { breakpoints } = mapOf(parseProblem(TIED_AT_ZERO, 'tied.lp'), undefined, { engine });
    expect(breakpoints.map(({ L }) => L)).toEqual([0, near(36 / 47), near(1)]);
  });

  it('locates where a convex problem becomes complementary, and calls that exact', () => {
    const map = mapOf(parabola());
    expect(map.breakpoints).toMatchObject([
      { L: 0, complementary: 'none' },
      { L: near(6), complementary: 'all', f: near(9) },
    ]);
    expect(map.segments).toMatchObject([
      { complementary: 'none', curved: true, exact: true },
      { complementary: 'all', exact: true },
    ]);
  });

  it("gives the paper's maps for Examples 1 and 3 with integer variables", () => {
    const whole = (problem) => ({ ...problem, integer: problem.integer.map((_, j) => Number(j < 2)) });
    expect(mapOf(whole(example1())).segments).toMatchObject([
      { lFrom: 0, f: near(0), fPen: near(17), complementary: 'all' },
      { lFrom: near(2 / 9), f: near(3), fPen: near(3.5), complementary: 'none' },
      { lFrom: near(2), f: near(6), fPen: near(2), complementary: 'all' },
    ]);
    expect(outcomeOf(whole(example3()), 'frontier')).toMatchObject({ objective: near(-20), L: near(2) });
  });

  it('says that Theorem 4 does not apply where no L bounds the trade-off', () => {
    const model = new Model('endless');
    const [x, y] = model.variables('v', 2);
    const map = mapOf(model.minimize(x.times(y).times(-1)).complement(y, sum(1)).build());
    expect(map).toMatchObject({
      lBar: null,
      theorem4Applies: false,
      segments: [{ lTo: null, f: null, complementary: 'none' }],
    });
  });

  it('leaves the verdict open when the time runs out', () => {
    const map = mapOf(example4(), undefined, { timeLimit: 1e-6 });
    expect(map).toMatchObject({
      status: 'time-limit',
      lBar: null,
      theorem4Applies: null,
      segments: [{ lTo: null, complementary: null }],
    });
  });

  it.each([
    ['linear', true, 40],
    ['convex', false, 40],
    ['convex', true, 20],
    ['indefinite', false, 15],
    ['indefinite', true, 15],
  ])('has the values and verdicts of brute force: %s, integers %s', (objective, integers, numRuns) => {
    const property = fc.property(smallQps({ objective, integers }), (qp) => {
      const { status, breakpoints, segments } = mapOf(problemOf(qp));
      expect(status).toBe(bruteForce(qp, {}) === Infinity ? 'infeasible' : 'complete');
      const insides = segments.map((segment) => ({
        ...segment,
        L: 0.7 * segment.lFrom + 0.3 * (segment.lTo ?? segment.lFrom + 50),
      }));
      for (const { L, f, fPen, complementary, curved } of [...breakpoints, ...insides]) {
        const optimum = bruteForce(qp, { L });
        if (!curved) expectOptimum(f === null ? null : f + L * fPen, optimum === -Infinity ? null : optimum);
        expect(complementary).toBe(verdictAt(qp, L, optimum));
      }
    });
    fc.assert(property, { seed: 7, numRuns });
  });

  it('is the same when mapped in ranges and joined, even if a cut is a breakpoint', () => {
    const property = fc.property(smallQps({ objective: 'convex', integers: true }), (qp) => {
      const starts = [0, 0.37, 2, 5.1];
      const maps = starts.map((from, k) => mapOf(problemOf(qp), { from, to: starts[k + 1] ?? null }));
      expect(outline(joinFrontiers(maps))).toEqual(outline(mapOf(problemOf(qp))));
    });
    fc.assert(property, { seed: 8, numRuns: 60 });
  });
});
