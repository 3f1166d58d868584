import { describe, expect, it } from 'vitest';
import { onSolver } from '../../../fixtures/optimum.ts';
import { FAMILIES } from '../../../fixtures/oracle/families.ts';
import { variantOf } from '../../../fixtures/oracle/variants.ts';
import { Draft } from '../../model/draft.ts';
import { reduce } from '../../model/reduction.ts';
import { InteriorEngine } from './interior-engine.ts';

describe('the interior-point engine', () => {
  it('agrees with the dense engine in any units, before and after a change of bounds', () => {
    const { build, decades } = FAMILIES.convex;
    let own = 0;
    for (let seed = 0; seed < 30; seed++) {
      const program = reduce(variantOf(build(seed), seed, decades, false).problem);
      onSolver((solver) => {
        const [dense, behind] = [solver.open(program), solver.open(program)];
        const solveBehind = behind.solve.bind(behind);
        behind.solve = () => {
          own--;
          return solveBehind();
        };
        const interior = new InteriorEngine(program, solver, behind);
        for (const column of program.left.subarray(0, 2)) {
          own++;
          const status = dense.solve();
          expect(interior.solve(), `seed ${seed}`).toBe(status);
          if (status === 'optimal')
            expect(Math.abs(interior.objective() - dense.objective())).toBeLessThan(
              1e-7 * Math.max(1, Math.abs(dense.objective())),
            );
          for (const engine of [dense, interior]) engine.setBounds(column, program.lower[column], 0);
        }
      });
    }
    expect(own).toBeGreaterThan(30);
  });

  it('projects onto a simplex of 4,000 columns, with exact zeros', () => {
    const draft = new Draft();
    const columns = Array.from({ length: 4000 }, (_, j) => draft.addColumn('', { cost: j < 100 ? -1 : 0 }));
    for (const j of columns) draft.addProduct(j, j, 0.5);
    draft.addRow('', { columns, values: columns.map(() => 1) }, 1, 1);
    onSolver((solver) => {
      const engine = solver.open(draft.finishProgram());
      expect(engine.solve()).toBe('optimal');
      expect(engine.objective()).toBeCloseTo(-1 + 0.005, 10);
      expect(engine.values().filter((value) => value === 0)).toHaveLength(3900);
    });
  });
});
