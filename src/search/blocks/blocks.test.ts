import { describe, expect, it } from 'vitest';
import { linkedFollowers, shuffled } from '../../../fixtures/followers.ts';
import { expectOptimum, onSolver, outcomeOf } from '../../../fixtures/optimum.ts';
import { ExactMpec } from '../../../fixtures/oracle/exact-mpec.ts';
import { smallMarket } from '../../../fixtures/oracle/markets.ts';
import { variantOf } from '../../../fixtures/oracle/variants.ts';
import { fixturePath, hasPublicData, PUBLIC_DATA } from '../../../fixtures/reading.ts';
import { forSeeds } from '../../../fixtures/small-mpecs.ts';
import { readProblem } from '../../formats/read.ts';
import { generate } from '../../generators/grid.ts';
import { Draft } from '../../model/draft.ts';
import type { Problem } from '../../model/problem.ts';
import { reduce } from '../../model/reduction.ts';
import { layoutsOf } from '../kkt/layout.ts';
import { minimiseWhole } from '../minimise-whole.ts';
import { searchBoxes } from './box-search.ts';
import { joinCells } from './links.ts';
import { planSearch, runTasks } from './plan.ts';
import { newProgress, resultSoFar } from './progress.ts';
import { sharedLinks } from './shared-links.ts';

/** What the value functions alone give; null if a block has none. */
function byCells(problem: Problem) {
  return onSolver((solver) => {
    const plan = planSearch(reduce(problem), solver, {});
    if (!plan || 'parts' in plan.layout || !plan.layout.structure) return null;
    runTasks(plan.tasks, solver);
    const functions = plan.tasks.flatMap(
      (task) => (task.kind === 'cells' && task.result !== 'none' && task.result) || [],
    );
    if (functions.length < plan.layout.structure.systems.length) return null;
    joinCells(plan.progress, plan.layout.structure, functions, solver);
    return resultSoFar(plan.progress);
  });
}

function byBoxes(problem: Problem) {
  const program = reduce(problem);
  const [layout] = layoutsOf(program);
  const links = sharedLinks(program, layout);
  const progress = newProgress(program, 1e-6, false);
  if (links) onSolver((solver) => searchBoxes(progress, links, solver));
  return links && resultSoFar(progress);
}

/** The minimised optimum by one tree, which knows nothing of blocks. */
function byTree(problem: Problem): number {
  const result = onSolver((solver) => minimiseWhole(reduce(problem), solver));
  if ('objective' in result) return result.objective;
  return result.status === 'infeasible' ? Infinity : -Infinity;
}

/** Checks that a result says nothing false of the minimum, and returns 1 if it proves it. */
function proves(result: ReturnType<typeof byCells>, minimum: number, unit = 1): number {
  if (result === null) return 0;
  if (!('bound' in result)) throw new Error(`only a tree may say ${result.status}`);
  const tolerance = Number.isFinite(minimum) ? 1e-6 * Math.max(1, unit, Math.abs(minimum)) : 0;
  expect(result.bound).toBeLessThanOrEqual(minimum + tolerance);
  expect(result.objective).toBeGreaterThanOrEqual(minimum - tolerance);
  return Number(result.status === 'optimal');
}

function changed(problem: Problem, change: (draft: Draft) => void): Problem {
  const draft = new Draft(problem);
  change(draft);
  return { ...problem, ...draft.finishProgram() };
}

describe('value functions', () => {
  it('prove the exact optimum of small markets, in any units and order', () => {
    let proofs = 0;
    forSeeds(40, (seed) => {
      const problem = smallMarket(seed, { hours: 2 });
      const maximum = Number(new ExactMpec(problem).optimum());
      const { problem: scaled, factor, shift } = variantOf(problem, seed, [-3, 6], false);
      proofs += proves(byCells(problem), -maximum);
      proofs += proves(byCells(shuffled(scaled, seed)), -maximum * factor - shift, factor);
    });
    expect(proofs).toBeGreaterThan(70);
  });

  it.each(['costs', 'quantities'] as const)(
    'agree with one tree on degenerate LPs whose %s are linked',
    (links) => {
      let proofs = 0;
      forSeeds(50, (seed) => {
        const choices = 1 + (seed % (links === 'costs' ? 4 : 2));
        const problem = linkedFollowers(seed, { links, followers: 2, units: 4, choices });
        const { problem: scaled, factor, shift } = variantOf(problem, seed, [-3, 3], false);
        proofs += proves(byCells(shuffled(scaled, seed)), byTree(problem) * factor + shift, factor);
      });
      expect(proofs).toBeGreaterThan(30);
    },
  );

  it('are refused for a system that is no KKT system by one coefficient', () => {
    const shape = { links: 'costs', followers: 2, units: 4, choices: 2 } as const;
    let refusals = 0;
    forSeeds(30, (seed) => {
      const problem = linkedFollowers(seed, shape);
      const values = problem.rows.values.with(0, 1.001 * problem.rows.values[0]);
      const bent = { ...problem, rows: { ...problem.rows, values } };
      const result = byCells(bent);
      proves(result, byTree(bent));
      refusals += Number(result === null && byCells(problem) !== null);
    });
    expect(refusals).toBeGreaterThan(3);
  });
});

describe('boxes of the links', () => {
  it('agree with one tree where the multipliers have limits', () => {
    let proofs = 0;
    forSeeds(40, (seed) => {
      const free = linkedFollowers(seed, { links: 'costs', followers: 3, units: 3, choices: 1 + (seed % 3) });
      const problem = {
        ...free,
        upper: free.upper.map((bound, j) => (free.columnNames[j].endsWith('rent') ? 3 : bound)),
      };
      const [result, minimum] = [byBoxes(problem), byTree(problem)];
      proofs += proves(result, minimum);
      if (result && Number.isFinite(minimum)) expect(result.status).toBe('optimal');
    });
    expect(proofs).toBeGreaterThan(15);
  });
});

describe('a market as users write it', () => {
  const [offers] = generate('gen:market:hours=2');
  const [storage] = generate('gen:market:hours=3:kind=storage');
  const named = (problem: Problem, name: RegExp): number[] =>
    problem.columnNames.flatMap((own, j) => (name.test(own) ? j : []));

  it.each([
    ['offers', offers],
    ['storage', storage],
  ])('is seen through bounds on every free column, with %s', (_, problem) => {
    const bounded = changed(problem, ({ lower, upper }) => {
      for (const j of lower.keys()) if (lower[j] === -Infinity) [lower[j], upper[j]] = [-1e6, 1e6];
    });
    expect(proves(byCells(shuffled(bounded, 1)), byTree(problem))).toBe(1);
  });

  it('is seen through a column for the objective', () => {
    const summed = changed(storage, (draft) => {
      const terms = { columns: [...draft.cost.keys(), draft.cost.length], values: [...draft.cost, -1] };
      draft.cost.fill(0);
      draft.addColumn('profit', { lower: -Infinity, cost: 1 });
      draft.addRow('profit', terms, 0, 0);
    });
    const minimum = byTree(storage);
    expect(proves(byCells(summed), minimum)).toBe(1);
    expectOptimum(outcomeOf(summed).objective, -minimum);
  });

  it('may switch its battery with binaries, which are all that bounds it', () => {
    const switched = changed(storage, (draft) => {
      const sales = named(storage, /^sell/);
      for (const [t, charge] of named(storage, /^charge/).entries()) {
        const [on, power] = [draft.addColumn(`on${t}`, { upper: 1, integer: true }), draft.upper[charge]];
        draft.addRow(`in${t}`, { columns: [charge, on], values: [1, -power] }, -Infinity, 0);
        draft.addRow(`out${t}`, { columns: [sales[t], on], values: [1, power] }, -Infinity, power);
        draft.upper[charge] = draft.upper[sales[t]] = Infinity;
      }
    });
    expect(switched.integer).toContain(1);
    expect(proves(byCells(switched), byTree(switched))).toBe(1);
  });

  it('may keep its battery from charging while it sells, by a pair', () => {
    const sets = new Draft();
    const sales = named(storage, /^sell/);
    for (const [t, charge] of named(storage, /^charge/).entries())
      sets.addSet(`either${t}`, [charge, sales[t]]);
    const exclusive = { ...storage, sets: sets.finish().sets };
    expect(exclusive.sets.names).toHaveLength(3);
    expect(proves(byCells(exclusive), byTree(exclusive))).toBe(1);
  });
});

describe('models of many hours', () => {
  it.each([
    ['offer-24h.nl', 336_150],
    ['bid-24h.nl', 14_420],
  ])('%s is proved in few nodes, and adaptive reaches its optimum', (file, optimum) => {
    const problem = shuffled(readProblem(fixturePath(`cases/${file}`)), 1);
    const outcome = outcomeOf(problem);
    expect(outcome).toMatchObject({ status: 'optimal', objective: expect.closeTo(optimum, 4) });
    expect(outcome.nodes).toBeLessThan(1000);
    expect(outcomeOf(problem, 'adaptive')).toMatchObject({
      status: 'feasible',
      objective: expect.closeTo(optimum, 4),
    });
  });

  describe.skipIf(!hasPublicData)('in the public data (needs ../shared/data)', () => {
    it.each([
      ['storage-5bus-24h-products', 2622.7269],
      ['storage-24bus-6h', 7966.868567],
      ['offer-5bus-24h', 18_469.37809],
      ['offer-24bus-4h', 24_009.516],
    ])('%s is proved at %d, and adaptive comes within 0.1 %', (name, optimum) => {
      const problem = shuffled(readProblem(`${PUBLIC_DATA}/market/${name}.lp.gz`), 1);
      expect(outcomeOf(problem)).toMatchObject({ status: 'optimal', objective: expect.closeTo(optimum, 3) });
      expect(outcomeOf(problem, 'adaptive').objective).toBeGreaterThan(0.999 * optimum);
    });

    it('ralphmod gets a point from adaptive, within 5 % of the best known', () => {
      const outcome = outcomeOf(readProblem(`${PUBLIC_DATA}/macmpec/ralphmod.nl`), 'adaptive');
      expect(outcome).toMatchObject({ status: 'feasible', complementary: true });
      expect(outcome.objective).toBeLessThan(0.95 * -683.033);
    });
  });
});
