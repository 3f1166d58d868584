// Many recipes at once: every combination of some parameter values and seeds, and its textual form
// gen:FAMILY[:NAME=VALUES]..., where VALUES is a list such as 10,20 or 1..1000.

import { InputError } from '../model/errors.ts';
import type { PowerGrid } from '../model/power-grid.ts';
import type { Problem } from '../model/problem.ts';
import { UniqueNames } from '../model/unique-names.ts';
import { takeGridPaths } from './grid-paths.ts';
import {
  FAMILIES,
  FAMILY_NAMES,
  type FamilyName,
  generateProblem,
  type ParameterValue,
  type Recipe,
  resolveParameters,
  seedSchema,
} from './recipe.ts';

/** The whole numbers from `from` to `to`, both included. */
export interface SeedRange {
  readonly from: number;
  readonly to: number;
}

/** A family with a value, or a list of values, for any of its parameters. */
export interface GeneratorSpec {
  readonly family: FamilyName;
  readonly parameters?: Readonly<Record<string, ParameterValue | readonly ParameterValue[]>>;
  /** Default 1. */
  readonly seeds?: number | SeedRange | readonly (number | SeedRange)[];
}

/** Reads the file that the parameter `grid` names. */
type GridReader = (path: string) => PowerGrid;

const PREFIX = 'gen:';
const MOST_VALUES = 1_000_000;

export function isGeneratorSpec(input: string): boolean {
  return input.startsWith(PREFIX);
}

/** The instances of a spec, each drawn only when it is asked for. Seeds vary fastest. */
export function generate(spec: string | GeneratorSpec, readGrid?: GridReader): Iterable<Problem> {
  const grid = new RecipeGrid(spec, readGrid);
  return {
    *[Symbol.iterator](): Iterator<Problem> {
      for (const recipe of grid) yield generateProblem(recipe);
    },
  };
}

/** The checked recipes of a spec, by index. A range of seeds takes no memory. */
export class RecipeGrid implements Iterable<Recipe> {
  readonly family: FamilyName;
  readonly size: number;
  private readonly axes: [string, ParameterValue[]][];
  private readonly seeds: SeedRange[];
  private readonly seedCount: number;
  private readonly powerGrids = new Map<ParameterValue, PowerGrid>();

  constructor(input: string | GeneratorSpec, readGrid?: GridReader) {
    const spec = typeof input === 'string' ? parseSpec(input) : input;
    this.family = familyNamed(spec.family);
    this.axes = Object.entries(spec.parameters ?? {}).map(([key, values]) => [
      key,
      [...new Set([values].flat())],
    ]);
    for (const [key, values] of this.axes) {
      if (values.length === 0) throw usage(`the parameter ${key} has no values`);
      for (const value of values) resolveParameters(this.family, { [key]: value });
    }
    if (spec.seeds !== undefined && !FAMILIES[this.family].seeded) {
      throw usage(`the family ${this.family} draws nothing, so it takes no seeds`);
    }
    this.seeds = seedRanges(spec.seeds ?? 1);
    this.seedCount = this.seeds.reduce((total, { from, to }) => total + to - from + 1, 0);
    const names = new UniqueNames();
    for (const path of new Map(this.axes).get('grid') ?? []) {
      const grid = readGrid?.(String(path));
      if (grid) this.powerGrids.set(path, { ...grid, name: names.claim(grid.name) });
    }
    this.size = this.axes.reduce((total, [, values]) => total * values.length, this.seedCount);
  }

  at(index: number): Recipe {
    const parameters: Record<string, ParameterValue> = {};
    let stride = this.size;
    for (const [key, values] of this.axes) {
      stride /= values.length;
      parameters[key] = values[Math.floor(index / stride) % values.length];
    }
    let offset = index % this.seedCount;
    let range = 0;
    while (this.seeds[range].from + offset > this.seeds[range].to) {
      offset -= this.seeds[range].to - this.seeds[range].from + 1;
      range++;
    }
    const grid = this.powerGrids.get(parameters.grid);
    return { family: this.family, parameters, seed: this.seeds[range].from + offset, ...(grid && { grid }) };
  }

  *[Symbol.iterator](): Iterator<Recipe> {
    for (let index = 0; index < this.size; index++) yield this.at(index);
  }
}

/** The prefix may be left out. */
function parseSpec(text: string): GeneratorSpec {
  const { rest, paths } = takeGridPaths(isGeneratorSpec(text) ? text.slice(PREFIX.length) : text);
  const [family, ...settings] = rest.split(':');
  const lists = new Map<string, (ParameterValue | SeedRange)[]>(paths.length > 0 ? [['grid', paths]] : []);
  for (const setting of settings) {
    const match = /^\s*([A-Za-z]+)\s*=([^=]+)$/.exec(setting);
    if (!match)
      throw usage(`"${setting}" in ${text} is not NAME=VALUES, as in gen:lpcc-yu:pairs=10,20:seeds=1..100`);
    const key = match[1] === 'seed' ? 'seeds' : match[1];
    if (lists.has(key)) throw usage(`${text} sets ${key} twice`);
    lists.set(key, match[2].split(',').map(parseValue));
  }
  const seeds = lists.get('seeds')?.map((value) => {
    if (typeof value === 'string')
      throw usage(`seeds are whole numbers or ranges such as 1..100, not "${value}"`);
    return value;
  });
  lists.delete('seeds');
  const parameters = Object.fromEntries([...lists].map(([key, values]) => [key, values.flatMap(expand)]));
  return { family: familyNamed(family.trim()), parameters, seeds };
}

function parseValue(text: string): ParameterValue | SeedRange {
  const word = text.trim();
  const range = /^(\d+)\.\.(\d+)$/.exec(word);
  if (!range) return word === '' || Number.isNaN(Number(word)) ? word : Number(word);
  return forwards({ from: Number(range[1]), to: Number(range[2]) });
}

function expand(value: ParameterValue | SeedRange): ParameterValue[] {
  if (typeof value !== 'object') return [value];
  const length = value.to - value.from + 1;
  if (length > MOST_VALUES) throw new InputError('limit', `a parameter takes at most ${MOST_VALUES} values`);
  return Array.from({ length }, (_, k) => value.from + k);
}

/** In order, and with each seed once. */
function seedRanges(seeds: NonNullable<GeneratorSpec['seeds']>): SeedRange[] {
  const ranges = [seeds].flat().map((seed) => (typeof seed === 'object' ? seed : { from: seed, to: seed }));
  if (ranges.length === 0) throw usage('the list of seeds is empty');
  const joined: SeedRange[] = [];
  for (const range of ranges.sort((a, b) => a.from - b.from)) {
    for (const seed of [range.from, range.to]) {
      const { error } = seedSchema.safeParse(seed);
      if (error) throw usage(`${seed} is not a seed: ${error.issues[0].message}`);
    }
    const { from, to } = forwards(range);
    const last = joined.at(-1);
    if (last && from <= last.to + 1)
      joined[joined.length - 1] = { from: last.from, to: Math.max(last.to, to) };
    else joined.push({ from, to });
  }
  return joined;
}

function forwards(range: SeedRange): SeedRange {
  if (range.from > range.to) throw usage(`the range ${range.from}..${range.to} is empty`);
  return range;
}

function familyNamed(name: string): FamilyName {
  const family = FAMILY_NAMES.find((known) => known === name);
  if (!family) throw usage(`there is no family "${name}"; the families are ${FAMILY_NAMES.join(', ')}`);
  return family;
}

function usage(reason: string): InputError {
  return new InputError('usage', reason);
}
