// Fills an empty, free row of the program while the basis stays as it is.

import { padded } from './arrays';
import { price } from './basis';
import { Basis, Data, Updates, Work } from './state';
import { rewrite } from './tableau';

/** The host has written the row to the slope. No later row may have entries, and no level may be saved. */
export function fillRow(row: i32): void {
  const variable = Data.columns + row;
  const terms = Work.slope;
  Work.followsPath = false;
  let end = Data.starts[row];
  for (let j = 0; j < Data.columns; j++) {
    if (terms.cost[j] === 0) continue;
    Data.indices[end] = j;
    Data.values[end++] = terms.cost[j];
    Data.checksum[j] -= Data.checksum[variable] * terms.cost[j];
  }
  for (let later = row + 1; later <= Data.rows; later++) Data.starts[later] = end;

  // A row of the tableau is what a cost row would be. A free variable never leaves the basis.
  if (Updates.count > 0 || changetype<usize>(Basis.shape.base) !== changetype<usize>(Work.tableau))
    rewrite(Work.tableau);
  price(terms);
  const position = Basis.position[variable];
  Basis.shape.base.from(position * Basis.shape.stride).copy(terms.reduced, padded(Basis.shape.width));
  Basis.basicValue[position] = terms.value;
  Basis.dropped[position] = terms.dropped;
  Data.probe[variable] = terms.atProbe;
}
