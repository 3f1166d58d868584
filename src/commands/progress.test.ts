import { join } from 'node:path';
import { expect, it } from 'vitest';
import { scratch } from '../../fixtures/batches.ts';
import { openRun, solve } from '../index.ts';

it.each([1, 2])(
  'reports its progress, and keeps the best point and bound when stopped, on %i threads',
  async (workers) => {
    const [stop, out] = [new AbortController(), join(scratch(), 'run')];
    let last: { objective: number; bound: number };
    const solution = await solve('gen:lpcc-yu:pairs=300:rank=300', {
      workers,
      out,
      stopSignal: stop.signal,
      onProgress: (progress) => {
        last = progress;
        if (progress.gap !== null) stop.abort();
      },
    });
    expect(solution).toMatchObject({
      status: 'time-limit',
      complementary: true,
      message: 'stopped on request',
    });
    expect(solution.objective).toBeLessThanOrEqual(last.objective + 1e-6);
    expect(solution.bound).toBeGreaterThanOrEqual(last.bound - 1e-6);
    expect(solution.bound).toBeLessThan(solution.objective);
    expect(openRun(out).runs.get(0)).toMatchObject({ objective: solution.objective, bound: solution.bound });
  },
);
