// A row for each instance and a column for each solver: the time of its proof, or how far it came.

import { duration, figure, tableHead, tableRow } from '../measure.ts';
import { excess, type JudgedRun, TOLERANCE } from './judge.ts';
import { OURS, PEERS } from './run.ts';

export function instanceTable(runs: readonly JudgedRun[]): string {
  const solvers = [...OURS, ...PEERS].filter((solver) => runs.some((run) => run.solver === solver));
  const rows = [...new Set(runs.map((run) => run.instance))]
    .sort((a, b) => a.localeCompare(b, 'en', { numeric: true }))
    .map((instance) => [
      instance,
      ...solvers.map((solver) =>
        cell(runs.find((run) => run.instance === instance && run.solver === solver)),
      ),
    ]);
  return [tableHead(['instance', ...solvers]), ...rows.map(tableRow)].join('\n');
}

function cell(run: JudgedRun | undefined): string {
  if (run === undefined || run.verdict === 'unsupported') return '-';
  if (run.verdict === 'solved') return duration(run.seconds);
  if (run.verdict !== 'open') return run.verdict;
  const { objective, bound, reference } = run;
  if (objective === null) return 'no point';
  const gap =
    bound === null
      ? 'no bound'
      : `gap ${percent(Math.abs(objective - bound) / Math.max(1, Math.abs(objective)))}`;
  const shortfall = 'value' in reference ? excess(run, objective, reference.value) : 0;
  return shortfall > TOLERANCE ? `${gap}, point ${percent(shortfall)} short` : gap;
}

function percent(share: number): string {
  return `${figure(100 * share, 2)} %`;
}
