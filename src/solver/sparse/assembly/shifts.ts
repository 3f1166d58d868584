// The dual method changes costs to start from any basis and to break ties. The true costs return before any verdict.

import { Bits } from './bits';
import { Floats, floats } from './memory';
import { Basis, Data, random, Work } from './state';

const PERTURBATION: f64 = 5e-7;

let trueCost = changetype<Floats>(0);
let shifted = changetype<Bits>(0);

export function allocateShifts(): void {
  trueCost = floats(Data.variables);
  shifted = Bits.create(Data.variables);
}

/** Changes the cost of a nonbasic variable so that its reduced cost is `target`. */
export function shiftCost(variable: i32, target: f64): void {
  const costs = Basis.objective;
  if (!shifted.has(variable)) trueCost[variable] = costs.cost[variable];
  shifted.add(variable);
  costs.cost[variable] += target - costs.reduced[variable];
  costs.reduced[variable] = target;
  costs.unchecked.add(variable);
}

/** A small random reduced cost. */
export function perturbationOf(variable: i32): f64 {
  return PERTURBATION * (1 + abs(Basis.objective.cost[variable])) * (1 + random());
}

export function removeShifts(): void {
  const costs = Basis.objective;
  for (let k = 0, count = shifted.drain(Work.list, Data.variables); k < count; k++) {
    const variable = Work.list[k];
    costs.reduced[variable] += trueCost[variable] - costs.cost[variable];
    costs.cost[variable] = trueCost[variable];
    costs.unchecked.add(variable);
  }
}
