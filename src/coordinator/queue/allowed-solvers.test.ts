import { spawnSync } from 'node:child_process';
import { expect, it, onTestFinished } from 'vitest';
import { scratch, start, until } from '../../../fixtures/batches.ts';
import { hasRedis, redisServer } from '../../../fixtures/redis.ts';
import { compare, example2, openRun, worker } from '../../index.ts';
import { allowedSolvers, withOwnPrograms } from './allowed-solvers.ts';

const hasCbc = spawnSync('cbc', ['-quit']).status === 0;

it('runs no path that a job names, even that of an allowed program', () => {
  const allowed = allowedSolvers([`mine=${process.execPath}`]);
  const chunkOf = (program) => ({ jobs: [{ name: 'sos1', solver: { program, version: null } }], tasks: [] });
  expect(withOwnPrograms(chunkOf('mine'), allowed).jobs[0].solver.program).toBe(process.execPath);
  for (const program of [process.execPath, './mine', 'node'])
    expect(() => withOwnPrograms(chunkOf(program), allowed)).toThrow(/may not run/);
});

it.skipIf(!hasRedis() || !hasCbc)(
  'has a worker run the solvers it allows, and no other (needs redis-server and cbc)',
  async () => {
    const { port, args } = await redisServer(scratch());
    const server = start(['redis-server', ...args]);
    await until(() => /ready to accept/i.test(server.output.stdout));
    const [queue, out, stop] = [`redis://127.0.0.1:${port}`, scratch(), new AbortController()];
    const stopped = worker({
      queue,
      workers: 1,
      allowSolvers: ['mine=cbc'],
      signal: stop.signal,
      onWarning: () => {},
    });
    onTestFinished(() => {
      stop.abort();
      return stopped;
    });
    const run = (solver) =>
      compare(example2(), { methods: [`sos1:solver=${solver}`], queue, out, onWarning: () => {} });
    expect([...(await run('mine')).rows()]).toMatchObject([{ status: 'optimal', objective: 0 }]);
    expect(openRun(out).manifest.versions['solver mine']).toMatch(/^\d+\.\d+/);
    await expect(run('cbc')).rejects.toThrow(/may not run "cbc"/);
    await expect(run('/usr/bin/cbc')).rejects.toThrow(/takes no path/);
  },
);
