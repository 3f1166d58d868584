// The pattern of L in LDL', from the elimination tree (Liu 1990). A supernode is a run of columns that share
// their rows, and is stored as one dense panel.

import { tooLarge } from '../kernel.ts';
import { type Adjacency, minimumDegreeOrder } from './minimum-degree.ts';

/** Indices are positions in `order`. */
export interface Supernodes {
  readonly order: Int32Array;
  readonly position: Int32Array;
  /** Supernode s has the columns from `firstColumns[s]` up to `firstColumns[s + 1]`. */
  readonly firstColumns: Int32Array;
  /** Its rows, ascending and with its own columns first, are `rows` from `rowStarts[s]` up to `rowStarts[s + 1]`. */
  readonly rowStarts: Int32Array;
  readonly rows: Int32Array;
  readonly panelStarts: Int32Array;
  /** Per column, its supernode. */
  readonly owners: Int32Array;
  /** Multiplications in one factorisation. */
  readonly work: number;
}

const NONE = -1;
/** Wider panels would leave the cache, and put more of the work outside the blocked update. */
export const WIDEST_PANEL = 48;
const MOST_ENTRIES = 2 ** 28;

export function findSupernodes(graph: Adjacency): Supernodes {
  const byDegree = minimumDegreeOrder(graph);
  const order = postorder(eliminationTree(graph, byDegree)).map((k) => byDegree[k]);
  const position = inverse(order);
  const parent = eliminationTree(graph, order);
  const size = order.length;
  const heights = columnHeights(graph, order, position, parent);
  const owners = new Int32Array(size);
  const firstColumns: number[] = [];
  let work = 0;
  for (let k = 0; k < size; k++) {
    const continues = k > 0 && parent[k - 1] === k && heights[k - 1] === heights[k] + 1;
    if (!continues || k - firstColumns[firstColumns.length - 1] === WIDEST_PANEL) firstColumns.push(k);
    owners[k] = firstColumns.length - 1;
    work += (heights[k] * heights[k]) / 2;
  }
  const count = firstColumns.push(size) - 1;
  const rowStarts = new Int32Array(count + 1);
  const panelStarts = new Int32Array(count + 1);
  for (let s = 0; s < count; s++) {
    rowStarts[s + 1] = rowStarts[s] + heights[firstColumns[s]];
    panelStarts[s + 1] = panelStarts[s] + heights[firstColumns[s]] * (firstColumns[s + 1] - firstColumns[s]);
  }
  // Row k is in each supernode on the paths of the tree from its entries up to itself.
  const rows = new Int32Array(rowStarts[count]);
  const filled = rowStarts.slice();
  const seen = new Int32Array(count).fill(NONE);
  for (let k = 0; k < size; k++) {
    seen[owners[k]] = k;
    rows[filled[owners[k]]++] = k;
    for (let at = graph.starts[order[k]]; at < graph.starts[order[k] + 1]; at++) {
      const j = position[graph.neighbours[at]];
      for (let s = owners[j]; j < k && seen[s] !== k; s = owners[parent[firstColumns[s + 1] - 1]]) {
        seen[s] = k;
        rows[filled[s]++] = k;
      }
    }
  }
  return {
    order,
    position,
    firstColumns: new Int32Array(firstColumns),
    rowStarts,
    rows,
    panelStarts,
    owners,
    work,
  };
}

/** Where entry (i, j) of the matrix lies in the panels. */
export function placeOf(supernodes: Supernodes, i: number, j: number): number {
  const { position, owners, rowStarts, rows, firstColumns } = supernodes;
  const row = Math.max(position[i], position[j]);
  const column = Math.min(position[i], position[j]);
  const s = owners[column];
  let low = rowStarts[s];
  for (let high = rowStarts[s + 1] - 1; low < high; ) {
    const middle = (low + high) >> 1;
    if (rows[middle] < row) low = middle + 1;
    else high = middle;
  }
  const width = firstColumns[s + 1] - firstColumns[s];
  return supernodes.panelStarts[s] + (low - rowStarts[s]) * width + column - firstColumns[s];
}

function inverse(order: Int32Array): Int32Array {
  const position = new Int32Array(order.length);
  for (let k = 0; k < order.length; k++) position[order[k]] = k;
  return position;
}

function eliminationTree({ starts, neighbours }: Adjacency, order: Int32Array): Int32Array {
  const position = inverse(order);
  const parent = new Int32Array(order.length).fill(NONE);
  const ancestor = parent.slice();
  for (let k = 0; k < order.length; k++) {
    for (let at = starts[order[k]]; at < starts[order[k] + 1]; at++) {
      for (let j = position[neighbours[at]]; j !== NONE && j < k; ) {
        const above = ancestor[j];
        ancestor[j] = k;
        if (above === NONE) parent[j] = k;
        j = above;
      }
    }
  }
  return parent;
}

/** An order with the same fill in which every subtree is contiguous. A parent comes after its children. */
function postorder(parent: Int32Array): Int32Array {
  const size = parent.length;
  const descendants = new Int32Array(size).fill(1);
  for (let k = 0; k < size; k++) if (parent[k] !== NONE) descendants[parent[k]] += descendants[k];
  const order = new Int32Array(size);
  const lastFree = new Int32Array(size + 1);
  lastFree[size] = size - 1;
  for (let k = size - 1; k >= 0; k--) {
    const above = parent[k] === NONE ? size : parent[k];
    order[lastFree[above]] = k;
    lastFree[k] = lastFree[above] - 1;
    lastFree[above] -= descendants[k];
  }
  return order;
}

/** The entries of each column of L, with its diagonal. */
function columnHeights(
  graph: Adjacency,
  order: Int32Array,
  position: Int32Array,
  parent: Int32Array,
): Int32Array {
  const heights = new Int32Array(order.length).fill(1);
  const seen = new Int32Array(order.length).fill(NONE);
  let total = 0;
  for (let k = 0; k < order.length; k++) {
    for (let at = graph.starts[order[k]]; at < graph.starts[order[k] + 1]; at++) {
      for (let j = position[graph.neighbours[at]]; j < k && seen[j] !== k; j = parent[j]) {
        seen[j] = k;
        heights[j]++;
        total++;
      }
    }
    if (total > MOST_ENTRIES) throw tooLarge();
  }
  return heights;
}
