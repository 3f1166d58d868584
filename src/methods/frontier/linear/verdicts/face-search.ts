// Settles a face that no single pair does. It searches only the regions that need it, and the whole face where
// a region is large or its search fails a check.

import type { Reduction } from '../../../../model/reduction.ts';
import { NumericalError } from '../../../../solver/engine.ts';
import type { Solver } from '../../../../solver/solver.ts';
import { indicesBelow } from '../index-set.ts';
import type { MergedPath } from '../merged-path.ts';
import type { Patch } from '../shown-solutions.ts';
import { type Face, FaceJudge, type FaceKnowledge } from './face-judge.ts';
import { isSameList, isSameRegion, onRegion, type Region, RegionFinder } from './regions.ts';
import type { Violations } from './violations.ts';

/** A smaller relative change at a breakpoint is rounding. */
const JITTER = 1e-10;

/** A face of the merged path at its current breakpoint. */
export interface Question {
  readonly L: number;
  /** Otherwise it is the face of the segment that follows. */
  readonly isBreakpoint: boolean;
  /** Whether the vertex with the least f is complementary; at the first breakpoint, the only vertex known. */
  readonly isComplementary: boolean;
  /** Whether some optimal solution is known not to be. */
  readonly hasViolator: boolean;
}

export interface Finding extends Pick<FaceKnowledge, 'hasViolator' | 'provesUnbounded' | 'isDoubtful'> {
  /** The best complementary solution, as changes to the vertex after the breakpoint. */
  readonly witness: readonly Patch[] | null;
}

/** A region's verdict holds for as long as its program and its vertex stay the same. */
interface Memory {
  readonly region: Region;
  readonly x: Float64Array;
  readonly found: FaceKnowledge;
  readonly firstL: number;
  lastL: number;
}

export class FaceSearch {
  private readonly reduction: Reduction;
  private readonly path: MergedPath;
  private readonly violations: Violations;
  private readonly solver: Solver;
  private readonly regions: RegionFinder;
  /** By the region's first column. */
  private readonly memories = new Map<number, Memory>();
  private whole: FaceJudge | null = null;
  /** A pair in the last region that had no complementary point. */
  private culprit = -1;

  constructor(reduction: Reduction, path: MergedPath, violations: Violations, solver: Solver) {
    this.reduction = reduction;
    this.path = path;
    this.violations = violations;
    this.solver = solver;
    this.regions = new RegionFinder(reduction, violations);
  }

  /** Null where the regions cannot settle it. */
  byRegions(question: Question): Finding | null {
    const { path, regions } = this;
    const { isBreakpoint, isComplementary } = question;
    const base = isBreakpoint ? path.before : path.x;
    const isMovable = (j: number): boolean => path.movable.has(j) || (isBreakpoint && this.movesAtL(j));
    regions.open(base, isMovable);
    const witness: Patch[] = [];
    if (isBreakpoint) witness.push(patchOf(path.changed.copy(), base));
    const violated = isComplementary ? [] : this.violatedAt(base);
    let isSettled = isComplementary || violated.length > 0;
    for (const pair of violated) {
      const column = [this.reduction.left[pair], this.reduction.right[pair]].find(isMovable);
      const region = column === undefined ? 'unfit' : regions.around(column);
      if (region === 'seen') continue;
      const found = region === 'unfit' ? null : this.judgeRegion(region, question, false);
      if (region === 'unfit' || found === null) isSettled = false;
      else if (found.witness) witness.push({ columns: region.columns, values: found.witness });
      else {
        this.culprit = pair;
        return { witness: null, hasViolator: true };
      }
    }
    if (!isSettled || !this.knowsLeastF(question)) return null;
    if (question.hasViolator || !isComplementary) return { witness, hasViolator: true };
    const hasViolator = this.holdsViolator(question, isMovable);
    return hasViolator === null ? null : { witness, hasViolator };
  }

  /** `known` is a complementary solution of the face, if one is at hand. */
  asWhole(question: Question, known: Float64Array | null): Finding {
    const { isComplementary, hasViolator } = question;
    const face = this.faceOf(question, (x) => x);
    this.whole ??= new FaceJudge(this.reduction, this.solver);
    const witness = isComplementary ? (face.earlier ?? face.later) : known;
    if (witness === null && face.earlier !== null && this.whole.rulesOut(face.L, [face.earlier, face.later]))
      return { witness, hasViolator };
    const isBest = question.L === 0 ? witness !== null : isComplementary && this.knowsLeastF(question);
    const found = this.whole.judge(face, { witness, isBest, hasViolator });
    const columns = indicesBelow(this.reduction.cost.length);
    return { ...found, witness: found.witness && [{ columns, values: found.witness.slice() }] };
  }

  dispose(): void {
    this.whole?.dispose();
  }

  /** At L = 0 the whole face has one f. At a later first breakpoint, no vertex before it is known. */
  private knowsLeastF({ L, isBreakpoint }: Question): boolean {
    return !isBreakpoint || !this.path.isFirst || L === 0;
  }

  private movesAtL(column: number): boolean {
    const { settled, x, before, reach } = this.path;
    return settled.has(column) || Math.abs(x[column] - before[column]) > JITTER * Math.min(1, reach);
  }

  /** The pairs that one of the two vertices violates, with the likeliest to have no remedy first. */
  private violatedAt(base: Float64Array): number[] {
    const { violations, culprit } = this;
    const { left, right } = this.reduction;
    const isPositive = (j: number): boolean => base[j] > violations.tolerance;
    const pairs = [...violations.pairs.view()];
    if (culprit >= 0 && violations.pairs.has(culprit)) pairs.unshift(culprit);
    if (base === this.path.x) return pairs;
    return [...pairs.filter((k) => isPositive(left[k]) && isPositive(right[k]))].concat([
      ...violations.amongChanged(isPositive),
    ]);
  }

  /** For a face whose base is complementary. Null where the regions cannot tell. */
  private holdsViolator(question: Question, isMovable: (column: number) => boolean): boolean | null {
    const { movable, settled, changed } = this.path;
    let isSettled = true;
    for (const candidates of question.isBreakpoint ? [changed, settled, movable] : [movable]) {
      for (const column of candidates.view()) {
        if (!isMovable(column) || !this.regions.isContested(column)) continue;
        const region = this.regions.around(column);
        if (region === 'seen') continue;
        const found = region === 'unfit' ? null : this.judgeRegion(region, question, true);
        if (found?.hasViolator) return true;
        if (found === null) isSettled = false;
      }
    }
    return isSettled ? false : null;
  }

  /** Null if the search fails. */
  private judgeRegion(region: Region, question: Question, isComplementary: boolean): FaceKnowledge | null {
    const { L, isBreakpoint } = question;
    const face = this.faceOf(question, (x) => onRegion(region, x));
    const x = face.earlier ?? face.later;
    const memory = this.memories.get(region.columns[0]);
    // Between two segments in which the region is the same, it has no breakpoint of its own.
    const isInRange = memory !== undefined && (!isBreakpoint || (memory.firstL < L && L < memory.lastL));
    if (isInRange && isSameList(memory.x, x) && isSameRegion(memory.region, region)) {
      memory.lastL = Math.max(memory.lastL, L);
      return memory.found;
    }
    const judge = new FaceJudge(region.program, this.solver);
    try {
      const witness = isComplementary ? x : null;
      const found = judge.judge(face, { witness, isBest: isComplementary, hasViolator: !isComplementary });
      if (found.isDoubtful) return null;
      if (!isBreakpoint) this.memories.set(region.columns[0], { region, x, found, firstL: L, lastL: L });
      return found;
    } catch (error) {
      if (error instanceof NumericalError) return null;
      throw error;
    } finally {
      judge.dispose();
    }
  }

  private faceOf({ L, isBreakpoint }: Question, view: (x: Float64Array) => Float64Array): Face {
    const later = view(this.path.x);
    if (!isBreakpoint) return { L, earlier: later, later };
    return { L, earlier: this.path.isFirst ? null : view(this.path.before), later };
  }
}

function patchOf(columns: Int32Array, x: Float64Array): Patch {
  return { columns, values: Float64Array.from(columns, (j) => x[j]) };
}
