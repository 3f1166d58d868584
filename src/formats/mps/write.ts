// Free MPS. Fields sit in the fixed format's columns for as long as names and numbers fit there.

import { Draft } from '../../model/draft.ts';
import type { Problem } from '../../model/problem.ts';
import { rowOf, transpose } from '../../model/sparse.ts';
import { LONGEST_NAME, OutputNames, type Written } from '../output-names.ts';
import { upperTriangle } from '../products.ts';
import { formatNumber } from '../text/numbers.ts';

interface Row {
  readonly name: string;
  readonly type: 'L' | 'G' | 'E';
  readonly rhs: number;
  readonly range?: number;
}

/** The format has no pairs, so the problem must have them as SOS1 sets already. */
export function writeMps(original: Problem): Written {
  const problem = withoutCrossedBounds(original);
  const members = new Set(Array.from(problem.sets.columns, (j) => problem.columnNames[j]));
  // SCIP takes a member named S1 or S2 for the start of another set.
  const names = new OutputNames(problem, legalName, (name) =>
    legalName(members.has(name) && /^S[12]$/.test(name) ? `_${name}` : name),
  );
  const { columns } = names;
  const objective = names.newRow('obj');
  const rowsOf = names.rows.map((name, i) =>
    typedRows(name, problem.rowLower[i], problem.rowUpper[i], names),
  );
  const rows = rowsOf.flat();
  const lines = [
    ...names.renamed.map(({ from, to }) => `* ${to} stands for ${JSON.stringify(from)}`),
    // COIN-OR takes a file for fixed format unless this line says FREE.
    `NAME          ${legalName(problem.name || 'model')} FREE`,
    ...(problem.sense === 'max' ? ['OBJSENSE', '    MAX'] : []),
    'ROWS',
    record('N', objective),
    ...rows.map(({ type, name }) => record(type, name)),
    'COLUMNS',
    ...columnLines(problem, columns, objective, rowsOf),
    'RHS',
    ...(problem.offset === 0 ? [] : [record('', 'RHS', objective, -problem.offset)]),
    ...rows.filter(({ rhs }) => rhs !== 0).map(({ name, rhs }) => record('', 'RHS', name, rhs)),
    ...section(
      'RANGES',
      rows.flatMap(({ name, range }) => (range === undefined ? [] : record('', 'RNG', name, range))),
    ),
    ...section(
      'BOUNDS',
      columns.flatMap((name, j) =>
        boundLines(name, problem.lower[j], problem.upper[j], problem.integer[j] === 1),
      ),
    ),
    ...section(
      'SOS',
      names.sets.flatMap((name, k) => setLines(problem, k, name, columns)),
    ),
    ...section(
      'QUADOBJ',
      Array.from(upperTriangle(problem), ({ i, j, value }) => record('', columns[i], columns[j], value)),
    ),
    'ENDATA',
  ];
  return { text: `${lines.join('\n')}\n`, renamed: names.renamed };
}

/** CBC rejects a file in which a column's bounds cross. With the upper one as a row, it finds the model infeasible. */
function withoutCrossedBounds(problem: Problem): Problem {
  const crossed = [...problem.lower.keys()].filter((j) => problem.lower[j] > problem.upper[j]);
  if (crossed.length === 0) return problem;
  const draft = new Draft(problem);
  for (const j of crossed) {
    draft.addRow(
      `${problem.columnNames[j]}_upper`,
      { columns: [j], values: [1] },
      -Infinity,
      problem.upper[j],
    );
    draft.upper[j] = Infinity;
  }
  return { ...problem, ...draft.finishProgram() };
}

function legalName(name: string): string {
  const plain = name.slice(0, LONGEST_NAME).replace(/[\s\p{C}]/gu, '_');
  return /^[$*]|^[+-]$|^'MARKER'$/i.test(plain) ? `_${plain}` : plain;
}

/** RANGES cannot say that limits cross, so such a row becomes two. */
function typedRows(name: string, lower: number, upper: number, names: OutputNames): Row[] {
  if (lower === upper) return [{ name, type: 'E', rhs: lower }];
  if (lower === -Infinity) return [{ name, type: 'L', rhs: upper }];
  if (upper === Infinity) return [{ name, type: 'G', rhs: lower }];
  if (lower > upper) {
    return [
      { name, type: 'G', rhs: lower },
      { name: names.newRow(`${name}_upper`), type: 'L', rhs: upper },
    ];
  }
  // The far limit is recovered by a sum, whose rounding is harmless if that limit is the larger in size.
  const range = upper - lower;
  return [
    Math.abs(lower) <= Math.abs(upper)
      ? { name, type: 'G', rhs: lower, range }
      : { name, type: 'L', rhs: upper, range },
  ];
}

function columnLines(
  problem: Problem,
  columns: readonly string[],
  objective: string,
  rowsOf: readonly Row[][],
): string[] {
  const byColumn = transpose(problem.rows, columns.length);
  const lines: string[] = [];
  for (const [j, name] of columns.entries()) {
    const entries = rowOf(byColumn, j);
    if (problem.integer[j] && !problem.integer[j - 1]) lines.push(marker('INTORG'));
    if (problem.cost[j] !== 0 || entries.columns.length === 0)
      lines.push(record('', name, objective, problem.cost[j]));
    for (const [at, i] of entries.columns.entries()) {
      for (const row of rowsOf[i]) lines.push(record('', name, row.name, entries.values[at]));
    }
    if (problem.integer[j] && !problem.integer[j + 1]) lines.push(marker('INTEND'));
  }
  return lines;
}

/** Readers differ on the default upper bound of an integer column, so it is spelled out. */
function boundLines(name: string, lower: number, upper: number, isInteger: boolean): string[] {
  if (lower === upper) return [record('FX', 'BND', name, lower)];
  if (lower === -Infinity && upper === Infinity) return [record('FR', 'BND', name)];
  const lines: string[] = [];
  if (lower === -Infinity) lines.push(record('MI', 'BND', name));
  else if (lower !== 0) lines.push(record('LO', 'BND', name, lower));
  if (upper < Infinity) lines.push(record('UP', 'BND', name, upper));
  else if (isInteger) lines.push(record('PL', 'BND', name));
  return lines;
}

function setLines({ sets }: Problem, k: number, name: string, columns: readonly string[]): string[] {
  const members = Array.from(sets.columns.subarray(sets.starts[k], sets.starts[k + 1]), (j, at) =>
    record('', columns[j], String(at + 1)),
  );
  return members.length === 0 ? [] : [record('S1', name), ...members];
}

function section(title: string, lines: readonly string[]): string[] {
  return lines.length === 0 ? [] : [title, ...lines];
}

function marker(kind: 'INTORG' | 'INTEND'): string {
  return `${record('', 'MARKER', "'MARKER'").padEnd(39)}'${kind}'`;
}

function record(type: string, first: string, second = '', value?: number): string {
  const number = value === undefined ? '' : formatNumber(value);
  return ` ${type.padEnd(2)} ${first.padEnd(8)}  ${second.padEnd(8)}  ${number}`.trimEnd();
}
