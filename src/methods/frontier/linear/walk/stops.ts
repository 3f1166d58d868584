// The optimal solutions of one block in order of L: by the parametric simplex method where the engine has
// one, and otherwise by dichotomic search.

import { NO_INDICES } from '../index-set.ts';
import { type Bicriteria, insideOf, SAME_L } from './bicriteria.ts';
import { dichotomicStops } from './dichotomic.ts';

/** How often a path that lost accuracy is begun again, before dichotomic search takes over. */
const PATH_RESTARTS = 20;

/**
 * A solution that is optimal from L up to the next stop, which may be the same vertex on another basis.
 * Its arrays and functions last until the walk goes on.
 */
export interface Stop {
  readonly L: number;
  readonly x: Float64Array;
  /** At least the columns that differ from the previous stop. */
  readonly changed: Int32Array;
  /** At least the dimension of the optimal face at L. */
  freedom(): number;
  /** At least the columns that vary over the optimal face at L, and over the face just after L. */
  movableAt(): Int32Array;
  movableAfter(): Int32Array;
}

/**
 * The stop at `from`, which must have an optimum, and those before `to`. If only the ascending `Ls` are of
 * interest, others may be left out.
 */
export function* stopsOf(
  criteria: Bicriteria,
  from: number,
  to: number,
  Ls: readonly number[] | null,
): Generator<Stop> {
  let L = from;
  for (let attempt = 0; attempt < PATH_RESTARTS; attempt++) {
    const reached: number | null = yield* parametricStops(criteria, L, to);
    if (reached === null) return;
    if (reached === L && attempt > 0) break;
    L = reached;
  }
  // Dichotomic search needs two solves a vertex, and a frontier has about as many vertices as columns.
  if (Ls !== null && Ls.length < 2 * criteria.everyColumn.length) {
    const last = Math.max(L, criteria.largeL);
    for (const one of [L, ...Ls.filter((wanted) => wanted > L && wanted <= last)]) {
      const { everyColumn } = criteria;
      const all = (): Int32Array => everyColumn;
      const x = criteria.vertexAt(one);
      yield { L: one, x, changed: everyColumn, freedom: () => Infinity, movableAt: all, movableAfter: all };
      L = one;
    }
    if (Ls[Ls.length - 1] <= last) return;
  }
  yield* dichotomicStops(criteria, L, to);
}

/** Returns null at the end of the range, or else the L from which the walk must go on. */
function* parametricStops(criteria: Bicriteria, from: number, to: number): Generator<Stop, number | null> {
  const { cost, penalty } = criteria.program;
  criteria.solveAt(from);
  const path = criteria.engine.openPath(cost, penalty);
  if (path === null) return from;
  const mostTurns = 100 + 10 * cost.length;
  const movable = (L: number): Int32Array =>
    path.freedomAt(L) === 0 ? NO_INDICES : (path.movableAt?.(L) ?? criteria.everyColumn);
  let L = from;
  let next = from;
  const freedom = (): number => path.freedomAt(L);
  const movableAt = (): Int32Array => movable(L);
  const movableAfter = (): Int32Array => movable(insideOf(L, next, criteria.evenL));
  for (; ; L = next) {
    next = path.nextTurn(L);
    for (let turns = 0; next <= L * (1 + 4 * Number.EPSILON); next = path.nextTurn(L)) {
      if (++turns > mostTurns || !path.takeTurn()) return L;
    }
    const step = path.stepAt(L);
    if (step === null) return L;
    yield { L, x: step.x, changed: step.changed, freedom, movableAt, movableAfter };
    if (next >= to * (1 - SAME_L)) return null;
  }
}
