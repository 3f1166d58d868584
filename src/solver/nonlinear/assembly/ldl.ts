// Left-looking supernodal LDL' in a fixed order (Ng and Peyton 1993); linear-algebra/supernodes.ts describes
// the arrays. A supernode's panel is stored row by row, so that every update is a dot product of two rows.

import { Dense, lanes } from './dense';
import { addReal, clear, from, int, real, setInt, setReal } from './memory';

const NONE: i32 = -1;

let supernodeCount: i32 = 0;
let firstColumns: usize = 0;
let rowStarts: usize = 0;
let rows: usize = 0;
let panelStarts: usize = 0;
let owners: usize = 0;
let order: usize = 0;
let panels: usize = 0;
let pivots: usize = 0;
let scratch: usize = 0;
/** Per row, its place in the supernode at hand. */
let places: usize = 0;
/** Per supernode: the first of those that wait to update it, the next in such a list, and its first row not yet used. */
let waiting: usize = 0;
let nextWaiting: usize = 0;
let cursors: usize = 0;

export function bindFactor(
  count: i32,
  firstColumnsAt: usize,
  rowStartsAt: usize,
  rowsAt: usize,
  panelStartsAt: usize,
  ownersAt: usize,
  orderAt: usize,
  panelsAt: usize,
  pivotsAt: usize,
  scratchAt: usize,
  listsAt: usize,
): void {
  supernodeCount = count;
  firstColumns = firstColumnsAt;
  rowStarts = rowStartsAt;
  rows = rowsAt;
  panelStarts = panelStartsAt;
  owners = ownersAt;
  order = orderAt;
  panels = panelsAt;
  pivots = pivotsAt;
  scratch = scratchAt;
  waiting = listsAt;
  nextWaiting = waiting + ((<usize>count) << 2);
  cursors = nextWaiting + ((<usize>count) << 2);
  places = cursors + ((<usize>count) << 2);
}

/**
 * Factorises the entries plus `diagonal` and `shift`. `targets` has the places in the panels of the entries,
 * and then of the diagonal. Returns the number of negative pivots, or -1 at a pivot that is zero or not finite.
 */
export function factorise(count: i32, values: usize, diagonal: usize, shift: usize, targets: usize): i32 {
  clear(panels, int(panelStarts, supernodeCount));
  for (let k = 0; k < count; k++) addReal(panels, int(targets, k), real(values, k));
  for (let j = 0, size = int(firstColumns, supernodeCount); j < size; j++)
    addReal(panels, int(targets, count + j), real(diagonal, j) + real(shift, j));
  memory.fill(waiting, 0xff, (<usize>supernodeCount) << 2);
  let negatives = 0;
  for (let node = 0; node < supernodeCount; node++) {
    const firstRow = int(rowStarts, node);
    let source = int(waiting, node);
    if (source !== NONE)
      for (let at = firstRow, end = int(rowStarts, node + 1); at < end; at++)
        setInt(places, int(rows, at), at - firstRow);
    while (source !== NONE) {
      const next = int(nextWaiting, source);
      update(node, source);
      source = next;
    }
    const found = factorisePanel(node);
    if (found < 0) return -1;
    negatives += found;
    enlist(node, firstRow + widthOf(node));
  }
  return negatives;
}

/** vector = (LDL')⁻¹ vector, in the caller's order. */
export function solveInPlace(vector: usize): void {
  const size = int(firstColumns, supernodeCount);
  for (let k = 0; k < size; k++) setReal(scratch, k, real(vector, int(order, k)));
  for (let node = 0; node < supernodeCount; node++) {
    const width = widthOf(node);
    const own = from(scratch, int(firstColumns, node));
    const first = int(rowStarts, node);
    const height = int(rowStarts, node + 1) - first;
    const panel = from(panels, int(panelStarts, node));
    if (width === 1) {
      const value = real(own, 0);
      for (let i = 1; i < height; i++) addReal(scratch, int(rows, first + i), -value * real(panel, i));
    } else {
      for (let i = 1; i < height; i++)
        addReal(scratch, int(rows, first + i), -Dense.dot(from(panel, i * width), own, min(i, width)));
    }
  }
  for (let k = 0; k < size; k++) setReal(scratch, k, real(scratch, k) / real(pivots, k));
  for (let node = supernodeCount - 1; node >= 0; node--) {
    const width = widthOf(node);
    const own = from(scratch, int(firstColumns, node));
    const first = int(rowStarts, node);
    const height = int(rowStarts, node + 1) - first;
    const panel = from(panels, int(panelStarts, node));
    if (width === 1) {
      let total: f64 = 0;
      for (let i = 1; i < height; i++) total += real(panel, i) * real(scratch, int(rows, first + i));
      addReal(own, 0, -total);
    } else {
      for (let i = height - 1; i > 0; i--)
        Dense.subtractMultiple(
          own,
          from(panel, i * width),
          real(scratch, int(rows, first + i)),
          min(i, width),
        );
    }
  }
  for (let k = 0; k < size; k++) setReal(vector, int(order, k), real(scratch, k));
}

/** result -= (the symmetric matrix of these entries and this diagonal) * vector */
export function subtractProduct(
  count: i32,
  firsts: usize,
  seconds: usize,
  values: usize,
  diagonal: usize,
  vector: usize,
  result: usize,
): void {
  for (let j = 0, size = int(firstColumns, supernodeCount); j < size; j++)
    addReal(result, j, -real(diagonal, j) * real(vector, j));
  for (let k = 0; k < count; k++) {
    const i = int(firsts, k);
    const j = int(seconds, k);
    addReal(result, i, -real(values, k) * real(vector, j));
    if (i !== j) addReal(result, j, -real(values, k) * real(vector, i));
  }
}

function widthOf(node: i32): i32 {
  return int(firstColumns, node + 1) - int(firstColumns, node);
}

/** Makes `source` wait for the supernode that owns its row at `cursor`. */
function enlist(source: i32, cursor: i32): void {
  if (cursor === int(rowStarts, source + 1)) return;
  const owner = int(owners, int(rows, cursor));
  setInt(cursors, source, cursor);
  setInt(nextWaiting, source, int(waiting, owner));
  setInt(waiting, owner, source);
}

/** node's panel -= (source's rows from its cursor on) D (those of them that are columns of node)' */
function update(node: i32, source: i32): void {
  const width = widthOf(source);
  const end = int(rowStarts, source + 1);
  const firstColumn = int(firstColumns, node);
  const stride = widthOf(node);
  const panel = from(panels, int(panelStarts, node));
  const sourcePivots = from(pivots, int(firstColumns, source));
  let at = int(cursors, source);
  let last = at;
  while (last < end && int(rows, last) < firstColumn + stride) last++;
  let row = from(panels, int(panelStarts, source) + (at - int(rowStarts, source)) * width);
  while (at < last) {
    const column = from(panel, int(rows, at) - firstColumn);
    const taken = width > 1 && at + 1 < last ? 2 : 1;
    if (width === 1) {
      const factor = real(row, 0) * real(sourcePivots, 0);
      for (let i = at; i < end; i++) addReal(column, placeOf(i) * stride, -factor * real(row, i - at));
    } else {
      for (let k = 0; k < width; k++) setReal(scratch, k, real(row, k) * real(sourcePivots, k));
      if (taken === 2) {
        for (let k = 0; k < width; k++)
          setReal(scratch, width + k, real(row, width + k) * real(sourcePivots, k));
        updateTwoColumns(column, from(panel, int(rows, at + 1) - firstColumn), stride, row, width, at, end);
      } else {
        for (let i = at; i < end; i++)
          addReal(column, placeOf(i) * stride, -Dense.dot(from(row, (i - at) * width), scratch, width));
      }
    }
    at += taken;
    row = from(row, taken * width);
  }
  enlist(source, last);
}

/** Two rows against the two in `scratch` at a time. What lands above the diagonal is never read. */
function updateTwoColumns(
  left: usize,
  right: usize,
  stride: i32,
  first: usize,
  width: i32,
  at: i32,
  end: i32,
): void {
  const other = from(scratch, width);
  const evenBytes = (<usize>(width & ~1)) << 3;
  let upper = first;
  let i = at;
  for (; i + 1 < end; i += 2) {
    const lower = from(upper, width);
    let upperLeft = f64x2.splat(0);
    let upperRight = upperLeft;
    let lowerLeft = upperLeft;
    let lowerRight = upperLeft;
    for (let offset: usize = 0; offset < evenBytes; offset += 16) {
      const a = v128.load(upper + offset);
      const b = v128.load(lower + offset);
      const c = v128.load(scratch + offset);
      const d = v128.load(other + offset);
      upperLeft = f64x2.add(upperLeft, f64x2.mul(a, c));
      upperRight = f64x2.add(upperRight, f64x2.mul(a, d));
      lowerLeft = f64x2.add(lowerLeft, f64x2.mul(b, c));
      lowerRight = f64x2.add(lowerRight, f64x2.mul(b, d));
    }
    const a = width & 1 ? real(upper, width - 1) : 0;
    const b = width & 1 ? real(lower, width - 1) : 0;
    const c = real(scratch, width - 1);
    const d = real(other, width - 1);
    const upperPlace = placeOf(i) * stride;
    const lowerPlace = placeOf(i + 1) * stride;
    addReal(left, upperPlace, -(lanes(upperLeft) + a * c));
    addReal(right, upperPlace, -(lanes(upperRight) + a * d));
    addReal(left, lowerPlace, -(lanes(lowerLeft) + b * c));
    addReal(right, lowerPlace, -(lanes(lowerRight) + b * d));
    upper = from(lower, width);
  }
  if (i === end) return;
  addReal(left, placeOf(i) * stride, -Dense.dot(upper, scratch, width));
  addReal(right, placeOf(i) * stride, -Dense.dot(upper, other, width));
}

function factorisePanel(node: i32): i32 {
  const width = widthOf(node);
  const height = int(rowStarts, node + 1) - int(rowStarts, node);
  const panel = from(panels, int(panelStarts, node));
  const own = from(pivots, int(firstColumns, node));
  let negatives = 0;
  for (let j = 0; j < width; j++) {
    const row = from(panel, j * width);
    for (let k = 0; k < j; k++) setReal(scratch, k, real(row, k) * real(own, k));
    const pivot = real(row, j) - Dense.dot(row, scratch, j);
    if (pivot === 0 || !isFinite(pivot)) return -1;
    if (pivot < 0) negatives++;
    setReal(own, j, pivot);
    const inverse = 1 / pivot;
    for (let i = j + 1; i < height; i++) {
      const below = from(panel, i * width);
      setReal(below, j, (real(below, j) - Dense.dot(below, scratch, j)) * inverse);
    }
  }
  return negatives;
}

function placeOf(at: i32): i32 {
  return int(places, int(rows, at));
}
