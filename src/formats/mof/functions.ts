import type { GraphBuilder } from '../../model/nonlinear/graph-builder.ts';
import { Algebra } from '../algebra.ts';
import { LIMITS } from '../limits.ts';
import { Polynomial } from '../polynomial.ts';
import { REFUSALS } from '../refusals.ts';
import { quote } from '../text/text.ts';
import type { JsonNode } from './node.ts';

const FUNCTION_TYPES = [
  'Variable',
  'VectorOfVariables',
  ...['Scalar', 'Vector'].flatMap((shape) =>
    ['Affine', 'Quadratic', 'Nonlinear'].map((kind) => `${shape}${kind}Function`),
  ),
];

/** The `node_list` of a nonlinear function, with the nodes that have been multiplied out. */
interface Graph {
  readonly nodes: readonly JsonNode[];
  readonly values: Map<JsonNode, Polynomial>;
}

/** Turns each kind of MathOptFormat function into polynomials, one per output. */
export class MofFunctions {
  private readonly columns: ReadonlyMap<string, number>;
  readonly algebra: Algebra;
  private subject = '';

  constructor(
    document: JsonNode,
    columns: ReadonlyMap<string, number>,
    graph: GraphBuilder,
    fileBytes: number,
  ) {
    this.columns = columns;
    this.algebra = new Algebra(graph, fileBytes, (reason) => document.error('limit', reason));
  }

  /** `subject` names the row or objective in an error. */
  read(node: JsonNode, subject: string): Polynomial[] {
    this.subject = subject;
    const type = node.get('type').keyword(FUNCTION_TYPES);
    switch (type) {
      case 'Variable':
        return [this.variable(node.get('name'))];
      case 'VectorOfVariables':
        return node
          .get('variables')
          .items()
          .map((name) => this.variable(name));
      case 'ScalarAffineFunction':
      case 'ScalarQuadraticFunction':
      case 'VectorAffineFunction':
      case 'VectorQuadraticFunction':
        return this.fromTerms(node, type.startsWith('Vector'), type.includes('Quadratic'));
      case 'ScalarNonlinearFunction':
        return this.fromGraph(node, [node.get('root')]);
      case 'VectorNonlinearFunction':
        return this.fromGraph(node, node.get('rows').items());
      default:
        throw node.error('unsupported', `unknown function type ${quote(type)}`);
    }
  }

  private column(name: JsonNode): number {
    const column = this.columns.get(name.string());
    if (column === undefined) throw name.error('invalid-model', `unknown variable ${quote(name.string())}`);
    return column;
  }

  private variable(name: JsonNode): Polynomial {
    const result = new Polynomial();
    result.addTerm(this.column(name), 1);
    return result;
  }

  /** Quadratic terms are entries of the symmetric Q in x'Qx / 2, with each mirrored pair listed once. */
  private fromTerms(node: JsonNode, isVector: boolean, isQuadratic: boolean): Polynomial[] {
    const outputs = (isVector ? node.get('constants').items() : [node.get('constant')]).map(constantOf);
    const termsOf = (key: string): [Polynomial, JsonNode][] =>
      node
        .get(key)
        .items()
        .map((item) =>
          isVector ? [item.get('output_index').pick(outputs), item.get('scalar_term')] : [outputs[0], item],
        );
    for (const [output, term] of termsOf(isQuadratic ? 'affine_terms' : 'terms')) {
      output.addTerm(this.column(term.get('variable')), term.get('coefficient').coefficient());
    }
    for (const [output, term] of isQuadratic ? termsOf('quadratic_terms') : []) {
      const [first, second] = [this.column(term.get('variable_1')), this.column(term.get('variable_2'))];
      output.products.push({
        first,
        second,
        value: term.get('coefficient').coefficient() / (first === second ? 2 : 1),
      });
    }
    return outputs.map((output) => output.simplify());
  }

  private fromGraph(node: JsonNode, roots: readonly JsonNode[]): Polynomial[] {
    const graph: Graph = { nodes: node.get('node_list').items(), values: new Map() };
    // Writers list operands first, so this order keeps the recursion shallow however long a chain is.
    for (const listed of graph.nodes) this.listed(listed, graph, 0);
    return roots.map((root) => this.algebra.simplify(this.evaluate(root, graph, 0)));
  }

  private listed(node: JsonNode, graph: Graph, depth: number): Polynomial {
    const value = graph.values.get(node) ?? this.evaluate(node, graph, depth + 1);
    graph.values.set(node, value);
    return value;
  }

  private evaluate(node: JsonNode, graph: Graph, depth: number): Polynomial {
    if (depth > LIMITS.jsonDepth) {
      throw node.error(
        'limit',
        `an expression refers to itself, or is nested more than ${LIMITS.jsonDepth} deep`,
      );
    }
    if (typeof node.value === 'number') return constantOf(node);
    if (typeof node.value === 'string') return this.variable(node);
    const type = node.get('type').string().toLowerCase();
    if (type === 'real') return constantOf(node.get('value'));
    if (type === 'variable') return this.variable(node.get('name'));
    if (type === 'complex') throw node.error('unsupported', 'complex numbers are not supported');
    const result = new Polynomial();
    if (type === 'node') {
      this.algebra.add(result, this.listed(node.get('index').pick(graph.nodes), graph, depth), 1);
      return result;
    }
    const operands = node
      .get('args')
      .items()
      .map((operand) => this.evaluate(operand, graph, depth + 1));
    if (operands.length === 0) throw node.get('args').mistyped('a list of one operand or more');
    if (type === '*') return operands.reduce((product, operand) => this.product(product, operand));
    if (type === 'abs2') return this.product(operands[0], operands[0]);
    if (type === '+' || type === '-') {
      for (const [k, operand] of operands.entries()) {
        this.algebra.add(result, operand, type === '-' && (k > 0 || operands.length === 1) ? -1 : 1);
      }
    } else {
      const operator = type === 'atan' && operands.length === 2 ? 'atan2' : type;
      if (!this.algebra.apply(result, operator, operands, 1))
        throw node.error('unsupported', REFUSALS.operator(this.subject, quote(operator)));
    }
    return result;
  }

  private product(a: Polynomial, b: Polynomial): Polynomial {
    const result = new Polynomial();
    this.algebra.apply(result, '*', [a, b], 1);
    return result;
  }
}

function constantOf(node: JsonNode): Polynomial {
  const result = new Polynomial();
  result.constant = node.coefficient();
  return result;
}
