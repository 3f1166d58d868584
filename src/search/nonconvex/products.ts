// Adding ρ Σ x[left] x[right] to the objective changes it at no complementary point, and raises it at all
// others. For a Stackelberg leader over monotone followers, a ρ in the right interval makes it convex.

import type { PairedProgram } from '../../model/program.ts';
import { dot, rowCount, rowOf, SparseBuilder, type SparseMatrix } from '../../model/sparse.ts';
import { largestOf } from '../../solver/convex-qp/audit.ts';
import { isConvex } from '../../solver/convex-qp/convexity.ts';
import { nullSpace, onFreeColumns, reducedHessian } from '../../solver/convex-qp/null-space.ts';
import { denseBlock, eigenpairs } from './eigen.ts';

const MOST_FREE_COLUMNS = 600;
const ATTEMPTS = 24;

/** A convex program with the same objective at every complementary point, or null if no ρ gives one. */
export function convexified(program: PairedProgram): PairedProgram | null {
  if (!program.hessian || program.left.length === 0) return null;
  const space = nullSpace(program);
  if (space.free.length > MOST_FREE_COLUMNS) return null;
  const free = Array.from(space.free);
  const products = productHessian(program);
  const own = denseBlock(reducedHessian(program.hessian, space), free);
  const added = denseBlock(reducedHessian(products, space), free);
  let [least, most, rho] = [0, Infinity, 0];
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const [{ vector }] = eigenpairs(own.map((row, i) => row.map((value, j) => value + rho * added[i][j])));
    // The direction of least curvature rules out every ρ on one side of a value.
    const [base, gain] = [own, added].map((matrix) =>
      dot(
        matrix.map((row) => dot(row, vector)),
        vector,
      ),
    );
    if (Math.abs(gain) <= 1e-9 * Math.abs(base)) return null;
    if (gain > 0) least = Math.max(least, -base / gain);
    else most = Math.min(most, -base / gain);
    if (!(least <= most * (1 + 1e-12))) return null;
    rho = most === Infinity ? 2 * least : (least + most) / 2;
    const candidate = { ...program, hessian: sumOf(program.hessian, products, rho) };
    if (isConvex(candidate)) return candidate;
  }
  return null;
}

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

/** The Hessian of Σ x[left] x[right]. */
export function productHessian({ cost, left, right }: PairedProgram): SparseMatrix {
  const partners = Array.from(cost, (): number[] => []);
  for (let k = 0; k < left.length; k++) {
    partners[left[k]].push(right[k]);
    partners[right[k]].push(left[k]);
  }
  const builder = new SparseBuilder();
  for (const row of partners)
    builder.addRow(
      row,
      row.map(() => 1),
    );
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
