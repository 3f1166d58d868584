// The user's own solvers: which driver a program takes, and its version.

import { spawnSync } from 'node:child_process';
import { basename, resolve } from 'node:path';
import { InputError } from '../model/errors.ts';
import type { Driver } from './driver.ts';
import { ampl, ipopt } from './drivers/ampl.ts';
import { cbc } from './drivers/cbc.ts';
import { highs } from './drivers/highs.ts';
import { scip } from './drivers/scip.ts';

export interface SolverProgram {
  /** A name to look for on the PATH, or an absolute path. */
  readonly program: string;
  /** Null where another machine runs it. */
  readonly version: string | null;
}

const VERSION_MILLISECONDS = 20_000;

export function isBareName(solver: string): boolean {
  return /^\w[\w.+-]*$/.test(solver);
}

/** The name of its file tells what a program is. Any other is taken for an AMPL driver. */
export function driverOf(program: string): Driver {
  const name = basename(program).toLowerCase();
  return (
    Object.entries({ scip, cbc, highs, ipopt }).find(([known]) =>
      new RegExp(`^${known}(?![a-z])`).test(name),
    )?.[1] ?? ampl
  );
}

/** Runs the program once, so that one which is missing is refused before any work starts. */
export function findProgram(solver: string): SolverProgram {
  const program = isBareName(solver) ? solver : resolve(solver);
  const { error, stdout, stderr } = spawnSync(program, driverOf(program).versionArgs, {
    encoding: 'utf8',
    input: '',
    timeout: VERSION_MILLISECONDS,
    killSignal: 'SIGKILL',
  });
  if (error) {
    const { code } = error as NodeJS.ErrnoException;
    const cause = code === 'ENOENT' ? 'there is no such program' : `it cannot be run (${code})`;
    throw new InputError('usage', `solver=${solver}: ${cause}; put it on the PATH, or give its path`);
  }
  return { program, version: /\d+\.\d+(\.\d+)?/.exec(stdout + stderr)?.[0] ?? 'unknown' };
}

/** The key of the program's version in a manifest. */
export function manifestName({ program }: SolverProgram): string {
  return `solver ${basename(program)}`;
}

/** How the message of each of the program's rows starts. */
export function signature({ program, version }: SolverProgram): string {
  return `${basename(program)} ${version}: `;
}

export function versionInMessage(message: string | null): string | null {
  return /^\S+ ([\d.]+|unknown): /.exec(message ?? '')?.[1] ?? null;
}
