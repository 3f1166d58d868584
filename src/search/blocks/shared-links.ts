// Blocks of any kind that share a few bounded columns, each as a program with its own copy of those links.

import {
  findComponents,
  groupComponents,
  membersOf,
  type Part,
  ProgramCutter,
} from '../../model/components.ts';
import type { PairedProgram } from '../../model/program.ts';
import { rowOf } from '../../model/sparse.ts';
import type { Layout } from '../kkt/layout.ts';

export interface SharedLinks {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** The links come first in each, and bear an equal share of their costs. */
  readonly blocks: readonly Part[];
}

/** The most links that are branched on. */
export const MOST_LINKS = 12;

/** Null unless the program falls apart without the few columns that enter several blocks of the layout. */
export function sharedLinks(program: PairedProgram, layout: Layout): SharedLinks | null {
  const links = columnsInSeveral(program, layout);
  const { hessian, lower, upper, integer, left, right } = program;
  const withoutColumns = new Uint8Array(lower.length);
  for (const j of links) withoutColumns[j] = 1;
  const isPlain = (j: number): boolean =>
    upper[j] - lower[j] < Infinity && !integer[j] && !(hessian && hessian.starts[j] < hessian.starts[j + 1]);
  if (links.length === 0 || links.length > MOST_LINKS || !links.every(isPlain)) return null;
  if (left.some((j, k) => withoutColumns[j] || withoutColumns[right[k]])) return null;

  const components = findComponents(program, { pairs: program, withoutColumns });
  const groups = new Int32Array(components.count);
  for (const [group, component] of [...new Set(left.map((j) => components.ofColumn[j]))].entries())
    groups[component] = group;
  const { count, ofColumn, ofRow } = groupComponents(components, groups);
  if (count < 2) return null;
  const [columns, rows, pairs] = [ofColumn, ofRow, left.map((j) => ofColumn[j])].map((of) =>
    membersOf(of, count),
  );
  const common = Array.from(ofRow.keys()).filter((i) => ofRow[i] < 0);
  const cost = program.cost.map((value, j) => (withoutColumns[j] ? value / count : value));
  const cutter = new ProgramCutter({ ...program, cost });
  return {
    lower: Float64Array.from(links, (j) => lower[j]),
    upper: Float64Array.from(links, (j) => upper[j]),
    blocks: columns.map((own, b) =>
      cutter.cut(Int32Array.from([...links, ...own]), Int32Array.from([...common, ...rows[b]]), pairs[b]),
    ),
  };
}

function columnsInSeveral(program: PairedProgram, { leader, blocks }: Layout): number[] {
  const [first, last] = [new Int32Array(program.cost.length).fill(-1), new Int32Array(program.cost.length)];
  for (const [b, { rows }] of blocks.entries()) {
    for (const i of rows) {
      for (const j of rowOf(program.rows, i).columns) {
        if (first[j] < 0) first[j] = b;
        last[j] = b;
      }
    }
  }
  return Array.from(leader.columns).filter((j) => first[j] >= 0 && first[j] < last[j]);
}
