// The flags that several commands share, and their parsers.

import { type Command, InvalidArgumentError, Option } from 'commander';
import { parseNumber } from '../commands/l-values.ts';
import type { RunOptions } from '../coordinator/options.ts';
import type { Settings, Tolerances } from '../model/settings.ts';
import { unknownName } from '../model/suggest.ts';
import { interruption } from './interruption.ts';
import { warn } from './output.ts';

export interface OutputFlags {
  readonly json?: boolean;
  readonly quiet?: boolean;
}

export interface RunFlags extends OutputFlags {
  readonly workers?: number;
  readonly timeLimit?: number;
  readonly out?: string;
  readonly engine: Settings['engine'];
  readonly linkDuals?: boolean;
  readonly tolerance?: Partial<Tolerances>;
}

const TOLERANCES: readonly (keyof Tolerances)[] = [
  'complementarity',
  'feasibility',
  'gap',
  'integrality',
  'zero',
  'drift',
  'curve',
];

/** Ends the command's help with these lines, each without the leading `mpec-sweep`. */
export function example(command: Command, ...lines: string[]): Command {
  const shown = lines.map((line) => `  mpec-sweep ${line.replace(/^(\$ )?mpec-sweep /, '')}`);
  return command.addHelpText('after', `\n${lines.length > 1 ? 'Examples' : 'Example'}:\n${shown.join('\n')}`);
}

/** A parser that takes one of `names`, and suggests the nearest for anything else. */
export function choice<Name extends string>(kind: string, names: readonly Name[]): (text: string) => Name {
  return (text) => {
    const name = names.find((known) => known === text.trim());
    if (name !== undefined) return name;
    const message = unknownName(kind, text, names);
    throw new InvalidArgumentError(message[0].toUpperCase() + message.slice(1));
  };
}

export function positive(text: string): number {
  const value = parseNumber(text);
  if (value === null || value <= 0) throw new InvalidArgumentError('It must be a number above 0.');
  return value;
}

export function commaList(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...text.split(',').map((item) => item.trim())];
}

export function repeated(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, text];
}

export function jsonOption(): Option {
  return new Option('--json', 'print one JSON document');
}

export function quietOption(): Option {
  return new Option('--quiet', 'print no progress or warnings');
}

export function linkDualsOption(): Option {
  return new Option(
    '--link-duals',
    "in a bilevel file, take the leader's variable r_dual for the multiplier of row r",
  );
}

export function workersOption(): Option {
  return new Option('--workers <n>', 'threads (default: one per core)').argParser((text) => {
    if (!/^0*[1-9]\d*$/.test(text)) throw new InvalidArgumentError('It must be a whole number, 1 or more.');
    return Number(text);
  });
}

export function withRunFlags(command: Command): Command {
  return command
    .addOption(workersOption())
    .option('--time-limit <seconds>', 'for each run (default: none)', positive)
    .option('--out <run-dir>', 'write the results to a run folder')
    .option(
      '--engine <name>',
      'what solves linear programs: auto, dense, sparse or highs',
      choice('engine', ['auto', 'dense', 'sparse', 'highs']),
      'auto',
    )
    .option('--tolerance <name=value>', `set one of ${TOLERANCES.join(', ')}; may be repeated`, addTolerance)
    .addOption(linkDualsOption())
    .addOption(jsonOption())
    .addOption(quietOption());
}

/** The flags of the penalty methods and of big-m. */
export function withMethodFlags(command: Command): Command {
  return command
    .option(
      '--L <values>',
      "for the penalty methods: one L, or one per pair with commas between (default: 100 times the objective's largest coefficient)",
      weights,
    )
    .option('--big-m <M>', 'for big-m: the M of each side for which none can be derived', positive);
}

export function runOptionsOf({
  workers,
  timeLimit,
  out,
  engine,
  tolerance,
  linkDuals,
  quiet,
}: RunFlags): RunOptions {
  return {
    workers,
    timeLimit,
    out,
    engine,
    tolerances: tolerance,
    linkDuals,
    signal: interruption(),
    onWarning: warner({ quiet }),
  };
}

export function warner({ quiet }: OutputFlags): (message: string) => void {
  return quiet ? () => {} : warn;
}

function weights(text: string): number | number[] {
  const values = text.split(',').map((item) => {
    const value = parseNumber(item);
    if (value !== null && value >= 0) return value;
    const hint = /^(lin|log):/.test(item) ? ' For a range of L, use sweep.' : '';
    throw new InvalidArgumentError(`It must be a number >= 0, or one per pair with commas between.${hint}`);
  });
  return values.length === 1 ? values[0] : values;
}

function addTolerance(text: string, earlier: Partial<Tolerances> = {}): Partial<Tolerances> {
  const [name, ...rest] = text.split('=');
  const value = parseNumber(rest.join('='));
  if (value === null) throw new InvalidArgumentError('It must be NAME=VALUE, such as gap=1e-4.');
  return { ...earlier, [choice('tolerance', TOLERANCES)(name)]: value };
}
