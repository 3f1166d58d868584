// Makes a tableau from the original data: the first one, and a fresh one for a basis that has drifted.

import { padded } from './arrays';
import { directionAt, makeBasic, pivot, price, seat } from './basis';
import { LEAST_PIVOT } from './limits';
import { Basis, Data, DROPPED, random, variableValue, Work } from './state';
import { fetchColumn, fetchRow, forgetUpdates, rewrite } from './tableau';

/** Call once the host has written the data, the bounds and the cost. */
export function start(): void {
  const columns = Data.columns;
  for (let j = 0; j < columns; j++) {
    Data.probe[j] = random();
    const prefersUpper = Basis.objective.cost[j] < 0 || Basis.lower[j] === -Infinity;
    const bound = prefersUpper && Basis.upper[j] < Infinity ? Basis.upper[j] : Basis.lower[j];
    Work.output[j] = isFinite(bound) ? bound : 0;
  }
  for (let i = 0; i < Data.rows; i++) {
    const multiplier = (random() - 0.5) * (random() < 1.5 ? 1 : -1);
    let activity: f64 = 0;
    let headEntry: f64 = 0;
    for (let k = Data.starts[i]; k < Data.starts[i + 1]; k++) {
      Data.checksum[Data.indices[k]] += multiplier * Data.values[k];
      activity += Data.values[k] * Data.probe[Data.indices[k]];
      if (Data.indices[k] === Data.head[i]) headEntry = Data.values[k];
    }
    Data.checksum[columns + i] = -multiplier;
    Data.probe[columns + i] = headEntry === 0 ? activity : Basis.lower[columns + i];
    if (headEntry !== 0) Data.probe[Data.head[i]] += (Basis.lower[columns + i] - activity) / headEntry;
  }
  loadFirstBasis();
  seatAll();
}

/** Recomputes the tableau of the current basis, as far as that basis is regular. */
export function rebuild(): void {
  for (let variable = 0; variable < Data.variables; variable++) {
    const value = variableValue(variable);
    Work.output[variable] = isFinite(value) ? value : 0;
    Work.wasBasic[variable] = i32(Basis.position[variable] >= 0);
  }
  loadFirstBasis();
  for (let column = 0; column < Basis.shape.width; column++) {
    if (!Work.wasBasic[Basis.nonbasic[column]]) continue;
    const entries = fetchColumn(column);
    let row = -1;
    let largest = LEAST_PIVOT;
    for (let i = 0; i < Data.rows; i++) {
      if (Work.wasBasic[Basis.basic[i]] || abs(entries[i]) <= largest) continue;
      row = i;
      largest = abs(entries[i]);
    }
    if (row < 0) continue;
    fetchRow(row);
    pivot(row, column);
  }
  seatAll();
}

function seatAll(): void {
  rewrite(Work.tableau);
  for (let column = 0; column < Basis.shape.width; column++) seat(column, 0);
  price(Basis.objective);
}

/** The basis of the rows' heads, with the other columns at the values in the output. */
function loadFirstBasis(): void {
  const shape = Basis.shape;
  forgetUpdates();
  Work.followsPath = false;
  for (let variable = 0; variable < Data.variables; variable++) Basis.position[variable] = DROPPED;
  for (let i = 0; i < Data.rows; i++) Basis.position[Data.head[i]] = i;
  Basis.direction.clear(Work.fullWidth);
  Basis.objective.reduced.clear(Work.fullWidth);
  let width = 0;
  for (let variable = 0; variable < Data.columns; variable++) {
    if (Basis.position[variable] >= 0) continue;
    Basis.position[variable] = ~width;
    Basis.nonbasic[width] = variable;
    Basis.nonbasicValue[width] = Work.output[variable];
    Basis.direction[width++] = directionAt(variable, Work.output[variable]);
  }
  shape.base = Work.tableau;
  shape.width = width;
  shape.stride = padded(width);
  shape.hasFree = false;
  shape.isStale = false;
  shape.isBlurred = false;
  shape.base.clear(Work.height * shape.stride);
  Basis.dropped.clear(Work.height);
  for (let i = 0; i < Data.rows; i++) loadRow(i);
  for (let i = Data.rows; i < Work.height; i++) {
    Basis.basicValue[i] = 0;
    Basis.basicLower[i] = -Infinity;
    Basis.basicUpper[i] = Infinity;
  }
}

function loadRow(row: i32): void {
  const head = Data.head[row];
  const entries = Basis.shape.base.from(row * Basis.shape.stride);
  let factor: f64 = 1;
  let value: f64 = 0;
  if (head < Data.columns) {
    for (let k = Data.starts[row]; k < Data.starts[row + 1]; k++) {
      if (Data.indices[k] === head) factor = -1 / Data.values[k];
    }
    value = -factor * Basis.lower[Data.columns + row];
  }
  for (let k = Data.starts[row]; k < Data.starts[row + 1]; k++) {
    const variable = Data.indices[k];
    if (variable === head) continue;
    entries[~Basis.position[variable]] = factor * Data.values[k];
    value += factor * Data.values[k] * Work.output[variable];
  }
  makeBasic(head, row, value);
}
