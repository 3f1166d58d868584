import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { onSolver } from '../../../fixtures/optimum.ts';
import { bruteForce, problemOf, smallQps } from '../../../fixtures/small-qps.ts';
import { Model } from '../../model/builder/builder.ts';
import { Draft } from '../../model/draft.ts';
import { NumericalError } from '../engine.ts';
import { isConvex } from './convexity.ts';
import { DenseEngine } from './dense/dense-engine.ts';
import { HighsQuadraticEngine } from './highs-engine.ts';
import { TwoRoutes } from './two-routes.ts';

const plainQps = smallQps({ objective: 'convex', mostPairs: 0 });
const ENGINES = ['auto', 'highs'] as const;

function expectMinimum(engine, expected, unit = 1) {
  const status = engine.solve();
  expect(status).toBe(
    expected === Infinity ? 'infeasible' : expected === -Infinity ? 'unbounded' : 'optimal',
  );
  if (status === 'optimal') expect(engine.objective() / unit).toBeCloseTo(expected, 6);
}

/** x² - y², with a row that ties y to x. */
function saddle(slope, relation = 'eq') {
  const model = new Model('saddle');
  const [x, y] = model.variables('x', 2);
  return model
    .minimize(x.times(x).minus(y.times(y), x.times(6)))
    .constrain(y[relation](x.times(slope).plus(1)))
    .build();
}

describe('isConvex', () => {
  it('judges the Hessian on the null space of the equalities', () => {
    expect([0.5, 1, 1.001, 2].map((slope) => isConvex(saddle(slope)))).toEqual([true, true, false, false]);
    expect(isConvex(saddle(0.5, 'le'))).toBe(false);
  });

  it('leaves out fixed columns', () => {
    const problem = saddle(2, 'le');
    expect(isConvex({ ...problem, upper: problem.upper.with(1, 0) })).toBe(true);
  });

  it('sees a small concave part beside a large convex one, in a long sparse chain', () => {
    const chain = (dent) => {
      const draft = new Draft();
      for (let j = 0; j < 20_000; j++) draft.addColumn(`x${j}`);
      for (let j = 1; j < 20_000; j++) {
        draft.addProduct(j, j, 1);
        draft.addProduct(j - 1, j - 1, 1);
        draft.addProduct(j, j - 1, -2);
      }
      draft.addProduct(7, 7, -dent);
      return draft.finish();
    };
    expect([0, 0.01].map((dent) => isConvex(chain(dent)))).toEqual([true, false]);
  });
});

describe.each(ENGINES)('the convex QP engine under `%s`', (engine) => {
  const numRuns = engine === 'auto' ? 150 : 40;

  it('solves an objective that is convex on the equalities only', () => {
    // x² - (x/2 + 1)² - 6x is least at x = 14/3.
    onSolver((solver) => expectMinimum(solver.open(saddle(0.5)), -52 / 3), { engine });
  });

  it('agrees with brute force as bounds and costs change, and after a pop', () => {
    const change = fc.tuple(fc.nat(3), fc.integer({ min: -1, max: 2 }), fc.integer({ min: -4, max: 4 }));
    const property = fc.property(plainQps, fc.array(change, { maxLength: 3 }), (qp, changes) =>
      onSolver(
        (solver) => {
          const open = solver.open(problemOf(qp));
          const first = bruteForce(qp);
          expectMinimum(open, first);
          open.push();
          let current = qp;
          for (const [pick, level, cost] of changes) {
            const j = pick % qp.c.length;
            const [lower, upper] = current.bounds[j];
            const bounds = cost % 2 ? [Math.max(lower, level), upper] : [lower, Math.min(upper, level)];
            current = { ...current, bounds: current.bounds.with(j, bounds), c: current.c.with(j, cost) };
            open.setBounds(j, ...bounds);
            open.setCost(Float64Array.from(current.c));
            expectMinimum(open, bruteForce(current));
          }
          open.pop();
          expectMinimum(open, first);
        },
        { engine },
      ),
    );
    fc.assert(property, { seed: 1, numRuns });
  });

  it('gives the same minimum in any units', () => {
    const power = fc.constantFrom(1e-3, 0.07, 1, 30, 1e3);
    const powers = fc.array(power, { minLength: 8, maxLength: 8 });
    const property = fc.property(plainQps, powers, (qp, units) => {
      const weight = units[7];
      const scaled = {
        ...qp,
        H: qp.H.map((row, i) => row.map((value, j) => weight * value * units[i] * units[j])),
        c: qp.c.map((value, j) => weight * value * units[j]),
        bounds: qp.bounds.map((ends, j) => ends.map((end) => end / units[j])),
        rows: qp.rows.map(({ a, lower, upper }, i) => ({
          a: a.map((value, j) => value * units[j] * units[4 + i]),
          lower: lower * units[4 + i],
          upper: upper * units[4 + i],
        })),
      };
      onSolver((solver) => expectMinimum(solver.open(problemOf(scaled)), bruteForce(qp), weight), { engine });
    });
    fc.assert(property, { seed: 2, numRuns });
  });
});

describe('the dense engine', () => {
  it('never overstates a rise, and stops only at a cutoff that holds', () => {
    const property = fc.property(plainQps, fc.nat(3), fc.integer({ min: -1, max: 3 }), (qp, pick, value) => {
      const j = pick % qp.c.length;
      const before = bruteForce(qp);
      fc.pre(Number.isFinite(before) && value >= qp.bounds[j][0] && value <= qp.bounds[j][1]);
      const after = bruteForce({ ...qp, bounds: qp.bounds.with(j, [value, value]) });
      onSolver((solver) => {
        const engine = new DenseEngine(problemOf(qp), solver);
        engine.solve();
        expect(engine.riseBound(j, value)).toBeLessThanOrEqual(after - before + 1e-7);
        engine.setBounds(j, value, value);
        const status = engine.solve(before + 1);
        if (status === 'cutoff') expect(after).toBeGreaterThanOrEqual(before + 1);
        else expectMinimum(engine, after);
        engine.dispose();
      });
    });
    fc.assert(property, { seed: 3, numRuns: 100 });
  });
});

describe('two routes', () => {
  it('hand the current bounds and cost to HiGHS when the dense engine fails', () => {
    const problem = saddle(0.5);
    onSolver((solver) => {
      const failing = new DenseEngine(problem, solver);
      failing.solve = () => {
        throw new NumericalError('injected');
      };
      const engine = new TwoRoutes(failing, problem.cost, () => new HighsQuadraticEngine(problem, solver));
      engine.setBounds(0, 0, 2);
      engine.setCost(Float64Array.of(-5, 0));
      expectMinimum(engine, 4 - 4 - 10);
      engine.dispose();
    });
  });
});
