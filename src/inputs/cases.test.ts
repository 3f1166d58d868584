import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { cli } from '../../fixtures/cli.ts';
import { expectOptimum, optimumOf } from '../../fixtures/optimum.ts';
import { fixturePath, fixtureText, scratchFolder } from '../../fixtures/reading.ts';
import { compare, convert, frontier, parseProblem, readProblem, solve, sweep } from '../index.ts';
import { resolveInputs } from './inputs.ts';

const quiet = { onWarning: () => {} };
const OFFER = fixturePath('cases/modelling/offer-dual-capped.lp');
const CASES = [
  ...fixtureText('cases/files/expected.csv')
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(','))
    .map(([file, , value]) => [`files/${file}`, Number(value)]),
  ['modelling/offer-dual-capped.lp', 20_000],
  ['modelling/indicator-pairs.lp', 92 / 15],
  ['modelling/product-row.nl', 2],
];
const WARNINGS = {
  'files/pyomo-overlapping-sos.nl': /set "sos1" has the one member/,
  'files/pyomo69-quadobj.mps': /:25: both triangles/,
  'files/text-after-endata.mps': /:11: the text after ENDATA/,
};

async function heard(action) {
  const warnings = [];
  return { result: await action({ onWarning: (message) => warnings.push(message) }), warnings };
}

describe('a file as its writer saves it', () => {
  it.each(CASES)('%s has the optimum %d', async (file, optimum) => {
    const { result, warnings } = await heard((options) =>
      readProblem(fixturePath(`cases/${file}`), { ...options, linkDuals: true }),
    );
    expectOptimum(optimumOf(result), optimum);
    expect(warnings).toEqual(file in WARNINGS ? [expect.stringMatching(WARNINGS[file])] : []);
  });
});

describe('aux files that share a model', () => {
  const files = Object.fromEntries(
    ['base.mps', 'first.aux', 'second.aux'].map((name) => [
      name,
      fixtureText(`cases/files/shared-aux/${name}`),
    ]),
  );

  it.each([
    [[''], {}, ['first', 'second']],
    [['*.aux'], {}, ['first', 'second']],
    [['*.mps'], {}, ['first', 'second']],
    [['base.mps', 'first.aux', 'second.aux'], {}, ['first', 'second']],
    [[''], { 'base.aux': files['first.aux'] }, ['base', 'first', 'second']],
    [['*.aux'], { 'base.aux': files['first.aux'] }, ['base', 'first', 'second']],
    [[''], { 'third.txt': files['first.aux'], 'paper.aux': '\\relax\n' }, ['first', 'second', 'third']],
    [[''], { 'lost.aux': files['first.aux'].replace('base', 'gone') }, ['first', 'lost', 'second']],
  ])('give one instance each for %j', (inputs, more, names) => {
    const path = scratchFolder({ ...files, ...more });
    expect([...resolveInputs(inputs.map(path), expect.unreachable)].map(({ name }) => name)).toEqual(names);
  });

  it('are named in a warning when the model is given alone', async () => {
    const path = scratchFolder(files)('base.mps');
    for (const run of [solve, compare]) {
      const { warnings } = await heard((options) => run(path, { ...options, workers: 1 }));
      expect(warnings).toEqual([expect.stringMatching(/without a follower.*first\.aux/)]);
    }
  });
});

describe('linkDuals', () => {
  it.each([
    ['solve', solve],
    ['frontier', (path, options) => frontier(path, { ...options, timeLimit: 0.05, workers: 1 })],
    ['convert', convert],
    ['compare', (path, options) => compare(path, { ...options, methods: ['sos1'], workers: 1 })],
    ['sweep', (path, options) => sweep(path, { ...options, L: [1], workers: 1 })],
  ])('is named in a warning of %s, unless it is given', async (_, run) => {
    expect((await heard((options) => run(OFFER, options))).warnings).toEqual([
      expect.stringMatching(/"balance_dual".*--link-duals/),
    ]);
    expect((await heard((options) => run(OFFER, { ...options, linkDuals: true }))).warnings).toEqual([]);
  });

  it('keeps a batch from reusing the rows of the other reading', async () => {
    const options = { ...quiet, methods: ['sos1'], workers: 1, out: scratchFolder()('run') };
    for (const [linkDuals, objective, reused] of [
      [false, 100_000, 0],
      [true, 20_000, 0],
      [true, 20_000, 1],
    ]) {
      const { runs, progress } = await compare(OFFER, { ...options, linkDuals });
      expect([runs.getChild('objective').get(0), progress.reused]).toEqual([
        expect.closeTo(objective, 3),
        reused,
      ]);
    }
  });

  it('is a flag of convert', async () => {
    expectOptimum(optimumOf(parseProblem((await cli('convert', OFFER, '--link-duals')).stdout)), 20_000);
  });

  it('links the limits of rows and bounds, and warns of a name that fits none', async () => {
    // The follower buys 5 units: 3 of a at 2, and 2 of b at 7.
    const names = ['need_dual(1)', 'a_upper_dual', 'b_lower_dual', 'typo_dual'];
    const model = `min\n ${names.join(' + ')}\nst\n need(1): a + b >= 5\nbounds\n a <= 3\nend`;
    const path = scratchFolder({ 'm.lp': model, 'm.aux': 'N 2\nM 1\nLC a\nLC b\nLR need(1)\nLO 2\nLO 7' })(
      'm.lp',
    );
    const { result, warnings } = await heard((options) => solve(path, { ...options, linkDuals: true }));
    expect(names.map((name) => result.values[name])).toEqual(
      [7, 5, 0, 0].map((value) => expect.closeTo(value)),
    );
    expect(warnings).toEqual([expect.stringContaining('not linked: "typo_dual"')]);
  });
});

describe('the command line', () => {
  it.each([['STUB -AMPLln'], ['STUB -AMPLls'], ['-s STUB'], ['STUB.nl wantsol=1']])(
    'answers %s with a .sol file',
    async (form) => {
      const path = scratchFolder();
      writeFileSync(path('a.nl'), fixtureText('cases/files/pyomo-nan-start.nl'));
      expect((await cli(...form.split(' ').map((word) => word.replace('STUB', path('a'))))).code).toBe(0);
      expect(readFileSync(path('a.sol'), 'utf8')).toMatch(/\n4\nobjno 0 0\n$/);
    },
  );

  it('refuses to generate more files than its limit', async () => {
    const { code, stderr } = await cli(
      'generate',
      'lpcc-yu:pairs=2,3:seeds=1..1000000',
      '--out',
      scratchFolder()('many'),
    );
    expect([code, stderr]).toEqual([2, expect.stringContaining('2000000 instances are more than')]);
  });
});
