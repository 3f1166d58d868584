import { isAscii, isUtf8 } from 'node:buffer';

/** The first code that is not ASCII. */
export const ASCII = 0x80;
const NUL = '\0';
const DOS_END_OF_FILE = '\x1a';

/**
 * The text of a file, however it was saved: UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or
 * Windows-1252 (which covers Latin-1) on the lines that are not UTF-8. Lines end in LF.
 */
export function decodeText(bytes: Uint8Array): string {
  const text = decode(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
  let end = text.length;
  while (text[end - 1] === NUL || text[end - 1] === DOS_END_OF_FILE) end--;
  let start = 0;
  while (text[start] === '\ufeff') start++;
  const body = text.slice(start, end);
  return body.includes('\r') ? body.replace(/\r{1,2}\n|\r/g, '\n') : body;
}

/** A byte for each character of a decoded text, with `ASCII` for all that are not. Bytes are faster to scan. */
export function asciiCodes(text: string, bytes: Uint8Array): Uint8Array {
  if (text.length === bytes.length && isAscii(bytes) && !Buffer.prototype.includes.call(bytes, '\r'))
    return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
  const codes = new Uint8Array(text.length);
  for (let at = 0; at < codes.length; at++) codes[at] = Math.min(text.charCodeAt(at), ASCII);
  return codes;
}

/** The same names, free of the text that they were cut from, which a slice would keep in memory. */
export function detached(names: readonly string[]): string[] {
  return names.length === 0 ? [] : names.join('\n').split('\n');
}

/** The line, from 1, that holds `text[offset]`. */
export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf('\n'); at >= 0 && at < offset; at = text.indexOf('\n', at + 1)) line++;
  return line;
}

/** The last line that holds anything, which is where a truncated file is reported. */
export function lastLine(text: string): number {
  return lineAt(text, text.trimEnd().length);
}

/** Calls `visit` on each line until it returns false, without holding all the lines at once. */
export function forEachLine(text: string, visit: (content: string, line: number) => unknown): void {
  for (let from = 0, line = 1; from < text.length; line++) {
    const next = text.indexOf('\n', from);
    const to = next < 0 ? text.length : next;
    if (visit(text.slice(from, to), line) === false) return;
    from = to + 1;
  }
}

/** A piece of input as it is shown in a message: short, and without control characters. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}...` : text);
}

function decode(bytes: Buffer): string {
  const mark = bytes.toString('hex', 0, 4);
  if (/^(fffe|[^0].00|0[^0]00)0000$/.test(mark)) return decodeUtf32(bytes, true);
  if (mark === '0000feff') return decodeUtf32(bytes, false);
  // Without a mark, UTF-16 shows in the zero byte of the first character, which is ASCII in every format.
  if (mark.startsWith('fffe') || (bytes[0] > 0 && bytes[1] === 0)) return bytes.toString('utf16le');
  if (mark.startsWith('feff') || (bytes[0] === 0 && bytes[1] > 0)) {
    return Buffer.from(bytes.subarray(0, bytes.length & ~1))
      .swap16()
      .toString('utf16le');
  }
  if (isAscii(bytes)) return bytes.toString('latin1');
  return isUtf8(bytes)
    ? bytes.toString('utf8')
    : decodeMixed(bytes.subarray(mark.startsWith('efbbbf') ? 3 : 0));
}

function decodeUtf32(bytes: Buffer, isLittleEndian: boolean): string {
  const units = Buffer.alloc(bytes.length);
  let size = 0;
  for (let at = 0; at + 4 <= bytes.length; at += 4) {
    const code = isLittleEndian ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at);
    size += units.write(String.fromCodePoint(code <= 0x10ffff ? code : 0xfffd), size, 'utf16le');
  }
  return units.toString('utf16le', 0, size);
}

/** Line by line, so that one Latin-1 comment does not garble the UTF-8 names of the rest. */
function decodeMixed(bytes: Buffer): string {
  const legacy = new TextDecoder('windows-1252');
  return bytes.toString('latin1').replace(/[\x80-\xff][^\n\r]*/g, (rest) => {
    const piece = Buffer.from(rest, 'latin1');
    return isUtf8(piece) ? piece.toString('utf8') : legacy.decode(piece);
  });
}
