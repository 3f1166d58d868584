// A leader who maximises its profit at the nodal prices of an hourly DC market. It is a producer who picks one
// offer price for each of its units, or a battery that picks how much to charge and to sell in each hour.

import { z } from 'zod';
import { type BilevelModel, bilevel } from '../../model/builder/bilevel-builder.ts';
import { type Expression, sum } from '../../model/builder/expression.ts';
import { InputError } from '../../model/errors.ts';
import { count, defineFamily } from '../family.ts';
import { addClearing, type Injection, sumOver } from './clearing.ts';
import { BUILT_IN_GRID } from './grids.ts';
import { networkOf } from './network.ts';
import { drawScenario, type Scenario } from './scenario.ts';

/** Buses, lines and offered blocks, times hours. Each takes about 7 kB of memory while the model is built. */
const LARGEST_SIZE = 200_000;
const STORAGE_HOURS = 4;
/** What one MWh charged adds to the battery's level, and one MWh sold takes from it. */
const [CHARGED, SOLD] = [0.95, 1.05];

interface Strategy {
  readonly injections: readonly Injection[];
  readonly trueCost: Expression;
  /** The leader's share of the cost that the market minimises. */
  readonly offeredCost: Expression;
}

export const market = defineFamily({
  summary: 'a strategic producer or battery in a DC electricity market, on any MATPOWER grid',
  seeded: true,
  parameters: z.strictObject({
    hours: count(1, 8784).default(4),
    grid: z.string({ error: 'expected the path of a MATPOWER case file' }).min(1).optional(),
    kind: z.enum(['offer', 'storage'], { error: 'expected offer or storage' }).default('offer'),
    objective: z.enum(['linear', 'products'], { error: 'expected linear or products' }).default('linear'),
    shedding: z.enum(['leader', 'everywhere'], { error: 'expected leader or everywhere' }).default('leader'),
  }),
  build({ hours: length, kind, objective, shedding }, random, grid = BUILT_IN_GRID) {
    const size = grid.buses.length + grid.lines.length + 3 * grid.units.length;
    if (size * length > LARGEST_SIZE) {
      throw new InputError(
        'limit',
        `a market on ${grid.name} takes at most ${Math.floor(LARGEST_SIZE / size)} hours`,
      );
    }
    const hours = Array.from({ length }, (_, t) => t + 1);
    const network = networkOf(grid);
    const scenario = drawScenario(grid, network, length, kind === 'offer', random);

    const model = bilevel();
    const { injections, trueCost, offeredCost } = (kind === 'offer' ? producer : battery)(
      model,
      scenario,
      hours,
    );
    const loaded = shedding === 'everywhere' ? network.nodes.filter(({ load }) => load !== 0) : [];
    const flexible = new Set([
      ...injections.map(({ bus }) => bus),
      ...network.short,
      ...loaded.map(({ name }) => name),
    ]);
    const clearing = addClearing(model.follower, { grid, network, scenario, hours, flexible }, injections);
    model.follower.minimize(clearing.cost.plus(offeredCost));
    const revenue = objective === 'linear' ? clearing.revenueByDuality() : clearing.revenueAsProducts();
    model.leader.maximize(revenue.minus(trueCost));
    return model.build();
  },
});

function producer(
  { leader, follower }: BilevelModel,
  { own, priceCap }: Scenario,
  hours: number[],
): Strategy {
  const offer = leader.variables('offer', own, { upper: priceCap });
  const output = follower.variables('output', [own, hours], (unit) => ({ upper: unit.size }));
  const energy = own.map((unit) => ({ unit, amount: sumOver(hours, (t) => output.at(unit, t)) }));
  return {
    injections: own.map((unit) => ({ bus: unit.bus, at: (t) => output.at(unit, t) })),
    trueCost: sum(energy.map(({ unit, amount }) => amount.times(unit.cost))),
    offeredCost: sum(energy.map(({ unit, amount }) => amount.times(offer.at(unit)))),
  };
}

/** The battery ends the last hour at the level with which it began the first. */
function battery({ leader }: BilevelModel, { battery: { bus, power } }: Scenario, hours: number[]): Strategy {
  const charge = leader.variables('charge', hours, { upper: power });
  const sell = leader.variables('sell', hours, { upper: power });
  const level = leader.variables('level', hours, { upper: STORAGE_HOURS * power });
  leader.constraints('stored', hours, (t) =>
    level
      .at(t)
      .eq(sum(level.at(t > 1 ? t - 1 : hours.length), charge.at(t).times(CHARGED), sell.at(t).times(-SOLD))),
  );
  return {
    injections: [{ bus, at: (t) => sell.at(t).minus(charge.at(t)) }],
    trueCost: sum(),
    offeredCost: sum(),
  };
}
