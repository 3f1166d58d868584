// For each function of one operand, on a range of that operand: its own range, and whether it is monotone and convex.

import type { FunctionName } from '../../../model/nonlinear/graph.ts';
import type { Range } from '../../../model/nonlinear/program.ts';

/** Bits of a shape. An affine function has both. */
export const CONVEX = 1;
export const CONCAVE = 2;
export const AFFINE = 3;

export interface Behaviour extends Range {
  readonly shape: number;
  /** 1 if the function rises on the range, -1 if it falls, and 0 if that is not known. */
  readonly trend: number;
}

const UNKNOWN: Behaviour = { lower: -Infinity, upper: Infinity, shape: 0, trend: 0 };

export function productRange(a: Range, b: Range): Range {
  const times = (u: number, v: number): number => (u === 0 || v === 0 ? 0 : u * v);
  const corners = [
    times(a.lower, b.lower),
    times(a.lower, b.upper),
    times(a.upper, b.lower),
    times(a.upper, b.upper),
  ];
  return { lower: Math.min(...corners), upper: Math.max(...corners) };
}

export function powerBehaviour(range: Range, exponent: number): Behaviour {
  const raise = (u: number): number => Math.abs(u) ** exponent;
  const shape = exponent > 0 && exponent < 1 ? CONCAVE : CONVEX;
  if (range.lower >= 0) return monotone(raise, range, Math.sign(exponent), shape);
  if (!Number.isInteger(exponent)) {
    // The domain ends at 0. That suits a convex function that falls, or a concave one that rises; any other
    // keeps its shape only on an affine operand.
    const clipped = monotone(
      raise,
      { lower: 0, upper: Math.max(0, range.upper) },
      Math.sign(exponent),
      shape,
    );
    return exponent > 1 ? { ...clipped, trend: 0 } : clipped;
  }
  const isEven = exponent % 2 === 0;
  if (isEven && exponent > 0) return even(raise, range);
  if (range.upper > 0) return exponent > 0 ? monotone((u) => u ** exponent, range, 1, 0) : UNKNOWN;
  if (isEven) return monotone(raise, range, 1, CONVEX);
  return monotone((u) => -raise(u), range, Math.sign(exponent), CONCAVE);
}

export function functionBehaviour(name: FunctionName, range: Range): Behaviour {
  const { lower, upper } = range;
  const bySide = (positive: number): number => (lower >= 0 ? positive : upper <= 0 ? AFFINE - positive : 0);
  switch (name) {
    case 'exp':
      return monotone(Math.exp, range, 1, CONVEX);
    case 'log':
      return monotone((u) => Math.log(Math.max(u, 0)), range, 1, CONCAVE);
    case 'abs':
    case 'cosh':
      return even(Math[name], range);
    case 'sinh':
      return monotone(Math.sinh, range, 1, bySide(CONVEX));
    case 'tanh':
    case 'atan':
    case 'asinh':
      return monotone(Math[name], range, 1, bySide(CONCAVE));
    case 'sin':
      return {
        lower: -1,
        upper: 1,
        shape: Math.max(-lower, upper) <= Math.PI ? bySide(CONCAVE) : 0,
        trend: 0,
      };
    case 'cos':
      return { lower: -1, upper: 1, shape: Math.max(-lower, upper) <= Math.PI / 2 ? CONCAVE : 0, trend: 0 };
    default:
      return UNKNOWN;
  }
}

function monotone(
  evaluate: (u: number) => number,
  { lower, upper }: Range,
  trend: number,
  shape: number,
): Behaviour {
  const [a, b] = [evaluate(lower), evaluate(upper)];
  return { lower: Math.min(a, b), upper: Math.max(a, b), shape, trend };
}

/** A convex function that is symmetric about 0. */
function even(evaluate: (u: number) => number, range: Range): Behaviour {
  if (range.lower >= 0 || range.upper <= 0)
    return monotone(evaluate, range, range.lower >= 0 ? 1 : -1, CONVEX);
  return {
    lower: evaluate(0),
    upper: evaluate(Math.max(-range.lower, range.upper)),
    shape: CONVEX,
    trend: 0,
  };
}
