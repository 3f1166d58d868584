import { inspect } from 'node:util';

/**
 * A table that may be too large for one string. Iterating gives it piece by piece; `String(text)`,
 * a template, `console.log` and `JSON.stringify` give it whole.
 */
export interface ExportedText extends Iterable<string> {
  toString(): string;
}

export function exportedText(pieces: () => Iterator<string>): ExportedText {
  return new TextPieces(pieces);
}

class TextPieces {
  readonly #pieces: () => Iterator<string>;

  constructor(pieces: () => Iterator<string>) {
    this.#pieces = pieces;
  }

  [Symbol.iterator](): Iterator<string> {
    return this.#pieces();
  }

  toString(): string {
    return [...this].join('');
  }

  toJSON(): string {
    return this.toString();
  }

  [inspect.custom](): string {
    return this.toString();
  }
}

// What takes only a string, such as writeFileSync, refuses the pieces by this name.
Object.defineProperty(TextPieces, 'name', { value: 'TextPieces (use String(text), or the option out)' });
// A script without types may still treat the text as a string.
for (const name of Object.getOwnPropertyNames(String.prototype)) {
  if (name in TextPieces.prototype) continue;
  Object.defineProperty(TextPieces.prototype, name, {
    get(this: TextPieces): unknown {
      const whole = this.toString();
      const member: unknown = Reflect.get(Object(whole), name);
      return typeof member === 'function' ? member.bind(whole) : member;
    },
  });
}
