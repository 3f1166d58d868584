// Several aux files may name one MPS or LP file. Each is then a bilevel instance, and the shared file is none.

import { readdirSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { auxFileAt, findAuxFile, formatOfModel } from '../formats/bilevel/read.ts';

const AUX_NAME = /^[^.].*\.(aux|txt)(\.gz)?$/i;
const MODEL_NAME = /\.(mps|lp)(\.gz)?$/i;

interface Folder {
  /** By the name of each aux file, that of its model; undefined if the model is missing. */
  readonly models: ReadonlyMap<string, string | undefined>;
  /** By the name of a model, the aux files that name it without sharing its name. */
  readonly followers: ReadonlyMap<string, readonly string[]>;
}

/** Looks through each folder once. */
export class SharedModels {
  private readonly folders = new Map<string, Folder>();

  /** The instances that a file stands for when a folder or a glob holds it; null for a file that stands for itself. */
  instancesOf(path: string): string[] | null {
    if (AUX_NAME.test(basename(path))) {
      const { models, followers } = this.folderOf(path);
      if (!models.has(basename(path))) return null;
      const model = models.get(basename(path));
      const isShared = model === undefined || followers.get(model)?.includes(basename(path));
      return [isShared ? path : join(dirname(path), model)];
    }
    const followers = this.followersOf(path);
    return followers.length === 0 ? null : followers;
  }

  /** For a model without an aux file of its own name, the aux files that name it. */
  followersOf(path: string): string[] {
    if (!MODEL_NAME.test(path)) return [];
    const names = this.folderOf(path).followers.get(basename(path)) ?? [];
    if (names.length === 0 || findAuxFile(path, formatOfModel(path)).length > 0) return [];
    return names.map((name) => join(dirname(path), name));
  }

  /** For a model that is named itself, and so is read without a follower. */
  warnOfFollowers(path: string, warn: (message: string) => void): void {
    const [first, ...others] = this.followersOf(path);
    if (first === undefined) return;
    const more = others.length > 0 ? ` and ${others.length} more` : '';
    warn(`${path} is read without a follower; for the bilevel problem, give ${first}${more} or the folder`);
  }

  private folderOf(path: string): Folder {
    const place = resolve(dirname(path));
    const folder = this.folders.get(place) ?? survey(place);
    this.folders.set(place, folder);
    return folder;
  }
}

function survey(place: string): Folder {
  const models = new Map<string, string | undefined>();
  const followers = new Map<string, string[]>();
  for (const name of namesIn(place).filter((name) => AUX_NAME.test(name))) {
    const aux = auxFileAt(join(place, name));
    if (!aux) continue;
    const model = aux.model && basename(aux.model);
    models.set(name, model);
    if (model === undefined || aux.isReadWithModel) continue;
    const names = followers.get(model) ?? [];
    followers.set(model, names);
    names.push(name);
  }
  return { models, followers };
}

/** A file can be readable in a folder that cannot be listed. */
function namesIn(place: string): string[] {
  try {
    return readdirSync(place).sort();
  } catch {
    return [];
  }
}
