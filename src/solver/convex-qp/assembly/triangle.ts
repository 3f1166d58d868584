// The inner loops of the dense QP engine, compiled into the kernel. ../tableau.ts is their host. A matrix
// is its lower triangle, row by row, with each row padded to a multiple of four entries.

import { Floats } from '../../dense/assembly/arrays';
import { reserve } from '../../dense/assembly/state';

/** The address of `bytes` of memory, or 0 if there is no more. The instance then holds no linear program. */
export function reserveTriangle(bytes: usize): usize {
  const address = (__heap_base + 63) & ~63;
  return reserve(address + bytes) ? address : 0;
}

/** matrix -= left * right' */
export function subtractProduct(matrix: Floats, size: i32, left: Floats, right: Floats): void {
  for (let i = 0, row = matrix; i < size; row = row.from((i + 4) & ~3), i++) {
    if (left[i] === 0) continue;
    const factor = f64x2.splat(left[i]);
    for (let k = 0; k <= i; k += 4) {
      row.setPair(k, f64x2.sub(row.pair(k), f64x2.mul(factor, right.pair(k))));
      row.setPair(k + 2, f64x2.sub(row.pair(k + 2), f64x2.mul(factor, right.pair(k + 2))));
    }
  }
}

/** matrix -= left * right' + nextLeft * nextRight', in one pass over the matrix. */
export function subtractProducts(
  matrix: Floats,
  size: i32,
  left: Floats,
  right: Floats,
  nextLeft: Floats,
  nextRight: Floats,
): void {
  for (let i = 0, row = matrix; i < size; row = row.from((i + 4) & ~3), i++) {
    if (left[i] === 0 && nextLeft[i] === 0) continue;
    const factor = f64x2.splat(left[i]);
    const nextFactor = f64x2.splat(nextLeft[i]);
    for (let k = 0; k <= i; k += 2) {
      const change = f64x2.add(f64x2.mul(factor, right.pair(k)), f64x2.mul(nextFactor, nextRight.pair(k)));
      row.setPair(k, f64x2.sub(row.pair(k), change));
    }
  }
}
