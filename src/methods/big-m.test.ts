import { describe, expect, it } from 'vitest';
import { outcomeOf } from '../../fixtures/optimum.ts';
import { assertProves } from '../../fixtures/oracle/checks.ts';
import { ExactMpec } from '../../fixtures/oracle/exact-mpec.ts';
import { fixturePath } from '../../fixtures/reading.ts';
import { boxed, forSeeds, rescaled, smallMpec, switched } from '../../fixtures/small-mpecs.ts';
import { readProblem } from '../formats/read.ts';
import { Model } from '../model/builder/builder.ts';
import { sum } from '../model/builder/expression.ts';

const shapeOf = (seed) => ({ mixed: seed % 2 === 0, sets: seed % 3 === 0, integers: seed % 5 === 0 });

describe('big-m', () => {
  it.each([10, 1e6, 1e9])('agrees with the enumeration of pieces within bounds of %d', (size) => {
    forSeeds(50, (seed) => {
      const problem = boxed(smallMpec(seed, shapeOf(seed)), size);
      assertProves(outcomeOf(problem, 'big-m'), new ExactMpec(problem).optimum());
    });
  });

  it('is right without bounds too, or names the remedy', () => {
    forSeeds(100, (seed) => {
      const problem = smallMpec(seed, shapeOf(seed));
      const outcome = outcomeOf(problem, 'big-m');
      if (outcome.status === 'error') expect(outcome.message).toMatch(/no M can be derived.*--big-m/);
      else assertProves(outcome, new ExactMpec(problem).optimum());
    });
  });

  it('claims nothing that an assumed M could make false', () => {
    forSeeds(100, (seed) => {
      const problem = smallMpec(seed, shapeOf(seed));
      const outcome = outcomeOf(problem, 'big-m', { bigM: 0.5 });
      if (['feasible', 'no-solution'].includes(outcome.status)) {
        expect(outcome).toMatchObject({
          bound: null,
          message: expect.stringContaining('M = 0.5 was assumed'),
        });
      } else assertProves(outcome, new ExactMpec(problem).optimum());
    });
  });

  it('does not call the point of the trap optimal', () => {
    const trap = readProblem(fixturePath('cases/big-m-trap.lp'));
    assertProves(outcomeOf(trap, 'sos1'), 102);
    const outcome = outcomeOf(trap, 'big-m', { bigM: 50 });
    expect(outcome).toMatchObject({ status: 'feasible', bound: null });
    expect(outcome.objective).toBeLessThan(102);
  });

  it('is right where the sides differ widely in size, or the rows hold an M of their own', () => {
    const wide = rescaled(smallMpec(327, { mixed: true, sets: true }), 327, {
      columns: 6,
      rows: 6,
      binary: true,
    });
    for (const problem of [wide.problem, switched(smallMpec(66), 1e9)]) {
      assertProves(outcomeOf(problem, 'big-m'), new ExactMpec(problem).optimum());
    }
  });

  it('says so where M is too large for a MIP, and is still right', () => {
    const model = new Model();
    const [x, y, z] = [4, 1e15, 4].map((upper, k) => model.variable(`x${k}`, { upper }));
    const outcome = outcomeOf(
      model
        .minimize(sum(y).minus(x, z.times(2)))
        .sos1([z, y])
        .build(),
      'big-m',
    );
    assertProves(outcome, -12);
    expect(outcome.message).toMatch(/M is too large/);
  });
});
