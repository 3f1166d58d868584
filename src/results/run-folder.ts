// Writes a run folder. The journal is the record; the Arrow files are made from it when a command ends.

import {
  closeSync,
  existsSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readdirSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { RecordBatchFileWriter } from 'apache-arrow';
import { InputError } from '../model/errors.ts';
import { TABLE_NAMES, type TableName } from './columns.ts';
import { messageOf, RunFailure } from './failure.ts';
import type { Unit } from './frame.ts';
import { type FileJournal, JOURNAL_FILE } from './journal.ts';
import type { JournalIndex } from './journal-index.ts';
import { FolderLock, isLockFile } from './lock.ts';
import { MANIFEST_FILE, type Manifest, newManifest, type Provenance, readManifest } from './manifest.ts';
import { readJournal, tableFile } from './open-run.ts';
import { recordBatchOf, schemaOf } from './schemas.ts';

const PARTIAL = '.partial';

export class RunFolder {
  readonly journalIndex: JournalIndex;
  private readonly folder: string;
  private readonly lock: FolderLock;
  private readonly journal: FileJournal;
  private manifest: Manifest;

  /** Makes the folder, or continues the run in it. `latest` and `others` are added to its provenance. */
  constructor(folder: string, latest: Provenance, others: readonly Provenance[] = []) {
    this.folder = folder;
    this.lock = claim(folder);
    try {
      const before = existsSync(join(folder, MANIFEST_FILE)) ? readManifest(folder) : null;
      this.manifest = {
        ...newManifest(latest),
        earlier: distinct([latest, ...(before ? provenancesOf(before) : []), ...others]).slice(1),
      };
      ({ journal: this.journal, journalIndex: this.journalIndex } = readJournal(
        folder,
        before ?? this.manifest,
      ));
      this.write(() => {
        this.writeManifest(this.manifest);
        // Other programs read these without asking the manifest whether they are up to date.
        for (const name of TABLE_NAMES) rmSync(tableFile(folder, name), { force: true });
        writeFileSync(join(folder, JOURNAL_FILE), '', { flag: 'a' });
        this.journal.openForWriting();
      });
    } catch (error) {
      this.lock.release();
      throw error;
    }
  }

  record(frame: Uint8Array): Unit[] {
    return this.write(() => this.journalIndex.record(frame));
  }

  /** Replaces that of the latest command. */
  setProvenance(latest: Provenance): void {
    this.manifest = { ...this.manifest, ...latest };
    this.write(() => this.writeManifest(this.manifest));
  }

  /** Writes the Arrow files of all current rows. */
  publish(complete: boolean): void {
    this.write(() => {
      this.journal.sync();
      const ids = this.journalIndex.current();
      for (const name of TABLE_NAMES) this.writeTable(name, ids);
      this.writeManifest({ ...this.manifest, complete, journalBytes: this.journal.size });
    });
  }

  /** The index can still be read afterwards. */
  close(): void {
    this.journal.close();
    this.lock.release();
  }

  private writeTable(name: TableName, ids: Int32Array): void {
    replaceFile(tableFile(this.folder, name), (append) => {
      const sink = new StreamingWriter(append);
      sink.reset(undefined, schemaOf(name));
      for (const block of this.journalIndex.blocks(name, ids)) sink.write(recordBatchOf(name, block));
      sink.finish();
    });
  }

  private writeManifest(manifest: Manifest): void {
    replaceFile(join(this.folder, MANIFEST_FILE), (append) =>
      append(`${JSON.stringify(manifest, null, 2)}\n`),
    );
  }

  private write<T>(action: () => T): T {
    if (!this.lock.touch())
      throw new RunFailure(`${this.folder}: the run folder was removed, or taken by another process`);
    try {
      return action();
    } catch (error) {
      if (!(error instanceof Error && 'syscall' in error)) throw error;
      const remedy = 'The rows so far are kept, and the same command resumes';
      throw new RunFailure(`${this.folder}: cannot write the run (${error.message}). ${remedy}.`, {
        cause: error,
      });
    }
  }
}

/** The latest first. */
export function provenancesOf(manifest: Manifest): Provenance[] {
  const { command, methods, workers, shard, settings, tolerances, versions, cpu, earlier } = manifest;
  return [{ command, methods, workers, shard, settings, tolerances, versions, cpu }, ...earlier];
}

/** Arrow's own writer keeps the whole file in memory until it is read asynchronously. */
class StreamingWriter extends RecordBatchFileWriter {
  private readonly append: (bytes: Uint8Array) => void;

  constructor(append: (bytes: Uint8Array) => void) {
    super();
    this.append = append;
  }

  protected override _write(chunk: ArrayBufferView | null): this {
    if (!chunk || chunk.byteLength === 0) return this;
    this.append(new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength));
    this._position += chunk.byteLength;
    return this;
  }
}

function claim(folder: string): FolderLock {
  try {
    mkdirSync(folder, { recursive: true });
    const names = readdirSync(folder).filter((name) => !isLockFile(name) && name !== MANIFEST_FILE + PARTIAL);
    if (names.includes(MANIFEST_FILE)) readManifest(folder);
    else if (names.some((name) => name !== 'lost+found')) {
      throw new InputError('io', 'the folder is not empty and holds no run; choose another', {
        file: folder,
      });
    }
    return new FolderLock(folder);
  } catch (error) {
    if (error instanceof InputError) throw error;
    const isFile = (error as NodeJS.ErrnoException).code === 'EEXIST';
    throw new InputError('io', `cannot be a run folder: ${isFile ? 'it is a file' : messageOf(error)}`, {
      file: folder,
    });
  }
}

/** A reader sees the old file or the new one, never a part. */
function replaceFile(file: string, fill: (append: (data: Uint8Array | string) => void) => void): void {
  const descriptor = openSync(file + PARTIAL, 'w');
  try {
    fill((data) => writeFileSync(descriptor, data));
    fsyncSync(descriptor);
  } catch (error) {
    rmSync(file + PARTIAL, { force: true });
    throw error;
  } finally {
    closeSync(descriptor);
  }
  renameSync(file + PARTIAL, file);
}

function distinct(provenances: readonly Provenance[]): Provenance[] {
  return [...new Map(provenances.map((entry) => [JSON.stringify(entry), entry])).values()];
}
