import type { InputError, InputErrorCode } from '../../model/errors.ts';
import { Decimal } from './decimal.ts';
import { isCoefficient, parseNumber, toBound } from './numbers.ts';
import type { Source } from './source.ts';
import { lastLine, lineAt, quote } from './text.ts';

const SPACE = 0x20;
const COMMA = 0x2c;
const OPEN = 0x5b;
const CLOSE = 0x5d;
const NO_BREAK_SPACE = 0xa0;

/** Reads numbers between blanks, commas and brackets. `place` names what is being read, for errors. */
export class NumberStream {
  private readonly source: Source;
  private readonly text: string;
  private readonly decimal = new Decimal();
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

  private next(place: string, isLowerLimit = false): number {
    this.skipBlanks();
    const { text, decimal, position: start } = this;
    if (start === text.length) throw this.truncated(place);
    let end = decimal.readSigned(text, start);
    if ((end === text.length || isBlank(text.charCodeAt(end))) && isCoefficient(decimal.value)) {
      this.position = end;
      return decimal.value + 0;
    }
    while (end < text.length && !isBlank(text.charCodeAt(end))) end++;
    const word = text.slice(start, end);
    const value = parseNumber(word);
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
