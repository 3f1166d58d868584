// The relaxation and the penalty problem, solved locally: the model without its pairs, at some cost.

import { hasIntegers } from '../../model/program.ts';
import type { LocalSolution } from '../../solver/nonlinear/local-solver.ts';
import type { LocalModel, LocalPoint } from './local-model.ts';
import type { LocalResult } from './local-result.ts';
import { LocalTree } from './local-tree.ts';
import { Prover } from './proofs.ts';
import { sharpened } from './sharpen.ts';

const INTEGER_BUDGET = { work: 2e9, nodes: 2000 } as const;
const OTHER_STARTS = 3;
/** Values of the objective this close, relatively, are tied. */
const TIED = 1e-9;
/** A smaller overlap may be no more than the barrier's doing. */
const NARROW = 1e-3;
const DEEP = { lastBarrier: 1e-13, iterationLimit: 40 } as const;

export class RelaxedSearch {
  readonly model: LocalModel;
  private readonly prover: Prover;

  constructor(model: LocalModel) {
    this.model = model;
    this.prover = new Prover(model);
  }

  /** With `from`, it is a step of a continuation. */
  solve(cost: Float64Array, from?: LocalSolution): LocalResult {
    const { model, prover } = this;
    return model.withCost(cost, () => {
      const last = this.solveContinuous(from);
      if (hasIntegers(model.reduction))
        return new LocalTree(model, prover, { pairs: false, ...INTEGER_BUDGET }).search(last);
      const found = last.status === 'diverging' ? null : model.judge(last);
      if (!found)
        return {
          point: null,
          bound: prover.isEmpty(last.x, false) ? Infinity : -Infinity,
          last,
          nodes: null,
        };
      const bound = prover.bound(last);
      return prover.reported({
        point: from ? this.deepened(found) : this.refined(found),
        bound,
        last,
        nodes: null,
      });
    });
  }

  private solveContinuous(from: LocalSolution | undefined): LocalSolution {
    const { model } = this;
    const warm =
      from?.status === 'converged' &&
      model.local.solve(from, { barrier: 1e-5, rescales: true, iterationLimit: 100 });
    if (warm && warm.status === 'converged') return warm;
    const first = model.local.solve(model.startAt());
    const isFinal = first.status === 'converged' || first.status === 'diverging' || first.status === 'domain';
    for (let k = 1; k <= OTHER_STARTS && !isFinal && !from && !model.solver.deadline.expired; k++) {
      if (first.status === 'infeasible' && (this.prover.isConvex || k > 1)) break;
      const other = model.local.solve(model.scattered(model.startAt(), k));
      if (other.status === 'converged') return other;
    }
    return first;
  }

  private refined(point: LocalPoint): LocalPoint {
    const tied = point.complementary ? null : this.tiedOnPiece(point);
    return sharpened(this.model, tied ?? point, tied !== null);
  }

  /** Beside a change of verdict the objective is too flat to tell a tie, so a much smaller barrier must settle it. */
  private deepened(point: LocalPoint): LocalPoint {
    const { model } = this;
    if (point.complementary || point.maxViolation > NARROW) return point;
    const deep = model.local.solve(point.solution, { barrier: point.solution.barrier, ...DEEP });
    return (deep.status === 'converged' && model.judge(deep)) || this.refined(point);
  }

  /** An interior-point method ends in the middle of an optimal face, of which a corner may be complementary. */
  private tiedOnPiece({ x, solution, value }: LocalPoint): LocalPoint | null {
    const { model } = this;
    const piece = model.judge(model.solvePiece(model.zeroSides(x), solution, 1e-7, 40));
    return piece?.complementary && piece.value <= value + TIED * Math.max(1, Math.abs(value)) ? piece : null;
  }
}
