// A good point from a program's structure, at a bounded effort and without a proof.

import { objectiveAt, type PairedProgram } from '../../model/program.ts';
import type { Solver } from '../../solver/solver.ts';
import { cellBudget, hasFewCells, joinCells, searchLeader, valueFunctionOf } from '../blocks/links.ts';
import { partsOf } from '../blocks/parts.ts';
import { isProved, newProgress } from '../blocks/progress.ts';
import { withoutTotals, withTotals } from '../blocks/totals.ts';
import { findStructure, promisingLayouts } from '../kkt/structure.ts';
import type { Incumbent } from '../tree/search-state.ts';

/** On one follower with fewer pairs, reweighting does as well. */
export const MANY_PAIRS = 200;
const MOST_NODES = 2000;
/** Descents in a row that gain nothing. */
const PATIENCE = 8;

type PointOfPart = (part: PairedProgram) => Incumbent | null;

/** Null without structure. `pointOfPart` serves the independent parts that have none of their own. */
export function structuredPoint(
  whole: PairedProgram,
  solver: Solver,
  pointOfPart: PointOfPart,
): Incumbent | null {
  const { program, totals } = withoutTotals(whole);
  const point = pointOfParts(program, solver, pointOfPart);
  return point && { ...point, x: withTotals(whole, totals, point.x) };
}

function pointOfParts(program: PairedProgram, solver: Solver, pointOfPart: PointOfPart): Incumbent | null {
  const parts = partsOf(program);
  if (parts === null) return linkedPoint(program, solver, true);
  const x = new Float64Array(program.cost.length);
  for (const part of parts) {
    const point = linkedPoint(part.program, solver, false) ?? pointOfPart(part.program);
    if (point === null) return null;
    for (const [at, j] of part.columns.entries()) x[j] = point.x[at];
  }
  return { x, objective: objectiveAt(program, x) };
}

function linkedPoint(program: PairedProgram, solver: Solver, isShown: boolean): Incumbent | null {
  const structure = findStructure(program, promisingLayouts(program, MANY_PAIRS));
  if (structure === null) return null;
  const progress = newProgress(program, solver.settings.tolerances.gap, isShown);
  const most = hasFewCells(structure) ? cellBudget(program, structure) : 0;
  const functions = [];
  for (const system of most > 0 ? structure.systems : []) {
    const traced = valueFunctionOf(system, most, solver);
    if (traced === null) break;
    functions.push(traced);
  }
  if (functions.length === structure.systems.length)
    joinCells(progress, structure, functions, solver, MOST_NODES);
  if (!isProved(progress)) searchLeader(progress, structure, solver, PATIENCE);
  return progress.incumbent;
}
