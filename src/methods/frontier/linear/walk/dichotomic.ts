// The vertices of a linear frontier by the dichotomic search of Aneja and Nair (1979), for an engine without
// a parametric path: two solutions tie at some L, and a solve there finds one between them or proves an edge.

import { transpose } from '../../../../model/sparse.ts';
import { NO_INDICES } from '../index-set.ts';
import { type Bicriteria, SAME_L } from './bicriteria.ts';
import type { Stop } from './stops.ts';

export function* dichotomicStops(criteria: Bicriteria, from: number, to: number): Generator<Stop> {
  const findMovable = movableFinder(criteria);
  /** The engine holds an optimum at L. The face after L lies in that at L, and has `lost` dimensions fewer. */
  const stopAt = (L: number, lost: number): Omit<Stop, 'x'> => {
    const freedom = Math.max(lost, criteria.engine.freedom());
    const movable = freedom > lost ? findMovable() : NO_INDICES;
    const list = (): Int32Array => movable;
    return { L, changed: criteria.everyColumn, freedom: () => freedom, movableAt: list, movableAfter: list };
  };
  criteria.solveSharplyAt(from);
  const first = stopAt(from, 0);
  let current = criteria.vertexAt(from);
  let currentL = from;
  yield { ...first, x: current };
  const end = to > criteria.largeL ? Infinity : to;
  /** Solutions that are still to come, the nearest last, each with an L at which it is optimal. */
  const ahead = [{ L: end, x: criteria.vertexAt(end) }];
  for (let next = ahead.pop(); next; next = ahead.pop()) {
    const { rise, fall, isClear } = criteria.move(current, next.x);
    if (!isClear) continue;
    // Between near neighbours the tie is mostly rounding, and must not leap over the vertices that follow.
    const L = Math.max(currentL, Math.min(rise / fall, next.L));
    const found = solveBetween(criteria, current, next.x, L);
    if (found) {
      ahead.push(next, { L, x: found });
      continue;
    }
    if (L >= to * (1 - SAME_L)) return;
    // Both solutions are optimal at L, so the face is at least an edge. If it is no more, its ends are points.
    yield { ...stopAt(L, 1), x: next.x };
    current = next.x;
    currentL = L;
  }
}

/** A solution below the chord between two others that tie at L. Without one, the engine holds an optimum at L. */
function solveBetween(
  criteria: Bicriteria,
  earlier: Float64Array,
  later: Float64Array,
  L: number,
): Float64Array | null {
  const isBelowChord = (x: Float64Array): boolean => {
    const [there, on] = [criteria.move(earlier, x), criteria.move(x, later)];
    return there.isClear && on.isClear && there.rise / there.fall < (on.rise / on.fall) * (1 - SAME_L);
  };
  // A short edge turns the chord of a very long one by less than the tolerance, so look at the face's far end.
  const farEnd = criteria.dwarfs(earlier, later) ? criteria.vertexAt(L) : null;
  if (farEnd && isBelowChord(farEnd)) return farEnd;
  const found = criteria.solveSharplyAt(L);
  return isBelowChord(found) ? found : null;
}

/**
 * Lists the columns that may vary over the face whose optimum the engine holds: all but those that a reduced
 * cost pins, and those that an equality then determines.
 */
function movableFinder({ program, engine, everyColumn }: Bicriteria): () => Int32Array {
  const { rows, rowLower, rowUpper } = program;
  let byColumn: typeof rows | null = null;
  return () => {
    byColumn ??= transpose(rows, everyColumn.length);
    engine.push();
    engine.restrictToOptimalFace();
    const isOpen = everyColumn.map((j) => Number(engine.lower[j] < engine.upper[j]));
    engine.pop();
    const openCount = new Int32Array(rowLower.length);
    const determining: number[] = [];
    for (let i = 0; i < openCount.length; i++) {
      if (rowLower[i] < rowUpper[i]) continue;
      for (let k = rows.starts[i]; k < rows.starts[i + 1]; k++) openCount[i] += isOpen[rows.columns[k]];
      if (openCount[i] === 1) determining.push(i);
    }
    for (let i = determining.pop(); i !== undefined; i = determining.pop()) {
      let at = rows.starts[i];
      while (at < rows.starts[i + 1] && isOpen[rows.columns[at]] === 0) at++;
      if (at === rows.starts[i + 1] || rows.values[at] === 0) continue;
      const j = rows.columns[at];
      isOpen[j] = 0;
      for (let k = byColumn.starts[j]; k < byColumn.starts[j + 1]; k++) {
        if (--openCount[byColumn.columns[k]] === 1) determining.push(byColumn.columns[k]);
      }
    }
    return everyColumn.filter((j) => isOpen[j] === 1);
  };
}

/** The slope of the chord between the frontier's ends, around which most breakpoints lie; null without one. */
export function chordL(criteria: Bicriteria): number | null {
  const first = criteria.firstBoundedL(0);
  if (first === 'infeasible' || first === Infinity) return null;
  const { rise, fall, isClear } = criteria.move(criteria.vertexAt(first), criteria.vertexAt(Infinity));
  return isClear ? rise / fall : null;
}
