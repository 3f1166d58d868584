// How a number of models is dealt among families, methods and engines. The slow ones get fewer.

import type { FamilyName } from '../../fixtures/oracle/families.ts';
import type { CheckedMethod } from '../../fixtures/oracle/oracle.ts';
import type { Settings } from '../../src/model/settings.ts';

const FAMILY_SHARES: Record<FamilyName, number> = {
  linear: 20,
  mixed: 14,
  pinned: 12,
  units: 8,
  costs: 6,
  integer: 8,
  'open-integer': 3,
  switched: 3,
  convex: 6,
  nonconvex: 4,
  'nonconvex-pinned': 3,
  'quadratic-integer': 2,
  deep: 0.5,
  blocks: 2,
  linked: 2,
  market: 3,
  'large-market': 3,
  hours: 1,
  products: 0.5,
  'large-products': 0.5,
};

export const METHOD_MIX: readonly CheckedMethod[] = [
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

export const ENGINE_MIX: readonly Settings['engine'][] = [
  ...new Array<'auto'>(24).fill('auto'),
  ...new Array<'sparse'>(12).fill('sparse'),
  'highs',
];

export function seedCount(family: FamilyName, families: readonly FamilyName[], seeds: number): number {
  const total = families.reduce((sum, name) => sum + FAMILY_SHARES[name], 0);
  return Math.ceil((seeds * FAMILY_SHARES[family]) / total);
}
