import { Command } from 'commander';
import { type BatchFlags, runShown, withBatchFlags } from '../batch.ts';
import { example } from '../options.ts';
import { print, printJsonRows } from '../output.ts';

export function sweepCommand(): Command {
  const command = new Command('sweep')
    .description('solve the penalty problem at many values of L')
    .requiredOption('--L <spec>', 'a list such as 0,0.5,10, or lin:FROM:TO:COUNT, or log:FROM:TO:COUNT');
  withBatchFlags(command).action(run);
  return example(command, 'sweep model.lp --L 0,0.5,10', 'sweep models/ --L log:1e-3:1e3:1000 --out sweep');
}

async function run(inputs: string[], flags: BatchFlags & { L: string }): Promise<void> {
  const { sweep } = await import('../../commands/sweep.ts');
  const result = await runShown(flags, 'points', (options) => sweep(inputs, { ...options, L: flags.L }));
  if (flags.json) await printJsonRows('points', result.rows('points'));
  else print((await import('../../report/terminal/batch.ts')).sweepText(result.rows('points')));
}
