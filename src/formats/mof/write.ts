// MathOptFormat 1.0, which keeps the pairs as `Complements` and the sets as `SOS1`.

import type { Terms } from '../../model/draft.ts';
import type { Problem } from '../../model/problem.ts';
import { rowOf } from '../../model/sparse.ts';
import { OutputNames, type Written } from '../output-names.ts';
import { withOwnVariables } from '../own-variables.ts';
import { type Products, splitProducts, upperTriangle } from '../products.ts';

export function writeMof(problem: Problem): Written {
  const { linear, products } = splitProducts(problem, 'MathOptFormat');
  return new MofWriter(withOwnVariables(linear, false), products).write();
}

interface AffineTerm {
  readonly coefficient: number;
  readonly variable: string;
}

class MofWriter {
  private readonly problem: Problem;
  private readonly names: OutputNames;
  private readonly variables: readonly string[];
  private readonly products: ReadonlyMap<number, Products>;
  private readonly constraints: object[] = [];

  constructor(problem: Problem, products: ReadonlyMap<number, Products>) {
    this.problem = problem;
    this.names = new OutputNames(problem, { row: (name) => name });
    this.variables = this.names.columns;
    this.products = products;
  }

  write(): Written {
    const { problem, names } = this;
    const { pairs, sets } = problem;
    for (const [i, name] of names.rows.entries()) this.addRow(name, i);
    for (const [k, j] of pairs.column.entries()) this.addPair(k, names.columns[j]);
    for (const [k, name] of names.sets.entries()) {
      const variables = Array.from(
        sets.columns.subarray(sets.starts[k], sets.starts[k + 1]),
        (j) => names.columns[j],
      );
      const set = { type: 'SOS1', weights: variables.map((_, at) => at + 1) };
      if (variables.length > 0)
        this.constraints.push({ name, function: { type: 'VectorOfVariables', variables }, set });
    }
    for (const [j, name] of names.columns.entries()) {
      this.addBounds(name, problem.lower[j], problem.upper[j]);
      if (problem.integer[j])
        this.constraints.push({ function: { type: 'Variable', name }, set: { type: 'Integer' } });
    }
    return { text: this.text(), renamed: names.renamed };
  }

  /** One variable or constraint a line, so that a message's line number points at it. */
  private text(): string {
    const list = (items: readonly object[]): string =>
      `[${items.map((item) => `\n    ${JSON.stringify(item)}`).join(',')}\n  ]`;
    const fields = [
      '"version": {"major":1,"minor":0}',
      `"name": ${JSON.stringify(this.problem.name)}`,
      `"variables": ${list(this.variables.map((name) => ({ name })))}`,
      `"objective": ${JSON.stringify({ sense: this.problem.sense, function: this.objective() })}`,
      `"constraints": ${list(this.constraints)}`,
    ];
    return `{\n  ${fields.join(',\n  ')}\n}\n`;
  }

  private objective(): object {
    const { problem, variables } = this;
    const terms = Array.from(problem.cost, (coefficient, j) => ({
      coefficient,
      variable: variables[j],
    })).filter(({ coefficient }) => coefficient !== 0);
    const products = Array.from(upperTriangle(problem), ({ i, j, value }) => ({
      first: i,
      second: j,
      value: i === j ? value / 2 : value,
    }));
    return this.scalarFunction(terms, products, problem.offset);
  }

  /** A square's coefficient is the entry of Q in x'Qx / 2. */
  private scalarFunction(terms: readonly AffineTerm[], products: Products, constant: number): object {
    if (products.length === 0) return { type: 'ScalarAffineFunction', terms, constant };
    const entries = products.map(({ first, second, value }) => ({
      coefficient: first === second ? 2 * value : value,
      variable_1: this.variables[first],
      variable_2: this.variables[second],
    }));
    return { type: 'ScalarQuadraticFunction', affine_terms: terms, quadratic_terms: entries, constant };
  }

  private addPair(k: number, variable: string): void {
    const { expression, constant } = this.problem.pairs;
    const terms = [
      ...this.terms(rowOf(expression, k)).map((term) => ({ output_index: 1, scalar_term: term })),
      { output_index: 2, scalar_term: { coefficient: 1, variable } },
    ];
    this.constraints.push({
      name: this.names.pairs[k],
      function: { type: 'VectorAffineFunction', terms, constants: [constant[k], 0] },
      set: { type: 'Complements', dimension: 2 },
    });
  }

  private addRow(name: string, i: number): void {
    const { rows, rowLower, rowUpper } = this.problem;
    const set = intervalSet(rowLower[i], rowUpper[i]);
    const body = this.scalarFunction(this.terms(rowOf(rows, i)), this.products.get(i) ?? [], 0);
    if (set) this.constraints.push({ name, function: body, set });
  }

  private addBounds(name: string, lower: number, upper: number): void {
    const set = intervalSet(lower, upper);
    if (set) this.constraints.push({ function: { type: 'Variable', name }, set });
  }

  private terms({ columns, values }: Terms): AffineTerm[] {
    return Array.from(columns, (j, at) => ({ coefficient: values[at], variable: this.variables[j] }));
  }
}

function intervalSet(lower: number, upper: number): object | null {
  if (lower === upper) return { type: 'EqualTo', value: lower };
  if (lower > -Infinity)
    return upper < Infinity ? { type: 'Interval', lower, upper } : { type: 'GreaterThan', lower };
  return upper < Infinity ? { type: 'LessThan', upper } : null;
}
