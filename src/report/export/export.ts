import { existsSync, statSync } from 'node:fs';
import { extname, join } from 'node:path';
import { InputError } from '../../model/errors.ts';
import { TABLE_NAMES, type TableName } from '../../results/columns.ts';
import {
  EXPORT_FORMATS,
  EXPORT_TABLES,
  type ExportFormat,
  type ExportTable,
  type SummaryName,
} from '../../statistics/names.ts';
import { openSources, type RunSources, type Source } from '../../statistics/sources.ts';
import { analyse, checkedOptions, type StatsOptions, warningsOf } from '../../statistics/statistics.ts';
import { type ExportedText, exportedText } from './exported-text.ts';
import { instanceSheet } from './instance-sheet.ts';
import { latex } from './latex.ts';
import { replaceFile, writeText } from './output-file.ts';
import { resultSheet, type Sheet, withColumns } from './sheet.ts';
import { summarySheet } from './summaries.ts';
import { csv, markdown } from './text-formats.ts';

export interface ExportOptions extends StatsOptions {
  /** Default: by the extension of `out`, else CSV. */
  readonly format?: ExportFormat;
  /** Default: for a folder, every result table that has rows; otherwise the first of them. */
  readonly table?: ExportTable;
  /** The columns to write, by their names in CSV. Default: all, or for Markdown and LaTeX a choice. */
  readonly columns?: readonly string[];
  /** A file, or a folder if it has no extension. Without it text is returned, and Parquet goes into the run folder. */
  readonly out?: string;
}

export interface Exported {
  readonly files: readonly string[];
  /** The table, if it went to no file. */
  readonly text: ExportedText;
  readonly warnings: readonly string[];
}

const EXTENSIONS: Record<ExportFormat, string> = {
  parquet: '.parquet',
  csv: '.csv',
  markdown: '.md',
  latex: '.tex',
};
/** What a page has room for. */
const LATEX_COLUMNS: Readonly<Record<TableName, readonly string[]>> = {
  runs: ['instance', 'method', 'status', 'objective', 'bound', 'seconds'],
  points: ['instance', 'L', 'status', 'f', 'fPen', 'maxViolation'],
  frontier: ['instance', 'kind', 'L', 'lFrom', 'lTo', 'f', 'fPen', 'complementary'],
  solutions: ['instance', 'method', 'variable', 'value'],
};
const TEXT_FORMATS = { csv, markdown, latex };

export async function exportTables(runs: RunSources, options: ExportOptions = {}): Promise<Exported> {
  const sources = openSources(runs);
  const { table } = options;
  if (table !== undefined && !EXPORT_TABLES.includes(table)) throw unknown('table', table, EXPORT_TABLES);
  const isFile = options.out !== undefined && namesFile(options.out);
  const format = chooseFormat(options.format, isFile ? options.out : undefined);
  const out = options.out ?? (format === 'parquet' ? onlyFolder(sources) : undefined);
  const { sheets, warnings } = sheetsOf(sources, options, format, out !== undefined && !isFile);

  if (out === undefined) {
    const text = exportedText(() => TEXT_FORMATS[format as keyof typeof TEXT_FORMATS](sheets[0][1]));
    return { files: [], text, warnings };
  }
  const files: string[] = [];
  for (const [name, sheet] of sheets) {
    const file = isFile ? out : join(out, name + EXTENSIONS[format]);
    if (format === 'parquet') {
      const { writeParquet } = await import('./parquet.ts');
      await replaceFile(file, (draft) => writeParquet(sheet, draft));
    } else await writeText(file, TEXT_FORMATS[format](sheet));
    files.push(file);
  }
  return { files, text: exportedText(() => [].values()), warnings };
}

function sheetsOf(
  sources: readonly Source[],
  { table, columns, format: _format, out: _out, ...options }: ExportOptions,
  format: ExportFormat,
  wantsAll: boolean,
): { sheets: [string, Sheet][]; warnings: readonly string[] } {
  const chosen = TABLE_NAMES.find((name) => name === table);
  if (columns !== undefined && !(Array.isArray(columns) && columns.length > 0))
    throw new InputError('usage', 'columns: expected a list of names');
  const isForReaders = format === 'markdown' || format === 'latex';
  if (table !== undefined && chosen === undefined) {
    const analysis = analyse(sources, options);
    if (table === 'instances' && options.by !== undefined)
      throw new InputError('usage', '"by" does not apply to the table instances, which has a line for each');
    const audience = isForReaders && columns === undefined ? 'readers' : 'programs';
    const sheet =
      table === 'instances'
        ? instanceSheet(analysis, audience)
        : summarySheet(table as SummaryName, analysis.statistics, audience);
    return {
      sheets: [[table, columns ? withColumns(sheet, columns) : sheet]],
      warnings: analysis.statistics.warnings,
    };
  }
  checkedOptions(options);
  const unused = (['by', 'reference', 'tolerance', 'shift'] as const).find(
    (key) => options[key] !== undefined,
  );
  if (unused)
    throw new InputError(
      'usage',
      `"${unused}" applies to a table of statistics, such as methods, not to rows`,
    );
  const hasRows = (name: TableName): boolean => sources.some((source) => source[name].numRows > 0);
  let names = [chosen ?? TABLE_NAMES.find(hasRows) ?? 'runs'];
  if (wantsAll && !chosen && !columns && hasRows(names[0])) names = TABLE_NAMES.filter(hasRows);
  const sheetOf = (name: TableName): Sheet => {
    const tables = sources.map((source) => source[name]);
    const sheet = resultSheet(name, tables, isForReaders && columns === undefined);
    if (columns) return withColumns(sheet, columns);
    const present = LATEX_COLUMNS[name].filter((wanted) =>
      sheet.columns.some((column) => column.name === wanted),
    );
    return format === 'latex' ? withColumns(sheet, present) : sheet;
  };
  return { sheets: names.map((name) => [name, sheetOf(name)]), warnings: warningsOf(sources) };
}

function namesFile(out: string): boolean {
  return existsSync(out) ? !statSync(out).isDirectory() : extname(out) !== '' && !/[\\/]$/.test(out);
}

function chooseFormat(format: ExportFormat | undefined, file: string | undefined): ExportFormat {
  if (format !== undefined && !EXPORT_FORMATS.includes(format))
    throw unknown('format', format, EXPORT_FORMATS);
  if (file === undefined) return format ?? 'csv';
  const implied = EXPORT_FORMATS.find((name) => EXTENSIONS[name] === extname(file).toLowerCase());
  const chosen = format ?? implied;
  if (chosen === undefined) {
    const reason = `the name tells no format: end it in ${Object.values(EXTENSIONS).join(', ')}, or name the format`;
    throw new InputError('usage', reason, { file });
  }
  if (chosen !== (implied ?? chosen))
    throw new InputError('usage', `the name says ${implied}, not ${chosen}`, { file });
  return chosen;
}

function onlyFolder(sources: readonly Source[]): string {
  const { folder } = sources[0];
  if (sources.length > 1 || !folder)
    throw new InputError('usage', 'name the file or folder to write to (--out)');
  return folder;
}

function unknown(what: string, given: string, known: readonly string[]): InputError {
  return new InputError('usage', `there is no ${what} "${given}"; choose from ${known.join(', ')}`);
}
