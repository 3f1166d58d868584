import { expect, it } from 'vitest';
import { onSolver } from '../../../fixtures/optimum.ts';
import { checkModel } from '../../../fixtures/oracle/oracle.ts';
import { variantOf } from '../../../fixtures/oracle/variants.ts';
import { Random } from '../../generators/random.ts';
import { Model } from '../../model/builder/builder.ts';
import { sum } from '../../model/builder/expression.ts';
import type { Problem } from '../../model/problem.ts';
import { reduce } from '../../model/reduction.ts';
import { withoutAbsoluteValues } from './absolute-values.ts';
import { presolve } from './presolve.ts';
import { searchTree } from './search.ts';

/** The nearest data, in a lopsided ℓ1 norm, for which an LCP has a solution that pays. */
function inverseProblem(seed: number): Problem {
  const random = new Random(seed);
  const model = new Model();
  const draw = (): number => random.integer(-3, 3);
  const multipliers = model.variables('y', 2, { upper: 4 });
  const distances = model.variables('z', 3);
  const data = distances.map((z, k) => {
    const [plus, minus] = ['plus', 'minus'].map((name) =>
      model.variable(`${name}${k}`, { upper: random.integer(1, 6) }),
    );
    const x = random.uniform() < 0.7 ? plus.minus(minus) : plus;
    const miss = x.minus(draw());
    model
      .constrain(z.ge(miss.times(random.integer(1, 3))))
      .constrain(miss.times(-1).le(z.plus(random.integer(0, 4) >> 2)));
    return x;
  });
  for (const y of multipliers)
    model.complement(
      y,
      sum(
        [...data, ...multipliers].map((term) => term.times(draw())),
        draw(),
      ),
    );
  return model
    .minimize(
      sum(
        distances,
        [...multipliers, data[0]].map((term) => term.times(draw())),
      ),
    )
    .build();
}

it('keeps the exact optimum without the rows of absolute values, in any units', () => {
  let rewritten = 0;
  for (let seed = 0; seed < 40; seed++) {
    const original = inverseProblem(seed);
    rewritten += Number(withoutAbsoluteValues(presolve(reduce(original))) !== null);
    for (const problem of [original, variantOf(original, seed, [-2, 3], false).problem])
      expect(checkModel(problem), `seed ${seed}`).toBeNull();
  }
  expect(rewritten).toBeGreaterThan(20);
});

it('takes a start in the original columns, and gives it back', () => {
  const program = reduce(inverseProblem(1));
  expect(withoutAbsoluteValues(presolve(program))).not.toBeNull();
  onSolver((solver) => {
    const best = searchTree(program, solver) as { x: Float64Array; objective: number };
    const again = searchTree(program, solver, { start: best.x, nodeLimit: 0 });
    expect(again).toMatchObject({ objective: expect.closeTo(best.objective, 9) });
    expect([...(again as typeof best).x]).toEqual([...best.x].map((value) => expect.closeTo(value, 9)));
  });
});
