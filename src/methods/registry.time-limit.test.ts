import { describe, expect, it } from 'vitest';
import { withinLooks } from '../../fixtures/countdown.ts';
import { onSolver, outcomeOf } from '../../fixtures/optimum.ts';
import { assertProves } from '../../fixtures/oracle/checks.ts';
import { ExactMpec } from '../../fixtures/oracle/exact-mpec.ts';
import { forSeeds, smallMpec } from '../../fixtures/small-mpecs.ts';
import { generate } from '../generators/grid.ts';
import { mapFrontier } from './frontier/frontier.ts';
import { METHOD_NAMES, runMethod } from './registry.ts';
import { sweepPoints } from './sweep.ts';

const LOOKS = [0, 1, 2, 3, 5, 8, 13, 21, 34];

describe.each(['auto', 'highs'] as const)('wherever the time runs out, on the engine %s,', (engine) => {
  it('no method claims more than is true', () => {
    let bounded = 0;
    forSeeds(engine === 'auto' ? 25 : 12, (seed) => {
      const problem = smallMpec(seed, { size: 8, mixed: seed % 2 === 0, integers: seed % 3 === 0 });
      const optimum = new ExactMpec(problem).optimum();
      const sign = problem.sense === 'max' ? -1 : 1;
      const least =
        optimum === 'infeasible' ? Infinity : optimum === 'unbounded' ? -Infinity : sign * optimum;
      for (const method of METHOD_NAMES.filter(
        (name) => !['frontier', 'scholtes'].includes(name) || seed % 3 !== 0,
      )) {
        for (const looks of LOOKS) {
          const outcome = withinLooks(looks, (solver) => runMethod(method, problem, solver), { engine });
          const { status, objective, bound, complementary } = outcome;
          if (['optimal', 'infeasible', 'unbounded'].includes(status)) assertProves(outcome, optimum);
          if (complementary) expect(sign * objective).toBeGreaterThanOrEqual(least - 1e-6);
          if (bound !== null) expect(sign * bound).toBeLessThanOrEqual(least + 1e-6);
          if (method !== 'sos1' || status !== 'time-limit') continue;
          bounded += Number(bound !== null);
        }
      }
    });
    expect(bounded).toBeGreaterThan(0);
  });

  it('sos1 returns its best point, and a bound on the other side of the optimum', () => {
    const [problem] = generate({ family: 'lpcc-yu', parameters: { pairs: 30 }, seeds: 3 });
    const optimum = outcomeOf(problem).objective;
    const early = Array.from({ length: 30 }, (_, k) =>
      withinLooks(Math.round(1.25 ** k), (solver) => runMethod('sos1', problem, solver), { engine }),
    ).filter(({ status, x }) => status === 'time-limit' && x !== null);
    expect(early.length).toBeGreaterThan(0);
    for (const { objective, bound, complementary } of early) {
      expect(complementary).toBe(true);
      expect(objective).toBeGreaterThan(optimum - 1e-6);
      expect(bound).toBeLessThan(optimum + 1e-6);
    }
  });

  it('the frontier keeps what it has, and gives the rest no verdict', () => {
    let partial = 0;
    forSeeds(30, (seed) => {
      const problem = smallMpec(seed, { size: 8 });
      const whole = onSolver((solver) => mapFrontier(problem, solver), { engine });
      for (const looks of LOOKS) {
        const map = withinLooks(looks, (solver) => mapFrontier(problem, solver), { engine });
        if (map.status !== 'time-limit') {
          expect(map).toEqual(whole);
          continue;
        }
        const known = map.segments.length - 1;
        partial += Number(known > 0);
        expect(map.segments.slice(0, known)).toEqual(whole.segments.slice(0, known));
        expect(map.segments[known]).toMatchObject({ lTo: null, f: null, complementary: null });
        expect(map).toMatchObject({ lBar: null, theorem4Applies: null });
      }
    });
    expect(partial).toBeGreaterThan(0);
  });

  it('a sweep has the right point or none', () => {
    const Ls = [4, 0, 0.3, 1, 2, 50];
    forSeeds(20, (seed) => {
      const problem = smallMpec(seed, { size: 8 });
      const whole = onSolver((solver) => sweepPoints(problem, solver, Ls), { engine });
      for (const looks of LOOKS) {
        for (const [k, point] of withinLooks(looks, (solver) => sweepPoints(problem, solver, Ls), {
          engine,
        }).entries()) {
          expect(point).toMatchObject(point.status === 'time-limit' ? { L: Ls[k], f: null } : whole[k]);
        }
      }
    });
  });
});
