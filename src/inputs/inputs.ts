// Turns the inputs of a batch into one lazy sequence of named instances.

import type { ReadOptions } from '../formats/format.ts';
import { readProblem } from '../formats/read.ts';
import { type GeneratorSpec, isGeneratorSpec, type RecipeGrid } from '../generators/grid.ts';
import { generateProblem, recipeContent, recipeName } from '../generators/recipe.ts';
import { isPromise } from '../model/builder/misuse.ts';
import { InputError } from '../model/errors.ts';
import type { Problem } from '../model/problem.ts';
import { validateProblem } from '../model/validate.ts';
import { messageOf } from '../results/failure.ts';
import { recipesOf } from './generate.ts';
import type { Instance, Source } from './instance.ts';
import { familyOfFile, findModelFiles, nameFiles } from './model-files.ts';
import { SharedModels } from './shared-models.ts';

/** A model of your own at every combination of some parameter values. */
export interface ModelGrid<Value = number> {
  readonly grid: Readonly<Record<string, readonly Value[]>>;
  build(parameters: Readonly<Record<string, Value>>): Problem;
  /** The family of the instances, and the start of their names. Default `grid`. */
  readonly name?: string;
}

/** A string is a file, a folder, a glob, or a generator spec such as `gen:lpcc-yu:pairs=10:seeds=1..100`. */
export type Input = string | Problem | GeneratorSpec | ModelGrid<unknown> | Iterable<Input>;

type Unplaced = Omit<Instance, 'position'>;

export interface Instances extends Iterable<Instance> {
  /** Null if an input is an iterable of unknown length. */
  readonly size: number | null;
}

interface Group {
  readonly size: number | null;
  readonly members: Iterable<Unplaced>;
  /** True if no two members can have the same name, so that their names need not be remembered. */
  readonly isDistinct?: true;
}

/** Everything but the members of a lazy iterable is checked at once, before any work starts. */
export function resolveInputs(input: Input, warn: (message: string) => void, linkDuals = false): Instances {
  const groups = groupsOf(input, warn);
  if (groups.length === 0) throw new InputError('usage', 'there are no inputs');
  const size = groups.some((group) => group.size === null)
    ? null
    : groups.reduce((total, group) => total + (group.size ?? 0), 0);
  const mayClash = groups.length > 1 || !groups[0].isDistinct;
  return {
    size,
    *[Symbol.iterator](): Iterator<Instance> {
      const uses = new Map<string, number>();
      const drawn = new Set<string>();
      let position = 0;
      for (const group of groups) {
        for (const { name, family, parameters, source } of group.members) {
          if (mayClash && source.kind === 'recipe') {
            // Two specs may overlap.
            const content = recipeContent(source.recipe);
            if (drawn.has(content)) continue;
            drawn.add(content);
          }
          yield {
            name: mayClash ? unusedName(name, uses) : name,
            family,
            parameters,
            position: position++,
            source: linkDuals && source.kind === 'file' ? { ...source, linkDuals } : source,
          };
        }
      }
    },
  };
}

/** The one model that `solve` and `frontier` take. */
export function resolveModel(
  input: string | Problem,
  options: ReadOptions = {},
): { instance: Instance; problem: Problem } {
  const single = (problem: Problem, family: string | null): { instance: Instance; problem: Problem } => ({
    instance: {
      name: problem.name || 'model',
      family,
      parameters: null,
      position: 0,
      source: { kind: 'problem', problem },
    },
    problem,
  });
  if (isProblem(input)) return single(validateProblem(input), null);
  if (typeof input !== 'string') throw notAnInput(input, 'a Problem or the path of a model file');
  if (!isGeneratorSpec(input)) return single(readModel(input, options), familyOfFile(input));
  const grid = recipesOf(input);
  if (grid.size > 1)
    throw new InputError('usage', `${input} stands for ${grid.size} instances; compare and sweep take many`);
  return single(generateProblem(grid.at(0)), grid.family);
}

/** One file that the user has named. */
export function readModel(path: string, { linkDuals, onWarning }: ReadOptions): Problem {
  const problem = readProblem(path, { linkDuals, onWarning });
  if (!problem.follower)
    new SharedModels().warnOfFollowers(path, onWarning ?? ((message) => process.emitWarning(message)));
  return problem;
}

function groupsOf(input: Input, warn: (message: string) => void): Group[] {
  const parts = Array.isArray(input) ? (input as unknown[]).flat(Infinity) : [input];
  const isPath = (part: unknown): part is string => typeof part === 'string' && !isGeneratorSpec(part);
  const files = findModelFiles(parts.filter(isPath), warn);
  const names = nameFiles(files.flat()).values();
  const lists = files.values();
  return parts.map((part): Group => {
    if (!isPath(part)) return groupOf(part, warn);
    const members = (lists.next().value as string[]).map((path): Unplaced => {
      const name = names.next().value as string;
      return { name, family: familyOfFile(path), parameters: null, source: { kind: 'file', path } };
    });
    return { size: members.length, members };
  });
}

function groupOf(part: unknown, warn: (message: string) => void): Group {
  if (typeof part === 'string') return recipeGroup(recipesOf(part));
  if (isProblem(part)) {
    const source = built(() => part);
    return { size: 1, members: [{ name: part.name || 'model', family: null, parameters: null, source }] };
  }
  if (typeof part === 'object' && part !== null) {
    if ('grid' in part && 'build' in part) return gridGroup(part as ModelGrid<unknown>);
    if (Symbol.iterator in part) return { size: null, members: membersOf(part as Iterable<Input>, warn) };
    if ('family' in part) return recipeGroup(recipesOf(part as GeneratorSpec));
  }
  throw notAnInput(part, 'a path, a Problem, a generator spec, a grid or an iterable of them');
}

function* membersOf(parts: Iterable<Input>, warn: (message: string) => void): Generator<Unplaced> {
  for (const part of parts) {
    for (const group of isProblem(part) ? [groupOf(part, warn)] : groupsOf(part, warn)) yield* group.members;
  }
}

function recipeGroup(grid: RecipeGrid): Group {
  function* members(): Generator<Unplaced> {
    for (const recipe of grid) {
      const parameters = JSON.stringify({ ...recipe.parameters, seed: recipe.seed });
      yield { name: recipeName(recipe), family: grid.family, parameters, source: { kind: 'recipe', recipe } };
    }
  }
  return { size: grid.size, members: members(), isDistinct: true };
}

function gridGroup(model: ModelGrid<unknown>): Group {
  const { name: family = 'grid' } = model;
  const axes = Object.entries(model.grid).map(([key, values]): [string, unknown[]] => {
    if (Array.isArray(values) && values.length > 0) return [key, [...new Set(values)]];
    throw new InputError('usage', `the grid needs a list of values for ${key}`);
  });
  function* members(chosen: [string, unknown][]): Generator<Unplaced> {
    if (chosen.length < axes.length) {
      const [key, values] = axes[chosen.length];
      for (const value of values) yield* members([...chosen, [key, value]]);
      return;
    }
    const values = Object.fromEntries(chosen);
    const label = chosen.map(
      ([key, value]) => `${key}=${typeof value === 'object' ? JSON.stringify(value) : value}`,
    );
    const source = built(() => model.build(values));
    yield { name: [family, ...label].join('_'), family, parameters: JSON.stringify(values), source };
  }
  return { size: axes.reduce((total, [, values]) => total * values.length, 1), members: members([]) };
}

/** A problem that cannot be built becomes an `error` row, as a bad file does. */
function built(build: () => Problem): Source {
  try {
    const problem = build();
    if (isPromise(problem)) {
      // Nobody waits for it, and a rejection would otherwise end the process.
      problem.then(undefined, () => {});
      throw new InputError(
        'usage',
        "a grid's build cannot be async; await the data first, and build from it",
      );
    }
    if (!isProblem(problem)) throw notAnInput(problem, 'a Problem');
    return { kind: 'problem', problem: validateProblem(problem) };
  } catch (error) {
    return { kind: 'broken', message: messageOf(error) };
  }
}

function unusedName(wanted: string, uses: Map<string, number>): string {
  const count = (uses.get(wanted) ?? 0) + 1;
  uses.set(wanted, count);
  return count === 1 ? wanted : unusedName(`${wanted}#${count}`, uses);
}

function isProblem(value: unknown): value is Problem {
  return typeof value === 'object' && value !== null && 'columnNames' in value && 'pairs' in value;
}

function notAnInput(value: unknown, expected: string): InputError {
  if (isPromise(value)) return new InputError('usage', `expected ${expected}, not a promise; await it first`);
  const isBuilder = typeof value === 'object' && value !== null && 'build' in value;
  return new InputError(
    'usage',
    `expected ${expected}${isBuilder ? "; call the model's build() first" : ''}`,
  );
}
