import type { InputError, InputErrorCode } from '../../model/errors.ts';
import { isCoefficient, parseNumber, toBound } from './numbers.ts';
import type { Source } from './source.ts';
import { lastLine, lineAt, quote } from './text.ts';

const SPACE = 0x20;
const PLUS = 0x2b;
const COMMA = 0x2c;
const MINUS = 0x2d;
const DOT = 0x2e;
const ZERO = 0x30;
const NINE = 0x39;
const OPEN = 0x5b;
const CLOSE = 0x5d;
const NO_BREAK_SPACE = 0xa0;
/** The powers of ten that a double holds exactly. */
const POWERS = Float64Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));

/** Reads numbers between blanks, commas and brackets. `place` names what is being read, for errors. */
export class NumberStream {
  private readonly source: Source;
  private readonly text: string;
  private position = 0;
  private openBrackets = 0;

  constructor(source: Source) {
    this.source = source;
    this.text = source.text;
  }

  whole(place: string, largest: number): number {
    const value = this.next(place);
    if (Number.isInteger(value) && value >= 0 && value <= largest) return value;
    throw this.error('syntax', `${place}: expected a whole number from 0 to ${largest}, found ${value}`);
  }

  wholes(place: string, count: number, largest: number): Int32Array {
    const values = new Int32Array(this.available(place, count));
    for (let k = 0; k < count; k++) values[k] = this.whole(place, largest);
    return values;
  }

  /** With `areLowerLimits`, a number may stand for minus infinity. */
  numbers(place: string, count: number, areLowerLimits = false): Float64Array {
    const values = new Float64Array(this.available(place, count));
    for (let k = 0; k < count; k++) values[k] = this.next(place, areLowerLimits);
    return values;
  }

  /** Checks that nothing follows `place`. An open bracket shows a file that was cut inside its last number. */
  finish(place: string): void {
    this.skipBlanks();
    if (this.position < this.text.length) throw this.error('syntax', `unexpected data after ${place}`);
    if (this.openBrackets > 0) throw this.truncated(place);
  }

  error(code: InputErrorCode, reason: string): InputError {
    return this.source.error(code, reason, lineAt(this.text, this.position));
  }

  /** Refuses a count that the rest of the file cannot hold, before anything is allocated for it. */
  private available(place: string, count: number): number {
    if (2 * count > this.text.length - this.position) throw this.truncated(place);
    return count;
  }

  private truncated(place: string): InputError {
    return this.source.error('syntax', `the file ends before the end of ${place}`, lastLine(this.text));
  }

  private skipBlanks(): void {
    const { text } = this;
    let at = this.position;
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (!isBlank(code)) break;
      if (code === OPEN) this.openBrackets++;
      else if (code === CLOSE) this.openBrackets--;
    }
    this.position = at;
  }

  /** Digits and a power of ten that are both exact give the nearest double in one operation (Clinger 1990). */
  private next(place: string, isLowerLimit = false): number {
    this.skipBlanks();
    const { text, position: start } = this;
    const first = text.charCodeAt(start);
    const digitsFrom = first === MINUS || first === PLUS ? start + 1 : start;
    let digits = 0;
    let dot = -1;
    let at = digitsFrom;
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code >= ZERO && code <= NINE) digits = 10 * digits + (code - ZERO);
      else if (code === DOT && dot < 0) dot = at;
      else break;
    }
    const decimals = dot < 0 ? 0 : at - dot - 1;
    const hasDigits = at - digitsFrom > (dot < 0 ? 0 : 1);
    const ends = at === text.length || isBlank(text.charCodeAt(at));
    if (!hasDigits || !ends || digits > Number.MAX_SAFE_INTEGER || decimals >= POWERS.length) {
      return this.nextInFull(place, at, hasDigits && ends, isLowerLimit);
    }
    this.position = at;
    return first === MINUS ? 0 - digits / POWERS[decimals] : digits / POWERS[decimals];
  }

  private nextInFull(place: string, from: number, isPlain: boolean, isLowerLimit: boolean): number {
    const { text, position: start } = this;
    if (start === text.length) throw this.truncated(place);
    let end = from;
    while (end < text.length && !isBlank(text.charCodeAt(end))) end++;
    const word = text.slice(start, end);
    const value = isPlain ? Number(word) : parseNumber(word);
    if (!isCoefficient(value) && !(isLowerLimit && value < 0)) {
      throw this.error('syntax', `${place}: expected a finite number, found ${quote(word)}`);
    }
    this.position = end;
    return toBound(value);
  }
}

function isBlank(code: number): boolean {
  if (code <= SPACE) return code === SPACE || (code >= 9 && code <= 13);
  return code === COMMA || code === OPEN || code === CLOSE || code === NO_BREAK_SPACE;
}
