// The exact map of L for a linear objective and continuous variables: the vertices of the (f, fPen)
// frontier, and a verdict on the whole optimal face of every segment and breakpoint.

import type { Problem } from '../../../model/problem.ts';
import { type Reduction, reduce } from '../../../model/reduction.ts';
import { type CheckedPoint, checkPoint } from '../../../outcome/point-outcome.ts';
import type { Solver } from '../../../solver/solver.ts';
import type { Breakpoint, FaceSummary, FrontierMap, LRange, Segment } from '../frontier-map.ts';
import { TrailWriter } from '../solution-trail.ts';
import { Bicriteria, OutOfTime, SAME_L, type Vertex } from './bicriteria.ts';
import { FaceJudge, type FaceKnowledge, Support } from './face-judge.ts';
import { insideOf, walkFrontier } from './walk.ts';

const NO_SOLUTION = { f: null, fPen: null, maxViolation: null, solution: null, exact: true } as const;

export function mapLinearFrontier(problem: Problem, solver: Solver, range: LRange): FrontierMap {
  return new LinearMapper(problem, solver, range).map();
}

/** A segment's vertex, and what its face was found to hold. */
interface Side {
  readonly face: FaceKnowledge;
  readonly x: Float64Array;
}

class LinearMapper {
  private readonly problem: Problem;
  private readonly solver: Solver;
  private readonly range: LRange;
  private readonly reduction: Reduction;
  private readonly segments: Segment[] = [];
  private readonly breakpoints: Breakpoint[] = [];
  private readonly trail: TrailWriter;
  private readonly shown = new WeakMap<Float64Array, CheckedPoint & { solution: number }>();
  private judge: FaceJudge | null = null;
  private previous: Side | null = null;
  /** Everything below this L is mapped. */
  private reached: number;

  constructor(problem: Problem, solver: Solver, range: LRange) {
    this.problem = problem;
    this.solver = solver;
    this.range = range;
    this.reduction = reduce(problem);
    this.trail = new TrailWriter(problem.cost.length);
    this.reached = range.from;
  }

  map(): FrontierMap {
    const criteria = new Bicriteria(this.reduction, this.solver.openLinear(this.reduction));
    let status: FrontierMap['status'];
    try {
      status = this.walk(criteria);
    } catch (error) {
      if (!(error instanceof OutOfTime)) throw error;
      status = 'time-limit';
      this.addGap(this.range.to ?? Infinity, null);
    }
    criteria.engine.dispose();
    this.judge?.dispose();
    const { segments, breakpoints } = this;
    const last = this.range.to === null && status !== 'time-limit' ? segments.at(-1) : undefined;
    const hasMinimum = last !== undefined && last.f !== null;
    const isSettled = status === 'infeasible' || last !== undefined;
    return {
      status,
      segments,
      breakpoints,
      samples: [],
      lBar: hasMinimum ? last.lFrom : null,
      theorem4Applies: isSettled ? hasMinimum && last.complementary !== 'none' : null,
      solutions: this.trail.finish(),
    };
  }

  private walk(criteria: Bicriteria): 'complete' | 'infeasible' {
    const to = this.range.to ?? Infinity;
    const first = criteria.firstBoundedL(this.range.from);
    if (first === 'infeasible') return first;
    const isEmpty = first >= to * (1 - SAME_L);
    if (first > this.range.from || isEmpty) this.addGap(isEmpty ? to : first, 'none');
    if (isEmpty) return 'complete';
    let held: Vertex | null = null;
    for (const vertex of walkFrontier(criteria, first, to, this.solver.deadline)) {
      if (held) this.addVertex(held, vertex.L, criteria.evenL);
      held = vertex;
    }
    if (held) this.addVertex(held, to, criteria.evenL);
    return 'complete';
  }

  /** A stretch without solutions: the penalty problem is unbounded there, or there was no time. */
  private addGap(to: number, complementary: 'none' | null): void {
    const face = { ...NO_SOLUTION, complementary };
    this.append(this.reached, face, face, to);
  }

  private addVertex(vertex: Vertex, to: number, evenL: number): void {
    const { L, x } = vertex;
    const isComplementary = this.show(x).complementary;
    let face: FaceKnowledge = {
      witness: isComplementary ? x : null,
      isBest: isComplementary,
      hasViolator: !isComplementary,
    };
    if (vertex.freedomAfter > 0) face = this.search(insideOf(L, to, evenL), face, [x]);
    const side = { face, x };
    this.append(L, this.summarise(this.judgeBreakpoint(vertex, side), x), this.summarise(face, x), to);
    this.previous = side;
  }

  /** The face of a breakpoint holds those of the segments on both sides, and the earlier has the best f. */
  private judgeBreakpoint({ L, freedomAt }: Vertex, later: Side): FaceKnowledge {
    const earlier = this.previous;
    const witness = earlier?.face.witness ?? later.face.witness;
    const hasViolator = later.face.hasViolator || earlier?.face.hasViolator === true;
    const isBest = L === 0 ? witness !== null : Boolean(earlier?.face.witness);
    if (freedomAt === 0 && earlier === null) return later.face;
    if (freedomAt > 1 || earlier === null) {
      return isBest && hasViolator
        ? { witness, isBest, hasViolator }
        : this.search(L, { witness, isBest, hasViolator }, earlier && [earlier.x, later.x]);
    }
    // The inside of an edge is positive wherever one of its ends is.
    const { complementarity } = this.solver.settings.tolerances;
    const isBroken =
      hasViolator || new Support(this.reduction, complementarity).add(earlier.x).add(later.x).hasConflict;
    return { witness, isBest: true, hasViolator: isBroken };
  }

  /** `ends`, where known, are solutions between which the face's (f, fPen) lies. */
  private search(L: number, known: FaceKnowledge, ends: readonly Float64Array[] | null): FaceKnowledge {
    this.judge ??= new FaceJudge(this.reduction, this.solver);
    const isBare = known.witness === null && ends !== null && this.judge.rulesOut(L, ends);
    return isBare ? known : this.judge.judge(L, known);
  }

  private summarise(
    { witness, hasViolator, provesUnbounded }: FaceKnowledge,
    vertex: Float64Array,
  ): FaceSummary {
    const { f, fPen, maxViolation, solution } = this.show(witness ?? vertex);
    const complementary = witness === null ? 'none' : hasViolator ? 'some' : 'all';
    const summary = { f, fPen, complementary, maxViolation, solution, exact: true } as const;
    return provesUnbounded ? { ...summary, provesUnbounded } : summary;
  }

  private append(L: number, at: FaceSummary, after: FaceSummary, to: number): void {
    this.breakpoints.push(breakpointOf(L, at));
    this.segments.push(segmentOf(L, to < Infinity ? to : null, after));
    this.reached = to;
  }

  /** Checks and stores a solution, once. */
  private show(x: Float64Array): CheckedPoint & { solution: number } {
    let shown = this.shown.get(x);
    if (shown === undefined) {
      const { f, fPen, maxViolation, complementary } = checkPoint(
        this.problem,
        x,
        this.solver.settings.tolerances,
      );
      shown = { f, fPen, maxViolation, complementary, solution: this.trail.add(x) };
      this.shown.set(x, shown);
    }
    return shown;
  }
}

// These two list their fields because a spread gives each object a shape of its own, which is slow to read.
function breakpointOf(L: number, face: FaceSummary): Breakpoint {
  const { f, fPen, complementary, maxViolation, solution, exact, provesUnbounded } = face;
  const breakpoint = { f, fPen, complementary, maxViolation, solution, exact, L };
  return provesUnbounded ? { ...breakpoint, provesUnbounded } : breakpoint;
}

function segmentOf(lFrom: number, lTo: number | null, face: FaceSummary): Segment {
  const { f, fPen, complementary, maxViolation, solution, exact, provesUnbounded } = face;
  const segment = { lFrom, lTo, f, fPen, complementary, maxViolation, solution, exact, curved: false };
  return provesUnbounded ? { ...segment, provesUnbounded } : segment;
}

/** The slope of the chord between the frontier's ends, around which most breakpoints lie; null without one. */
export function chordL(criteria: Bicriteria): number | null {
  const first = criteria.firstBoundedL(0);
  if (first === 'infeasible' || first === Infinity) return null;
  const [start, end] = [criteria.vertexAt(first).x, criteria.vertexAt(Infinity).x];
  return criteria.penaltyFalls(start, end) ? criteria.tieBetween(start, end) : null;
}
