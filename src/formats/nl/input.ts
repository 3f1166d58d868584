import type { InputError, InputErrorCode } from '../../model/errors.ts';
import { parseNumber } from '../text/numbers.ts';
import type { Source } from '../text/source.ts';
import { lastLine, lineAt, quote } from '../text/text.ts';

/** The segments of an .nl file are the same sequence of values in text and in binary. */
export interface NlInput {
  /** Setting it to an earlier value goes back. */
  position: number;
  atEnd(): boolean;
  /** The one character that opens a segment, an expression node or a bound. */
  key(): string;
  integer(): number;
  /** The numbers of the expression nodes `s`, `l` and `o`. */
  short(): number;
  long(): number;
  opcode(): number;
  real(): number;
  /** A starting value or a suffix, which is NaN where a writer had none. */
  hint(): number;
  name(): string;
  error(code: InputErrorCode, reason: string): InputError;
}

const CUT_SHORT = 'the file ends in the middle of a segment; it may be cut short';
const [NEWLINE, SPACE, HASH, NO_BREAK_SPACE] = [0x0a, 0x20, 0x23, 0xa0];

export class TextInput implements NlInput {
  private readonly source: Source;
  private readonly text: string;
  position: number;

  constructor(source: Source, position: number) {
    this.source = source;
    this.text = source.text;
    this.position = position;
  }

  atEnd(): boolean {
    const { text } = this;
    let at = this.position;
    for (let inComment = false; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === HASH || code === NEWLINE) inComment = code === HASH;
      else if (!inComment && code > SPACE && code !== NO_BREAK_SPACE) break;
    }
    this.position = at;
    return at >= text.length;
  }

  key(): string {
    if (this.atEnd()) throw this.error('syntax', CUT_SHORT);
    return this.text[this.position++];
  }

  integer(): number {
    const value = this.real();
    if (!Number.isInteger(value)) throw this.error('syntax', `expected a whole number, found ${value}`);
    return value;
  }

  short(): number {
    return this.integer();
  }

  long(): number {
    return this.integer();
  }

  opcode(): number {
    return this.integer();
  }

  hint(): number {
    const start = this.position;
    if (/^[+-]?(nan\S*|none|null)$/i.test(this.name())) return Number.NaN;
    this.position = start;
    return this.real();
  }

  real(): number {
    const word = this.name();
    const value = parseNumber(word);
    if (Number.isNaN(value)) throw this.error('syntax', `expected a number, found ${quote(word)}`);
    return value;
  }

  name(): string {
    if (this.atEnd()) throw this.error('syntax', CUT_SHORT);
    const { text, position: start } = this;
    for (; this.position < text.length; this.position++) {
      const code = text.charCodeAt(this.position);
      if (code <= SPACE || code === HASH || code === NO_BREAK_SPACE) break;
    }
    return text.slice(start, this.position);
  }

  error(code: InputErrorCode, reason: string): InputError {
    return this.source.error(code, reason, Math.min(lineAt(this.text, this.position), lastLine(this.text)));
  }
}

/** The header's first letter is `b`, `z` for short opcodes, or `h` for those and integers of eight bytes. */
export interface BinaryLayout {
  readonly isLittleEndian: boolean;
  readonly hasShortOpcodes: boolean;
  readonly hasLongIntegers: boolean;
}

export class BinaryInput implements NlInput {
  private readonly source: Source;
  private readonly view: DataView;
  private readonly isLittleEndian: boolean;
  private readonly layout: BinaryLayout;
  position: number;

  constructor(source: Source, position: number, layout: BinaryLayout) {
    this.source = source;
    this.view = new DataView(source.bytes.buffer, source.bytes.byteOffset, source.bytes.length);
    this.position = position;
    this.isLittleEndian = layout.isLittleEndian;
    this.layout = layout;
  }

  atEnd(): boolean {
    return this.position >= this.view.byteLength;
  }

  key(): string {
    return String.fromCharCode(this.view.getUint8(this.take(1)));
  }

  integer(): number {
    if (!this.layout.hasLongIntegers) return this.long();
    return Number(this.view.getBigInt64(this.take(8), this.isLittleEndian));
  }

  long(): number {
    return this.view.getInt32(this.take(4), this.isLittleEndian);
  }

  opcode(): number {
    return this.layout.hasShortOpcodes ? this.short() : this.integer();
  }

  hint(): number {
    return this.view.getFloat64(this.take(8), this.isLittleEndian);
  }

  short(): number {
    return this.view.getInt16(this.take(2), this.isLittleEndian);
  }

  real(): number {
    const value = this.hint();
    if (Number.isNaN(value)) throw this.error('syntax', 'expected a number, found NaN');
    return value;
  }

  name(): string {
    const start = this.take(this.long() >>> 0);
    return new TextDecoder().decode(this.source.bytes.subarray(start, this.position));
  }

  /** A binary file has no lines, so the reason carries the offset. */
  error(code: InputErrorCode, reason: string): InputError {
    return this.source.error(code, `${reason} (at byte ${this.position})`);
  }

  private take(size: number): number {
    if (this.position + size > this.view.byteLength) throw this.error('syntax', CUT_SHORT);
    this.position += size;
    return this.position - size;
  }
}

/** A whole number from 0 up to, but without, `end`. */
export function readIndex(input: NlInput, end: number, what: string): number {
  const index = input.integer();
  if (index >= 0 && index < end) return index;
  throw input.error('syntax', `${what} ${index} is outside the range that the header declares`);
}
