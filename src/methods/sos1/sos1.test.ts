import { describe, expect, it } from 'vitest';
import { onSolver, outcomeOf } from '../../../fixtures/optimum.ts';
import { assertProves } from '../../../fixtures/oracle/checks.ts';
import { ExactMpec } from '../../../fixtures/oracle/exact-mpec.ts';
import { fixturePath } from '../../../fixtures/reading.ts';
import { boxed, forSeeds, magnified, rescaled, smallMpec, switched } from '../../../fixtures/small-mpecs.ts';
import { readProblem } from '../../formats/read.ts';
import { generate } from '../../generators/grid.ts';
import { Model } from '../../model/builder/builder.ts';
import { sum } from '../../model/builder/expression.ts';
import { reduce } from '../../model/reduction.ts';
import { newSearch } from '../../search/tree/search-state.ts';
import { isFinished, mergeSearches, resumeSearch, sos1Outcome, splitSearch } from './sos1.ts';

const SHAPES = [
  ['plain pairs', { size: 6 }],
  ['mixed pairs', { mixed: true }],
  ['overlapping sets with free members', { mixed: true, sets: true }],
  ['integers', { mixed: true, sets: true, integers: true }],
] as const;

describe('the small problems', () => {
  it.each(SHAPES)('with %s have every kind of answer', (_, shape) => {
    const answers = Array.from({ length: 150 }, (_, seed) => new ExactMpec(smallMpec(seed, shape)).optimum());
    expect(new Set(answers.map((answer) => (typeof answer === 'number' ? 'optimal' : answer))).size).toBe(3);
  });
});

describe('sos1 and sos1-schur', () => {
  it.each(SHAPES)('agree with the enumeration of pieces on %s', (_, shape) => {
    forSeeds(150, (seed) => {
      const problem = smallMpec(seed, shape);
      const optimum = new ExactMpec(problem).optimum();
      assertProves(outcomeOf(problem, 'sos1'), optimum);
      assertProves(outcomeOf(problem, 'sos1-schur'), optimum);
      if (seed % 3 === 0) assertProves(outcomeOf(problem, 'sos1', { engine: 'highs' }), optimum);
      if (seed % 3 === 1) assertProves(outcomeOf(problem, 'sos1', { tolerances: { drift: 0 } }), optimum);
    });
  });

  it.each(['auto', 'sparse', 'highs'] as const)(
    'find the same optimum in other units, on the engine %s',
    (engine) => {
      forSeeds(100, (seed) => {
        const original = smallMpec(seed, { mixed: true, sets: seed % 2 === 0 });
        const { problem, factor } = rescaled(original, seed, { rows: 6, columns: 2, objective: 6 });
        assertProves(outcomeOf(problem, 'sos1', { engine }), new ExactMpec(original).optimum(), factor);
      });
    },
  );

  it.each(['auto', 'sparse', 'highs'] as const)(
    'take bounds of 1e9 at their value, on the engine %s',
    (engine) => {
      forSeeds(100, (seed) => {
        const problem = boxed(smallMpec(seed, { mixed: true }), 1e9);
        assertProves(outcomeOf(problem, 'sos1', { engine }), new ExactMpec(problem).optimum());
      });
    },
  );

  it.each([1e6, 1e9, 1e12])('are right on rows x <= M z with M = %d', (M) => {
    forSeeds(100, (seed) => {
      const problem = switched(smallMpec(seed, { mixed: seed % 2 === 0, sets: seed % 3 === 0 }), M);
      const optimum = new ExactMpec(problem).optimum();
      assertProves(outcomeOf(problem, 'sos1'), optimum);
      assertProves(outcomeOf(problem, 'sos1-schur'), optimum);
    });
  });

  it.each(['auto', 'sparse', 'highs'] as const)(
    'do not take the rounding of huge values for a breach, on the engine %s',
    (engine) => {
      forSeeds(100, (seed) => {
        const original = smallMpec(seed, { size: 7, mixed: seed % 2 === 0 });
        const outcome = outcomeOf(magnified(original, 1e11 / 3), 'sos1', { engine });
        assertProves(outcome, new ExactMpec(original).optimum(), 1e11 / 3);
      });
    },
  );

  it('trust no tableau whose basis is singular', () => {
    // The optimum is SCIP's.
    assertProves(outcomeOf(readProblem(fixturePath('singular-basis.mps')), 'sos1-schur'), -104.185);
  });

  it('switch off a binary whose cost is tiny beside its M', () => {
    const problem = switched(smallMpec(126, { sets: true }), 1e12);
    assertProves(outcomeOf(problem, 'sos1-schur'), new ExactMpec(problem).optimum());
  });

  it('do not let HiGHS call a feasible node infeasible beside M = 1e9', () => {
    const base = smallMpec(23, { size: 7, mixed: true, sets: true });
    const problem = switched(base, 1e9, 0);
    assertProves(outcomeOf(problem, 'sos1', { engine: 'highs' }), new ExactMpec(problem).optimum());
  });

  it('do not take a direction that slowly leaves the feasible set for a ray', () => {
    const { problem } = rescaled(smallMpec(20394, { size: 6 }), 20394, { columns: 6, rows: 6, binary: true });
    assertProves(outcomeOf(problem, 'sos1'), 0);
    assertProves(outcomeOf(problem, 'sos1-schur'), 0);
  });

  it('go on past an unbounded relaxation with unbounded integers', () => {
    const model = new Model();
    const [y, x] = model.variables('x', 2, { type: 'integer' });
    model
      .maximize(sum(y, x))
      .constrain(y.times(2).le(x.times(3).plus(5)))
      .complement(y, x)
      .constrain(x.le(y.plus(1)));
    assertProves(outcomeOf(model.build()), 2);
  });
});

describe('a search in rounds, split, resumed and merged,', () => {
  function inRounds(problem, nodes) {
    let splits = 0;
    let best = Infinity;
    const others = {
      best: () => best,
      offer: (found) => {
        best = Math.min(best, found);
      },
      shouldPause: () => false,
    };
    return onSolver((solver) => {
      let state = newSearch(reduce(problem), solver.settings.tolerances.gap);
      while (!isFinished(state)) {
        const parts = splitSearch(state, 3).map((part) => structuredClone(part));
        splits += parts.length - 1;
        state = mergeSearches(parts.map((part) => resumeSearch(part, solver, { nodes, others })));
      }
      return { outcome: sos1Outcome(problem, state, solver), splits };
    });
  }

  it('agrees with the enumeration of pieces', () => {
    forSeeds(150, (seed) => {
      const problem = smallMpec(seed, {
        size: 8,
        mixed: true,
        sets: seed % 2 === 0,
        integers: seed % 3 === 0,
      });
      assertProves(inRounds(problem, 1).outcome, new ExactMpec(problem).optimum());
    });
  });

  it('ends on the optimum of the whole search', () => {
    let total = 0;
    for (const problem of generate({ family: 'lpcc-yu', parameters: { pairs: 40 }, seeds: [1, 2, 3, 4] })) {
      const { outcome, splits } = inRounds(problem, 3);
      assertProves(outcome, outcomeOf(problem).objective);
      total += splits;
    }
    expect(total).toBeGreaterThan(10);
  });
});
