import { Command } from 'commander';
import type { ReportOptions } from '../../report/report.ts';
import { example, type OutputFlags, warner } from '../options.ts';
import { print, printJson } from '../output.ts';
import { withStatisticsFlags } from './stats.ts';

export function reportCommand(): Command {
  const command = new Command('report')
    .description('write the findings, figures and tables of runs as one HTML page')
    .option('--out <file.html>', 'the page (default: report.html in the first run folder)')
    .option('--svg <dir>', 'also write each figure as a file of its own')
    .option('--instances <n>', 'the most instances whose frontier is drawn (default: 12)', Number);
  withStatisticsFlags(command).action(run);
  return example(command, 'report run', 'report run sweep --reference optima.csv --svg figures');
}

async function run(
  folders: string[],
  { json, quiet, ...options }: OutputFlags & ReportOptions,
): Promise<void> {
  const { report } = await import('../../report/report.ts');
  const { file, figures, warnings } = await report(folders, options);
  warnings.forEach(warner({ quiet }));
  if (json) printJson({ file, figures });
  else print([file, ...figures].join('\n'));
}
