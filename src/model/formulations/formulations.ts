// The paper's formulations, each as a change to a Reduction. They know nothing of the solver.

import { Draft } from '../draft.ts';
import { InputError } from '../errors.ts';
import type { Problem } from '../problem.ts';
import { negated } from '../program.ts';
import { penaltyVector, type Reduction } from '../reduction.ts';
import type { PenaltyWeight } from '../settings.ts';
import { rowCount, rowOf, SparseBuilder } from '../sparse.ts';
import { UniqueNames } from '../unique-names.ts';

/** A sum this small, relative to its terms, is a cancellation that rounding has spoilt. */
const CANCELLATION = 1e-13;

/** cost + L * penalty */
export function weightedCost(cost: Float64Array, penalty: Float64Array, L: number): Float64Array {
  const weighted = new Float64Array(cost.length);
  for (let j = 0; j < cost.length; j++) {
    const total = cost[j] + L * penalty[j];
    if (Math.abs(total) > CANCELLATION * Math.abs(cost[j])) weighted[j] = total;
  }
  return weighted;
}

/** The program without its pairs. */
export function relaxed(reduction: Reduction): Reduction {
  const none = new Int32Array(0);
  return { ...reduction, left: none, right: none, origin: none };
}

/** Eq. (10*b), or (10*) on a Schur form: the pairs give way to the penalty. */
export function penaltyForm(reduction: Reduction, L: PenaltyWeight): Reduction {
  const cost =
    typeof L === 'number'
      ? weightedCost(reduction.cost, reduction.penalty, L)
      : weightedCost(reduction.cost, weightedPenalty(reduction, L), 1);
  return { ...relaxed(reduction), cost };
}

function weightedPenalty(reduction: Reduction, L: Exclude<PenaltyWeight, number>): Float64Array {
  const { left, right, penaltyTerms, sideShare, cost } = reduction;
  const [lists, count] = 'y' in L ? [[L.y, L.g], left.length] : [[L], rowCount(penaltyTerms)];
  const misfit = lists.find((list) => list.length !== count);
  if (misfit)
    throw new InputError('usage', `L has ${misfit.length} weights, but the model has ${count} pairs`);
  if (!('y' in L)) return penaltyVector(penaltyTerms, cost.length, (pair) => L[pair]);
  const penalty = new Float64Array(cost.length);
  for (let k = 0; k < count; k++) {
    penalty[left[k]] += sideShare * L.y[k];
    penalty[right[k]] += sideShare * L.g[k];
  }
  return penalty;
}

/** Eq. (9*): u = v+ + v-, u = (y + g) / 2 and v+ - v- = (y - g) / 2, with the pairs on v+ and v-. */
export function schurForm(reduction: Reduction): Reduction {
  const draft = new Draft(reduction);
  const [left, right] = [reduction.left.slice(), reduction.right.slice()];
  const partsOf = Array.from({ length: rowCount(reduction.penaltyTerms) }, (): number[] => []);
  for (let k = 0; k < left.length; k++) {
    const [y, g] = [left[k], right[k]];
    const [u, plus, minus] = ['u', 'vplus', 'vminus'].map((name) => draft.addColumn(`${name}${k + 1}`));
    draft.addRow(`schur_abs${k + 1}`, { columns: [u, plus, minus], values: [1, -1, -1] }, 0, 0);
    draft.addRow(`schur_u${k + 1}`, { columns: [u, y, g], values: [1, -0.5, -0.5] }, 0, 0);
    draft.addRow(`schur_v${k + 1}`, { columns: [plus, minus, y, g], values: [1, -1, -0.5, 0.5] }, 0, 0);
    [left[k], right[k]] = [plus, minus];
    partsOf[reduction.origin[k]].push(plus, minus);
  }
  const terms = new SparseBuilder();
  for (const [pair, parts] of partsOf.entries()) {
    const { columns, values } = rowOf(reduction.penaltyTerms, pair);
    // A set of more than two counts its members in several pairs, so its penalty stays on the members.
    if (parts.length === columns.length)
      terms.addRow(
        parts,
        parts.map(() => 1),
      );
    else terms.addRow(columns, values);
  }
  const penaltyTerms = terms.finish();
  const penalty = penaltyVector(penaltyTerms, draft.cost.length, () => 1);
  return { ...reduction, ...draft.finishProgram(), left, right, penaltyTerms, penalty, sideShare: 1 };
}

/** The disjunctive form y <= M_y z, g <= M_g (1 - z), with one binary z per pair as the last columns. */
export function disjunctiveForm(reduction: Reduction, leftM: Float64Array, rightM: Float64Array): Reduction {
  const draft = new Draft(reduction);
  for (let k = 0; k < reduction.left.length; k++) {
    const z = draft.addColumn(`z${k + 1}`, { upper: 1, integer: true });
    draft.addRow(`bigm_y${k + 1}`, { columns: [reduction.left[k], z], values: [1, -leftM[k]] }, -Infinity, 0);
    draft.addRow(
      `bigm_g${k + 1}`,
      { columns: [reduction.right[k], z], values: [1, rightM[k]] },
      -Infinity,
      rightM[k],
    );
  }
  const penalty = penaltyVector(reduction.penaltyTerms, draft.cost.length, () => 1);
  return { ...relaxed(reduction), ...draft.finishProgram(), penalty };
}

/** A formulation as a model of its own, in the user's sense, with its pairs as SOS1 sets. */
export function toProblem(reduction: Reduction, name: string): Problem {
  const draft = new Draft({
    ...(reduction.sign < 0 ? negated(reduction) : reduction),
    columnNames: distinct(reduction.columnNames),
    rowNames: distinct(reduction.rowNames),
  });
  draft.name = name;
  draft.sense = reduction.sign < 0 ? 'max' : 'min';
  const setNames = Array.from(reduction.left, (_, k) => `pair${k + 1}`);
  const unique = distinct([...draft.rowNames, ...setNames]).slice(draft.rowNames.length);
  for (const [k, setName] of unique.entries()) draft.addSet(setName, [reduction.left[k], reduction.right[k]]);
  return draft.finish();
}

/** The first use of a name keeps it. */
function distinct(names: readonly string[]): string[] {
  const unique = new UniqueNames(names);
  const seen = new Set<string>();
  return names.map((name) => {
    if (seen.has(name)) return unique.claim(name);
    seen.add(name);
    return name;
  });
}
