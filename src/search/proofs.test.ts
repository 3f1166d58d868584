import { expect, it } from 'vitest';
import { linkedFollowers } from '../../fixtures/followers.ts';
import { expectOptimum, optimumOf, outcomeOf } from '../../fixtures/optimum.ts';
import { ExactMpec } from '../../fixtures/oracle/exact-mpec.ts';
import { readProblem } from '../formats/read.ts';
import { Random } from '../generators/random.ts';
import { Model } from '../model/builder/builder.ts';
import { sum } from '../model/builder/expression.ts';

const FREE = { lower: -Infinity };

/** Adds two independent pairs, and returns an objective whose least value on them is -6. */
function twoPairs(model: Model) {
  const sides = [1, 2, 3, 4].map((upper) => model.variable(`side${upper}`, { upper }));
  model.complement(sides[0], sides[1]).complement(sides[2], sides[3]);
  return sum(sides).times(-1);
}

it('sees no ray in the rounding of costs that a total passes on', () => {
  const model = new Model('total');
  const [total, term] = [model.variable('total', FREE), model.variable('term')];
  model.constrain(total.plus(term.times(3)).eq(0));
  model.minimize(sum(twoPairs(model), total.times(0.1), term.times(0.3)));
  expectOptimum(optimumOf(model.build()), -6);
});

it('sees no ray in the rounding of the slope beside a kink', () => {
  const model = new Model('kink');
  const [x, size] = [model.variable('x', FREE), model.variable('size')];
  model.constrain(size.ge(x.times(3))).constrain(size.ge(x.times(-3)));
  model.minimize(sum(twoPairs(model), size.times(0.7), x.times(2.1)));
  expectOptimum(optimumOf(model.build()), -6);
});

it("keeps the leader's small costs beside a huge penalty", () => {
  const random = new Random(1482);
  const plain = linkedFollowers(483, { links: 'costs', followers: 2, units: 3, choices: 2 });
  const cost = plain.cost.map((value, j) => {
    const name = plain.columnNames[j];
    if (/price|rent/.test(name) && random.uniform() < 0.5) return 0;
    return /^slack.*_2$/.test(name) ? 1e11 : value / 10;
  });
  const problem = { ...plain, cost };
  // Costs this far apart are beyond a proof, but the point is still the best.
  expectOptimum(outcomeOf(problem).objective, Number(new ExactMpec(problem).optimum()));
});

it('takes no slope for noise that is small only by the unit of its column', () => {
  const model = new Model('unit');
  const [x, height] = [model.variable('x', FREE), model.variable('height', FREE)];
  model.minimize(height).constrain(height.ge(x.times(1e-11).minus(1).pow(2)));
  // The minimum is 0, at x = 1e11.
  const { status, objective, bound } = outcomeOf(model.build());
  expect(bound ?? 0).toBeLessThan(1e-6);
  expect(status === 'optimal' ? objective : 0).toBeLessThan(1e-6);
});

it('proves no optimum where costs are 1e12 apart', () => {
  const problem = readProblem('fixtures/costs-far-apart.nl');
  const { status, objective, bound } = outcomeOf(problem);
  const exact = Number(new ExactMpec(problem).optimum());
  expect(bound ?? exact).toBeLessThan(exact + 1e-6);
  expect(status === 'optimal' ? objective : exact).toBeCloseTo(exact, 6);
});
