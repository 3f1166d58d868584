// The dual ratio test, with Harris's two passes and bound flipping: it passes the ratios of boxed
// variables, which change sides, for as long as the leaving variable stays beyond its bound.

import { Floats, floats, Ints, ints } from './memory';
import { Path, reducedCostAt } from './path/turns';
import { perturbationOf, shiftCost } from './shifts';
import { Basis, BETWEEN, Data, directionOf, FAR, Work } from './state';

/** A pivot this much smaller than one that was passed is not worth the longer step. */
const LEAST_SHARE: f64 = 1e-3;

export class Candidates {
  /** The first `flips` change sides. */
  static variable: Ints = changetype<Ints>(0);
  static flips: i32;
}

/** Per candidate, the size of its entry, and of its reduced cost. */
let size = changetype<Floats>(0);
let slack = changetype<Floats>(0);

export function allocateCandidates(): void {
  Candidates.variable = ints(Data.variables);
  size = floats(Data.variables);
  slack = floats(Data.variables);
}

/** The variable that enters so that the leaving one moves by `change`, or -1 if all together cannot move it so far. */
export function chooseEntering(change: f64, leastPivot: f64, perturbs: bool): i32 {
  const count = gather(change > 0 ? -1 : 1, leastPivot, perturbs);
  const variable = Candidates.variable;
  const tolerance = Basis.objective.tolerance / 2;
  let remaining = abs(change);
  let chosen = -1;
  let chosenSize: f64 = 0;
  for (let passed = 0; passed < count; ) {
    let longest = Infinity;
    for (let k = passed; k < count; k++) {
      if (slack[k] + tolerance < longest * size[k]) longest = (slack[k] + tolerance) / size[k];
    }
    const first = passed;
    let best = -1;
    let bestSize: f64 = 0;
    for (let k = passed; k < count; k++) {
      if (slack[k] / size[k] > longest) continue;
      const j = variable[k];
      const range = Data.upper[j] - Data.lower[j];
      remaining -= Basis.side[j] === BETWEEN ? Infinity : size[k] * range;
      if (size[k] > bestSize) {
        best = j;
        bestSize = size[k];
      }
      swap(k, passed++);
    }
    if (best < 0) break;
    if (bestSize >= LEAST_SHARE * min(1, chosenSize)) {
      chosen = best;
      chosenSize = bestSize;
      Candidates.flips = first;
    }
    if (remaining <= Data.zero + abs(change) / (FAR * FAR)) return chosen;
  }
  return -1;
}

/** Lists the variables whose entry in the row has the sign `sign` in the direction in which they can move. */
function gather(sign: f64, leastPivot: f64, perturbs: bool): i32 {
  const index = Work.row.index;
  const value = Work.row.value;
  const reduced = Basis.objective.reduced;
  const sides = Basis.side;
  const t = Path.isOpen ? Path.t : 0;
  let count = 0;
  for (let k = 0, end = Work.row.count; k < end; k++) {
    const j = index[k];
    const entry = sign * value[k];
    const direction = directionOf(sides[j], entry);
    if (entry * direction <= leastPivot) continue;
    if (perturbs && reduced[j] * direction <= Data.zero && sides[j] !== BETWEEN)
      shiftCost(j, direction * perturbationOf(j));
    Candidates.variable[count] = j;
    size[count] = abs(entry);
    slack[count++] = max(0, (t === 0 ? reduced[j] : reducedCostAt(j, t)) * direction);
  }
  return count;
}

function swap(first: i32, second: i32): void {
  const variable = Candidates.variable[first];
  const firstSize = size[first];
  const firstSlack = slack[first];
  Candidates.variable[first] = Candidates.variable[second];
  size[first] = size[second];
  slack[first] = slack[second];
  Candidates.variable[second] = variable;
  size[second] = firstSize;
  slack[second] = firstSlack;
}
