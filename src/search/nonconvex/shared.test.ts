import { expect, it } from 'vitest';
import { expectOptimum, onSolver } from '../../../fixtures/optimum.ts';
import { ExactMpec } from '../../../fixtures/oracle/exact-mpec.ts';
import { FAMILIES } from '../../../fixtures/oracle/families.ts';
import { variantOf } from '../../../fixtures/oracle/variants.ts';
import { reduce } from '../../model/reduction.ts';
import { searchTree } from '../tree/search.ts';
import { isFinished, mergeSearches, resultOf, splitSearch } from '../tree/search-state.ts';
import { resumeSpatial, type SpatialSearch, spatialSearch } from './shared.ts';

it.each([
  ['spatial branching', Infinity],
  ['a turn of the KKT route', 0],
])('ends a split nonconvex search on the exact optimum by %s', (_, secondsToKkt) => {
  let shared = 0;
  for (let seed = 0; seed < 40; seed++) {
    const original = FAMILIES.nonconvex.build(seed);
    const exact = new ExactMpec(original).optimum();
    if (typeof exact !== 'number') continue;
    const { problem, factor, shift } = variantOf(original, seed, [-1, 3], false);
    const program = reduce({ ...problem, offset: problem.offset - shift });
    onSolver((solver) => {
      const flat = searchTree({ ...program, hessian: null, cost: program.cost.map(() => 0) }, solver);
      let state =
        'x' in flat && flat.x && spatialSearch(program, solver, { ...flat, x: flat.x, bound: -Infinity });
      if (!state) return;
      shared++;
      state.secondsToKkt = secondsToKkt;
      for (let round = 0; !isFinished(state); round++) {
        expect(round, `seed ${seed}`).toBeLessThan(200);
        const parts: SpatialSearch[] = splitSearch(state, 3);
        state = mergeSearches(
          parts.map((part) => resumeSpatial(structuredClone(part), solver, { seconds: 0 })),
        );
      }
      const { objective, bound } = resultOf(state) as { objective: number; bound: number };
      for (const value of [objective, bound])
        expectOptimum((program.sign * value) / factor, exact, `seed ${seed}`);
    });
  }
  expect(shared).toBeGreaterThan(10);
});
