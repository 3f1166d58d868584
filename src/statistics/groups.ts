import { InputError } from '../model/errors.ts';
import { unknownName } from '../model/suggest.ts';
import { type Dataset, familyOf, orNull } from './dataset.ts';
import { GROUP_KEYS, type GroupKey, parameterKeys } from './names.ts';

/** Null for an instance without the parameter. What is neither a number nor a text is given as JSON. */
export type GroupValue = number | string | null;

/** The instances that a summary speaks of. A field is there only if the statistics are grouped by it. */
export interface Group {
  readonly family?: string | null;
  readonly pairs?: number | null;
  readonly parameters?: Readonly<Record<string, GroupValue>>;
}

export interface Grouping {
  /** By family, then by size, then by each parameter. */
  readonly groups: readonly Group[];
  /** The group of each instance. */
  readonly of: Int32Array;
}

export function groupInstances(data: Dataset, by: readonly GroupKey[]): Grouping {
  const { instances } = data;
  const [byFamily, bySize, names] = [by.includes('family'), by.includes('size'), parameterKeys(by)];
  const of = new Int32Array(instances.count);
  if (!byFamily && !bySize && names.length === 0) return { groups: [{}], of };

  const families = new Map<number, string | null>();
  const found = new Map<string, { index: number; values: GroupValue[] }>();
  const seen = new Set<string>();
  for (let i = 0; i < instances.count; i++) {
    if (!families.has(instances.family[i])) families.set(instances.family[i], familyOf(instances, i));
    const parameters = names.length > 0 ? parametersOf(data, i) : undefined;
    for (const name of parameters?.keys() ?? []) seen.add(name);
    const values = [
      byFamily ? (families.get(instances.family[i]) ?? null) : null,
      bySize ? orNull(instances.pairs[i]) : null,
      ...names.map((name) => parameters?.get(name) ?? null),
    ];
    const key = JSON.stringify(values);
    const entry = found.get(key) ?? { index: found.size, values };
    if (entry.index === found.size) found.set(key, entry);
    of[i] = entry.index;
  }
  const missing = names.find((name) => !seen.has(name));
  if (missing !== undefined && instances.count > 0)
    throw new InputError('usage', `by: ${unknownName('key', missing, [...GROUP_KEYS, ...seen])}`);

  const sorted = [...found.values()].sort((a, b) =>
    a.values.reduce((order: number, value, k) => order || compareValues(value, b.values[k]), 0),
  );
  const rank = new Int32Array(sorted.length);
  for (const [position, { index }] of sorted.entries()) rank[index] = position;
  const groups = sorted.map(
    ({ values: [family, pairs, ...rest] }): Group => ({
      ...(byFamily && { family: family as string | null }),
      ...(bySize && { pairs: pairs as number | null }),
      ...(names.length > 0 && { parameters: Object.fromEntries(names.map((name, k) => [name, rest[k]])) }),
    }),
  );
  return { groups, of: of.map((index) => rank[index]) };
}

/** The value that a group has for one of the keys by which it was made. */
export function groupValue(group: Group, key: GroupKey): GroupValue {
  return (key === 'family' ? group.family : key === 'size' ? group.pairs : group.parameters?.[key]) ?? null;
}

function parametersOf({ instances, runs, points }: Dataset, instance: number): Map<string, GroupValue> {
  const row = instances.row[instance];
  const text = row >= 0 ? runs.reader.text('parameters', row) : points.reader.text('parameters', ~row);
  const plain = (value: unknown): GroupValue =>
    value === null || typeof value === 'number' || typeof value === 'string' ? value : JSON.stringify(value);
  return new Map(Object.entries(JSON.parse(text || '{}')).map(([name, value]) => [name, plain(value)]));
}

/** Null first. */
function compareValues(a: GroupValue, b: GroupValue): number {
  if (a === null || b === null) return Number(a !== null) - Number(b !== null);
  return typeof a === 'number' && typeof b === 'number' ? a - b : String(a).localeCompare(String(b), 'en');
}
