import type { InputError, InputErrorCode } from '../../model/errors.ts';
import { REFUSALS } from '../refusals.ts';
import { isCoefficient } from '../text/numbers.ts';
import type { Source } from '../text/source.ts';
import { lineOf } from './json.ts';

/** A JSON value that knows where it is, so that each access can fail with a line and a path. */
export class JsonNode {
  readonly value: unknown;
  private readonly source: Source;
  private readonly parent: JsonNode | undefined;
  private readonly key: string | number;

  constructor(source: Source, value: unknown, parent?: JsonNode, key: string | number = '') {
    this.source = source;
    this.value = value;
    this.parent = parent;
    this.key = key;
  }

  has(key: string): boolean {
    return this.get(key).value !== undefined;
  }

  get(key: string): JsonNode {
    const { value } = this;
    if (typeof value !== 'object' || value === null || Array.isArray(value)) throw this.mistyped('an object');
    return new JsonNode(this.source, (value as Record<string, unknown>)[key], this, key);
  }

  items(): JsonNode[] {
    if (!Array.isArray(this.value)) throw this.mistyped('an array');
    return this.value.map((item, k) => new JsonNode(this.source, item, this, k));
  }

  string(): string {
    if (typeof this.value !== 'string') throw this.mistyped('a string');
    return this.value;
  }

  /** This string as `known` spells it, whatever its letter case; the string itself if it is none of them. */
  keyword(known: readonly string[]): string {
    const text = this.string();
    return known.includes(text)
      ? text
      : (known.find((word) => word.toLowerCase() === text.trim().toLowerCase()) ?? text);
  }

  number(): number {
    if (typeof this.value !== 'number') throw this.mistyped('a number');
    return this.value;
  }

  coefficient(): number {
    const value = this.number();
    if (!isCoefficient(value)) throw this.error('invalid-model', REFUSALS.infiniteCoefficient(value));
    return value;
  }

  /** The item of `list` that this number, counted from 1, points to. */
  pick<T>(list: readonly T[]): T {
    const item = list[this.number() - 1];
    if (item === undefined) throw this.mistyped(`a whole number from 1 to ${list.length}`);
    return item;
  }

  error(code: InputErrorCode, reason: string): InputError {
    return this.source.error(code, reason, lineOf(this.source.text, this.path()));
  }

  mistyped(expected: string): InputError {
    const steps = this.path().map((key) => (typeof key === 'number' ? `[${key}]` : `.${key}`));
    const place = steps.slice(-8).join('').replace(/^\./, '') || 'the document';
    return this.error(
      'syntax',
      this.value === undefined ? `${place} is missing` : `${place} must be ${expected}`,
    );
  }

  private path(): (string | number)[] {
    return this.parent ? [...this.parent.path(), this.key] : [];
  }
}
