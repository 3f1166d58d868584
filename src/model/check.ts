// Judges a point on the user's model. It shares nothing with the reduction or the solvers, so that
// their mistakes cannot hide here.

import { GraphValues } from './nonlinear/evaluate.ts';
import { NO_NODE } from './nonlinear/graph.ts';
import type { Pairs, Problem } from './problem.ts';
import { objectiveAt } from './program.ts';
import { rowDot } from './sparse.ts';

export interface Measures {
  /** The objective in the model's own sense. */
  readonly f: number;
  readonly fPen: number;
  /** The largest min(y, g) over the pairs; for a set, its second-largest absolute value. */
  readonly maxViolation: number;
}

export interface Residual {
  /** The worst breach of a bound, row, sign of a pair or integrality, relative to the terms involved. */
  readonly size: number;
  readonly place: string;
}

/** A sum this small, relative to its largest term, is zero as far as double precision can tell. */
const ROUNDING = 1e-13;
const NEGLIGIBLE = 1e-9;

export function measure(problem: Problem, x: ArrayLike<number>): Measures {
  const { pairs, sets } = problem;
  const curved = curvedParts(problem, x);
  let total = 0;
  let maxViolation = 0;
  let reach = 0;
  for (let j = 0; j < problem.cost.length; j++) reach = Math.max(reach, Math.abs(x[j]));
  for (let k = 0; k < pairs.column.length; k++) {
    if (pairs.lower[k] === pairs.upper[k]) continue;
    const y = x[pairs.column[k]];
    const g = curved?.hasPair(k)
      ? curvedExpressionValue(pairs, k, x, curved)
      : expressionValue(pairs, k, x, reach);
    if (pairs.lower[k] > -Infinity) {
      const above = beyondRounding(y - pairs.lower[k], y);
      total += above + Math.max(g, 0);
      maxViolation = Math.max(maxViolation, Math.min(above, g));
    }
    if (pairs.upper[k] < Infinity) {
      const below = beyondRounding(pairs.upper[k] - y, y);
      total += below + Math.max(-g, 0);
      maxViolation = Math.max(maxViolation, Math.min(below, -g));
    }
  }
  for (let k = 0; k < sets.names.length; k++) {
    if (sets.starts[k + 1] - sets.starts[k] < 2) continue;
    let largest = 0;
    for (let at = sets.starts[k]; at < sets.starts[k + 1]; at++) {
      const size = Math.abs(x[sets.columns[at]]);
      total += size;
      maxViolation = Math.max(maxViolation, Math.min(size, largest));
      largest = Math.max(largest, size);
    }
  }
  return { f: objectiveAt(problem, x) + (curved?.objective ?? 0), fPen: total / 2, maxViolation };
}

/** g of pair k. Its terms are only looked at one by one if it is tiny beside `reach`, the largest value of x. */
function expressionValue(
  { constant, expression }: Pairs,
  k: number,
  x: ArrayLike<number>,
  reach: number,
): number {
  const g = constant[k] + rowDot(expression, k, x);
  const size = Math.abs(g);
  if (size < NEGLIGIBLE || size > NEGLIGIBLE * Math.max(reach, Math.abs(constant[k]))) return g;
  const sums = { value: 0, scale: 0 };
  addUp(expression, k, x, sums);
  return beyondRounding(g, sums.scale);
}

function curvedExpressionValue(pairs: Pairs, k: number, x: ArrayLike<number>, curved: CurvedParts): number {
  const sums = { value: 0, scale: 0 };
  addUp(pairs.expression, k, x, sums);
  curved.add('pairs', k, sums);
  return beyondRounding(pairs.constant[k] + sums.value, sums.scale);
}

/** The nonlinear parts at a point. */
interface CurvedParts {
  readonly objective: number;
  hasPair(k: number): boolean;
  add(kind: 'rows' | 'pairs', index: number, sums: { value: number; scale: number }): void;
}

function curvedParts({ nonlinear }: Problem, x: ArrayLike<number>): CurvedParts | undefined {
  if (!nonlinear) return undefined;
  const values = new GraphValues(nonlinear.graph, x);
  return {
    objective: values.valueOf(nonlinear.objective),
    hasPair: (k) => nonlinear.pairs[k] !== NO_NODE,
    add(kind, index, sums) {
      sums.value += values.valueOf(nonlinear[kind][index]);
      sums.scale = Math.max(sums.scale, values.scaleOf(nonlinear[kind][index]));
    },
  };
}

/** Among values of 1e9, rounding alone would otherwise exceed the tolerance on complementarity. */
function beyondRounding(difference: number, term: number): number {
  return Math.abs(difference) <= ROUNDING * Math.abs(term) ? 0 : difference;
}

/** How far x is from satisfying everything but complementarity. */
export function residual(problem: Problem, x: ArrayLike<number>): Residual {
  const { pairs } = problem;
  let worst = { size: 0, kind: 'variable', name: '' };
  const note = (
    value: number,
    lower: number,
    upper: number,
    scale: number,
    kind: string,
    name: string,
  ): void => {
    const size = Number.isFinite(value)
      ? Math.max(lower - value, value - upper) / Math.max(1, scale)
      : Infinity;
    if (size > worst.size) worst = { size, kind, name };
  };
  for (let j = 0; j < problem.cost.length; j++) {
    const name = problem.columnNames[j];
    note(x[j], problem.lower[j], problem.upper[j], Math.abs(x[j]), 'variable', name);
    if (problem.integer[j]) note(x[j] - Math.round(x[j]), 0, 0, 1, 'integer variable', name);
  }
  const curved = curvedParts(problem, x);
  if (curved && !Number.isFinite(curved.objective))
    return { size: Infinity, place: 'the domain of the objective' };
  const sums = { value: 0, scale: 0 };
  for (let i = 0; i < problem.rowLower.length; i++) {
    addUp(problem.rows, i, x, sums);
    curved?.add('rows', i, sums);
    note(sums.value, problem.rowLower[i], problem.rowUpper[i], sums.scale, 'row', problem.rowNames[i]);
  }
  for (let k = 0; k < pairs.column.length; k++) {
    const y = x[pairs.column[k]];
    note(y, pairs.lower[k], pairs.upper[k], Math.abs(y), 'pair', pairs.names[k]);
    addUp(pairs.expression, k, x, sums);
    curved?.add('pairs', k, sums);
    const gLower = pairs.upper[k] < Infinity ? -Infinity : 0;
    const gUpper = pairs.lower[k] > -Infinity ? Infinity : 0;
    note(sums.value + pairs.constant[k], gLower, gUpper, sums.scale, 'pair', pairs.names[k]);
  }
  return { size: worst.size, place: `${worst.kind} "${worst.name}"` };
}

/** A row's value, and the size of its largest term, against which rounding is judged. */
function addUp(
  matrix: Problem['rows'],
  row: number,
  x: ArrayLike<number>,
  sums: { value: number; scale: number },
): void {
  const { starts, columns, values } = matrix;
  let value = 0;
  let scale = 0;
  for (let k = starts[row], end = starts[row + 1]; k < end; k++) {
    const term = values[k] * x[columns[k]];
    value += term;
    if (Math.abs(term) > scale) scale = Math.abs(term);
  }
  sums.value = value;
  sums.scale = scale;
}
