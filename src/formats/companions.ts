import { existsSync } from 'node:fs';
import { extname } from 'node:path';

/** The path without `.gz` and its extension. */
export function stemOf(path: string): string {
  const plain = path.replace(/\.gz$/i, '');
  return plain.slice(0, plain.length - extname(plain).length);
}

/** The existing files that differ from `path` only in having one of `extensions`, in either case, gzipped or not. */
export function siblings(path: string, extensions: readonly string[]): string[] {
  const stem = stemOf(path);
  return extensions.flatMap((extension) => {
    const spellings = [extension, `${extension}.gz`].flatMap((ending) => [ending, ending.toUpperCase()]);
    return (
      spellings.map((ending) => stem + ending).find((other) => other !== path && existsSync(other)) ?? []
    );
  });
}
