import { describe, expect, it } from 'vitest';
import { expectOptimum, optimumOf } from '../../../fixtures/optimum.ts';
import { smallMarket } from '../../../fixtures/oracle/markets.ts';
import { checkModel, faultsOf } from '../../../fixtures/oracle/oracle.ts';
import { variantOf } from '../../../fixtures/oracle/variants.ts';
import { fixturePath, hasPublicData, PUBLIC_DATA } from '../../../fixtures/reading.ts';
import { readProblem } from '../../formats/read.ts';
import { Model } from '../../model/builder/builder.ts';
import { sum } from '../../model/builder/expression.ts';
import type { Problem } from '../../model/problem.ts';
import { reduce } from '../../model/reduction.ts';
import { isConvex } from '../../solver/convex-qp/convexity.ts';
import { withSimplestObjective } from './simplest.ts';

function shapeOf(problem: Problem): 'linear' | 'convex' | 'nonconvex' {
  const simplest = withSimplestObjective(reduce(problem));
  return simplest.hessian ? (isConvex(simplest) ? 'convex' : 'nonconvex') : 'linear';
}

/** A producer offers one price against a rival whose marginal cost rises with `slope`. */
function offerMarket({ slope = 0, extra = 0 }): Problem {
  const model = new Model();
  const [offer, own, rent, rival] = ['offer', 'own', 'rent', 'rival'].map((name) => model.variable(name));
  const price = model.variable('price', { lower: -Infinity });
  model.constrain(offer.le(100));
  model.constrain(own.plus(rival).eq(8));
  model.complement(own, offer.plus(rent).minus(price));
  model.complement(rent, own.times(-1).plus(8));
  model.complement(rival, rival.times(slope).plus(20).minus(price));
  return model.maximize(price.minus(5).times(own).plus(offer.times(price).times(extra))).build();
}

/** A leader with a stock to sell, against two Cournot followers in each hour. Each hour's profit has its own weight. */
function cournotHours(weights: readonly number[]): Problem {
  const model = new Model();
  const sales = weights.map((_, t) => model.variable(`sale${t}`));
  const profits = sales.map((sale, t) => {
    const followers = [0, 1].map((i) => model.variable(`follower${i}_${t}`));
    const price = sum(sale, followers)
      .times(-1)
      .plus(13 + t);
    for (const [i, output] of followers.entries())
      model.complement(output, output.plus(1 + 3 * i).minus(price));
    return price.times(sale).times(weights[t]);
  });
  model.constrain(sum(sales).le(9));
  return model.maximize(sum(profits)).build();
}

describe('withSimplestObjective', () => {
  it('makes price times quantity linear, in any units', () => {
    for (let seed = 0; seed < 40; seed++) {
      const market = smallMarket(seed, { products: true, hours: 1 + (seed % 2) });
      expect(shapeOf(variantOf(market, seed, [-3, 6], false).problem), `seed ${seed}`).toBe('linear');
    }
  });

  it('keeps the exact optimum for every method that proves', () => {
    const methods = ['sos1', 'sos1-schur', 'big-m'] as const;
    const plan = { methods, seeds: [0, 7], variants: 6 } as const;
    expect(faultsOf({ ...plan, families: ['products'] })).toEqual([]);
    // Terms of 1e11 that cancel to 0 allow no proof, but nothing false may be said.
    expect(
      faultsOf({ ...plan, families: ['large-products'] }).filter((line) => line.startsWith('false')),
    ).toEqual([]);
  });

  it.each([
    ['linear', offerMarket({})],
    ['convex', offerMarket({ slope: 3 })],
    ['nonconvex', offerMarket({ extra: 1e-6 })],
    ['convex', cournotHours([1, 50])],
  ])('finds a %s objective with the same optimum', (shape, problem) => {
    expect(shapeOf(problem)).toBe(shape);
    expect(checkModel(problem)).toBeNull();
  });

  it('proves an offer market that Pyomo wrote', () => {
    expectOptimum(optimumOf(readProblem(fixturePath('cases/offer-2h.nl'))), 27_100);
  });

  it.skipIf(!hasPublicData)('finds strong duality across a network', () => {
    const market = readProblem(`${PUBLIC_DATA}/market/offer-24bus-1h-products.lp.gz`);
    expect(shapeOf(variantOf(market, 1, [-2, 3], false).problem)).toBe('linear');
    expectOptimum(optimumOf(market), 12_857.811);
  });
});
