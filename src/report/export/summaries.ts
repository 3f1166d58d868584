// The statistics as flat tables, which the terminal, the report and `export` all show.

import type { ColumnKind } from '../../results/columns.ts';
import type { Group } from '../../statistics/groups.ts';
import type { MethodSummary } from '../../statistics/methods.ts';
import type { SummaryName } from '../../statistics/names.ts';
import type { Quantiles } from '../../statistics/quantiles.ts';
import type { Statistics } from '../../statistics/statistics.ts';
import type { Cell, Sheet, SheetColumn } from './sheet.ts';

type Field<Row> = SheetColumn & { readonly get: (row: Row) => Cell | undefined };

const SUMMARIES: Record<SummaryName, (statistics: Statistics) => Sheet> = {
  methods: (statistics) =>
    methodSheet('Answers', statistics, [
      own('runs', 'count'),
      own('complementary', 'count'),
      field('reached', 'count', (row) => row.reached.count),
      field('solved', 'count', (row) => row.solved.count),
      own('timeouts', 'count', 'time-outs'),
      own('errors', 'count'),
      own('contradicted', 'count'),
    ]),
  times: (statistics) =>
    methodSheet('Seconds (shifted geometric means) and wins', statistics, [
      own('meanSeconds', 'number', 'as run'),
      field('reachedSeconds', 'number', (row) => row.reached.meanSeconds, 'to reach'),
      field('reachedWins', 'count', (row) => row.reached.wins, 'first to reach'),
      field('solvedSeconds', 'number', (row) => row.solved.meanSeconds, 'to solve'),
      field('solvedWins', 'count', (row) => row.solved.wins, 'first to solve'),
    ]),
  gaps: (statistics) =>
    methodSheet('Relative gap to the optimum, and violation of complementarity', statistics, [
      field('gapCount', 'count', (row) => row.gap?.count ?? 0, 'gaps'),
      ...spread<MethodSummary>('gap', (row) => row.gap),
      ...spread<MethodSummary>('violation', (row) => row.violation),
    ]),
  frontiers: (statistics) =>
    sheet('Where a scalar L works', statistics.frontiers, [
      ...groupFields(statistics),
      own('instances', 'count'),
      own('relaxationSuffices', 'count', 'L = 0'),
      own('someLWorks', 'count', 'some L'),
      own('theorem4Applies', 'count', 'Theorem 4'),
      own('noLWorks', 'count', 'no L'),
      own('noSampledLWorks', 'count', 'by samples'),
      own('infeasible', 'count'),
      own('unsettled', 'count'),
    ]),
  lBar: (statistics) =>
    sheet('The trade-off bound lBar', statistics.frontiers, [
      ...groupFields(statistics),
      field('finite', 'count', (row) => row.lBar?.count ?? 0),
      ...(['min', 'q25', 'median', 'q75', 'q90', 'max'] as const).map((name) =>
        field<Statistics['frontiers'][number]>(name, 'number', (row) => row.lBar?.[name]),
      ),
    ]),
  shares: (statistics) =>
    sheet('Complementary solutions by L', statistics.shares, [
      ...groupFields(statistics),
      own('source', 'text'),
      { ...own('L', 'number'), digits: 6 },
      own('instances', 'count'),
      own('complementary', 'count'),
      own('share', 'number'),
      ...(statistics.shares.some(({ source }) => source === 'frontier')
        ? [own<Statistics['shares'][number]>('allComplementary', 'count', 'every optimum')]
        : []),
      ...(statistics.shares.some(({ source }) => source === 'sweep')
        ? spread<Statistics['shares'][number]>('violation', (row) => row.violation)
        : []),
    ]),
  profiles: (statistics) => {
    const steps = statistics.methods.flatMap((row) =>
      (['reached', 'solved'] as const).flatMap((goal) =>
        row[goal].profile.map((step) => ({ ...row, goal, ...step })),
      ),
    );
    return sheet('Performance profiles', steps, [
      ...methodFields(statistics),
      own('goal', 'text'),
      own('ratio', 'number'),
      own('share', 'number'),
    ]);
  },
  contradictions: (statistics) =>
    sheet('Contradictions', statistics.contradictions, [
      own('instance', 'text'),
      own('method', 'text'),
      own('against', 'text'),
      own('reason', 'text'),
    ]),
};

export function summarySheet(name: SummaryName, statistics: Statistics): Sheet {
  return SUMMARIES[name](statistics);
}

function sheet<Row>(title: string, rows: readonly Row[], fields: readonly Field<NoInfer<Row>>[]): Sheet {
  return {
    title,
    columns: fields,
    length: rows.length,
    chunks: () => (rows.length > 0 ? [rows.map((row) => fields.map(({ get }) => get(row) ?? null))] : []),
  };
}

function methodSheet(title: string, statistics: Statistics, fields: readonly Field<MethodSummary>[]): Sheet {
  return sheet(title, statistics.methods, [...methodFields(statistics), ...fields]);
}

function field<Row>(name: string, kind: ColumnKind, get: Field<Row>['get'], heading = name): Field<Row> {
  return { name, heading, kind, get, digits: 3 };
}

function own<Row>(name: keyof Row & string, kind: ColumnKind, heading?: string): Field<Row> {
  return field(name, kind, (row) => row[name] as Cell, heading);
}

function spread<Row>(name: string, get: (row: Row) => Quantiles | null): Field<Row>[] {
  return [
    field(`${name}Median`, 'number', (row) => get(row)?.median, `median ${name}`),
    field(`${name}Q90`, 'number', (row) => get(row)?.q90, 'q90'),
    field(`${name}Max`, 'number', (row) => get(row)?.max, 'max'),
  ];
}

function groupFields({ by }: Statistics): Field<Group>[] {
  return [
    ...(by.includes('family') ? [own<Group>('family', 'text')] : []),
    ...(by.includes('size') ? [own<Group>('pairs', 'count')] : []),
  ];
}

function methodFields(statistics: Statistics): Field<MethodSummary>[] {
  const weight = { ...own<MethodSummary>('L', 'number'), digits: 6 };
  return [
    ...groupFields(statistics),
    own('method', 'text'),
    ...(statistics.by.includes('L') ? [weight] : []),
  ];
}
