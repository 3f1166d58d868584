// Each check returns what is wrong with a map, or null.

import type { Frontier } from '../../src/commands/frontier.ts';
import { isClose } from '../measure.ts';
import type { Optimum } from './runs.ts';

/** Relative to |f| + L fPen. */
const SAME_VALUE = 1e-7;
/** Two programs may place a breakpoint this far apart, relatively. */
const SAME_L = 1e-6;

type Segment = Frontier['segments'][number];

export function incompleteness({ status, segments, breakpoints }: Frontier): string | null {
  if (status !== 'complete') return status;
  const open = [...segments, ...breakpoints].filter((face) => face.complementary === null || !face.exact);
  return open.length > 0 ? `${open.length} faces without an exact verdict` : null;
}

export function valueFault(map: Frontier, optima: readonly Optimum[]): string | null {
  const sign = map.sense === 'max' ? -1 : 1;
  for (const { L, value } of optima) {
    const { f, fPen } = segmentAt(map, L);
    const agrees =
      f === null || fPen === null || value === null
        ? f === value
        : Math.abs(f + sign * L * fPen - value) <= SAME_VALUE * (Math.abs(f) + L * fPen);
    if (!agrees) return `at L = ${L}, f = ${f} and fPen = ${fPen} against ${value}`;
  }
  return null;
}

/** Holds each face of either map to the other's at the same L. */
export function verdictFault(map: Frontier, other: Frontier): string | null {
  for (const [one, twin] of [
    [map, other],
    [other, map],
  ]) {
    for (const [k, segment] of one.segments.entries()) {
      const { lFrom, lTo } = segment;
      const near = twin.breakpoints.filter(({ L }) => Math.abs(L - lFrom) <= SAME_L * lFrom);
      const faces = near.length > 0 ? near : [segmentAt(twin, lFrom)];
      if (faces.every((face) => face.complementary !== one.breakpoints[k].complementary))
        return `verdicts differ at L = ${lFrom}`;
      if (lTo !== null && lTo - lFrom <= 2 * SAME_L * lTo) continue;
      const L = lTo === null ? 2 * lFrom + 1 : (lFrom + lTo) / 2;
      const found = segmentAt(twin, L);
      if (found.complementary !== segment.complementary) return `verdicts differ at L = ${L}`;
      if (!isClose(found.fPen ?? 0, segment.fPen ?? 0, 10 * SAME_VALUE)) return `fPen differs at L = ${L}`;
    }
  }
  return null;
}

/** A map that the time limit cut must be the start of the whole one, with no verdict on the rest. */
export function prefixFault(cut: Frontier, whole: Frontier): string | null {
  const known = cut.status === 'complete' ? cut.segments : cut.segments.slice(0, -1);
  if (cut.status !== 'complete' && cut.segments[known.length].complementary !== null)
    return 'a verdict beyond the limit';
  const outline = (segments: readonly Segment[]): string =>
    JSON.stringify(
      segments.map(({ lFrom, lTo, f, fPen, complementary }) => [lFrom, lTo, f, fPen, complementary]),
    );
  return outline(known) === outline(whole.segments.slice(0, known.length)) ? null : 'other segments';
}

function segmentAt({ segments }: Frontier, L: number): Segment {
  return segments.findLast((segment) => segment.lFrom <= L) ?? segments[0];
}
