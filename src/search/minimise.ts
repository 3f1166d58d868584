// The global minimum of any PairedProgram: with its simplest objective, and by its structure where it has one.

import { objectiveAt, type PairedProgram } from '../model/program.ts';
import type { Solver } from '../solver/solver.ts';
import { minimiseByPlan } from './blocks/plan.ts';
import { withSimplestObjective } from './objective/simplest.ts';
import type { SearchResult } from './search-result.ts';
import type { SearchOptions } from './tree/search-state.ts';

export function minimise(program: PairedProgram, solver: Solver, options: SearchOptions = {}): SearchResult {
  const simplest = withSimplestObjective(program);
  const result = minimiseByPlan(simplest, solver, options);
  if (simplest === program || !('x' in result) || !result.x) return result;
  const objective = objectiveAt(program, result.x);
  return { ...result, objective, bound: Math.min(result.bound, objective) };
}
