// Text .nl (Gay 2005, "Writing .nl Files"), with pairs as complementarity rows and SOS1 sets as suffixes.
// The format knows variables and rows by their places, so they are sorted, and their names go beside the file.

import { NO_NODE, type NonlinearParts } from '../../model/nonlinear/graph.ts';
import { GraphBuilder } from '../../model/nonlinear/graph-builder.ts';
import type { Problem } from '../../model/problem.ts';
import { rowOf } from '../../model/sparse.ts';
import { OutputNames, type Written } from '../output-names.ts';
import { withOwnVariables } from '../own-variables.ts';
import { upperTriangle } from '../products.ts';
import { ExpressionWriter } from './write-expressions.ts';

/** The groups of variables, in the file's order. */
const [CURVED, CURVED_INTEGER, LINEAR, BINARY, INTEGER] = [0, 1, 2, 3, 4];

/** A row, a pair or the objective. */
interface Body {
  readonly name: string;
  readonly root: number;
  readonly constant: number;
  /** Its coefficient by column. The columns of the nonlinear part are there too, with 0 if they have none. */
  readonly terms: Map<number, number>;
}

interface Constraint extends Body {
  /** Its line in the r segment; for a pair, that line without the variable. */
  readonly limits: string;
  readonly complement?: number;
}

export function writeNl(problem: Problem): Written {
  return new NlWriter(withOwnVariables(problem, true)).write();
}

class NlWriter {
  private readonly problem: Problem;
  private readonly names: OutputNames;
  private readonly expressions: ExpressionWriter;
  private readonly objective: Body;
  private readonly constraints: Constraint[];
  private readonly groups: Uint8Array;
  /** The column at each place of the file, and each column's place. */
  private readonly order: Int32Array;
  private readonly positions: Int32Array;
  private readonly lines: string[] = [];

  constructor(problem: Problem) {
    const { cost, integer, lower, upper } = problem;
    const parts = nonlinearParts(problem);
    this.problem = problem;
    this.names = new OutputNames(problem, { row: (name) => name.replace(/\p{Cc}|^\s|\s$/gu, '_') });
    this.expressions = new ExpressionWriter(parts.graph, cost.length);
    this.groups = integer.map((isInteger, j) =>
      !isInteger ? LINEAR : lower[j] === 0 && upper[j] === 1 ? BINARY : INTEGER,
    );
    const costs = [...cost.entries()].filter(([, value]) => value !== 0);
    this.objective = this.body(this.names.newRow('obj'), parts.objective, problem.offset, costs);
    const all = [...this.rows(parts.rows), ...this.pairs(parts.pairs)];
    this.constraints = [...all.filter(isCurved), ...all.filter((body) => !isCurved(body))];
    this.order = Int32Array.from(cost.keys()).sort((i, j) => this.groups[i] - this.groups[j] || i - j);
    this.positions = new Int32Array(cost.length);
    for (const [place, j] of this.order.entries()) this.positions[j] = place;
  }

  write(): Written {
    const { problem, lines, constraints, objective, order, positions, expressions, names } = this;
    this.addHeader();
    this.addSets();
    for (const [node, number] of expressions.defined) {
      lines.push(`V${number} 0 0`);
      expressions.write(lines, node, 0, positions);
    }
    for (const [i, body] of [...constraints, objective].entries()) {
      lines.push(body === objective ? `O0 ${problem.sense === 'max' ? 1 : 0}` : `C${i}`);
      expressions.write(lines, body.root, body.constant, positions);
    }
    this.addEntries(
      'x',
      '',
      [...(problem.start?.entries() ?? [])].filter(([, value]) => !Number.isNaN(value)),
    );
    if (constraints.length > 0) lines.push('r');
    for (const { limits, complement } of constraints)
      lines.push(complement === undefined ? limits : `${limits} ${positions[complement] + 1}`);
    if (order.length > 0) lines.push('b');
    for (const j of order) lines.push(limitsLine(problem.lower[j], problem.upper[j]));
    this.addColumnCounts();
    for (const [i, { terms }] of constraints.entries()) this.addEntries(`J${i} `, '', [...terms]);
    this.addEntries('G0 ', '', [...objective.terms]);
    const companions = {
      '.col': textOf(Array.from(order, (j) => names.columns[j])),
      '.row': textOf([...constraints, objective].map(({ name }) => name)),
    };
    return { text: textOf(lines), renamed: names.renamed, companions, order };
  }

  private body(name: string, root: number, constant: number, linear: Iterable<[number, number]>): Body {
    const terms = new Map(linear);
    for (const j of root === NO_NODE ? [] : this.expressions.columnsUnder(root)) {
      terms.set(j, terms.get(j) ?? 0);
      this.groups[j] = this.problem.integer[j] ? CURVED_INTEGER : CURVED;
    }
    return { name, root, constant, terms };
  }

  private rows(roots: Int32Array): Constraint[] {
    const { rows, rowLower, rowUpper } = this.problem;
    return this.names.rows.map((name, i) => ({
      ...this.body(name, roots[i], 0, entriesOf(rows, i)),
      limits: limitsLine(rowLower[i], rowUpper[i]),
    }));
  }

  /** A pair on a free variable is the equation g = 0. */
  private pairs(roots: Int32Array): Constraint[] {
    const { column, lower, upper, expression, constant } = this.problem.pairs;
    return this.names.pairs.map((name, k) => {
      const sides = (lower[k] > -Infinity ? 1 : 0) + (upper[k] < Infinity ? 2 : 0);
      const body = this.body(name, roots[k], sides === 0 ? 0 : constant[k], entriesOf(expression, k));
      return sides === 0
        ? { ...body, limits: `4 ${0 - constant[k]}` }
        : { ...body, limits: `5 ${sides}`, complement: column[k] };
    });
  }

  /** If both the objective and some rows are nonlinear, every nonlinear variable is declared for both, which is safe. */
  private addHeader(): void {
    const { problem, constraints, objective, names } = this;
    const count = (test: (constraint: Constraint) => boolean): number => constraints.filter(test).length;
    const sizeOf = (group: number): number => this.groups.filter((other) => other === group).length;
    const longest = (list: readonly string[]): number =>
      list.reduce((most, name) => Math.max(most, Buffer.byteLength(name)), 0);
    const [inRows, inObjective] = [count(isCurved), isCurved(objective) ? 1 : 0];
    const curved = sizeOf(CURVED) + sizeOf(CURVED_INTEGER);
    const byUse = (total: number): number[] =>
      inRows === 0 ? [0, 0, total] : inObjective ? [total, 0, 0] : [0, total, 0];
    const isPair = (constraint: Constraint): boolean => constraint.complement !== undefined;
    const starting = (text: string): number => count(({ limits }) => limits.startsWith(text));
    const offZero = count(
      ({ complement }) => complement !== undefined && ![0, -Infinity].includes(problem.lower[complement]),
    );
    const fields: [number[], string][] = [
      [
        [problem.cost.length, constraints.length, 1, starting('0'), starting('4')],
        'variables, rows, objectives, ranges, equations',
      ],
      [
        [
          inRows,
          inObjective,
          count((row) => isPair(row) && !isCurved(row)),
          count((row) => isPair(row) && isCurved(row)),
          starting('5 3'),
          offZero,
        ],
        'nonlinear rows, objectives; pairs: linear, nonlinear, boxed, off zero',
      ],
      [[0, 0], 'network rows'],
      [
        [inRows && curved, inObjective && curved, byUse(curved)[0]],
        'nonlinear variables in rows, objectives, both',
      ],
      [[0, 0, 0, 1], 'network variables, functions, arithmetic, flags'],
      [
        [sizeOf(BINARY), sizeOf(INTEGER), ...byUse(sizeOf(CURVED_INTEGER))],
        'binary, integer, nonlinear integer variables',
      ],
      [
        [constraints.reduce((total, { terms }) => total + terms.size, 0), objective.terms.size],
        'entries of the rows, of the objective',
      ],
      [[longest([...names.rows, ...names.pairs, objective.name]), longest(names.columns)], 'longest names'],
      [[...byUse(this.expressions.defined.size), 0, 0], 'defined variables'],
    ];
    // ASL reads 80 characters of a header line.
    this.lines.push(`g3 1 1 0\t# problem ${problem.name.replace(/[^\x21-\x7e]/g, '_').slice(0, 50)}`);
    for (const [numbers, meaning] of fields) this.lines.push(` ${numbers.join(' ')}\t# ${meaning}`);
  }

  private addSets(): void {
    const { starts, columns } = this.problem.sets;
    const numbers: [number, number][] = [];
    const weights: [number, number][] = [];
    for (let k = 0; k + 1 < starts.length; k++) {
      for (let at = starts[k]; at < starts[k + 1] && starts[k + 1] - starts[k] > 1; at++) {
        numbers.push([columns[at], k + 1]);
        weights.push([columns[at], at - starts[k] + 1]);
      }
    }
    this.addEntries('S0 ', ' sosno', numbers);
    this.addEntries('S4 ', ' ref', weights);
  }

  private addColumnCounts(): void {
    const { lines, positions } = this;
    if (positions.length === 0) return;
    const counts = new Int32Array(positions.length);
    for (const { terms } of this.constraints) for (const j of terms.keys()) counts[positions[j]]++;
    lines.push(`k${counts.length - 1}`);
    for (let place = 0, total = 0; place < counts.length - 1; place++) {
      total += counts[place];
      lines.push(`${total}`);
    }
  }

  /** A segment that opens with its count, and holds a value for some of the columns. */
  private addEntries(before: string, after: string, entries: [column: number, value: number][]): void {
    if (entries.length === 0) return;
    const { lines, positions } = this;
    lines.push(`${before}${entries.length}${after}`);
    for (const [j, value] of entries.sort((a, b) => positions[a[0]] - positions[b[0]]))
      lines.push(`${positions[j]} ${value}`);
  }
}

/** The problem's graph, with a quadratic objective in it too. */
function nonlinearParts(problem: Problem): NonlinearParts {
  const { nonlinear, rowNames, pairs } = problem;
  const graph = new GraphBuilder(nonlinear?.graph);
  const products = [...upperTriangle(problem)];
  const operands = products.map(({ i, j }) => graph.product(~i, ~j));
  const weights = products.map(({ i, j, value }) => (i === j ? value / 2 : value));
  let objective = nonlinear?.objective ?? NO_NODE;
  if (products.length > 0) {
    const others = objective === NO_NODE ? [] : [objective];
    objective = graph.sum({
      constant: 0,
      operands: [...operands, ...others],
      weights: [...weights, ...others.map(() => 1)],
    });
  }
  const rows = nonlinear?.rows ?? new Int32Array(rowNames.length).fill(NO_NODE);
  const roots = nonlinear?.pairs ?? new Int32Array(pairs.names.length).fill(NO_NODE);
  const operandless = { starts: new Int32Array(1), columns: new Int32Array(0), values: new Float64Array(0) };
  const empty = { operator: new Uint8Array(0), parameter: new Float64Array(0), operands: operandless };
  return graph.finish(objective, rows, roots) ?? { graph: empty, objective, rows, pairs: roots };
}

function isCurved({ root }: Body): boolean {
  return root !== NO_NODE;
}

function entriesOf(matrix: Problem['rows'], row: number): [number, number][] {
  const { columns, values } = rowOf(matrix, row);
  return Array.from(columns, (j, at) => [j, values[at]]);
}

function limitsLine(lower: number, upper: number): string {
  if (lower === upper) return `4 ${lower}`;
  if (lower > -Infinity) return upper < Infinity ? `0 ${lower} ${upper}` : `2 ${lower}`;
  return upper < Infinity ? `1 ${upper}` : '3';
}

function textOf(lines: readonly string[]): string {
  return lines.length === 0 ? '' : `${lines.join('\n')}\n`;
}
