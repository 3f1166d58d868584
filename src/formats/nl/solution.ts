// The text .sol file, through which a solver answers AMPL, Pyomo and JuMP (Gay, "Hooking Your Solver to AMPL").

import { InputError } from '../../model/errors.ts';
import { parseNumber } from '../text/numbers.ts';
import { quote } from '../text/text.ts';
import type { NlHeader } from './header.ts';

export interface AmplAnswer {
  readonly message: string;
  /** AMPL's `solve_result_num`. */
  readonly code: number;
  /** One per variable of the .nl file, in its order; null if there is no point. */
  readonly values: readonly number[] | null;
  /** One per constraint, in its order. */
  readonly duals?: readonly number[] | null;
}

export function writeSolution(
  header: NlHeader,
  { message, code, values, duals }: AmplAnswer,
  objective: number,
): string {
  const { boundTolerance, constraints, variables } = header;
  // ASL rejects a block of fewer than three options, and Pyomo a file without the block.
  const options = [...header.options, 0, 0, 0].slice(0, Math.max(header.options.length, 3));
  const counts = [constraints, duals?.length ?? 0, variables, values?.length ?? 0];
  // A count two above the options announces the tolerance that follows the sizes.
  const block =
    boundTolerance === null
      ? [options.length, ...options, ...counts]
      : [options.length + 2, ...options, ...counts, boundTolerance];
  const lines = [
    // An empty line ends the message.
    ...message.split('\n').filter((line) => line.trim() !== ''),
    '',
    'Options',
    ...block,
    ...(duals ?? []),
    ...(values ?? []),
    `objno ${objective - 1} ${code}`,
  ];
  return `${lines.join('\n')}\n`;
}

/** A solver's answer, with the values in the order of the .nl file. */
export interface SolutionFile {
  readonly message: string;
  /** AMPL's `solve_result_num`; null if the file has none. */
  readonly solveCode: number | null;
  /** Null if there is no point. */
  readonly values: number[] | null;
  readonly duals: number[] | null;
}

/** Reads a text .sol file with an `Options` block, which is the answer to any .nl file of `writeNl`. */
export function readSolution(text: string, file?: string): SolutionFile {
  const lines = text.split(/\r?\n/).map((line) => line.trim());
  const opening = lines.lastIndexOf('Options');
  if (opening < 0) throw new InputError('syntax', 'not a .sol file: it has no line "Options"', { file });
  let at = opening + 1;
  const take = (count: number): number[] => {
    if (!Number.isInteger(count) || count < 0 || at + count > lines.length - (lines.at(-1) === '' ? 1 : 0))
      throw new InputError('syntax', 'the .sol file ends before the values that it announces', {
        file,
        line: at,
      });
    return lines.slice(at, at + count).map((line) => {
      const value = parseNumber(line);
      at++;
      if (Number.isNaN(value) && !/^[+-]?nan/i.test(line))
        throw new InputError('syntax', `expected a number, found ${quote(line)}`, { file, line: at });
      return value;
    });
  };
  const [optionCount] = take(1);
  const hasTolerance = parseNumber(lines[at + 1] ?? '') === 3;
  take(hasTolerance ? optionCount - 2 : optionCount);
  const [, dualCount, , valueCount] = take(hasTolerance ? 5 : 4);
  const [duals, values] = [take(dualCount), take(valueCount)];
  const [, code] = /^objno\s+-?\d+\s+(-?\d+)/.exec(lines[at] ?? '') ?? [];
  return {
    message: lines.slice(0, opening).join('\n').replaceAll('\b', '').trim(),
    solveCode: code === undefined ? null : Number(code),
    values: valueCount > 0 ? values : null,
    duals: dualCount > 0 ? duals : null,
  };
}
