// Apart from the rest, so that the command line can list them without loading Arrow.

import { TABLE_NAMES } from '../results/columns.ts';

export const SUMMARY_NAMES = [
  'methods',
  'times',
  'gaps',
  'frontiers',
  'lBar',
  'shares',
  'profiles',
  'contradictions',
] as const;
export type SummaryName = (typeof SUMMARY_NAMES)[number];

export const EXPORT_TABLES = [...TABLE_NAMES, ...SUMMARY_NAMES, 'instances' as const];
export type ExportTable = (typeof EXPORT_TABLES)[number];

export const EXPORT_FORMATS = ['parquet', 'csv', 'markdown', 'latex'] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

export const GROUP_KEYS = ['method', 'family', 'size', 'L'] as const;
/** One of these, or the name of a parameter of a generator or grid. */
export type GroupKey = (typeof GROUP_KEYS)[number] | (string & {});

export function parameterKeys(by: readonly GroupKey[]): string[] {
  return by.filter((key) => !GROUP_KEYS.some((known) => known === key));
}
