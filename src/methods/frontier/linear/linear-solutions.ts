// The penalty problem of a linear, continuous model at given values of L, read off its frontier.

import type { Reduction } from '../../../model/reduction.ts';
import type { Solver } from '../../../solver/solver.ts';
import { splitBlocks } from './blocks.ts';
import { IndexSet, indicesBelow } from './index-set.ts';
import { firstBoundedL, MergedPath, walkBlocks } from './merged-path.ts';
import { SAME_L } from './walk/bicriteria.ts';
import type { BlockPath, Route } from './walk/vertices.ts';

/** `x` is one array that is updated in place, and `changed` holds the columns that differ from the last time. */
export type PenaltySolution =
  { readonly x: Float64Array; readonly changed: Int32Array } | 'infeasible' | 'unbounded';

/**
 * For each of the ascending `Ls`, the optimal solution with the least fPen. It throws OutOfTime at the deadline.
 * `walked` are the paths of the blocks along `routeThrough(Ls)`, if they were walked elsewhere.
 */
export function* linearSolutions(
  reduction: Reduction,
  solver: Solver,
  Ls: readonly number[],
  walked?: readonly BlockPath[],
): Generator<PenaltySolution> {
  const blocks = splitBlocks(reduction);
  const paths = walked ?? walkBlocks(blocks, routeThrough(Ls), solver);
  const first = firstBoundedL(paths, Ls[0]);
  if (first === 'infeasible') return yield* Ls.map(() => first);
  let next = 0;
  for (; Ls[next] < first * (1 - SAME_L); next++) yield 'unbounded';
  if (next === Ls.length) return;

  const path = new MergedPath(blocks, paths, first);
  const changed = new IndexSet(path.x.length);
  changed.addAll(indicesBelow(path.x.length));
  for (; next < Ls.length; next++) {
    while (Ls[next] >= path.nextL * (1 - SAME_L)) {
      path.advance();
      changed.addAll(path.changed.view());
    }
    yield { x: path.x, changed: changed.view() };
    changed.clear();
  }
}

/** It ends just beyond the last of the ascending `Ls`, so that a breakpoint there is taken. */
export function routeThrough(Ls: readonly number[]): Route {
  return { from: Ls[0], to: Ls[Ls.length - 1] * (1 + 4 * SAME_L) || Number.MIN_VALUE, Ls };
}
