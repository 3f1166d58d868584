import type { Reduction } from '../reduction.ts';

/**
 * A point of the model on all the columns of its reduction or Schur form. Each added column is non-negative, and
 * has a row in which it is the only new column, or one of two with opposite signs.
 */
export function liftPoint({ rows, rowLower, cost }: Reduction, x: Float64Array): Float64Array {
  const { starts, columns, values } = rows;
  const lifted = new Float64Array(cost.length).fill(Number.NaN);
  lifted.set(x);
  for (let i = 0; i < rowLower.length; i++) {
    const unknown: number[] = [];
    let missing = rowLower[i];
    for (let at = starts[i]; at < starts[i + 1]; at++) {
      if (Number.isNaN(lifted[columns[at]])) unknown.push(at);
      else missing -= values[at] * lifted[columns[at]];
    }
    if (unknown.length <= 2)
      for (const at of unknown) lifted[columns[at]] = Math.max(0, missing / values[at]);
  }
  return lifted;
}
