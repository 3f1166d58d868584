// A first point at which every function is defined. After that, a domain error only shortens the step.

import { GraphValues } from '../../../model/nonlinear/evaluate.ts';
import { type ExpressionGraph, operandsOf } from '../../../model/nonlinear/graph.ts';
import { domainOf, type Range } from '../../../model/nonlinear/program.ts';
import type { Functions } from '../derivatives/functions.ts';
import { pushedInside } from './start.ts';

const MOST_ROUNDS = 60;
/** A slope beyond this is the edge of a domain, as for √x at 0. */
const STEEPEST = 1e30;

interface Box {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** A point near the guess and inside the box, which is left evaluated and differentiated; null if none is found. */
export function findDomain(functions: Functions, guess: Float64Array, box: Box): Float64Array | null {
  const { lower, upper } = box;
  const x = guess.map((value, j) => pushedInside(value, lower[j], upper[j]));
  const graph = functions.program.nonlinear?.graph;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const isDefined = functions.evaluate(x);
    functions.differentiate();
    if (isDefined && (round > 8 || !isSteep(functions, box))) return x;
    if (!graph) break;
    if (moveOperands(functions, graph, x, box, 0.5 ** (1 + (round >> 2)))) continue;
    // A slope of zero shows no way, as for log(x y) at the origin.
    for (let j = 0; j < x.length; j++)
      x[j] = pushedInside(x[j] / 2 + 0.5 + 0.25 * Math.sin(1 + j + 7 * round), lower[j], upper[j]);
  }
  return null;
}

function isSteep({ gradient, jacobian }: Functions, { lower, upper }: Box): boolean {
  const isBad = (slope: number, j: number): boolean => !(Math.abs(slope) < STEEPEST) && lower[j] < upper[j];
  return gradient.some(isBad) || jacobian.values.some((slope, at) => isBad(slope, jacobian.columns[at]));
}

/** Moves each operand that is out of its function's domain along its gradient. Returns whether any moved. */
function moveOperands(
  functions: Functions,
  graph: ExpressionGraph,
  x: Float64Array,
  { lower, upper }: Box,
  margin: number,
): boolean {
  const before = x.slice();
  const values = new GraphValues(graph, before);
  for (let node = 0; node < graph.operator.length; node++) {
    const domain = domainOf(graph, node);
    if (!domain) continue;
    const [operand] = operandsOf(graph, node);
    const wanted = wantedChange(operand < 0 ? before[~operand] : values.valueOf(operand), domain, margin);
    if (wanted === 0) continue;
    const { columns, slopes } = functions.gradientOf(operand);
    const moved = (j: number, change: number): number => pushedInside(x[j] + change, lower[j], upper[j]);
    const free = slopes.map((slope, k) => (moved(columns[k], slope * wanted) === x[columns[k]] ? 0 : slope));
    const norm = free.reduce((total, slope) => total + slope * slope, 0);
    // The moves for earlier nodes count, to first order.
    const left = columns.reduce((rest, j, k) => rest - slopes[k] * (x[j] - before[j]), wanted);
    if (!(norm > 0 && left * wanted > 0)) continue;
    for (const [k, j] of columns.entries()) x[j] = moved(j, (left * free[k]) / norm);
  }
  return x.some((value, j) => value !== before[j]);
}

function wantedChange(value: number, { lower, upper }: Range, margin: number): number {
  if (!Number.isFinite(value)) return 0;
  if (lower === -Infinity && upper === Infinity) return value === 0 ? margin : 0;
  if (value <= lower) return lower + margin - value;
  // An exp that overflows is brought all the way back.
  return value >= upper ? Math.min(upper, 1) - margin - value : 0;
}
