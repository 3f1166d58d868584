import { describe, expect, it } from 'vitest';
import { outcomeOf } from '../../../fixtures/optimum.ts';
import { Model } from '../../model/builder/builder.ts';
import { sum } from '../../model/builder/expression.ts';

describe('the units of the dense engine', () => {
  it.each([4, 8, 12, 16])('keep the rows when a chain of %d equalities damps a variable', (length) => {
    // Each stock is 3 plus a twentieth of the one before, so only the demand binds, at first = y = 1.
    const model = new Model('chain');
    const first = model.variable('first');
    const y = model.variable('y');
    model.constrain(sum(first, y).ge(2)).constrain(model.variable('copy').minus(first).eq(0));
    let last = first;
    for (const stock of model.variables('stock', length)) {
      model.constrain(stock.minus(last.times(0.05)).eq(3));
      last = stock;
    }
    const problem = model
      .minimize(sum(first.times(first), y.times(y)))
      .complement(model.variable('z'), last)
      .build();
    expect(outcomeOf(problem, 'relaxation')).toMatchObject({
      status: 'optimal',
      objective: expect.closeTo(2, 7),
    });
  });
});
