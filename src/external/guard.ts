// A small process that runs solvers for one thread. Its channel closes however that thread or its process
// ends, even by SIGKILL, and it then kills the solver and removes its files.

import { type ChildProcess, spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export interface Launch {
  readonly program: string;
  readonly args: readonly string[];
  /** When to ask the program to stop, and when to kill it, in seconds. */
  readonly patience: readonly [interrupt: number, kill: number] | null;
}

export interface Ending {
  readonly seconds: number;
  readonly log: string;
  readonly isLate: boolean;
  /** Null after exit code 0. */
  readonly fault: string | null;
}

const LOG_CHARACTERS = 1 << 16;
const ONE_THREAD = { OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1', MKL_NUM_THREADS: '1' };
const LONGEST_TIMER = 2 ** 31 - 1;

const folder = mkdtempSync(join(tmpdir(), 'mpec-solver-'));
let running: ChildProcess | undefined;

/** Reaches what the program has started too, where the system has process groups. */
function signal(name: NodeJS.Signals): void {
  if (running?.pid === undefined) return;
  try {
    process.kill(-running.pid, name);
  } catch {
    running.kill(name);
  }
}

function launch({ program, args, patience }: Launch): void {
  const start = performance.now();
  const env = { ...process.env, ...ONE_THREAD };
  const child = spawn(program, args, { cwd: folder, env, detached: true, stdio: ['ignore', 'pipe', 'pipe'] });
  running = child;
  let [log, isLate] = ['', false];
  let fault: string | null = null;
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text: string) => {
      log = (log + text).slice(-LOG_CHARACTERS);
    });
  }
  const timers = (patience ?? []).map((seconds, k) =>
    setTimeout(
      () => {
        isLate = true;
        signal(k === 0 ? 'SIGINT' : 'SIGKILL');
      },
      Math.min(1000 * seconds, LONGEST_TIMER),
    ),
  );
  child.on('error', (error) => {
    fault = error.message;
  });
  child.on('exit', () => signal('SIGKILL'));
  child.on('close', (code, cause) => {
    timers.forEach(clearTimeout);
    running = undefined;
    if (code !== 0) fault ??= cause === null ? `exit code ${code}` : `signal ${cause}`;
    process.send?.({ seconds: (performance.now() - start) / 1000, log, isLate, fault } satisfies Ending);
  });
}

process.on('message', launch);
for (const event of ['disconnect', 'SIGTERM']) process.on(event, () => process.exit());
process.on('exit', () => {
  signal('SIGKILL');
  rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
});
process.send?.(folder);
