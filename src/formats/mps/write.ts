// Free MPS. Fields sit in the fixed format's columns for as long as names and numbers fit there.

import { Draft } from '../../model/draft.ts';
import type { Problem } from '../../model/problem.ts';
import { rowOf, transpose } from '../../model/sparse.ts';
import { UniqueNames } from '../../model/unique-names.ts';
import { withoutOffset } from '../offset.ts';
import { OutputNames, shortened, type Written } from '../output-names.ts';
import { type Products, splitProducts, upperTriangle } from '../products.ts';
import { formatNumber } from '../text/numbers.ts';

/** Words that open a section in some reader, even when they are indented. */
const HEADING =
  /^(NAME|OBJ(SENSE?|NAME)|ROWS|COLUMNS|RHS|RANGES|BOUNDS|SOS|SETS|Q(UADOBJ|C?MATRIX|SECTION)|CSECTION|INDICATORS|ENDATA|MARKER|LAZYCONS|(USER|MODEL)CUTS|DELAYEDROWS|GENCONS|PWL(OBJ|NAM|CON))$/i;
const UNDERSCORED_BY_PULP = /[-+[\]>/]/g;

interface Row {
  readonly name: string;
  readonly type: 'L' | 'G' | 'E';
  readonly rhs: number;
  readonly range?: number;
}

/** The format has no pairs, so the problem must have them as SOS1 sets already. */
export function writeMps(original: Problem): Written {
  const { linear, products } = splitProducts(original, 'MPS');
  // PuLP reads a plain MILP only, and there neither RANGES nor a constant in the objective.
  const isPlain = linear.sets.names.length + products.size === 0 && !linear.hessian;
  const problem = withoutCrossedBounds(isPlain && linear.offset !== 0 ? withoutOffset(linear) : linear);
  const members = new Set(Array.from(problem.sets.columns, (j) => problem.columnNames[j]));
  const names = new OutputNames(problem, {
    row: legalName,
    // A member named S1 or S2 passes for the start of another set.
    column: (name) =>
      legalName(HEADING.test(name) || (members.has(name) && /^S[12]$/i.test(name)) ? `_${name}` : name),
    set: (name) => legalName(HEADING.test(name) ? `_${name}` : name),
    blur: isPlain ? (name): string => name.replace(UNDERSCORED_BY_PULP, '_') : undefined,
  });
  const { columns } = names;
  const objective = names.newRow('obj');
  const rowsOf = names.rows.map((name, i) =>
    typedRows(name, problem.rowLower[i], problem.rowUpper[i], names, !isPlain && !products.has(i)),
  );
  const rows = rowsOf.flat();
  // HiGHS takes a vector that is named like a row or a column for that row or column.
  const taken = new UniqueNames([...columns, ...names.rows].filter((name) => /^(RHS|RNG|BND)/.test(name)));
  const vectors = { rhs: taken.claim('RHS'), range: taken.claim('RNG'), bound: taken.claim('BND') };
  const lines = [
    ...names.legend().map((line) => `* ${line}`),
    // COIN-OR takes a file for fixed format unless this line says FREE.
    `NAME          ${legalName(problem.name || 'model')} FREE`,
    ...(problem.sense === 'max' ? ['OBJSENSE', '    MAX'] : []),
    'ROWS',
    record('N', objective),
    ...rows.map(({ type, name }) => record(type, name)),
    'COLUMNS',
    ...columnLines(problem, columns, objective, rowsOf),
    'RHS',
    ...(problem.offset === 0 ? [] : [record('', vectors.rhs, objective, -problem.offset)]),
    ...rows.filter(({ rhs }) => rhs !== 0).map(({ name, rhs }) => record('', vectors.rhs, name, rhs)),
    ...section(
      'RANGES',
      rows.flatMap(({ name, range }) => (range === undefined ? [] : record('', vectors.range, name, range))),
    ),
    ...section(
      'BOUNDS',
      columns.flatMap((name, j) =>
        boundLines(vectors.bound, name, problem.lower[j], problem.upper[j], problem.integer[j] === 1),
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
    ...[...products].flatMap(([i, terms]) =>
      rowsOf[i].flatMap(({ name }) => productLines(name, terms, columns)),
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
  const plain = shortened(name).replace(/[\s\p{C}]/gu, '_');
  return /^[$*]|^[+-]$|^'MARKER'$/i.test(plain) ? `_${plain}` : plain;
}

/** A row with two limits becomes two rows where RANGES cannot be used, or cannot say that they cross. */
function typedRows(
  name: string,
  lower: number,
  upper: number,
  names: OutputNames,
  allowsRange: boolean,
): Row[] {
  if (lower === upper) return [{ name, type: 'E', rhs: lower }];
  if (lower === -Infinity) return [{ name, type: 'L', rhs: upper }];
  if (upper === Infinity) return [{ name, type: 'G', rhs: lower }];
  if (lower > upper || !allowsRange) {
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

/**
 * Readers differ on the default upper bound of an integer column, so it is spelled out. PuLP takes PL
 * to set the lower bound too, so PL comes first.
 */
function boundLines(
  vector: string,
  name: string,
  lower: number,
  upper: number,
  isInteger: boolean,
): string[] {
  if (lower === upper) return [record('FX', vector, name, lower)];
  if (lower === -Infinity && upper === Infinity) return [record('FR', vector, name)];
  const lines = isInteger && upper === Infinity ? [record('PL', vector, name)] : [];
  if (lower === -Infinity) lines.push(record('MI', vector, name));
  else if (lower !== 0) lines.push(record('LO', vector, name, lower));
  if (upper < Infinity) lines.push(record('UP', vector, name, upper));
  return lines;
}

function setLines({ sets }: Problem, k: number, name: string, columns: readonly string[]): string[] {
  const members = Array.from(sets.columns.subarray(sets.starts[k], sets.starts[k + 1]), (j, at) =>
    record('', columns[j], String(at + 1)),
  );
  return members.length === 0 ? [] : [record('S1', name), ...members];
}

/** QCMATRIX holds all of Q in x'Qx. */
function productLines(row: string, products: Products, columns: readonly string[]): string[] {
  const entries = products.flatMap(({ first, second, value }) =>
    first === second
      ? [{ first, second, value }]
      : [
          { first, second, value: value / 2 },
          { first: second, second: first, value: value / 2 },
        ],
  );
  entries.sort((a, b) => a.first - b.first || a.second - b.second);
  return [
    `QCMATRIX   ${row}`,
    ...entries.map(({ first, second, value }) => record('', columns[first], columns[second], value)),
  ];
}

function section(title: string, lines: readonly string[]): string[] {
  return lines.length === 0 ? [] : [title, ...lines];
}

function marker(kind: 'INTORG' | 'INTEND'): string {
  return `${record('', 'MARKER', "'MARKER'").padEnd(39)}'${kind}'`;
}

function record(type: string, first: string, second = '', value?: number): string {
  const number = value === undefined ? '' : formatNumber(value);
  return ` ${type.padEnd(2)} ${padded(first)}  ${padded(second)}  ${number}`.trimEnd();
}

/** Readers count columns in bytes. */
function padded(name: string): string {
  return name.length >= 8 ? name : name.padEnd(8 + name.length - Buffer.byteLength(name));
}
