import { describe, expect, it } from 'vitest';
import { onSolver, outcomeOf } from '../../../fixtures/optimum.ts';
import { assertClose, assertProves } from '../../../fixtures/oracle/checks.ts';
import { ExactMpec } from '../../../fixtures/oracle/exact-mpec.ts';
import { forSeeds, rescaled, smallMpec } from '../../../fixtures/small-mpecs.ts';
import { generate } from '../../generators/grid.ts';
import { Model } from '../../model/builder/builder.ts';
import { sum } from '../../model/builder/expression.ts';
import { reduce } from '../../model/reduction.ts';
import { withBoundCuts } from './cuts/bound-cuts.ts';
import { presolve } from './presolve.ts';
import { searchTree } from './search.ts';

describe('presolve', () => {
  it('joins twin rows, makes bounds of short ones, and zeroes the partner of a positive side', () => {
    const model = new Model();
    const [x, y, z] = model.variables('x', 3);
    model.constrain(x.plus(z).le(4)).constrain(sum(x, z).times(-1).le(-4)).constrain(x.times(2).ge(1));
    const { rowLower, rowUpper, lower, upper } = presolve(reduce(model.sos1([x, y]).build()));
    expect([...rowLower, ...rowUpper, lower[0], upper[1]]).toEqual([4, 4, 0.5, 0]);
  });

  it('keeps a whole value that a quotient misses by rounding', () => {
    const model = new Model();
    const [n, y] = [model.variable('n', { type: 'integer' }), model.variable('y')];
    model
      .minimize(sum(n, y.times(10)))
      .constrain(n.times(0.1).le(0.3))
      .constrain(n.plus(y).ge(2.5));
    assertProves(outcomeOf(model.build()), 3);
  });

  it('keeps a zero that a right-hand side misses by rounding', () => {
    const model = new Model();
    const [x, y] = [model.variable('x', { upper: 1 }), model.variable('y', { upper: 5 })];
    model
      .maximize(x.plus(y))
      .constrain(x.ge(0.1 + 0.2 - 0.3))
      .sos1([x, y]);
    assertProves(outcomeOf(model.build()), 5);
  });

  it('ends on a row that no unbounded integers satisfy', () => {
    const withLevel = (level) => {
      const model = new Model();
      const [x, y] = model.variables('x', 2, { type: 'integer' });
      model
        .minimize(x)
        .constrain(x.times(6).minus(y.times(4)).eq(level))
        .complement(model.variable('z'), x);
      return outcomeOf(model.build(), 'sos1', { timeLimit: 20 });
    };
    assertProves(withLevel(1), 'infeasible');
    assertProves(withLevel(2), 1);
  });

  it('keeps the optimum of integer problems with decimal rows', () => {
    forSeeds(300, (seed) => {
      const original = smallMpec(seed, { size: 4, mixed: seed % 2 === 0, integers: true });
      assertProves(
        outcomeOf(rescaled(original, seed, { rows: 3 }).problem),
        new ExactMpec(original).optimum(),
      );
    });
  });
});

describe('bound cuts', () => {
  /** Returns the share of the gap that the cuts closed. */
  function expectOptimumKept(problem, optimum, room) {
    return onSolver((solver) => {
      const reduction = reduce(problem);
      const { program, closed } = withBoundCuts(reduction, reduction.sign * optimum + room, solver);
      assertClose(reduction.sign * searchTree(program, solver).objective, optimum, 'the optimum with cuts');
      return closed;
    });
  }

  it('keep the exact optimum, however near the cutoff is', () => {
    forSeeds(200, (seed) => {
      const problem = smallMpec(seed, {
        size: 8,
        mixed: seed % 2 === 0,
        sets: seed % 3 === 0,
        integers: seed % 5 === 0,
      });
      const optimum = new ExactMpec(problem).optimum();
      if (typeof optimum === 'number')
        for (const room of [1e-6, 0.5, 100]) expectOptimumKept(problem, optimum, room);
    });
  });

  it('close some of the gap of generated instances', () => {
    const problems = generate({ family: 'lpcc-yu', parameters: { pairs: 30 }, seeds: [1, 2, 3, 4] });
    const shares = [...problems].map((problem) =>
      expectOptimumKept(problem, outcomeOf(problem).objective, 1),
    );
    expect(Math.max(...shares)).toBeGreaterThan(0.1);
  });
});
