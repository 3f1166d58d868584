// Weights on the sides of the pairs with which a local penalty solve ends on a complementary point.

import { penaltyForm } from '../../model/formulations/formulations.ts';
import { hasIntegers } from '../../model/program.ts';
import type { SideWeights } from '../../model/settings.ts';
import { descend } from './descent.ts';
import { betterOf, type LocalModel, type LocalPoint } from './local-model.ts';
import type { LocalResult } from './local-result.ts';
import { LocalTree } from './local-tree.ts';
import { firstPoint } from './multistart.ts';
import { Prover } from './proofs.ts';
import { RelaxedSearch } from './relaxed.ts';
import { HEAVIEST, reweight } from './reweighting.ts';

const DESCENTS = 10;
const INTEGER_BUDGET = { work: 1e9, nodes: 400 } as const;

export interface WeightedResult extends LocalResult {
  readonly weights: SideWeights | null;
  /** Whether the point is that of the very solve which `penalty` makes with the weights. */
  readonly isConfirmed: boolean;
}

/** `model` has the rows y g <= t, and `plain` is the same without them. */
export function findWeights(model: LocalModel, plain: LocalModel): WeightedResult {
  const search = new RelaxedSearch(plain);
  const relaxed = search.solve(plain.reduction.cost);
  const none = { weights: null, isConfirmed: false, nodes: null };
  if (relaxed.bound === Infinity || relaxed.last.status === 'domain') return { ...relaxed, ...none };
  const point = findPoint(model, plain, relaxed);
  const result = { point, bound: -Infinity, last: relaxed.last, ...none };
  if (!point?.complementary) return result;
  const { left, right } = plain.reduction;
  const zeros = new Set(plain.zeroSides(point.x));
  const slope = plain.slopeAt(point.x);
  const gap = plain.solver.settings.tolerances.gap * Math.max(1, Math.abs(point.objective));
  let weights: SideWeights | null = null;
  for (let multiple = 100; multiple <= HEAVIEST && !plain.solver.deadline.expired; multiple *= 100) {
    const weight = Number((multiple * slope).toPrecision(2));
    const weigh = (sides: Int32Array): number[] => Array.from(sides, (j) => (zeros.has(j) ? weight : 0));
    weights = { y: weigh(left), g: weigh(right) };
    const found = search.solve(penaltyForm(plain.reduction, weights).cost).point;
    if (found?.complementary && found.objective <= point.objective + gap)
      return { ...result, point: found, weights, isConfirmed: true };
  }
  return { ...result, weights };
}

function findPoint(model: LocalModel, plain: LocalModel, relaxed: LocalResult): LocalPoint | null {
  if (relaxed.point?.complementary) return relaxed.point;
  if (hasIntegers(plain.problem)) {
    const tree = new LocalTree(model, new Prover(model), { pairs: true, ...INTEGER_BUDGET });
    return tree.search(model.local.solve(model.startAt())).point ?? relaxed.point;
  }
  const improved = (owner: LocalModel, point: LocalPoint | null): LocalPoint | null =>
    point?.complementary ? descend(owner, point, DESCENTS) : point;
  const reweighted = relaxed.point && improved(plain, reweight(plain, relaxed.last, 0.1).point);
  return betterOf(reweighted, improved(model, firstPoint(model).point));
}
