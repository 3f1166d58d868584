// The vertices of a linear frontier in order of L: by the parametric simplex method where the engine has
// one, and otherwise by the dichotomic search of Aneja and Nair (1979).

import type { Deadline } from '../../../model/deadline.ts';
import { type Bicriteria, OutOfTime, SAME_L, type Vertex } from './bicriteria.ts';

/** How often a path that lost accuracy is begun again, before dichotomic search takes over. */
const PATH_RESTARTS = 20;

/**
 * The vertex at `from`, which must have an optimum, and those of the breakpoints before `to`. Points
 * between the ends of an edge, and turns that only change the basis, are left out.
 */
export function* walkFrontier(
  criteria: Bicriteria,
  from: number,
  to: number,
  deadline: Deadline,
): Generator<Vertex> {
  let held: Vertex | null = null;
  for (const vertex of rawVertices(criteria, from, to)) {
    if (deadline.expired) throw new OutOfTime();
    if (held === null) held = vertex;
    else if (!criteria.penaltyFalls(held.x, vertex.x)) continue;
    else if (vertex.L <= held.L * (1 + SAME_L)) {
      // Two edges at one L make a face of their own, whatever each solve saw of it.
      held = { ...vertex, L: held.L, freedomAt: Math.max(2, held.freedomAt, vertex.freedomAt) };
    } else {
      yield held;
      held = vertex;
    }
  }
  if (held) yield held;
}

/** An L inside the open interval; `anyL` if that holds every L. */
export function insideOf(from: number, to: number, anyL = 1): number {
  return to < Infinity ? (from + to) / 2 : 2 * from || anyL;
}

function* rawVertices(criteria: Bicriteria, from: number, to: number): Generator<Vertex> {
  let L = from;
  for (let attempt = 0; attempt < PATH_RESTARTS; attempt++) {
    const reached: number | null = yield* parametricVertices(criteria, L, to);
    if (reached === null) return;
    if (reached === L && attempt > 0) break;
    L = reached;
  }
  yield* dichotomicVertices(criteria, L, to);
}

/** Returns null at the end of the range, or else the L from which the walk must go on. */
function* parametricVertices(
  criteria: Bicriteria,
  from: number,
  to: number,
): Generator<Vertex, number | null> {
  const { cost, penalty } = criteria.reduction;
  criteria.solveAt(from);
  const path = criteria.engine.openPath(cost, penalty);
  if (path === null) return from;
  const mostTurns = 100 + 10 * cost.length;
  for (let L = from; ; ) {
    let next = path.nextTurn(L);
    for (let turns = 0; next <= L * (1 + 4 * Number.EPSILON); next = path.nextTurn(L)) {
      if (++turns > mostTurns || !path.takeTurn()) return L;
    }
    const x = path.pointAt(L)?.slice();
    if (x === undefined) return L;
    yield {
      L,
      x,
      freedomAt: path.freedomAt(L),
      freedomAfter: path.freedomAt(insideOf(L, next, criteria.evenL)),
    };
    if (next >= to * (1 - SAME_L)) return null;
    L = next;
  }
}

function* dichotomicVertices(criteria: Bicriteria, from: number, to: number): Generator<Vertex> {
  const first = criteria.vertexAt(from);
  yield first;
  let current = first.x;
  let currentL = from;
  /** Solutions that are still to come, the nearest last, each with an L at which it is optimal. */
  const ahead: Pick<Vertex, 'L' | 'x'>[] = [criteria.vertexAt(to > criteria.largeL ? Infinity : to)];
  for (let next = ahead.pop(); next; next = ahead.pop()) {
    if (!criteria.penaltyFalls(current, next.x)) continue;
    // Between near neighbours the tie is mostly rounding, and must not leap over the vertices that follow.
    const L = Math.max(currentL, Math.min(criteria.tieBetween(current, next.x), next.L));
    const found = solveBetween(criteria, current, next.x, L);
    if (found) {
      ahead.push(next, { L, x: found });
      continue;
    }
    if (L >= to * (1 - SAME_L)) return;
    // Both solutions are optimal at L, so the face is at least an edge. If it is no more, its ends are points.
    const freedomAt = Math.max(1, criteria.engine.freedom());
    yield { L, x: next.x, freedomAt, freedomAfter: freedomAt - 1 };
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
  const isBelowChord = (x: Float64Array): boolean =>
    criteria.penaltyFalls(earlier, x) &&
    criteria.penaltyFalls(x, later) &&
    criteria.tieBetween(earlier, x) < criteria.tieBetween(x, later) * (1 - SAME_L);
  // A short edge turns the chord of a very long one by less than the tolerance, so look at the face's far end.
  const farEnd = criteria.dwarfs(earlier, later) ? criteria.vertexAt(L).x : null;
  if (farEnd && isBelowChord(farEnd)) return farEnd;
  const found = criteria.solveSharplyAt(L);
  return isBelowChord(found) ? found : null;
}
