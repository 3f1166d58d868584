import { Command } from 'commander';
import { example, jsonOption, type OutputFlags, quietOption, warner } from '../options.ts';
import { print, printJson } from '../output.ts';

export function mergeCommand(): Command {
  const command = new Command('merge')
    .description('join run folders, such as the shards of a batch, into one')
    .argument('<run-dir...>', 'the folders to join; they are left as they are')
    .requiredOption('--out <run-dir>', 'the folder to write')
    .addOption(jsonOption())
    .addOption(quietOption())
    .action(run);
  return example(command, 'merge shard-1 shard-2 shard-3 --out run');
}

async function run(folders: string[], flags: OutputFlags & { out: string }): Promise<void> {
  const { merge } = await import('../../commands/merge.ts');
  const { folder, manifest, runs, points } = await merge(folders, {
    out: flags.out,
    onWarning: warner(flags),
  });
  const { complete } = manifest;
  if (flags.json) printJson({ folder, complete, runs: runs.numRows, points: points.numRows });
  else print(`${folder}: ${runs.numRows} runs and ${points.numRows} points${complete ? '' : ', incomplete'}`);
}
