// The map of L as in Table 1 of Dächert et al. 2017, and what it says in plain words.

import type { Frontier } from '../../commands/frontier.ts';
import { counted, duration } from '../words.ts';
import { byName, left, number, paragraph, printable, right, rounded, table } from './table.ts';

type Segment = Frontier['segments'][number];
type Face = Segment | Frontier['breakpoints'][number];

const MOST_VARIABLES = 14;
/** A longer map is shown in stretches of L. */
const MOST_ROWS = 41;
const MOST_RANGES = 6;
/** Breakpoints such as 2/9 are shown as fractions, up to this denominator. */
const MOST_DENOMINATOR = 100;

export function frontierText(frontier: Frontier): string {
  const { instance, segments, breakpoints, status, seconds } = frontier;
  if (status === 'infeasible')
    return `${printable(instance)}: the relaxation has no point, so the MPEC is infeasible.`;
  const faces = breakpoints.flatMap((breakpoint, k): Face[] => [breakpoint, segments[k]]);
  const heading = `${printable(instance)}: ${counted(segments.length, 'segment')} of L, mapped in ${duration(seconds)}`;
  const findings = frontier.local
    ? localFindings(frontier, faces)
    : [...verdict(frontier, faces), theorem(frontier), exactness(frontier, faces)];
  const shown = faces.length <= MOST_ROWS ? faceTable(faces) : stretchTable(faces);
  return [heading, shown, findings.map(paragraph).join('\n')].join('\n\n');
}

function faceTable(faces: readonly Face[]): string {
  const all = Object.keys(faces.find((face) => face.values !== null)?.values ?? {});
  const names = all.length <= MOST_VARIABLES ? all.sort(byName) : [];
  const scale = faces.reduce((most, { f, fPen }) => Math.max(most, Math.abs(f ?? 0), fPen ?? 0), 0);
  const rowOf = (face: Face): string[] => {
    const isCurved = 'curved' in face && face.curved;
    const cell = (value: number | null, digits?: number): string =>
      isCurved ? 'varies' : rounded(value, scale, digits);
    const isUnbounded = face.f === null && face.complementary !== null;
    return [
      'L' in face ? valueOfL(face.L) : `(${valueOfL(face.lFrom)}, ${valueOfL(face.lTo)})`,
      isUnbounded ? 'unbounded' : cell(face.f),
      cell(face.fPen),
      verdictOf(face),
      ...names.map((name) => (isCurved ? '' : cell(face.values?.[name] ?? null, 5))),
    ];
  };
  return table(
    [left('L'), ...right('f', 'fPen'), left('complementary'), ...right(...names)],
    faces.map(rowOf),
  );
}

function verdictOf(face: Face): string {
  return face.complementary === null ? 'unknown' : face.complementary + (face.exact ? '' : ' (sampled)');
}

function startOf(face: Face): number {
  return 'L' in face ? face.L : face.lFrom;
}

/** One row for each power of ten of L, and a new one where the verdict changes, as far as there is room. */
function stretchTable(faces: readonly Face[]): string {
  const decadeOf = (face: Face): number => Math.floor(Math.log10(startOf(face)));
  const byVerdict = runsOf(faces, (face) => `${decadeOf(face)} ${verdictOf(face)}`);
  const stretches = byVerdict.length <= MOST_ROWS ? byVerdict : runsOf(faces, (face) => `${decadeOf(face)}`);
  const scale = faces.reduce((most, { f, fPen }) => Math.max(most, Math.abs(f ?? 0), fPen ?? 0), 0);
  const rows = stretches.map((stretch) => {
    const last = stretch[stretch.length - 1];
    const isUnbounded = last.f === null && last.complementary !== null;
    return [
      rangeText(stretch[0], last),
      String(stretch.filter((face) => 'lFrom' in face).length),
      isUnbounded ? 'unbounded' : rounded(last.f, scale),
      rounded(last.fPen, scale),
      rounded(nearest(stretch)?.maxViolation ?? null, 1, 3),
      [...new Set(stretch.map(verdictOf))].join(', '),
    ];
  });
  const columns = [
    left('L'),
    ...right('segments', 'last f', 'last fPen', 'violation'),
    left('complementary'),
  ];
  const note =
    "Each row sums up a stretch of L. Its violation is the least among its solutions of the worst pair's " +
    'min(y, g). --json lists every segment, and --plot draws them.';
  return `${table(columns, rows)}\n\n${paragraph(note)}`;
}

/** The faces, cut wherever the key changes. */
function runsOf(faces: readonly Face[], keyOf: (face: Face) => string): Face[][] {
  const runs: Face[][] = [];
  for (const [k, face] of faces.entries()) {
    if (k > 0 && keyOf(face) === keyOf(faces[k - 1])) runs[runs.length - 1].push(face);
    else runs.push([face]);
  }
  return runs;
}

/** The first face whose solution comes nearest to being complementary. */
function nearest(faces: readonly Face[]): Face | null {
  return faces.reduce<Face | null>(
    (best, face) => ((face.maxViolation ?? Infinity) < (best?.maxViolation ?? Infinity) ? face : best),
    null,
  );
}

function verdict({ best, someLWorks }: Frontier, faces: readonly Face[]): string[] {
  if (someLWorks === null)
    return ['No complementary solution was found at the values of L that were reached.'];
  if (!someLWorks) {
    const claim = faces.every((face) => face.exact) ? 'No L' : 'No sampled L';
    return [
      `${claim} gives a complementary solution. The methods adaptive and sos1 reach points that no L gives.`,
    ];
  }
  const lines: string[] = [];
  for (const [wanted, words] of [
    ['all', 'Every optimal solution is complementary'],
    ['some', 'Some optimal solutions are, and some are not,'],
    ['none', 'None is'],
  ] as const) {
    const ranges = rangesOf(faces, (face) => face.complementary === wanted);
    const isSampled = faces.some((face) => face.complementary === wanted && !face.exact);
    const start =
      lines.length === 0 && wanted === 'some'
        ? 'Some optimal solutions, but not all, are complementary'
        : words;
    if (ranges !== '') lines.push(`${start} for ${ranges}${isSampled ? ', as far as samples show' : ''}.`);
  }
  if (faces.some((face) => face.provesUnbounded))
    lines.push('Complementary solutions improve f without end, so the MPEC is unbounded.');
  else if (best !== null) {
    const isOptimum = faces[0].f !== null && ['all', 'some'].includes(faces[0].complementary ?? '');
    const standing = isOptimum
      ? 'The relaxation reaches it, so it is the optimum of the MPEC.'
      : 'It need not be the optimum of the MPEC; sos1 settles that.';
    const place = best.L === null ? '' : `, at L = ${valueOfL(best.L)}`;
    lines.push(`The best complementary point found has f = ${rounded(best.f, 1)}${place}. ${standing}`);
  }
  return lines;
}

function localFindings({ best, status }: Frontier, faces: readonly Face[]): string[] {
  const [works, fails, unknown] = (['some', 'none', null] as const).map((wanted) =>
    rangesOf(faces, (face) => face.complementary === wanted),
  );
  return [
    works && `The solution found is complementary for ${works}.`,
    fails && `${works ? 'It' : 'The solution found'} is not complementary for ${fails}.`,
    unknown &&
      `${status === 'time-limit' ? 'The time limit left no' : 'The local solves gave no'} solution for ${unknown}.`,
    best
      ? `The best complementary point found has f = ${rounded(best.f, 1)}, at L = ${valueOfL(best.L)}.`
      : '',
    'None of this is exact. The model is nonlinear, so it rests on local solves at samples of L, and another local solution at the same L may differ.',
  ].filter((line) => line !== '');
}

function theorem({ lBar, theorem4Applies }: Frontier): string {
  if (theorem4Applies === null) return 'Whether Theorem 4 applies was not settled.';
  if (lBar === null)
    return 'Theorem 4 does not apply: no finite lBar bounds the trade-off between f and fPen.';
  const beyond = `every L above lBar = ${valueOfL(lBar)} gives the lexicographic minimum in (fPen, f)`;
  return theorem4Applies
    ? `Theorem 4 applies: ${beyond}, and such a minimum is complementary.`
    : `Theorem 4 does not apply: ${beyond}, but no such minimum is complementary.`;
}

function exactness({ status }: Frontier, faces: readonly Face[]): string {
  const unknown = rangesOf(faces, (face) => face.complementary === null);
  const sampled = rangesOf(faces, (face) => face.complementary !== null && !face.exact);
  const lines: string[] = [];
  if (unknown !== '')
    lines.push(
      `${status === 'time-limit' ? 'The time limit left no' : 'There is no'} verdict for ${unknown}.`,
    );
  if (sampled !== '') lines.push(`The verdicts for ${sampled} rest on samples of L, and are no proof.`);
  if (lines.length === 0) return 'All of this is exact: it holds for every L and every optimal solution.';
  if (faces.some((face) => face.complementary !== null && face.exact))
    lines.push('The other verdicts are exact.');
  return lines.join(' ');
}

/** Such as "0 <= L < 2/9 and L > 2". */
function rangesOf(faces: readonly Face[], isIn: (face: Face) => boolean): string {
  const ranges: string[] = [];
  for (let first = 0; first < faces.length; first++) {
    if (!isIn(faces[first])) continue;
    let last = first;
    while (last + 1 < faces.length && isIn(faces[last + 1])) last++;
    ranges.push(rangeText(faces[first], faces[last]));
    first = last;
  }
  const shown =
    ranges.length > MOST_RANGES
      ? [...ranges.slice(0, MOST_RANGES - 1), `${ranges.length - MOST_RANGES + 1} more ranges`]
      : ranges;
  return shown.length > 1 ? `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}` : shown.join('');
}

function rangeText(first: Face, last: Face): string {
  const from = startOf(first);
  const to = 'L' in last ? last.L : last.lTo;
  if (from === to) return `L = ${valueOfL(from)}`;
  if (to === null)
    return 'L' in first && from === 0 ? 'every L' : `L ${'L' in first ? '>=' : '>'} ${valueOfL(from)}`;
  return `${valueOfL(from)} ${'L' in first ? '<=' : '<'} L ${'L' in last ? '<=' : '<'} ${valueOfL(to)}`;
}

function valueOfL(L: number | null): string {
  if (L === null) return '∞';
  const decimal = number(L);
  const isNear = (value: number): boolean => Math.abs(value - L) <= 1e-13 * L;
  if (isNear(Number(decimal)) || L > 1000) return decimal;
  for (let denominator = 3; denominator <= MOST_DENOMINATOR; denominator++) {
    const numerator = Math.round(L * denominator);
    if (isNear(numerator / denominator)) return `${numerator}/${denominator}`;
  }
  return decimal;
}
