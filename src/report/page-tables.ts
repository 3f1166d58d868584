import { STATUSES } from '../outcome/outcome.ts';
import { ABSENT } from '../results/block.ts';
import type { ColumnKind } from '../results/columns.ts';
import { orNull } from '../statistics/dataset.ts';
import type { Analysis } from '../statistics/statistics.ts';
import { type Cell, cellText, isNumeric, type Sheet, type SheetColumn } from './export/sheet.ts';
import { type Markup, markup } from './markup.ts';
import { whole } from './words.ts';

const MOST_SUMMARY_ROWS = 200;
const LONGEST_NOTE = 300;

export function summaryTable(sheet: Sheet, note = ''): Markup | null {
  if (sheet.length === 0) return null;
  const rows = [...sheet.chunks()].flat().slice(0, MOST_SUMMARY_ROWS);
  const cut =
    rows.length < sheet.length
      ? ` The first ${rows.length} of ${whole(sheet.length)} rows; "mpec-sweep export" writes all.`
      : '';
  return markup`<h3>${sheet.title}</h3>${table(sheet.columns, rows, () => false)}<p class="note">${note}${cut}</p>`;
}

export function runsTable({ data, audit, gaps }: Analysis, listed: readonly number[]): Markup {
  const { runs, instances } = data;
  const weights = runs.reader.numbers('L');
  const note = (row: number): string | null => {
    if (audit.fault[row] !== ABSENT) return audit.contradictions[audit.fault[row]].reason;
    return runs.reader.text('message', row)?.slice(0, LONGEST_NOTE) ?? null;
  };
  const fields: [string, ColumnKind, number, (row: number) => Cell][] = [
    ['instance', 'text', 0, (row) => instances.names.text(runs.instance[row])],
    ['pairs', 'count', 6, (row) => orNull(instances.pairs[runs.instance[row]])],
    ['method', 'text', 0, (row) => runs.methods[runs.method[row]].label],
    [
      'status',
      'text',
      0,
      (row) => STATUSES[runs.status[row]] + (audit.fault[row] === ABSENT ? '' : ' (contradicted)'),
    ],
    ['objective', 'number', 7, (row) => orNull(runs.objective[row])],
    ['gap', 'number', 3, (row) => orNull(gaps[row])],
    ['seconds', 'number', 3, (row) => orNull(runs.seconds[row])],
    ['violation', 'number', 2, (row) => orNull(runs.maxViolation[row])],
    ['bound', 'number', 7, (row) => orNull(runs.bound[row])],
    ['L', 'number', 4, (row) => orNull(weights[row])],
    ['note', 'text', 0, note],
  ];
  const columns = fields.map(([name, kind, digits]) => ({ name, heading: name, kind, digits }));
  const rows = listed.map((row) => fields.map(([, , , get]) => get(row)));
  return table(columns, rows, (k) => audit.fault[listed[k]] !== ABSENT);
}

function table(
  columns: readonly SheetColumn[],
  rows: readonly (readonly Cell[])[],
  isContradicted: (row: number) => boolean,
): Markup {
  const named = (name: string | false): Markup | null => (name ? markup` class="${name}"` : null);
  const head = columns.map((column) => {
    const heading =
      rows.length > 1 ? markup`<button type="button">${column.heading}</button>` : column.heading;
    return markup`<th scope="col"${named(isNumeric(column) && 'number')}>${heading}</th>`;
  });
  const body = rows.map((row, k) => {
    const cells = row.map(
      (cell, c) => markup`<td${named(isNumeric(columns[c]) && 'number')}>${cellText(cell, columns[c])}</td>`,
    );
    return markup`<tr${named(isContradicted(k) && 'contradicted')}>${cells}</tr>\n`;
  });
  return markup`<div class="scroll" tabindex="0"><table><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table></div>`;
}
