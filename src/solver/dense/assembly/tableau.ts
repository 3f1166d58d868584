// The tableau as a dense base and a short list of rank-one updates. A pivot reads one row and one
// column and appends an update, so most nodes and every strong-branching probe end without touching the
// base. The updates are multiplied in together, by `rewrite`, only when a basis is worth keeping.

import { addCombination, Floats, padded, sumOfLanes } from './arrays';
import { Basis, UPDATE_CAPACITY, Updates, Work } from './state';

export function updateRow(t: i32): Floats {
  return Updates.rows.from(t * Work.fullWidth);
}

export function updateColumn(t: i32): Floats {
  return Updates.columns.from(t * Work.height);
}

export function baseRow(row: i32): Floats {
  const shape = Basis.shape;
  return Updates.rowMask[row] === 0 ? Work.zeros : shape.base.from(row * shape.stride);
}

/** Row `row` of the tableau, in the slot of the next update. */
export function fetchRow(row: i32): Floats {
  const count = Updates.count;
  const length = padded(Basis.shape.width);
  const target = updateRow(count);
  const source = baseRow(row);
  const mask = Updates.columnMask;
  for (let j = 0; j < length; j += 4) {
    target.setPair(j, f64x2.mul(source.pair(j), mask.pair(j)));
    target.setPair(j + 2, f64x2.mul(source.pair(j + 2), mask.pair(j + 2)));
  }
  let used = 0;
  for (let t = 0; t < count; t++) {
    const factor = updateColumn(t)[row];
    Work.addresses[used] = changetype<i32>(updateRow(t));
    Work.factors[used] = -factor;
    used += i32(factor !== 0);
  }
  addCombination(target, length, Work.addresses, Work.factors, used);
  return target;
}

/** Column `column` of the tableau, in the slot of the next update. */
export function fetchColumn(column: i32): Floats {
  const count = Updates.count;
  const height = Work.height;
  const target = updateColumn(count);
  if (Updates.columnMask[column] === 0) target.clear(height);
  else {
    const stride = Basis.shape.stride;
    let source = Basis.shape.base.from(column);
    for (let i = 0; i < height; i += 2, source = source.from(2 * stride)) {
      target[i] = source[0];
      target[i + 1] = source[stride];
    }
    for (let t = 0; t < count; t++) target[Updates.pivotRow[t]] = 0;
  }
  let used = 0;
  for (let t = 0; t < count; t++) {
    const factor = updateRow(t)[column];
    Work.addresses[used] = changetype<i32>(updateColumn(t));
    Work.factors[used] = -factor;
    used += i32(factor !== 0);
  }
  addCombination(target, height, Work.addresses, Work.factors, used);
  return target;
}

/**
 * Turns the fetched row and column into the update that exchanges their variables. The pivot's row and
 * column are replaced rather than corrected, which avoids cancellation.
 */
export function appendUpdate(row: i32, column: i32): void {
  const count = Updates.count;
  const entries = updateRow(count);
  const inverse = 1 / entries[column];
  const inverses = f64x2.splat(inverse);
  for (let j = 0, length = padded(Basis.shape.width); j < length; j += 2) {
    entries.setPair(j, f64x2.mul(entries.pair(j), inverses));
  }
  entries[column] = -inverse;
  updateColumn(count)[row] = 1;
  for (let t = 0; t < count; t++) {
    updateRow(t)[column] = 0;
    updateColumn(t)[row] = 0;
  }
  Updates.rowMask[row] = 0;
  Updates.columnMask[column] = 0;
  Updates.pivotRow[count] = row;
  Updates.pivotColumn[count] = column;
  Updates.count = count + 1;
  if (count + 1 === UPDATE_CAPACITY) rewrite(Work.tableau);
}

export function forgetUpdates(): void {
  for (let t = 0; t < Updates.count; t++) {
    Updates.rowMask[Updates.pivotRow[t]] = 1;
    Updates.columnMask[Updates.pivotColumn[t]] = 1;
  }
  Updates.count = 0;
}

/** Writes the current tableau to `target`, which may be the base itself, and makes that the base. */
export function rewrite(target: Floats): void {
  const shape = Basis.shape;
  const length = padded(shape.width);
  const stride = changetype<usize>(target) === changetype<usize>(shape.base) ? shape.stride : length;
  for (let i = 0; i < Work.height; i += 2) {
    let used = 0;
    for (let t = 0; t < Updates.count; t++) {
      const factors = updateColumn(t).pair(i);
      Work.addresses[used] = changetype<i32>(updateRow(t));
      Work.factors.setPair(2 * used, factors);
      used += i32(v128.any_true(f64x2.abs(factors)));
    }
    rewriteTwoRows(i, target.from(i * stride), target.from((i + 1) * stride), length, used);
  }
  forgetUpdates();
  shape.base = target;
  shape.stride = stride;
}

/** The kernel's hot loop: a 2 x 8 block stays in registers while every update is subtracted from it. */
function rewriteTwoRows(row: i32, upperTarget: Floats, lowerTarget: Floats, length: i32, used: i32): void {
  const upperSource = changetype<usize>(baseRow(row));
  const lowerSource = changetype<usize>(baseRow(row + 1));
  const masks = changetype<usize>(Updates.columnMask);
  const addresses = Work.addresses;
  const factors = changetype<usize>(Work.factors);
  const end = (length as usize) << 3;
  let upperNorm = f64x2.splat(0);
  let lowerNorm = f64x2.splat(0);
  for (let offset: usize = 0; offset < end; offset += 64) {
    let a0 = f64x2.mul(v128.load(upperSource + offset), v128.load(masks + offset));
    let b0 = f64x2.mul(v128.load(lowerSource + offset), v128.load(masks + offset));
    let a1 = f64x2.mul(v128.load(upperSource + offset, 16), v128.load(masks + offset, 16));
    let b1 = f64x2.mul(v128.load(lowerSource + offset, 16), v128.load(masks + offset, 16));
    let a2 = f64x2.mul(v128.load(upperSource + offset, 32), v128.load(masks + offset, 32));
    let b2 = f64x2.mul(v128.load(lowerSource + offset, 32), v128.load(masks + offset, 32));
    let a3 = f64x2.mul(v128.load(upperSource + offset, 48), v128.load(masks + offset, 48));
    let b3 = f64x2.mul(v128.load(lowerSource + offset, 48), v128.load(masks + offset, 48));
    for (let t = 0; t < used; t++) {
      const source = (addresses[t] as usize) + offset;
      const upper = v128.load64_splat(factors + ((t as usize) << 4));
      const lower = v128.load64_splat(factors + ((t as usize) << 4), 8);
      let entries = v128.load(source);
      a0 = f64x2.sub(a0, f64x2.mul(upper, entries));
      b0 = f64x2.sub(b0, f64x2.mul(lower, entries));
      entries = v128.load(source, 16);
      a1 = f64x2.sub(a1, f64x2.mul(upper, entries));
      b1 = f64x2.sub(b1, f64x2.mul(lower, entries));
      entries = v128.load(source, 32);
      a2 = f64x2.sub(a2, f64x2.mul(upper, entries));
      b2 = f64x2.sub(b2, f64x2.mul(lower, entries));
      entries = v128.load(source, 48);
      a3 = f64x2.sub(a3, f64x2.mul(upper, entries));
      b3 = f64x2.sub(b3, f64x2.mul(lower, entries));
    }
    upperNorm = f64x2.add(upperNorm, storeBlock(changetype<usize>(upperTarget) + offset, a0, a1, a2, a3));
    lowerNorm = f64x2.add(lowerNorm, storeBlock(changetype<usize>(lowerTarget) + offset, b0, b1, b2, b3));
  }
  Basis.weight[row] = 1 + sumOfLanes(upperNorm);
  Basis.weight[row + 1] = 1 + sumOfLanes(lowerNorm);
}

/** Stores eight entries, and returns the sums of their squares. */
function storeBlock(address: usize, a: v128, b: v128, c: v128, d: v128): v128 {
  v128.store(address, a);
  v128.store(address, b, 16);
  v128.store(address, c, 32);
  v128.store(address, d, 48);
  return f64x2.add(f64x2.add(f64x2.mul(a, a), f64x2.mul(b, b)), f64x2.add(f64x2.mul(c, c), f64x2.mul(d, d)));
}
