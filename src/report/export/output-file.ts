import {
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../../model/errors.ts';
import { TABLE_NAMES } from '../../results/columns.ts';
import { JOURNAL_FILE } from '../../results/journal.ts';
import { MANIFEST_FILE } from '../../results/manifest.ts';

const RUN_FILES = [MANIFEST_FILE, JOURNAL_FILE, ...TABLE_NAMES.map((name) => `${name}.arrow`)];

/** Has `write` fill a file beside `file`, then swaps it in, so that a failure leaves the old content. */
export async function replaceFile(
  file: string,
  write: (draft: string) => void | Promise<void>,
): Promise<void> {
  if (RUN_FILES.includes(basename(file)) && existsSync(join(dirname(file), MANIFEST_FILE))) {
    throw new InputError('usage', 'this file belongs to the run; choose another name', { file });
  }
  const draft = `${file}.${process.pid}.part`;
  try {
    mkdirSync(dirname(file), { recursive: true });
    // A device or a pipe is written to, never replaced.
    if (statSync(file, { throwIfNoEntry: false })?.isFile() === false) return await write(file);
    await write(draft);
    renameSync(draft, file);
  } catch (error) {
    if (existsSync(draft)) rmSync(draft);
    const { code, syscall } = error as NodeJS.ErrnoException;
    throw syscall === undefined ? error : new InputError('io', `cannot write the file (${code})`, { file });
  }
}

export function writeText(file: string, pieces: Iterable<string>): Promise<void> {
  return replaceFile(file, (draft) => {
    const descriptor = openSync(draft, 'w');
    try {
      for (const piece of pieces) writeFileSync(descriptor, piece);
    } finally {
      closeSync(descriptor);
    }
  });
}
