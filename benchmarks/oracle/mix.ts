// How a number of models is dealt among families, methods and engines. The slow ones get fewer.

import type { FamilyName } from '../../fixtures/oracle/families.ts';
import type { CheckedMethod } from '../../fixtures/oracle/oracle.ts';
import type { Settings } from '../../src/model/settings.ts';

const FAMILY_SHARES: Record<FamilyName, number> = {
  linear: 22,
  mixed: 16,
  pinned: 22,
  units: 12,
  costs: 5,
  integer: 9,
  'open-integer': 3,
  switched: 2,
  convex: 3,
  nonconvex: 1,
  'nonconvex-pinned': 1,
  'quadratic-integer': 0.7,
  deep: 0.2,
  blocks: 1.5,
  linked: 1.5,
  market: 2,
  'large-market': 2,
  hours: 0.3,
  products: 0.3,
  'large-products': 0.3,
};

const ROUND: readonly CheckedMethod[] = [
  'sos1',
  'frontier',
  'sos1-schur',
  'penalty',
  'sos1',
  'relaxation',
  'big-m',
  'sos1',
  'frontier',
  'adaptive',
  'sos1-schur',
  'penalty-schur',
  'sos1',
  'sweep',
  'relaxation',
  'sos1',
  'penalty',
];

/** `scholtes` is slow, and claims no more than a feasible point. */
export const METHOD_MIX: readonly CheckedMethod[] = [...ROUND, ...ROUND, ...ROUND, 'scholtes'];

/** `auto` takes the dense engine on models this small. A solve by HiGHS costs as much as ten by the others. */
export const ENGINE_MIX: readonly Settings['engine'][] = Array.from({ length: 59 }, (_, k) =>
  k === 0 ? 'highs' : k % 3 === 1 ? 'sparse' : k % 6 === 2 ? 'dense' : 'auto',
);

export function seedCount(family: FamilyName, families: readonly FamilyName[], seeds: number): number {
  const total = families.reduce((sum, name) => sum + FAMILY_SHARES[name], 0);
  return Math.ceil((seeds * FAMILY_SHARES[family]) / total);
}
