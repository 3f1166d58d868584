import { describe, expect, it } from 'vitest';
import { onSolver } from '../../../fixtures/optimum.ts';
import { assertProves } from '../../../fixtures/oracle/checks.ts';
import { ExactMpec } from '../../../fixtures/oracle/exact-mpec.ts';
import { forSeeds, smallMpec } from '../../../fixtures/small-mpecs.ts';
import { sos1Outcome } from '../../methods/sos1/sos1.ts';
import { example3 } from '../../model/builder/paper-examples.ts';
import { reduce } from '../../model/reduction.ts';
import { NumericalError } from '../../solver/engine.ts';
import { continueSearch } from './continue-search.ts';
import { newSearch } from './search-state.ts';

/** A whole search, on an engine that fails whenever `fails` says so. */
function searchWith(problem, fails) {
  return onSolver((solver) => {
    const program = reduce(problem);
    const engine = solver.open(program);
    const solve = engine.solve.bind(engine);
    engine.solve = (...limits) => {
      const open = program.left.filter((a, k) => engine.upper[a] > 0 && engine.upper[program.right[k]] > 0);
      if (fails(open.length)) throw new NumericalError('injected');
      return solve(...limits);
    };
    const state = newSearch(program, 1e-6);
    continueSearch(state, engine, solver, {});
    return sos1Outcome(problem, state, solver);
  });
}

describe('a search whose engine fails', () => {
  it.each([1, 2, 5])('still proves the optimum, if one in %d solves with an open pair fails', (period) => {
    let failures = 0;
    forSeeds(60, (seed) => {
      const problem = smallMpec(seed, { mixed: true, sets: seed % 2 === 0, integers: seed % 3 === 0 });
      let solves = 0;
      const outcome = searchWith(problem, (open) => open > 0 && ++solves % period === 0 && ++failures > 0);
      assertProves(outcome, new ExactMpec(problem).optimum());
    });
    expect(failures).toBeGreaterThan(10);
  });

  it('claims nothing if a node with no open pair fails', () => {
    expect(() => searchWith(example3(), () => true)).toThrow('injected');
  });
});
