// What a seed decides about a market: the load of each hour, the costs, and what the leader owns.
// The order of the draws is part of every instance, and never changes.

import type { CostCurve, PowerGrid } from '../../model/power-grid.ts';
import type { Random } from '../random.ts';
import { type Network, total } from './network.ts';

/** A day's load in percent of its peak, hour by hour from the peak at 18:00. */
const DAY = [100, 97, 92, 84, 75, 67, 62, 60, 58, 58, 59, 63, 72, 83, 91, 94, 93, 92, 90, 89, 88, 90, 94, 98];
/** A rival's three blocks are offered at these multiples of their costs. */
const MARKUPS = [0.85, 1.05, 1.25];
const USUAL_PRICE_CAP = 300;

/** A quantity that is offered at one price. */
export interface Block {
  readonly name: string;
  readonly bus: number;
  readonly size: number;
  /** 1 for supply, and -1 for the bid of a dispatchable load. */
  readonly direction: 1 | -1;
  /** A rival's offer, or the true cost of the leader's unit. */
  readonly cost: number;
}

export interface Scenario {
  /** Each hour's share of the grid's load. It is at most 1, so a case that serves its own load serves them all. */
  readonly loadShares: readonly number[];
  readonly own: readonly Block[];
  readonly rivals: readonly Block[];
  /** The cost of unserved load. */
  readonly priceCap: number;
  readonly battery: { readonly bus: number; readonly power: number };
}

export function drawScenario(
  grid: PowerGrid,
  network: Network,
  hours: number,
  isProducer: boolean,
  random: Random,
): Scenario {
  const peakLoad = total(grid.buses, ({ load }) => Math.max(0, load));
  const producers = grid.units.filter(({ capacity }) => capacity === null || capacity > 0);
  const lots = producers.map((unit) => ({ unit, lot: random.uniform() })).sort((a, b) => a.lot - b.lot);
  // A fifth of the units, from two to ten, but not the last rival.
  const share = Math.min(
    10,
    Math.max(2, Math.round(producers.length / 5)),
    Math.max(1, producers.length - 1),
  );
  const leaders = new Set(lots.slice(0, isProducer ? share : 0).map(({ unit }) => unit));

  const [own, rivals]: Block[][] = [[], []];
  for (const unit of grid.units) {
    const { name, bus } = unit;
    const capacity = unit.capacity ?? peakLoad;
    const [factor, fallback] = [random.uniform(0.85, 1.15), random.uniform(10, 50)];
    const costOf = (from: number, to: number): number =>
      factor * (unit.cost ? (costAt(unit.cost, to) - costAt(unit.cost, from)) / (to - from) : fallback);
    if (capacity < 0) {
      rivals.push({
        name: `${name}`,
        bus,
        size: -capacity,
        direction: -1,
        cost: rounded(costOf(capacity, 0), 4),
      });
    } else if (leaders.has(unit)) {
      own.push({ name: `${name}`, bus, size: capacity, direction: 1, cost: rounded(costOf(0, capacity), 4) });
    } else {
      const size = capacity / MARKUPS.length;
      const offers = MARKUPS.map((markup, k) => rounded(markup * costOf(k * size, (k + 1) * size), 4));
      for (const [k, cost] of offers.sort((a, b) => a - b).entries()) {
        rivals.push({ name: `${name}${'abc'[k]}`, bus, size: rounded(size, 5), direction: 1, cost });
      }
    }
  }
  const dearest = [...own, ...rivals].reduce((most, { cost }) => Math.max(most, cost), 0);

  const loaded = network.nodes.filter(({ load }) => load > 0);
  const served = loaded.filter(({ name }) => network.supplied.has(name));
  const sites = served.length > 0 ? served : loaded;
  const battery = { bus: sites[random.integer(0, sites.length - 1)].name, power: rounded(peakLoad / 20, 3) };

  const level = random.uniform(0.9, 1);
  const stride = Math.max(1, DAY.length / hours);
  const loadShares = Array.from(
    { length: hours },
    (_, t) => (level * random.uniform(0.96, 1) * DAY[Math.floor(t * stride) % DAY.length]) / 100,
  );
  return {
    loadShares,
    own,
    rivals,
    priceCap: dearest < USUAL_PRICE_CAP ? USUAL_PRICE_CAP : 2 * dearest,
    battery,
  };
}

/** To `digits` significant digits, which keeps the data readable in a file, whatever its units. */
export function rounded(value: number, digits: number): number {
  return Number(value.toPrecision(digits));
}

/** A piecewise linear curve goes on beyond its ends. */
function costAt(curve: CostCurve, output: number): number {
  if ('coefficients' in curve) return curve.coefficients.reduce((value, next) => value * output + next, 0);
  const { points } = curve;
  let k = 1;
  while (k < points.length - 1 && points[k][0] < output) k++;
  const [[from, low], [to, high]] = [points[k - 1], points[k]];
  return low + ((high - low) * (output - from)) / (to - from);
}
