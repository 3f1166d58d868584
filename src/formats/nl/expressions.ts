// Expression graphs, in prefix notation (Gay 2005, tables 6 to 10). A stack of our own stands in for
// recursion, since a long sum may be written as a chain of `+`.

import type { GraphBuilder } from '../../model/nonlinear/graph-builder.ts';
import { Algebra } from '../algebra.ts';
import { LIMITS } from '../limits.ts';
import { Polynomial } from '../polynomial.ts';
import { REFUSALS } from '../refusals.ts';
import { quote } from '../text/text.ts';
import type { NlHeader } from './header.ts';
import { type NlInput, readIndex } from './input.ts';

const [PLUS, MINUS, NEGATE, SUM, SQUARE] = [0, 1, 16, 54, 77];

/** Operator names by opcode, in three tables by the number of operands. */
const UNARY = opcodes(
  '13 floor, 14 ceil, 15 abs, 34 not, 37 tanh, 38 tan, 39 sqrt, 40 sinh, 41 sin, 42 log10, 43 log, 44 exp, ' +
    '45 cosh, 46 cos, 47 atanh, 49 atan, 50 asinh, 51 asin, 52 acosh, 53 acos',
);
const BINARY = opcodes(
  '2 *, 3 /, 4 mod, 5 ^, 6 less, 20 or, 21 and, 22 <, 23 <=, 24 ==, 28 >=, 29 >, 30 !=, 48 atan2, 55 div, ' +
    '56 precision, 57 round, 58 trunc, 73 iff, 76 ^, 78 ^',
);
const OTHER = opcodes(
  '11 min, 12 max, 35 if-then-else, 59 count, 60 numberof, 61 numberof, 62 atleast, 63 atmost, ' +
    '64 a piecewise-linear term, 65 if-then-else, 66 exactly, 70 forall, 71 exists, 72 implies, 74 alldiff',
);

/** Adds `factor` times the next `count` nodes to `target`, or applies an operator whose operands have been read. */
type Step = { readonly target: Polynomial; readonly factor: number; readonly depth: number } & (
  | { count: number }
  | { readonly operator: string; readonly operands: readonly Polynomial[] }
);

export class NlExpressions {
  private readonly input: NlInput;
  private readonly header: NlHeader;
  readonly algebra: Algebra;
  private readonly defined = new Map<number, Polynomial>();
  private readonly steps: Step[] = [];
  private subject = '';

  constructor(input: NlInput, header: NlHeader, graph: GraphBuilder, fileBytes: number) {
    this.input = input;
    this.header = header;
    this.algebra = new Algebra(graph, fileBytes, (reason) => input.error('limit', reason));
  }

  /** `subject` names the row or objective in an error. */
  read(subject: string, result = new Polynomial()): Polynomial {
    const { steps } = this;
    this.subject = subject;
    steps.push({ target: result, factor: 1, count: 1, depth: 0 });
    for (let step = steps.pop(); step; step = steps.pop()) {
      if ('operator' in step) {
        if (!this.algebra.apply(step.target, step.operator, step.operands, step.factor))
          this.refuse(step.operator);
      } else if (step.count > 0) {
        if (--step.count > 0) steps.push(step);
        this.readNode(step.target, step.factor, step.depth + 1);
      }
      if (Math.max(step.depth, steps.length) > LIMITS.expressionDepth) {
        throw this.input.error('limit', `an expression is nested more than ${LIMITS.expressionDepth} deep`);
      }
    }
    return result;
  }

  /** A V segment: a linear part and an expression, which later expressions use as one variable. */
  readDefinition(): void {
    const { input, header } = this;
    const index = readIndex(input, header.variables + header.definedVariables, 'defined variable');
    if (index < header.variables || this.defined.has(index)) {
      throw input.error('syntax', `variable ${index} is defined twice`);
    }
    const count = input.integer();
    input.integer();
    const value = new Polynomial();
    for (let k = 0; k < count; k++) this.addVariable(value, input.integer(), input.real());
    this.defined.set(index, this.algebra.simplify(this.read(`defined variable ${index}`, value)));
  }

  private refuse(cause: string): never {
    throw this.input.error('unsupported', REFUSALS.operator(this.subject, cause));
  }

  private readNode(target: Polynomial, factor: number, depth: number): void {
    const { input } = this;
    const key = input.key();
    if (key === 'v') this.addVariable(target, input.integer(), factor);
    else if (key === 'o') this.readOperator(target, factor, depth);
    else if (key === 'n') target.constant += factor * input.real();
    else if (key === 's') target.constant += factor * input.short();
    else if (key === 'l') target.constant += factor * input.long();
    else if (key === 'f' || key === 'h') this.refuse('an imported function');
    else throw input.error('syntax', `expected an expression, found ${quote(key)}`);
  }

  private readOperator(target: Polynomial, factor: number, depth: number): void {
    const { input, steps } = this;
    const opcode = input.opcode();
    if (opcode === PLUS) steps.push({ depth, target, factor, count: 2 });
    else if (opcode === SUM)
      steps.push({ depth, target, factor, count: readIndex(input, 2 ** 31, 'the count') });
    else if (opcode === NEGATE) steps.push({ depth, target, factor: -factor, count: 1 });
    else if (opcode === MINUS)
      steps.push({ depth, target, factor: -factor, count: 1 }, { depth, target, factor, count: 1 });
    else {
      const operator = opcode === SQUARE ? '*' : (BINARY.get(opcode) ?? UNARY.get(opcode));
      if (operator === undefined) {
        const other = OTHER.get(opcode);
        if (other) this.refuse(other);
        throw input.error('syntax', `unknown operator o${opcode}`);
      }
      const first = new Polynomial();
      const second = BINARY.has(opcode) ? new Polynomial() : first;
      steps.push({
        depth,
        target,
        factor,
        operator,
        operands: UNARY.has(opcode) ? [first] : [first, second],
      });
      if (second !== first) steps.push({ depth, target: second, factor: 1, count: 1 });
      steps.push({ depth, target: first, factor: 1, count: 1 });
    }
  }

  private addVariable(target: Polynomial, index: number, factor: number): void {
    if (index >= 0 && index < this.header.variables) {
      target.addTerm(index, factor);
      return;
    }
    const definition = this.defined.get(index);
    if (!definition) throw this.input.error('syntax', `variable ${index} is neither declared nor defined`);
    this.algebra.add(target, definition, factor);
  }
}

function opcodes(table: string): Map<number, string> {
  return new Map(table.split(', ').map((entry) => [Number.parseInt(entry, 10), entry.replace(/^\d+ /, '')]));
}
