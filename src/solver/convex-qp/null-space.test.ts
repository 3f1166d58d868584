import { describe, expect, it } from 'vitest';
import { onSolver } from '../../../fixtures/optimum.ts';
import { forSeeds } from '../../../fixtures/small-mpecs.ts';
import { Random } from '../../generators/random.ts';
import { Draft } from '../../model/draft.ts';

const DECIMALS = [0.037, 0.111, 0.25, 1, 1.3, 3.9, 12.7, 150];

/** min Σ x² + cost'x on rows = 0, with x0 = 0 as a bound, or else as a last row that makes x0 >= 0 redundant. */
function minimum(rows, cost, isRow) {
  const draft = new Draft();
  for (const [j, value] of cost.entries()) {
    draft.addColumn(`x${j}`, {
      lower: j === 0 ? 0 : -Infinity,
      upper: j === 0 && !isRow ? 0 : Infinity,
      cost: value,
    });
    draft.addProduct(j, j, 1);
  }
  for (const values of rows) draft.addRow('', { columns: [...values.keys()], values }, 0, 0);
  if (isRow) draft.addRow('', { columns: [0], values: [1] }, 0, 0);
  return onSolver((solver) => {
    const engine = solver.open(draft.finish());
    expect(engine.solve()).toBe('optimal');
    return engine.objective();
  });
}

describe('a variable that the equalities fix at its bound', () => {
  it('does not block the others through the rounding of its direction', () => {
    const rows = [
      [-150, 0, -1.3, 3.9, 0, 0, 0],
      [-150, -0.111, 0, -0.037, 3.9, 3.9, 0],
      [0, 0.25, 0, 0, 0.111, -1, 3.9],
      [0.25, 0, 150, 0, -12.7, 0, 0.111],
    ];
    // A quarter of the squared projection of the cost on the rows' null space, by NumPy.
    expect(minimum(rows, [-1, 4, -4, 3, 1, -1, -1], true)).toBeCloseTo(-4.557794176, 7);
  });

  it('gives the minimum that the same value gives as a bound', () => {
    forSeeds(2000, (seed) => {
      const random = new Random(seed);
      const entry = () =>
        random.uniform() < 0.22
          ? (random.uniform() < 0.5 ? -1 : 1) * DECIMALS[Math.floor(8 * random.uniform())]
          : 0;
      const rows = Array.from({ length: 13 }, () => Array.from({ length: 16 }, entry));
      const cost = Array.from({ length: 16 }, () => Math.round(10 * random.uniform() - 5));
      expect(minimum(rows, cost, true)).toBeCloseTo(minimum(rows, cost, false), 5);
    });
  });
});
