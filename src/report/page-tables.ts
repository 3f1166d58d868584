import { STATUSES } from '../outcome/outcome.ts';
import { ABSENT } from '../results/block.ts';
import type { ColumnKind } from '../results/columns.ts';
import { orNull, STATUS } from '../statistics/dataset.ts';
import type { Analysis } from '../statistics/statistics.ts';
import { type Cell, cellText, isNumeric, type Sheet, type SheetColumn } from './export/sheet.ts';
import { legendOf } from './export/summaries.ts';
import { type Markup, markup } from './markup.ts';
import { whole } from './words.ts';

const MOST_SUMMARY_ROWS = 200;
const LONGEST_NOTE = 300;
const MOST_CAUSES = 8;

const RUN_LEGEND = [
  ['pairs', 'complementarity pairs and SOS1 sets of the instance'],
  ['objective', 'f at the point, without the penalty'],
  ['gap (%)', 'from the known optimum, for a complementary point'],
  ['seconds', 'wall time in the method, without reading the model'],
  ['violation', "the point's largest min(y, g)"],
  ['bound', 'proved on the optimum'],
  ['L', 'the weight of the penalty'],
] as const;

export function summaryTable(sheet: Sheet): Markup | null {
  if (sheet.length === 0) return null;
  const rows = [...sheet.chunks()].flat().slice(0, MOST_SUMMARY_ROWS);
  const cut =
    rows.length < sheet.length
      ? ` The first ${rows.length} of ${whole(sheet.length)} rows; "mpec-sweep export" writes all.`
      : '';
  return markup`<h3>${sheet.title}</h3>${table(sheet.columns, rows, () => false)}${legend(legendOf(sheet), cut)}`;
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
    ['gap (%)', 'number', 3, (row) => orNull(100 * gaps[row])],
    ['seconds', 'number', 3, (row) => orNull(runs.seconds[row])],
    ['violation', 'number', 2, (row) => orNull(runs.maxViolation[row])],
    ['bound', 'number', 7, (row) => orNull(runs.bound[row])],
    ['L', 'number', 4, (row) => orNull(weights[row])],
  ];
  const columns = fields.map(([name, kind, digits]) => ({ name, heading: name, kind, digits }));
  const rows = listed.map((row) => fields.map(([, , , get]) => get(row)));
  const notes = listed.map(note);
  return markup`${legend(RUN_LEGEND, '')}${table(columns, rows, (k) => audit.fault[listed[k]] !== ABSENT, notes)}`;
}

/** Each cause once, the commonest first, so that none has to be looked for in a table. */
export function errorList({ data: { runs, points, instances } }: Analysis): Markup | null {
  const causes = new Map<string, { instances: Set<number>; methods: Set<string>; message: string }>();
  const add = (instance: number, method: string, text: string | null): void => {
    const message = text ?? 'no cause was recorded';
    // Messages that differ only in names and numbers have one cause.
    const key = message.replace(/("[^"]*",? ?)+(and \d+ more)?|\d+/g, '');
    const cause = causes.get(key) ?? { instances: new Set(), methods: new Set(), message };
    cause.instances.add(instance);
    cause.methods.add(method);
    causes.set(key, cause);
  };
  for (let row = 0; row < runs.length; row++) {
    if (runs.status[row] === STATUS.error)
      add(runs.instance[row], runs.methods[runs.method[row]].label, runs.reader.text('message', row));
  }
  const swept = points.reader.choices('status', STATUSES);
  for (let row = 0; row < points.length; row++) {
    if (swept[row] === STATUS.error && points.instance[row] !== points.instance[row - 1])
      add(points.instance[row], 'sweep', points.reader.text('message', row));
  }
  if (causes.size === 0) return null;
  const sorted = [...causes.values()].sort((a, b) => b.instances.size - a.instances.size);
  const others = ({ size }: ReadonlySet<unknown>): string => (size > 1 ? ` and ${whole(size - 1)} more` : '');
  const items = sorted.slice(0, MOST_CAUSES).map((cause) => {
    const [[instance], [method]] = [cause.instances, cause.methods];
    return markup`<li>${cause.message.slice(0, LONGEST_NOTE)}<br><span class="note">On ${instances.names.text(instance)}${others(cause.instances)}, by ${method}${others(cause.methods)}.</span></li>`;
  });
  const rest =
    sorted.length > MOST_CAUSES ? markup`<li>${whole(sorted.length - MOST_CAUSES)} more causes</li>` : null;
  return markup`<div class="alert" id="errors"><h3>Errors</h3><ul>${items}${rest}</ul></div>`;
}

function legend(entries: readonly (readonly [string, string])[], rest: string): Markup {
  return markup`<p class="note">${entries.map(([heading, meaning]) => markup`<b>${heading}</b>: ${meaning}. `)}${rest}</p>`;
}

function table(
  columns: readonly SheetColumn[],
  rows: readonly (readonly Cell[])[],
  isContradicted: (row: number) => boolean,
  notes: readonly (string | null)[] = [],
): Markup {
  const named = (name: string | false): Markup | null => (name ? markup` class="${name}"` : null);
  const head = columns.map((column) => {
    const text = column.heading.replace(/ (?=\S(?: |$))/g, '\u00a0');
    const heading = rows.length > 1 ? markup`<button type="button">${text}</button>` : text;
    return markup`<th scope="col"${named(isNumeric(column) && 'number')}>${heading}</th>`;
  });
  const groups = columns.map(({ group }, c) => {
    if (group === undefined) return markup`<th></th>`;
    const span = columns.filter((column) => column.group === group).length;
    return group === columns[c - 1]?.group
      ? null
      : markup`<th scope="colgroup" colspan="${span}">${group}</th>`;
  });
  const above = columns.some(({ group }) => group !== undefined) ? markup`<tr>${groups}</tr>` : null;
  // A row and the note below it share a tbody, and are sorted together.
  const body = rows.map((row, k) => {
    const cells = row.map(
      (cell, c) => markup`<td${named(isNumeric(columns[c]) && 'number')}>${cellText(cell, columns[c])}</td>`,
    );
    const note = notes[k]
      ? markup`<tr class="remark"><td colspan="${columns.length}"><div>${notes[k]}</div></td></tr>`
      : null;
    return markup`<tbody><tr${named(isContradicted(k) && 'contradicted')}>${cells}</tr>${note}</tbody>\n`;
  });
  return markup`<div class="scroll" tabindex="0"><table><thead>${above}<tr>${head}</tr></thead>${body}</table></div>`;
}
