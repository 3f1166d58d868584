// Generator specs, with the grid files that they name read in.

import { readPowerGrid } from '../formats/matpower/read.ts';
import { type GeneratorSpec, generate as generateOn, RecipeGrid } from '../generators/grid.ts';
import type { Problem } from '../model/problem.ts';

export function recipesOf(spec: string | GeneratorSpec): RecipeGrid {
  return new RecipeGrid(spec, readPowerGrid);
}

/** The instances of a spec, each drawn only when it is asked for. Seeds vary fastest. */
export function generate(spec: string | GeneratorSpec): Iterable<Problem> {
  return generateOn(spec, readPowerGrid);
}
