import type { Terms } from '../model/draft.ts';
import type { GraphBuilder } from '../model/nonlinear/graph-builder.ts';
import type { Program } from '../model/program.ts';
import { rowOf } from '../model/sparse.ts';
import { Polynomial } from './polynomial.ts';

/** The terms of a quadratic row. */
export function withProducts(
  { columns, values }: Terms,
  products: Polynomial['products'],
  graph: GraphBuilder,
): Terms {
  const quadratic = new Polynomial();
  quadratic.products = products;
  return { columns, values, node: quadratic.simplify().toTerms(graph).node };
}

/** The entries of the Hessian on and above its diagonal, which is what all three writers list. */
export function* upperTriangle({
  hessian,
  cost,
}: Program): Generator<{ i: number; j: number; value: number }> {
  for (let i = 0; hessian && i < cost.length; i++) {
    const { columns, values } = rowOf(hessian, i);
    for (const [at, j] of columns.entries()) if (j >= i) yield { i, j, value: values[at] };
  }
}
