// CPLEX LP, in the subset that CPLEX, Gurobi, SCIP and CBC all read.

import { Draft } from '../../model/draft.ts';
import type { Problem } from '../../model/problem.ts';
import { rowOf } from '../../model/sparse.ts';
import { UniqueNames } from '../../model/unique-names.ts';
import { LONGEST_NAME, OutputNames, type Written } from '../output-names.ts';
import { upperTriangle } from '../products.ts';
import { formatNumber } from '../text/numbers.ts';
import { isReservedWord } from './sections.ts';

const LINE_WIDTH = 100;

/** The format has no pairs, so the problem must have them as SOS1 sets already. */
export function writeLp(original: Problem): Written {
  const problem = withoutOffset(original);
  const names = new OutputNames(problem, legalName, legalColumnName);
  const { columns } = names;
  const lines = [
    `\\ ${problem.name.replace(/\s+/g, ' ')}`,
    ...names.renamed.map(({ from, to }) => `\\ ${to} stands for ${JSON.stringify(from)}`),
    problem.sense === 'max' ? 'Maximize' : 'Minimize',
    wrap([`${names.newRow('obj')}:`, ...objectiveTerms(problem, columns)]),
    'Subject To',
    ...names.rows.flatMap((_, i) => rowLines(problem, i, names)),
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
  const plain = name
    .slice(0, LONGEST_NAME)
    .replaceAll('[', '(')
    .replaceAll(']', ')')
    .replace(/[\s\p{C}+\-<>=:*^\\/|\u2212\u2013\u2264\u2265]/gu, '_');
  return /^[\d.,]/.test(plain) || isReservedWord(plain) ? `_${plain}` : plain;
}

/** After a coefficient, CPLEX takes `e`, `e1` or `ee` for an exponent. */
function legalColumnName(name: string): string {
  return legalName(name).replace(/^(?=e($|[\de]))/i, '_');
}

/** Gurobi and CBC misread a bare number in the objective, so the constant becomes the cost of a column fixed at 1. */
function withoutOffset(problem: Problem): Problem {
  if (problem.offset === 0 && problem.cost.length > 0) return problem;
  const draft = new Draft(problem);
  draft.addColumn(new UniqueNames(problem.columnNames).claim('Constant'), {
    cost: problem.offset,
    lower: 1,
    upper: 1,
  });
  return { ...problem, ...draft.finishProgram(), offset: 0 };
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
function rowLines(problem: Problem, i: number, names: OutputNames): string[] {
  const row = rowOf(problem.rows, i);
  const terms = Array.from(row.columns, (j, at) => term(row.values[at], names.columns[j]));
  if (terms.length === 0) terms.push(term(0, names.columns[0]));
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
