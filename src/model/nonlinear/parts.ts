// Questions about the nonlinear parts of a Problem.

import { InputError } from '../errors.ts';
import type { Problem } from '../problem.ts';
import { asSum, NO_NODE, operandsOf, POWER, PRODUCT, type WeightedSum } from './graph.ts';

/** The first place with a nonlinear part, such as `row "flow"`; undefined for a linear or quadratic model. */
export function nonlinearPlace({ nonlinear, rowNames, pairs }: Problem): string | undefined {
  if (!nonlinear) return undefined;
  const row = nonlinear.rows.findIndex((root) => root !== NO_NODE);
  if (row >= 0) return `row "${rowNames[row]}"`;
  const pair = nonlinear.pairs.findIndex((root) => root !== NO_NODE);
  return pair >= 0 ? `pair "${pairs.names[pair]}"` : 'the objective';
}

/** For whatever would otherwise see the linear part alone. `subject` is what cannot take the model. */
export function refuseNonlinear(problem: Problem, subject: string): void {
  const place = nonlinearPlace(problem);
  if (place === undefined) return;
  throw new InputError(
    'unsupported',
    `${place} is nonlinear, and ${subject} needs linear rows and pairs, and a linear or quadratic objective`,
  );
}

/** weight * first * second. Both factors are affine: each of their operands is a column j, as ~j. */
export interface AffineProduct {
  readonly weight: number;
  readonly first: WeightedSum;
  readonly second: WeightedSum;
}

/** The nonlinear part of a row as a sum of products of affine factors; null if it is anything else, or absent. */
export function rowProducts({ nonlinear }: Problem, row: number): AffineProduct[] | null {
  if (!nonlinear || nonlinear.rows[row] === NO_NODE) return null;
  const { graph } = nonlinear;
  const { constant, operands, weights } = asSum(graph, nonlinear.rows[row]);
  const products: AffineProduct[] = [];
  for (const [k, node] of Array.from(operands).entries()) {
    const isSquare = graph.operator[node] === POWER && graph.parameter[node] === 2;
    if (!isSquare && graph.operator[node] !== PRODUCT) return null;
    const factors = Array.from(operandsOf(graph, node), (factor) => asSum(graph, factor));
    if (factors.some((factor) => Array.from(factor.operands).some((operand) => operand >= 0))) return null;
    products.push({ weight: weights[k], first: factors[0], second: factors[isSquare ? 0 : 1] });
  }
  return constant === 0 ? products : null;
}
