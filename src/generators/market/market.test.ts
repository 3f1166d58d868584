import { createHash } from 'node:crypto';
import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { expectOptimum, optimumOf, outcomeOf } from '../../../fixtures/optimum.ts';
import { contentHash } from '../../coordinator/keys.ts';
import { decodeRequest, encodeRequest } from '../../coordinator/queue/payload.ts';
import { generate, recipesOf } from '../../inputs/generate.ts';
import { resolveInputs } from '../../inputs/inputs.ts';
import { loadProblem } from '../../inputs/instance.ts';
import { objectiveAt } from '../../model/program.ts';
import { resolveSettings } from '../../model/settings.ts';

const AWKWARD = 'fixtures/formats/awkward-grid.m';
const one = (spec) => [...generate(spec)][0];
const instances = (input) => [...resolveInputs(input, () => {})];
const folder = mkdtempSync(join(tmpdir(), 'mpec-market-'));
afterAll(() => rmSync(folder, { recursive: true }));

function solved(spec) {
  const problem = one(spec);
  const { status, objective, x } = outcomeOf(problem);
  expect(status).toBe('optimal');
  return { objective, values: Object.fromEntries(problem.columnNames.map((name, j) => [name, x[j]])) };
}

describe('a generated market', () => {
  it('has the same bits for ever', () => {
    const digest = (spec) => {
      const { columnNames, cost, lower, upper, rows, rowLower, rowUpper, hessian, pairs } = one(
        `market:${spec}`,
      );
      const data = [
        columnNames,
        cost,
        lower,
        upper,
        rows,
        rowLower,
        rowUpper,
        hessian,
        pairs.expression,
        pairs.constant,
      ];
      return createHash('sha256').update(JSON.stringify(data)).digest('hex').slice(0, 12);
    };
    const specs = [
      'seeds=42',
      'kind=storage:hours=30',
      `grid=${AWKWARD}:objective=products`,
      `grid=${AWKWARD}:kind=storage`,
    ];
    expect(specs.map(digest)).toEqual(['611c1dc68997', 'cff76f4925c5', 'bdcbba467f29', '1b757ceb7c8e']);
  });

  it.each([
    'kind=offer:hours=2',
    'kind=storage:hours=3',
    `grid=${AWKWARD}:hours=2`,
    `grid=${AWKWARD}:kind=storage`,
  ])('with %s has a linear profit that equals price times quantity', (setting) => {
    for (const seed of [1, 2, 3, 4]) {
      const { objective, values } = solved(`market:${setting}:seeds=${seed}`);
      const twin = one(`market:${setting}:seeds=${seed}:objective=products`);
      expectOptimum(
        objective,
        objectiveAt(
          twin,
          twin.columnNames.map((name) => values[name]),
        ),
      );
    }
  });

  it('gives a battery at least what any plan on a grid of quantities earns, and no more than the next step could add', () => {
    const problem = one('market:kind=storage:hours=2');
    const [charge, sell] = ['charge', 'sell'].map((name) =>
      [1, 2].map((t) => problem.columnNames.indexOf(`${name}[${t}]`)),
    );
    const power = problem.upper[charge[0]];
    const profits = Array.from({ length: 21 }, (_, step) => {
      const [lower, upper] = [problem.lower.slice(), problem.upper.slice()];
      const plan = [
        [charge[0], 0],
        [sell[1], 0],
        [charge[1], (power * step) / 20],
      ];
      for (const [j, value] of plan) lower[j] = upper[j] = value;
      return optimumOf({ ...problem, lower, upper });
    });
    const [best, optimum] = [Math.max(...profits), optimumOf(problem)];
    expect(best).toBeGreaterThan(0);
    expect(optimum).toBeGreaterThan(best - 1e-6);
    expect(optimum).toBeLessThan(best + profits[1] + 1e-6);
  });

  it('obeys taps and phase shifts, prices each island, and sheds a load that nothing reaches', () => {
    const { values } = solved(`market:grid=${AWKWARD}:kind=storage:hours=1`);
    // Around the loop 10, 20, 30, the drops in angle add up to zero.
    const drop = (line, x, degrees = 0) => (values[`flow[${line},1]`] * x) / 100 + (degrees * Math.PI) / 180;
    expect(drop(1, 0.1) + drop(3, 0.05) - drop(2, 0.2 * 1.25, 3)).toBeCloseTo(0, 6);
    expect(values['balance[60,1]_dual']).toBeCloseTo(300);
    expect(values['balance[50,1]_dual'] / (0.85 * 22)).toBeCloseTo(1, 0.5);
    expect(values['rival[5,1]']).toBeCloseTo(15);
  });

  it('is feasible on a congested grid only if every load can be shed', () => {
    const path = join(folder, 'congested.m');
    const buses = '1 3 0 0 0; 2 1 0 0 0; 3 1 50 0 0; 4 1 50 0 0';
    const lines = ['1 2 0 0.1 0 1', '2 3 0 0.1 0 50', '2 4 0 0.1 0 50'].map((line) => `${line} 0 0 0 0 1`);
    writeFileSync(
      path,
      `baseMVA = 100, bus = [${buses}], gen = [1 0 0 0 0 1 100 1 200 0], branch = [${lines.join(';')}]`,
    );
    expect(optimumOf(one(`market:grid=${path}:hours=1`))).toBeNull();
    expect(optimumOf(one(`market:grid=${path}:hours=1:shedding=everywhere`))).toBeGreaterThan(250);
  });

  it('varies its owners, costs and loads with the seed', () => {
    const problems = [...generate('market:hours=1:seeds=1..6')];
    const distinct = (part) => new Set(problems.map((problem) => String(part(problem)))).size;
    expect(distinct(({ columnNames }) => columnNames.slice(0, 2))).toBeGreaterThan(2);
    expect([distinct(({ follower }) => follower.program.cost), distinct(({ rowLower }) => rowLower)]).toEqual(
      [6, 6],
    );
  });
});

describe("a market's grid file", () => {
  it('may have commas, colons, dots and equals signs in its path', () => {
    mkdirSync(join(folder, 'a,b:hours=2'));
    const paths = ['a,b:hours=2/1..3.m', 'c:d.m', '118'].map((name) => join(folder, name));
    for (const path of paths) copyFileSync(AWKWARD, path);
    const recipes = [...recipesOf(`gen:market:kind=storage:grid=${paths.join(',')}:hours=3`)];
    expect(recipes.map(({ parameters }) => parameters)).toEqual(
      paths.map((grid) => ({ grid, kind: 'storage', hours: 3 })),
    );
    expect(() => recipesOf('gen:market:grid=no,such.m:hours=3')).toThrow('no,such.m: no such file');
    expect(() => recipesOf(`gen:market:grid=${AWKWARD}:hour=3`)).toThrow('no parameter "hour"');
  });

  it('counts by its content, for resuming and for telling two of one name apart', () => {
    const path = join(folder, 'awkward-grid.m');
    const keyAfter = (edit) => {
      writeFileSync(path, edit(readFileSync(AWKWARD, 'utf8')));
      return contentHash(instances(`gen:market:grid=${path}`)[0].source);
    };
    const specs = [`gen:market:grid=${AWKWARD}`, `gen:market:grid=${path}`];
    const key = keyAfter((text) => text);
    expect(keyAfter((text) => `% a remark\n${text}`)).toBe(key);
    expect(instances(specs)).toHaveLength(1);
    expect(keyAfter((text) => text.replace('80.5', '80.6'))).not.toBe(key);
    expect(new Set(instances(specs).map(({ name }) => name)).size).toBe(2);
    expect(new Set(instances(`gen:market:grid=${AWKWARD},${path}`).map(({ name }) => name)).size).toBe(2);
  });

  it('travels with a queue job', () => {
    const path = join(folder, 'travels.m');
    copyFileSync(AWKWARD, path);
    const [instance] = instances(`gen:market:grid=${path}`);
    rmSync(path);
    const jobs = [{ name: 'sos1', settings: resolveSettings({}), solutions: false, frontiers: false }];
    const text = encodeRequest(
      { batch: crypto.randomUUID(), chunk: { jobs, tasks: [{ instance, rank: 0, key: 1 }] } },
      '1',
    );
    const problem = loadProblem(decodeRequest(text, '1').chunk.tasks[0].instance.source);
    expect(problem).toEqual({ ...one(`market:grid=${AWKWARD}`), name: 'market_hours4_travels_seed1' });
  });
});
