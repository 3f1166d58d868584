// Eigenvalues of a dense symmetric matrix: Householder reflections to tridiagonal form, then implicit QR
// steps with Wilkinson's shift (Golub and Van Loan, Matrix Computations, section 8.3).

import { dot, rowOf, type SparseMatrix } from '../../model/sparse.ts';
import { NumericalError } from '../../solver/engine.ts';

export interface Eigenpair {
  readonly value: number;
  readonly vector: Float64Array;
}

/** The rows and columns `indices` of a sparse matrix, each multiplied by its `scale`. */
export function denseBlock(
  matrix: SparseMatrix,
  indices: readonly number[],
  scale?: Float64Array,
): Float64Array[] {
  const position = new Map(indices.map((j, at) => [j, at]));
  return indices.map((i) => {
    const row = new Float64Array(indices.length);
    const { columns, values } = rowOf(matrix, i);
    for (let k = 0; k < columns.length; k++) {
      const at = position.get(columns[k]);
      if (at !== undefined) row[at] = scale ? values[k] * scale[i] * scale[columns[k]] : values[k];
    }
    return row;
  });
}

/** In rising order of value. The matrix is overwritten. */
export function eigenpairs(matrix: Float64Array[]): Eigenpair[] {
  const size = matrix.length;
  const vectors = matrix.map((_, i) => new Float64Array(size).fill(1, i, i + 1));
  for (let k = 0; k + 2 < size; k++) reflect(matrix, vectors, k);
  const diagonal = matrix.map((row, i) => row[i]);
  const beside = matrix.map((row, i) => row[i + 1] ?? 0);
  const negligible = Number.EPSILON * Math.max(...diagonal.map(Math.abs), ...beside.map(Math.abs));
  for (let last = size - 1, steps = 0; last > 0; ) {
    let first = last;
    while (first > 0 && Math.abs(beside[first - 1]) > negligible) first--;
    if (first === last) last--;
    else if (steps++ > 60 * size) throw new NumericalError('the eigenvalues of the Hessian did not converge');
    else chaseBulge(diagonal, beside, vectors, first, last);
  }
  return diagonal.map((value, i) => ({ value, vector: vectors[i] })).sort((a, b) => a.value - b.value);
}

/** Clears row k beyond its first entry after the diagonal. */
function reflect(matrix: Float64Array[], vectors: Float64Array[], k: number): void {
  const normal = matrix[k].slice().fill(0, 0, k + 1);
  const length = Math.sqrt(dot(normal, normal)) * (normal[k + 1] < 0 ? -1 : 1);
  if (length === 0) return;
  normal[k + 1] += length;
  const factor = 1 / (length * normal[k + 1]);
  const image = new Float64Array(normal.length);
  const mix = new Float64Array(normal.length);
  for (let i = k + 1; i < normal.length; i++) {
    image[i] = factor * dot(matrix[i], normal);
    addMultiple(mix, vectors[i], normal[i]);
  }
  addMultiple(image, normal, (-factor * dot(image, normal)) / 2);
  for (let i = k + 1; i < normal.length; i++) {
    addMultiple(matrix[i], image, -normal[i]);
    addMultiple(matrix[i], normal, -image[i]);
    addMultiple(vectors[i], mix, -factor * normal[i]);
  }
  matrix[k][k + 1] = -length;
}

function chaseBulge(
  diagonal: number[],
  beside: number[],
  vectors: Float64Array[],
  first: number,
  last: number,
): void {
  const half = (diagonal[last - 1] - diagonal[last]) / 2;
  const edge = beside[last - 1];
  const shift = diagonal[last] - (edge * edge) / (half + (half < 0 ? -1 : 1) * Math.hypot(half, edge));
  let kept = diagonal[first] - shift;
  let bulge = beside[first];
  for (let k = first; k < last; k++) {
    const radius = Math.hypot(kept, bulge);
    const [cos, sin] = radius === 0 ? [1, 0] : [kept / radius, bulge / radius];
    if (k > first) beside[k - 1] = radius;
    const [a, b, c] = [diagonal[k], beside[k], diagonal[k + 1]];
    diagonal[k] = cos * cos * a + 2 * cos * sin * b + sin * sin * c;
    diagonal[k + 1] = a + c - diagonal[k];
    kept = beside[k] = cos * sin * (c - a) + (cos * cos - sin * sin) * b;
    bulge = sin * beside[k + 1];
    beside[k + 1] *= cos;
    const [upper, lower] = [vectors[k], vectors[k + 1]];
    for (let j = 0; j < upper.length; j++) {
      const entry = upper[j];
      upper[j] = cos * entry + sin * lower[j];
      lower[j] = cos * lower[j] - sin * entry;
    }
  }
}

export function addMultiple(target: Float64Array, source: Float64Array, factor: number): void {
  if (factor !== 0) for (let j = 0; j < target.length; j++) target[j] += factor * source[j];
}
