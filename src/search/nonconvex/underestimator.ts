// A convex function below the objective that needs no range for any column: a product x y with x >= a and
// y >= b is at least its McCormick plane b x + a y - a b, and likewise at the other three corners.

import type { PairedProgram } from '../../model/program.ts';
import { SparseBuilder } from '../../model/sparse.ts';
import { isConvex } from '../../solver/convex-qp/convexity.ts';
import { NumericalError } from '../../solver/engine.ts';
import type { Solver } from '../../solver/solver.ts';
import { PointFinder, START_COUNT } from '../points/point-finder.ts';
import { resumeSearch, searchTree } from '../tree/search.ts';
import { newSearch, resultOf } from '../tree/search-state.ts';
import type { Incumbent, Progress } from './incumbent.ts';
import { withProducts } from './products.ts';

/** The multiples of the pairs' products to try. The least is enough where only the rounding of the data is concave. */
const MULTIPLES = [1e-7, 1e-5, 1e-2, 1];

/** Null if no underestimator is found, or if its relaxation is unbounded. */
export function underestimatedTree(
  program: PairedProgram,
  solver: Solver,
  incumbent: Incumbent,
): UnderestimatedTree | null {
  const convex = convexUnderestimator(program);
  if (!convex) return null;
  const engine = solver.open(convex);
  const status = engine.solve();
  const rootBound = status === 'optimal' ? engine.objective() : -Infinity;
  engine.dispose();
  return status === 'unbounded' ? null : new UnderestimatedTree(convex, rootBound, solver, incumbent);
}

/** A convex program whose objective is at most the given one at every complementary point; null if none is found. */
function convexUnderestimator(program: PairedProgram): PairedProgram | null {
  const plain = withPlanes(program);
  if (isConvex(plain)) return plain;
  for (const form of withProducts(program, MULTIPLES)) {
    const candidate = withPlanes(form);
    if (isConvex(candidate)) return candidate;
  }
  return null;
}

/** The search of an underestimator. It ends the whole search only if its bound meets the incumbent. */
export class UnderestimatedTree {
  private readonly convex: PairedProgram;
  private readonly solver: Solver;
  private readonly incumbent: Incumbent;
  private readonly rootBound: number;
  private hasRun = false;

  constructor(convex: PairedProgram, rootBound: number, solver: Solver, incumbent: Incumbent) {
    this.convex = convex;
    this.rootBound = rootBound;
    this.solver = solver;
    this.incumbent = incumbent;
  }

  run(nodes: number): Progress {
    const { convex, solver, incumbent, rootBound } = this;
    try {
      return this.search(nodes);
    } catch (error) {
      if (!(error instanceof NumericalError)) throw error;
    }
    // The engines fail on nodes that are all but infeasible. A cutoff closes those, and the other route goes on.
    const engine = solver.open(convex);
    const finder = new PointFinder(convex, engine, solver);
    finder.improve(START_COUNT, 0.25);
    engine.dispose();
    if (finder.best) incumbent.offer(finder.best.x);
    return { isFinished: rootBound >= incumbent.threshold, bound: rootBound };
  }

  private search(nodes: number): Progress {
    const { convex, solver, incumbent } = this;
    const { gap, threshold } = incumbent;
    // The tree alone often ends in the first turn. Later turns start again, with the heuristics.
    const result = this.hasRun
      ? searchTree(convex, solver, { gap, cutoff: threshold, nodeLimit: nodes })
      : resultOf(resumeSearch(newSearch(convex, gap, threshold), solver, { nodes }));
    this.hasRun = true;
    incumbent.nodes += result.nodes;
    if (!('x' in result)) return { isFinished: true, bound: incumbent.threshold };
    if (result.x) incumbent.offer(result.x);
    return { isFinished: result.bound >= incumbent.threshold, bound: result.bound };
  }
}

/** Replaces, where a corner allows, the products that hold a column without curvature of its own. */
function withPlanes(program: PairedProgram): PairedProgram {
  const { hessian, lower, upper } = program;
  if (!hessian) return program;
  const { starts, columns, values } = hessian;
  const isCurved = new Uint8Array(lower.length);
  for (let i = 0; i < lower.length; i++) {
    for (let k = starts[i]; k < starts[i + 1]; k++) if (columns[k] === i && values[k] > 0) isCurved[i] = 1;
  }
  const cost = program.cost.slice();
  let { offset } = program;
  const kept = new SparseBuilder();
  for (let i = 0; i < lower.length; i++) {
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      const [first, second] = [Math.min(i, columns[k]), Math.max(i, columns[k])];
      const [near, far] = values[k] > 0 ? [lower[second], upper[second]] : [upper[second], lower[second]];
      const [a, b] = Number.isFinite(lower[first] + near) ? [lower[first], near] : [upper[first], far];
      if ((isCurved[first] && isCurved[second]) || !Number.isFinite(a + b)) kept.add(columns[k], values[k]);
      else {
        cost[first] += (values[k] * b) / 2;
        cost[second] += (values[k] * a) / 2;
        offset -= (values[k] * a * b) / 2;
      }
    }
    kept.endRow();
  }
  const convex = kept.finish();
  return { ...program, cost, offset, hessian: convex.values.length > 0 ? convex : null };
}
