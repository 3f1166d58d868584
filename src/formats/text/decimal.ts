const [PLUS, MINUS, DOT, ZERO, NINE, LOWER_E] = Array.from('+-.09e', (character) => character.charCodeAt(0));
const LOWER_CASE = 0x20;
/** The powers of ten that a double holds exactly. */
const POWERS = Float64Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));

/** Reads decimal numbers in the middle of a text, mostly without making a string of them. */
export class Decimal {
  /** Of the last number read. */
  value = 0.5;

  /** Reads a number without a sign, and returns its end; or `start`, if there is none. */
  read(text: string, start: number): number {
    let digits = 0;
    let dot = -1;
    let end = start;
    for (; end < text.length; end++) {
      const code = text.charCodeAt(end);
      if (code >= ZERO && code <= NINE) digits = 10 * digits + (code - ZERO);
      else if (code === DOT && dot < 0) dot = end;
      else break;
    }
    if (end - start === (dot < 0 ? 0 : 1)) return start;
    const decimals = dot < 0 ? 0 : end - dot - 1;
    const last = exponentEnd(text, end);
    // Digits and a power of ten that are both exact give the nearest double in one operation (Clinger 1990).
    const isExact = last === end && digits <= Number.MAX_SAFE_INTEGER && decimals < POWERS.length;
    this.value = isExact ? digits / POWERS[decimals] : Number(text.slice(start, last));
    return last;
  }

  /** As `read`, with a sign or without. */
  readSigned(text: string, start: number): number {
    const first = text.charCodeAt(start);
    const from = first === MINUS || first === PLUS ? start + 1 : start;
    const end = this.read(text, from);
    if (first === MINUS) this.value = -this.value;
    return end === from ? start : end;
  }
}

function exponentEnd(text: string, start: number): number {
  if (start + 1 >= text.length || (text.charCodeAt(start) | LOWER_CASE) !== LOWER_E) return start;
  const sign = text.charCodeAt(start + 1);
  const from = sign === PLUS || sign === MINUS ? start + 2 : start + 1;
  let end = from;
  while (end < text.length && text.charCodeAt(end) >= ZERO && text.charCodeAt(end) <= NINE) end++;
  return end > from ? end : start;
}
