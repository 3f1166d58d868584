// The first basis. A variable with zero strictly inside its bounds, such as a price, an angle or a flow, is
// nearly always basic in the end. So all of these are offered to the elimination, which keeps a sound set.

import { factorise } from './lu/factors';
import { listAll } from './pricing';
import { AT_LOWER, AT_UPPER, BASIC, Basis, Data, place, placeNear, Work } from './state';

/** A basis that is only a guess must be well conditioned. */
const LEAST_PIVOT: f64 = 1e-3;

/** Call once the host has written the rows and the bounds. */
export function loadProgram(): void {
  const columns = Data.byColumn;
  columns.transpose(Data.byRow, Data.rows, Data.columns);
  for (let i = 0; i < Data.rows; i++) {
    columns.entries.append(i, -1);
    columns.start[Data.columns + i + 1] = columns.entries.count;
  }
  listAll();
  Basis.unpublished.addAll(Data.variables);
}

export function crash(): void {
  for (let variable = 0; variable < Data.variables; variable++) {
    reset(variable);
    if (Data.lower[variable] < 0 && Data.upper[variable] > 0) Basis.side[variable] = BASIC;
  }
  listAll();
  factorise(LEAST_PIVOT);
}

/** Takes the basis that the host wrote as one side per variable. It need not be square. */
export function adoptBasis(): void {
  for (let variable = 0; variable < Data.variables; variable++) {
    const side = Work.exchange[variable] as i32;
    reset(variable);
    if (side === BASIC) Basis.side[variable] = BASIC;
    else if (side === AT_LOWER && isFinite(Data.lower[variable])) place(variable, side);
    else if (side === AT_UPPER && isFinite(Data.upper[variable])) place(variable, side);
  }
  listAll();
  factorise();
}

function reset(variable: i32): void {
  placeNear(variable, 0);
  Basis.objective.reduced[variable] = 0;
  Basis.weight[variable] = 1;
  Basis.allowance[variable] = 0;
}
