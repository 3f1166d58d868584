import { existsSync, readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism, cpus } from 'node:os';
import { join } from 'node:path';
import { z } from 'zod';
import { InputError } from '../model/errors.ts';
import type { Settings, Tolerances } from '../model/settings.ts';

export const MANIFEST_FILE = 'manifest.json';
const FORMAT = 'mpec-sweep-run';
const FORMAT_VERSION = 1;

/** How and where one command ran. */
export interface Provenance {
  readonly command: 'solve' | 'frontier' | 'sweep' | 'compare';
  readonly methods: readonly string[];
  readonly settings: Omit<Settings, 'tolerances'>;
  readonly tolerances: Tolerances;
  /** Of mpec-sweep, Node and HiGHS, and under `solver NAME` of each other solver. */
  readonly versions: Readonly<Record<string, string>>;
  /** Of the machine that ran the command; the workers of a queue may differ. */
  readonly cpu: { readonly model: string; readonly cores: number };
  /** Null for a queue. */
  readonly workers: number | null;
  /** As `i/n`. */
  readonly shard: string | null;
}

/** The provenance at the top is that of the latest command. */
export interface Manifest extends Provenance {
  readonly format: typeof FORMAT;
  readonly formatVersion: typeof FORMAT_VERSION;
  /** False while a command runs, and after one was interrupted. */
  readonly complete: boolean;
  /** The size of the journal from which the Arrow files were written; null while they are out of date. */
  readonly journalBytes: number | null;
  /** The other commands that wrote to this folder, or to those that were merged into it. */
  readonly earlier: readonly Provenance[];
}

export function newManifest(provenance: Provenance): Manifest {
  return {
    format: FORMAT,
    formatVersion: FORMAT_VERSION,
    complete: false,
    journalBytes: null,
    ...provenance,
    earlier: [],
  };
}

export function provenanceOf(
  work: Pick<Provenance, 'command' | 'methods' | 'workers' | 'shard'>,
  { tolerances, ...settings }: Settings,
  solverVersions: Provenance['versions'] = {},
): Provenance {
  const cpu = { model: cpus()[0]?.model.trim() ?? 'unknown', cores: availableParallelism() };
  return { ...work, settings, tolerances, versions: { ...versions(), ...solverVersions }, cpu };
}

export function versions(): Record<string, string> {
  const require = createRequire(import.meta.url);
  const highs = require.resolve.paths('highs')?.map((folder) => join(folder, 'highs', 'package.json'));
  const versionIn = (file: string | undefined): string =>
    file === undefined ? 'unknown' : JSON.parse(readFileSync(file, 'utf8')).version;
  return {
    'mpec-sweep': versionIn(require.resolve('mpec-sweep/package.json')),
    node: process.versions.node,
    highs: versionIn(highs?.find((file) => existsSync(file))),
  };
}

const provenance = z.looseObject({
  command: z.string(),
  methods: z.array(z.string()),
  settings: z.looseObject({ engine: z.string(), timeLimit: z.number().nullable() }),
  tolerances: z.looseObject({ complementarity: z.number(), gap: z.number() }),
  versions: z.record(z.string(), z.string()),
  cpu: z.looseObject({ model: z.string(), cores: z.number() }),
  shard: z.string().nullable(),
});

const schema = provenance.extend({
  complete: z.boolean(),
  journalBytes: z.number().nullable(),
  earlier: z.array(provenance),
});

/** Throws an InputError unless `folder` is a run folder that this version can read. */
export function readManifest(folder: string): Manifest {
  const file = join(folder, MANIFEST_FILE);
  if (!existsSync(folder)) throw new InputError('io', 'no such run folder', { file: folder });
  if (!statSync(folder).isDirectory() || !existsSync(file)) {
    throw new InputError('io', `not a run folder: it has no ${MANIFEST_FILE}`, { file: folder });
  }
  let found: Partial<Manifest> | null;
  try {
    found = JSON.parse(readFileSync(file, 'utf8').replace(/^\uFEFF/, ''));
  } catch (error) {
    throw new InputError('io', `not the manifest of a run: ${(error as Error).message}`, { file });
  }
  if (found?.format !== FORMAT) throw new InputError('io', 'not the manifest of a run', { file });
  if (found.formatVersion !== FORMAT_VERSION) {
    const reason = `the run has format version ${found.formatVersion}, and this mpec-sweep reads version ${FORMAT_VERSION}`;
    throw new InputError('unsupported', reason, { file });
  }
  const fault = schema.safeParse(found).error?.issues[0];
  if (fault) throw new InputError('syntax', `${fault.path.join('.')}: ${fault.message}`, { file });
  return found as Manifest;
}
