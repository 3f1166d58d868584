import { parseNumber } from '../../commands/l-values.ts';
import type { SolveOptions } from '../../commands/solve.ts';
import { methodNamed } from '../../coordinator/options.ts';
import { InputError } from '../../model/errors.ts';
import { unknownName } from '../../model/suggest.ts';

export interface AmplOptions extends SolveOptions {
  /** Which objective of the .nl file, from 1; 0 for none. */
  readonly objective?: number;
}

interface Keyword {
  readonly name: string;
  readonly aliases?: readonly string[];
  readonly summary: string;
  read(value: string, name: string): AmplOptions;
}

const KEYWORDS: readonly Keyword[] = [
  { name: 'method', summary: 'the method; default sos1', read: (value) => ({ method: methodNamed(value) }) },
  {
    name: 'L',
    summary: 'the weight of the penalty methods: one number, or one per pair with commas between',
    read: (value, name) => ({
      L: value.includes(',') ? value.split(',').map((part) => number(part, name)) : number(value, name),
    }),
  },
  {
    name: 'big_m',
    summary: 'for big-m, the M of each side for which none can be derived',
    read: (value, name) => ({ bigM: number(value, name) }),
  },
  {
    name: 'time_limit',
    aliases: ['timelim'],
    summary: 'seconds',
    read: (value, name) => ({ timeLimit: number(value, name) }),
  },
  {
    name: 'workers',
    aliases: ['threads'],
    summary: 'threads; default one per core',
    read: (value, name) => ({ workers: number(value, name) }),
  },
  {
    name: 'engine',
    summary: 'auto or highs',
    read: (value) => ({ engine: value as SolveOptions['engine'] }),
  },
  {
    name: 'objno',
    summary: 'which objective, from 1; 0 for none',
    read: (value, name) => ({ objective: number(value, name) }),
  },
  { name: 'wantsol', summary: 'accepted; the .sol file is always written', read: () => ({}) },
];

/** What `-=` prints. */
export function describeKeywords(): string {
  return KEYWORDS.map(({ name, summary }) => `${name.padEnd(12)}${summary}\n`).join('');
}

/** Reads `name=value` and `name value`. Case, `_` and `-` do not count in a name, and the last value wins. */
export function parseKeywords(text: string): AmplOptions {
  const words = text.match(/"[^"]*"|'[^']*'|[^\s="']+/g) ?? [];
  const options: AmplOptions = {};
  for (let at = 0; at < words.length; at += 2) {
    const keyword = KEYWORDS.find(({ name, aliases = [] }) =>
      [name, ...aliases].map(plain).includes(plain(words[at])),
    );
    if (!keyword)
      throw new InputError(
        'usage',
        unknownName(
          'option',
          words[at],
          KEYWORDS.map(({ name }) => name),
        ),
      );
    if (at + 1 === words.length) throw new InputError('usage', `the option ${keyword.name} needs a value`);
    Object.assign(options, keyword.read(words[at + 1].replace(/^["']|["']$/g, ''), keyword.name));
  }
  return options;
}

function plain(name: string): string {
  return name.toLowerCase().replace(/[-_]/g, '');
}

function number(text: string, name: string): number {
  const value = parseNumber(text);
  if (value === null) throw new InputError('usage', `the option ${name} needs a number, not "${text}"`);
  return value;
}
