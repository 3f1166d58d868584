// The statistics as flat tables, which the terminal, the report and `export` all show in the same words.

import type { ColumnKind } from '../../results/columns.ts';
import type { FrontierSummary } from '../../statistics/frontiers.ts';
import { type Group, groupValue } from '../../statistics/groups.ts';
import type { MethodSummary } from '../../statistics/method-summary.ts';
import { parameterKeys, type SummaryName } from '../../statistics/names.ts';
import { formatNumber } from '../../statistics/number-text.ts';
import type { Quantiles } from '../../statistics/quantiles.ts';
import type { ShareSummary } from '../../statistics/shares.ts';
import type { Statistics } from '../../statistics/statistics.ts';
import { duration } from '../words.ts';
import { type Audience, type Cell, type Sheet, type SheetColumn, withColumns } from './sheet.ts';

type Field<Row> = SheetColumn & { readonly get: (row: Row) => Cell | undefined };
type Look = Partial<Pick<SheetColumn, 'heading' | 'group' | 'meaning' | 'scale' | 'digits' | 'isKey'>>;

/** The columns that programs get stay in their order; readers see these, after the keys. */
const FOR_READERS: Partial<Record<SummaryName, readonly string[]>> = {
  methods: ['runs', 'complementary', 'reached', 'solved', 'missed', 'timeouts', 'errors', 'contradicted'],
  times: [
    ...['timedRuns', 'medianSeconds', 'timedMeanSeconds'],
    ...['reached', 'solved'].flatMap((goal) => ['Count', 'Seconds', 'Wins'].map((part) => goal + part)),
  ],
};

const SUMMARIES: Record<SummaryName, (statistics: Statistics) => Sheet> = {
  methods: (statistics) =>
    methodSheet('Answers, in numbers of runs', statistics, [
      own('runs', 'count'),
      own('complementary', 'count', { meaning: 'ended on a complementary point' }),
      field('reached', 'count', (row) => row.reached.count, {
        meaning: `solved, or complementary and within ${formatNumber(statistics.tolerance)} of the known optimum, relative to max(1, |optimum|)`,
      }),
      field('solved', 'count', (row) => row.solved.count, {
        meaning: 'proved optimal, infeasible or unbounded',
      }),
      own('timeouts', 'count', { heading: 'time-outs', meaning: 'reached the time limit' }),
      own('errors', 'count', { meaning: 'failed, or refused the model' }),
      own('contradicted', 'count', { meaning: 'refuted or put in doubt by another run or the reference' }),
      own('missed', 'count', { meaning: 'ended in time and without an error, but not at the known optimum' }),
    ]),
  times: (statistics) => {
    const mean = `geometric mean, shifted by ${duration(statistics.shift)}`;
    const group = 'without error';
    const goals = (['reached', 'solved'] as const).map((goal) => ({
      count: field<MethodSummary>(`${goal}Count`, 'count', (row) => row[goal].count, {
        group: goal,
        heading: 'runs',
      }),
      seconds: field<MethodSummary>(
        `${goal}Seconds`,
        'number',
        (row) => (row[goal].count > 0 ? row[goal].meanSeconds : null),
        {
          group: goal,
          heading: 'charged mean (s)',
          meaning: `the same mean over all runs, in which one that did not get there counts as ${duration(statistics.failureSeconds ?? 0)}, the longest time limit (without one, the longest run); empty if none got there`,
        },
      ),
      wins: field<MethodSummary>(`${goal}Wins`, 'count', (row) => row[goal].wins, {
        group: goal,
        heading: 'first',
        meaning: 'instances on which no method got there sooner',
      }),
    }));
    return methodSheet('Times', statistics, [
      own('meanSeconds', 'number', { heading: 'mean with errors (s)' }),
      ...goals.flatMap(({ seconds, wins }) => [seconds, wins]),
      field('timedRuns', 'count', (row) => row.time?.count, { group, heading: 'runs' }),
      field('medianSeconds', 'number', (row) => row.time?.medianSeconds, {
        group,
        heading: 'median (s)',
        meaning: 'over the runs without an error, whatever they found, time-outs included',
      }),
      field('timedMeanSeconds', 'number', (row) => row.time?.meanSeconds, {
        group,
        heading: 'geo. mean (s)',
        meaning: `their ${mean}`,
      }),
      ...goals.map(({ count }) => count),
    ]);
  },
  gaps: (statistics) =>
    methodSheet('Gaps and violations', statistics, [
      field('gapCount', 'count', (row) => row.gap?.count ?? 0, {
        heading: 'compared',
        meaning: 'runs with a complementary point and a known optimum',
      }),
      ...spread<MethodSummary>('gap', (row) => row.gap, {
        group: 'gap (%)',
        scale: 100,
        meaning: 'of the distance from the optimum, in per cent of max(1, |optimum|)',
      }),
      ...spread<MethodSummary>('violation', (row) => row.violation, VIOLATION),
    ]),
  frontiers: (statistics) =>
    groupSheet<FrontierSummary>(
      'Where a scalar L works, in numbers of instances',
      statistics,
      statistics.frontiers,
      [
        own('instances', 'count'),
        own('relaxationSuffices', 'count', {
          heading: 'L = 0',
          meaning: 'the relaxation has a complementary optimum',
        }),
        own('someLWorks', 'count', { heading: 'some L', meaning: 'some L gives a complementary solution' }),
        own('theorem4Applies', 'count', { heading: 'Theorem 4', meaning: 'every large L does' }),
        own('noLWorks', 'count', { heading: 'no L', meaning: 'none does' }),
        own('noSampledLWorks', 'count', {
          heading: 'by samples',
          meaning: 'those of "no L" that rest on samples of L',
        }),
        own('infeasible', 'count', { meaning: 'not even the relaxation has a point' }),
        own('unsettled', 'count', { meaning: 'left open by a time limit, an error, or local solves' }),
      ],
    ),
  lBar: (statistics) =>
    groupSheet<FrontierSummary>('The trade-off bound lBar', statistics, statistics.frontiers, [
      field('finite', 'count', (row) => row.lBar?.count ?? 0, {
        heading: 'instances',
        meaning: 'those with a finite lBar, the L beyond which the solution no longer changes',
      }),
      ...(['min', 'q25', 'median', 'q75', 'q90', 'max'] as const).map((name) =>
        field<FrontierSummary>(name, 'number', (row) => row.lBar?.[name], { group: 'lBar' }),
      ),
    ]),
  shares: (statistics) => {
    const has = (source: ShareSummary['source']): boolean =>
      statistics.shares.some((row) => row.source === source);
    return groupSheet<ShareSummary>('Complementary solutions by L', statistics, statistics.shares, [
      own('source', 'text', KEY),
      own('L', 'number', { ...KEY, digits: 6 }),
      own('instances', 'count'),
      own('complementary', 'count', {
        meaning: "a sweep's point is, or on a frontier some optimal solution",
      }),
      own('share', 'number', SHARE),
      ...(has('frontier')
        ? [
            own<ShareSummary>('allComplementary', 'count', {
              heading: 'every optimum',
              meaning: 'all optimal solutions are',
            }),
          ]
        : []),
      ...(has('sweep') ? spread<ShareSummary>('violation', (row) => row.violation, VIOLATION) : []),
    ]);
  },
  profiles: (statistics) => {
    const steps = statistics.methods.flatMap((row) =>
      (['reached', 'solved'] as const).flatMap((goal) =>
        row[goal].profile.map((step) => ({ ...row, goal, ...step })),
      ),
    );
    return groupSheet<(typeof steps)[number]>('Performance profiles', statistics, steps, [
      ...methodFields(statistics),
      own('goal', 'text', KEY),
      own('ratio', 'number', { heading: 'time / best time' }),
      own('share', 'number', SHARE),
    ]);
  },
  contradictions: (statistics) =>
    sheet('Contradictions', statistics.contradictions, [
      own('instance', 'text', KEY),
      own('method', 'text', KEY),
      own('against', 'text'),
      own('reason', 'text'),
    ]),
};

const KEY: Look = { isKey: true };
const SHARE: Look = { heading: 'share (%)', scale: 100 };
const VIOLATION: Look = {
  group: 'violation',
  meaning: "of a point's largest min(y, g), in the model's units",
};

export function summarySheet(
  name: SummaryName,
  statistics: Statistics,
  audience: Audience = 'readers',
): Sheet {
  const whole = SUMMARIES[name](statistics);
  const shown = audience === 'readers' ? FOR_READERS[name] : undefined;
  const keys = whole.columns.filter(({ isKey }) => isKey).map((column) => column.name);
  return shown ? withColumns(whole, [...keys, ...shown]) : whole;
}

/** Each heading that needs it, with its meaning, once. */
export function legendOf({ columns }: Sheet): [heading: string, meaning: string][] {
  const headings = new Map<string, string>();
  for (const { heading, meaning, group } of columns)
    if (meaning && !headings.has(meaning))
      headings.set(meaning, heading === 'median' && group ? group : heading);
  return [...headings].map(([meaning, heading]) => [heading, meaning]);
}

function sheet<Row>(title: string, rows: readonly Row[], fields: readonly Field<NoInfer<Row>>[]): Sheet {
  return {
    title,
    columns: fields,
    length: rows.length,
    chunks: () => (rows.length > 0 ? [rows.map((row) => fields.map(({ get }) => get(row) ?? null))] : []),
  };
}

/** With a column in front for each key of the grouping. */
function groupSheet<Row extends Group>(
  title: string,
  { by }: Statistics,
  rows: readonly Row[],
  fields: readonly Field<NoInfer<Row>>[],
): Sheet {
  const fixed = [
    ...(by.includes('family') ? [own<Group>('family', 'text', KEY)] : []),
    ...(by.includes('size') ? [own<Group>('pairs', 'count', KEY)] : []),
  ];
  const parameters = parameterKeys(by).map((key) => {
    const isTaken = [...fixed, ...fields].some(({ name, heading }) => name === key || heading === key);
    const isText = rows.some((row) => typeof groupValue(row, key) === 'string');
    const get = (row: Group): Cell => {
      const value = groupValue(row, key);
      return isText && value !== null ? String(value) : value;
    };
    return field(isTaken ? `parameter ${key}` : key, isText ? 'text' : 'number', get, { ...KEY, digits: 6 });
  });
  return sheet(title, rows, [...fixed, ...parameters, ...fields]);
}

function methodSheet(title: string, statistics: Statistics, fields: readonly Field<MethodSummary>[]): Sheet {
  return groupSheet(title, statistics, statistics.methods, [...methodFields(statistics), ...fields]);
}

function methodFields({ by }: Statistics): Field<MethodSummary>[] {
  const weight = own<MethodSummary>('L', 'number', { ...KEY, digits: 6 });
  return [own('method', 'text', KEY), ...(by.includes('L') ? [weight] : [])];
}

function field<Row>(name: string, kind: ColumnKind, get: Field<Row>['get'], look: Look = {}): Field<Row> {
  return { name, heading: name, kind, get, digits: 3, ...look };
}

function own<Row>(name: keyof Row & string, kind: ColumnKind, look?: Look): Field<Row> {
  return field(name, kind, (row) => row[name] as Cell, look);
}

function spread<Row>(name: string, get: (row: Row) => Quantiles | null, look: Look): Field<Row>[] {
  const meaning = `median, 90 % quantile and maximum ${look.meaning}`;
  return [
    field(`${name}Median`, 'number', (row) => get(row)?.median, { ...look, meaning, heading: 'median' }),
    field(`${name}Q90`, 'number', (row) => get(row)?.q90, { ...look, meaning, heading: 'q90' }),
    field(`${name}Max`, 'number', (row) => get(row)?.max, { ...look, meaning, heading: 'max' }),
  ];
}
