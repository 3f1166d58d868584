import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { optimumOf } from '../../fixtures/optimum.ts';
import { example2, generate, Model, solve, sum } from '../index.ts';
import { rowDot, rowOf } from '../model/sparse.ts';

/** The largest entry of the gradient less the combination of normals that the multipliers state. */
function largestMiss(problem, { values, multipliers }) {
  const { columnNames, cost, hessian, rows, pairs, sets } = problem;
  const x = columnNames.map((name) => values[name]);
  const miss = columnNames.map(
    (name, j) => cost[j] + (hessian ? rowDot(hessian, j, x) : 0) - multipliers.bounds[name],
  );
  const subtract = ({ columns, values }, factor) => {
    for (const [at, j] of columns.entries()) miss[j] -= factor * values[at];
  };
  for (const [i, name] of problem.rowNames.entries()) subtract(rowOf(rows, i), multipliers.rows[name]);
  for (const [k, name] of pairs.names.entries()) {
    miss[pairs.column[k]] -= multipliers.pairs[name].y;
    subtract(rowOf(pairs.expression, k), multipliers.pairs[name].g);
  }
  for (const [k, name] of sets.names.entries())
    subtract(
      { columns: sets.columns.subarray(sets.starts[k], sets.starts[k + 1]), values: multipliers.sets[name] },
      1,
    );
  return Math.max(...miss.map(Math.abs));
}

describe('the multipliers of a solution', () => {
  it('give the gradient, are 0 on slack rows, and have the signs of the class', async () => {
    const small = fc.integer({ min: -2, max: 2 });
    const five = fc.array(small, { minLength: 5, maxLength: 5 });
    const cases = fc.record({
      cost: five,
      g: five,
      row: five,
      limit: fc.nat(2),
      sign: fc.constantFrom(1, -1),
      curvature: fc.nat(1),
    });
    const classes = new Set();
    const holds = async ({ cost, g, row, limit, sign, curvature }) => {
      const model = new Model();
      const v = model.variables('v', 5, { upper: 3 });
      const linear = (values) => sum(v.map((variable, k) => variable.times(values[k])));
      const f = linear(cost).plus(v[4].times(v[4]).times(curvature)).times(sign);
      model[sign > 0 ? 'minimize' : 'maximize'](f).constrain(linear(row).le(limit), 'r');
      const problem = model.complement(v[0], linear(g), { name: 'p' }).sos1([v[1], v[2]], 's').build();
      const solution = await solve(problem);
      const { values, multipliers, stationarity } = solution;
      expect(largestMiss(problem, solution)).toBeLessThan(1e-6);
      const slack = limit - row.reduce((total, value, k) => total + value * values[`v${k + 1}`], 0);
      expect(multipliers.rows.r * slack).toBeCloseTo(0);
      expect(sign * multipliers.rows.r).toBeLessThan(1e-9);
      for (const name of stationarity.biactive) {
        const [a, b] = Object.values(multipliers.pairs[name] ?? multipliers.sets[name]).map(
          (value) => sign * value,
        );
        const isSigned = Math.min(a, b) > -1e-9;
        expect({ strong: isSigned, M: isSigned || Math.abs(a * b) < 1e-9 }[stationarity.class]).toBe(true);
        classes.add(stationarity.class);
      }
    };
    await fc.assert(fc.asyncProperty(fc.noBias(cases), holds), { seed: 1, numRuns: 150 });
    expect([...classes].sort()).toEqual(['M', 'strong']);
  });

  it('are the rate at which the optimum moves with a limit', async () => {
    const build = (capacity) => {
      const model = new Model();
      const [x, y] = model.variables('v', 2);
      model
        .maximize(sum(x.times(3), y.times(5)))
        .constrain(x.le(capacity), 'cap')
        .constrain(y.le(99), 'cap');
      return model.complement(y, y.times(2).minus(x)).build();
    };
    const { multipliers } = await solve(build(4));
    expect(multipliers.rows).toEqual({
      cap: expect.closeTo(optimumOf(build(5)) - optimumOf(build(4))),
      cap_2: 0,
    });
  });

  it('are found for a model that is large enough for the route through presolve', async () => {
    const [market] = generate('market:kind=storage:hours=30');
    const upper = market.upper.map((bound, j) => (market.columnNames[j].startsWith('charge') ? 0 : bound));
    const problem = { ...market, upper };
    expect(problem.cost.length).toBeGreaterThan(2000);
    expect(largestMiss(problem, await solve(problem, { workers: 1 }))).toBeLessThan(1e-6);
  });

  it('are absent where the point is not complementary', async () => {
    expect((await solve(example2(), { method: 'relaxation' })).multipliers).toBeNull();
  });
});
