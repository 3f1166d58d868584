// Expression graphs, in prefix notation (Gay 2005, tables 6 to 10). A stack of our own stands in for
// recursion, since a long sum may be written as a chain of `+`.

import type { InputError } from '../../model/errors.ts';
import { Algebra } from '../algebra.ts';
import { LIMITS } from '../limits.ts';
import { Polynomial } from '../polynomial.ts';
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
type Step = { readonly target: Polynomial; readonly factor: number } & (
  | { count: number }
  | { readonly operator: string; readonly operands: readonly Polynomial[] }
);

export class NlExpressions {
  private readonly input: NlInput;
  private readonly header: NlHeader;
  private readonly algebra: Algebra;
  private readonly defined = new Map<number, Polynomial>();
  private readonly steps: Step[] = [];

  constructor(input: NlInput, header: NlHeader, fileBytes: number) {
    this.input = input;
    this.header = header;
    this.algebra = new Algebra(fileBytes, (reason) => input.error('limit', reason));
  }

  /** `refuse` makes the error for an operator that cannot even be skipped. */
  read(refuse: (cause: string) => InputError, result = new Polynomial()): Polynomial {
    const { steps } = this;
    steps.push({ target: result, factor: 1, count: 1 });
    for (let step = steps.pop(); step; step = steps.pop()) {
      if ('operator' in step) this.algebra.apply(step.target, step.operator, step.operands, step.factor);
      else if (step.count > 0) {
        if (--step.count > 0) steps.push(step);
        this.readNode(step.target, step.factor, refuse);
      }
      if (steps.length > LIMITS.expressionDepth) {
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
    const refuse = (cause: string): InputError =>
      input.error('unsupported', `defined variable ${index} is nonlinear: it uses ${cause}`);
    this.defined.set(index, this.read(refuse, value).simplify());
  }

  private readNode(target: Polynomial, factor: number, refuse: (cause: string) => InputError): void {
    const { input } = this;
    const key = input.key();
    if (key === 'v') this.addVariable(target, input.integer(), factor);
    else if (key === 'o') this.readOperator(target, factor, refuse);
    else if (key === 'n') target.constant += factor * input.real();
    else if (key === 's') target.constant += factor * input.short();
    else if (key === 'l') target.constant += factor * input.integer();
    else if (key === 'f' || key === 'h') throw refuse('an imported function');
    else throw input.error('syntax', `expected an expression, found ${quote(key)}`);
  }

  private readOperator(target: Polynomial, factor: number, refuse: (cause: string) => InputError): void {
    const { input, steps } = this;
    const opcode = input.integer();
    if (opcode === PLUS) steps.push({ target, factor, count: 2 });
    else if (opcode === SUM) steps.push({ target, factor, count: readIndex(input, 2 ** 31, 'the count') });
    else if (opcode === NEGATE) steps.push({ target, factor: -factor, count: 1 });
    else if (opcode === MINUS)
      steps.push({ target, factor: -factor, count: 1 }, { target, factor, count: 1 });
    else {
      const operator = opcode === SQUARE ? '*' : (BINARY.get(opcode) ?? UNARY.get(opcode));
      if (operator === undefined) {
        const other = OTHER.get(opcode);
        throw other ? refuse(other) : input.error('syntax', `unknown operator o${opcode}`);
      }
      const first = new Polynomial();
      const second = BINARY.has(opcode) ? new Polynomial() : first;
      steps.push({ target, factor, operator, operands: UNARY.has(opcode) ? [first] : [first, second] });
      if (second !== first) steps.push({ target: second, factor: 1, count: 1 });
      steps.push({ target: first, factor: 1, count: 1 });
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
