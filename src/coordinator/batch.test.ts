import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { scratch, timeless } from '../../fixtures/batches.ts';
import { valuesOfL } from '../commands/l-values.ts';
import { compare, example1, example2, example3, example4, generate, Model, sweep } from '../index.ts';

const column = (result, name, table = 'runs') => [...result.rows(table)].map((row) => row[name]);
const namesOf = async (input, options = {}) =>
  column(await compare(input, { methods: ['relaxation'], ...options }), 'instance');

function folderWith(...paths) {
  const folder = scratch();
  for (const path of paths) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    copyFileSync('fixtures/paper/example-2.lp', join(folder, path));
  }
  return folder;
}

describe('compare', () => {
  it("gives the paper's results, with null for what is absent", async () => {
    const result = await compare([example1(), example2(), example3()], { methods: ['frontier', 'sos1'] });
    expect([...result.rows('runs')]).toMatchObject([
      {
        method: 'frontier',
        lBar: 2,
        theorem4Applies: true,
        relaxationSuffices: true,
        someLWorks: true,
        pairs: 3,
      },
      { method: 'sos1', status: 'optimal', objective: 0, lBar: null, someLWorks: null, L: null },
      { status: 'not-complementary', theorem4Applies: false, someLWorks: false },
      { status: 'optimal', objective: 0 },
      { objective: -20, L: 2, relaxationSuffices: false, someLWorks: true },
      { objective: -20, sense: 'min', variables: 5, rows: 2 },
    ]);
    expect([...result.runs.getChild('theorem4Applies')]).toEqual([true, null, false, null, true, null]);
    const segments = [...result.rows('frontier')].filter(
      (row) => row.instance === 'example-1' && row.kind === 'segment',
    );
    expect(segments.map(({ lTo, complementary }) => [lTo, complementary])).toEqual([
      [expect.closeTo(2 / 9, 9), 'all'],
      [2, 'none'],
      [null, 'all'],
    ]);
  });

  it('gives the same rows on any number of workers, whoever generates the instances', async () => {
    const spec = 'gen:lpcc-yu:pairs=6:seeds=1..60';
    const options = { methods: ['penalty', 'frontier', 'sos1'], solutions: true };
    const alone = timeless(await compare(spec, { ...options, workers: 1 }));
    expect(timeless(await compare(spec, { ...options, workers: 2 }))).toEqual(alone);
    const given = timeless(await compare(generate(spec), { ...options, workers: 2 }));
    expect([given.frontier, given.solutions]).toEqual([alone.frontier, alone.solutions]);
    expect(alone.runs).toHaveLength(180);
  });

  it('makes an error row of a bad file or a grid point that cannot be built, and goes on', async () => {
    const folder = folderWith('b.lp');
    writeFileSync(join(folder, 'a.lp'), 'Minimize\n obj: x +\nSubject To\n c: x >= NaN\nEnd');
    const result = await compare([folder, { grid: { K: [-1, 10] }, build: ({ K }) => example1(K) }], {
      methods: ['sos1'],
    });
    expect([...result.rows('runs')]).toMatchObject([
      { instance: 'a', status: 'error', message: expect.stringMatching(/a\.lp:\d/), seconds: null },
      { instance: 'b', status: 'optimal' },
      { instance: 'grid_K=-1', status: 'error', message: expect.stringContaining('K > 0') },
      { instance: 'grid_K=10', status: 'optimal', parameters: '{"K":10}' },
    ]);
    expect(result.progress.errors).toBe(2);
  });

  it('draws an endless iterable lazily, reports progress, and stops at a signal', async () => {
    let drawn = 0;
    function* endless() {
      for (;;) yield example1(++drawn);
    }
    const stop = new AbortController();
    const onProgress = ({ done, total }) => {
      expect(total).toBeNull();
      if (done >= 200) stop.abort(new Error('enough'));
    };
    await expect(compare(endless(), { workers: 2, onProgress, signal: stop.signal })).rejects.toThrow(
      'enough',
    );
    expect(drawn).toBeLessThan(5000);
  });

  it.each([
    [{ methods: ['sos'] }, /Did you mean sos1\?/],
    [{ timelimit: 5 }, /Did you mean timeLimit\?/],
    [{ workers: 0 }, /workers/],
    [{ timeLimit: -1 }, /timeLimit/],
    [{ shard: '4/3' }, /a shard is i\/n/],
    [{ queue: 'http://localhost' }, /a queue is redis:/],
  ])('refuses %j', async (options, message) => {
    await expect(compare(example1(), options)).rejects.toMatchObject({
      code: 'usage',
      message: expect.stringMatching(message),
    });
  });
});

describe('instance names', () => {
  it('keep as much of the path as tells files apart', async () => {
    const folder = folderWith('x/a/m.lp', 'y/a/m.lp', 'y/b/m.lp', 'n10.lp', 'n2.lp', 'twin.lp', 'twin.txt');
    expect(await namesOf(folder)).toEqual(['n2', 'n10', 'twin.lp', 'twin.txt', 'x/a/m', 'y/a/m', 'b/m']);
  });

  it('count a file once, however it is reached', async () => {
    const folder = folderWith('with space [1]/m.lp', 'k.lp');
    expect(await namesOf([join(folder, 'with space [1]'), `${folder}/**/*.lp`, `${folder}/./k.lp`])).toEqual([
      'm',
      'k',
    ]);
  });

  it("leave out the notes and companions that a shell's * brings", async () => {
    const warnings = [];
    const paths = [
      'README.md',
      ...['aux', 'mps'].map((type) => `fixtures/cases/follower-bounds-only.${type}`),
    ];
    const readme = join(scratch(), paths[0]);
    writeFileSync(readme, 'Some notes.');
    expect(await namesOf([readme, ...paths.slice(1)], { onWarning: (text) => warnings.push(text) })).toEqual([
      'follower-bounds-only',
    ]);
    expect(warnings).toEqual([expect.stringContaining('README.md')]);
  });

  it('number problems of one name, and count overlapping recipes once', async () => {
    const names = await namesOf([
      example2(),
      new Set([example2()]),
      'gen:example-1:K=1,2',
      { family: 'example-1', parameters: { K: 2 } },
    ]);
    expect(names).toEqual(['example-2', 'example-2#2', 'example-1_K1', 'example-1_K2']);
  });

  it('refuse what holds no model', async () => {
    await expect(namesOf(scratch())).rejects.toThrow(/holds no model files/);
    await expect(namesOf('fixtures/*.nothing')).rejects.toThrow(/no model file matches/);
    await expect(namesOf([])).rejects.toThrow(/no inputs/);
    await expect(namesOf(new Model())).rejects.toThrow(/build\(\)/);
  });
});

describe('sweep', () => {
  it('crosses a grid with L, in the order given', async () => {
    const result = await sweep(
      { name: 'paper', grid: { K: [10, 20] }, build: ({ K }) => example1(K) },
      { L: '5,0.1,1' },
    );
    expect(column(result, 'instance', 'points')).toEqual([10, 10, 10, 20, 20, 20].map((K) => `paper_K=${K}`));
    expect([...result.rows('points')].slice(0, 3)).toMatchObject([
      { L: 5, f: 6, fPen: 2, complementary: true },
      { L: 0.1, f: 0, fPen: 17, complementary: true },
      { L: 1, f: 3, fPen: 3.5, complementary: false, status: 'not-complementary' },
    ]);
  });

  it('gives the same points when one instance is split over the workers', async () => {
    const [market] = generate('gen:cournot:followers=20');
    const options = { L: 'lin:0:20:40' };
    const alone = timeless(await sweep(market, { ...options, workers: 1 }));
    expect(timeless(await sweep(market, { ...options, workers: 2 }))).toEqual(alone);
    expect(alone.points.filter((point) => point.f !== null)).toHaveLength(40);
  });

  it('follows the closed form of Example 4', async () => {
    for (const { L, fPen } of (await sweep(example4(), { L: [0, 3, 20] })).rows('points')) {
      expect(fPen).toBeCloseTo((12 - Math.min(6 + L / 2, 12)) / 3, 6);
    }
  });
});

describe('a spec of L', () => {
  it('gives round values where they are meant, each once', () => {
    expect([...valuesOfL('lin:0:0.5:6')]).toEqual([0, 0.1, 0.2, 0.3, 0.4, 0.5]);
    expect([...valuesOfL('0, log:1e-2:1e2:5, 1, 2/9')]).toEqual([0, 0.01, 0.1, 1, 10, 100, 2 / 9]);
  });

  it.each([
    '',
    '1,,2',
    '-1',
    'NaN',
    '1e999',
    '0x10',
    '1/0',
    'log:0:1:5',
    'lin:0:1',
    'lin:0:1:1',
    'lin:0:1:2.5',
    'lin:0:1:1e9',
  ])('refuses "%s"', (spec) => {
    expect(() => valuesOfL(spec)).toThrow(expect.objectContaining({ name: 'InputError' }));
  });
});
