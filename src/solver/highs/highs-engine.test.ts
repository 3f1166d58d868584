import { describe, expect, it } from 'vitest';
import { onSolver } from '../../../fixtures/optimum.ts';
import { fixturePath } from '../../../fixtures/reading.ts';
import { readProblem } from '../../formats/read.ts';
import { Model } from '../../model/builder/builder.ts';

describe('HiGHS', () => {
  it('is stopped where it loops, and reaches the optimum of SCIP and CBC by another method', () => {
    const problem = readProblem(fixturePath('dependent-rows.lp'));
    const minimum = (solver) => {
      const engine = solver.open(problem);
      expect(engine.solve()).toBe('optimal');
      return engine.objective();
    };
    expect(onSolver(minimum, { engine: 'highs' })).toBeCloseTo(-190.1665946, 6);
  });

  it.each(['highs', 'auto'] as const)(
    'takes no breach of the size of rounding for a proof, on the engine %s',
    (engine) => {
      const statusAt = (breach) => {
        const model = new Model();
        const [x, y] = ['x', 'y'].map((name) => model.variable(name, { upper: 1 }));
        const problem = model
          .minimize(x)
          .constrain(x.plus(y).ge(2 + breach))
          .build();
        return onSolver((solver) => solver.open(problem).solve(), { engine });
      };
      expect([2e-8, 1e-5].map(statusAt)).toEqual(['optimal', 'infeasible']);
    },
  );
});
