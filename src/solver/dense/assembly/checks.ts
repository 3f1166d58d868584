// Tests of the tableau against the original data, each in time linear in the number of variables
// (Freivalds' method). No verdict leaves the kernel without the tests of what it rests on.

import { Floats } from './arrays';
import { LARGEST_NORM, NOISE } from './limits';
import { Basis, CostRow, Data, variableValue, Work } from './state';

let doubt: f64 = 0;

/** Whether Σ entries * (probe - current point) over the nonbasic variables equals `expected`. */
function holdsAtProbe(entries: Floats, expected: f64): bool {
  const probe = Data.probe;
  const nonbasic = Basis.nonbasic;
  const nonbasicValue = Basis.nonbasicValue;
  let error = -expected;
  let size: f64 = 1;
  let norm: f64 = 0;
  for (let j = 0, width = Basis.shape.width; j < width; j++) {
    const term = entries[j] * (probe[nonbasic[j]] - nonbasicValue[j]);
    error += term;
    size += abs(term);
    norm += abs(entries[j]);
  }
  doubt = 10 * (abs(error) + f64.EPSILON * size);
  return abs(error) <= Data.drift * size && norm <= LARGEST_NORM;
}

/** After `rowIsTrue`: how far the row's value may be off. Beside large terms, that can exceed any fixed tolerance. */
export function doubtOfRow(): f64 {
  return doubt;
}

export function rowIsTrue(row: i32, entries: Floats): bool {
  return holdsAtProbe(entries, Data.probe[Basis.basic[row]] - Basis.basicValue[row] - Basis.dropped[row]);
}

export function costRowIsTrue(costs: CostRow): bool {
  return holdsAtProbe(costs.reduced, costs.atProbe - costs.value - costs.dropped);
}

/** Writes the current point to the output, and tells whether it satisfies the original rows. */
export function publishPoint(): bool {
  const output = Work.output;
  for (let variable = 0, count = Data.variables; variable < count; variable++) {
    output[variable] = variableValue(variable);
  }
  return outputSatisfiesRows();
}

export function outputSatisfiesRows(): bool {
  return outputError() <= Data.drift;
}

/** Whether the published point is as accurate as a fresh tableau would make it. */
export function pointIsSharp(): bool {
  return outputError() <= NOISE;
}

function outputError(): f64 {
  const output = Work.output;
  const checksum = Data.checksum;
  let error: f64 = 0;
  let size: f64 = 1;
  for (let variable = 0, count = Data.variables; variable < count; variable++) {
    const term = checksum[variable] * output[variable];
    error += term;
    size += abs(term);
  }
  // One false row hides among all the terms, so their mean is the yardstick.
  return abs(error) / (1 + size / (Data.variables + 1));
}
