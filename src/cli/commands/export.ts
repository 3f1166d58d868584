import { once } from 'node:events';
import { Command } from 'commander';
import type { ExportOptions } from '../../report/export/export.ts';
import { EXPORT_FORMATS, EXPORT_TABLES } from '../../statistics/names.ts';
import { choice, commaList, example, type OutputFlags, warner } from '../options.ts';
import { print, printJson } from '../output.ts';
import { withStatisticsFlags } from './stats.ts';

export function exportCommand(): Command {
  const command = new Command('export')
    .description('write the rows of runs, or their statistics, as Parquet, CSV, Markdown or LaTeX')
    .option(
      '--format <name>',
      `${EXPORT_FORMATS.join(', ')} (default: by the extension of --out, or csv)`,
      choice('format', EXPORT_FORMATS),
    )
    .option(
      '--table <name>',
      `${EXPORT_TABLES.join(', ')} (default: runs, or the points of a sweep)`,
      choice('table', EXPORT_TABLES),
    )
    .option('--columns <names>', 'only these, by their names in CSV, with commas between', commaList)
    .option(
      '--out <path>',
      'a file, or a folder for every table with rows (default: stdout; for Parquet, the run folder)',
    );
  withStatisticsFlags(command).action(run);
  return example(
    command,
    'export run --out runs.parquet',
    'export run --table instances --out instances.tex',
    'export run --table times --by family --format latex',
  );
}

async function run(
  folders: string[],
  { json, quiet, ...options }: OutputFlags & ExportOptions,
): Promise<void> {
  const { exportTables } = await import('../../report/export/export.ts');
  const out = options.out === '-' ? undefined : options.out;
  const { files, text, warnings } = await exportTables(folders, { ...options, out });
  warnings.forEach(warner({ quiet }));
  if (json) return printJson({ files, text: files.length > 0 ? null : String(text) });
  for (const piece of text) if (!process.stdout.write(piece)) await once(process.stdout, 'drain');
  for (const file of files) print(file);
}
