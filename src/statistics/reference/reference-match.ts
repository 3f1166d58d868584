import { instanceName } from '../../formats/read.ts';
import { familyOf, type Instances } from '../dataset.ts';
import type { Reference } from './reference-file.ts';

export interface ReferenceMatch {
  /** By the number of the instance. */
  readonly references: ReadonlyMap<number, Reference>;
  /** Instances that fit several rows with different results, and so were compared with none. */
  readonly ambiguous: readonly string[];
}

interface Entry {
  readonly folders: readonly string[];
  readonly reference: Reference;
}

/**
 * A row names an instance by its name or by a path to its file. Where several rows have one base name,
 * those that share the most folders with the instance win; a bare name counts its family as its folder.
 */
export function matchReferences(instances: Instances, rows: readonly Reference[]): ReferenceMatch {
  const [exact, stripped] = [new Map<string, Entry[]>(), new Map<string, Entry[]>()];
  for (const reference of rows) {
    const [base, ...folders] = partsOf(reference.name);
    for (const [index, key] of [
      [exact, base],
      [stripped, instanceName(base)],
    ] as const) {
      index.set(key, [...(index.get(key) ?? []), { folders, reference }]);
    }
  }
  const references = new Map<number, Reference>();
  const ambiguous: string[] = [];
  for (let i = 0; rows.length > 0 && i < instances.count; i++) {
    const name = instances.names.text(i);
    const [base, ...folders] = partsOf(name);
    const fitting = (exact.get(base) ?? stripped.get(base) ?? []).filter((entry) =>
      entry.folders.every((folder, k) => folder === (folders[k] ?? folder)),
    );
    const own = folders.length > 0 || fitting.length < 2 ? folders : [familyOf(instances, i)];
    const shared = fitting.map((entry) => own.filter((folder, k) => folder === entry.folders[k]).length);
    const most = Math.max(...shared);
    const [first, ...others] = fitting.filter((_, k) => shared[k] === most).map((entry) => entry.reference);
    if (others.some(({ status, value }) => status !== first.status || value !== first.value))
      ambiguous.push(name);
    else if (first) references.set(i, first);
  }
  return { references, ambiguous };
}

/** The base name, then the folders from the inside out. */
function partsOf(path: string): string[] {
  const parts = path
    .normalize('NFC')
    .split(/[\\/]/)
    .filter((part) => part !== '' && part !== '.');
  return parts.length > 0 ? parts.reverse() : [path];
}
