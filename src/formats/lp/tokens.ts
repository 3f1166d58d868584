import type { InputError, InputErrorCode } from '../../model/errors.ts';
import { Decimal } from '../text/decimal.ts';
import type { Source } from '../text/source.ts';
import { ASCII, asciiCodes, lastLine, quote } from '../text/text.ts';
import { hashOf, hashStep, Words } from '../text/words.ts';

export type Relation = '<=' | '>=' | '=';
export type TokenKind =
  'name' | 'number' | 'sign' | Relation | ':' | '::' | '[' | ']' | '*' | '^' | '/' | '->' | 'end';

/** The fields are only declared, since defining each before it is set doubles the cost of a token. */
export class Token {
  declare readonly kind: TokenKind;
  /** Of a number, its value; of a sign, 1 or -1; of a name, its number among the file's words. */
  declare readonly value: number;
  declare readonly start: number;
  declare readonly end: number;
  declare readonly line: number;
  /** The blanks before it if it opens its line, and else -1. */
  declare readonly indent: number;
  declare private readonly whole: string;

  constructor(whole: string, kind: TokenKind, value: number, place: Readonly<Place>) {
    this.whole = whole;
    this.kind = kind;
    this.value = value;
    this.start = place.start;
    this.end = place.end;
    this.line = place.line;
    this.indent = place.indent;
  }

  get text(): string {
    return this.whole.slice(this.start, this.end);
  }

  get startsLine(): boolean {
    return this.indent >= 0;
  }
}

interface Place {
  start: number;
  end: number;
  line: number;
  indent: number;
}

const NAME_PART = /[^\s\p{Cc}+\-<>=:*^[\]\\\u2212\u2013\u2264\u2265]+/uy;
/** Gurobi writes indices in square brackets, as in `flow[a-b,2]`. */
const INDEX = /\[[^\s[\]\\]{0,255}\]/y;
const SYMBOL = /::|->|<=?|>=?|=[<>=]?|[-+:[\]*^/\u2212\u2013\u2264\u2265]/y;
const BLANK = /\s/;
const SYMBOL_KINDS = new Map<string, TokenKind>([
  ...spellings('sign', '\u2212', '\u2013'),
  ...spellings('<=', '<=', '<', '=<', '\u2264'),
  ...spellings('>=', '>=', '>', '=>', '\u2265'),
  ...spellings('=', '=', '=='),
  ...spellings('::', '::'),
]);
const [NEWLINE, SPACE, PLUS, MINUS, COLON, OPEN, BACKSLASH, GREATER] = Array.from('\n +-:[\\>', (character) =>
  character.charCodeAt(0),
);
const ASCII_CHARACTERS = Array.from({ length: ASCII }, (_, code) => String.fromCharCode(code));
const IN_NAME = Uint8Array.from(ASCII_CHARACTERS, (character) =>
  Number(new RegExp(NAME_PART).test(character)),
);
const OPENS_NAME = IN_NAME.map((isInName, code) => (/[\d.,/]/.test(ASCII_CHARACTERS[code]) ? 0 : isInName));
const ENDS_TERM = Uint8Array.from({ length: ASCII + 1 }, (_, code) =>
  Number(/[-+<>=]/.test(String.fromCharCode(code))),
);
/** A power of two, beyond the farthest that the readers look ahead. */
const WINDOW = 16;

/** The tokens of an LP file, on demand. Line breaks are blanks, but each token knows whether one precedes it. */
export class Tokens {
  readonly words: Words;
  private readonly source: Source;
  readonly text: string;
  private readonly codes: Uint8Array;
  private readonly decimal = new Decimal();
  /** A ring of the tokens from number `taken` up to `scanned`. */
  private readonly window: Token[] = [];
  private taken = 0;
  private scanned = 0;
  /** Of the last token scanned. */
  private readonly place: Place = { start: 0, end: 0, line: 1, indent: 0 };

  constructor(source: Source) {
    this.source = source;
    this.text = source.text;
    this.codes = asciiCodes(this.text, source.bytes);
    this.words = new Words(this.text, this.codes);
  }

  peek(distance = 0): Token {
    const wanted = this.taken + distance;
    while (this.scanned <= wanted) this.window[this.scanned++ & (WINDOW - 1)] = this.scan();
    return this.window[wanted & (WINDOW - 1)];
  }

  next(): Token {
    const token = this.peek();
    this.taken++;
    return token;
  }

  skip(count: number): void {
    for (let k = 0; k < count; k++) this.next();
  }

  accept(kind: TokenKind): boolean {
    if (this.peek().kind !== kind) return false;
    this.next();
    return true;
  }

  expect(kind: TokenKind, expected: string): Token {
    if (this.peek().kind !== kind) throw this.unexpected(expected);
    return this.next();
  }

  /**
   * From the sign ahead, takes terms as plain as `- 2.5 name` without making tokens of them, since they are most
   * of a large file. It leaves the first term that is less plain, or that `take` declines.
   */
  takePlainTerms(take: (word: number, value: number) => boolean): void {
    const { text, codes, decimal, place } = this;
    let { start: at, line } = this.peek();
    while (codes[at] === PLUS || codes[at] === MINUS) {
      const digits = pastSpaces(codes, at + 1);
      const digitsEnd = decimal.read(text, digits);
      const value = (codes[at] === PLUS ? 1 : -1) * (digitsEnd > digits ? decimal.value : 1);
      const start = pastSpaces(codes, digitsEnd);
      if (!(codes[start] < ASCII && OPENS_NAME[codes[start]] === 1)) return;
      let end = start;
      let hash = 0;
      for (; end < codes.length && codes[end] < ASCII && IN_NAME[codes[end]] === 1; end++)
        hash = hashStep(hash, codes[end]);
      at = pastSpaces(codes, end);
      const wraps = codes[at] === NEWLINE;
      if (wraps) at = pastSpaces(codes, at + 1);
      if (ENDS_TERM[codes[at]] !== 1 || !take(this.words.intern(start, end, hash), value)) return;
      this.scanned = this.taken;
      place.end = end;
      place.line = line;
      if (wraps) line++;
    }
  }

  unexpected(expected: string, token = this.peek()): InputError {
    const reason =
      token.kind === 'end'
        ? `the file ends where ${expected} should follow; it may be cut short`
        : `expected ${expected}, found ${quote(token.text)}`;
    return this.error('syntax', reason, token);
  }

  error(code: InputErrorCode, reason: string, token = this.peek()): InputError {
    return this.source.error(code, reason, token.kind === 'end' ? lastLine(this.text) : token.line);
  }

  private scan(): Token {
    const { text, codes, place } = this;
    this.skipBlanks();
    const { start } = place;
    if (start === codes.length) return this.token('end', 0, start);
    const code = codes[start];
    if (code < ASCII && OPENS_NAME[code] === 1) return this.name();
    const following = start + 1 < codes.length ? codes[start + 1] : SPACE;
    if (code === PLUS) return this.token('sign', 1, start + 1);
    if (code === MINUS && following !== GREATER) return this.token('sign', -1, start + 1);
    if (code === COLON && following !== COLON) return this.token(':', 0, start + 1);
    const numberEnd = this.decimal.read(text, start);
    if (numberEnd > start) return this.token('number', this.decimal.value, numberEnd);
    const symbolEnd = this.match(SYMBOL, start);
    if (symbolEnd > start) {
      const symbol = text.slice(start, symbolEnd);
      return this.token(SYMBOL_KINDS.get(symbol) ?? (symbol as TokenKind), -1, symbolEnd);
    }
    if (code >= ASCII && this.match(NAME_PART, start) > start) return this.name();
    const hint = text[start] === ',' ? '; numbers take a decimal point and no separators' : '';
    throw this.source.error('syntax', `unexpected character ${quote(text[start])}${hint}`, place.line);
  }

  private name(): Token {
    const { text, codes } = this;
    const { start } = this.place;
    let end = start;
    let hash = 0;
    let code = 0;
    for (; end < codes.length; end++) {
      code = codes[end];
      if (code >= ASCII || IN_NAME[code] === 0) break;
      hash = hashStep(hash, code);
    }
    if (code >= ASCII || code === OPEN) {
      end = this.match(NAME_PART, end);
      for (let past = this.match(INDEX, end); past > end; past = this.match(INDEX, end))
        end = this.match(NAME_PART, past);
      hash = hashOf(text, start, end);
    }
    return this.token('name', this.words.intern(start, end, hash), end);
  }

  private token(kind: TokenKind, value: number, end: number): Token {
    this.place.end = end;
    return new Token(this.text, kind, value, this.place);
  }

  /** Where a match at `start` ends; `start` if there is none. */
  private match(pattern: RegExp, start: number): number {
    pattern.lastIndex = start;
    return pattern.test(this.text) ? pattern.lastIndex : start;
  }

  /** Moves `place` to the start of the next token. */
  private skipBlanks(): void {
    const { text, codes, place } = this;
    let lineStart = place.end === 0 ? 0 : -1;
    let at = place.end;
    for (; at < codes.length; at++) {
      const code = codes[at];
      if (code === SPACE) continue;
      if (code === NEWLINE) {
        place.line++;
        lineStart = at + 1;
      } else if (code === BACKSLASH) {
        const end = text.indexOf('\n', at);
        at = (end < 0 ? text.length : end) - 1;
      } else if ((code > SPACE && code < ASCII) || !BLANK.test(text[at])) break;
    }
    place.start = at;
    place.indent = at === codes.length ? 0 : lineStart < 0 ? -1 : at - lineStart;
  }
}

function pastSpaces(codes: Uint8Array, start: number): number {
  let at = start;
  while (at < codes.length && codes[at] === SPACE) at++;
  return at;
}

function spellings(kind: TokenKind, ...symbols: string[]): [string, TokenKind][] {
  return symbols.map((symbol) => [symbol, kind]);
}

export function isRelation(kind: TokenKind): kind is Relation {
  return kind === '<=' || kind === '>=' || kind === '=';
}
