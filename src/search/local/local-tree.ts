// Branching on pairs and integers, with a local solve at each node. On a convex program the nodes have proved
// bounds, and this is branch and bound. Otherwise their values only guide it. Either way it has a budget,
// counted in work and not in time, so that the answer does not depend on the machine.

import type { LocalSolution } from '../../solver/nonlinear/local-solver.ts';
import { followHomotopy } from './homotopy.ts';
import type { LocalModel, LocalPoint } from './local-model.ts';
import type { LocalResult } from './local-result.ts';
import type { Prover } from './proofs.ts';

export interface TreeOptions {
  /** False to branch on the integers alone. */
  readonly pairs: boolean;
  /** In the units of `LocalSolver.work`. */
  readonly work: number;
  readonly nodes: number;
  readonly incumbent?: LocalPoint | null;
}

interface Node {
  readonly parent: Node | null;
  readonly change: { readonly column: number; readonly lower: number; readonly upper: number } | null;
  /** The parent's value, and its proved bound. */
  readonly estimate: number;
  readonly bound: number;
}

/** A node with the solution to start from, which its children need not keep alive. */
type OpenNode = { readonly node: Node; readonly from: Float64Array | LocalSolution };

/** A node whose pairs and integers miss by no more is tried as a leaf. */
const NEARLY_SETTLED = 1e-4;
const NODE_ITERATIONS = 150;
const DIVE = { firstT: 1, eased: true } as const;

export class LocalTree {
  private readonly model: LocalModel;
  private readonly prover: Prover;
  private readonly options: TreeOptions;
  private readonly open: OpenNode[] = [];
  private best: LocalPoint | null;
  /** The least proved bound of the nodes that are closed. */
  private closedBound = Infinity;
  private nodes = 0;

  constructor(model: LocalModel, prover: Prover, options: TreeOptions) {
    this.model = model;
    this.prover = prover;
    this.options = options;
    this.best = options.incumbent ?? null;
  }

  search(root: LocalSolution): LocalResult {
    const { model, options, open } = this;
    const end = model.local.work + options.work;
    let next = this.visit({ parent: null, change: null, estimate: -Infinity, bound: -Infinity }, root);
    for (next ??= this.takeBest(); next; next ??= this.takeBest()) {
      const { node, from }: OpenNode = next;
      if (this.nodes >= options.nodes || model.local.work > end || model.solver.deadline.expired) {
        open.push(next);
        break;
      }
      next = this.isBeaten(node.estimate)
        ? this.close(node.bound)
        : model.keepingBounds(() => this.visit(node, this.solve(node, from)));
      if (options.pairs) model.solver.report({ objective: this.best?.value, nodes: this.nodes });
    }
    const bound = open.reduce((least, { node }) => Math.min(least, node.bound), this.closedBound);
    return this.prover.reported({
      point: this.best,
      bound: Math.min(bound, this.best?.value ?? Infinity),
      last: root,
      nodes: this.nodes,
    });
  }

  private solve(node: Node, from: Float64Array | LocalSolution): LocalSolution {
    const { local } = this.model;
    for (let step: Node | null = node; step?.change; step = step.parent) {
      const { column, lower, upper } = step.change;
      local.lower[column] = Math.max(local.lower[column], lower);
      local.upper[column] = Math.min(local.upper[column], upper);
    }
    if (from instanceof Float64Array) return local.solve(from, { iterationLimit: NODE_ITERATIONS });
    const warm = local.solve(from, { barrier: 1e-2, iterationLimit: NODE_ITERATIONS });
    return warm.status === 'stalled' ? local.solve(from.x, { iterationLimit: NODE_ITERATIONS }) : warm;
  }

  /** Returns the child to go on with, if any. The node's bounds are in force. */
  private visit(node: Node, solution: LocalSolution): OpenNode | undefined {
    const { model, prover } = this;
    const { status, x } = solution;
    this.nodes++;
    if (status !== 'converged' && status !== 'diverging' && status !== 'limit') {
      const isEmpty = (prover.isConvex || node.parent === null) && prover.isEmpty(x, this.options.pairs);
      if (isEmpty) return undefined;
      if (status !== 'stalled') return this.close(node.bound);
    }
    const isSolved = status === 'converged';
    const bound = Math.max(node.bound, prover.bound(solution));
    const estimate = Math.max(bound, isSolved ? solution.objective : node.estimate);
    if (this.isBeaten(estimate)) return this.close(bound);
    const { changes, miss } = this.branchesAt(x);
    if (miss <= NEARLY_SETTLED && status !== 'diverging') this.offer(this.settle(solution));
    else if (isSolved && this.options.pairs && this.nodes > 4 && (this.nodes & (this.nodes - 1)) === 0)
      this.offer(followHomotopy(model, x.slice(), DIVE).point);
    if (changes.length === 0 || this.isBeaten(estimate)) return this.close(bound);
    const from = isSolved ? solution : model.startAt();
    const [first, second] = changes.map((change) => ({
      node: { parent: node, change, estimate, bound },
      from,
    }));
    this.open.push(second);
    return first;
  }

  /** The two children, the nearer first, for the integer or the pair that is furthest from settled. */
  private branchesAt(x: Float64Array): { changes: NonNullable<Node['change']>[]; miss: number } {
    const { left, right, integer } = this.model.reduction;
    const { lower, upper } = this.model.local;
    let changes: NonNullable<Node['change']>[] = [];
    let miss = -1;
    for (let column = 0; column < x.length; column++) {
      const distance = Math.abs(x[column] - Math.round(x[column]));
      if (!integer[column] || lower[column] >= upper[column] || distance <= miss) continue;
      const floor = Math.max(lower[column], Math.min(Math.floor(x[column]), upper[column] - 1));
      changes = [
        { column, lower: -Infinity, upper: Math.floor(floor) },
        { column, lower: Math.floor(floor) + 1, upper: Infinity },
      ];
      if (x[column] - floor > 0.5) changes.reverse();
      miss = distance;
    }
    for (let k = 0; this.options.pairs && k < left.length; k++) {
      const sides = x[left[k]] <= x[right[k]] ? [left[k], right[k]] : [right[k], left[k]];
      if (sides.some((j) => upper[j] <= 0) || x[sides[0]] <= miss) continue;
      changes = sides.map((column) => ({ column, lower: -Infinity, upper: 0 }));
      miss = x[sides[0]];
    }
    return { changes, miss };
  }

  /** Solves with the integers at their nearest values, on the nearest piece. */
  private settle(solution: LocalSolution): LocalPoint | null {
    const { model } = this;
    const { lower, upper } = model.local;
    return model.keepingBounds(() => {
      for (const [j, value] of solution.x.entries())
        if (model.reduction.integer[j]) lower[j] = upper[j] = Math.round(value);
      const zeros = this.options.pairs ? model.zeroSides(solution.x) : new Int32Array(0);
      return model.judge(model.solvePiece(zeros, solution, 1e-7));
    });
  }

  private offer(point: LocalPoint | null): void {
    if (!point || (this.options.pairs && !point.complementary)) return;
    if (point.value < (this.best?.value ?? Infinity)) this.best = point;
  }

  private isBeaten(estimate: number): boolean {
    if (!this.best) return false;
    const { value } = this.best;
    return estimate >= value - (this.model.solver.settings.tolerances.gap * Math.max(1, Math.abs(value))) / 2;
  }

  private close(bound: number): undefined {
    this.closedBound = Math.min(this.closedBound, bound);
  }

  /** A scan is cheap beside a solve. */
  private takeBest(): OpenNode | undefined {
    const { open } = this;
    let best = open.length - 1;
    for (let k = best - 1; k >= 0; k--) if (open[k].node.estimate < open[best].node.estimate) best = k;
    return best < 0 ? undefined : open.splice(best, 1)[0];
  }
}
