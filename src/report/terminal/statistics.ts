import { VIRTUAL_BEST } from '../../statistics/methods.ts';
import type { ShareSummary } from '../../statistics/shares.ts';
import type { Statistics } from '../../statistics/statistics.ts';
import { cellText, isNumeric, type Sheet, type SheetColumn } from '../export/sheet.ts';
import { legendOf, summarySheet } from '../export/summaries.ts';
import { consistencyFinding } from '../findings.ts';
import { evenly } from '../selection.ts';
import { counted, whole } from '../words.ts';
import { paragraph, table } from './table.ts';

const MOST_ROWS = 200;
const MOST_CONTRADICTIONS = 20;
const MOST_VALUES_OF_L = 13;
const REST = '--json and export give all.';

export function statisticsText(statistics: Statistics): string {
  if (statistics.instances === 0) return 'No rows.';
  const shares = statistics.by.includes('L') ? statistics.shares : thinned(statistics.shares);
  const isThinned = shares.length < statistics.shares.length;
  return [
    methodsText(statistics),
    sheetText(summarySheet('frontiers', statistics)),
    sheetText(summarySheet('lBar', statistics)),
    sheetText(
      summarySheet('shares', { ...statistics, shares }),
      isThinned ? '--by L shows more values of L.' : '',
    ),
  ]
    .filter((part) => part !== '')
    .join('\n\n');
}

/** What `compare` ends with, and `stats` starts with. */
export function methodsText(statistics: Statistics): string {
  const hasVirtualBest = statistics.methods.some(({ method }) => method === VIRTUAL_BEST);
  return [
    [`${counted(statistics.instances, 'instance')}.`, consistencyFinding(statistics) ?? ''].join(' ').trim(),
    sheetText(summarySheet('contradictions', statistics), '', MOST_CONTRADICTIONS),
    sheetText(
      summarySheet('methods', statistics),
      hasVirtualBest ? `${VIRTUAL_BEST}: the best run on each instance.` : '',
    ),
    sheetText(summarySheet('times', statistics)),
    sheetText(summarySheet('gaps', statistics)),
  ]
    .filter((part) => part !== '')
    .join('\n\n');
}

function sheetText(sheet: Sheet, note = '', most = MOST_ROWS): string {
  if (sheet.length === 0) return '';
  const { title, columns, length } = sheet;
  const rows = [...sheet.chunks()].flat().slice(0, most);
  const text = table(
    columns.map((column) => ({ title: column.heading, align: isNumeric(column) ? 'right' : 'left' })),
    rows.map((row) => row.map((cell, c) => cellText(cell, columns[c]) || '-')),
  );
  const cut = length > most ? `... ${whole(length - most)} more; ${REST}` : '';
  const legend = [...legendOf(sheet).map(([heading, meaning]) => `${heading}: ${meaning}.`), note].join(' ');
  return [title, groupLine(columns, text), text, cut, paragraph(legend.trim())]
    .filter((part) => part !== '')
    .join('\n');
}

/** The spanning headings, each ruled out over its columns in the laid-out `text`. */
function groupLine(columns: readonly SheetColumn[], text: string): string {
  const [head] = text.split('\n', 1);
  let [line, end] = ['', 0];
  for (const [c, { heading, group }] of columns.entries()) {
    const from = end + 2;
    end = head.indexOf(heading, end) + heading.length;
    if (group === undefined) continue;
    if (group !== columns[c - 1]?.group) line = `${line.padEnd(from)}${group} `;
    line = line.padEnd(end, '-');
  }
  return line;
}

/** Of a frontier, L = 0 and the powers of ten; of a sweep, evenly spaced values. */
function thinned(shares: readonly ShareSummary[]): ShareSummary[] {
  const swept = [...new Set(shares.filter(({ source }) => source === 'sweep').map(({ L }) => L))];
  const kept = new Set(
    evenly(
      swept.sort((a, b) => a - b),
      MOST_VALUES_OF_L,
    ),
  );
  return shares.filter(({ source, L }) =>
    source === 'sweep' ? kept.has(L) : /^[01]e/.test(L.toExponential()),
  );
}
