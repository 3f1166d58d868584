// Adding ρ Σ x[left] x[right] to the objective changes it at no complementary point. For a Stackelberg
// leader over monotone followers, a ρ in the right interval makes it convex. Pairs that the curvature
// does not tie together, such as those of different hours, get a ρ each.

import type { PairedProgram } from '../../model/program.ts';
import { dot, rowOf, type SparseMatrix } from '../../model/sparse.ts';
import { connectedBlocks, isConvex } from '../../solver/convex-qp/convexity.ts';
import { nullSpace, reducedHessian } from '../../solver/convex-qp/null-space.ts';
import { denseBlock, eigenpairs } from '../nonconvex/eigen.ts';
import { productHessian, sumOf } from '../nonconvex/products.ts';

const LARGEST_BLOCK = 600;
const ATTEMPTS = 24;
/** Relative to its terms, a curvature above minus this counts as zero. */
const ROUNDING = 1e-12;

/** A convex program with the same objective at every complementary point, or null if none is found. */
export function withCommonWeights<T extends PairedProgram>(program: T): T | null {
  const { hessian, left, right } = program;
  if (!hessian) return null;
  const space = nullSpace(program);
  const own = reducedHessian(hessian, space);
  const added = reducedHessian(productHessian(program), space);
  const blocks = connectedBlocks(sumOf(sizesOf(own), sizesOf(added), 1));
  if (blocks.some((block) => block.length > LARGEST_BLOCK)) return null;
  const weightOf = new Float64Array(program.cost.length);
  for (const block of blocks) {
    const weight = convexWeight(denseBlock(own, block), denseBlock(added, block));
    if (weight === null) return null;
    for (const j of block) weightOf[j] = weight;
  }
  const weights = Array.from(left, (side, k) => {
    const free = [...rowOf(space.basis, side).columns, ...rowOf(space.basis, right[k]).columns];
    return free.map((j) => weightOf[j]).find((weight) => weight !== 0) ?? 0;
  });
  const candidate = { ...program, hessian: sumOf(hessian, productHessian(program, weights), 1) };
  return isConvex(candidate) ? candidate : null;
}

/** A ρ >= 0 for which own + ρ added has no negative eigenvalue. */
function convexWeight(own: Float64Array[], added: Float64Array[]): number | null {
  let [least, most, rho] = [0, Infinity, 0];
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const [{ vector }] = eigenpairs(own.map((row, i) => row.map((value, j) => value + rho * added[i][j])));
    const [base, gain] = [own, added].map((matrix) => curvature(matrix, vector));
    const terms = curvature(
      own.map((row, i) => row.map((value, j) => Math.abs(value) + rho * Math.abs(added[i][j]))),
      vector.map(Math.abs),
    );
    if (base + rho * gain >= -ROUNDING * terms) return rho;
    // The direction of least curvature rules out every ρ on one side of a value.
    if (Math.abs(gain) <= 1e-9 * Math.abs(base)) return null;
    if (gain > 0) least = Math.max(least, -base / gain);
    else most = Math.min(most, -base / gain);
    if (!(least <= most * (1 + 1e-12))) return null;
    rho = most === Infinity ? 2 * least : (least + most) / 2;
  }
  return null;
}

function curvature(matrix: Float64Array[], vector: Float64Array): number {
  return dot(
    matrix.map((row) => dot(row, vector)),
    vector,
  );
}

function sizesOf(matrix: SparseMatrix): SparseMatrix {
  return { ...matrix, values: matrix.values.map(Math.abs) };
}
