import { Command, InvalidArgumentError } from 'commander';
import { parseNumber } from '../../commands/l-values.ts';
import { GROUP_KEYS } from '../../statistics/names.ts';
import type { StatsOptions } from '../../statistics/statistics.ts';
import {
  commaList,
  example,
  jsonOption,
  type OutputFlags,
  positive,
  quietOption,
  warner,
} from '../options.ts';
import { print, printJson } from '../output.ts';

export function statsCommand(): Command {
  const command = new Command('stats').description('summarise runs, and check that their answers agree');
  withStatisticsFlags(command).action(run);
  return example(
    command,
    'stats run',
    'stats run --by density',
    'stats run --by family,size --reference optima.csv --json',
  );
}

/** What stats, export and report share. */
export function withStatisticsFlags(command: Command): Command {
  return command
    .argument('<run-dir...>', 'run folders, as --out wrote them')
    .option(
      '--by <keys>',
      `group by ${GROUP_KEYS.join(', ')}, or parameters of a generator or grid, with commas between`,
      commaList,
    )
    .option('--reference <file.csv>', 'known optima to check the answers against')
    .option('--tolerance <relative>', 'within which two objectives agree (default: 1e-5)', nonNegative)
    .option('--shift <seconds>', 'of the geometric means (default: 0.01)', positive)
    .addOption(jsonOption())
    .addOption(quietOption());
}

function nonNegative(text: string): number {
  const value = parseNumber(text);
  if (value === null || value < 0) throw new InvalidArgumentError('It must be a number, 0 or more.');
  return value;
}

async function run(
  folders: string[],
  { json, quiet, ...options }: OutputFlags & StatsOptions,
): Promise<void> {
  const { stats } = await import('../../statistics/statistics.ts');
  const statistics = stats(folders, options);
  statistics.warnings.forEach(warner({ quiet }));
  if (json) printJson(statistics);
  else print((await import('../../report/terminal/statistics.ts')).statisticsText(statistics));
}
