import { describe, expect, it } from 'vitest';
import { expectOptimum, onSolver, optimumOf } from '../../fixtures/optimum.ts';
import { fixturePath } from '../../fixtures/reading.ts';
import { Heartbeat } from '../../workers/heartbeat.ts';
import { perform } from '../../workers/operations.ts';
import { readProblem } from '../formats/read.ts';
import { generate } from '../generators/grid.ts';
import { resolveSettings } from '../model/settings.ts';
import { sharedSearch } from './shared-search.ts';

/** Three workers on this thread, which get copies as real ones do. The first has no time to work alone. */
function mockPool(hands: number[]) {
  const context = { runtime: onSolver(({ runtime }) => runtime), heartbeat: new Heartbeat() };
  return {
    workers: 3,
    report: () => {},
    async call(name, input) {
      if (name === 'runTasks') hands.push(input.tasks.length);
      const copy = structuredClone(name === 'startSearch' ? { ...input, seconds: 0 } : input);
      return structuredClone(perform(name, copy, context));
    },
  };
}

describe('a search on several workers', () => {
  it('deals out the independent parts', async () => {
    const hands: number[] = [];
    const problem = readProblem(fixturePath('cases/bid-24h.nl'));
    const { value } = await sharedSearch(problem, false, resolveSettings(), mockPool(hands));
    expect(hands).toEqual([8, 8, 8]);
    expect(value).toMatchObject({ status: 'optimal', objective: expect.closeTo(14_420, 4) });
  });

  it.each(['offer', 'storage'])('deals out the hours of a market with %s links', async (kind) => {
    const hands: number[] = [];
    const [problem] = generate(`gen:market:hours=4:kind=${kind}`);
    const { value } = await sharedSearch(problem, false, resolveSettings(), mockPool(hands));
    expect(hands).toEqual([2, 1, 1]);
    expect(value.status).toBe('optimal');
    expectOptimum(value.objective, optimumOf(problem));
  });
});
