import { familyOf, type Instances, orNull } from './dataset.ts';
import type { GroupKey } from './names.ts';

/** The instances that a summary speaks of. A field is there only if the statistics are grouped by it. */
export interface Group {
  readonly family?: string | null;
  readonly pairs?: number | null;
}

export interface Grouping {
  /** By family, then by size. */
  readonly groups: readonly Group[];
  /** The group of each instance. */
  readonly of: Int32Array;
}

export function groupInstances(instances: Instances, by: readonly GroupKey[]): Grouping {
  const [byFamily, bySize] = [by.includes('family'), by.includes('size')];
  const of = new Int32Array(instances.count);
  if (!byFamily && !bySize) return { groups: [{}], of };

  const found = new Map<number, { index: number; group: Group }>();
  for (let i = 0; i < instances.count; i++) {
    const size = bySize ? instances.pairs[i] + 1 || 0 : 0;
    const key = size * (instances.families.size + 1) + (byFamily ? instances.family[i] + 1 : 0);
    const entry = found.get(key) ?? {
      index: found.size,
      group: {
        ...(byFamily && { family: familyOf(instances, i) }),
        ...(bySize && { pairs: orNull(instances.pairs[i]) }),
      },
    };
    if (entry.index === found.size) found.set(key, entry);
    of[i] = entry.index;
  }
  const sorted = [...found.values()].sort(
    ({ group: a }, { group: b }) =>
      (a.family ?? '').localeCompare(b.family ?? '', 'en') || (a.pairs ?? -1) - (b.pairs ?? -1),
  );
  const rank = new Int32Array(sorted.length);
  for (const [position, { index }] of sorted.entries()) rank[index] = position;
  return { groups: sorted.map(({ group }) => group), of: of.map((index) => rank[index]) };
}
