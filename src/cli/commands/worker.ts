import { Command } from 'commander';
import { interruption } from '../interruption.ts';
import {
  example,
  type OutputFlags,
  positive,
  quietOption,
  repeated,
  warner,
  workersOption,
} from '../options.ts';
import { note } from '../output.ts';

type Flags = OutputFlags & {
  readonly queue: string;
  readonly workers?: number;
  readonly lease?: number;
  readonly allowSolver?: string[];
};

export function workerCommand(): Command {
  const command = new Command('worker')
    .description('run the tasks of a queue on this machine, until Ctrl-C')
    .requiredOption('--queue <url>', 'the Redis server, redis://HOST')
    .addOption(workersOption())
    .option(
      '--lease <seconds>',
      'how long this worker may be silent before its tasks go to another (default: 15)',
      positive,
    )
    .option(
      '--allow-solver <name[=path]>',
      'a solver that jobs may ask for with solver=NAME; may be repeated (default: none)',
      repeated,
    )
    .addOption(quietOption())
    .action(run);
  return example(command, 'worker --queue redis://localhost:6379 --workers 8');
}

async function run(flags: Flags): Promise<void> {
  const { worker } = await import('../../commands/worker.ts');
  const { queue, workers, lease: leaseSeconds, allowSolver: allowSolvers, quiet } = flags;
  const onReady = (): void => {
    if (!quiet) note('waiting for tasks');
  };
  await worker({
    queue,
    workers,
    leaseSeconds,
    allowSolvers,
    signal: interruption(),
    onWarning: warner(flags),
    onReady,
  });
}
