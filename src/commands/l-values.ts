import { InputError } from '../model/errors.ts';

const MOST_VALUES = 1_000_000;
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/**
 * The values of L for a sweep, each once, in the order given. A spec is a list whose items are numbers,
 * `lin:FROM:TO:COUNT` or `log:FROM:TO:COUNT`.
 */
export function valuesOfL(spec: string | number | Iterable<number>): Float64Array {
  let values: number[];
  if (typeof spec === 'string') values = spec.split(',').flatMap((item) => expand(item.trim()));
  else if (typeof spec === 'number') values = [spec];
  else values = spec?.[Symbol.iterator] ? [...spec] : [];
  if (values.length === 0)
    throw usage('a sweep needs values of L, such as 0,0.5,10 or lin:0:5:101 or log:1e-3:1e3:1000');
  if (values.length > MOST_VALUES) throw tooMany();
  for (const L of values) {
    if (!(Number.isFinite(L) && L >= 0)) throw usage(`L must be a finite number >= 0, not ${L}`);
  }
  return Float64Array.from(new Set(values));
}

/** A decimal number or a fraction such as 2/9; null for anything else, even the empty text that `Number` takes. */
export function parseNumber(text: string): number | null {
  const parts = text.split('/').map((part) => part.trim());
  if (parts.length > 2 || !parts.every((part) => NUMBER.test(part))) return null;
  const value = Number(parts[0]) / Number(parts[1] ?? 1);
  return Number.isFinite(value) ? value : null;
}

function expand(item: string): number[] {
  const single = parseNumber(item);
  if (single !== null) return [single];
  const [scale, ...rest] = item.split(':');
  const [from, to, count] = rest.map(parseNumber);
  if (
    !['lin', 'log'].includes(scale) ||
    rest.length !== 3 ||
    from === null ||
    to === null ||
    count === null
  ) {
    throw usage(`L: "${item}" is not a number, lin:FROM:TO:COUNT or log:FROM:TO:COUNT`);
  }
  if (!Number.isInteger(count) || count < (from === to ? 1 : 2))
    throw usage(`L: the count in ${item} must be a whole number, 2 or more`);
  if (count > MOST_VALUES) throw tooMany();
  if (scale === 'log' && !(from > 0 && to > 0))
    throw usage(`L: both ends of ${item} must be above 0; to add 0, write 0,log:...`);
  const between = (a: number, b: number, k: number): number => a + ((b - a) * k) / (count - 1);
  return Array.from({ length: count }, (_, k) => {
    if (k === 0 || k === count - 1) return k === 0 ? from : to;
    const L = scale === 'lin' ? between(from, to, k) : 10 ** between(Math.log10(from), Math.log10(to), k);
    // So that a value meant to be 0.3, or a breakpoint, is not missed by rounding.
    return Number(L.toPrecision(15));
  });
}

function usage(reason: string): InputError {
  return new InputError('usage', reason);
}

function tooMany(): InputError {
  return new InputError('limit', `a sweep takes at most ${MOST_VALUES} values of L`);
}
