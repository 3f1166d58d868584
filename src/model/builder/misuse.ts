// What an untyped caller handed to the builder by mistake, and what to write instead.

import { InputError } from '../errors.ts';

export function isRow(value: unknown): boolean {
  return typeof value === 'object' && value !== null && 'body' in value && 'lower' in value;
}

export function isPromise(value: unknown): value is Promise<unknown> {
  return typeof value === 'object' && value !== null && 'then' in value;
}

function isList(value: unknown): boolean {
  return typeof value === 'object' && value !== null && Symbol.iterator in value;
}

export function misuse(reason: string): InputError {
  return new InputError('invalid-model', reason);
}

export function notAnOperand(place: string, value: unknown): InputError {
  const holds = (what: string, remedy: string): InputError =>
    misuse(`${place} holds ${what}, which is no number or expression${remedy && `; ${remedy}`}`);
  if (isRow(value))
    return holds('a row', 'give rows to constrain, and write a.minus(b) here in place of a.ge(b)');
  if (isPromise(value)) return holds('a promise', 'await it first');
  if (isList(value)) return holds('a list', 'add it up with sum(...), or pick one member');
  if (value === undefined) return holds('undefined', 'look for an index out of range or a missing return');
  if (typeof value === 'function') return holds('a function', 'call it');
  if (typeof value !== 'string') return holds(String(value), '');
  if (value.includes('[object Object]')) return holds('text', 'write a.plus(b), since a + b joins text');
  return holds(
    `the text "${value}"`,
    'convert a number with Number(...), and pass a variable itself, not its name',
  );
}

export function notARow(place: string, value: unknown): InputError {
  const needs = `${place} needs a constraint, made by le, ge, eq or between`;
  if (isPromise(value))
    return misuse(`${needs}, and has a promise; await the data before building the model`);
  if (isList(value))
    return misuse(`${needs}, and has a list; use constraints(name, sets, row) for many rows`);
  if (typeof value === 'boolean') return misuse(`${needs}; write a.eq(b), since a == b compares objects`);
  if (value === undefined)
    return misuse(`${needs}; look for a missing return, or return null to leave a row out`);
  return misuse(needs);
}

export function refuseOptions(place: string, others: object, known: string): void {
  for (const option in others)
    throw misuse(`${place} has the unknown option "${option}"; there are ${known}`);
}

/** A null would otherwise count as 0. */
export function requireNumbers(place: string, lower: unknown, upper: unknown): void {
  if (typeof lower === 'number' && typeof upper === 'number') return;
  if ([lower, upper].some((bound) => typeof bound === 'object' && bound !== null)) {
    throw misuse(
      `${place} takes numbers as bounds; write a bound that varies as a row, such as constrain(x.le(y))`,
    );
  }
  throw misuse(`${place} has the bounds ${lower} and ${upper}`);
}
