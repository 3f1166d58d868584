// The finite route for nonconvex QPs. A bounded QP attains its minimum at a KKT point, and over those the
// objective is linear, so the problem is an LPCC (Hu, Mitchell and Pang 2012). Integers are branched on
// around it, with the global minimum of the continuous problem as the bound.

import type { PairedProgram } from '../../../model/program.ts';
import { isConvex } from '../../../solver/convex-qp/convexity.ts';
import { NumericalError } from '../../../solver/engine.ts';
import { Solver } from '../../../solver/solver.ts';
import type { SearchResult } from '../../search-result.ts';
import { searchTree } from '../../tree/search.ts';
import { type Incumbent, mostFractional, type Progress } from '../incumbent.ts';
import { findRay, type Ray } from '../rays.ts';
import { type QuadraticProgram, visibleWeight, weighted } from '../units.ts';
import { kktSystem } from './kkt-draft.ts';

interface Node {
  readonly program: QuadraticProgram;
  readonly bound: number;
  readonly depth: number;
  readonly isBounded: boolean;
}

/** Branching on integers without bounds need not end. */
const DEEPEST = 1000;

export class KktRoute {
  private readonly solver: Solver;
  private readonly incumbent: Incumbent;
  private nodeLimit = Infinity;

  constructor(solver: Solver, incumbent: Incumbent) {
    const { runtime, settings, deadline } = solver;
    // The linear objective is the true one only where the pairs hold, and multipliers magnify any miss.
    const tolerances = { ...settings.tolerances, complementarity: 1e-9 };
    this.solver = new Solver(runtime, { ...settings, tolerances }, deadline);
    this.incumbent = incumbent;
  }

  /** Searches from the start. `isBounded` says that the continuous program is known to have no ray. */
  run(program: QuadraticProgram, isBounded: boolean, nodeLimit = Infinity): Progress | Ray {
    this.nodeLimit = this.incumbent.nodes + nodeLimit;
    try {
      return this.search({ program, isBounded, bound: -Infinity, depth: 0 });
    } finally {
      this.solver.dispose();
    }
  }

  private search(root: Node): Progress | Ray {
    const { incumbent } = this;
    const open = [root];
    let closedBound = Infinity;
    while (open.length > 0) {
      // Among equal bounds the oldest goes first, so that no endless branch hides the others.
      const [node] = open.sort((a, b) => a.bound - b.bound).splice(0, 1);
      if (node.bound >= incumbent.threshold)
        return { isFinished: true, bound: Math.min(closedBound, node.bound) };
      if (node.depth > DEEPEST)
        throw new NumericalError('branching does not end: give the integer variables bounds');
      const stopped = (bound: number): Progress => ({
        isFinished: false,
        bound: Math.min(closedBound, Math.max(bound, node.bound), open[0]?.bound ?? Infinity),
      });
      const ray = node.isBounded ? null : findRay(node.program, (lpcc, cutoff) => this.solve(lpcc, cutoff));
      if (ray === 'limit') return stopped(-Infinity);
      const { x, bound, isFinished } = ray
        ? { x: ray.x, bound: -Infinity, isFinished: true }
        : this.relax(node.program);
      const column = x ? mostFractional(node.program, x, 1e-9) : -1;
      if (column < 0 && ray) return ray;
      if (column < 0 && x) incumbent.offer(x);
      if (!isFinished) return stopped(bound);
      if (!x || column < 0) closedBound = Math.min(closedBound, bound);
      else
        for (const program of halves(node.program, column, x[column])) {
          open.push({ program, bound, depth: node.depth + 1, isBounded: !ray });
        }
    }
    return { isFinished: true, bound: closedBound };
  }

  /** The minimum of a bounded program, if it is below the threshold. Only a convex one keeps its integers. */
  private relax(program: QuadraticProgram): Progress & { x: Float64Array | null } {
    const { threshold } = this.incumbent;
    const isConvexProgram = isConvex(program);
    // Multipliers have the size of the gradient, and tiny ones would pass for zero in their pairs.
    const weight = isConvexProgram ? 1 : visibleWeight(program);
    const system = isConvexProgram ? program : kktSystem(weighted(program, weight)).finish();
    const result = this.solve(system, weight * threshold);
    if (result.status === 'unbounded')
      throw new NumericalError('the KKT system of a bounded QP is unbounded');
    if (result.status === 'infeasible' && threshold === Infinity && !isConvexProgram) {
      // A bounded QP with a point has a KKT point, so `infeasible` needs a proof of its own.
      const flat = { ...program, hessian: null, cost: program.cost.map(() => 0) };
      const { status } = this.solve(flat, Infinity);
      if (status === 'limit') return { x: null, bound: -Infinity, isFinished: false };
      if (status !== 'infeasible')
        throw new NumericalError('a feasible QP has neither a ray nor a KKT point: rescale the model');
    }
    if (!('x' in result)) return { x: null, bound: threshold, isFinished: true };
    return {
      x: result.x,
      bound: Math.min(result.bound / weight, threshold),
      isFinished: result.status === 'optimal',
    };
  }

  private solve(program: PairedProgram, cutoff: number): SearchResult {
    const { incumbent } = this;
    const nodeLimit = this.nodeLimit - incumbent.nodes;
    if (nodeLimit <= 0) return { status: 'limit', x: null, objective: Infinity, bound: -Infinity, nodes: 0 };
    const result = searchTree(program, this.solver, { cutoff, gap: incumbent.gap, nodeLimit });
    incumbent.nodes += Math.max(1, result.nodes);
    return result;
  }
}

function halves(program: QuadraticProgram, column: number, value: number): QuadraticProgram[] {
  return [
    { ...program, upper: program.upper.with(column, Math.floor(value)) },
    { ...program, lower: program.lower.with(column, Math.ceil(value) + 0) },
  ].filter(({ lower, upper }) => lower[column] <= upper[column]);
}
