// The topology of a grid: what meets at each bus, its islands, and where its load plainly cannot be served.

import type { Bus, Line, PowerGrid } from '../../model/power-grid.ts';

export interface Node extends Bus {
  /** Each line at the bus, with 1 if its flow arrives here and -1 if it leaves. */
  readonly lines: { readonly line: Line; readonly direction: 1 | -1 }[];
  /** The capacity of the units here. */
  capacity: number;
}

export interface Network {
  readonly nodes: readonly Node[];
  /** One bus of each island, whose angle is zero. */
  readonly references: ReadonlySet<number>;
  /** Buses with a load that their own lines, or the units of their island, are too small for. */
  readonly short: ReadonlySet<number>;
  /** The buses of the islands that have a unit. */
  readonly supplied: ReadonlySet<number>;
}

export function networkOf(grid: PowerGrid): Network {
  const byName = new Map(
    grid.buses.map((bus): [number, Node] => [bus.name, { ...bus, lines: [], capacity: 0 }]),
  );
  const nodeAt = (name: number): Node => byName.get(name) as Node;
  for (const line of grid.lines) {
    nodeAt(line.from).lines.push({ line, direction: -1 });
    nodeAt(line.to).lines.push({ line, direction: 1 });
  }
  for (const { bus, capacity } of grid.units) nodeAt(bus).capacity += Math.max(0, capacity ?? Infinity);
  const hasUnit = new Set(grid.units.map(({ bus }) => bus));
  const nodes = [...byName.values()].filter(
    (node) => node.lines.length > 0 || node.load !== 0 || hasUnit.has(node.name),
  );

  const [references, short, supplied] = [new Set<number>(), new Set<number>(), new Set<number>()];
  const waiting = new Set(nodes);
  for (const root of nodes) {
    if (!waiting.delete(root)) continue;
    const island = [root];
    for (const { lines } of island) {
      for (const { line, direction } of lines) {
        const neighbour = nodeAt(direction === 1 ? line.from : line.to);
        if (waiting.delete(neighbour)) island.push(neighbour);
      }
    }
    references.add((island.find((node) => node.isReference) ?? root).name);
    const [load, capacity] = [total(island, (node) => node.load), total(island, (node) => node.capacity)];
    for (const node of island) {
      const reach = total(node.lines, ({ line }) => line.limit ?? Infinity);
      const isShort = load < 0 || load > capacity || node.load < -reach || node.load > node.capacity + reach;
      if (isShort && node.load !== 0) short.add(node.name);
      if (capacity > 0) supplied.add(node.name);
    }
  }
  return { nodes, references, short, supplied };
}

export function total<T>(items: readonly T[], amount: (item: T) => number): number {
  return items.reduce((sum, item) => sum + amount(item), 0);
}
