import { describe, expect, it } from 'vitest';
import { onSolver, outcomeOf } from '../../../fixtures/optimum.ts';
import { assertClose, assertMaps, exactFrontier } from '../../../fixtures/oracle/checks.ts';
import { boxed, forSeeds, magnified, rescaled, smallMpec } from '../../../fixtures/small-mpecs.ts';
import { generate } from '../../generators/grid.ts';
import { Model } from '../../model/builder/builder.ts';
import { sum } from '../../model/builder/expression.ts';
import { example1, example2, example3 } from '../../model/builder/paper-examples.ts';
import { measure } from '../../model/check.ts';
import { frontierRanges, joinFrontiers, mapFrontier } from './frontier.ts';
import { solutionAt } from './solution-trail.ts';

const near = (value) => expect.closeTo(value, 9);
const verdicts = (faces) => faces.map((face) => face.complementary);

describe.each(['auto', 'sparse', 'highs'] as const)('the frontier, on the engine %s,', (engine) => {
  const mapOf = (problem, range?) => onSolver((solver) => mapFrontier(problem, solver, range), { engine });
  const count = engine === 'auto' ? 120 : 50;

  it("gives the paper's Table 1", () => {
    const map = mapOf(example1());
    expect(map.segments).toMatchObject([
      { lFrom: 0, lTo: near(2 / 9), f: near(0), fPen: near(17), complementary: 'all' },
      { lFrom: near(2 / 9), lTo: near(2), f: near(3), fPen: near(3.5), complementary: 'none' },
      { lFrom: near(2), lTo: null, f: near(6), fPen: near(2), complementary: 'all' },
    ]);
    expect(outcomeOf(example1(), 'frontier', { engine })).toMatchObject({
      status: 'feasible',
      objective: near(0),
    });
  });

  it.each([2 ** -23, 2 ** -20, 2 ** -10, 0.5, 1, 1.875, 2, 2.125, 3, 100, 1e4, 1e6, 1e9])(
    'maps Example 1 with K = %d',
    (K) => {
      assertMaps(mapOf(example1(K)), exactFrontier(example1(K)));
      expect(outcomeOf(example1(K), 'sos1', { engine })).toMatchObject({
        status: 'optimal',
        objective: near(0),
      });
    },
  );

  it('proves that no L makes Example 2 complementary', () => {
    const map = mapOf(example2());
    expect(map.segments).toMatchObject([{ lFrom: 0, lTo: null, f: -4, fPen: 3, complementary: 'none' }]);
    expect([verdicts(map.breakpoints), map.theorem4Applies]).toEqual([['none'], false]);
    expect(outcomeOf(example2(), 'frontier', { engine }).status).toBe('not-complementary');
    expect(outcomeOf(example2(), 'sos1', { engine })).toMatchObject({
      status: 'optimal',
      x: new Float64Array([0]),
    });
  });

  it('finds the optimum of Example 3 on the face at lBar = 2, and on neither segment', () => {
    const map = mapOf(example3());
    expect(map).toMatchObject({ lBar: near(2), theorem4Applies: true });
    expect(map.segments).toMatchObject([
      { f: near(-30), complementary: 'none' },
      { f: near(-10), complementary: 'all' },
    ]);
    expect(map.breakpoints[1]).toMatchObject({ f: near(-20), complementary: 'some' });
    expect(outcomeOf(example3(), 'frontier', { engine })).toMatchObject({ objective: near(-20), L: near(2) });
  });

  it.each([
    ['plain pairs', { size: 6 }],
    ['mixed pairs', { mixed: true }],
    ['sets', { mixed: true, sets: true }],
  ])('has the exact breakpoints and verdicts with %s', (_, shape) => {
    const seen = new Set();
    forSeeds(count, (seed) => {
      const problem = smallMpec(seed, shape);
      const map = mapOf(problem);
      assertMaps(map, exactFrontier(problem));
      for (const { solution, f, fPen, complementary } of [...map.segments, ...map.breakpoints]) {
        seen.add(solution === null ? 'unbounded' : complementary);
        if (solution === null) continue;
        const point = measure(problem, solutionAt(map.solutions, solution));
        expect(point).toMatchObject({ f: near(f), fPen: near(fPen) });
        expect(point.maxViolation > 1e-6).toBe(complementary === 'none');
      }
    });
    expect(seen).toEqual(new Set(['all', 'some', 'none', 'unbounded']));
  });

  it('is the same in other units of the rows and of f', () => {
    forSeeds(count, (seed) => {
      const original = smallMpec(seed, { mixed: seed % 2 === 0 });
      const { problem, factor } = rescaled(original, seed, { rows: 6, objective: 12 });
      assertMaps(mapOf(problem), exactFrontier(original), factor);
    });
  });

  it('has the same verdicts where all values are huge', () => {
    const outline = ({ segments, breakpoints }) => verdicts([...segments, ...breakpoints]);
    forSeeds(count, (seed) => {
      const original = smallMpec(seed, { size: 7, mixed: seed % 2 === 0 });
      expect(outline(mapOf(magnified(original, 1e11 / 3)))).toEqual(outline(mapOf(original)));
    });
  });

  it('misses no short edge beside a very long one', () => {
    const model = new Model();
    const [x, y] = [model.variable('x', { upper: 1e9 }), model.variable('y', { upper: 1 })];
    const map = mapOf(
      model
        .maximize(sum(x, y.times(2)))
        .complement(x, x)
        .complement(y, y)
        .build(),
    );
    expect(map.breakpoints.map(({ L }) => L)).toEqual([0, 1, 2].map(near));
    forSeeds(count, (seed) => {
      const problem = boxed(smallMpec(seed, { mixed: true }), 1e6);
      assertMaps(mapOf(problem), exactFrontier(problem));
    });
  });

  it('makes one breakpoint of collinear vertices, and searches its cube', () => {
    const model = new Model();
    const y = model.variables('y', 6, { upper: 1 });
    for (let k = 0; k < 6; k += 2) model.sos1([y[k], y[k + 1]]);
    expect(mapOf(model.maximize(sum(y)).build()).breakpoints).toMatchObject([
      { L: 0, f: 6, complementary: 'none' },
      { L: near(2), f: near(3), complementary: 'some' },
    ]);
  });

  it('is the same when mapped in ranges, also if they end on breakpoints', () => {
    const cuts = [0, 0.5, 1.171, 2, 4];
    forSeeds(count / 2, (seed) => {
      const problem = smallMpec(seed, { size: 6, mixed: seed % 2 === 0 });
      const maps = cuts.map((from, k) => mapOf(problem, { from, to: cuts[k + 1] ?? null }));
      assertMaps(joinFrontiers(maps), exactFrontier(problem));
    });
  });

  it('agrees with cold solves on both sides of every breakpoint of a larger model', () => {
    for (const problem of generate({ family: 'lpcc-yu', parameters: { pairs: 25 }, seeds: [1, 2] })) {
      const { segments } = mapOf(problem);
      expect(segments.length).toBeGreaterThan(5);
      for (const { lFrom, lTo, f, fPen, complementary } of segments) {
        for (const share of [0.01, 0.99]) {
          const L = lFrom + share * ((lTo ?? 3 * lFrom) - lFrom);
          const cold = outcomeOf(problem, 'penalty', { L, engine: 'highs' });
          assertClose(cold.objective, f, `f at ${L}`);
          assertClose(cold.fPen, fPen, `fPen at ${L}`);
          expect(complementary).not.toBe(cold.complementary ? 'none' : 'all');
        }
      }
    }
  });
});

describe('the frontier', () => {
  it('stays exact when the kernel keeps handing over to HiGHS', () => {
    forSeeds(60, (seed) => {
      const problem = smallMpec(seed, { size: 7 });
      assertMaps(
        onSolver((solver) => mapFrontier(problem, solver), { tolerances: { drift: 0 } }),
        exactFrontier(problem),
      );
    });
  });

  it("has the kernel's vertices after hundreds of warm HiGHS solves", () => {
    const [problem] = generate({ family: 'lpcc-yu', parameters: { pairs: 100 }, seeds: 1000 });
    const [kernel, highs] = (['auto', 'highs'] as const).map((engine) =>
      onSolver((solver) => mapFrontier(problem, solver), { engine }).breakpoints.map(({ L }) => L),
    );
    expect(kernel.length).toBeGreaterThan(200);
    expect(highs).toEqual(kernel.map((L) => expect.closeTo(L, 4)));
  });

  it("of a large sparse model is the same in HiGHS's ranges as on the kernel's path", () => {
    const [problem] = generate({ family: 'network', parameters: { nodes: 32 }, seeds: [1] });
    const outline = ({ segments, breakpoints }) =>
      segments.map(({ lFrom, fPen, complementary }, k) => [
        lFrom,
        fPen,
        complementary,
        breakpoints[k].complementary,
      ]);
    const joined = onSolver(
      (solver) => {
        const ranges = frontierRanges(problem, solver);
        expect(ranges.length).toBeGreaterThan(1);
        return joinFrontiers(ranges.map((range) => mapFrontier(problem, solver, range)));
      },
      { engine: 'highs' },
    );
    const whole = outline(onSolver((solver) => mapFrontier(problem, solver)));
    expect(outline(joined)).toEqual(
      whole.map(([L, fPen, ...rest]) => [expect.closeTo(L, 6), expect.closeTo(fPen, 5), ...rest]),
    );
  });

  it('as a method returns the best complementary point of any face', () => {
    forSeeds(150, (seed) => {
      const problem = smallMpec(seed, { mixed: seed % 2 === 0 });
      const exact = exactFrontier(problem);
      const { status, objective } = outcomeOf(problem, 'frontier');
      if (exact === 'infeasible') return void expect(status).toBe(exact);
      const bests = exact.at.map((face) => face.best).filter((best) => best !== 'infeasible');
      if (bests.length === 0)
        return void expect(status).toBe(exact.Ls.length > 0 ? 'not-complementary' : 'no-solution');
      if (bests.includes('unbounded')) return void expect(status).toBe('unbounded');
      expect([status, objective]).toEqual(['feasible', near(Math[problem.sense](...bests))]);
    });
  });
});
