import { Decimal } from './decimal.ts';

/** From this size on, a bound or right-hand side means infinity, as it does in CPLEX, Gurobi and SCIP. */
export const INFINITE_BOUND = 1e20;

const decimal = new Decimal();
const FORTRAN_DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)d[+-]?\d+$/i;
const INFINITY = /^[+-]?inf(?:inity)?$/i;

/** A decimal number or a spelling of infinity; NaN for anything else, including what only JavaScript takes. */
export function parseNumber(text: string): number {
  if (text === '') return Number.NaN;
  if (decimal.readSigned(text, 0) === text.length) return decimal.value;
  if (INFINITY.test(text)) return text[0] === '-' ? -Infinity : Infinity;
  if (FORTRAN_DECIMAL.test(text)) return Number(text.replace(/d/i, 'e'));
  return text[0] === '\u2212' ? parseNumber(text.replaceAll('\u2212', '-')) : Number.NaN;
}

export function toBound(value: number): number {
  return Math.abs(value) >= INFINITE_BOUND ? value * Infinity : value + 0;
}

/** False for NaN, and for the sizes that mean infinity. */
export function isCoefficient(value: number): boolean {
  return Math.abs(value) < INFINITE_BOUND;
}

/** The shortest text that reads back as the same double; infinity in the spelling that every solver takes. */
export function formatNumber(value: number): string {
  return Number.isFinite(value) ? String(value) : `${value < 0 ? '-' : ''}1e30`;
}
