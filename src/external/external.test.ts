import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { CLI, scratch, start, until } from '../../fixtures/batches.ts';
import {
  compare,
  example1,
  example2,
  example3,
  example4,
  exp,
  Model,
  openRun,
  stats,
  sum,
} from '../index.ts';

const has = (program) => spawnSync(program, ['--version'], { input: '' }).error === undefined;
const answers = (results) =>
  [...results.rows()].map(({ status, objective }) => [status, objective && Number(objective.toFixed(5)) + 0]);

/** A program that passes for SCIP, and runs `body` in its working folder. */
function fakeSolver(folder, body) {
  const file = join(folder, 'scip $(false); x');
  writeFileSync(file, `#!/bin/sh\n[ "$1" = --version ] && echo 'SCIP version 1.2.3' && exit\n${body}\n`);
  chmodSync(file, 0o755);
  return file;
}

function isRunning(pid) {
  return (
    spawnSync('ps', ['-o', 'stat=', '-p', pid], { encoding: 'utf8' }).stdout.trim().replace(/^Z.*/, '') !== ''
  );
}

describe("the user's own solver", () => {
  // Table 1 of the paper, and the optima of Examples 2 and 3.
  it.for(['scip', 'cbc', 'highs'])(
    "gives the paper's answers: %s (skipped if not installed)",
    async (solver, { skip }) => {
      skip(!has(solver));
      const methods = [`penalty:L=0.1,1,5:solver=${solver}`, `relaxation:solver=${solver}`];
      const results = await compare(example1(), { methods, workers: 1 });
      expect(answers(results).slice(0, 3)).toEqual([
        ['feasible', 0],
        ['not-complementary', 3],
        ['feasible', 6],
      ]);
      expect(answers(results)[3][1]).toBe(0);
      expect(results.manifest.versions[`solver ${solver}`]).toMatch(/^\d+\.\d+/);
      const exact = await compare([example2(), example3(), 'fixtures/cases/infeasible-pair.lp'], {
        methods: [solver === 'highs' ? 'big-m:M=100:solver=highs' : `sos1:solver=${solver}`],
        workers: 1,
      });
      // An M that was guessed proves nothing.
      const third = solver === 'highs' ? 'feasible' : 'optimal';
      expect(answers(exact)).toEqual([
        ['optimal', 0],
        [third, -20],
        ['infeasible', null],
      ]);
    },
  );

  it.skipIf(!has('cbc'))('is not unbounded for having an unbounded relaxation (needs cbc)', async () => {
    const model = new Model('empty');
    const [x, y, z] = model.variables('x', 3);
    model.minimize(z.times(-1)).constrain(x.ge(1)).constrain(y.ge(1)).constrain(z.ge(x)).sos1([x, y]);
    const results = await compare(model.build(), { methods: ['sos1:solver=cbc'], workers: 1 });
    expect(['no-solution', 'infeasible']).toContain(answers(results)[0][0]);
  });

  it.skipIf(!has('ipopt'))('is any AMPL driver, whose word proves nothing (needs ipopt)', async () => {
    const results = await compare([example4(), 'fixtures/cases/infeasible-pair.lp'], {
      methods: ['penalty:L=10:solver=ipopt'],
      workers: 1,
    });
    const [solved, other] = results.rows('runs');
    // Table 2 of the paper.
    expect(solved).toMatchObject({ status: 'feasible', objective: expect.closeTo(-11 / 3, 4), bound: null });
    expect(other.status).not.toBe('infeasible');
    expect(results.manifest.versions['solver ipopt']).toMatch(/^3\./);
  });

  it.skipIf(!has('scip'))('gets the nonlinear parts of a model, in its sense (needs scip)', async () => {
    // y = max(0, 1 - x), so the objective is x + 2 (1 - x) - exp(x) on [0, 1] and x - exp(x) beyond: at most 1, at 0.
    const model = new Model();
    const [x, y] = [model.variable('x', { upper: 3 }), model.variable('y', { upper: 5 })];
    const problem = model
      .maximize(sum(x, y.times(2), exp(x).times(-1)))
      .complement(y, sum(y, x, -1))
      .build();
    const results = await compare(problem, {
      methods: ['sos1:solver=scip', 'sos1-schur:solver=scip'],
      workers: 1,
    });
    expect([...results.rows('runs')].map(({ objective }) => objective)).toEqual(
      Array(2).fill(expect.closeTo(1, 5)),
    );
  });

  it('has its point checked, and its claim set against the other runs', async () => {
    const folder = scratch();
    const run = async (body) =>
      compare(example2(), { methods: [`sos1:solver=${fakeSolver(folder, body)}`, 'sos1'], workers: 1 });
    const [lie] = (
      await run("printf 'solution status: optimal solution found\\nobjective value: -9\\nx0 9\\n' >answer")
    ).rows();
    expect([lie.status, lie.message]).toEqual(['error', expect.stringMatching(/1\.2\.3.*breaks/)]);
    const { contradictions } = stats(await run("echo 'solution status: infeasible' >answer"));
    expect(contradictions).toMatchObject([
      { against: 'sos1', reason: expect.stringContaining('says infeasible') },
    ]);
    const [crash] = (await run('echo no licence; exit 3')).rows();
    expect([crash.status, crash.message]).toEqual([
      'error',
      expect.stringMatching(/exit code 3.*no licence/),
    ]);
  });

  it('is ended at the time limit, even if it ignores the request', async () => {
    const solver = fakeSolver(scratch(), "trap '' INT; sleep 100");
    const results = await compare(example2(), {
      methods: [`sos1:solver=${solver}`],
      timeLimit: 0.3,
      workers: 1,
    });
    expect(answers(results)).toEqual([['time-limit', null]]);
  });

  it.each(['SIGINT', 'SIGKILL'] as const)(
    'ends with its batch at %s, and leaves no files',
    async (signal) => {
      const folder = scratch();
      const note = join(folder, 'note');
      const solver = fakeSolver(folder, `sleep 100 & echo "$! $PWD" >${note}; wait`);
      const { child } = start([...CLI, 'compare', 'gen:example-1', '--method', `sos1:solver=${solver}`]);
      await until(() => existsSync(note) && readFileSync(note, 'utf8').endsWith('\n'));
      const [pid, workingFolder] = readFileSync(note, 'utf8').trim().split(' ');
      expect(isRunning(pid)).toBe(true);
      child.kill(signal);
      await until(() => !isRunning(pid) && !existsSync(workingFolder));
    },
  );

  it('is refused before any work if it is missing', async () => {
    await expect(compare(example1(), { methods: ['sos1:solver=no-such-solver'] })).rejects.toThrow(
      /no such program/,
    );
  });
});

describe('variants', () => {
  it('have rows and resume keys of their own, however they are spelled', async () => {
    const out = join(scratch(), 'run');
    const first = await compare(example1(), { methods: ['penalty:L=0.1,1', 'big-m:M=1e3'], out });
    expect(answers(first)).toEqual([
      ['feasible', 0],
      ['not-complementary', 3],
      ['feasible', 0],
    ]);
    const second = await compare(example1(), { methods: ['penalty: L=1/10,5', 'big-m:m=1000'], out });
    expect(second.progress).toMatchObject({ done: 3, reused: 2 });
    expect([...openRun(out).runs.getChild('method')].sort()).toEqual([
      'big-m:M=1000',
      'penalty:L=0.1',
      'penalty:L=1',
      'penalty:L=5',
    ]);
  });

  it('are never replaced in silence', async () => {
    const out = join(scratch(), 'run');
    const warningsOf = async (options) => {
      const warnings = [];
      await compare(example1(), {
        methods: ['penalty'],
        out,
        onWarning: (text) => warnings.push(text),
        ...options,
      });
      return warnings.join();
    };
    expect([await warningsOf({ L: 1 }), await warningsOf({ L: 1 })]).toEqual(['', '']);
    expect(await warningsOf({ L: 2 })).toMatch(/rows of penalty from other settings.*replaced/);
    expect(await warningsOf({ L: 1 })).toMatch(/replaced/);
    expect(await warningsOf({ L: 1, timeLimit: 9 })).toMatch(/another time limit/);
  });

  it.each([
    ['sos1:L=1', /sos1 takes no L/],
    ['frontier:solver=scip', /frontier takes no solver/],
    ['penalty:10', /KEY=VALUES/],
    ['penalty:L=1,', /missing/],
    ['penalty:L=-1', /method penalty:L=-1: L/],
    ['penalty:L=1:L=2', /twice/],
    ['big-m:M=big', /neither a number nor a range/],
    ['sos1:engin=highs', /Did you mean engine/],
    ['penalty:L=1..1000000000', /at most 1000 variants/],
  ])('refuse %s', async (spec, message) => {
    await expect(compare(example1(), { methods: [spec] })).rejects.toThrow(message);
  });
});
