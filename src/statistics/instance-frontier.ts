// The frontiers of a few instances, rebuilt from the rows of a run.

import type { Breakpoint, FrontierSample, Segment } from '../methods/frontier/frontier-map.ts';
import { ABSENT } from '../results/block.ts';
import { ALL, BREAKPOINT, orNull, SAMPLE, SEGMENT, STATUS, VERDICTS } from './dataset.ts';
import { frontierRows } from './frontiers.ts';
import type { Analysis } from './statistics.ts';

type Face = 'f' | 'fPen' | 'complementary' | 'exact';

export interface InstanceFrontier {
  readonly name: string;
  readonly segments: readonly Pick<Segment, Face | 'lFrom' | 'lTo' | 'curved'>[];
  readonly breakpoints: readonly Pick<Breakpoint, Face | 'L'>[];
  /** Without segments, these are the points of a sweep, in order of L. */
  readonly samples: readonly FrontierSample[];
  readonly lBar: number | null;
  /** The MPEC's optimum, if a run proved it. */
  readonly optimum: { readonly f: number; readonly fPen: number } | null;
}

/** In the order of `chosen`. */
export function instanceFrontiers({ data, audit }: Analysis, chosen: readonly number[]): InstanceFrontier[] {
  const { faces, points, runs, instances } = data;
  const frontiers = new Map(chosen.map((i) => [i, emptyFrontier(instances.names.text(i))]));
  const [facePenalties, exact, curved] = [
    faces.reader.numbers('fPen'),
    faces.reader.flags('exact'),
    faces.reader.flags('curved'),
  ];
  for (let row = 0; row < faces.length; row++) {
    const frontier = frontiers.get(faces.instance[row]);
    if (!frontier) continue;
    const [kind, L, f, fPen] = [faces.kind[row], faces.L[row], faces.f[row], facePenalties[row]];
    const face = {
      f: orNull(f),
      fPen: orNull(fPen),
      complementary: VERDICTS[faces.verdict[row]] ?? null,
      exact: exact[row] === 1,
    };
    if (kind === BREAKPOINT) frontier.breakpoints.push({ ...face, L });
    if (kind === SAMPLE) frontier.samples.push({ L, f, fPen, complementary: faces.verdict[row] === ALL });
    if (kind === SEGMENT) {
      frontier.segments.push({
        ...face,
        lFrom: faces.lFrom[row],
        lTo: orNull(faces.lTo[row]),
        curved: curved[row] === 1,
      });
    }
  }
  const pointPenalties = points.reader.numbers('fPen');
  for (let row = 0; row < points.length; row++) {
    const frontier = frontiers.get(points.instance[row]);
    if (frontier?.segments.length !== 0 || Number.isNaN(points.f[row])) continue;
    frontier.samples.push({
      L: points.L[row],
      f: points.f[row],
      fPen: pointPenalties[row],
      complementary: points.complementary[row] === 1,
    });
  }
  for (const { samples } of frontiers.values()) samples.sort((a, b) => a.L - b.L);
  const [lBar, runPenalties] = [runs.reader.numbers('lBar'), runs.reader.numbers('fPen')];
  for (const row of frontierRows(data)) {
    const frontier = frontiers.get(runs.instance[row]);
    if (frontier) frontier.lBar = orNull(lBar[row]);
  }
  for (let row = 0; row < runs.length; row++) {
    if (runs.status[row] !== STATUS.optimal || audit.fault[row] !== ABSENT) continue;
    const frontier = frontiers.get(runs.instance[row]);
    // Of several optimal points, the one with the least fPen is nearest to the frontier.
    if (frontier && runPenalties[row] < (frontier.optimum?.fPen ?? Infinity)) {
      frontier.optimum = { f: runs.objective[row], fPen: runPenalties[row] };
    }
  }
  return [...frontiers.values()];
}

type Writable<T> = { -readonly [Key in keyof T]: T[Key] extends readonly (infer Item)[] ? Item[] : T[Key] };

function emptyFrontier(name: string): Writable<InstanceFrontier> {
  return { name, segments: [], breakpoints: [], samples: [], lBar: null, optimum: null };
}
