// Smooth functions of expressions, and `abs`. A model that uses one on a variable is solved locally.

import type { FunctionName } from '../nonlinear/graph.ts';
import { Expression, type Operand, sum } from './expression.ts';

function applying(name: FunctionName): (operand: Operand) => Expression {
  return (operand) =>
    typeof operand === 'number'
      ? sum(Math[name](operand))
      : new Expression({ kind: 'function', name, operand });
}

export const exp = applying('exp');
/** The natural logarithm. */
export const log = applying('log');
export const abs = applying('abs');
/** Angles are in radians. */
export const sin = applying('sin');
export const cos = applying('cos');
export const tan = applying('tan');
export const asin = applying('asin');
export const acos = applying('acos');
export const atan = applying('atan');
export const sinh = applying('sinh');
export const cosh = applying('cosh');
export const tanh = applying('tanh');

export function sqrt(operand: Operand): Expression {
  return sum(operand).pow(0.5);
}
