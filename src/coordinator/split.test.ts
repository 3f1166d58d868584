import { describe, expect, it, vi } from 'vitest';
import { minimising, padded, sideBySide } from '../../fixtures/block-mpecs.ts';
import { onSolver } from '../../fixtures/optimum.ts';
import { frontier } from '../commands/frontier.ts';
import { sweep } from '../commands/sweep.ts';
import { mapFrontier } from '../methods/frontier/frontier.ts';
import { sweepPoints } from '../methods/sweep.ts';
import { example1, example3 } from '../model/builder/paper-examples.ts';
import { Pool } from './pool.ts';

describe('the blocks of a large linear model', () => {
  it('are walked by two workers, with the results of one thread', { timeout: 120_000 }, async () => {
    const problem = padded(sideBySide([example1(), example3(), example1(2)].map(minimising)), 10_000);
    const calls = vi.spyOn(Pool.prototype, 'call');
    const withoutSolution = ({ solution: _, ...face }) => face;
    const { segments, breakpoints } = onSolver((solver) => mapFrontier(problem, solver));
    expect(await frontier(problem, { workers: 2 })).toMatchObject({
      segments: segments.map(withoutSolution),
      breakpoints: breakpoints.map(withoutSolution),
    });
    const Ls = [3, 0.1, 1];
    expect([...(await sweep(problem, { L: Ls, workers: 2 })).rows('points')]).toMatchObject(
      onSolver((solver) => sweepPoints(problem, solver, Ls)),
    );
    expect(calls.mock.calls.filter(([name]) => name === 'walkBlocks')).toHaveLength(4);
  });
});
