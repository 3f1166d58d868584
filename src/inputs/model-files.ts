// Finds the model files that paths, folders and globs stand for, and names them.

import { readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { globSync, isDynamicPattern } from 'tinyglobby';
import { companionFiles, instanceName, isModelFile } from '../formats/read.ts';
import { InputError } from '../model/errors.ts';
import { messageOf } from '../results/failure.ts';
import { SharedModels } from './shared-models.ts';

const NOTES = /^(readme|licen[cs]e|copying|notice)\b/i;

/**
 * Per input, its files, in an order that is the same on every machine. A file that comes twice counts once.
 * Notes and companion files are left out even where they are named, as they are when a shell expands `*`.
 */
export function findModelFiles(inputs: readonly string[], warn: (message: string) => void): string[][] {
  const shared = new SharedModels();
  const found = inputs.map((input) => expand(input, shared));
  const isSuspect = (path: string): boolean =>
    inputs.length > 1 && statSync(path).isFile() && !isModelFile(path);
  const suspects = new Set(inputs.filter((input, k) => found[k][0] === input && isSuspect(input)));
  const all = new Set(found.flat().map((path) => resolve(path)));
  const models = suspects.size === 0 ? [] : found.flat().filter((path) => !suspects.has(path));
  const companions = new Set(models.flatMap((path) => companionFiles(path)).map((path) => resolve(path)));
  const seen = new Set<string>();
  const isNew = (path: string): boolean => {
    if (suspects.has(path) && (companions.has(resolve(path)) || NOTES.test(basename(path)))) {
      if (!companions.has(resolve(path))) warn(`${path} is not a model, and is left out`);
      return false;
    }
    if (shared.followersOf(path).some((follower) => all.has(resolve(follower)))) return false;
    shared.warnOfFollowers(path, warn);
    const place = join(realpathSync(dirname(path)), basename(path));
    return seen.size < seen.add(place).size;
  };
  return found.map((paths) => paths.filter(isNew));
}

/** Each file's name without folder and extensions, with as much of its path as keeps it apart from the others. */
export function nameFiles(paths: readonly string[]): string[] {
  const folders = paths.map((path) => dirname(resolve(path)).split(sep));
  const stems = paths.map(instanceName);
  // Files of one folder that differ only in their extensions keep them.
  for (const k of clashes(stems.map((stem, k) => join(...folders[k], stem)))) stems[k] = basename(paths[k]);
  const names = [...stems];
  const deepest = folders.reduce((most, parts) => Math.max(most, parts.length), 0);
  for (let depth = 1; depth <= deepest; depth++) {
    for (const k of clashes(names)) names[k] = [...folders[k].slice(-depth), stems[k]].join('/');
  }
  return names;
}

export function familyOfFile(path: string): string | null {
  return basename(dirname(resolve(path))) || null;
}

function clashes(names: readonly string[]): number[] {
  const counts = new Map<string, number>();
  for (const name of names) counts.set(name, (counts.get(name) ?? 0) + 1);
  return [...names.keys()].filter((k) => counts.get(names[k]) !== 1);
}

function expand(input: string, shared: SharedModels): string[] {
  const kind = kindOf(input);
  if (kind === 'file') return [input];
  if (kind === null && !isDynamicPattern(input))
    throw new InputError('io', 'no such file or folder', { file: input });
  const matches =
    kind === 'folder'
      ? [input]
      : globSync(input, { onlyFiles: false, expandDirectories: false, absolute: true });
  const visited = new Set<string>();
  const files = matches.flatMap((path) => (kindOf(path) === 'folder' ? filesUnder(path, visited) : [path]));
  const models = [
    ...new Set(files.flatMap((path) => shared.instancesOf(path) ?? (isModelFile(path) ? [path] : []))),
  ];
  if (models.length === 0) {
    throw new InputError(
      'io',
      kind === 'folder' ? 'the folder holds no model files' : 'no model file matches',
      { file: input },
    );
  }
  const keyed = models.map((path) => ({
    path,
    key: `${path.replace(/\d+/g, (digits) => digits.padStart(20, '0'))}\0${path}`,
  }));
  return keyed.sort((a, b) => (a.key < b.key ? -1 : 1)).map(({ path }) => path);
}

function filesUnder(folder: string, visited: Set<string>): string[] {
  if (visited.size === visited.add(realpathSync(folder)).size) return [];
  let names: string[];
  try {
    names = readdirSync(folder).sort();
  } catch (error) {
    throw new InputError('io', `the folder cannot be read: ${messageOf(error)}`, { file: folder });
  }
  return names
    .filter((name) => !name.startsWith('.') && name !== 'node_modules')
    .map((name) => join(folder, name))
    .flatMap((path) => (kindOf(path) === 'folder' ? filesUnder(path, visited) : [path]));
}

function kindOf(path: string): 'file' | 'folder' | null {
  try {
    return statSync(path).isDirectory() ? 'folder' : 'file';
  } catch {
    return null;
  }
}
