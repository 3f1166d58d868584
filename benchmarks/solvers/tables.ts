import { type Cells, duration, figure, geometricMean, tableHead, tableRow } from '../measure.ts';
import type { JudgedRun } from './judge.ts';
import { OURS, PEERS, type SolverName } from './run.ts';
import { chargedSeconds, decided, duels, losses, quality, speedUp } from './summary.ts';

export const RUN_TITLES = ['set', 'instance', 'solver', 'status', 'objective', 'time', 'check'];

export function runCells(run: JudgedRun): Cells {
  const { set, instance, solver, status, objective, seconds, verdict, fault, note } = run;
  const check = verdict === 'wrong' ? `WRONG: ${fault}` : [verdict, note].filter(Boolean).join(': ');
  return [set, instance, solver, status, figure(objective, 9), duration(seconds), check];
}

/** The runs of one set. */
interface Group {
  readonly set: string;
  readonly size: number;
  by(solver: SolverName): JudgedRun[];
}

export function tables(runs: readonly JudgedRun[]): string {
  const groups = groupsOf(runs);
  const means = ['instances', 'limit', 'our mean', "peer's mean", 'peer / ours', 'where either proves'];
  return [
    section(
      'Solved',
      ['set', 'solver', 'instances run', 'limit', 'solved', 'wrong', 'errors', 'mean time', 'longest'],
      groups.flatMap(solvedRows),
    ),
    section('Time ratios', ['set', 'ours', 'peer', ...means], groups.flatMap(ratioRows)),
    section(
      'Points from adaptive',
      ['set', 'known optima', 'within 1 %', 'optimal', 'mean time'],
      groups.flatMap(adaptiveRows),
    ),
    section('Where sos1 loses', ['set', 'instance', 'peer', 'ours', 'theirs'], groups.flatMap(lossRows)),
    section(
      'Instances without a known optimum',
      ['instance', 'best known', 'solver', 'status', 'value', 'bound', 'time'],
      runs.flatMap(bestKnownRows),
    ),
    section(
      'Wrong answers and errors',
      RUN_TITLES,
      runs.filter(({ verdict }) => verdict === 'wrong' || verdict === 'error').map(runCells),
    ),
  ].join('\n\n');
}

function section(title: string, titles: readonly string[], rows: readonly Cells[]): string {
  const body = rows.length === 0 ? 'None.' : [tableHead(titles), ...rows.map(tableRow)].join('\n');
  return `## ${title}\n\n${body}`;
}

function groupsOf(runs: readonly JudgedRun[]): Group[] {
  return [...new Set(runs.map((run) => run.set))].map((set) => {
    const own = runs.filter((run) => run.set === set);
    return {
      set,
      size: new Set(own.map((run) => run.instance)).size,
      by: (solver) => own.filter((run) => run.solver === solver && run.verdict !== 'unsupported'),
    };
  });
}

function solvedRows({ set, size, by }: Group): Cells[] {
  return (['sos1', 'sos1-cold', ...PEERS] as const).flatMap((solver) => {
    const runs = by(solver);
    if (runs.length === 0) return [];
    const counts = ['solved', 'wrong', 'error'].map(
      (kind) => runs.filter((run) => run.verdict === kind).length,
    );
    const seconds = runs.map((run) => chargedSeconds(run));
    const times = [geometricMean(seconds), Math.max(...seconds)].map(duration);
    return [[set, solver, `${runs.length} of ${size}`, duration(runs[0].limit), ...counts, ...times]];
  });
}

function ratioRows({ set, size, by }: Group): Cells[] {
  return OURS.flatMap((ours) =>
    PEERS.flatMap((peer) => {
      const pairs = duels(by(ours), by(peer));
      if (pairs.length === 0 || (ours === 'adaptive' && peer !== 'scip')) return [];
      const means = (['ourSeconds', 'peerSeconds'] as const).map((side) =>
        duration(geometricMean(pairs.map((pair) => pair[side]))),
      );
      const count = `${pairs.length} of ${size}`;
      return [
        [
          set,
          ours,
          peer,
          count,
          duration(pairs[0].limit),
          ...means,
          figure(speedUp(pairs)),
          figure(speedUp(decided(pairs))),
        ],
      ];
    }),
  );
}

function adaptiveRows({ set, by }: Group): Cells[] {
  const runs = by('adaptive');
  const { known, near, optimal } = quality(runs);
  const mean = geometricMean(runs.map((run) => chargedSeconds(run)));
  return runs.length === 0 ? [] : [[set, known, near, optimal, duration(mean)]];
}

function lossRows({ set, by }: Group): Cells[] {
  return PEERS.flatMap((peer) =>
    losses(duels(by('sos1'), by(peer))).map(({ instance, ourSeconds, peerSeconds }) => [
      set,
      instance,
      peer,
      duration(ourSeconds),
      duration(peerSeconds),
    ]),
  );
}

function bestKnownRows(run: JudgedRun): Cells[] {
  const { instance, reference, solver, status, objective, bound, seconds, verdict } = run;
  if (reference.status !== 'best-known' || verdict === 'unsupported') return [];
  const values = [objective, bound].map((value) => figure(value, 7));
  const shown = verdict === 'wrong' ? 'WRONG' : status;
  return [[instance, figure(reference.value, 7), solver, shown, ...values, duration(seconds)]];
}
