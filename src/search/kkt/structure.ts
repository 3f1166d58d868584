// A program as a leader and its followers, and the way back from their bases to a checked point.

import type { Part } from '../../model/components.ts';
import type { PairedProgram } from '../../model/program.ts';
import { isConvex } from '../../solver/convex-qp/convexity.ts';
import { NumericalError } from '../../solver/engine.ts';
import { type Layout, layoutsOf } from './layout.ts';
import type { Box } from './small-lp.ts';
import { type KktSystem, quantitiesAt, systemsOf } from './system.ts';
import { Tableau } from './tableau.ts';

/** Plain data. */
export interface Structure {
  readonly leader: Part;
  readonly systems: readonly KktSystem[];
}

/** Recognition solves for each pair once, so it costs pairs times rows. */
const MOST_WORK = 4e8;
/** A point may miss a row or a bound by this share of the tolerance of a reported point. */
const TOLERANCE_SHARE = 0.1;
const HARD_PAIRS = 40;
/** With more than this share of the pairs in one block, the others are not worth a plan. */
const LARGEST_SHARE = 0.9;
/** A follower that is no LP is pivoted only for a leader with at most this many columns. */
const FEW_CHOICES = 12;

/**
 * The layouts with several real blocks, or with one that is an LP of at least `leastPairs`, or that `isHard`.
 * Where the leader is as large as its followers, or each pair is a block, nothing is gained.
 */
export function promisingLayouts(program: PairedProgram, leastPairs: number): Layout[] {
  const pairs = program.left.length;
  const isLarge = pairs >= leastPairs;
  const mayBeHard = pairs >= HARD_PAIRS && program.hessian !== null;
  return [...layoutsOf(program, isLarge || mayBeHard ? 1 : 2)].filter(({ blocks, isTwoSided, leader }) => {
    if (leader.columns.length >= pairs || 2 * blocks.length > pairs) return false;
    if (blocks.every((block) => block.pairs.length <= LARGEST_SHARE * pairs)) return true;
    return (isTwoSided && isLarge) || (leader.columns.length <= FEW_CHOICES && isHard(program));
  });
}

/** Whether searches and local solves, which a nonconvex objective makes slow, are unlikely to end well. */
export function isHard(program: PairedProgram): boolean {
  return program.left.length >= HARD_PAIRS && program.hessian !== null && !isConvex(program);
}

/** The first of the layouts in which a block is square. */
export function findStructure(program: PairedProgram, layouts: Iterable<Layout>): Structure | null {
  for (const layout of layouts) {
    const { blocks, leader } = layout;
    const isPlausible = blocks.every(
      ({ columns, rows, pairs }) =>
        pairs.length * rows.length <= MOST_WORK &&
        rows.length >= pairs.length &&
        columns.every((j) => program.integer[j] === 0),
    );
    if (!isPlausible) continue;
    const [first] = systemsOf(program, { ...layout, blocks: blocks.slice(0, 1) });
    if (!Tableau.open(first)?.holdsAllRows) continue;
    return { leader, systems: [first, ...systemsOf(program, { ...layout, blocks: blocks.slice(1) })] };
  }
  return null;
}

/** Where a follower is likely to have a solution: the middle of a box, the point nearest zero, two corners. */
export function likelyPlaces({ lower, upper }: Box): Float64Array[] {
  return [lower.map((bound, j) => (bound + upper[j]) / 2), lower.map(() => 0), upper, lower];
}

/** The point of the leader's choice and the followers' bases, or null if it breaks anything of the program. */
export function checkedPoint(
  program: PairedProgram,
  { leader }: Structure,
  choice: Float64Array,
  tableaux: readonly Tableau[],
  feasibility: number,
): Float64Array | null {
  const x = new Float64Array(program.cost.length);
  for (const [at, j] of leader.columns.entries()) x[j] = choice[at];
  for (const tableau of tableaux) tableau.writePoint(quantitiesAt(tableau.system, choice), x);
  for (let j = 0; j < x.length; j++) x[j] = Math.min(Math.max(x[j], program.lower[j]), program.upper[j]);
  return isFeasible(program, x, TOLERANCE_SHARE * feasibility) ? x : null;
}

/** Pivots are a shortcut, so where they fail the answer is only that there is none. */
export function unlessLost<T>(work: () => T): T | null {
  try {
    return work();
  } catch (error) {
    if (error instanceof NumericalError) return null;
    throw error;
  }
}

function isFeasible(program: PairedProgram, x: Float64Array, tolerance: number): boolean {
  const { starts, columns, values } = program.rows;
  for (let i = 0; i < program.rowLower.length; i++) {
    let total = 0;
    let size = 0;
    let largestEntry = 0;
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      total += values[k] * x[columns[k]];
      size = Math.max(size, Math.abs(values[k] * x[columns[k]]));
      largestEntry = Math.max(largestEntry, Math.abs(values[k]));
    }
    const allowed = tolerance * Math.max(size, Math.min(1, largestEntry) / 10);
    if (!(total >= program.rowLower[i] - allowed && total <= program.rowUpper[i] + allowed)) return false;
  }
  return (
    program.left.every((j, k) => x[j] === 0 || x[program.right[k]] === 0) &&
    x.every((value, j) => value >= program.lower[j] && (!program.integer[j] || Number.isInteger(value)))
  );
}
