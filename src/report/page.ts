import { createHash } from 'node:crypto';
import { basename, resolve } from 'node:path';
import type { Provenance } from '../results/manifest.ts';
import { VIRTUAL_BEST } from '../statistics/methods.ts';
import { formatNumber } from '../statistics/number-text.ts';
import type { Analysis, Statistics } from '../statistics/statistics.ts';
import { summarySheet } from './export/summaries.ts';
import type { Figure } from './figures/catalogue.ts';
import { consistencyFinding, findings } from './findings.ts';
import { headline } from './headline.ts';
import { Markup, markup } from './markup.ts';
import { SCRIPT, STYLE } from './page-assets.ts';
import { errorList, runsTable, summaryTable } from './page-tables.ts';
import { runsToList } from './selection.ts';
import { counted, whole } from './words.ts';

const MOST_RUNS = 1000;
const MOST_PROVENANCES = 8;

export interface PageFigures {
  readonly batch: readonly Figure[];
  readonly instances: readonly Figure[];
  /** The chosen instances whose frontier is one point, which needs no figure. */
  readonly points: readonly { readonly name: string; readonly caption: string }[];
  /** How many instances have a frontier or a sweep. */
  readonly available: number;
}

/** The findings speak of all instances, and the tables of the groups of `grouped`. */
export function page(analysis: Analysis, grouped: Statistics, figures: PageFigures): string {
  const { statistics, sources, data } = analysis;
  const folders = sources.flatMap(({ folder }) => (folder ? [basename(resolve(folder))] : []));
  const title = [
    'mpec-sweep report',
    ...(folders.length > 0 && folders.length <= 3 ? [folders.join(', ')] : []),
  ].join(': ');
  const sizes = [
    counted(statistics.instances, 'instance'),
    ...(data.runs.length > 0 ? [counted(data.runs.length, 'run')] : []),
    ...(data.points.length > 0 ? [counted(data.points.length, 'sweep point')] : []),
  ];
  const sections = Object.entries({
    Findings: findingsSection(analysis),
    Batch: batchSection(analysis, grouped, figures.batch),
    Instances: instancesSection(figures),
    Runs: runsSection(analysis),
    Settings: settingsSection(analysis),
  }).filter(([, body]) => body !== null);
  // The policy lets the page load nothing, and run no script but its own.
  const policy = `default-src 'none'; style-src 'unsafe-inline'; img-src data:; script-src 'sha256-${createHash('sha256').update(SCRIPT).digest('base64')}'`;
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<link rel="icon" href="data:,">
<title>${title}</title>
<style>${new Markup(STYLE)}</style>
</head>
<body>
<header>
<h1>${title}</h1>
<p class="note">${sizes.join(', ')}</p>
<nav class="note">${sections.map(([name]) => markup`<a href="#${name.toLowerCase()}">${name}</a>`)}</nav>
</header>
<main>
${headlineSection(analysis)}
${sections.map(([name, body]) => markup`<section id="${name.toLowerCase()}"><h2>${name}</h2>\n${body}</section>\n`)}</main>
<footer class="note"><p>The penalty formulation, its frontier, ${withCode('lBar')} and Theorem 4 are from K. Dächert, S. Siddiqui, J. Saez-Gallego, S. A. Gabriel and J. M. Morales (2017), <cite>A bicriteria perspective on L-penalty approaches: a corrigendum to Siddiqui and Gabriel's L-penalty approach for solving MPECs</cite>, <a href="https://arxiv.org/abs/1807.09340">arXiv:1807.09340</a>.</p></footer>
<script>${new Markup(SCRIPT)}</script>
</body>
</html>
`.source;
}

function headlineSection(analysis: Analysis): Markup | null {
  const verdict = headline(analysis);
  return (
    verdict &&
    markup`<section id="answer"><h2>Penalty or SOS1, on these instances?</h2>
<p class="answer">${verdict.answer}</p><p>${verdict.reasons}</p>
<p class="note">The penalty method minimises f + L·fPen, with fPen = Σ (y + g) / 2, in place of requiring y·g = 0. It can fail for some L, or for all (Dächert et al. 2017). SOS1 branches on each pair, and can prove an optimum.</p>
${errorList(analysis)}</section>`
  );
}

function findingsSection(analysis: Analysis): Markup {
  const { statistics } = analysis;
  const consistency = consistencyFinding(statistics);
  const isAlarm = statistics.contradictions.length > 0;
  const alerts = [...statistics.warnings, ...(consistency && isAlarm ? [consistency] : [])];
  const items = [...findings(analysis), ...(consistency && !isAlarm ? [consistency] : [])];
  return markup`${analysis.data.runs.length === 0 ? errorList(analysis) : null}${alerts.map((text) => markup`<p class="alert">${text}</p>`)}
<ul>${items.map((text) => markup`<li>${withCode(text)}</li>\n`)}</ul>
${summaryTable(summarySheet('contradictions', statistics))}`;
}

/** Sets lBar as the symbol, and the method that opens a sentence as the name that it is. */
function withCode(text: string): Markup {
  const parts = text.split(/(lBar|^[a-z]\S+)/).map((part, k) => {
    if (k % 2 === 0) return part;
    return part === 'lBar' ? markup`<span class="lbar" title="lBar">L</span>` : markup`<code>${part}</code>`;
  });
  return markup`${parts}`;
}

function batchSection(analysis: Analysis, grouped: Statistics, figures: readonly Figure[]): Markup | null {
  if (grouped.instances === 0) return null;
  const hasVirtualBest = grouped.methods.some(({ method }) => method === VIRTUAL_BEST);
  return markup`${gallery(figures)}
${summaryTable(summarySheet('frontiers', grouped.by.length > 0 ? grouped : analysis.groupedBy(['family'])))}
${summaryTable(summarySheet('methods', grouped))}
${hasVirtualBest ? markup`<p class="note">The ${VIRTUAL_BEST} takes the best run on each instance.</p>` : null}
${summaryTable(summarySheet('times', grouped))}
${summaryTable(summarySheet('gaps', grouped))}`;
}

function instancesSection({ instances, points, available }: PageFigures): Markup | null {
  if (available === 0) {
    return markup`<p class="note">This run holds no frontier. To draw single instances, add <code>frontier</code> to <code>--methods</code>.</p>`;
  }
  const shown = instances.length + points.length;
  if (shown === 0) return null;
  const selection =
    shown < available
      ? ` Shown are ${shown} of ${whole(available)} instances: any with a contradiction, then an even sample of each family.`
      : '';
  return markup`<p class="note">As L grows, the optimum of f + L·fPen (f − L·fPen in a maximisation) moves down the frontier. A vertex is optimal on an interval of L, and an edge at one breakpoint. The strip below it says whether all, some or none of the optimal solutions at each L are complementary.${selection}</p>
${gallery(instances)}${points.length > 0 ? markup`<h3>Frontiers of one point</h3><p class="note">Here L changes neither f nor fPen.</p><ul>${points.map(({ name, caption }) => markup`<li><code>${name}</code>: ${caption}</li>`)}</ul>` : null}`;
}

function runsSection(analysis: Analysis): Markup | null {
  const total = analysis.data.runs.length;
  if (total === 0) return null;
  const listed = runsToList(analysis, MOST_RUNS);
  const selection =
    listed.length < total
      ? ` Listed are ${whole(listed.length)} of ${whole(total)} runs: contradictions, errors, time-outs, then an even sample. "mpec-sweep export" writes all.`
      : '';
  return markup`<p class="note">Choose a heading to sort; contradictions stay on top.${selection}</p>
${runsTable(analysis, listed)}`;
}

function settingsSection({ sources, statistics }: Analysis): Markup {
  const all = sources.flatMap(({ manifest }) => (manifest ? [manifest, ...manifest.earlier] : []));
  const distinct = [...new Set(all.map((provenance) => provenanceList(provenance).source))];
  const hidden = distinct.length - MOST_PROVENANCES;
  return markup`${distinct.slice(0, MOST_PROVENANCES).map((source) => new Markup(source))}
<p class="note">${hidden > 0 ? `${counted(hidden, 'more set')} of settings are in the manifests. ` : ''}Objectives agree within ${formatNumber(statistics.tolerance)}, relative to max(1, |objective|).</p>`;
}

function provenanceList({
  command,
  methods,
  settings,
  tolerances,
  versions,
  cpu,
  workers,
}: Provenance): Markup {
  const show = (value: unknown): string => {
    if (typeof value === 'number') return formatNumber(value);
    return typeof value === 'object' && value !== null ? 'per pair' : String(value ?? 'not set');
  };
  const list = (fields: object): string =>
    Object.entries(fields)
      .map(([name, value]) => `${name} ${show(value)}`)
      .join(', ');
  const entries = {
    Command: methods.length > 0 ? `${command} (${methods.join(', ')})` : command,
    Settings: list(settings),
    Tolerances: list(tolerances),
    Versions: list(versions),
    CPU: `${cpu.model}, ${counted(cpu.cores, 'core')}, ${workers === null ? 'on a queue' : counted(workers, 'worker')}`,
  };
  return markup`<dl>${Object.entries(entries).map(([name, text]) => markup`<dt>${name}</dt><dd>${text}</dd>`)}</dl>\n`;
}

function gallery(figures: readonly Figure[]): Markup {
  const items = figures.map(
    ({ svg, caption }) => markup`<figure>${svg}<figcaption>${withCode(caption)}</figcaption></figure>\n`,
  );
  return markup`<div class="figures">${items}</div>`;
}
