// The sizes of a program's numbers, which say how much rounding to expect.

import type { Program } from './program.ts';

/** On data with a wider `spreadOf`, the tolerances of a MIP have cut off feasible points. */
export const TRUSTED_SPREAD = 1e5;

/** The sum of the sizes of the objective's terms, without its constant. Rounding is relative to this. */
export function termsAt({ cost, hessian }: Program, x: ArrayLike<number>): number {
  let total = 0;
  for (let j = 0; j < cost.length; j++) {
    total += Math.abs(cost[j] * x[j]);
    for (let k = hessian?.starts[j] ?? 0; hessian && k < hessian.starts[j + 1]; k++)
      total += Math.abs(x[j] * hessian.values[k] * x[hessian.columns[k]]) / 2;
  }
  return total;
}

/** How far a program is from one scale: the widest ratio within its matrix, its objective, or its limits and 1. */
export function spreadOf(program: Program): number {
  const { rows, cost, hessian, lower, upper, rowLower, rowUpper } = program;
  const groups = [[rows.values], [cost, hessian?.values ?? []], [lower, upper, rowLower, rowUpper, [1]]];
  return Math.max(...groups.map(ratioWithin));
}

function ratioWithin(lists: readonly ArrayLike<number>[]): number {
  let least = Infinity;
  let most = 0;
  for (const list of lists) {
    for (let k = 0; k < list.length; k++) {
      const size = Math.abs(list[k]);
      if (size === 0 || size === Infinity) continue;
      if (size < least) least = size;
      if (size > most) most = size;
    }
  }
  return most / least;
}
