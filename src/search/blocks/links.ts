// The search of a leader over followers that are LPs. Each follower becomes its value function. A few shared
// links are then branched on; for many, as with a battery's levels, a small MIP picks the cells. Both solve a
// relaxation, which is exact unless the model holds further limits on the followers' columns.

import type { PairedProgram } from '../../model/program.ts';
import { largestOf } from '../../solver/convex-qp/audit.ts';
import type { Solver } from '../../solver/solver.ts';
import { LeaderSpace } from '../kkt/leader-space.ts';
import { Response } from '../kkt/response.ts';
import { checkedPoint, likelyPlaces, type Structure, unlessLost } from '../kkt/structure.ts';
import type { KktSystem } from '../kkt/system.ts';
import { Tableau } from '../kkt/tableau.ts';
import { minimiseWhole } from '../minimise-whole.ts';
import { LeaderSearch } from '../points/leader-search.ts';
import { cellMaster } from './cell-master.ts';
import { basisOf, boxOf, traceCells, type ValueFunction } from './cells.ts';
import { LinkSearch } from './link-search.ts';
import { allowance, GAP_SHARE, type Progress, takeBound, takePoint, within } from './progress.ts';
import { MOST_LINKS } from './shared-links.ts';

/** With more quantities than this, a block has too many cells for the MIP. */
export const FEW_QUANTITIES = 3;
/** Cells of all blocks together. */
const MOST_CELLS = { branched: 2e6, inMip: 2e4 } as const;
/** Beyond this many cells times pairs, the trees of a block in a few boxes are faster than its cells. */
const MOST_WORK = 3e6;
/** Ties can be told from rounding while the scaled numbers stay below a size, and within a ratio. */
const RANGE = { most: 1e5, spread: 1e8 } as const;
/** A descent on a quadratic objective checks a whole point at every step, so fewer are made. */
const STEPWISE_PATIENCE = 1;
/** Local search takes at most this share of the time that is left. */
const LOCAL_SHARE = 0.3;

/** Whether the value functions are likely to cost less than a local search, or than a tree on one follower. */
export function hasFewCells({ systems }: Structure): boolean {
  return systems.every(({ quantities }) => quantities.length <= FEW_QUANTITIES);
}

/** The most cells that a block may have; 0 if value functions are of no use here. */
export function cellBudget(program: PairedProgram, structure: Structure): number {
  const { systems } = structure;
  const isBounded = systems.every(({ quantities }) => quantities.every((q) => q.upper - q.lower < Infinity));
  if (program.hessian || !isBounded || !systems.every(isWellScaled)) return 0;
  const pairs = program.left.length / systems.length;
  if (spaceToBranchOn(structure)) return Math.min(MOST_WORK / pairs, MOST_CELLS.branched / systems.length);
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

function isWellScaled({ constant, directions, matrix, cost }: KktSystem): boolean {
  // Beside a far larger cost, such as a penalty, a cost is lost from the tilt that picks the leader's best.
  const faint = largestOf(cost) / RANGE.spread;
  if (cost.some((value) => value !== 0 && Math.abs(value) < faint)) return false;
  return [[matrix.values], [constant, ...directions]].every((lists) => {
    let [least, most] = [1, 1];
    for (const values of lists) {
      for (const value of values) {
        if (value !== 0) least = Math.min(least, Math.abs(value));
        most = Math.max(most, Math.abs(value));
      }
    }
    return most <= RANGE.most && most <= RANGE.spread * least;
  });
}

function spaceToBranchOn({ leader }: Structure): LeaderSpace | null {
  const space = LeaderSpace.sizeOf(leader.program) <= MOST_LINKS ? new LeaderSpace(leader.program) : null;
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
