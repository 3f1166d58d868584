import { extname, join } from 'node:path';
import { InputError } from '../model/errors.ts';
import { openSources, type RunSources } from '../statistics/sources.ts';
import { analyse, type StatsOptions } from '../statistics/statistics.ts';
import { writeText } from './export/output-file.ts';
import { instancesToDraw } from './selection.ts';

export interface ReportOptions extends StatsOptions {
  /** The .html file, or a folder for report.html. Default: the first run folder. */
  readonly out?: string;
  /** A folder that gets each figure as a file of its own. */
  readonly svg?: string;
  /** The most instances whose frontier is drawn. Default 12. */
  readonly instances?: number;
}

export interface Report {
  readonly file: string;
  /** The SVG files. */
  readonly figures: readonly string[];
  readonly warnings: readonly string[];
}

export async function report(runs: RunSources, options: ReportOptions = {}): Promise<Report> {
  const { out, svg, instances: most = 12, ...rest } = options;
  if (!Number.isInteger(most) || most < 0)
    throw new InputError('usage', `instances: expected a whole number, not ${most}`);
  const sources = openSources(runs);
  const target = out ?? sources[0].folder;
  if (!target) throw new InputError('usage', 'these results have no folder, so name the file to write (out)');
  const file = out !== undefined && /^\.html?$/i.test(extname(out)) ? out : join(target, 'report.html');
  const byGroups = analyse(sources, rest);
  const grouped = byGroups.statistics;
  const analysis = grouped.by.length > 0 ? { ...byGroups, statistics: byGroups.groupedBy([]) } : byGroups;

  // Plotting is loaded here, so that importing the library does not pay for it.
  const [{ batchFigures, instanceFigures }, { svgDocument }, { page }] = await Promise.all([
    import('./figures/catalogue.ts'),
    import('./figures/standalone.ts'),
    import('./page.ts'),
  ]);
  const { chosen, available } = instancesToDraw(analysis, most);
  const batch = batchFigures(analysis, grouped.by);
  const { instances, points } = instanceFigures(analysis, chosen);
  await writeText(file, [page(analysis, grouped, { batch, instances, points, available })]);
  const figures: string[] = [];
  if (svg !== undefined) {
    for (const figure of [...batch, ...instances]) {
      const path = join(svg, `${figure.name}.svg`);
      await writeText(path, [svgDocument(figure.svg)]);
      figures.push(path);
    }
  }
  return { file, figures, warnings: analysis.statistics.warnings };
}
