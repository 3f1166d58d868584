import { describe, expect, it } from 'vitest';
import { outcomeOf } from '../../fixtures/optimum.ts';
import { ExactMpec } from '../../fixtures/oracle/exact-mpec.ts';
import { forSeeds, smallMpec } from '../../fixtures/small-mpecs.ts';
import { generate } from '../generators/grid.ts';
import { Model } from '../model/builder/builder.ts';
import { sum } from '../model/builder/expression.ts';
import { example1, example2, example3 } from '../model/builder/paper-examples.ts';

function expectReproducible(problem, { x, weights }) {
  expect(outcomeOf(problem, 'penalty', { L: weights })).toMatchObject({ status: 'feasible', x });
}

describe('adaptive', () => {
  it.each([
    [1, example1(), 0],
    [2, example2(), 0],
    [3, example3(), -20],
  ])('reaches the optimum of Example %d, with weights that reproduce it', (_, problem, optimum) => {
    const outcome = outcomeOf(problem, 'adaptive');
    expect(outcome).toMatchObject({ status: 'feasible', objective: expect.closeTo(optimum, 9) });
    expectReproducible(problem, outcome);
  });

  it('ends on a nonconvex integer model that is unbounded', () => {
    // With k = 1 and y = 0 the pair holds for z <= -6, and f = x z falls without end.
    const model = new Model('slope');
    const x = model.variable('x', { lower: 1, upper: 8 });
    const z = model.variable('z', { lower: -Infinity, upper: 3 });
    const k = model.variable('k', { lower: -2, upper: 3, type: 'integer' });
    const y = model.variable('y', { upper: 6 });
    const problem = model
      .minimize(x.times(z))
      .complement(y, sum(k.times(3), y.times(2), 7).minus(z, x.times(2)))
      .build();
    expect(outcomeOf(problem, 'adaptive', { timeLimit: 10 }).status).toBe('unbounded');
  });

  it('comes within 5 % of the optimum of generated instances', () => {
    for (const problem of generate({
      family: 'lpcc-yu',
      parameters: { pairs: 25 },
      seeds: [1, 2, 3, 4, 5],
    })) {
      const outcome = outcomeOf(problem, 'adaptive');
      expect(outcome.objective).toBeLessThan(1.05 * outcomeOf(problem, 'sos1').objective);
      expectReproducible(problem, outcome);
    }
  });

  it('claims no more than a point, and finds one for nearly every problem with an optimum', () => {
    const tally = { solvable: 0, found: 0 };
    forSeeds(300, (seed) => {
      const problem = smallMpec(seed, {
        mixed: seed % 2 === 0,
        sets: seed % 3 === 0,
        integers: seed % 5 < 2,
      });
      const optimum = new ExactMpec(problem).optimum();
      const outcome = outcomeOf(problem, 'adaptive');
      const allowed = optimum === 'infeasible' ? 'infeasible' : 'feasible';
      expect([allowed, 'not-complementary', 'no-solution']).toContain(outcome.status);
      if (typeof optimum !== 'number') return;
      tally.solvable++;
      if (outcome.status !== 'feasible') return;
      tally.found++;
      expect((problem.sense === 'max' ? -1 : 1) * (outcome.objective - optimum)).toBeGreaterThan(-1e-6);
      if (outcome.message === null) expectReproducible(problem, outcome);
    });
    expect(tally.found).toBeGreaterThan(0.95 * tally.solvable);
  });

  it('takes no gain from a violation that is just within the tolerance', () => {
    // Since y >= 1, the pair forces z = 0. At z = 1 it is violated by 5e-7 only.
    const model = new Model();
    const [y, z] = [model.variable('y', { lower: 1 }), model.variable('z', { upper: 1 })];
    const problem = model.minimize(z.times(-1)).complement(y, z.times(5e-7)).build();
    expect(outcomeOf(problem, 'adaptive').objective).toBeCloseTo(0, 9);
  });
});
