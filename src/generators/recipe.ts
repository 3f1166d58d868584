import { hash } from 'node:crypto';
import { z } from 'zod';
import { example1 } from '../model/builder/paper-examples.ts';
import { InputError } from '../model/errors.ts';
import type { PowerGrid } from '../model/power-grid.ts';
import type { Problem } from '../model/problem.ts';
import { bilevel } from './bilevel.ts';
import { cournot } from './cournot.ts';
import { count, defineFamily, type Family } from './family.ts';
import { lpccHu } from './lpcc-hu.ts';
import { lpccYu } from './lpcc-yu.ts';
import { powerGridSchema } from './market/grids.ts';
import { market } from './market/market.ts';
import { network } from './network.ts';
import { Random } from './random.ts';

/** Rises whenever a recipe gives another instance than before, so that stored rows are not reused. */
export const GENERATOR_VERSION = 1;

export const FAMILY_NAMES = [
  'lpcc-hu',
  'lpcc-yu',
  'bilevel',
  'cournot',
  'network',
  'market',
  'example-1',
] as const;
export type FamilyName = (typeof FAMILY_NAMES)[number];

export const FAMILIES: Readonly<Record<FamilyName, Family>> = {
  'lpcc-hu': lpccHu,
  'lpcc-yu': lpccYu,
  bilevel,
  cournot,
  network,
  market,
  'example-1': defineFamily({
    summary: "the paper's Example 1, for any K > 0",
    seeded: false,
    parameters: z.strictObject({
      K: z.number({ error: 'expected a number above 0' }).positive().default(10),
    }),
    build: ({ K }) => example1(K),
  }),
};

export type ParameterValue = number | string;

/** All that is needed to draw one instance. It is plain data, so it crosses threads and machines. */
export interface Recipe {
  readonly family: FamilyName;
  readonly parameters: Readonly<Record<string, ParameterValue>>;
  readonly seed: number;
  /** What the parameter `grid` names. The file is read once, with the spec, and no worker opens it. */
  readonly grid?: PowerGrid;
}

export const seedSchema = count(0, 0xffff_ffff);

/** The shape of a recipe. `generateProblem` checks the parameters against the family. */
export const recipeSchema: z.ZodType<Recipe> = z.strictObject({
  family: z.enum(FAMILY_NAMES),
  parameters: z.record(z.string(), z.union([z.number(), z.string()])),
  seed: seedSchema,
  grid: powerGridSchema.optional(),
});

export function generateProblem(recipe: Recipe): Problem {
  const parameters = resolveParameters(recipe.family, recipe.parameters);
  if (parameters.grid !== undefined && !recipe.grid) {
    throw new InputError('usage', `the recipe names the grid ${parameters.grid}, but does not hold it`);
  }
  const problem = FAMILIES[recipe.family].build(parameters, new Random(recipe.seed), recipe.grid);
  return { ...problem, name: recipeName(recipe) };
}

const DEFAULTS = new Map(FAMILY_NAMES.map((name) => [name, resolveParameters(name, {})]));

const digests = new WeakMap<PowerGrid, string>();

/** Equal for two recipes only if they give the same instance. */
export function recipeContent(recipe: Recipe): string {
  const { grid } = recipe;
  if (!grid) return recipeName(recipe);
  if (!digests.has(grid)) digests.set(grid, hash('sha256', JSON.stringify(grid)));
  return `${recipeName(recipe)} ${digests.get(grid)}`;
}

/** For example `lpcc-yu_pairs10_rank5_seed3`: the size, each parameter off its default, and the seed. */
export function recipeName({ family, parameters, seed, grid }: Recipe): string {
  const defaults = DEFAULTS.get(family) ?? {};
  let name: string = family;
  for (const key in FAMILIES[family].parameters.shape) {
    const value = key === 'grid' ? grid?.name : (parameters[key] ?? defaults[key]);
    if (name === family || value !== defaults[key])
      name += `_${typeof value === 'string' ? '' : key}${value}`;
  }
  return FAMILIES[family].seeded ? `${name}_seed${seed}` : name;
}

/** Each parameter with its default, or null where that follows from the size. */
export function describeFamilies(): {
  family: FamilyName;
  summary: string;
  parameters: Record<string, unknown>;
}[] {
  return FAMILY_NAMES.map((family) => {
    const { summary, parameters } = FAMILIES[family];
    const defaults = Object.keys(parameters.shape).map((key) => [key, DEFAULTS.get(family)?.[key] ?? null]);
    return { family, summary, parameters: Object.fromEntries(defaults) };
  });
}

/** Fills in the defaults, or throws an InputError that names the bad parameter. */
export function resolveParameters(family: FamilyName, given: Recipe['parameters']): Record<string, unknown> {
  const schema = FAMILIES[family].parameters;
  const parsed = schema.safeParse(given);
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues;
  const key = String(issue.path[0]);
  const reason =
    issue.code === 'unrecognized_keys'
      ? `has no parameter "${issue.keys[0]}"; it has ${Object.keys(schema.shape).join(', ')}`
      : `cannot take ${key}=${given[key]}: ${issue.message}`;
  throw new InputError('usage', `the family ${family} ${reason}`);
}
