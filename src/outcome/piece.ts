// The piece of a model through a point: its integers are fixed, and each pair that the point meets keeps its side.

import { Draft } from '../model/draft.ts';
import type { Problem } from '../model/problem.ts';
import { negated, type Program } from '../model/program.ts';
import { rowOf, type SparseMatrix } from '../model/sparse.ts';

export interface Piece {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** Per pair, the limits of its g. */
  readonly gLower: Float64Array;
  readonly gUpper: Float64Array;
}

/** Where y and g are both small, g is the zero if it is below this share of its terms. */
const CANCELLED = 1e-9;

/** A pair or set that x breaks by more than the tolerance is relaxed. */
export function pieceThrough(problem: Problem, x: Float64Array, tolerance: number): Piece {
  const { pairs, sets, integer } = problem;
  const [lower, upper] = [problem.lower.slice(), problem.upper.slice()];
  const gLower = pairs.upper.map((bound) => (bound < Infinity ? -Infinity : 0));
  const gUpper = pairs.lower.map((bound) => (bound > -Infinity ? Infinity : 0));
  const fix = (j: number, value: number): void => {
    lower[j] = upper[j] = value;
  };
  for (let k = 0; k < pairs.column.length; k++) {
    const j = pairs.column[k];
    lower[j] = Math.max(lower[j], pairs.lower[k]);
    upper[j] = Math.min(upper[j], pairs.upper[k]);
    if (pairs.lower[k] === pairs.upper[k]) continue;
    const { value, size } = evaluate(pairs.expression, k, x);
    const g = value + pairs.constant[k];
    const side = x[j] - pairs.lower[k] <= pairs.upper[k] - x[j] ? 1 : -1;
    const bound = side > 0 ? pairs.lower[k] : pairs.upper[k];
    const distance = side * (x[j] - bound);
    const isHeld =
      distance <= tolerance && side * g >= -tolerance && (distance <= 0 || Math.abs(g) > CANCELLED * size);
    if (isHeld) {
      fix(j, bound);
      (side > 0 ? gLower : gUpper)[k] = 0;
    } else if (Math.abs(g) <= Math.max(tolerance, 1e-13 * size)) gLower[k] = gUpper[k] = 0;
  }
  for (let k = 0; k < sets.names.length; k++) {
    const members = sets.columns.subarray(sets.starts[k], sets.starts[k + 1]);
    const top = members.reduce((best, j) => (Math.abs(x[j]) > Math.abs(x[best]) ? j : best), members[0]);
    if (members.every((j) => j === top || Math.abs(x[j]) <= tolerance))
      for (const j of members) if (j !== top) fix(j, 0);
  }
  for (let j = 0; j < integer.length; j++) if (integer[j]) fix(j, Math.round(x[j]) + 0);
  return { lower, upper, gLower, gUpper };
}

/** The piece as a minimisation on the model's columns. */
export function programOf(problem: Problem, { lower, upper, gLower, gUpper }: Piece): Program {
  const { expression, constant } = problem.pairs;
  const draft = new Draft({ ...problem, lower, upper });
  for (const [k, level] of constant.entries())
    draft.addRow('', rowOf(expression, k), gLower[k] - level, gUpper[k] - level);
  return problem.sense === 'max' ? negated(draft.finishProgram()) : draft.finishProgram();
}

/** A row's value, and its largest term. */
export function evaluate(
  { starts, columns, values }: SparseMatrix,
  row: number,
  x: Float64Array,
): { value: number; size: number } {
  let value = 0;
  let size = 0;
  for (let k = starts[row], end = starts[row + 1]; k < end; k++) {
    const term = values[k] * x[columns[k]];
    value += term;
    size = Math.max(size, Math.abs(term));
  }
  return { value, size };
}
