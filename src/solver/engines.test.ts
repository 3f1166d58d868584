import { describe, expect, it } from 'vitest';
import { runTrial, smallLp, type Trial } from '../../fixtures/engine-trials.ts';
import { onSolver } from '../../fixtures/optimum.ts';
import { refusal } from '../../fixtures/reading.ts';
import { boxed, forSeeds } from '../../fixtures/small-mpecs.ts';
import { Model } from '../model/builder/builder.ts';
import { sum } from '../model/builder/expression.ts';
import { KernelEngine } from './dense/kernel-engine.ts';
import { scaleProgram } from './scaling.ts';
import { SparseEngine } from './sparse/sparse-engine.ts';

const chosen = (solver, program) => solver.openLinear(program);
const withLevelBytes = (bytes) => (solver, program) =>
  new KernelEngine(
    solver.runtime,
    program,
    scaleProgram(program),
    { tolerances: solver.settings.tolerances, deadline: solver.deadline },
    bytes,
  );

const sparse =
  ({ highsStarts = false, ...runtime }) =>
  (solver, program) =>
    new SparseEngine(
      { ...solver.runtime, ...runtime },
      program,
      scaleProgram(program),
      { tolerances: solver.settings.tolerances, deadline: solver.deadline },
      highsStarts,
    );

const ENGINES = [
  ['the kernel', { engine: 'dense' }, chosen],
  ['the sparse engine, without HiGHS,', {}, sparse({ highs: null })],
  ['a sparse engine that tolerates no drift', { engine: 'sparse', tolerances: { drift: 0 } }, chosen],
  ['a sparse engine that starts from the basis of HiGHS', {}, sparse({ highsStarts: true })],
  ['HiGHS', { engine: 'highs' }, chosen],
  ['a kernel that tolerates no drift', { tolerances: { drift: 0 } }, chosen],
  ['a kernel without room for saved levels', {}, withLevelBytes(0)],
  ['a kernel with room for one or two levels', {}, withLevelBytes(4000)],
] as const;

function byHighs(lp) {
  return onSolver(
    (solver) => {
      const engine = solver.openLinear(lp);
      const status = engine.solve();
      return status === 'optimal' ? engine.objective() : status;
    },
    { engine: 'highs' },
  );
}

describe.each(ENGINES)('%s, under random changes of bounds, costs and levels,', (_, settings, open) => {
  const trial = (seed: number, options: Omit<Trial, 'open'>) =>
    onSolver((solver) => runTrial(seed, { ...options, open: (program) => open(solver, program) }), settings);

  it('agrees with exact arithmetic on degenerate programs', () => {
    forSeeds(60, (seed) => trial(seed, { lp: smallLp(seed, { size: 8 }) }));
  });

  it('gives the same answers in other units', () => {
    forSeeds(40, (seed) => trial(seed, { lp: smallLp(seed), spread: { rows: 6, columns: 4, objective: 6 } }));
  });

  it('does not take a bound of 1e9 for none', () => {
    forSeeds(30, (seed) => trial(seed, { lp: boxed(smallLp(seed), 1e9) }));
  });

  it('agrees with a cold HiGHS on programs that take many pivots', () => {
    forSeeds(4, (seed) => trial(seed, { lp: smallLp(seed, { size: 120 }), judge: byHighs }));
  });
});

describe.each(['dense', 'sparse', 'highs'] as const)('the engine %s', (engine) => {
  const solved = (model) =>
    onSolver(
      (solver) => {
        const lp = solver.openLinear(model.build());
        const status = lp.solve();
        return status === 'optimal' ? lp.objective() : status;
      },
      { engine },
    );

  it.each([1e-10, 1e16])('neither drops nor refuses the coefficient %d', (size) => {
    const model = new Model();
    const [x, y] = model.variables('x', 2);
    model.minimize(x.times(-size).minus(y)).constrain(x.times(size).plus(y.times(2)).le(3));
    expect(solved(model)).toBeCloseTo(-3, 9);
  });

  it('tells feasible from infeasible in a model of tiny values', () => {
    const withLimit = (limit) => {
      const model = new Model();
      const [x, y] = model.variables('x', 2, { lower: 1e-11 });
      return solved(model.minimize(x.times(1e11)).constrain(x.plus(y).le(limit)));
    };
    expect(withLimit(3e-11)).toBeCloseTo(1, 9);
    expect(withLimit(1e-11)).toBe('infeasible');
  });

  it('judges the rows of a model without variables', () => {
    const withLeast = (least) => {
      const model = new Model();
      return solved(model.minimize(5).constrain(sum(0).ge(least)));
    };
    expect([withLeast(0), withLeast(1)]).toEqual([5, 'infeasible']);
  });

  it("ends on Beale's example of cycling", () => {
    const model = new Model();
    const x = model.variables('x', 4);
    const weighted = (...weights) => sum(weights.map((weight, j) => x[j].times(weight)));
    model
      .minimize(weighted(-0.75, 150, -0.02, 6))
      .constrain(weighted(0.25, -60, -0.04, 9).le(0))
      .constrain(weighted(0.5, -90, -0.02, 3).le(0))
      .constrain(x[2].le(1));
    expect(solved(model)).toBeCloseTo(-0.05, 9);
  });

  it('refuses coefficients that no scaling brings together', () => {
    const model = new Model();
    const [x, y] = model.variables('x', 2);
    model.constrain(x.plus(y.times(1e-30)).le(1)).constrain(y.plus(x.times(1e-30)).le(1));
    expect(refusal(() => solved(model))).toMatchObject({
      code: 'unsupported',
      reason: expect.stringContaining('no scaling'),
    });
  });
});
