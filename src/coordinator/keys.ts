// A row is reused only for the same content, job and settings. Keys are hashes of those.

import { createHash, type Hash, hash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { extname } from 'node:path';
import type { Job } from '../../workers/jobs.ts';
import { companionFiles } from '../formats/read.ts';
import { GENERATOR_VERSION, recipeContent } from '../generators/recipe.ts';
import type { Source } from '../inputs/instance.ts';

/** Null for an instance that cannot be read. */
export function contentHash(source: Source): string | null {
  switch (source.kind) {
    case 'recipe':
      return `${GENERATOR_VERSION} ${recipeContent(source.recipe)}`;
    case 'problem':
      return digest({ ...source.problem, name: '' });
    case 'broken':
      return null;
    case 'file':
      try {
        // A pipe can be read only once, and that is for the worker.
        if (!statSync(source.path).isFile()) return null;
        const files = [source.path, ...companionFiles(source.path)].map((path) => [
          extname(path),
          readFileSync(path),
        ]);
        // A file without companions has no follower, and reads the same either way.
        return digest(source.linkDuals && files.length > 1 ? { files, linkDuals: true } : files);
      } catch {
        return null;
      }
  }
}

/** The time limit is left out: whether a row outlasts a change of it depends on how the run ended. */
export function jobHash(job: Job, version: string): string {
  return digest([version, { ...job, settings: { ...job.settings, timeLimit: null } }]);
}

/** 52 bits, which is ample: a key is compared only with the earlier keys of the same instance and job. */
export function keyOf(content: string, job: string): number {
  return Number.parseInt(hash('sha256', content + job).slice(0, 13), 16);
}

function digest(value: unknown): string {
  const state = createHash('sha256');
  const outline: unknown[] = [];
  absorb(value, state, outline);
  return state.update(JSON.stringify(outline)).digest('hex');
}

/** Typed arrays go into `state` as they are. Their lengths and all else go into `outline`. */
function absorb(value: unknown, state: Hash, outline: unknown[]): void {
  if (ArrayBuffer.isView(value)) {
    outline.push(value.byteLength);
    state.update(value as Uint8Array);
  } else if (typeof value !== 'object' || value === null) outline.push(value);
  else if (Array.isArray(value) && value.every((item) => typeof item !== 'object')) outline.push(value);
  else {
    for (const key of Object.keys(value).sort()) {
      outline.push(key);
      absorb(value[key as keyof typeof value], state, outline);
    }
  }
}
