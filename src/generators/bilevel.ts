// min c'x + d'y over 0 <= x <= 10, where y solves  min e'y  s.t.  Ax + By <= b, y >= 0,
// written as the follower's KKT system (optimistic).

import { z } from 'zod';
import { Draft } from '../model/draft.ts';
import { deriveKkt } from '../model/kkt/bilevel.ts';
import { count, defineFamily, share } from './family.ts';
import { RandomRow } from './random.ts';

const LEADER_BOUND = 10;

export const bilevel = defineFamily({
  summary: 'linear bilevel problems, as the KKT system of the follower',
  seeded: true,
  parameters: z.strictObject({
    followers: count(1, 1000).default(10),
    leaders: count(1, 1000).optional(),
    rows: count(1, 1000).optional(),
    density: share().default(0.5),
  }),
  build(parameters, random) {
    const { followers: m, leaders: n = m, rows: k = m, density } = parameters;
    const entry = (): number => random.integer(-9, 9);
    const nonZero = (): number => random.integer(1, 9) * (2 * random.integer(0, 1) - 1);
    const draft = new Draft();
    const point: number[] = [];
    for (let j = 0; j < n; j++) draft.addColumn(`x${j + 1}`, { cost: entry(), upper: LEADER_BOUND });
    for (let j = 0; j < m; j++) draft.addColumn(`y${j + 1}`, { cost: entry() });
    for (let j = 0; j < n + m; j++) point.push(random.integer(0, LEADER_BOUND / 2));

    const cost = Float64Array.from(point, (_, j) => (j < n ? 0 : entry()));
    const rows: number[] = [];
    for (let i = 0; i < k; i++) {
      const row = new RandomRow().scatter(random, 0, n, density, entry);
      // The first row is positive in every y, which keeps the follower, and so the leader, bounded.
      if (i === 0) row.scatter(random, n, m, 1, () => random.integer(1, 9));
      else row.scatter(random, n, m, density, nonZero);
      // A row without the follower would be no pair, and instances of one recipe would differ in size.
      if (!row.columns.some((j) => j >= n)) row.add(n + random.integer(0, m - 1), nonZero());
      rows.push(draft.addRow(`row${i + 1}`, row, -Infinity, row.dot(point) + random.integer(1, 10)));
    }
    const columns = Array.from({ length: m }, (_, j) => n + j);
    return deriveKkt(draft.finish(), { columns, rows, cost, hessian: null });
  },
});
