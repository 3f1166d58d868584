import { describe, expect, it } from 'vitest';
import { expectOptimum, onSolver, outcomeOf } from '../../../fixtures/optimum.ts';
import { ExactMpec } from '../../../fixtures/oracle/exact-mpec.ts';
import { FAMILIES } from '../../../fixtures/oracle/families.ts';
import { variantOf } from '../../../fixtures/oracle/variants.ts';
import { fixturePath } from '../../../fixtures/reading.ts';
import { readProblem } from '../../formats/read.ts';
import { Random } from '../../generators/random.ts';
import { Model } from '../../model/builder/builder.ts';
import { type Expression, sum, type Variable } from '../../model/builder/expression.ts';
import type { Problem } from '../../model/problem.ts';
import type { PairedProgram } from '../../model/program.ts';
import { reduce } from '../../model/reduction.ts';
import type { Solver } from '../../solver/solver.ts';
import { withGapCuts } from './cuts/gap-cuts.ts';
import { withHullCuts } from './cuts/hull-cuts.ts';
import { presolve } from './presolve.ts';
import { probedUpperBounds } from './probing.ts';
import { searchTree } from './search.ts';

const SEEDS = 25;

/** A lossy battery under prices that are often negative, where it would like to charge and sell at once. */
function battery(seed: number): Problem {
  const random = new Random(seed);
  const model = new Model();
  const levels = model.variables('level', 4, { lower: random.integer(0, 1), upper: random.integer(2, 6) });
  const costs = levels.map((level, t) => {
    const [charge, sale] = ['charge', 'sale'].map((name) =>
      model.variable(`${name}${t}`, { upper: random.integer(1, 7) }),
    );
    model.constrain(levels[(t + 1) % 4].eq(level.plus(charge.times(0.75)).minus(sale.times(1.25))));
    model.sos1([charge, sale]);
    return charge.minus(sale).times(random.integer(-9, 4));
  });
  return model.minimize(sum(costs)).build();
}

/** A follower with a singular Hessian, whose costs the leader sets. Odd seeds state its multipliers alone, as an LCP. */
function quadraticFollower(seed: number): Problem {
  const random = new Random(seed);
  const model = new Model();
  const draw = (length: number, least = -2): number[] =>
    Array.from({ length }, () => random.integer(least, 3));
  const combine = (variables: readonly Variable[], weights: readonly number[]): Expression =>
    sum(variables.map((variable, k) => variable.times(weights[k])));
  const [choices, multipliers] = [model.variables('y', 3), model.variables('dual', 3)];
  const prices = model.variables('price', 3, { upper: 2 });
  const factors = [draw(3), draw(3)];
  const rows = multipliers.map(() => draw(3));
  for (const [i, dual] of multipliers.entries())
    model.complement(dual, combine(choices, rows[i]).minus(random.integer(-1, 2)));
  for (const [j, choice] of choices.entries()) {
    const pull = sum(factors.map((factor) => combine(choices, factor).times(factor[j])));
    const gradient = sum(pull, prices[j], random.integer(-4, 1)).minus(
      combine(
        multipliers,
        rows.map((row) => row[j]),
      ),
    );
    if (seed % 2 === 0) model.constrain(gradient.eq(0));
    else model.complement(choice, gradient);
  }
  return model
    .minimize(combine([...choices, ...prices], draw(6, 1)).plus(combine(multipliers, draw(3, 0))))
    .build();
}

const MODELS = {
  ...FAMILIES,
  battery: { build: battery, decades: [-3, 4] },
  follower: { build: quadraticFollower, decades: [-3, 4] },
} as const;

type Reducer = (program: PairedProgram, optimum: number, solver: Solver) => PairedProgram;

/** Holds the reduced models, each in three sets of units, to the exact optimum. Returns how many were changed. */
function countKept(families: readonly (keyof typeof MODELS)[], reducer: Reducer): number {
  let changed = 0;
  for (const family of families) {
    const { build, decades } = MODELS[family];
    for (let seed = 0; seed < SEEDS; seed++) {
      const original = build(seed);
      const exact = new ExactMpec(original).optimum();
      if (typeof exact !== 'number') continue;
      for (let variant = 0; variant < 3; variant++) {
        const { problem, factor, shift } = variantOf(
          original,
          3 * seed + variant,
          variant ? decades : [0, 0],
          variant < 2,
        );
        const reduction = reduce({ ...problem, offset: problem.offset - shift });
        const program = presolve(reduction);
        const result = onSolver((solver) => {
          const reduced = reducer(program, reduction.sign * factor * exact, solver);
          changed += Number(reduced !== program);
          return searchTree(reduced, solver);
        });
        const found = 'objective' in result ? (reduction.sign * result.objective) / factor : null;
        expectOptimum(found, exact, `${family} ${seed}.${variant}: ${found} against ${exact}`);
      }
    }
  }
  return changed;
}

describe('hull cuts', () => {
  it('keep the exact optimum', () => {
    const changed = countKept(['battery', 'mixed', 'linked', 'market'], (program, _, solver) => {
      const engine = solver.open(program);
      return engine.solve() === 'optimal'
        ? withHullCuts(program, engine.values().slice(), solver).program
        : program;
    });
    expect(changed).toBeGreaterThan(5);
  });

  it("close a battery's week at the root", () => {
    const { objective, nodes } = outcomeOf(readProblem(fixturePath('cases/battery-168h.lp')));
    expectOptimum(objective, -1_052_955.555556);
    expect(nodes).toBeLessThan(200);
  });
});

describe('gap cuts', () => {
  it.each([1e-6, 1])('keep the exact optimum with a cutoff %d above it', (room) => {
    const changed = countKept(['follower', 'linear'], (program, optimum, solver) => {
      const engine = solver.open(program);
      if (engine.solve() !== 'optimal') return program;
      const cutoff = optimum + room * Math.max(1, Math.abs(optimum));
      const cut = withGapCuts(program, engine.values().slice(), cutoff, solver, true).program;
      return cut.rowLower.length > program.rowLower.length ? cut : program;
    });
    expect(changed).toBeGreaterThan(5);
  });
});

describe('probing', () => {
  it.each([1e-6, Infinity])('keeps the exact optimum with a cutoff %d above it', (room) => {
    const changed = countKept(['linear', 'pinned', 'integer', 'market'], (program, optimum, solver) => {
      const cutoff = optimum + room * Math.max(1, Math.abs(optimum));
      const upper = probedUpperBounds(program, solver.open(program), cutoff, Infinity);
      return upper.some((bound, j) => bound < program.upper[j]) ? { ...program, upper } : program;
    });
    expect(changed).toBeGreaterThan(5);
  });
});

describe('propagation', () => {
  it('frees a line whose ends cannot fill it, through a chain of rows', () => {
    const model = new Model();
    const [output, rent] = [model.variable('output', { upper: 3 }), model.variable('rent')];
    const [first, second] = model.variables('flow', 2, { lower: -Infinity });
    model.constrain(second.eq(first.plus(1))).constrain(first.eq(output));
    model.complement(rent, second.times(-1).plus(5));
    expect(presolve(reduce(model.build())).upper[1]).toBe(0);
  });
});
