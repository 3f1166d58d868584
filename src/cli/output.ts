// Results go to stdout; progress, warnings and errors to stderr.

import { once } from 'node:events';

const PIECE_CHARACTERS = 1 << 16;

export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

/** An absent or infinite number is null. */
export function printJson(value: unknown): void {
  print(JSON.stringify(value, null, 2));
}

/** Prints `{ key: [rows] }`, a row a line, without holding it all in memory. */
export async function printJsonRows(key: string, rows: Iterable<unknown>): Promise<void> {
  let text = `{${JSON.stringify(key)}: [`;
  let separator = '';
  for (const row of rows) {
    text += `${separator}\n  ${JSON.stringify(row)}`;
    separator = ',';
    if (text.length < PIECE_CHARACTERS) continue;
    if (!process.stdout.write(text)) await once(process.stdout, 'drain');
    text = '';
  }
  print(`${text}\n]}`);
}

export function warn(text: string): void {
  note(`warning: ${text}`);
}

/** A message may quote a file or an argument, so it is cleared of control characters and passwords. */
export function note(text: string): void {
  const safe = text.replace(/(\w:\/\/?)\S*@/g, '$1***@').replace(/[^\P{Cc}\n\t]/gu, '\uFFFD');
  // A line of progress may be standing there.
  if (process.stderr.isTTY) process.stderr.write('\r\x1b[K');
  process.stderr.write(`${safe}\n`);
}
