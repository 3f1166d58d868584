// A block's cells by their bounds, in a leftist heap (Crane 1972) that is never changed in place, so that a
// node of the search shares it with its parent.

export interface Entry {
  readonly cell: number;
  /** The cell's least objective in the region for which it was last solved, and where that is. */
  readonly value: number;
  readonly point: Float64Array;
}

export interface Heap {
  readonly top: Entry;
  readonly left: Heap | null;
  readonly right: Heap | null;
  /** The length of the way down on the right. */
  readonly rank: number;
}

export function withEntry(heap: Heap | null, entry: Entry): Heap | null {
  return merge({ top: entry, left: null, right: null, rank: 1 }, heap);
}

export function withoutTop(heap: Heap): Heap | null {
  return merge(heap.left, heap.right);
}

function merge(a: Heap | null, b: Heap | null): Heap | null {
  if (a === null || b === null) return a ?? b;
  if (b.top.value < a.top.value) return merge(b, a);
  const { top, left } = a;
  const right = merge(a.right, b);
  const leftRank = left?.rank ?? 0;
  const rightRank = right?.rank ?? 0;
  return leftRank >= rightRank
    ? { top, left, right, rank: rightRank + 1 }
    : { top, left: right, right: left, rank: leftRank + 1 };
}
