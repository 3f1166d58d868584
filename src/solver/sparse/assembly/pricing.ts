// Each row of the matrix keeps first its entries in the columns that can move. A row of the tableau needs
// only those, and in a network they are few: the long columns are basic.

import { Bits } from './bits';
import { Ints, ints } from './memory';
import { BASIC, Basis, Data, FIXED } from './state';

export class Pricing {
  /** Per row, where its entries in movable columns end. */
  static end: Ints = changetype<Ints>(0);
}

let listed = changetype<Bits>(0);

export function allocatePricing(): void {
  Pricing.end = ints(Data.rows);
  listed = Bits.create(Data.columns);
}

export function canMove(variable: i32): bool {
  const side = Basis.side[variable];
  return side !== BASIC && side !== FIXED;
}

/** Sorts all rows anew. */
export function listAll(): void {
  const start = Data.byRow.start;
  const index = Data.byRow.entries.index;
  for (let j = 0; j < Data.columns; j++) if (listed.has(j) !== canMove(j)) listed.toggle(j);
  for (let i = 0; i < Data.rows; i++) {
    let end = start[i];
    for (let at = end; at < start[i + 1]; at++) if (listed.has(index[at])) swap(at, end++);
    Pricing.end[i] = end;
  }
}

/** Call when the side of a variable may have changed. */
export function relist(variable: i32): void {
  const isMovable = canMove(variable);
  if (variable >= Data.columns || listed.has(variable) === isMovable) return;
  listed.toggle(variable);
  const column = Data.byColumn;
  const index = Data.byRow.entries.index;
  for (let k = column.start[variable]; k < column.start[variable + 1]; k++) {
    const i = column.entries.index[k];
    const end = Pricing.end[i];
    let at = isMovable ? end : Data.byRow.start[i];
    while (index[at] !== variable) at++;
    swap(at, isMovable ? end : end - 1);
    Pricing.end[i] = isMovable ? end + 1 : end - 1;
  }
}

function swap(first: i32, second: i32): void {
  const entries = Data.byRow.entries;
  const index = entries.index[first];
  const value = entries.value[first];
  entries.index[first] = entries.index[second];
  entries.value[first] = entries.value[second];
  entries.index[second] = index;
  entries.value[second] = value;
}
