import { describe, expect, it } from 'vitest';
import { minimising, sideBySide } from '../../../../fixtures/block-mpecs.ts';
import { forSeeds, pick, smallMpec } from '../../../../fixtures/small-mpecs.ts';
import { Random } from '../../../generators/random.ts';
import { measure, residual } from '../../../model/check.ts';
import { resolveSettings } from '../../../model/settings.ts';
import { CheckKernel } from '../../../solver/check/check-kernel.ts';
import { MovingPoint } from './moving-point.ts';

const { tolerances } = resolveSettings();

describe('a moving point', () => {
  it('has the measures of a whole check after any moves, also once a huge value has come and gone', () => {
    forSeeds(40, (seed) => {
      const random = new Random(seed);
      const parts = Array.from({ length: pick(random, [1, 3, 30]) }, (_, k) =>
        minimising(smallMpec(seed + k, { size: 8, mixed: true, sets: true })),
      );
      const problem = sideBySide(parts);
      const point = new MovingPoint(problem, { ...tolerances, feasibility: Infinity });
      const x = new Float64Array(problem.cost.length);
      for (let step = 0; step < 20; step++) {
        const column = Int32Array.of(random.integer(0, x.length - 1));
        for (const value of [1e17, random.uniform(-3, 3)]) {
          x[column[0]] = value;
          point.follow(x, column);
          if (value === 1e17) point.check();
        }
        const { f, fPen, maxViolation } = measure(problem, x);
        const near = (value) => expect.closeTo(value, 9);
        expect(point.check()).toMatchObject({
          f: near(f),
          fPen: near(fPen),
          maxViolation: near(maxViolation),
        });
      }
      point.dispose();
    });
  });

  it('finds a breach just where a whole check does', () => {
    const seen = new Set();
    forSeeds(400, (seed) => {
      const random = new Random(seed);
      const problem = smallMpec(seed, { size: 3, mixed: seed % 2 === 0 });
      const kernel = new CheckKernel(problem, tolerances.feasibility);
      let wasBroken = true;
      for (let step = 0; step < 12; step++) {
        kernel.inputColumns[0] = random.integer(0, problem.cost.length - 1);
        kernel.inputValues[0] = pick(random, [-1, 0, 0, 1, 2]);
        kernel.exports.move(1);
        const [isFound, isBroken] = [kernel.exports.check() === 0, residual(problem, kernel.x).size > 1e-6];
        // A breach is reported when it arises, and not again.
        if (step === 0 || !wasBroken) expect(isFound).toBe(isBroken);
        if (!wasBroken) seen.add(isFound);
        wasBroken = isBroken;
      }
      kernel.dispose();
    });
    expect(seen.size).toBe(2);
  });
});
