// The value of grid= in a spec. Commas separate values and colons separate parameters, but a path may hold both,
// so the files that exist decide where it ends.

import { statSync } from 'node:fs';
import { homedir } from 'node:os';

/** The spec without its setting grid=PATHS, and the paths, which are none if it has no such setting. */
export function takeGridPaths(spec: string): { rest: string; paths: string[] } {
  const setting = /:\s*grid\s*=/.exec(spec);
  if (!setting) return { rest: spec, paths: [] };
  const tail = spec.slice(setting.index + setting[0].length);
  const ends = [...Array.from(tail.matchAll(/:\s*[A-Za-z]+\s*=/g), (match) => match.index), tail.length];
  const end = ends.find((at) => splitPaths(tail.slice(0, at)).every(isFile)) ?? ends[0];
  return { rest: spec.slice(0, setting.index) + tail.slice(end), paths: splitPaths(tail.slice(0, end)) };
}

/** Takes the longest run of pieces that names a file, again and again. What is left names none. */
function splitPaths(list: string): string[] {
  const pieces = list.split(',');
  const paths: string[] = [];
  while (pieces.length > 0) {
    let count = pieces.length;
    while (count > 0 && !isFile(pathOf(pieces.slice(0, count)))) count--;
    paths.push(pathOf(pieces.splice(0, count || pieces.length)));
  }
  return paths;
}

/** A shell leaves a ~ inside a word as it is. */
function pathOf(pieces: readonly string[]): string {
  return pieces
    .join(',')
    .trim()
    .replace(/^~(?=[/\\])/, homedir);
}

function isFile(path: string): boolean {
  try {
    return !statSync(path).isDirectory();
  } catch {
    return false;
  }
}
