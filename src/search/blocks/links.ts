// The search of a leader over followers that are LPs. Each follower becomes its value function. A few shared
// links are then branched on; for many, as with a battery's levels, a small MIP picks the cells. Both solve a
// relaxation, which is exact unless the model holds further limits on the followers' columns.

import type { PairedProgram } from '../../model/program.ts';
import { isConvex } from '../../solver/convex-qp/convexity.ts';
import type { Solver } from '../../solver/solver.ts';
import { LeaderSpace } from '../kkt/leader-space.ts';
import { Response } from '../kkt/response.ts';
import { checkedPoint, findStructure, likelyPlaces, type Structure, unlessLost } from '../kkt/structure.ts';
import type { KktSystem } from '../kkt/system.ts';
import { Tableau } from '../kkt/tableau.ts';
import { minimiseWhole } from '../minimise-whole.ts';
import { LeaderSearch } from '../points/leader-search.ts';
import { cellMaster } from './cell-master.ts';
import { basisOf, boxOf, traceCells, type ValueFunction } from './cells.ts';
import { LinkSearch } from './link-search.ts';
import { allowance, type Progress, takeBound, takePoint, within } from './progress.ts';

/** The most links that are branched on, and the most quantities of a block that the MIP takes. */
const MOST = { links: 12, quantitiesInMip: 3 } as const;
/** Cells of all blocks together. */
const MOST_CELLS = { branched: 1e6, inMip: 2e4 } as const;
/** Ties can be told from rounding while no scaled number is further from 1 than this factor. */
const RANGE = 2e4;
/** A descent on a quadratic objective checks a whole point at every step, so fewer are made. */
const STEPWISE_PATIENCE = 1;
const HARD_PAIRS = 40;
/** The search closes this share of the gap that it must, which leaves room for rounding. */
const GAP_SHARE = 0.2;
/** Local search takes at most this share of the time that is left. */
const LOCAL_SHARE = 0.3;

/**
 * The structure of a program with several followers. One follower counts if it is an LP of at least
 * `leastPairs`, or if it has few leader's columns and `isHard`.
 */
export function findLinks(program: PairedProgram, leastPairs: number): Structure | null {
  const isLarge = program.left.length >= leastPairs;
  return findStructure(
    program,
    ({ blocks, isTwoSided, leader }) =>
      blocks.length > 1 || (isTwoSided && isLarge) || (leader.columns.length <= MOST.links && isHard(program)),
  );
}

/** Whether searches and local solves, which a nonconvex objective makes slow, are unlikely to end well. */
export function isHard(program: PairedProgram): boolean {
  return program.left.length >= HARD_PAIRS && program.hessian !== null && !isConvex(program);
}

/** Whether the value functions are likely to cost less than a local search, or than a tree on one follower. */
export function hasFewCells({ systems }: Structure): boolean {
  return systems.every(({ quantities }) => quantities.length <= MOST.quantitiesInMip);
}

/** The most cells that a block may have; 0 if value functions are of no use here. */
export function cellBudget(program: PairedProgram, structure: Structure): number {
  const { systems } = structure;
  const isBounded = systems.every(({ quantities }) => quantities.every((q) => q.upper - q.lower < Infinity));
  if (program.hessian || !isBounded || !systems.every(isWellScaled)) return 0;
  if (spaceToBranchOn(structure)) return Math.floor(MOST_CELLS.branched / systems.length);
  return hasFewCells(structure) ? Math.max(100, Math.floor(MOST_CELLS.inMip / systems.length)) : 0;
}

/** Null if the follower is no LP, has too many cells, or the time runs out. */
export function valueFunctionOf(system: KktSystem, most: number, { deadline }: Solver): ValueFunction | null {
  return unlessLost(() => {
    const response = Response.open(system, likelyPlaces(boxOf(system)), deadline);
    return response?.isLinear ? traceCells(response, most, deadline) : null;
  });
}

/** Local search over the leader's choice, until so many descents in a row have gained nothing. */
export function searchLeader(
  progress: Progress,
  structure: Structure,
  solver: Solver,
  patience: number,
): void {
  const search = LeaderSearch.open(progress.program, structure, solver);
  if (search === null) return;
  if (search.best) takePoint(progress, search.best.x, solver);
  within(solver, LOCAL_SHARE * solver.deadline.remaining, ({ deadline }) =>
    search.improve(
      progress.program.hessian ? Math.min(patience, STEPWISE_PATIENCE) : patience,
      () => deadline.expired,
      ({ x }) => takePoint(progress, x, solver),
    ),
  );
}

/** Minimises over the value functions, with at most about `nodeLimit` nodes. */
export function joinCells(
  progress: Progress,
  structure: Structure,
  functions: readonly ValueFunction[],
  solver: Solver,
  nodeLimit = Infinity,
): void {
  const { program } = progress;
  const offer = (choice: Float64Array, cells: readonly number[]): void => {
    const tableaux = structure.systems.flatMap(
      (system, b) => Tableau.open(system, basisOf(functions[b], cells[b])) ?? [],
    );
    if (tableaux.length < cells.length) return;
    const x = checkedPoint(program, structure, choice, tableaux, solver.settings.tolerances.feasibility);
    if (x) takePoint(progress, x, solver);
  };
  const known = progress.bound;
  const space = spaceToBranchOn(structure);
  const isSound = unlessLost(() => {
    if (space)
      branchOnLinks(progress, new LinkSearch(space, structure.systems, functions), offer, solver, nodeLimit);
    else pickCells(progress, structure, functions, offer, solver, nodeLimit);
    const objective = progress.incumbent?.objective ?? Infinity;
    return progress.bound < Infinity && progress.bound <= objective + allowance(progress, objective);
  });
  // An empty relaxation, or one that a checked point beats, is left to the tree.
  if (!isSound) progress.bound = known;
}

type Offer = (choice: Float64Array, cells: readonly number[]) => void;

function isWellScaled({ constant, directions, matrix }: KktSystem): boolean {
  const isInRange = (value: number): boolean =>
    value === 0 || (Math.abs(value) <= RANGE && Math.abs(value) >= 1 / RANGE);
  return [constant, matrix.values, ...directions].every((values) => values.every(isInRange));
}

function spaceToBranchOn({ leader }: Structure): LeaderSpace | null {
  const space = LeaderSpace.sizeOf(leader.program) <= MOST.links ? new LeaderSpace(leader.program) : null;
  return space?.isWhole ? space : null;
}

function branchOnLinks(
  progress: Progress,
  search: LinkSearch,
  offer: Offer,
  solver: Solver,
  nodeLimit: number,
): void {
  const { offset } = progress.program;
  const cutBelow = (objective: number): void => {
    search.cutoff = Math.min(search.cutoff, objective - offset - GAP_SHARE * allowance(progress, objective));
  };
  // The search must find the known point again, which tests the cells.
  const known = progress.incumbent?.objective;
  if (known !== undefined) search.cutoff = known - offset + 2 * allowance(progress, known);
  for (let node = 0; !search.isFinished && node < nodeLimit && !solver.deadline.expired; node++) {
    search.step(({ choice, cells, value }) => {
      if (known === undefined || value + offset < known) offer(choice, cells);
      cutBelow(value + offset);
    });
    progress.nodes++;
    if (node % 256 === 0) takeBound(progress, search.bound + offset, solver);
  }
  takeBound(progress, search.bound + offset, solver);
}

function pickCells(
  progress: Progress,
  structure: Structure,
  functions: readonly ValueFunction[],
  offer: Offer,
  solver: Solver,
  nodeLimit: number,
): void {
  const master = cellMaster(structure, functions);
  const program = { ...master.program, offset: progress.program.offset };
  const options = { gap: GAP_SHARE * progress.gap, nodeLimit: nodeLimit < Infinity ? nodeLimit : undefined };
  const result = within(solver, Infinity, (part) => minimiseWhole(program, part, options));
  progress.nodes += result.nodes;
  if (!('bound' in result)) return;
  if (result.x) offer(result.x.slice(0, structure.leader.columns.length), master.cellsAt(result.x));
  takeBound(progress, result.bound, solver);
}
