import { execFile, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { scratch, timeless, until } from '../fixtures/batches.ts';
import { openRun } from '../src/index.ts';

const hasPrograms = ['scip', 'pdflatex'].every((program) => spawnSync(program, ['--version']).status === 0);
const [, script] = /```sh\n(.*?)```/s.exec(readFileSync('docs/experiments.md', 'utf8'));

it.skipIf(!hasPrograms)(
  'goes from instances to a PDF and a report, also if killed halfway (needs scip and pdflatex)',
  async () => {
    const [programs, whole, killed] = [scratch(), scratch(), scratch()];
    symlinkSync(resolve('dist/src/cli/main.js'), join(programs, 'mpec-sweep'));
    const env = { ...process.env, PATH: `${programs}${delimiter}${process.env.PATH}` };
    const run = (cwd) => promisify(execFile)('bash', ['-ec', script], { cwd, env });
    const journalBytes = (folder) =>
      statSync(join(folder, 'run/journal.bin'), { throwIfNoEntry: false })?.size ?? 0;
    await run(whole);

    const doomed = spawn('bash', ['-ec', script], { cwd: killed, env, detached: true, stdio: 'ignore' });
    await until(() => journalBytes(killed) > journalBytes(whole) / 3);
    process.kill(-doomed.pid, 'SIGKILL');
    await once(doomed, 'close');
    expect(existsSync(join(killed, 'times.tex'))).toBe(false);
    expect((await run(killed)).stderr).toMatch(/run: [1-9]\d* run, [1-9]\d* reused/);

    const [expected, resumed] = [whole, killed].map((folder) => timeless(openRun(join(folder, 'run'))));
    expect(resumed).toEqual(expected);
    expect(resumed.runs).toHaveLength(12 * 7);
    expect(readFileSync(join(killed, 'paper.pdf'), 'latin1')).toMatch(/^%PDF/);
    expect(readFileSync(join(killed, 'paper.log'), 'utf8')).not.toContain('Overfull');
    expect(readFileSync(join(killed, 'run/report.html'), 'utf8')).toMatch(
      /sos1:solver=scip.{0,9} solves 12 of 12.*No method contradicts/s,
    );
  },
);
