import { describe, expect, it, vi } from 'vitest';
import { crossedBlocks, minimising, padded, sideBySide } from '../../../../fixtures/block-mpecs.ts';
import { withinLooks } from '../../../../fixtures/countdown.ts';
import { onSolver } from '../../../../fixtures/optimum.ts';
import { assertMaps, type ExactFrontier, exactFrontier } from '../../../../fixtures/oracle/checks.ts';
import type { ExactFace } from '../../../../fixtures/oracle/exact-mpec.ts';
import { boxed, forSeeds, magnified, smallMpec } from '../../../../fixtures/small-mpecs.ts';
import { Model } from '../../../model/builder/builder.ts';
import { sum } from '../../../model/builder/expression.ts';
import { example1 } from '../../../model/builder/paper-examples.ts';
import { reduce } from '../../../model/reduction.ts';
import { NumericalError } from '../../../solver/engine.ts';
import { sweepPoints } from '../../sweep.ts';
import { mapFrontier, WHOLE_RANGE } from '../frontier.ts';
import { dealBlocks, splitBlocks } from './blocks.ts';
import { mapLinearFrontier, routeOver } from './linear-frontier.ts';
import { routeThrough } from './linear-solutions.ts';
import { MovingPoint } from './moving-point.ts';
import { recordPaths, replayPaths } from './recorded-paths.ts';
import { FaceSearch } from './verdicts/face-search.ts';

/** The optimal face of a sum is the product of its parts' faces. Part k has its values multiplied by `sizes[k]`. */
function sumOf(parts: readonly ExactFrontier[], sizes: readonly number[]): ExactFrontier {
  const Ls = [...new Set(parts.flatMap((part) => part.Ls))].sort((a, b) => a - b);
  const product = (faces: ExactFace[]): ExactFace => {
    const total = (name: 'f' | 'fPen' | 'best') =>
      faces.reduce((all, face, k) => all + sizes[k] * face[name], 0);
    const complementary = ['none', 'some', 'all'].find((one) =>
      faces.some((face) => face.complementary === one),
    );
    const best = complementary === 'none' ? 'infeasible' : total('best');
    return { ...faces[0], f: total('f'), fPen: total('fPen'), best, complementary };
  };
  const after = (part: ExactFrontier, L: number) => part.after[part.Ls.findLastIndex((from) => from <= L)];
  return {
    Ls,
    at: Ls.map((L) => product(parts.map((part) => part.at[part.Ls.indexOf(L)] ?? after(part, L)))),
    after: Ls.map((L) => product(parts.map((part) => after(part, L)))),
  };
}

/** Feasible and bounded. The last repeats the first. */
function hoursOf(seed: number) {
  const hours = [0, 1, 2, 3]
    .map((k) => minimising(boxed(smallMpec(5 * seed + k, { size: 4, mixed: k === 1, sets: k === 2 }), 6)))
    .map((problem) => ({ problem, exact: exactFrontier(problem) }))
    .filter(({ exact }) => exact !== 'infeasible');
  return [...hours, ...hours.slice(0, 1)];
}

describe.each(['dense', 'sparse', 'highs'] as const)('a frontier of blocks, on the engine %s,', (engine) => {
  const mapOf = (problem) => onSolver((solver) => mapFrontier(problem, solver), { engine });
  const count = engine === 'highs' ? 10 : 30;

  it('has the exact verdicts where sets tie the blocks, mostly without a search of the whole', () => {
    const [byRegions, asWhole] = (['byRegions', 'asWhole'] as const).map((way) =>
      vi.spyOn(FaceSearch.prototype, way),
    );
    forSeeds(2 * count, (seed) => {
      const problem = crossedBlocks(seed);
      assertMaps(mapOf(padded(problem)), exactFrontier(problem));
    });
    expect(byRegions.mock.calls.length).toBeGreaterThan(10 * asWhole.mock.calls.length + 10);
    vi.restoreAllMocks();
  });

  it('sees a member of a set grow at L = 0 while the other members of its half stay at zero', () => {
    const problem = crossedBlocks(1394913692);
    assertMaps(mapOf(padded(problem)), exactFrontier(problem));
  });

  it('is the product of the hours, also if one of them is 1e9 times as large', () => {
    forSeeds(count, (seed) => {
      const hours = hoursOf(seed);
      if (hours.length === 0) return;
      const sizes = hours.map((_, k) => (k === 1 && seed % 2 === 0 ? 2 ** 30 : 1));
      const problem = sideBySide(hours.map((hour, k) => magnified(hour.problem, sizes[k])));
      assertMaps(
        mapOf(problem),
        sumOf(
          hours.map((hour) => hour.exact),
          sizes,
        ),
      );
    });
  });

  it('sees a move of 0.01 beside a capacity of 1e10 and a constant of 1e12', () => {
    const model = new Model();
    const [p, room, price] = ['p', 'room', 'price'].map((name) => model.variable(name));
    model
      .constrain(sum(p, room).eq(1e10))
      .constrain(p.le(2 ** -7))
      .constrain(price.eq(1));
    model
      .sos1([p, price])
      .sos1([room, model.variable('idle')])
      .sos1([p, model.variable('spare')]);
    expect(mapOf(model.minimize(p.times(-3).plus(1e12)).build()).segments).toMatchObject([
      { lTo: expect.closeTo(6, 9), complementary: 'none' },
      { lTo: null, complementary: 'all' },
    ]);
  });
});

describe('a vertex that fails its check', () => {
  it('has the frontier mapped again on HiGHS, unless an engine was asked for', () => {
    const mapOn = (engine) => {
      vi.spyOn(MovingPoint.prototype, 'check').mockImplementationOnce(() => {
        throw new NumericalError('a broken row');
      });
      return onSolver((solver) => mapFrontier(example1(), solver), { engine });
    };
    assertMaps(mapOn('auto'), exactFrontier(example1()));
    expect(() => mapOn('dense')).toThrow('a broken row');
    vi.restoreAllMocks();
  });
});

describe('blocks that are walked in shares', () => {
  const walkedIn = (problem, route, count, run = onSolver) => {
    const blocks = splitBlocks(reduce(problem));
    const paths = [];
    for (const share of dealBlocks(blocks, count)) {
      const records = run((solver) =>
        recordPaths(
          share.map((b) => blocks[b]),
          route,
          solver,
        ),
      );
      for (const [k, b] of share.entries()) paths[b] = structuredClone(records[k]);
    }
    return paths;
  };
  const merged = (problem, paths) =>
    onSolver((solver) => mapLinearFrontier(problem, solver, WHOLE_RANGE, replayPaths(paths, solver)));
  const problemOf = (seed) => sideBySide([0, 1, 2].map((k) => minimising(smallMpec(3 * seed + k))));

  it('give the map and the sweep of one thread, to the last bit', () => {
    const Ls = [0.5, 1, 2, 7];
    forSeeds(40, (seed) => {
      const problem = problemOf(seed);
      const count = 2 + (seed % 2);
      expect(merged(problem, walkedIn(problem, routeOver(WHOLE_RANGE), count))).toEqual(
        onSolver((solver) => mapFrontier(problem, solver)),
      );
      const paths = walkedIn(problem, routeThrough(Ls), count);
      expect(onSolver((solver) => sweepPoints(problem, solver, Ls, replayPaths(paths, solver)))).toEqual(
        onSolver((solver) => sweepPoints(problem, solver, Ls)),
      );
    });
  });

  it('give the start of that map wherever the time runs out', () => {
    let partial = 0;
    forSeeds(25, (seed) => {
      const problem = problemOf(seed);
      const whole = onSolver((solver) => mapFrontier(problem, solver));
      for (const looks of [0, 2, 4, 5, 6, 8, 11]) {
        const map = merged(
          problem,
          walkedIn(problem, routeOver(WHOLE_RANGE), 2, (work) => withinLooks(looks, work)),
        );
        const known = map.segments.filter((segment) => segment.complementary !== null);
        partial += Number(map.status === 'time-limit' && known.length > 0);
        if (map.status !== 'time-limit') expect(map).toEqual(whole);
        else expect(known).toEqual(whole.segments.slice(0, known.length));
      }
    });
    expect(partial).toBeGreaterThan(0);
  });
});
