/** A binary heap, kept in the array that it is given. `take` returns the node that `compare` puts first. */
export class NodeQueue<Node> {
  readonly nodes: Node[];
  private readonly compare: (a: Node, b: Node) => number;

  constructor(nodes: Node[], compare: (a: Node, b: Node) => number) {
    this.nodes = nodes.sort(compare);
    this.compare = compare;
  }

  add(node: Node): void {
    const { nodes, compare } = this;
    let at = nodes.length;
    for (let parent = (at - 1) >> 1; at > 0 && compare(node, nodes[parent]) < 0; parent = (at - 1) >> 1) {
      nodes[at] = nodes[parent];
      at = parent;
    }
    nodes[at] = node;
  }

  take(): Node | undefined {
    const { nodes, compare } = this;
    const best = nodes[0];
    const last = nodes.pop();
    if (last === undefined || nodes.length === 0) return last;
    let at = 0;
    for (let child = 1; child < nodes.length; child = 2 * at + 1) {
      if (child + 1 < nodes.length && compare(nodes[child + 1], nodes[child]) < 0) child++;
      if (compare(last, nodes[child]) <= 0) break;
      nodes[at] = nodes[child];
      at = child;
    }
    nodes[at] = last;
    return best;
  }
}
