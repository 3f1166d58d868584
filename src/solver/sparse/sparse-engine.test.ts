import { describe, expect, it } from 'vitest';
import { withinLooks } from '../../../fixtures/countdown.ts';
import { runTrial } from '../../../fixtures/engine-trials.ts';
import { onSolver } from '../../../fixtures/optimum.ts';
import { forSeeds, pick } from '../../../fixtures/small-mpecs.ts';
import { generate } from '../../generators/grid.ts';
import { Random } from '../../generators/random.ts';
import { Model } from '../../model/builder/builder.ts';
import { sum } from '../../model/builder/expression.ts';
import { weightedCost } from '../../model/formulations/formulations.ts';
import { reduce } from '../../model/reduction.ts';
import { dot, rowCount } from '../../model/sparse.ts';
import { presolve } from '../presolve/presolve.ts';
import { scaleProgram } from '../scaling.ts';
import { SparseEngine } from './sparse-engine.ts';

/** Without HiGHS, which would hide any fault that a check catches. */
const openAlone = (solver, program) =>
  new SparseEngine({ ...solver.runtime, highs: null }, program, scaleProgram(program), {
    tolerances: solver.settings.tolerances,
    deadline: solver.deadline,
  });

/** Rows of one to three terms, mostly equations, that a point satisfies. */
function shortRows(seed: number) {
  const random = new Random(seed);
  const model = new Model();
  const x = model.variables('x', 9, { lower: -2, upper: 4 });
  const point = x.map(() => random.integer(-1, 2));
  for (let row = random.integer(4, 8); row > 0; row--) {
    const terms = Array.from({ length: pick(random, [1, 2, 2, 2, 3, 3]) }, () => [
      random.integer(0, 8),
      pick(random, [-2, -1, 1, 1, 3]),
    ]);
    const body = sum(terms.map(([j, value]) => x[j].times(value)));
    const level = terms.reduce((total, [j, value]) => total + value * point[j], 0);
    model.constrain(random.uniform() < 0.75 ? body.eq(level) : body.le(level + 1));
  }
  return model.minimize(sum(x.map((column) => column.times(random.integer(-2, 2))))).build();
}

const market = (spec: string) => reduce([...generate(`market:${spec}`)][0]);

describe('presolve', () => {
  it.each([{}, { rows: 4, columns: 3, objective: 4 }])(
    'keeps the exact answers under later bounds and costs, in the units %j',
    (spread) => {
      forSeeds(60, (seed) =>
        onSolver((solver) =>
          runTrial(seed, { lp: shortRows(seed), spread, open: (program) => openAlone(solver, program) }, 20),
        ),
      );
    },
  );

  it('leaves a chain of equations, its slack and its limit as one column', () => {
    const model = new Model();
    const [a, b, c, slack] = model.variables('x', 4);
    model
      .constrain(a.plus(b).eq(5))
      .constrain(b.minus(c.times(2)).eq(1))
      .constrain(c.plus(slack).eq(3));
    const program = model.constrain(c.times(2).le(7)).build();
    const { rows, columnCount } = presolve(program, scaleProgram(program));
    expect([rowCount(rows), columnCount]).toEqual([0, 1]);
  });

  it('keeps a row of one term whose column is the slack of an earlier row', () => {
    const model = new Model();
    const [x, y, z] = model.variables('x', 3);
    model.constrain(x.plus(y).plus(z).eq(10)).constrain(x.minus(y).le(4)).constrain(z.eq(6));
    const program = model.minimize(z).build();
    const value = onSolver((solver) => {
      const engine = openAlone(solver, program);
      return [engine.solve(), engine.objective()];
    });
    expect(value).toEqual(['optimal', 6]);
  });
});

describe.each(['kind=offer:hours=6', 'kind=storage:hours=6'])('on the market %s', (spec) => {
  const form = market(spec);
  const costAt = (L: number) => weightedCost(form.cost, form.penalty, L);

  it('the path has the values of HiGHS, lists each change, and foresees each move', () => {
    onSolver(
      (solver) => {
        const [engine, highs] = [openAlone(solver, form), solver.openLinear(form)];
        let L = 1e-3;
        engine.setCost(costAt(L));
        expect(engine.solve()).toBe('optimal');
        const path = engine.openPath(form.cost, form.penalty);
        const x = new Float64Array(form.cost.length);
        let vertices = 0;
        for (let next = L; L < Infinity; L = next) {
          for (next = path.nextTurn(L); next <= L; next = path.nextTurn(L))
            expect(path.takeTurn()).toBe(true);
          const step = path.stepAt(L);
          const movable = new Set(path.movableAt(L));
          const moved = step.changed.filter((j) => Math.abs(step.x[j] - x[j]) > 1e-6 && !movable.has(j));
          if (vertices++ > 0) expect([moved.length, path.freedomAt(L) > 0]).toEqual([0, true]);
          for (const j of step.changed) x[j] = step.x[j];
          expect(x.every((value, j) => value === step.x[j])).toBe(true);
          const cost = costAt(Math.min((L + next) / 2, 2 * L));
          highs.setCost(cost);
          highs.solve();
          expect(dot(cost, x) / dot(cost, highs.values())).toBeCloseTo(1, 8);
        }
        expect(vertices).toBeGreaterThan(5);
      },
      { engine: 'highs' },
    );
  });

  it('a solve stops at the deadline', () => {
    const status = withinLooks(1, (solver) => openAlone(solver, { ...form, cost: costAt(1) }).solve());
    expect(status).toBe('limit');
  });
});

describe('the choice of engine', () => {
  it('is dense for small and for full matrices, and sparse for markets', () => {
    const [full] = generate('lpcc-yu:pairs=200');
    const programs = [market('hours=1'), reduce(full), market('hours=24')];
    expect(onSolver((solver) => programs.map((program) => solver.engineFor(program)))).toEqual([
      'dense',
      'dense',
      'sparse',
    ]);
  });

  it('refuses a dense tableau that would not fit', () => {
    const program = reduce([...generate('network:nodes=2000')][0]);
    expect(() => onSolver((solver) => solver.openLinear(program), { engine: 'dense' })).toThrow(/at most/);
  });
});
