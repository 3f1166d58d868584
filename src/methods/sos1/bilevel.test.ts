import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { expectOptimum, onSolver, optimumOf, outcomeOf } from '../../../fixtures/optimum.ts';
import { refusal } from '../../../fixtures/reading.ts';
import { bilevel } from '../../model/builder/bilevel-builder.ts';
import { Model } from '../../model/builder/builder.ts';
import { sum } from '../../model/builder/expression.ts';
import { checkFollower } from '../../outcome/check-follower.ts';
import { strengthen } from './strong-duality.ts';

/** The follower takes the least y with y >= x - 1, and the leader wants y large: the optimum is x = 2, y = 1. */
function reluctantFollower(unit = 1) {
  const { leader, follower, build } = bilevel();
  const x = leader.variable('x', { upper: 2 });
  const y = follower.variable('y');
  leader.maximize(y).constrain(y.le(10));
  follower.minimize(y.times(unit)).constrain(y.ge(x.minus(1)), 'keep_up');
  return build();
}

const small = fc.integer({ min: -3, max: 3 });
const triple = fc.tuple(small, small, small);
const limits = fc.constantFrom([-Infinity, 3], [-2, Infinity], [-1, 4], [1, 1]);
const bounds = fc.constantFrom(
  [0, Infinity],
  [-Infinity, 2],
  [-Infinity, Infinity],
  [-1, 3],
  [1, 1],
  [1, Infinity],
);
const games = fc.noBias(
  fc.record({
    leaderCost: triple,
    cost: fc.tuple(small, small),
    price: fc.tuple(fc.constantFrom(0, 0, 1, -1), fc.constantFrom(0, 0, 2)),
    curvature: fc.constantFrom(0, 0, 1),
    bounds: fc.tuple(bounds, bounds),
    rows: fc.array(fc.tuple(triple, limits), { maxLength: 2 }),
  }),
);
const linear = (values, operands) => sum(operands.map((operand, k) => sum(operand).times(values[k])));

/** Adds the follower of `game` to a level or a plain model, for a leader's variable or number x. */
function addFollower(level, game, x) {
  const y = game.bounds.map(([lower, upper], k) => level.variable(`y${k}`, { lower, upper }));
  for (const [values, [lower, upper]] of game.rows)
    level.constrain(linear(values, [x, ...y]).between(lower, upper));
  for (const variable of y) level.constrain(variable.between(-6, 6));
  const squares = sum(y[0].times(y[0]), sum(y).times(sum(y))).times(game.curvature);
  return { y, objective: sum(linear(game.cost, y), linear(game.price, y).times(x), squares) };
}

/** For each x: solve the follower, then let the leader pick among its optima. No KKT system is involved. */
function byEnumeration(game) {
  const values = [-1, 0, 1, 2].map((x) => {
    const lower = new Model();
    const response = outcomeOf(lower.minimize(addFollower(lower, game, x).objective).build(), 'relaxation');
    if (response.status === 'infeasible') return Infinity;
    if (game.curvature > 0)
      return [x, ...response.x].reduce((total, value, k) => total + game.leaderCost[k] * value, 0);
    const upper = new Model();
    const { y, objective } = addFollower(upper, game, x);
    upper.constrain(objective.le(response.objective + 1e-9)).minimize(linear(game.leaderCost, [x, ...y]));
    return outcomeOf(upper.build(), 'relaxation').objective;
  });
  return Math.min(...values) < Infinity ? Math.min(...values) : null;
}

describe('a bilevel model', () => {
  it('has the optimum that enumerating the leader gives, with an LP or a QP follower', () => {
    let strengthened = 0;
    const agrees = (game) => {
      const { leader, follower, build } = bilevel();
      const x = leader.variable('x', { lower: -1, upper: 2, type: 'integer' });
      const { y, objective } = addFollower(follower, game, x);
      follower.maximize(objective.times(-1));
      leader.minimize(linear(game.leaderCost, [x, ...y]));
      const problem = build();
      if (onSolver((solver) => strengthen(problem, solver)) !== problem) strengthened++;
      expectOptimum(optimumOf(problem), byEnumeration(game));
    };
    fc.assert(fc.property(games, agrees), { seed: 1, numRuns: 300 });
    expect(strengthened).toBeGreaterThan(100);
  });

  it('solves a Stackelberg duopoly: with price 12 - x - y, the leader makes 6 and earns 18', () => {
    const { leader, follower, build } = bilevel();
    const [x, y] = [leader.variable('x'), follower.variable('y')];
    const price = sum(12).minus(x, y);
    leader.maximize(price.times(x));
    follower.maximize(price.times(y));
    expectOptimum(optimumOf(build()), 18);
  });

  it.each([
    ['an integer follower', 'integer', (y, z) => y.plus(z), /"y" is integer/],
    ['a concave follower', 'continuous', (y) => y.times(y).times(-1), /not convex/],
    [
      'an indefinite follower',
      'continuous',
      (y, z) => sum(y.times(y), z.times(z), y.times(z).times(2.001)),
      /not convex/,
    ],
    ['a bilinear follower', 'continuous', (y, z) => y.times(z), /not convex/],
  ])('refuses %s', (_, type, objective, reason) => {
    const { follower, build } = bilevel();
    follower.minimize(objective(follower.variable('y', { type }), follower.variable('z')));
    expect(refusal(build).reason).toMatch(reason);
  });

  it('accepts a follower that is convex but singular, and needs it to have an objective', () => {
    const { follower, build } = bilevel();
    const total = sum(follower.variables('y', 3)).times(0.1);
    expect(refusal(build).reason).toBe('the follower has no objective');
    follower.minimize(total.times(total));
    expect(build().pairs.names).toHaveLength(3);
  });
});

describe('the follower check', () => {
  const check = (problem, x) => onSolver((solver) => checkFollower(problem, x, solver));

  it('accepts a response on a ray of ties that rounding has tilted, and none on a real ray', () => {
    const { leader, follower, build } = bilevel();
    const subsidy = leader.variable('subsidy');
    const y = follower.variable('y');
    leader.minimize(subsidy);
    follower.minimize(y.times(0.3).minus(y.times(subsidy)));
    expect(check(build(), [0.1 + 0.2, 5])).toBeNull();
    expect(check(build(), [0.301, 5])).toMatch(/can improve/);
  });

  it.each([1, 1e-8, 1e8])('tells an optimal response from another, in units of %d', (unit) => {
    expect(check(reluctantFollower(unit), [2, 1, unit])).toBeNull();
    expect(check(reluctantFollower(unit), [2, 1.001, unit])).toMatch(/can improve/);
  });

  it('does not leave a follower with tiny costs to the tolerances', () => {
    const { leader, follower, build } = bilevel();
    const [x, y] = [leader.variable('x'), follower.variable('y')];
    leader.maximize(y.minus(x.times(2))).constrain(y.le(10));
    follower.minimize(y.times(1e-8)).constrain(y.ge(x.plus(1)));
    expectOptimum(optimumOf(build()), 1);
  });
});

describe('the strong-duality inequality', () => {
  it('closes the gap of a relaxation that lets y rise to its cap', () => {
    const stronger = onSolver((solver) => strengthen(reluctantFollower(), solver));
    expect(outcomeOf(reluctantFollower(), 'relaxation').bound).toBeCloseTo(10);
    expect(outcomeOf(stronger, 'relaxation').bound).toBeCloseTo(1);
  });

  it("is left out where the leader's term has no bound", () => {
    const { leader, follower, build } = bilevel();
    const [x, y] = [leader.variable('x'), follower.variable('y')];
    follower.minimize(y).constrain(y.ge(x));
    const problem = build();
    expect(onSolver((solver) => strengthen(problem, solver))).toBe(problem);
  });
});
