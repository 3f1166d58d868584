// Runs one program on some files, without a shell, through this thread's guard.

import { type ChildProcess, fork } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Invocation, Transcript } from './driver.ts';
import type { Ending, Launch } from './guard.ts';

const IS_SOURCE = import.meta.url.endsWith('.ts');

let guard: { readonly child: ChildProcess; readonly folder: string } | undefined;

/** One call at a time. The files of the transcript last until the next. */
export async function runProgram(
  program: string,
  { files, args }: Invocation,
  limit: number | null,
): Promise<Ending & Transcript> {
  if (!guard?.child.connected) guard = await startGuard();
  const { child, folder } = guard;
  for (const name of readdirSync(folder)) rmSync(join(folder, name), { recursive: true, force: true });
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const patience = limit === null ? null : ([0.25 + 1.05 * limit, 1 + 1.1 * limit] as const);
  child.send({ program, args, patience } satisfies Launch);
  const ending = await nextMessage<Ending>(child);
  return {
    ...ending,
    file: (name) => (existsSync(join(folder, name)) ? readFileSync(join(folder, name)) : null),
  };
}

async function startGuard(): Promise<NonNullable<typeof guard>> {
  // Detached, so that a Ctrl-C on the terminal leaves it time to clean up.
  const child = fork(new URL(IS_SOURCE ? 'guard.ts' : 'guard.js', import.meta.url), {
    detached: true,
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    execArgv: IS_SOURCE ? ['--import', 'tsx'] : [],
  });
  return { child, folder: await nextMessage<string>(child) };
}

function nextMessage<T>(child: ChildProcess): Promise<T> {
  return new Promise((resolve, reject) => {
    const fail = (): void => reject(new Error('the process that guards the solver has ended'));
    child.once('exit', fail).once('error', fail);
    child.once('message', (message) => {
      child.off('exit', fail).off('error', fail);
      resolve(message as T);
    });
  });
}
