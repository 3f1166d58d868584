import { describe, expect, it } from 'vitest';
import { found, proved, tablesOf } from '../../fixtures/result-rows.ts';
import { summarySheet } from '../report/export/summaries.ts';
import { stats } from './statistics.ts';

describe('times', () => {
  const failed = (instance) => ({ instance, method: 'big-m', status: 'error', seconds: 1e-4, timeLimit: 10 });
  const runs = [
    ...['a', 'b', 'c'].map(failed),
    proved('d', 'big-m', 1, { seconds: 2, timeLimit: 10 }),
    proved('e', 'big-m', 1, { seconds: 8, timeLimit: 10 }),
    { ...found('d', 'penalty', 2, { seconds: 25, timeLimit: 10 }), status: 'time-limit' },
    found('e', 'penalty', 2, { seconds: 1, timeLimit: 10 }),
  ];
  const statistics = stats(tablesOf({ runs }), { shift: 1e-12 });
  const [bigM, penalty] = statistics.methods;

  it('leave out the runs that failed at once', () => {
    expect(bigM.time).toEqual({ count: 2, medianSeconds: 5, meanSeconds: expect.closeTo(4, 9) });
    expect(bigM.solved.medianSeconds).toBe(5);
  });

  it('charge a miss the time limit, however far another run overran it', () => {
    expect(statistics.failureSeconds).toBe(10);
    expect(bigM.solved.meanSeconds).toBeCloseTo((10 * 10 * 10 * 2 * 8) ** (1 / 5), 9);
  });

  it('show no time to solve for a method that solved nothing', () => {
    const sheet = summarySheet('times', statistics);
    const column = sheet.columns.findIndex(({ name }) => name === 'solvedSeconds');
    expect([[...sheet.chunks()][0][1][column], penalty.solved.medianSeconds]).toEqual([null, null]);
  });

  it('count as missed a run that ended by itself short of the optimum', () => {
    expect([bigM.missed, penalty.missed]).toEqual([0, 1]);
  });
});

describe('groups by a parameter', () => {
  const runs = [10, 9, 10, null].map((n, k) =>
    proved(`i${k}`, 'sos1', 0, { parameters: n && JSON.stringify({ n, kind: k < 2 ? 'x' : 'y' }) }),
  );

  it('come in numeric order, after the instances without it', () => {
    const { methods } = stats(tablesOf({ runs }), { by: 'n' });
    expect(methods.map(({ parameters, runs }) => [parameters.n, runs])).toEqual([
      [null, 1],
      [9, 1],
      [10, 2],
    ]);
    expect(stats(tablesOf({ runs }), { by: ['n', 'kind'] }).methods).toHaveLength(4);
  });

  it('are refused for a name that no instance has', () => {
    expect(() => stats(tablesOf({ runs }), { by: 'kinds' })).toThrow(/Did you mean kind\?/);
  });
});
