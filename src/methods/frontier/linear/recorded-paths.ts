// The walks of blocks as plain data, so that workers can share the blocks and one of them can merge. A block's
// vertices do not depend on where it is walked, and so neither does the map.

import type { Solver } from '../../../solver/solver.ts';
import type { Block } from './blocks.ts';
import { walkBlocks } from './merged-path.ts';
import { OutOfTime } from './walk/bicriteria.ts';
import type { BlockPath, Route, Vertex } from './walk/vertices.ts';

const OVERTIME = { seconds: 0.25, share: 0.05 } as const;

export interface RecordedPath {
  /** As in BlockPath; null if the deadline came before the roots were solved. */
  readonly first: number | 'infeasible' | null;
  readonly vertices: Vertex[];
  /** False if the deadline came before the end. */
  isWhole: boolean;
}

/** The blocks advance together in L, so that at the deadline they have a stretch in common. */
export function recordPaths(blocks: readonly Block[], route: Route, solver: Solver): RecordedPath[] {
  let records: RecordedPath[] = blocks.map(() => ({ first: null, vertices: [], isWhole: false }));
  try {
    const paths = walkBlocks(blocks, route, solver);
    records = records.map((record, b) => ({ ...record, first: paths[b]?.first ?? 'infeasible' }));
    if (records.some(({ first }) => first === 'infeasible')) return records;
    const reached = new Float64Array(blocks.length).fill(-1);
    for (let left = blocks.length; left > 0; ) {
      let b = 0;
      for (let other = 1; other < reached.length; other++) if (reached[other] < reached[b]) b = other;
      const vertex = paths[b].vertices.next().value;
      reached[b] = vertex?.L ?? Infinity;
      if (vertex) records[b].vertices.push(vertex);
      else {
        records[b].isWhole = true;
        left--;
      }
    }
  } catch (error) {
    if (!(error instanceof OutOfTime)) throw error;
  }
  return records;
}

/** The paths again. A time limit or a request to stop leaves them a little overtime, as they are what it must keep. */
export function replayPaths(records: readonly RecordedPath[], { deadline, settings }: Solver): BlockPath[] {
  const overtime = Math.max(OVERTIME.seconds, OVERTIME.share * (settings.timeLimit ?? Infinity));
  const end = performance.now() + 1000 * (deadline.remaining + overtime);
  function* replay({ vertices, isWhole }: RecordedPath): Generator<Vertex, void> {
    for (const vertex of vertices) {
      if (performance.now() > end) throw new OutOfTime();
      yield vertex;
    }
    if (!isWhole) throw new OutOfTime();
  }
  // Until every root is solved, nothing is known of any L, unless one is infeasible.
  const isRooted = records.every(({ first }) => first !== null);
  return records.map((record) =>
    record.first !== null && (isRooted || record.first === 'infeasible')
      ? { first: record.first, vertices: replay(record) }
      : { first: 0, vertices: replay({ first: null, vertices: [], isWhole: false }) },
  );
}
