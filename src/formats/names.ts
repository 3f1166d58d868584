import { UniqueNames } from '../model/unique-names.ts';

/** Replaces each empty name by `prefix` and its position, from 1. */
export function fillNames(names: readonly string[], prefix: string): string[] {
  if (!names.includes('')) return [...names];
  const unique = new UniqueNames(names);
  return names.map((name, k) => name || unique.claim(`${prefix}${k + 1}`));
}
