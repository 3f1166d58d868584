// The follower of a market: each hour's dispatch of least offered cost on a DC network. The multiplier of a
// bus's balance is its price.

import type { FollowerLevel } from '../../model/builder/bilevel-builder.ts';
import { type Expression, type Operand, sum, type Variable } from '../../model/builder/expression.ts';
import type { Indexed } from '../../model/builder/indexed.ts';
import type { Line, PowerGrid } from '../../model/power-grid.ts';
import type { Network } from './network.ts';
import { rounded, type Scenario } from './scenario.ts';

const FREE = { lower: -Infinity };

export interface Setting {
  readonly grid: PowerGrid;
  readonly network: Network;
  readonly scenario: Scenario;
  readonly hours: readonly number[];
  /** The buses that can shed load at the price cap, and spill at no cost. */
  readonly flexible: ReadonlySet<number>;
}

/** What the leader feeds into a bus in each hour. */
export interface Injection {
  readonly bus: number;
  at(hour: number): Expression;
}

export interface Clearing {
  /** What the rivals' output and unserved load cost. */
  readonly cost: Expression;
  /** What the leader is paid, as price times quantity. */
  revenueAsProducts(): Expression;
  /** The same by strong duality: what the loads pay, less the costs and rents of the rivals and the network. */
  revenueByDuality(): Expression;
}

export function addClearing(
  follower: FollowerLevel,
  setting: Setting,
  injections: readonly Injection[],
): Clearing {
  const { grid, network, scenario, hours, flexible } = setting;
  const { rivals, priceCap, loadShares } = scenario;
  const output = follower.variables('rival', [rivals, hours], (block) => ({ upper: block.size }));
  const shed = follower.variables('shed', [[...flexible], hours]);
  const spill = follower.variables('spill', [[...flexible], hours]);
  const { flow, lineRent } = addLines(follower, grid.lines, network, hours);

  const sources = new Map(network.nodes.map((node): [number, Injection['at'][]] => [node.name, []]));
  for (const { bus, at } of injections) sources.get(bus)?.push(at);
  for (const block of rivals) sources.get(block.bus)?.push((t) => output.at(block, t).times(block.direction));
  for (const bus of flexible) sources.get(bus)?.push((t) => shed.at(bus, t).minus(spill.at(bus, t)));
  const loadAt = (load: number, t: number): number => rounded(load * loadShares[t - 1], 5);
  const balance = follower.constraints('balance', [network.nodes, hours], (node, t) =>
    sum(
      (sources.get(node.name) ?? []).map((source) => source(t)),
      node.lines.map(({ line, direction }) => flow.at(line, t).times(direction)),
    ).eq(loadAt(node.load, t)),
  );

  const price = (bus: number, t: number): Variable => follower.multiplier(balance.at(bus, t));
  const cost = sum(
    rivals.map((block) => sumOver(hours, (t) => output.at(block, t)).times(block.direction * block.cost)),
    sum(shed).times(priceCap),
  );
  return {
    cost,
    revenueAsProducts: () =>
      sum(injections.map(({ bus, at }) => hours.map((t) => price(bus, t).times(at(t))))),
    revenueByDuality: () =>
      sum(
        network.nodes.map(({ name, load }) => hours.map((t) => price(name, t).times(loadAt(load, t)))),
      ).minus(
        cost,
        rivals.map((block) =>
          hours.map((t) => follower.multiplier(output.at(block, t), 'upper').times(block.size)),
        ),
        lineRent(),
      ),
  };
}

function addLines(
  follower: FollowerLevel,
  lines: readonly Line[],
  { nodes, references }: Network,
  hours: readonly number[],
): { flow: Indexed<Variable>; lineRent(): Expression } {
  const flow = follower.variables('flow', [lines, hours], FREE);
  const angle = follower.variables('angle', [nodes.filter(({ name }) => !references.has(name)), hours], FREE);
  const angleAt = (bus: number, t: number): Operand => (references.has(bus) ? 0 : angle.at(bus, t));
  // A line without reactance ties its two angles, and carries any flow.
  const susceptance = (line: Line): number => (line.reactance === 0 ? 1 : rounded(1 / line.reactance, 7));
  const shiftFlow = (line: Line): number => rounded(susceptance(line) * line.shift, 7);
  const law = follower.constraints('kirchhoff', [lines, hours], (line, t) =>
    sum(line.reactance === 0 ? 0 : flow.at(line, t))
      .plus(sum(angleAt(line.to, t)).minus(angleAt(line.from, t)).times(susceptance(line)))
      .eq(-shiftFlow(line)),
  );
  const rating = follower.constraints('rating', [lines, hours], (line, t) =>
    line.limit === null ? null : flow.at(line, t).between(-line.limit, line.limit),
  );
  const rentOf = (line: Line, t: number): Operand[] => {
    const rents = line.shift === 0 ? [] : [follower.multiplier(law.at(line, t)).times(shiftFlow(line))];
    if (line.limit === null) return rents;
    const row = rating.at(line, t);
    return [
      ...rents,
      sum(follower.multiplier(row, 'lower'), follower.multiplier(row, 'upper')).times(line.limit),
    ];
  };
  return { flow, lineRent: () => sum(lines.map((line) => hours.map((t) => rentOf(line, t)))) };
}

export function sumOver(hours: readonly number[], term: (hour: number) => Operand): Expression {
  return sum(hours.map(term));
}
