// The same model with its columns, rows, pairs and sets in a random order, and names that say nothing.

import { Random } from '../../src/generators/random.ts';
import type { Problem } from '../../src/model/problem.ts';
import { rowOf, SparseBuilder, type SparseMatrix } from '../../src/model/sparse.ts';

/** For linear rows. Of a bilevel problem only the KKT system is left. */
export function shuffled(problem: Problem, seed: number): Problem {
  const random = new Random(seed);
  const { pairs, sets, hessian } = problem;
  const [columns, rows, pairOrder, setOrder] = [problem.cost, problem.rowLower, pairs.names, sets.names].map(
    ({ length }) => permutation(length, random),
  );
  const placeOf = new Int32Array(columns.length);
  for (const [place, j] of columns.entries()) placeOf[j] = place;
  const pick = (values: Float64Array, order: number[]): Float64Array =>
    Float64Array.from(order, (k) => values[k]);
  const matrix = (source: SparseMatrix, order: number[]): SparseMatrix => {
    const builder = new SparseBuilder();
    for (const i of order) {
      const row = rowOf(source, i);
      const places = row.columns.map((j) => placeOf[j]);
      for (const k of [...places.keys()].sort((a, b) => places[a] - places[b]))
        builder.add(places[k], row.values[k]);
      builder.endRow();
    }
    return builder.finish();
  };
  const members = matrix({ ...sets, values: new Float64Array(sets.columns.length).fill(1) }, setOrder);
  return {
    name: 'shuffled',
    sense: problem.sense,
    offset: problem.offset,
    columnNames: columns.map((_, k) => `x${k}`),
    cost: pick(problem.cost, columns),
    hessian: hessian && matrix(hessian, columns),
    lower: pick(problem.lower, columns),
    upper: pick(problem.upper, columns),
    integer: Uint8Array.from(columns, (j) => problem.integer[j]),
    rowNames: rows.map((_, k) => `r${k}`),
    rows: matrix(problem.rows, rows),
    rowLower: pick(problem.rowLower, rows),
    rowUpper: pick(problem.rowUpper, rows),
    pairs: {
      names: pairOrder.map((_, k) => `p${k}`),
      column: Int32Array.from(pairOrder, (k) => placeOf[pairs.column[k]]),
      lower: pick(pairs.lower, pairOrder),
      upper: pick(pairs.upper, pairOrder),
      expression: matrix(pairs.expression, pairOrder),
      constant: pick(pairs.constant, pairOrder),
    },
    sets: { names: setOrder.map((_, k) => `s${k}`), starts: members.starts, columns: members.columns },
    follower: null,
  };
}

function permutation(length: number, random: Random): number[] {
  const order = Array.from({ length }, (_, k) => k);
  for (let k = length - 1; k > 0; k--) {
    const other = random.integer(0, k);
    [order[k], order[other]] = [order[other], order[k]];
  }
  return order;
}
