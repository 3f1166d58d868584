import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { expectOptimum, onSolver, optimumOf, outcomeOf } from '../../../fixtures/optimum.ts';
import { refusal } from '../../../fixtures/reading.ts';
import { decodeRequest, encodeRequest } from '../../coordinator/queue/payload.ts';
import { strengthen } from '../../methods/sos1/strong-duality.ts';
import { checkFollower } from '../../outcome/check-follower.ts';
import { bilevel } from '../builder/bilevel-builder.ts';
import { Model } from '../builder/builder.ts';
import { sum } from '../builder/expression.ts';
import { resolveSettings } from '../settings.ts';

const small = fc.integer({ min: -3, max: 3 });
const list = (item, length) => fc.array(item, { minLength: length, maxLength: length });
const linear = (values, operands) => sum(operands.map((operand, k) => sum(operand).times(values[k])));
const dot = (a, b) => a.reduce((total, value, k) => total + value * b[k], 0);
const clamp = (value, [lower, upper]) => Math.min(Math.max(value, lower), upper);
const CHOICES = [-1, 0, 1, 2];
const leaderChoice = (leader) => leader.variable('x', { lower: -1, upper: 2, type: 'integer' });
const isStrengthened = (problem) => onSolver((solver) => strengthen(problem, solver)) !== problem;

describe("a follower's multiplier", () => {
  const limits = fc.constantFrom([-Infinity, 2], [-1, Infinity], [0, Infinity], [-1, 3], [1, 1]);
  const cases = fc.noBias(
    fc.record({
      cost: list(small, 2),
      rows: list(list(small, 3), 2),
      // Those of the two variables, then those of the two rows.
      limits: list(limits, 4),
      target: fc.nat(3),
      side: fc.constantFrom(undefined, undefined, 'lower', 'upper'),
      direction: fc.constantFrom(1, -1),
      unit: fc.constantFrom(1, 1, 1e-4, 1e3),
    }),
  );
  const CAP = 500;

  function addFollower(level, { cost, rows }, limits, x) {
    const y = [0, 1].map((k) => level.variable(`y${k}`, { lower: limits[k][0], upper: limits[k][1] }));
    const added = rows.map((row, k) => linear(row, [x, ...y]).between(...limits[2 + k]));
    for (const row of [...added, ...y.map((variable) => variable.between(-6, 6))]) level.constrain(row);
    return { targets: [...y, ...added], objective: linear(cost, y) };
  }

  /** The multipliers fill the interval between the two one-sided slopes of the follower's least cost. */
  function steepest(given, x) {
    const { target, side, direction } = given;
    const [lower, upper] = given.limits[target];
    const step = direction * 1e-3;
    const tightensUpper = side === 'upper' || (side === undefined && lower === -Infinity);
    const moved = tightensUpper ? [lower, upper - step] : [lower + step, side ? upper : upper + step];
    const [before, after] = [given.limits, given.limits.with(target, moved)].map((limits) => {
      const model = new Model();
      const { bound } = outcomeOf(
        model.minimize(addFollower(model, given, limits, x).objective).build(),
        'relaxation',
      );
      return bound ?? Infinity;
    });
    return before === Infinity ? -Infinity : Math.min(CAP, (after - before) / Math.abs(step));
  }

  it("is the slope of the follower's optimum, for any row, bound, side and unit", () => {
    let strengthened = 0;
    const agrees = (given) => {
      const { leader, follower, build } = bilevel();
      const x = leaderChoice(leader);
      const { targets, objective } = addFollower(follower, given, given.limits, x);
      follower.maximize(objective.times(-given.unit));
      const gain = follower.multiplier(targets[given.target], given.side).times(given.direction / given.unit);
      leader.maximize(gain.plus(x)).constrain(gain.le(CAP));
      const problem = build();
      if (isStrengthened(problem)) strengthened++;
      const best = Math.max(...CHOICES.map((value) => value + steepest(given, value)));
      expectOptimum(optimumOf(problem), best > -Infinity ? best : null);
    };
    fc.assert(fc.property(cases, agrees), { seed: 1, numRuns: 200 });
    expect(strengthened).toBeGreaterThan(30);
  });

  it('pays a seller the price: withholding to 20 of a demand of 100 earns the price cap of 1000', () => {
    const { leader, follower, build } = bilevel();
    const offer = leader.variable('offer', { upper: 100 });
    const [own, a, b, shed] = [100, 40, 40, 100].map((upper, k) => follower.variable(`q${k}`, { upper }));
    follower.minimize(linear([50, 100, 1000], [a, b, shed]));
    follower.constrain(own.le(offer)).constrain(sum(own, a, b, shed).eq(100), 'balance');
    const price = follower.multiplier('balance');
    expect(follower.multiplier('balance')).toBe(price);
    leader.maximize(price.times(own));
    expectOptimum(optimumOf(build()), 20_000);
  });
});

describe('several followers', () => {
  const player = fc.record({
    cost: small,
    // On the leader's variable and on the two other followers'.
    slopes: list(small, 3),
    bounds: fc.constantFrom([0, Infinity], [-1, 1], [-Infinity, 0.5], [-Infinity, Infinity], [1, 1]),
    // The row y <= 1 + share * (the next follower's y).
    share: fc.constantFrom(null, 0.5, -0.5),
    unit: fc.constantFrom(1, 1, 1e-5, 100),
  });
  const games = fc.noBias(
    fc.record({ players: list(player, 3), goal: list(small, 4), curvature: fc.constantFrom(0, 1, 7) }),
  );
  const slopeOf = ({ slopes }, k, x, y) => [slopes, [x, y[(k + 1) % 3], y[(k + 2) % 3]]];

  function buildGame({ players, goal, curvature }) {
    const { leader, addFollower, build } = bilevel();
    const x = leaderChoice(leader);
    const levels = players.map((_, k) => addFollower(`f${k}`));
    const y = players.map(({ bounds: [lower, upper] }, k) => levels[k].variable(`y${k}`, { lower, upper }));
    for (const [k, given] of players.entries()) {
      const slope = sum(given.cost, linear(...slopeOf(given, k, x, y)), y[k].times(curvature / 2));
      levels[k].minimize(slope.times(y[k]).times(given.unit));
      if (given.share !== null) levels[k].constrain(y[k].le(y[(k + 1) % 3].times(given.share).plus(1)));
    }
    for (const variable of y) leader.constrain(variable.between(-5, 5));
    leader.minimize(linear(goal, [x, ...y]));
    return build();
  }

  /** Each follower sits at a bound, on its row, or where its slope is zero: one LP for each combination. */
  function byRegimes({ players, goal, curvature }) {
    let best = null;
    for (let regime = 0; regime < 64; regime++) {
      const model = new Model();
      const x = leaderChoice(model);
      const y = players.map(({ bounds }, k) =>
        model.variable(`y${k}`, { lower: clamp(-5, bounds), upper: clamp(5, bounds) }),
      );
      const exists = players.every((given, k) => {
        const slope = sum(given.cost, linear(...slopeOf(given, k, x, y)), y[k].times(curvature));
        const limit = given.share === null ? null : y[(k + 1) % 3].times(given.share).plus(1);
        if (limit) model.constrain(y[k].le(limit));
        const choice = (regime >> (2 * k)) % 4;
        if (choice === 3) return model.constrain(slope.eq(0));
        const at = [...given.bounds, limit][choice];
        if (at === null || at === Infinity || at === -Infinity) return false;
        return model.constrain(y[k].eq(at)).constrain(choice === 0 ? slope.ge(0) : slope.le(0));
      });
      const value = exists ? optimumOf(model.minimize(linear(goal, [x, ...y])).build()) : null;
      if (value !== null) best = Math.min(best ?? Infinity, value);
    }
    return best;
  }

  it("reach the leader's best Nash equilibrium, monotone or not, with rows that hold each other's variables", () => {
    let strengthened = 0;
    const agrees = (game) => {
      const problem = buildGame(game);
      if (isStrengthened(problem)) strengthened++;
      expectOptimum(optimumOf(problem), byRegimes(game));
    };
    fc.assert(fc.property(games, agrees), { seed: 1, numRuns: 50 });
    expect(strengthened).toBeGreaterThan(5);
  });

  function cournot() {
    const { leader, addFollower, build } = bilevel();
    const x = leader.variable('x');
    const firms = ['a', 'b'].map(addFollower);
    const y = firms.map((firm, k) => firm.variable(`y${k}`));
    const price = sum(12).minus(x, y);
    leader.maximize(price.times(x));
    for (const [k, firm] of firms.entries()) firm.maximize(price.times(y[k]));
    return build();
  }

  it("give the paper's Example 4: against two Cournot followers the leader makes 6 and earns 12", () => {
    expectOptimum(optimumOf(cournot()), 12);
  });

  it('are checked one by one, so that a cartel is no equilibrium', () => {
    const check = (x) => onSolver((solver) => checkFollower(cournot(), x, solver));
    expect(check([6, 2, 2])).toBeNull();
    expect(check([6, 1.5, 1.5])).toMatch(/the follower "a" can improve/);
    expect(check([6, 2.5, 1])).toMatch(/the follower "b" can improve/);
  });

  it('cross a queue whole', () => {
    const instance = {
      name: 'm',
      family: null,
      parameters: null,
      position: 0,
      source: { kind: 'problem', problem: cournot() },
    };
    const jobs = [{ name: 'sos1', settings: resolveSettings({}), solutions: false, frontiers: false }];
    const chunk = { jobs, tasks: [{ instance, rank: 0, key: 1 }] };
    const sent = decodeRequest(encodeRequest({ batch: crypto.randomUUID(), chunk }, '1'), '1');
    expect(sent.chunk.tasks[0].instance).toEqual(instance);
  });

  it('are refused by name if one is not convex', () => {
    const { addFollower, build } = bilevel();
    const firm = addFollower('greedy');
    const y = firm.variable('y');
    firm.maximize(y.times(y));
    expect(refusal(build).reason).toMatch(/"greedy" is not convex/);
  });
});

describe('a clearing condition', () => {
  const positive = fc.integer({ min: 1, max: 9 });
  const markets = fc.noBias(
    fc.record({
      producers: fc.array(fc.record({ cost: small, slope: positive, capacity: positive }), { maxLength: 3 }),
      demand: fc.integer({ min: -3, max: 15 }),
      elasticity: positive,
      bounds: fc.constantFrom([0, Infinity], [-Infinity, Infinity], [0, 1], [-Infinity, 1], [2, 2]),
      cost: small,
    }),
  );

  function priceByBisection({ producers, demand, elasticity, bounds }, x) {
    let [low, high] = [-100, 100];
    for (let step = 0; step < 60; step++) {
      const price = (low + high) / 2;
      const supply = producers.map(({ cost, slope, capacity }) =>
        clamp((price - cost) / slope, [0, capacity]),
      );
      if (x + dot(supply, [1, 1, 1]) > demand - elasticity * price) high = price;
      else low = price;
    }
    return clamp(low, bounds);
  }

  it('sets the price that bisection finds, between a floor and a cap', () => {
    let strengthened = 0;
    const agrees = (given) => {
      const { leader, addFollower, market, build } = bilevel();
      const x = leaderChoice(leader);
      const price = market.variable('price', { lower: given.bounds[0], upper: given.bounds[1] });
      const outputs = given.producers.map(({ cost, slope, capacity }, k) => {
        const producer = addFollower(`producer${k}`);
        const output = producer.variable(`output${k}`, { upper: capacity });
        producer.maximize(price.minus(cost, output.times(slope / 2)).times(output));
        return output;
      });
      market.clear(price, [x, outputs], price.times(-given.elasticity).plus(given.demand));
      leader.maximize(price.minus(given.cost).times(x));
      const problem = build();
      if (isStrengthened(problem)) strengthened++;
      const profits = CHOICES.map((value) => (priceByBisection(given, value) - given.cost) * value);
      expectOptimum(optimumOf(problem), Math.max(...profits));
    };
    fc.assert(fc.property(markets, agrees), { seed: 1, numRuns: 60 });
    expect(strengthened).toBeGreaterThan(10);
  });
});
