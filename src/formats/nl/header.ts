// The ten header lines of an .nl file (Gay 2005, "Writing .nl Files", table 1).

import { LIMITS } from '../limits.ts';
import { parseNumber } from '../text/numbers.ts';
import type { Source } from '../text/source.ts';
import { quote } from '../text/text.ts';
import { BinaryInput, type NlInput, TextInput } from './input.ts';

export interface NlHeader {
  /** AMPL's options from the first line, which a .sol file must echo. */
  readonly options: readonly number[];
  /** Follows the options if the second one is 3. */
  readonly boundTolerance: number | null;
  readonly variables: number;
  readonly constraints: number;
  readonly logicalConstraints: number;
  readonly objectives: number;
  readonly definedVariables: number;
  readonly jacobianEntries: number;
  readonly gradientEntries: number;
  /** Variables are integer by position: those from `from` up to `to`. */
  readonly integerBlocks: readonly { readonly from: number; readonly to: number; readonly binary: boolean }[];
}

/** Per line, how many numbers it holds at the least. */
const FIELD_COUNTS = [0, 3, 2, 2, 2, 2, 2, 2, 2, 5];
const BIG_ENDIAN = 2;
const BINARY_HEADER_BYTES = 1 << 14;

/** Reads the header, and returns it with the input that follows it. */
export function openNl(source: Source): { header: NlHeader; input: NlInput } {
  const letter = String.fromCharCode(source.bytes[0]).toLowerCase();
  const isBinary = 'bzh'.includes(letter) && source.bytes[1] !== 0;
  const text = isBinary
    ? Buffer.from(source.bytes.subarray(0, BINARY_HEADER_BYTES)).toString('latin1')
    : source.text;
  const { lines, end } = readLines(source, text, isBinary);
  const [[optionCount = 0, ...options], [variables, constraints, objectives, , , logical = 0]] = lines;
  const definedVariables = lines[9].slice(0, 5).reduce((total, count) => total + count);
  const largest = Math.max(variables, constraints + logical, objectives, definedVariables);
  if (largest > LIMITS.entities) {
    throw source.error('limit', `the header claims more than ${LIMITS.entities} variables or rows`, 2);
  }
  if (largest > source.bytes.length) {
    throw source.error('syntax', 'the header claims more than the file can hold; it may be cut short', 2);
  }
  const header: NlHeader = {
    options: options.slice(0, optionCount),
    boundTolerance: options[1] === 3 ? (options[optionCount] ?? 0) : null,
    variables,
    constraints,
    logicalConstraints: logical,
    objectives,
    definedVariables,
    jacobianEntries: lines[7][0],
    gradientEntries: lines[7][1],
    integerBlocks: integerBlocks(variables, lines[4], lines[6]),
  };
  if (header.integerBlocks.some(({ from, to }) => from < 0 || to > variables)) {
    throw source.error('syntax', 'the header counts more integer or nonlinear variables than there are', 7);
  }
  const input = isBinary
    ? new BinaryInput(source, end, {
        isLittleEndian: lines[5][2] !== BIG_ENDIAN,
        hasShortOpcodes: letter !== 'b',
        hasLongIntegers: letter === 'h',
      })
    : new TextInput(source, end);
  return { header, input };
}

function readLines(source: Source, text: string, isBinary: boolean): { lines: number[][]; end: number } {
  const opening = (isBinary ? /^./ : /^\s*g/i).exec(text);
  if (!opening) {
    throw source.error('syntax', 'an .nl file starts with "g" (text), or "b", "z" or "h" (binary)', 1);
  }
  const lines: number[][] = [];
  let end = opening[0].length;
  for (let line = opening[0].split('\n').length; lines.length < FIELD_COUNTS.length; line++) {
    if (end > text.length) throw source.error('syntax', 'the file ends inside its header', line - 1);
    const lineEnd = text.indexOf('\n', end);
    const content = text.slice(end, lineEnd < 0 ? text.length : lineEnd);
    end += content.length + 1;
    const fields = (content.split('#', 1)[0].match(/\S+/g) ?? []).map(parseNumber);
    const isFirst = lines.length === 0;
    if (fields.length === 0 && !isFirst) continue;
    const isValid = (value: number): boolean =>
      isFirst ? Number.isFinite(value) : Number.isInteger(value) && value >= 0;
    if (fields.length < FIELD_COUNTS[lines.length] || !fields.every(isValid)) {
      throw source.error(
        'syntax',
        `expected at least ${FIELD_COUNTS[lines.length]} counts on this header line, found ${quote(content.trim())}`,
        line,
      );
    }
    lines.push(fields);
  }
  return { lines, end };
}

/** Nonlinear variables come first, in three groups that each end in their integer members (tables 3 and 4). */
function integerBlocks(
  variables: number,
  nonlinear: number[],
  discrete: number[],
): NlHeader['integerBlocks'] {
  const [inConstraints, inObjectives, inBoth = 0] = nonlinear;
  const [binary, integer, ofBoth = 0, ofConstraints = 0, ofObjectives = 0] = discrete;
  return [
    { from: inBoth - ofBoth, to: inBoth, binary: false },
    { from: inConstraints - ofConstraints, to: inConstraints, binary: false },
    { from: inObjectives - ofObjectives, to: inObjectives, binary: false },
    { from: variables - integer - binary, to: variables - integer, binary: true },
    { from: variables - integer, to: variables, binary: false },
  ];
}
