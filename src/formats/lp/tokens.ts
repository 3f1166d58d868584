import type { InputError, InputErrorCode } from '../../model/errors.ts';
import type { Source } from '../text/source.ts';
import { lastLine, quote } from '../text/text.ts';

export type Relation = '<=' | '>=' | '=';
export type TokenKind =
  'name' | 'number' | 'sign' | Relation | ':' | '::' | '[' | ']' | '*' | '^' | '/' | '->' | 'end';

export interface Token {
  readonly kind: TokenKind;
  readonly text: string;
  /** Of a number; 1 or -1 for a sign. */
  readonly value: number;
  readonly line: number;
  readonly startsLine: boolean;
  /** In the first column, where writers put section names. */
  readonly atMargin: boolean;
}

const NUMBER = /(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?/y;
const NAME_PART = /[^\s\p{Cc}+\-<>=:*^[\]\\\u2212\u2013\u2264\u2265]+/uy;
/** Gurobi writes indices in square brackets, as in `flow[a-b,2]`. */
const INDEX = /\[[^\s[\]\\]{0,255}\]/y;
const SYMBOL = /::|->|<=?|>=?|=[<>=]?|[-+:[\]*^/\u2212\u2013\u2264\u2265]/y;
const BLANK = /\s/;
const SYMBOL_KINDS: Readonly<Record<string, TokenKind>> = {
  '+': 'sign',
  '-': 'sign',
  '\u2212': 'sign',
  '\u2013': 'sign',
  '<': '<=',
  '=<': '<=',
  '\u2264': '<=',
  '>': '>=',
  '=>': '>=',
  '\u2265': '>=',
  '==': '=',
};

/** The tokens of an LP file, on demand. Line breaks are blanks, but each token knows whether one precedes it. */
export class Tokens {
  private readonly source: Source;
  private readonly text: string;
  private readonly ahead: Token[] = [];
  private position = 0;
  private line = 1;

  constructor(source: Source) {
    this.source = source;
    this.text = source.text;
  }

  peek(distance = 0): Token {
    while (this.ahead.length <= distance) this.ahead.push(this.scan());
    return this.ahead[distance];
  }

  next(): Token {
    return this.ahead.shift() ?? this.scan();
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
    const { text, line: previousLine, position: previousEnd } = this;
    this.skipBlanks();
    const { position: start, line } = this;
    let kind: TokenKind;
    if (start >= text.length) kind = 'end';
    else if (this.match(NUMBER)) kind = 'number';
    else if (this.match(SYMBOL)) {
      const symbol = text.slice(start, this.position);
      kind = SYMBOL_KINDS[symbol] ?? (symbol as TokenKind);
    } else if (text[start] !== ',' && text[start] !== '.' && this.match(NAME_PART)) {
      kind = 'name';
      while (text[this.position] === '[' && this.match(INDEX)) this.match(NAME_PART);
    } else {
      const hint = text[start] === ',' ? '; numbers take a decimal point and no separators' : '';
      throw this.source.error('syntax', `unexpected character ${quote(text[start])}${hint}`, line);
    }
    const word = text.slice(start, this.position);
    return {
      kind,
      text: word,
      value: kind === 'number' ? Number(word) : word === '+' ? 1 : -1,
      line,
      startsLine: line > previousLine || previousEnd === 0 || kind === 'end',
      atMargin: start === 0 || text[start - 1] === '\n',
    };
  }

  private match(pattern: RegExp): boolean {
    pattern.lastIndex = this.position;
    if (!pattern.test(this.text)) return false;
    this.position = pattern.lastIndex;
    return true;
  }

  private skipBlanks(): void {
    const { text } = this;
    while (this.position < text.length) {
      const character = text[this.position];
      if (character === '\\') {
        const end = text.indexOf('\n', this.position);
        this.position = end < 0 ? text.length : end;
        continue;
      }
      if (character === '\n') this.line++;
      else if (character !== ' ' && ((character > ' ' && character <= '~') || !BLANK.test(character))) return;
      this.position++;
    }
  }
}

export function isRelation(kind: TokenKind): kind is Relation {
  return kind === '<=' || kind === '>=' || kind === '=';
}
