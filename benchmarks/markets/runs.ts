// The runs that the market benchmark compares. Each is a fresh process, and its time is that of the solve
// alone: without the start of the process, the reading of the file and the loading of WebAssembly.

import { fileURLToPath } from 'node:url';
import type { Frontier } from '../../src/commands/frontier.ts';
import { openRun } from '../../src/results/open-run.ts';
import { CLI, newFolder, runNode } from '../batches/processes.ts';

const HIGHS_PROCESS = fileURLToPath(new URL('highs-process.mjs', import.meta.url));
const SWEEP_PROCESS = fileURLToPath(new URL('sweep-process.mjs', import.meta.url));

/** f + L fPen at its optimum, or f - L fPen for a maximisation; null without an optimum. */
export interface Optimum {
  readonly L: number;
  readonly value: number | null;
}

export interface TimedOptima {
  readonly seconds: number;
  /** Once the code is compiled: the same solve for HiGHS, and the frontier for us. */
  readonly warmSeconds: number;
  readonly optima: readonly Optimum[];
}

export interface FrontierRun {
  readonly map: Frontier;
  /** Of the whole process. */
  readonly wallSeconds: number;
  readonly peakMegabytes: number;
}

export async function runFrontier(
  file: string,
  { cli = CLI, workers = 1, timeLimit = 120 } = {},
): Promise<FrontierRun> {
  const flags = ['--json', '--workers', `${workers}`, '--time-limit', `${timeLimit}`];
  const { stdout, seconds, peakMegabytes } = await runNode([cli, 'frontier', file, ...flags]);
  return { map: JSON.parse(stdout), wallSeconds: seconds, peakMegabytes };
}

export async function runHighs(file: string, Ls: readonly number[]): Promise<TimedOptima> {
  return JSON.parse((await runNode([HIGHS_PROCESS, file, ...Ls.map(String)])).stdout);
}

export async function runSweep(file: string, spec: string): Promise<TimedOptima> {
  return JSON.parse((await runNode([SWEEP_PROCESS, file, spec])).stdout);
}

/** The frontiers of the files as batches, one process for each list, side by side. The time is the wall time. */
export async function runBatches(
  lists: readonly (readonly string[])[],
  workers: number,
): Promise<{ seconds: number; outcomes: string[] }> {
  const parts = await Promise.all(
    lists.map(async (files) => {
      const out = newFolder();
      const flags = ['--methods', 'frontier', '--workers', `${workers}`, '--out', out, '--quiet'];
      return { out, ...(await runNode([CLI, 'compare', ...files, ...flags])) };
    }),
  );
  const rows = parts.flatMap(({ out }) => openRun(out).runs.toArray());
  return {
    seconds: Math.max(...parts.map((part) => part.seconds)),
    outcomes: rows.map(({ instance, status, objective }) => `${instance} ${status} ${objective}`).sort(),
  };
}
