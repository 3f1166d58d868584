import { execFile, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { writeProblem } from '../../../src/formats/write.ts';
import { sos1Model } from '../../../src/model/formulations/sos1-model.ts';
import type { Problem } from '../../../src/model/problem.ts';
import { type Answer, type Contender, GAP, patience } from '../run.ts';

/** A difference of two processes' times resolves nothing finer. */
const LEAST_SECONDS = 0.001;

export const cbc: Contender = {
  version: () => /Version: (\S+)/.exec(spawnSync('cbc', ['-quit'], { encoding: 'utf8' }).stdout)?.[1] ?? null,
  install: 'apt-get install coinor-cbc',
  terms:
    'SOS1 sets, linear objectives only, `-preprocess off` since its preprocessing loses the sets; ' +
    'the time is that of the process, less that of one that only reads the file',
  open() {
    const folder = mkdtempSync(join(tmpdir(), 'mpec-cbc-'));
    const stop = new AbortController();
    return {
      solve: (problem, limit) => solveIn(folder, problem, limit, stop.signal),
      close() {
        stop.abort();
        rmSync(folder, { recursive: true, force: true });
      },
    };
  },
};

async function solveIn(cwd: string, problem: Problem, limit: number, signal: AbortSignal): Promise<Answer> {
  if (problem.hessian) return { status: 'unsupported', seconds: 0 };
  const secondsOf = async (commands: string): Promise<number> => {
    const start = performance.now();
    const options = { cwd, signal, timeout: Math.ceil(patience(limit)), maxBuffer: Infinity };
    await promisify(execFile)('cbc', `model.mps ${commands}`.split(' '), options);
    return (performance.now() - start) / 1000;
  };
  writeFileSync(join(cwd, 'model.mps'), writeProblem(sos1Model(problem), 'mps').text);
  for (const file of ['verdict', 'point']) rmSync(join(cwd, file), { force: true });
  try {
    const reading = await secondsOf('-quit');
    // CBC 2.10 ignores OBJSENSE, and its text solution has too few digits for the check.
    const whole = await secondsOf(
      `-${problem.sense} -preprocess off -ratioGap ${GAP} -allowableGap ${GAP} -timeMode elapsed ` +
        `-seconds ${limit} -solve -solution verdict -saveSolution point`,
    );
    const seconds = Math.max(LEAST_SECONDS, whole - reading);
    const [verdict] = readFileSync(join(cwd, 'verdict'), 'utf8').split('\n');
    const point = (): number[] => pointIn(readFileSync(join(cwd, 'point')));
    if (verdict.startsWith('Optimal')) return { status: 'optimal', seconds, x: point() };
    if (verdict.startsWith('Stopped'))
      return { status: 'time-limit', seconds, x: verdict.includes('no integer solution') ? null : point() };
    if (/infeasible/i.test(verdict)) return { status: 'infeasible', seconds };
    return { status: /unbounded/i.test(verdict) ? 'unbounded' : 'error', seconds, note: verdict };
  } catch (error) {
    const { killed, message } = error as Error & { killed?: boolean };
    return { status: killed ? 'time-limit' : 'error', seconds: limit, note: message.split('\n')[0] };
  }
}

/** The file holds two 32-bit counts, then as doubles the objective, two vectors on the rows, and the point. */
function pointIn(file: Buffer): number[] {
  const [rows, columns] = [file.readInt32LE(0), file.readInt32LE(4)];
  return Array.from({ length: columns }, (_, j) => file.readDoubleLE(16 + 16 * rows + 8 * j));
}
