// CPLEX LP, in the subset that CPLEX, Gurobi, SCIP and CBC all read.

import type { Problem } from '../../model/problem.ts';
import { rowOf } from '../../model/sparse.ts';
import { withoutOffset } from '../offset.ts';
import { OutputNames, shortened, type Written } from '../output-names.ts';
import { type Products, splitProducts, upperTriangle } from '../products.ts';
import { formatNumber } from '../text/numbers.ts';
import { isReservedWord } from './sections.ts';

const LINE_WIDTH = 100;

/** The format has no pairs, so the problem must have them as SOS1 sets already. */
export function writeLp(original: Problem): Written {
  const { linear, products } = splitProducts(original, 'LP');
  const problem = withoutOffset(linear);
  const names = new OutputNames(problem, { row: legalName, column: legalColumnName, set: legalSetName });
  const { columns } = names;
  const lines = [
    `\\ ${shortened(problem.name.replace(/[\s\p{C}]+/gu, ' '))}`,
    ...names.legend().map((line) => `\\ ${line}`),
    problem.sense === 'max' ? 'Maximize' : 'Minimize',
    wrap([`${names.newRow('obj')}:`, ...objectiveTerms(problem, columns)]),
    'Subject To',
    ...names.rows.flatMap((_, i) => rowLines(problem, i, names, products.get(i))),
    ...section(
      'Bounds',
      columns.flatMap((name, j) => boundLine(name, problem.lower[j], problem.upper[j])),
    ),
    ...section(
      'Generals',
      columns.filter((_, j) => problem.integer[j]).map((name) => ` ${name}`),
    ),
    ...section(
      'SOS',
      names.sets.flatMap((name, k) => setLines(problem, k, name, columns)),
    ),
    'End',
  ];
  return { text: `${lines.join('\n')}\n`, renamed: names.renamed };
}

/** Brackets become parentheses, as in Pyomo's files, and whatever else a reader may take for syntax an underscore. */
function legalName(name: string): string {
  const plain = shortened(name)
    .replaceAll('[', '(')
    .replaceAll(']', ')')
    .replace(/[\s\p{C}+\-<>=:*^\\/|\u2212\u2013\u2264\u2265]/gu, '_');
  return /^[\d.,]/.test(plain) || isReservedWord(plain) ? `_${plain}` : plain;
}

/** After a coefficient, CPLEX takes `e`, `e1` or `ee` for an exponent. */
function legalColumnName(name: string): string {
  return legalName(name).replace(/^(?=e($|[\de]))/i, '_');
}

/** SCIP takes a set that is named like a variable for a member of the set before it. */
function legalSetName(name: string, isColumn: (name: string) => boolean): string {
  let legal = legalName(name);
  while (isColumn(legal)) legal += '_';
  return legal;
}

/** Every column is listed, since a reader numbers them by first use and never learns of an unused one. */
function objectiveTerms(problem: Problem, columns: readonly string[]): string[] {
  const products = Array.from(upperTriangle(problem), ({ i, j, value }) =>
    i === j ? term(value, `${columns[i]} ^2`) : term(2 * value, `${columns[i]} * ${columns[j]}`),
  );
  return [
    ...columns.map((name, j) => term(problem.cost[j], name)),
    ...(products.length > 0 ? ['+ [', ...products, '] / 2'] : []),
  ];
}

/** Readers disagree on ranges, so a row with two limits becomes two rows. */
function rowLines(problem: Problem, i: number, names: OutputNames, products: Products = []): string[] {
  const row = rowOf(problem.rows, i);
  const terms = Array.from(row.columns, (j, at) => term(row.values[at], names.columns[j]));
  if (terms.length + products.length === 0) terms.push(term(0, names.columns[0]));
  for (const [k, { first, second, value }] of products.entries()) {
    const factors = `${names.columns[first]} ${first === second ? '^2' : `* ${names.columns[second]}`}`;
    terms.push(`${k === 0 ? '+ [ ' : ''}${term(value, factors)}${k === products.length - 1 ? ' ]' : ''}`);
  }
  const line = (name: string, relation: string, limit: number): string =>
    wrap([`${name}:`, ...terms, `${relation} ${formatNumber(limit)}`]);
  const [name, lower, upper] = [names.rows[i], problem.rowLower[i], problem.rowUpper[i]];
  if (lower === upper) return [line(name, '=', lower)];
  if (upper === Infinity) return [line(name, '>=', lower)];
  if (lower === -Infinity) return [line(name, '<=', upper)];
  return [line(name, '>=', lower), line(names.newRow(`${name}_upper`), '<=', upper)];
}

function boundLine(name: string, lower: number, upper: number): string[] {
  if (lower === upper) return [` ${name} = ${lower}`];
  if (upper < Infinity) return [` ${lower === -Infinity ? '-inf' : lower} <= ${name} <= ${upper}`];
  if (lower === -Infinity) return [` ${name} free`];
  return lower === 0 ? [] : [` ${name} >= ${lower}`];
}

function setLines({ sets }: Problem, k: number, name: string, columns: readonly string[]): string[] {
  const members = Array.from(
    sets.columns.subarray(sets.starts[k], sets.starts[k + 1]),
    (j, at) => `${columns[j]}:${at + 1}`,
  );
  return members.length === 0 ? [] : [wrap([`${name}: S1::`, ...members])];
}

function section(title: string, lines: readonly string[]): string[] {
  return lines.length === 0 ? [] : [title, ...lines];
}

function term(value: number, name: string): string {
  return `${value < 0 ? '-' : '+'} ${Math.abs(value)} ${name}`;
}

function wrap(pieces: readonly string[]): string {
  const lines = [''];
  for (const piece of pieces) {
    const last = lines.length - 1;
    if (lines[last] !== '' && lines[last].length + piece.length >= LINE_WIDTH) lines.push(`   ${piece}`);
    else lines[last] += ` ${piece}`;
  }
  return lines.join('\n');
}
