// Adding ρ Σ x[left] x[right] to the objective changes it at no complementary point, and raises it at all
// others, which can leave less concavity to branch on.

import type { PairedProgram } from '../../model/program.ts';
import { rowCount, rowOf, SparseBuilder, type SparseMatrix } from '../../model/sparse.ts';
import { largestOf } from '../../solver/convex-qp/audit.ts';
import { nullSpace, onFreeColumns, reducedHessian } from '../../solver/convex-qp/null-space.ts';

/** The program on its free columns with the products added, for each multiple of the ρ that makes them as large as the Hessian. */
export function* withProducts(
  program: PairedProgram,
  multiples: readonly number[],
): Generator<PairedProgram> {
  if (!program.hessian || program.left.length === 0) return;
  const space = nullSpace(program);
  const products = productHessian(program);
  const [own, added] = [program.hessian, products].map((matrix) =>
    largestOf(reducedHessian(matrix, space).values),
  );
  for (const multiple of added > 0 ? multiples : []) {
    yield onFreeColumns(
      { ...program, hessian: sumOf(program.hessian, products, (multiple * own) / added) },
      space,
    );
  }
}

/** The Hessian of Σ weight * x[left] x[right]. Without weights, each is 1. */
export function productHessian(
  { cost, left, right }: PairedProgram,
  weights?: readonly number[],
): SparseMatrix {
  const pairsOf = Array.from(cost, (): number[] => []);
  for (let k = 0; k < left.length; k++) {
    pairsOf[left[k]].push(k);
    pairsOf[right[k]].push(k);
  }
  const builder = new SparseBuilder();
  for (const [j, pairs] of pairsOf.entries()) {
    for (const k of pairs) builder.add(left[k] + right[k] - j, weights?.[k] ?? 1);
    builder.endRow();
  }
  return builder.finish();
}

/** first + factor * second */
export function sumOf(first: SparseMatrix, second: SparseMatrix, factor: number): SparseMatrix {
  const builder = new SparseBuilder();
  for (let i = 0; i < rowCount(first); i++) {
    for (let k = second.starts[i]; k < second.starts[i + 1]; k++)
      builder.add(second.columns[k], factor * second.values[k]);
    const { columns, values } = rowOf(first, i);
    builder.addRow(columns, values);
  }
  return builder.finish();
}
