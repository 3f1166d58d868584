import { describe, expect, it } from 'vitest';
import { Model } from './builder/builder.ts';
import { sum } from './builder/expression.ts';
import { findComponents, groupComponents, splitProgram } from './components.ts';
import { reduce } from './reduction.ts';

/** Rows join a with c, b with d, and d with e. The Hessian joins e with f, and a pair a with b. */
function example() {
  const model = new Model();
  const [a, b, c, d, e, f] = model.variables('x', 6);
  model.constrain(sum(a, c.times(2)).le(4));
  model.constrain(sum(b, d.times(3)).ge(5));
  model.constrain(sum(d, e).le(6));
  model.sos1([a, b]);
  return reduce(model.minimize(sum(a, f.times(7), e.times(f).times(2))).build());
}

describe('components', () => {
  it('are joined by rows and the Hessian, and by pairs only on request', () => {
    const program = example();
    const { count, ofColumn, ofRow } = findComponents(program);
    expect([count, [...ofColumn], [...ofRow]]).toEqual([2, [0, 1, 0, 1, 1, 1], [0, 1, 1]]);
    expect(findComponents(program, { pairs: program }).count).toBe(1);
    const apart = findComponents(program, { withoutRows: Uint8Array.of(0, 0, 1) });
    expect([[...apart.ofColumn], [...apart.ofRow]]).toEqual([
      [0, 1, 0, 1, 2, 2],
      [0, 1, -1],
    ]);
  });

  it('become programs in which the columns left out are constants', () => {
    const program = example();
    const components = findComponents(program, { withoutColumns: Uint8Array.of(0, 0, 0, 1, 1, 0) });
    expect([...components.ofRow]).toEqual([0, 1, -1]);
    const [, second, third] = splitProgram(program, components, Float64Array.of(0, 0, 0, 1, 10, 0));
    expect([[...second.columns], [...second.program.rowLower]]).toEqual([[1], [5 - 3]]);
    expect([[...third.program.cost], third.program.hessian]).toEqual([[7 + 2 * 10], null]);
  });

  it('keep the pairs that lie within a group', () => {
    const program = example();
    const components = findComponents(program);
    expect(splitProgram(program, components).map((part) => part.pairs.length)).toEqual([0, 0]);
    const [whole] = splitProgram(program, groupComponents(components, Int32Array.of(0, 0)));
    expect(whole.program).toMatchObject({ rows: program.rows, left: program.left, right: program.right });
  });
});
