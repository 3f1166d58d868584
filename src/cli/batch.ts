// What compare and sweep have in common: flags, progress, and the report of errors.

import type { Command } from 'commander';
import type { BatchResult } from '../coordinator/batch.ts';
import type { BatchOptions } from '../coordinator/options.ts';
import type { PointRow, RunRow } from '../results/columns.ts';
import { Interrupted } from './interruption.ts';
import { type RunFlags, runOptionsOf, withRunFlags } from './options.ts';
import { note } from './output.ts';

export interface BatchFlags extends RunFlags {
  readonly shard?: string;
  readonly queue?: string;
  readonly rerunTimeouts?: boolean;
}

const MOST_ERRORS = 10;

export function withBatchFlags(command: Command): Command {
  return withRunFlags(
    command.argument('<input...>', 'model files, folders, globs, or gen:FAMILY[:NAME=VALUES]...'),
  )
    .option('--rerun-timeouts', 'in the run folder, run again only what reached its time limit')
    .option('--shard <i/n>', 'run every nth instance, from the ith on; merge joins the shards')
    .option('--queue <url>', 'hand the work to the workers of a Redis server, redis://HOST');
}

/** Runs a batch with its progress shown, and sets exit code 1 if it has `error` rows. */
export async function runShown(
  flags: BatchFlags,
  table: 'runs' | 'points',
  run: (options: BatchOptions) => Promise<BatchResult>,
): Promise<BatchResult> {
  const { shard, queue, rerunTimeouts, quiet, out } = flags;
  const { describeBatch, withProgressShown } = await import('./progress.ts');
  let result: BatchResult;
  try {
    result = await withProgressShown(flags, describeBatch, (onProgress) =>
      run({ ...runOptionsOf(flags), shard, queue, rerunTimeouts, onProgress }),
    );
  } catch (error) {
    if (error instanceof Interrupted && out !== undefined)
      error.message += `; the same command resumes in ${out}`;
    throw error;
  }
  const { done, reused, errors } = result.progress;
  if (errors > 0) {
    process.exitCode = 1;
    noteErrors(result.rows(table), errors);
  }
  if (out !== undefined && !quiet) note(`${out}: ${done - reused} run, ${reused} reused`);
  return result;
}

function noteErrors(rows: Iterable<RunRow | PointRow>, count: number): void {
  const lines = new Set<string>();
  const causes = new Set<string>();
  for (const row of rows) {
    const cause = `${row.instance} ${row.message}`;
    if (row.status !== 'error' || causes.has(cause)) continue;
    causes.add(cause);
    lines.add(
      `error: ${row.instance}${'method' in row && row.sense !== null ? ` by ${row.method}` : ''}: ${row.message}`,
    );
    if (lines.size === MOST_ERRORS) break;
  }
  for (const line of lines) note(line);
  if (count > lines.size) note(`${count} runs in all ended in an error`);
}
