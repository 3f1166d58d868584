// One line per instance, with the status, value and time of each variant.

import { STATUSES, type Status } from '../../outcome/outcome.ts';
import { ABSENT } from '../../results/block.ts';
import { bestRuns } from '../../statistics/best-runs.ts';
import { orNull } from '../../statistics/dataset.ts';
import type { Analysis } from '../../statistics/statistics.ts';
import type { Audience, Cell, Sheet, SheetColumn } from './sheet.ts';

const CHUNK_ROWS = 4096;
const SHORT: Partial<Record<Status, string>> = {
  'not-complementary': 'not compl.',
  'no-solution': 'no sol.',
  'time-limit': 'time-out',
};

/** Programs get a flag for the best value and one for the best time, where readers see bold type. */
export function instanceSheet(analysis: Analysis, audience: Audience): Sheet {
  const { runs, instances } = analysis.data;
  const width = runs.methods.length;
  const rowAt = new Int32Array(instances.count * width).fill(ABSENT);
  for (let row = 0; row < runs.length; row++) rowAt[runs.instance[row] * width + runs.method[row]] = row;
  const listed = [...new Set(runs.instance)];
  const { hasBestValue, hasBestTime } = bestRuns(analysis);
  const statusOf = (row: number): string => {
    const status = STATUSES[runs.status[row]];
    if (analysis.audit.fault[row] !== ABSENT) return 'contradicted';
    return (audience === 'readers' && SHORT[status]) || status;
  };
  const flags = [
    { name: 'bestValue', heading: 'best value', kind: 'flag', get: hasBestValue },
    { name: 'bestTime', heading: 'best time', kind: 'flag', get: hasBestTime },
  ] as const;
  const parts: (SheetColumn & { get(row: number): Cell; isBest?(row: number): boolean })[] = [
    { name: 'status', heading: 'status', kind: 'text', get: statusOf },
    {
      name: 'objective',
      heading: 'value',
      kind: 'number',
      digits: 6,
      get: (row) => orNull(runs.objective[row]),
      isBest: hasBestValue,
    },
    {
      name: 'seconds',
      heading: 'time (s)',
      kind: 'number',
      digits: 3,
      get: (row) => orNull(runs.seconds[row]),
      isBest: hasBestTime,
    },
    ...(audience === 'programs' ? flags : []),
  ];
  const cells = runs.methods.flatMap(({ label }, method) =>
    parts.map((part) => ({ ...part, name: `${label} ${part.name}`, group: label, method })),
  );
  const byName = new Map(cells.map((cell) => [cell.name, cell]));
  return {
    title: 'Instances',
    columns: [{ name: 'instance', heading: 'instance', kind: 'text', isKey: true }, ...cells],
    length: listed.length,
    *chunks(): Iterable<Cell[][]> {
      for (let from = 0; from < listed.length; from += CHUNK_ROWS) {
        yield listed
          .slice(from, from + CHUNK_ROWS)
          .map((i) => [
            instances.names.text(i),
            ...cells.map(({ method, get }) =>
              rowAt[i * width + method] === ABSENT ? null : get(rowAt[i * width + method]),
            ),
          ]);
      }
    },
    isBest(line, { name }) {
      const cell = byName.get(name);
      const row = cell ? rowAt[listed[line] * width + cell.method] : ABSENT;
      return row !== ABSENT && cell?.isBest?.(row) === true;
    },
  };
}
