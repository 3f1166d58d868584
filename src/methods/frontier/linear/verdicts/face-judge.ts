// Whether all, some or none of the optimal solutions at an L are complementary, for a face that is more
// than a point or an edge. Some are if a search of the face finds one. All are if no pair has two sides
// that are each positive somewhere on it: between two such points, both would be.

import { weightedCost } from '../../../../model/formulations/formulations.ts';
import { objectiveAt, type PairedProgram } from '../../../../model/program.ts';
import { cancelSplits, type Reduction } from '../../../../model/reduction.ts';
import { dot } from '../../../../model/sparse.ts';
import { continueSearch } from '../../../../search/tree/continue-search.ts';
import { Disjunctions } from '../../../../search/tree/disjunctions.ts';
import {
  isFinished,
  newSearch,
  offerPoint,
  resultOf,
  type SearchState,
} from '../../../../search/tree/search-state.ts';
import type { Solver } from '../../../../solver/solver.ts';
import { Bicriteria, OutOfTime, type PenalisedProgram } from '../walk/bicriteria.ts';

/** The reduction, or the part of it that moves on a face. */
export type FaceProgram = PairedProgram & PenalisedProgram & Pick<Reduction, 'splits' | 'sums'>;

/** The optimal face at L. */
export interface Face {
  readonly L: number;
  /** Its solution with the least f, if known, and that with the least fPen. Inside a segment they are one array. */
  readonly earlier: Float64Array | null;
  readonly later: Float64Array;
}

/** What is known of a face. The judge completes it. */
export interface FaceKnowledge {
  /** A complementary optimal solution. */
  readonly witness: Float64Array | null;
  /** Whether no complementary one has a better f. */
  readonly isBest: boolean;
  /** Whether some optimal solution is not complementary. */
  readonly hasViolator: boolean;
  readonly provesUnbounded?: true;
  /** Set where the face that the engine sees is not the one that the walk found. */
  readonly isDoubtful?: true;
}

/** No complementary point has offset + cost'x below the bound. */
interface Floor {
  readonly cost: Float64Array;
  readonly bound: number;
}

/** After a floor that proved nothing, this many faces are searched without trying another. */
const REST = 8;

export class FaceJudge {
  private readonly reduction: FaceProgram;
  private readonly solver: Solver;
  /** An engine of its own leaves the walk undisturbed. */
  private readonly criteria: Bicriteria;
  private readonly disjunctions: Disjunctions;
  private floor: Floor | null = null;
  /** Small frontiers end before a floor could pay. */
  private restingFaces = REST;

  constructor(reduction: FaceProgram, solver: Solver) {
    this.reduction = reduction;
    this.solver = solver;
    this.criteria = new Bicriteria(reduction, solver.openLinear(reduction));
    this.disjunctions = new Disjunctions(reduction, solver.settings.tolerances.zero);
  }

  /**
   * Whether the face between `ends` is proved to hold no complementary point, by lying below a bound on
   * the weighted objective of all such points. One bound serves a long run of faces.
   */
  rulesOut(L: number, ends: readonly Float64Array[]): boolean {
    const liesBelow = ({ cost, bound }: Floor): boolean =>
      ends.every((x) => {
        const size = x.reduce((total, value, j) => total + Math.abs(value * cost[j]), 0);
        return this.reduction.offset + dot(cost, x) + this.solver.settings.tolerances.gap * size < bound;
      });
    if (this.floor && liesBelow(this.floor)) return true;
    if (this.restingFaces-- > 0) return false;
    const state = newSearch(
      { ...this.reduction, cost: weightedCost(this.reduction.cost, this.reduction.penalty, L) },
      0,
    );
    this.criteria.engine.setCost(state.program.cost);
    continueSearch(state, this.criteria.engine, this.solver, { nodes: 1 }, this.disjunctions);
    const result = resultOf(state);
    const bound = 'bound' in result ? result.bound : result.status === 'infeasible' ? Infinity : -Infinity;
    this.floor = { cost: state.program.cost, bound };
    const isProved = liesBelow(this.floor);
    this.restingFaces = isProved ? 0 : REST;
    return isProved;
  }

  judge(face: Face, known: FaceKnowledge): FaceKnowledge {
    const found = this.judgeAt(face.L, face, known);
    if (!found.isDoubtful || face.earlier === null) return found;
    // The walk's L may be too far off for the engine to see the tie.
    const { rise, fall, isClear } = this.criteria.move(face.earlier, face.later);
    return isClear && rise > 0 ? this.judgeAt(rise / fall, face, known) : found;
  }

  dispose(): void {
    this.criteria.engine.dispose();
  }

  private judgeAt(L: number, face: Face, known: FaceKnowledge): FaceKnowledge {
    const { engine } = this.criteria;
    const x = this.criteria.solveAt(L);
    if (engine.freedom() === 0 && face.earlier === face.later && this.fitOf(x, face.later) === 0)
      return known;
    engine.push();
    engine.restrictToOptimalFace();
    const { isNarrow, isWide } = this.fitTo(face);
    const found = known.isBest ? known : this.findBest(L, known);
    const hasViolator = known.hasViolator || (found.witness !== null && this.holdsViolator(L, found.witness));
    engine.pop();
    // What does not lie on too wide a face does not lie on the true one.
    const isNew = (found.witness !== null && !known.isBest) || hasViolator !== known.hasViolator;
    return { ...found, hasViolator, ...(isNarrow || (isWide && isNew) ? { isDoubtful: true } : {}) };
  }

  /** Holds the ends of the engine's face, which its tolerance decides, to those that the walk found. */
  private fitTo({ earlier, later }: Face): { isNarrow: boolean; isWide: boolean } {
    const { criteria } = this;
    const { cost, penalty } = this.reduction;
    const endFor = (objective: Float64Array, known: Float64Array): number =>
      criteria.run(objective) === 'optimal' ? this.fitOf(criteria.engine.values(), known) : 1;
    const beyond = -endFor(penalty, later);
    const before = earlier === null ? 0 : endFor(cost, earlier);
    // In a very short segment the engine also sees a breakpoint's tie, and the segment is the other end of that.
    if (earlier === later && beyond + before === 1) {
      if (before === 1) criteria.run(penalty);
      criteria.engine.restrictToOptimalFace();
      return { isNarrow: false, isWide: false };
    }
    return { isNarrow: Math.min(before, beyond) < 0, isWide: Math.max(before, beyond) > 0 };
  }

  /** The sign of fPen at x less that at `known`, with 0 for rounding. */
  private fitOf(x: Float64Array, known: Float64Array): number {
    return Number(this.criteria.move(x, known).isClear) - Number(this.criteria.move(known, x).isClear);
  }

  private findBest(L: number, known: FaceKnowledge): FaceKnowledge {
    const { cost, penalty } = this.reduction;
    // At L = 0 every point of the face has the same f, and fPen guides the search better than nothing.
    let search = this.search(L > 0 ? cost : penalty, known.witness);
    const endless = search.isUnbounded ? { provesUnbounded: true as const } : {};
    if (search.isUnbounded) search = this.search(penalty, known.witness);
    return { ...known, ...endless, witness: search.incumbent?.x ?? null, isBest: true };
  }

  private search(cost: Float64Array, start: Float64Array | null): SearchState {
    const { solver, criteria } = this;
    const state = newSearch({ ...this.reduction, cost }, 0);
    if (start) offerPoint(state, start, objectiveAt(state.program, start));
    criteria.engine.setCost(cost);
    continueSearch(state, criteria.engine, solver, {}, this.disjunctions);
    if (!isFinished(state)) throw new OutOfTime();
    return state;
  }

  private holdsViolator(L: number, witness: Float64Array): boolean {
    const { reduction } = this;
    const support = new Support(reduction, this.solver.settings.tolerances.complementarity);
    support.add(witness);
    const sides = new Set([...reduction.left, ...reduction.right]);
    if (L === 0) {
      // Without a penalty, the parts of a split can grow together, so their difference is what counts.
      for (const { first, second } of reduction.sums) sides.add(first).add(second);
      for (const { column } of reduction.sums) sides.delete(column);
      for (const { plus, minus } of reduction.splits) {
        for (const [rising, falling] of [
          [plus, minus],
          [minus, plus],
        ]) {
          sides.delete(rising);
          if (!support.has(rising) && !support.hasConflict) this.stretch(support, [rising], falling);
        }
      }
    }
    let size = -1;
    while (support.size > size && !support.hasConflict) {
      size = support.size;
      this.stretch(
        support,
        [...sides].filter((side) => !support.has(side)),
      );
    }
    return support.hasConflict;
  }

  /** Adds to the support a point of the face on which the `rising` columns, less `falling`, sum to the most. */
  private stretch(support: Support, rising: readonly number[], falling?: number): void {
    const { engine } = this.criteria;
    const cost = new Float64Array(this.reduction.cost.length);
    for (const column of rising) cost[column] = -1;
    if (falling !== undefined) cost[falling] = 1;
    const status = this.criteria.run(cost);
    if (status === 'infeasible') return;
    const x = engine.values().slice();
    support.add(x);
    if (status !== 'unbounded') return;
    const ray = engine.ray();
    const gain = ray.reduce((total, value, j) => total - cost[j] * value, 0);
    const step = (1 + x.reduce((most, value) => Math.max(most, Math.abs(value)), 0)) / gain;
    support.add(x.map((value, j) => value + 2 * step * ray[j]));
  }
}

/** The columns that are positive at one or more of a set of points. */
class Support {
  size = 0;
  private readonly reduction: FaceProgram;
  private readonly tolerance: number;
  private readonly isPositive: Uint8Array;

  constructor(reduction: FaceProgram, tolerance: number) {
    this.reduction = reduction;
    this.tolerance = tolerance;
    this.isPositive = new Uint8Array(reduction.cost.length);
  }

  /** Whether it holds both columns of a pair. */
  get hasConflict(): boolean {
    const { left, right } = this.reduction;
    return left.some((column, k) => this.has(column) && this.has(right[k]));
  }

  has(column: number): boolean {
    return this.isPositive[column] === 1;
  }

  add(point: Float64Array): this {
    const x = this.reduction.splits.length > 0 ? cancelSplits(this.reduction, point.slice()) : point;
    for (let j = 0; j < x.length; j++) {
      if (x[j] <= this.tolerance || this.has(j)) continue;
      this.isPositive[j] = 1;
      this.size++;
    }
    return this;
  }
}
