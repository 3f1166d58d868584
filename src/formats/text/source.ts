import { closeSync, fstatSync, openSync, readFileSync, readSync } from 'node:fs';
import { constants, gunzipSync } from 'node:zlib';
import { InputError, type InputErrorCode } from '../../model/errors.ts';
import { LIMITS, mebibytes } from '../limits.ts';
import { decodeText } from './text.ts';

const HEAD_BYTES = 1 << 16;
const MOST_WARNINGS = 5;
const IO_REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'no such file',
  ENOTDIR: 'no such file',
  EISDIR: 'this is a folder, not a file',
  EACCES: 'permission denied',
};

/** One input file, past gzip. Every reader takes its bytes or text from here, and raises its errors here. */
export class Source {
  readonly path: string;
  readonly bytes: Uint8Array;
  /** False for content from memory, which has no companion files. */
  readonly isFile: boolean;
  /** Doubts about a file that can be read all the same, each as `file:line: reason`. */
  readonly warnings: string[] = [];
  private decoded: string | undefined;

  constructor(path: string, bytes: Uint8Array, isFile = false) {
    this.path = path;
    this.isFile = isFile;
    this.bytes = isGzip(bytes) ? this.expand(bytes) : bytes;
  }

  static open(path: string): Source {
    return new Source(
      path,
      withFile(path, (descriptor) => readBounded(path, descriptor)),
      true,
    );
  }

  get text(): string {
    this.decoded ??= decodeText(this.bytes);
    return this.decoded;
  }

  /** Enough of the text to tell the format. */
  get head(): string {
    return decodeText(this.bytes.subarray(0, HEAD_BYTES));
  }

  error(code: InputErrorCode, reason: string, line?: number): InputError {
    return new InputError(code, reason, { file: this.path, line });
  }

  warn(reason: string, line?: number): void {
    const { warnings, path } = this;
    if (warnings.length < MOST_WARNINGS)
      warnings.push(`${path}${line === undefined ? '' : `:${line}`}: ${reason}`);
    else warnings[MOST_WARNINGS] = `${path}: further warnings are left out`;
  }

  private expand(bytes: Uint8Array): Uint8Array {
    const allowed = Math.max(LIMITS.gzipAllowance, LIMITS.gzipRatio * bytes.length);
    const maxOutputLength = Math.min(LIMITS.fileBytes, allowed);
    try {
      // The last four bytes announce the size. One chunk of that size needs no second copy.
      const announced = bytes.length < 4 ? 0 : Buffer.from(bytes.subarray(-4)).readUInt32LE();
      const chunkSize = Math.max(Math.min(announced, maxOutputLength) + 1, HEAD_BYTES);
      return gunzipSync(bytes, { maxOutputLength, chunkSize });
    } catch (error) {
      if (error instanceof RangeError) {
        const limit = mebibytes(maxOutputLength);
        throw this.error('limit', `the gzip data expands past ${limit}, the limit for a file of this size`);
      }
      throw this.error('syntax', `the gzip data is damaged or cut short (${(error as Error).message})`);
    }
  }
}

/** The start of a file as text, without reading the rest; null if it cannot be read. */
export function peekText(path: string): string | null {
  try {
    const buffer = Buffer.alloc(HEAD_BYTES / 16);
    const bytes = buffer.subarray(
      0,
      withFile(path, (descriptor) => readSync(descriptor, buffer)),
    );
    return decodeText(isGzip(bytes) ? gunzipSync(bytes, { finishFlush: constants.Z_SYNC_FLUSH }) : bytes);
  } catch {
    return null;
  }
}

function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

function withFile<T>(path: string, use: (descriptor: number) => T): T {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    return use(descriptor);
  } catch (error) {
    if (error instanceof InputError) throw error;
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new InputError('io', IO_REASONS[code] ?? message, { file: path });
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

function readBounded(path: string, descriptor: number): Buffer {
  const checkSize = (size: number): void => {
    if (size <= LIMITS.fileBytes) return;
    throw new InputError('limit', `the file is larger than ${mebibytes(LIMITS.fileBytes)}`, { file: path });
  };
  const stats = fstatSync(descriptor);
  checkSize(stats.size);
  if (stats.isFile()) return readFileSync(descriptor);
  // A pipe does not know its size.
  const buffer = Buffer.alloc(HEAD_BYTES);
  const chunks: Buffer[] = [];
  let total = 0;
  for (let size = readSync(descriptor, buffer); size > 0; size = readSync(descriptor, buffer)) {
    total += size;
    checkSize(total);
    chunks.push(Buffer.from(buffer.subarray(0, size)));
  }
  return Buffer.concat(chunks);
}
