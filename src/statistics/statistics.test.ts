import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { example1Frontier, found, proved, tablesOf } from '../../fixtures/result-rows.ts';
import { stats } from './statistics.ts';

const methodOf = (statistics, name) => statistics.methods.find(({ method }) => method === name);
const blamed = (sketch) =>
  stats(tablesOf(sketch)).contradictions.map(({ method, against }) => `${method} by ${against}`);

describe('the comparison of methods', () => {
  const runs = [
    proved('a', 'sos1', 10, { seconds: 1, timeLimit: 15 }),
    proved('a', 'big-m', 10, { seconds: 4 }),
    found('a', 'penalty', 12, { seconds: 0.5, L: 1 }),
    proved('b', 'sos1', -0.5, { seconds: 7 }),
    { instance: 'b', method: 'big-m', status: 'error', seconds: 0 },
    found('b', 'penalty', -0.5, { seconds: 3.5, L: 2 }),
    { instance: 'c', method: 'sos1', status: 'time-limit', seconds: 15 },
    { instance: 'c', method: 'big-m', status: 'infeasible', seconds: 3 },
    found('c', 'penalty', -9, { status: 'not-complementary', complementary: false, maxViolation: 4, L: 2 }),
  ];
  const statistics = stats(tablesOf({ runs }), { shift: 1 });

  it('counts proofs, points and failures apart', () => {
    expect(
      statistics.methods.map((row) => [
        row.method,
        row.complementary,
        row.reached.count,
        row.solved.count,
        row.timeouts,
        row.errors,
      ]),
    ).toEqual([
      ['sos1', 2, 2, 2, 1, 0],
      ['big-m', 1, 2, 2, 0, 1],
      ['penalty', 2, 1, 0, 0, 0],
      ['virtual best', 2, 3, 3, 0, 0],
    ]);
  });

  it('charges a failure at the time limit, however fast it failed', () => {
    expect(statistics.failureSeconds).toBe(15);
    expect(methodOf(statistics, 'sos1').solved.meanSeconds).toBeCloseTo(Math.cbrt(2 * 8 * 16) - 1, 12);
    expect(methodOf(statistics, 'big-m').solved.meanSeconds).toBeCloseTo(Math.cbrt(5 * 16 * 4) - 1, 12);
    expect(methodOf(statistics, 'big-m').meanSeconds).toBeCloseTo(Math.cbrt(5 * 1 * 4) - 1, 12);
    expect(methodOf(statistics, 'virtual best').reached.meanSeconds).toBeCloseTo(
      Math.cbrt(2 * 4.5 * 4) - 1,
      12,
    );
  });

  it('gives no win to a fast answer that is worse or not complementary', () => {
    expect(statistics.methods.map(({ reached }) => reached.wins)).toEqual([1, 1, 1, 3]);
    expect(methodOf(statistics, 'big-m').solved.profile).toEqual([
      { ratio: 1, share: 1 / 3 },
      { ratio: 4, share: 2 / 3 },
    ]);
    expect(methodOf(statistics, 'sos1').reached.profile).toEqual([
      { ratio: 1, share: 1 / 3 },
      { ratio: 2, share: 2 / 3 },
    ]);
  });

  it('measures the gap on complementary points only, and in the sense of the model', () => {
    expect(methodOf(statistics, 'penalty').gap).toMatchObject({ count: 2, min: 0, median: 0.1, max: 0.2 });
    const maximised = [
      proved('a', 'sos1', 50, { sense: 'max' }),
      found('a', 'penalty', 40, { sense: 'max' }),
    ];
    expect(methodOf(stats(tablesOf({ runs: maximised })), 'penalty').gap.max).toBe(0.2);
  });

  it('interpolates quantiles as NumPy does', () => {
    const rows = [8, 0, 1, 0, 4].map((maxViolation, k) => found(`i${k}`, 'penalty', 0, { maxViolation }));
    const { violation } = stats(tablesOf({ runs: rows })).methods[0];
    expect(violation).toMatchObject({ count: 5, min: 0, q25: 0, median: 1, q75: 4, max: 8 });
    expect(violation.q90).toBeCloseTo(6.4, 12);
  });

  it('groups by family, size and L', () => {
    const grouped = runs.map((row) => ({
      ...row,
      family: row.instance === 'a' ? 'z' : 'y',
      pairs: row.instance === 'b' ? 30 : 4,
    }));
    const rows = (by) =>
      stats(tablesOf({ runs: grouped }), { by }).methods.filter(({ method }) => method === 'penalty');
    expect(rows('family').map((row) => [row.family, row.runs])).toEqual([
      ['y', 2],
      ['z', 1],
    ]);
    expect(rows('size').map((row) => [row.pairs, row.runs])).toEqual([
      [4, 2],
      [30, 1],
    ]);
    expect(rows('L').map((row) => [row.L, row.runs])).toEqual([
      [1, 1],
      [2, 2],
    ]);
    expect(rows(['size', 'family']).map((row) => [row.family, row.pairs])).toEqual([
      ['y', 4],
      ['y', 30],
      ['z', 4],
    ]);
    expect(() => rows('colour')).toThrow(/by: unknown key "colour". The keys are method, family, size, L/);
  });

  it('keeps apart a method that two runs both hold, and refuses two models of one name', () => {
    const [first, second] = [1, 2].map((L) => ({
      ...tablesOf({ runs: [found('a', 'penalty', L)] }),
      folder: `L${L}`,
    }));
    expect(stats([first, second]).methods.map(({ method }) => method)).toEqual([
      'penalty (L1)',
      'penalty (L2)',
      'virtual best',
    ]);
    expect(() => stats([first, tablesOf({ runs: [proved('a', 'sos1', 0, { pairs: 9 })] })])).toThrow(
      /two models/,
    );
  });

  it('agrees with a count over plain rows, however the rows are sliced into sources', () => {
    const row = fc.record({ seconds: fc.integer({ min: 1, max: 64 }), isSolved: fc.boolean() });
    fc.assert(
      fc.property(
        fc.array(fc.tuple(row, row), { minLength: 1, maxLength: 90, size: 'max' }),
        fc.nat(),
        (pairs, cut) => {
          const rows = pairs.flatMap((pair, i) =>
            pair.map(({ seconds, isSolved }, m) =>
              isSolved
                ? proved(`é${i}`, `m${m}`, i, { seconds })
                : { instance: `é${i}`, method: `m${m}`, status: 'time-limit', seconds },
            ),
          );
          const whole = tablesOf({ runs: rows });
          const at = cut % rows.length;
          const parts = [whole.runs.slice(0, at), whole.runs.slice(at)].map((part) => ({
            ...whole,
            runs: part,
          }));
          expect(stats(parts)).toEqual(stats(whole));
          const { solved } = methodOf(stats(parts), 'm0');
          for (const ratio of [1, 2, 8]) {
            const within = pairs.filter(
              ([a, b]) => a.isSolved && (!b.isSolved || a.seconds <= ratio * b.seconds),
            );
            expect(solved.profile.findLast((step) => step.ratio <= ratio).share).toBe(
              within.length / pairs.length,
            );
          }
        },
      ),
      { seed: 3, numRuns: 40 },
    );
  });

  it('has nothing to say of an empty run', () => {
    expect(stats(tablesOf({}))).toMatchObject({
      instances: 0,
      methods: [],
      shares: [],
      failureSeconds: null,
    });
  });
});

describe('the consistency check', () => {
  const claim = (method, status, more = {}) => ({ instance: 'a', method, status, seconds: 1, ...more });

  it('blames the proof that a better point refutes, and takes its win away', () => {
    const statistics = stats(
      tablesOf({ runs: [proved('a', 'big-m', 5, { seconds: 0.1 }), proved('a', 'sos1', 4)] }),
    );
    expect(statistics.contradictions).toEqual([
      {
        instance: 'a',
        method: 'big-m',
        against: 'sos1',
        reason: 'says that 5 is optimal, but sos1 found a complementary point of value 4',
      },
    ]);
    expect(methodOf(statistics, 'big-m')).toMatchObject({
      contradicted: 1,
      solved: { count: 0 },
      reached: { wins: 0 },
    });
    expect(methodOf(statistics, 'sos1').solved.wins).toBe(1);
  });

  it('knows that larger is better in a maximisation', () => {
    const runs = [proved('a', 'big-m', 5, { sense: 'max' }), proved('a', 'sos1', 4, { sense: 'max' })];
    expect(blamed({ runs })).toEqual(['sos1 by big-m']);
  });

  it('refutes infeasibility and bounds by any point, from a run, a sweep or a frontier', () => {
    expect(blamed({ runs: [claim('big-m', 'infeasible'), found('a', 'adaptive', 3)] })).toEqual([
      'big-m by adaptive',
    ]);
    const runs = [claim('sos1', 'time-limit', { bound: 1 })];
    expect(blamed({ runs, points: [{ L: 1, f: 0, complementary: true }] })).toEqual(['sos1 by sweep']);
    expect(blamed({ runs, frontier: example1Frontier('a') })).toEqual(['sos1 by frontier']);
  });

  it('doubts both sides of unbounded against a bound', () => {
    expect(blamed({ runs: [claim('sos1', 'unbounded'), proved('a', 'big-m', 1)] })).toEqual([
      'big-m by sos1',
      'sos1 by big-m',
    ]);
  });

  it('flags a status that its own row does not bear out', () => {
    expect(blamed({ runs: [proved('a', 'sos1', 1, { complementary: false })] })).toEqual(['sos1 by sos1']);
  });

  it('accepts rounding, worse heuristics, lower relaxations and subproblems without a solution', () => {
    const runs = [
      proved('a', 'sos1', 1000),
      proved('a', 'big-m', 1000.005),
      found('a', 'adaptive', 1100),
      claim('relaxation', 'not-complementary', { objective: 5, bound: 5, complementary: false }),
      claim('penalty', 'no-solution'),
    ];
    expect(blamed({ runs })).toEqual([]);
    expect(stats(tablesOf({ runs }), { tolerance: 1e-7 }).contradictions).toHaveLength(1);
  });
});

describe('the statistics of L', () => {
  it('counts the complementary points of a sweep at each L', () => {
    const points = ['a', 'b'].flatMap((instance) =>
      [10, 0].map((L) => ({
        instance,
        L,
        complementary: L === 10 || instance === 'a',
        maxViolation: L === 0 && instance === 'b' ? 3 : 0,
      })),
    );
    expect(stats(tablesOf({ points })).shares).toMatchObject([
      { source: 'sweep', L: 0, instances: 2, share: 0.5, violation: { max: 3 } },
      { source: 'sweep', L: 10, instances: 2, share: 1, violation: { max: 0 } },
    ]);
  });

  it("reads the shares of the paper's Table 1 from its frontier, breakpoints included", () => {
    const source = tablesOf({ frontier: example1Frontier('a') });
    const { shares } = stats([source, { ...source }]);
    expect(shares.map(({ L }) => L)).toEqual(expect.arrayContaining([0, 0.1, 0.2, 1, 2, 10]));
    for (const { L, share, allComplementary, instances } of shares) {
      expect([L, instances, share]).toEqual([L, 1, L < 2 / 9 || L >= 2 ? 1 : 0]);
      expect([L, allComplementary]).toEqual([L, (L > 0 && L < 2 / 9) || L > 2 ? 1 : 0]);
    }
  });

  it('says how often the relaxation, some L or no L works', () => {
    const verdicts = [
      { status: 'feasible', relaxationSuffices: true, someLWorks: true, theorem4Applies: true, lBar: 2 },
      { status: 'feasible', relaxationSuffices: false, someLWorks: true, theorem4Applies: false, lBar: 4 },
      { status: 'not-complementary', relaxationSuffices: false, someLWorks: false, lBar: 0 },
      { status: 'infeasible', someLWorks: false },
      { status: 'time-limit' },
    ];
    const runs = verdicts.map((row, k) => ({ instance: `i${k}`, method: 'frontier', ...row }));
    const frontier = [{ instance: 'i2', kind: 'segment', lFrom: 0, complementary: 'none', exact: false }];
    expect(stats(tablesOf({ runs, frontier })).frontiers).toMatchObject([
      {
        instances: 5,
        relaxationSuffices: 1,
        someLWorks: 2,
        theorem4Applies: 1,
        noLWorks: 1,
        noSampledLWorks: 1,
        infeasible: 1,
        unsettled: 1,
        lBar: { count: 3, median: 2, max: 4 },
      },
    ]);
  });
});
