import { Draft, type Terms } from '../model/draft.ts';
import { InputError } from '../model/errors.ts';
import { NO_NODE, type WeightedSum } from '../model/nonlinear/graph.ts';
import type { GraphBuilder } from '../model/nonlinear/graph-builder.ts';
import { rowProducts } from '../model/nonlinear/parts.ts';
import type { Problem } from '../model/problem.ts';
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

export type Products = Readonly<Polynomial['products']>;

/** An affine operand of the graph. */
export function polynomialOf({ constant, operands, weights }: WeightedSum): Polynomial {
  const affine = new Polynomial();
  affine.constant = constant;
  for (let k = 0; k < operands.length; k++) affine.addTerm(~operands[k], weights[k]);
  return affine;
}

/** The whole body of a nonlinear row, multiplied out; null if it is not quadratic. */
export function quadraticRow(problem: Problem, row: number): Polynomial | null {
  const factored = rowProducts(problem, row);
  if (!factored) return null;
  const body = new Polynomial();
  const { columns, values } = rowOf(problem.rows, row);
  for (const [at, j] of columns.entries()) body.addTerm(j, values[at]);
  for (const { weight, first, second } of factored)
    body.multiplyOut(polynomialOf(first), polynomialOf(second), weight);
  return body.simplify();
}

/**
 * For the formats whose rows are quadratic at most: the problem with the linear parts alone, and the products of
 * each row that has some. Anything else that is nonlinear is refused.
 */
export function splitProducts(
  problem: Problem,
  format: string,
): { linear: Problem; products: Map<number, Products> } {
  const { nonlinear, ...rest } = problem;
  const products = new Map<number, Products>();
  if (!nonlinear) return { linear: problem, products };
  const refuse = (subject: string): never => {
    throw new InputError(
      'unsupported',
      `${subject}, which cannot be written as ${format}; write an .nl file`,
    );
  };
  if (nonlinear.objective !== NO_NODE) refuse('the objective is neither linear nor quadratic');
  const pair = nonlinear.pairs.findIndex((root) => root !== NO_NODE);
  if (pair >= 0) refuse(`pair "${problem.pairs.names[pair]}" is nonlinear`);
  const draft = new Draft();
  for (const [i, name] of problem.rowNames.entries()) {
    const body =
      nonlinear.rows[i] === NO_NODE
        ? undefined
        : (quadraticRow(problem, i) ?? refuse(`row "${name}" is neither linear nor quadratic`));
    const constant = body?.constant ?? 0;
    if (body?.products.length) products.set(i, body.products);
    draft.addRow(
      name,
      body ?? rowOf(problem.rows, i),
      problem.rowLower[i] - constant,
      problem.rowUpper[i] - constant,
    );
  }
  const { rows, rowLower, rowUpper } = draft.finishProgram();
  return { linear: { ...rest, rows, rowLower, rowUpper }, products };
}
