// A fill-reducing order by approximate minimum degree (Amestoy, Davis and Duff 1996). An eliminated vertex
// becomes an element, which stands for the clique of its neighbours. Vertices with the same neighbours merge.

/** Vertex i has the neighbours from `starts[i]` up to `starts[i + 1]`, each once, and not itself. */
export interface Adjacency {
  readonly starts: Int32Array;
  readonly neighbours: Int32Array;
}

const NONE = -1;

/** The vertices in the order of elimination. */
export function minimumDegreeOrder(graph: Adjacency): Int32Array {
  return new Elimination(graph).run();
}

class Elimination {
  private readonly size: number;
  /** Vertex i's list begins at `starts[i]`: `elementCount[i]` elements, then vertices, `length[i]` in all. */
  private readonly starts: Int32Array;
  private readonly lists: Int32Array;
  private readonly length: Int32Array;
  private readonly elementCount: Int32Array;
  /** How many original vertices a vertex stands for; 0 once it is merged or eliminated. */
  private readonly weight: Int32Array;
  private readonly degree: Int32Array;
  /** Element e has `members` from `firstMember[e]` up to `lastMember[e]`, of weight `load[e]`; 0 once absorbed. */
  private readonly members: number[] = [];
  private readonly firstMember: Int32Array;
  private readonly lastMember: Int32Array;
  private readonly load: Int32Array;
  /** The weight of an element's members outside the newest element. */
  private readonly outside: Int32Array;
  private readonly mark: Int32Array;
  private stamp = 0;
  /** Doubly linked lists by degree. While a vertex is out of them, `next` and `previous` serve the hash table. */
  private readonly head: Int32Array;
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  private readonly hashHead: Int32Array;
  private least = 0;
  /** Rings of merged vertices. */
  private readonly twin: Int32Array;
  private readonly order: number[] = [];

  constructor({ starts, neighbours }: Adjacency) {
    const size = starts.length - 1;
    const integers = (value: number): Int32Array => new Int32Array(size + 1).fill(value);
    this.size = size;
    this.starts = starts;
    this.lists = neighbours.slice();
    this.length = integers(0);
    this.elementCount = integers(0);
    this.weight = integers(1);
    this.degree = integers(0);
    this.firstMember = integers(0);
    this.lastMember = integers(0);
    this.load = integers(0);
    this.outside = integers(0);
    this.mark = integers(0);
    this.head = integers(NONE);
    this.next = integers(NONE);
    this.previous = integers(NONE);
    this.hashHead = integers(NONE);
    this.twin = integers(0);
  }

  run(): Int32Array {
    const { size, starts, order, head } = this;
    // A vertex with very many neighbours would be scanned at every step, and belongs at the end anyway.
    const dense: number[] = [];
    const mostNeighbours = Math.max(16, 10 * Math.sqrt(size));
    for (let i = size - 1; i >= 0; i--) {
      this.twin[i] = i;
      this.length[i] = starts[i + 1] - starts[i];
      if (this.length[i] <= mostNeighbours) this.insert(i, this.length[i]);
      else this.weight[dense[dense.push(i) - 1]] = 0;
    }
    while (order.length + dense.length < size) {
      while (head[this.least] === NONE) this.least++;
      this.eliminate(head[this.least]);
    }
    return new Int32Array(order.concat(dense));
  }

  private eliminate(pivot: number): void {
    const { members, weight, degree } = this;
    this.remove(pivot);
    this.emit(pivot);
    const from = members.length;
    this.gatherElement(pivot);
    const to = members.length;
    this.measureElements(from, to);
    for (let at = from; at < to; at++) this.prune(members[at], pivot);
    let load = 0;
    for (let at = from; at < to; at++) load += weight[members[at]];
    for (let at = from; at < to; at++)
      if (weight[members[at]] > 0) this.mergeTwins(this.previous[members[at]]);
    let kept = from;
    for (let at = from; at < to; at++) {
      const i = members[at];
      if (weight[i] === 0) continue;
      members[kept++] = i;
      this.insert(i, Math.min(degree[i] + load, this.size - this.order.length) - weight[i]);
    }
    members.length = kept;
    this.firstMember[pivot] = from;
    this.lastMember[pivot] = kept;
    this.load[pivot] = load;
  }

  /** Appends the pivot's neighbours to `members`, marks them, and absorbs its elements. */
  private gatherElement(pivot: number): void {
    const { lists, members } = this;
    const start = this.starts[pivot];
    this.stamp++;
    for (let k = 0; k < this.length[pivot]; k++) {
      const item = lists[start + k];
      if (k >= this.elementCount[pivot]) this.take(item);
      else if (this.load[item] > 0) {
        for (let at = this.firstMember[item]; at < this.lastMember[item]; at++) this.take(members[at]);
        this.load[item] = 0;
      }
    }
  }

  private take(i: number): void {
    if (this.weight[i] === 0 || this.mark[i] === this.stamp) return;
    this.mark[i] = this.stamp;
    this.members.push(i);
    this.remove(i);
  }

  private measureElements(from: number, to: number): void {
    const { lists, mark, outside, stamp, starts } = this;
    for (let at = from; at < to; at++) {
      const i = this.members[at];
      for (let k = starts[i], end = k + this.elementCount[i]; k < end; k++) {
        const element = lists[k];
        if (mark[element] !== stamp) outside[element] = this.load[element];
        mark[element] = stamp;
        outside[element] -= this.weight[i];
      }
    }
  }

  /** Drops from i's list what the new element covers, adds that element, and bounds i's degree outside it. */
  private prune(i: number, pivot: number): void {
    const { lists, weight, outside, load } = this;
    const start = this.starts[i];
    const firstVertex = start + this.elementCount[i];
    let kept = start;
    let degree = 0;
    let hash = 0;
    for (let k = start; k < firstVertex; k++) {
      const element = lists[k];
      if (outside[element] <= 0) load[element] = 0;
      if (load[element] === 0) continue;
      degree += outside[element];
      hash = (hash + element) % this.size;
      lists[kept++] = element;
    }
    const elementsEnd = kept;
    for (let k = firstVertex, end = start + this.length[i]; k < end; k++) {
      const j = lists[k];
      if (weight[j] === 0 || this.mark[j] === this.stamp) continue;
      degree += weight[j];
      hash = (hash + j) % this.size;
      lists[kept++] = j;
    }
    if (degree === 0) {
      this.emit(i);
      return;
    }
    lists[kept] = lists[elementsEnd];
    lists[elementsEnd] = pivot;
    this.elementCount[i] = elementsEnd + 1 - start;
    this.length[i] = kept + 1 - start;
    this.degree[i] = Math.min(this.degree[i], degree);
    this.previous[i] = hash;
    this.next[i] = this.hashHead[hash];
    this.hashHead[hash] = i;
  }

  private mergeTwins(hash: number): void {
    const { lists, mark, next, weight, starts, length, twin } = this;
    for (let i = this.hashHead[hash]; i !== NONE && next[i] !== NONE; i = next[i]) {
      if (weight[i] === 0) continue;
      const stamp = ++this.stamp;
      for (let k = 0; k < length[i]; k++) mark[lists[starts[i] + k]] = stamp;
      for (let j = next[i]; j !== NONE; j = next[j]) {
        let isTwin = weight[j] > 0 && length[j] === length[i];
        for (let k = 0; isTwin && k < length[j]; k++) isTwin = mark[lists[starts[j] + k]] === stamp;
        if (!isTwin) continue;
        weight[i] += weight[j];
        weight[j] = 0;
        const after = twin[i];
        twin[i] = twin[j];
        twin[j] = after;
      }
    }
    this.hashHead[hash] = NONE;
  }

  private emit(i: number): void {
    this.weight[i] = 0;
    this.order.push(i);
    for (let j = this.twin[i]; j !== i; j = this.twin[j]) this.order.push(j);
  }

  private insert(i: number, degree: number): void {
    const { head } = this;
    this.degree[i] = degree;
    this.previous[i] = NONE;
    this.next[i] = head[degree];
    if (head[degree] !== NONE) this.previous[head[degree]] = i;
    head[degree] = i;
    this.least = Math.min(this.least, degree);
  }

  private remove(i: number): void {
    const { next, previous } = this;
    if (next[i] !== NONE) previous[next[i]] = previous[i];
    if (previous[i] === NONE) this.head[this.degree[i]] = next[i];
    else next[previous[i]] = next[i];
  }
}
