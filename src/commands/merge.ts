import { existsSync, realpathSync } from 'node:fs';
import { checkOptions, type RunOptions, warnerOf } from '../coordinator/options.ts';
import { InputError } from '../model/errors.ts';
import { FrameBuilder, type Unit } from '../results/frame.ts';
import type { JournalIndex } from '../results/journal-index.ts';
import { type Manifest, readManifest } from '../results/manifest.ts';
import { openRun, type Run, readJournal } from '../results/open-run.ts';
import { provenancesOf, RunFolder } from '../results/run-folder.ts';

export interface MergeOptions extends Pick<RunOptions, 'onWarning'> {
  /** The run folder to write. The rows of a run that is there already are kept, unless merged ones replace them. */
  readonly out: string;
}

interface Part {
  readonly folder: string;
  readonly manifest: Manifest;
  readonly journalIndex: JournalIndex;
}

/** Of two rows for the same work, the one that comes first here is kept. */
const PREFERENCE: readonly Unit['ending'][] = ['finished', 'time-limit', 'error'];

/** Joins run folders, such as the shards of one batch, into one. It changes none of them. */
export async function merge(folders: string | readonly string[], options: MergeOptions): Promise<Run> {
  checkOptions(options, ['out', 'onWarning']);
  const { out } = options;
  const paths = [folders].flat();
  if (paths.length === 0 || out === undefined)
    throw new InputError('usage', 'merge needs run folders, and a folder to write');
  const parts = paths.map((folder): Part => {
    const manifest = readManifest(folder);
    if (existsSync(out) && realpathSync(out) === realpathSync(folder)) {
      throw new InputError('usage', 'the merged run needs a folder of its own', { file: out });
    }
    return { folder, manifest, journalIndex: readJournal(folder, manifest).journalIndex };
  });
  const chosen = chooseUnits(parts);
  const gaps = gapsOf(parts);
  for (const gap of gaps) warnerOf(options)(gap);

  const provenances = parts.flatMap(({ manifest }) => provenancesOf(manifest));
  const target = new RunFolder(out, { ...provenances[0], shard: null }, provenances);
  try {
    const frame = new FrameBuilder();
    for (const { journalIndex, id } of chosen) {
      const unit = journalIndex.unit(id);
      const [present] = target.journalIndex.history(unit.instance, unit.job);
      if (present !== undefined && JSON.stringify(target.journalIndex.unit(present)) === JSON.stringify(unit))
        continue;
      journalIndex.copy(id, unit, frame);
      if (frame.isFull) target.record(frame.take());
    }
    if (frame.unitCount > 0) target.record(frame.take());
    target.publish(gaps.length === 0);
  } finally {
    target.close();
  }
  return openRun(out);
}

/** One unit per instance and job, in the order of the inputs. */
function chooseUnits(parts: readonly Part[]): { journalIndex: JournalIndex; id: number }[] {
  const chosen = new Map<
    string,
    { folder: string; journalIndex: JournalIndex; id: number; position: number }
  >();
  for (const { folder, journalIndex } of parts) {
    for (const id of journalIndex.current()) {
      const unit = journalIndex.unit(id);
      const slot = `${unit.job} ${unit.instance}`;
      const rival = chosen.get(slot);
      if (rival) {
        const other = rival.journalIndex.unit(rival.id);
        if (other.key !== unit.key && other.ending !== 'error' && unit.ending !== 'error') {
          const reason = `${rival.folder} and ${folder} both ran ${unit.job} on ${unit.instance}, with different content, settings or versions; stats and report take both folders as they are`;
          throw new InputError('usage', reason);
        }
        if (!isBetter(unit, other)) continue;
      }
      chosen.set(slot, { folder, journalIndex, id, position: unit.position });
    }
  }
  return [...chosen.values()].sort((a, b) => a.position - b.position);
}

function isBetter(unit: Unit, other: Unit): boolean {
  const order = PREFERENCE.indexOf(unit.ending) - PREFERENCE.indexOf(other.ending);
  return order < 0 || (order === 0 && unit.ending === 'time-limit' && unit.seconds > other.seconds);
}

/** What the merged run lacks. Throws if the parts judged their points by different tolerances. */
function gapsOf(parts: readonly Part[]): string[] {
  const [first] = parts;
  const odd = parts.find(
    ({ manifest }) => JSON.stringify(manifest.tolerances) !== JSON.stringify(first.manifest.tolerances),
  );
  if (odd)
    throw new InputError('usage', `${first.folder} and ${odd.folder} were run with different tolerances`);
  const gaps = parts
    .filter(({ manifest }) => !manifest.complete)
    .map(({ folder }) => `${folder} is not finished`);
  const shards = new Set(
    parts.flatMap(({ manifest }) => provenancesOf(manifest)).flatMap(({ shard }) => shard ?? []),
  );
  for (const count of new Set([...shards].map((shard) => Number(shard.split('/')[1])))) {
    const missing: string[] = [];
    for (let index = 1; index <= count && missing.length <= 10; index++) {
      if (!shards.has(`${index}/${count}`))
        missing.push(missing.length < 10 ? `${index}/${count}` : 'and more');
    }
    if (missing.length > 0) gaps.push(`shards are missing: ${missing.join(', ')}`);
  }
  return gaps;
}
