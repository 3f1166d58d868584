// Without its pairs, a KKT system falls apart into blocks that share no row. The penalty problem is the sum
// of theirs, so each is walked alone, and their vertices are merged by L.

import { findComponents, gather, groupComponents, splitProgram } from '../../../model/components.ts';
import type { Reduction } from '../../../model/reduction.ts';
import { indicesBelow } from './index-set.ts';
import type { PenalisedProgram } from './walk/bicriteria.ts';

/** It is plain data, so it crosses threads as it is. */
export interface Block {
  /** Its column j is the reduction's `columns[j]`. */
  readonly columns: Int32Array;
  readonly program: PenalisedProgram;
}

/** Each block keeps an engine open, so beyond this many, small components share a block. */
const FEW_BLOCKS = 8;
const MOST_BLOCKS = 256;
/** Below this many columns, opening an engine costs more than its pivots. */
const LEAST_COLUMNS = 48;

export function splitBlocks(reduction: Reduction): Block[] {
  const { cost, hessian, lower, upper, integer, rows, rowLower, rowUpper, penalty } = reduction;
  const program = { cost, offset: 0, hessian, lower, upper, integer, rows, rowLower, rowUpper, penalty };
  const components = findComponents(program);
  if (components.count <= 1) return [{ columns: indicesBelow(cost.length), program }];
  const sizes = new Int32Array(components.count);
  for (let j = 0; j < cost.length; j++) sizes[components.ofColumn[j]]++;
  const least = components.count <= FEW_BLOCKS ? 0 : Math.max(LEAST_COLUMNS, cost.length / MOST_BLOCKS);
  const groups = groupComponents(components, bundles(sizes, least));
  // A row without columns can still be infeasible, which the first block's engine then finds.
  const ofRow = groups.ofRow.map((group) => Math.max(group, 0));
  return splitProgram(program, { ...groups, ofRow }).map(({ columns, program: part }) => ({
    columns,
    program: { ...part, penalty: gather(penalty, columns) },
  }));
}

/** Per component, its bundle. One of at least `least` columns stays alone, and the others fill bundles in order. */
function bundles(sizes: Int32Array, least: number): Int32Array {
  let count = 0;
  let open = -1;
  let filled = Infinity;
  return sizes.map((size) => {
    if (size >= least) return count++;
    if (filled >= least) [open, filled] = [count++, 0];
    filled += size;
    return open;
  });
}

/** The indices of the blocks in at most `count` shares of about equal work, the largest block first. */
export function dealBlocks(blocks: readonly Block[], count: number): number[][] {
  const work = blocks.map(({ program }) => program.rows.values.length + program.cost.length);
  const shares = Array.from({ length: Math.min(count, blocks.length) }, () => ({
    work: 0,
    blocks: [] as number[],
  }));
  for (const block of [...blocks.keys()].sort((a, b) => work[b] - work[a])) {
    const lightest = shares.reduce((least, share) => (share.work < least.work ? share : least));
    lightest.work += work[block];
    lightest.blocks.push(block);
  }
  return shares.map((share) => share.blocks);
}
