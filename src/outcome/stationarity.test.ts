import { describe, expect, it } from 'vitest';
import { onSolver } from '../../fixtures/optimum.ts';
import { Model } from '../model/builder/builder.ts';
import { sum } from '../model/builder/expression.ts';
import { example4 } from '../model/builder/paper-examples.ts';
import { Draft } from '../model/draft.ts';
import { classifyPoint } from './stationarity.ts';

const classify = (problem, x) =>
  onSolver((solver) => classifyPoint(problem, Float64Array.from(x), solver))?.stationarity ?? null;

/** a y + b g at y = g = 0, where the two multipliers are a and b. Each way to state the pair must agree. */
const CORNERS = {
  pair: (draft, a, b) => {
    const [y, g] = [draft.addColumn('y', { cost: a }), draft.addColumn('g', { cost: b, lower: -Infinity })];
    draft.addPair('p', y, { columns: [g], values: [1] }, 0);
  },
  'pair at an upper bound': (draft, a, b) => {
    const [y, g] = [-a, -b].map((cost, j) => draft.addColumn(`v${j}`, { cost, lower: -Infinity }));
    draft.addPair('p', y, { columns: [g], values: [1] }, 0, { lower: -5, upper: 0 });
  },
  set: (draft, a, b) =>
    draft.addSet('p', [draft.addColumn('y', { cost: a }), draft.addColumn('g', { cost: b })]),
  'maximised set': (draft, a, b) => {
    draft.sense = 'max';
    CORNERS.set(draft, -a, -b);
  },
};

describe('the stationarity class', () => {
  it.each(Object.keys(CORNERS))('follows the signs of the multipliers of a biactive %s', (kind) => {
    for (const [a, b, expected] of [
      [1, 2, 'strong'],
      [0, 2, 'strong'],
      [0, -1, 'M'],
      [-1, -2, 'C'],
      [1, -1, 'weak'],
    ]) {
      const draft = new Draft();
      CORNERS[kind](draft, a, b);
      expect(classify(draft.finish(), [0, 0])).toEqual({ class: expected, biactive: ['p'] });
    }
  });

  it('is M at the optimum of the example of Scheel and Scholtes, whose multipliers are not unique', () => {
    const model = new Model('scheel-scholtes');
    const [z1, z2] = model.variables('z', 2);
    const z3 = model.variable('z3', { lower: -Infinity });
    const problem = model
      .minimize(sum(z1, z2).minus(z3))
      .constrain(z3.le(z1.times(4)))
      .constrain(z3.le(z2.times(4)))
      .complement(z1, z2, { name: 'p' })
      .build();
    expect(classify(problem, [0, 0, 0])).toEqual({ class: 'M', biactive: ['p'] });
  });

  it('is strong at the optimum of Example 4, and none at another complementary point', () => {
    expect(classify(example4(), [6, 2, 2])).toEqual({ class: 'strong', biactive: [] });
    expect(classify(example4(), [3, 3, 3])).toEqual({ class: 'none', biactive: [] });
  });

  it('is not given for a point that is not complementary, or with integer variables', () => {
    expect(classify(example4(), [6, 3, 3])).toBeNull();
    expect(classify({ ...example4(), integer: Uint8Array.of(1, 0, 0) }, [6, 2, 2])).toBeNull();
  });
});
