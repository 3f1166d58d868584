// Whether all, some or none of the optimal solutions are complementary, at each breakpoint and on the segment
// after it. Most faces are settled by their ends, or by a pair that is violated all over them.

import type { Reduction } from '../../../../model/reduction.ts';
import { NumericalError } from '../../../../solver/engine.ts';
import type { Solver } from '../../../../solver/solver.ts';
import type { FaceSummary } from '../../frontier-map.ts';
import { indicesBelow } from '../index-set.ts';
import type { MergedPath } from '../merged-path.ts';
import type { Patch, Shown, ShownSolutions } from '../shown-solutions.ts';
import { evenL, insideOf } from '../walk/bicriteria.ts';
import { FaceSearch, type Finding, type Question } from './face-search.ts';
import { Violations } from './violations.ts';

interface Judged {
  /** The best complementary solution, or without one the vertex with the least fPen. */
  readonly shown: Shown;
  /** How that solution differs from its segment's vertex. */
  readonly patches: readonly Patch[];
  readonly hasViolator: boolean;
  readonly exact: boolean;
  readonly provesUnbounded: boolean;
}

export class Verdicts {
  private readonly reduction: Reduction;
  private readonly path: MergedPath;
  private readonly solutions: ShownSolutions;
  private readonly solver: Solver;
  private readonly violations: Violations;
  private search: FaceSearch | null = null;
  private previous: { readonly vertex: Shown; readonly face: Judged } | null = null;

  constructor(reduction: Reduction, path: MergedPath, solutions: ShownSolutions, solver: Solver) {
    this.reduction = reduction;
    this.path = path;
    this.solutions = solutions;
    this.solver = solver;
    this.violations = new Violations(reduction, path, solver.settings.tolerances.complementarity);
  }

  /** The path's breakpoint, and the segment from there to `to`. Call it at every breakpoint in turn. */
  judge(to: number): { at: FaceSummary; after: FaceSummary } {
    const { path, solutions } = this;
    const vertex = solutions.showVertex(
      path.x,
      path.isFirst ? indicesBelow(path.x.length) : path.changed.view(),
    );
    this.violations.update(solutions.point);
    const after = this.judgeSegment(vertex, to);
    const at = this.judgeBreakpoint(vertex, after);
    this.previous = { vertex, face: after };
    return { at: summaryOf(at), after: summaryOf(after) };
  }

  dispose(): void {
    this.search?.dispose();
  }

  private judgeSegment(vertex: Shown, to: number): Judged {
    const { path } = this;
    const isComplementary = vertex.complementary;
    const hasViolator = !isComplementary;
    if (path.movable.size === 0 || (hasViolator && this.violations.oneLasts(false)))
      return { shown: vertex, patches: [], hasViolator, exact: true, provesUnbounded: false };
    const L = insideOf(path.L, to, path.L === 0 ? evenL(this.reduction) : 1);
    return this.searched({ L, isBreakpoint: false, isComplementary, hasViolator }, vertex, null);
  }

  /** The face of a breakpoint holds those of the segments on both sides, and the earlier has the best f. */
  private judgeBreakpoint(vertex: Shown, later: Judged): Judged {
    const { path, previous } = this;
    const earlier = previous?.face ?? later;
    const best = earlier.shown.complementary ? earlier : later;
    const hasViolator = earlier.hasViolator || later.hasViolator;
    const exact = earlier.exact && later.exact;
    const ends = (isBroken: boolean): Judged =>
      isBroken === best.hasViolator && exact === best.exact
        ? best
        : { ...best, hasViolator: isBroken, exact };
    if (path.isFirst && path.movable.size + path.settled.size === 0) return later;
    // The inside of an edge is positive wherever one of its ends is.
    if (path.isOneEdge) return ends(hasViolator || this.isEdgeBroken());
    const isBest = earlier.shown.complementary && (previous !== null || path.L === 0);
    if (isBest && hasViolator) return ends(true);
    if (!best.shown.complementary && this.violations.oneLasts(true)) return { ...later, exact: true };
    const isComplementary = (previous?.vertex ?? vertex).complementary;
    return this.searched({ L: path.L, isBreakpoint: true, isComplementary, hasViolator }, vertex, later);
  }

  private isEdgeBroken(): boolean {
    const { x, before } = this.path;
    const { tolerance } = this.violations;
    return !this.violations.amongChanged((j) => x[j] > tolerance || before[j] > tolerance).next().done;
  }

  /** `later` is the face of the segment after a breakpoint in question. */
  private searched(question: Question, vertex: Shown, later: Judged | null): Judged {
    const { path } = this;
    this.search ??= new FaceSearch(this.reduction, path, this.violations, this.solver);
    const finding = this.search.byRegions(question);
    const isKnown = later?.shown.complementary === true;
    const judged = finding && (finding.witness !== null || !isKnown) ? this.confirm(finding, vertex) : null;
    if (judged) return judged;
    const known = isKnown ? patched(path.x, later.patches) : null;
    const fallback = later ?? { shown: vertex, patches: [], provesUnbounded: false };
    return (
      this.confirm(this.search.asWhole(question, known), vertex) ?? {
        ...fallback,
        hasViolator: question.hasViolator,
        exact: false,
      }
    );
  }

  /** Null if the user's model does not bear the witness out. */
  private confirm(
    { witness, hasViolator, isDoubtful, provesUnbounded }: Finding,
    vertex: Shown,
  ): Judged | null {
    try {
      const shown =
        witness === null || witness.length === 0 ? vertex : this.solutions.show(this.path.x, witness);
      if (witness !== null && !shown.complementary) return null;
      const patches = witness ?? [];
      return { shown, patches, hasViolator, exact: !isDoubtful, provesUnbounded: provesUnbounded === true };
    } catch (error) {
      if (error instanceof NumericalError) return null;
      throw error;
    }
  }
}

function summaryOf({ shown, hasViolator, exact, provesUnbounded }: Judged): FaceSummary {
  const { f, fPen, maxViolation, solution } = shown;
  const complementary = !shown.complementary ? 'none' : hasViolator ? 'some' : 'all';
  const summary = { f, fPen, complementary, maxViolation, solution, exact } as const;
  return provesUnbounded ? { ...summary, provesUnbounded } : summary;
}

function patched(x: Float64Array, patches: readonly Patch[]): Float64Array {
  const point = x.slice();
  for (const { columns, values } of patches) for (const [k, j] of columns.entries()) point[j] = values[k];
  return point;
}
