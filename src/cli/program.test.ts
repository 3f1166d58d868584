import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { CLI, scratch, start } from '../../fixtures/batches.ts';
import { cli } from '../../fixtures/cli.ts';
import { COMMANDS } from './command-list.ts';

const [ONE, TWO, THREE, FOUR] = [1, 2, 3, 4].map((k) => `fixtures/paper/example-${k}.lp`);

const json = async (...args) => JSON.parse((await cli(...args, '--json')).stdout);

describe('--json', () => {
  const run = {
    instance: 'example-3',
    method: 'sos1',
    status: 'optimal',
    objective: -20,
    bound: -20,
    complementary: true,
    maxViolation: 0,
    seconds: expect.any(Number),
  };

  it('has the fields of solve and compare', async () => {
    expect(await json('solve', THREE)).toMatchObject({ ...run, values: { x3: 20 } });
    expect(await json('compare', THREE, '--methods', 'sos1')).toMatchObject({ runs: [run] });
    expect(await json('solve', 'fixtures/cases/infeasible-pair.lp')).toMatchObject({
      status: 'infeasible',
      objective: null,
    });
  });

  it('has the fields of sweep', async () => {
    const point = {
      instance: 'example-1',
      L: 1,
      status: 'not-complementary',
      f: 3,
      fPen: 3.5,
      complementary: false,
      maxViolation: 3,
    };
    expect(await json('sweep', ONE, '--L', '1')).toMatchObject({ points: [point] });
  });

  it('has the fields of frontier, with null for infinity', async () => {
    expect(await json('frontier', THREE)).toMatchObject({
      segments: [
        { lFrom: 0, lTo: 2, f: -30, complementary: 'none' },
        { lFrom: 2, lTo: null, f: -10, fPen: 0, complementary: 'all' },
      ],
      breakpoints: [
        { L: 0, complementary: 'none' },
        { L: 2, complementary: 'some' },
      ],
      lBar: 2,
      theorem4Applies: true,
      seconds: expect.any(Number),
    });
  });

  it('is an empty list for an empty shard', async () => {
    expect(await json('compare', ONE, '--shard', '2/2')).toEqual({ runs: [] });
  });
});

describe('the terminal', () => {
  it("shows the paper's Table 1, and draws it", async () => {
    const file = join(scratch(), 'frontier.svg');
    const { stdout } = await cli('frontier', ONE, '--plot', file);
    expect(stdout).toMatch(/^\(2\/9, 2\) +3 +3\.5 +none/m);
    expect(stdout).toContain('All of this is exact');
    expect(readFileSync(file, 'utf8')).toContain('<svg');
  });

  it('says when no L works, and which verdicts are sampled', async () => {
    expect((await cli('frontier', TWO)).stdout).toContain('No L gives a complementary solution');
    expect((await cli('frontier', FOUR)).stdout).not.toContain('All of this is exact');
  });

  it('abridges a long map, but keeps its ends', async () => {
    const { stdout } = await cli('frontier', 'gen:lpcc-yu:pairs=30');
    expect(stdout).toMatch(/^0 <= L < .*^L >= .*Each row sums up a stretch of L/ms);
    expect(stdout.split('\n').length).toBeLessThan(80);
  });

  it('counts per method what is complementary, optimal and proved', async () => {
    // At a large L, Examples 1 and 3 give 6 and -10 where the optima are 0 and -20: gaps of 600 % and 50 %.
    const { stdout } = await cli('compare', ONE, TWO, THREE);
    expect(stdout).toMatch(/^penalty +3 +2 +0 +0 +3 +0 +0 +0$/m);
    expect(stdout).toMatch(/^penalty +2 +325 /m);
    expect(stdout).toMatch(/^sos1 +3 +3 +3 +3 +0 +0 +0 +0$/m);
  });
});

describe('the penalty methods', () => {
  it('take one L per pair', async () => {
    expect((await json('solve', ONE, '--method', 'penalty', '--L', '1,1,1')).objective).toBe(3);
  });

  it("take adaptive's JSON as weights", async () => {
    const file = join(scratch(), 'adaptive.json');
    writeFileSync(
      file,
      `\uFEFF${(await cli('solve', TWO, '--method', 'adaptive', '--json')).stdout}`,
      'utf16le',
    );
    expect(await json('solve', TWO, '--method', 'penalty', '--weights', file)).toMatchObject({
      status: 'feasible',
      values: { y: 0 },
    });
  });
});

describe('exit codes', () => {
  it.each([
    [['slove', ONE], /Did you mean solve\?/],
    [['solve', ONE, '--time-limt', '5'], /Did you mean --time-limit\?/],
    [['solve', ONE, '--method', 'adaptiv'], /Did you mean adaptive\?/],
    [['compare', ONE, '--methods', 'penalty,bigm'], /Did you mean big-m\?/],
    [['solve', ONE, '--workers', '1.5'], /whole number/],
    [['solve', ONE, '--tolerance', 'gap=5'], /tolerances\.gap/],
    [['solve', ONE, TWO], /too many arguments/],
    [['solve', 'missing.lp'], /missing\.lp/],
    [['solve', 'LICENSE'], /LICENSE:1/],
    [['sweep', ONE], /--L/],
    [['sweep', ONE, '--L', 'log:0:1:5'], /above 0/],
    [['compare', ONE, '--queu=redis://:secret@localhost'], /'--queu=redis:\/\/\*\*\*@localhost'/],
    [[], /Usage/],
  ])('are 2 for %j, without a stack trace', async (args, message) => {
    const { code, stdout, stderr } = await cli(...args);
    expect([code, stdout]).toEqual([2, '']);
    expect(stderr).toMatch(message);
    expect(stderr).not.toMatch(/^\s+at /m);
  });

  it('are 0 whatever the verdict, and 1 for a batch with an error row', async () => {
    expect(await cli('solve', TWO, '--method', 'penalty', '--quiet')).toMatchObject({ code: 0, stderr: '' });
    const { code, stdout, stderr } = await cli('compare', ONE, 'package.json', '--methods', 'sos1', '--json');
    expect(code).toBe(1);
    expect(JSON.parse(stdout).runs.map((row) => row.status)).toEqual(['optimal', 'error']);
    expect(stderr).toContain('package.json');
  });
});

describe('--help', () => {
  it.each(COMMANDS.map((command) => command().name()))('has an example for %s', async (name) => {
    const { code, stdout } = await cli(name, '--help');
    expect(code).toBe(0);
    expect(stdout).toMatch(new RegExp(`Examples?:\\n +mpec-sweep ${name} `));
  });
});

describe('a process', () => {
  const traced = [process.execPath, '--import', './fixtures/loaded-modules.mjs'];
  const HEAVY = /node_modules\/(@observablehq|linkedom|bullmq|ioredis|piscina)\//;

  it('loads no plotting, queue, pool or Arrow code to solve a tiny model', async () => {
    const { ended, output } = start([...traced, CLI[1], 'solve', ONE]);
    expect(await ended).toBe(0);
    expect(output.stderr).toContain('node_modules/commander/');
    expect(output.stderr).not.toMatch(HEAVY);
    expect(output.stderr).not.toContain('apache-arrow');
  });

  it('loads none of them but Arrow with the library, and ends by itself after a batch on the pool', async () => {
    const script = `const { compare } = await import('./dist/src/index.js'); console.error('IMPORTED');
      console.log((await compare('gen:lpcc-yu:pairs=3:seeds=1..40', { workers: 1 })).runs.numRows);`;
    const { ended, output } = start([...traced, '--input-type=module', '-e', script]);
    expect([await ended, output.stdout]).toEqual([0, '80\n']);
    const [before, after] = output.stderr.split('IMPORTED');
    expect(before).not.toMatch(HEAVY);
    expect(after).toContain('piscina');
  });
});
