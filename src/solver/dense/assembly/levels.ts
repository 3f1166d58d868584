// Saved bases. A level is a copy of the basis block followed by its tableau, from which the fixed
// columns are dropped, so that the tableau shrinks on the way down a search tree.

import { addMultiple, Floats, padded } from './arrays';
import { Basis, Data, DROPPED, reserve, Updates, Work } from './state';
import { fetchColumn, forgetUpdates, rewrite, updateRow } from './tableau';

/** Saves the current basis at `address`. Returns the first address after it, or 0 if it would pass `limit`. */
export function save(address: usize, limit: usize): usize {
  const shape = Basis.shape;
  const tableau = address + Basis.size;
  const stride = tableau === changetype<usize>(shape.base) ? shape.stride : padded(shape.width);
  const end = tableau + (((Work.height * stride) as usize) << 3);
  if (end > limit || !reserve(end)) return 0;
  Work.followsPath = false;
  const holeCount = blankFixedColumns();
  rewrite(changetype<Floats>(tableau));
  for (let k = holeCount - 1; k >= 0; k--) fillHole(Work.holes[k]);
  memory.copy(address, Basis.start, Basis.size);
  return end;
}

export function restore(address: usize): void {
  forgetUpdates();
  Work.followsPath = false;
  memory.copy(Basis.start, address, Basis.size);
}

/** Books the fixed columns as dropped, and makes the next rewrite turn them into zeros. */
function blankFixedColumns(): i32 {
  let count = 0;
  for (let column = 0; column < Basis.shape.width; column++) {
    if (Basis.direction[column] !== 0) continue;
    const variable = Basis.nonbasic[column];
    const distance = Data.probe[variable] - Basis.nonbasicValue[column];
    addMultiple(Basis.dropped, fetchColumn(column), distance, Work.height);
    Basis.objective.dropped += distance * Basis.objective.reduced[column];
    Basis.position[variable] = DROPPED;
    Updates.columnMask[column] = 0;
    for (let t = 0; t < Updates.count; t++) updateRow(t)[column] = 0;
    Work.holes[count++] = column;
  }
  return count;
}

/** Moves the last column into a blank one. */
function fillHole(hole: i32): void {
  const shape = Basis.shape;
  const reduced = Basis.objective.reduced;
  const last = --shape.width;
  Updates.columnMask[hole] = 1;
  if (hole < last) {
    const stride = shape.stride;
    for (let i = 0, entries = shape.base, rows = Data.rows; i < rows; i++, entries = entries.from(stride)) {
      entries[hole] = entries[last];
      entries[last] = 0;
    }
    Basis.nonbasic[hole] = Basis.nonbasic[last];
    Basis.nonbasicValue[hole] = Basis.nonbasicValue[last];
    Basis.direction[hole] = Basis.direction[last];
    Basis.position[Basis.nonbasic[hole]] = ~hole;
    reduced[hole] = reduced[last];
  }
  Basis.direction[last] = 0;
  reduced[last] = 0;
}
