import { describe, expect, it, vi } from 'vitest';
import { SharedIncumbent } from '../../workers/shared-incumbent.ts';
import { withPool } from '../coordinator/pool.ts';
import { sharedSearch } from '../coordinator/shared-search.ts';
import { example1, example2, example3, example4, frontier, generate, Model, solve } from '../index.ts';
import { reduce } from '../model/reduction.ts';
import { resolveSettings } from '../model/settings.ts';
import { newSearch } from '../search/tree/search-state.ts';

describe('solve', () => {
  it('gives the point by name, with its stationarity', async () => {
    const solution = await solve(example3());
    expect(solution).toMatchObject({
      instance: 'example-3',
      method: 'sos1',
      status: 'optimal',
      objective: -20,
      values: { x3: 20, y2: 0 },
    });
    expect(solution.stationarity.class).toBe('strong');
    expect((await solve(example2(), { method: 'penalty', L: 1 })).stationarity).toBeNull();
  });

  it('reproduces the point of adaptive from its weights', async () => {
    const { weights, values } = await solve(example2(), { method: 'adaptive' });
    expect(values).toEqual({ y: 0 });
    expect(await solve(example2(), { method: 'penalty', L: weights })).toMatchObject({
      status: 'feasible',
      values,
    });
  });

  it('takes any name for a variable', async () => {
    const model = new Model();
    const { values } = await solve(model.maximize(model.variable('__proto__', { upper: 3 })).build());
    expect(JSON.stringify(values)).toBe('{"__proto__":3}');
  });

  it('refuses weights that do not fit, on this thread and on a worker', async () => {
    for (const model of [example1(), 'gen:lpcc-hu:pairs=40']) {
      await expect(solve(model, { method: 'penalty', L: [1, 2], workers: 2 })).rejects.toMatchObject({
        name: 'InputError',
      });
    }
  });

  it('warns of an L that the method does not use', async () => {
    const warnings = [];
    await solve(example1(), { L: 1, onWarning: (text) => warnings.push(text) });
    expect(warnings).toEqual([expect.stringContaining('no effect on sos1')]);
  });
});

describe('a search on two workers', () => {
  it('proves the optima that one thread proves, and both take part', async () => {
    await withPool({ workers: 2 }, async (pool) => {
      // The rounds start at the root, at once, so that small instances are shared too.
      const call = pool.call.bind(pool);
      const calls = vi.spyOn(pool, 'call').mockImplementation(async (name, input, options) => {
        if (name === 'startSearch')
          return { value: { state: newSearch(reduce(input.problem), 1e-6) }, seconds: 0 };
        if (name === 'wake') return null;
        // A round of few nodes does one only, so that no machine is fast enough to finish before they are dealt.
        return call(name, input.seconds < 1 ? { ...input, seconds: 0 } : input, options);
      });
      for (const problem of generate('gen:lpcc-yu:pairs=40:seeds=1..5')) {
        const { value } = await sharedSearch(problem, false, resolveSettings(), pool);
        const alone = await pool.call(
          'answer',
          { problem, method: 'sos1', settings: resolveSettings(), limit: null },
          { limit: null },
        );
        expect([value.status, alone.value.outcome.status]).toEqual(['optimal', 'optimal']);
        expect(value.objective).toBeCloseTo(alone.value.outcome.objective, 3);
      }
      const rounds = calls.mock.calls.flatMap(([, input]) => input?.shared ?? []);
      expect(rounds.length).toBeGreaterThan(new Set(rounds).size);
    });
  });

  it('ends at the time limit with a bound below its point', async () => {
    const { status, bound, objective } = await solve('gen:lpcc-yu:pairs=300', { workers: 2, timeLimit: 1 });
    expect(status).toBe('time-limit');
    expect(bound ?? -Infinity).toBeLessThan(objective ?? Infinity);
  });
});

describe('the peers of a search', () => {
  it('keep the least objective offered, of either sign', () => {
    const buffer = SharedIncumbent.allocate();
    const [a, b] = [new SharedIncumbent(buffer), new SharedIncumbent(buffer)];
    expect([b.best(), b.shouldPause()]).toEqual([Infinity, false]);
    for (const objective of [3, -2, 5, -1]) a.offer(objective);
    a.pause();
    expect([b.best(), b.shouldPause()]).toEqual([-2, true]);
  });
});

describe('frontier', () => {
  it("gives Table 1's solutions by name", async () => {
    const { segments, breakpoints, best } = await frontier(example1());
    expect(breakpoints.map(({ L }) => L)).toEqual([0, expect.closeTo(2 / 9, 9), 2]);
    expect(segments.map(({ values: { x1, x2 } }) => [x1, x2])).toEqual([
      [7, 3],
      [7, 0],
      [10, 0],
    ]);
    expect(best).toMatchObject({ f: 0, values: { x1: 7, x2: 3 } });
    expect((await frontier(example1(), { solutions: false })).segments[0].values).toBeNull();
  });

  it('finds lBar = 12 on the curve of Example 4', async () => {
    const { lBar, segments } = await frontier(example4());
    expect(lBar).toBeCloseTo(12, 3);
    expect(segments[0].curved).toBe(true);
  });

  it('is the same when its ranges are spread over the workers', async () => {
    const mapOn = async (workers) => ({
      ...(await frontier('gen:network:nodes=30', { workers, engine: 'highs' })),
      seconds: 0,
    });
    const alone = await mapOn(1);
    expect(alone.status).toBe('complete');
    expect(await mapOn(2)).toEqual(alone);
  });
});
