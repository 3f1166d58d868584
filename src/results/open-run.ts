import { closeSync, existsSync, openSync, readSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { tableFromIPC } from 'apache-arrow';
import { InputError } from '../model/errors.ts';
import { COLUMNS, type TableName } from './columns.ts';
import { FileJournal, JOURNAL_FILE } from './journal.ts';
import { JournalIndex } from './journal-index.ts';
import { type Manifest, readManifest } from './manifest.ts';
import { lazyTables, type ResultTable, type ResultTables, tableOfBlocks } from './schemas.ts';

/** A run folder, opened for reading. Each table is read when it is first used. */
export interface Run extends ResultTables {
  readonly folder: string;
  readonly manifest: Manifest;
}

const READ_BYTES = 1 << 30;

/** Opens a run folder. One that is still being written, or was interrupted, gives the rows finished so far. */
export function openRun(folder: string): Run {
  const manifest = readManifest(folder);
  let journalIndex: JournalIndex | undefined;
  const tables = lazyTables((name) => {
    const file = tableFile(folder, name);
    if (manifest.journalBytes !== null && existsSync(file)) return readTable(name, file);
    journalIndex ??= readJournal(folder, manifest).journalIndex;
    return tableOfBlocks(name, journalIndex.blocks(name, journalIndex.current()));
  });
  return Object.assign(tables, { folder, manifest });
}

export function tableFile(folder: string, name: TableName): string {
  return join(folder, `${name}.arrow`);
}

export function readJournal(
  folder: string,
  manifest: Manifest,
): { journal: FileJournal; journalIndex: JournalIndex } {
  const file = join(folder, JOURNAL_FILE);
  const journal = new FileJournal(file);
  const journalIndex = new JournalIndex(journal);
  if (existsSync(file)) for (const [index, frame] of journal.replay()) journalIndex.index(index, frame);
  else if (manifest.journalBytes !== null) {
    throw new InputError('io', `the run folder has lost its ${JOURNAL_FILE}`, { file: folder });
  }
  return { journal, journalIndex };
}

function readTable<Name extends TableName>(name: Name, file: string): ResultTable<Name> {
  try {
    const bytes = readLargeFile(file);
    if (Buffer.from(bytes.subarray(-6)).toString() !== 'ARROW1') throw new Error('it is cut short');
    const table = tableFromIPC(bytes);
    const missing = Object.keys(COLUMNS[name]).find((column) => !table.schema.names.includes(column));
    if (missing !== undefined) throw new Error(`it has no column "${missing}"`);
    return table;
  } catch (error) {
    const remedy = 'delete it, and its rows are read from the journal';
    throw new InputError('io', `not a table of ${name}: ${(error as Error).message}; ${remedy}`, { file });
  }
}

/** `readFileSync` stops at 2 GiB. */
function readLargeFile(file: string): Uint8Array {
  const bytes = new Uint8Array(statSync(file).size);
  const descriptor = openSync(file, 'r');
  try {
    for (let at = 0; at < bytes.length; at += READ_BYTES)
      readSync(descriptor, bytes.subarray(at, at + READ_BYTES));
  } finally {
    closeSync(descriptor);
  }
  return bytes;
}
