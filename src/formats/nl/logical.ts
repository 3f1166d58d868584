// Logical constraints that are indicator constraints: `b == 1 ==> row`, with `else` or without. AMPL writes
// the second as `b != 1 or row`.

import type { InputError } from '../../model/errors.ts';
import type { Indicator } from '../constructs/indicators.ts';
import type { Range } from '../constructs/semi-continuous.ts';
import { LIMITS } from '../limits.ts';
import type { Polynomial } from '../polynomial.ts';
import { quote } from '../text/text.ts';
import type { NlExpressions } from './expressions.ts';
import { type NlInput, readIndex } from './input.ts';

const [OR, AND, AT_MOST, EQUAL, AT_LEAST, UNEQUAL, NOT, FOR_ALL, IMPLIES] = [
  20, 21, 23, 24, 28, 30, 34, 70, 72,
];

export interface SwitchedRow {
  /** Null for a row that always holds. */
  readonly indicator: Indicator | null;
  readonly body: Polynomial;
  readonly range: Range;
}

/** The rows that the expression of an L segment stands for. */
export function readIndicators(input: NlInput, expressions: NlExpressions, name: string): SwitchedRow[] {
  const subject = `the logical constraint ${quote(name)}`;
  const error = (reason: string): InputError => input.error('invalid-model', reason);
  const refuse = (): never => {
    const reason = `${subject} is not supported; it must have the form "binary == 0 or 1 ==> rows [else rows]"`;
    throw input.error('unsupported', reason);
  };
  const accept = (...opcodes: number[]): number | undefined => {
    const start = input.position;
    const opcode = input.key() === 'o' ? input.opcode() : -1;
    if (opcodes.includes(opcode)) return opcode;
    input.position = start;
    return undefined;
  };
  const difference = (): Polynomial => {
    const left = expressions.read(subject);
    left.add(expressions.read(subject), -1);
    return expressions.algebra.simplify(left);
  };
  /** The value of a binary at which the next expression is true. */
  const condition = (): Indicator => {
    const isNegated = accept(NOT) !== undefined;
    const opcode = accept(EQUAL, UNEQUAL) ?? refuse();
    const { columns, values, constant, degree } = difference();
    if (degree !== 1 || columns.length !== 1) refuse();
    const value = 0 - constant / values[0];
    return { binary: columns[0], activeAt: isNegated === (opcode === UNEQUAL) ? value : 1 - value, error };
  };
  const opposite = (indicator: Indicator): Indicator => ({ ...indicator, activeAt: 1 - indicator.activeAt });
  const rows: SwitchedRow[] = [];
  /** Comparisons joined by `and`, or the constant true. */
  const readRows = (indicator: Indicator | null): void => {
    for (let left = 1; left > 0; left--) {
      const opcode = accept(AND, FOR_ALL, AT_MOST, EQUAL, AT_LEAST);
      if (opcode === AND) left += 2;
      else if (opcode === FOR_ALL) left += readIndex(input, LIMITS.entities, 'the count');
      else if (opcode !== undefined) {
        const range = {
          lower: opcode === AT_MOST ? -Infinity : 0,
          upper: opcode === AT_LEAST ? Infinity : 0,
        };
        rows.push({ indicator, body: difference(), range });
      } else {
        const start = input.position;
        if (!'nsl'.includes(input.key())) refuse();
        input.position = start;
        if (expressions.read(subject).constant === 0) refuse();
      }
    }
  };
  const opcode = accept(IMPLIES, OR);
  if (opcode === undefined) readRows(null);
  else {
    const indicator = condition();
    if (opcode === IMPLIES) readRows(indicator);
    readRows(opposite(indicator));
  }
  return rows;
}
