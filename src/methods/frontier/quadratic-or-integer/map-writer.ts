import { measure, residual } from '../../../model/check.ts';
import type { Problem } from '../../../model/problem.ts';
import { polishPoint } from '../../../outcome/polish.ts';
import { NumericalError } from '../../../solver/engine.ts';
import type { Solver } from '../../../solver/solver.ts';
import type {
  Breakpoint,
  FaceSummary,
  FrontierMap,
  FrontierSample,
  Segment,
  Verdict,
} from '../frontier-map.ts';
import { isSeamless } from '../join.ts';
import { TrailWriter } from '../solution-trail.ts';
import { type Arc, haveSamePenalty, joinsAt, pointAt } from './arc.ts';
import { type Judgement, OptimalSetJudge } from './optimal-set.ts';
import type { PenaltyOracle } from './penalty-oracle.ts';
import { type Piece, samplesOf } from './pieces.ts';

const NOTHING = { f: null, fPen: null, maxViolation: null, solution: null } as const;
/** Where a curved piece with several solutions is judged, as shares of its width. */
const PROBES = [0.02, 0.5, 0.98];
/** A change of verdict between two probes is located to this, relative to L. */
const PRECISION = 1e-7;

/** Judges the pieces of a frontier, in order, and collects them into a map. */
export class MapWriter {
  /** The L up to which the map is written. */
  private reached: number;
  private readonly problem: Problem;
  private readonly solver: Solver;
  private readonly oracle: PenaltyOracle;
  private readonly judge: OptimalSetJudge;
  private readonly segments: Segment[] = [];
  private readonly breakpoints: Breakpoint[] = [];
  private readonly samples: FrontierSample[] = [];
  private readonly trail: TrailWriter;
  private lastArc: Arc | null = null;

  constructor(problem: Problem, solver: Solver, oracle: PenaltyOracle, from: number) {
    this.problem = problem;
    this.solver = solver;
    this.oracle = oracle;
    this.judge = new OptimalSetJudge(oracle, solver);
    this.trail = new TrailWriter(problem.cost.length);
    this.reached = from;
  }

  add({ from, to, arc }: Piece): void {
    const last = this.segments.at(-1);
    if (!arc) this.addBlank(to, 'none');
    else if (arc.velocity) this.addCurve(arc, from, to);
    // Where fPen stays the same, so does the set of optimal solutions.
    else if (last && this.continues(arc, from) && !last.curved) this.extend(last, to, true);
    else {
      const inside = to === Infinity ? 2 * from + 1 : (from + to) / 2;
      const { verdict, x, isProved } = this.judge.judge(inside, arc.x, 'inside');
      this.append(arc, to, { ...this.summary(verdict, x, isProved), curved: false });
    }
    this.lastArc = arc;
  }

  /** A stretch without solutions: unbounded (`none`) or not reached (null). */
  addBlank(to: number, complementary: 'none' | null): void {
    const face = { ...NOTHING, complementary, exact: complementary !== null };
    this.breakpoints.push({ ...face, L: this.reached });
    this.segments.push({ ...face, lFrom: this.reached, lTo: to === Infinity ? null : to, curved: false });
    this.reached = to;
  }

  finish(status: FrontierMap['status']): FrontierMap {
    this.judge.dispose();
    const { segments, breakpoints, samples } = this;
    const last = segments.at(-1);
    const isWhole = status === 'complete' && last?.lTo === null;
    return {
      status,
      segments,
      breakpoints,
      samples,
      lBar: isWhole && last.f !== null ? last.lFrom : null,
      theorem4Applies: isWhole ? last.complementary !== 'none' : status === 'infeasible' ? false : null,
      solutions: this.trail.finish(),
    };
  }

  /** Along an arc the same sides stay positive, so one verdict holds as long as the solution is the only one. */
  private addCurve(arc: Arc, from: number, to: number): void {
    const judgeAt = (L: number): Judgement => this.judge.judge(L, pointAt(arc, L), 'inside');
    const [first, middle, last] = PROBES.map((share) => from + share * (to - from));
    const centre = judgeAt(middle);
    const isWide = to - from > 1e-2 * to;
    const probes = centre.isUnique || !isWide ? [middle] : [first, middle, last];
    const judgements = probes.map((L) => (L === middle ? centre : judgeAt(L)));
    for (const [k, judgement] of judgements.entries()) {
      const { verdict } = judgement;
      if (judgements[k + 1]?.verdict === verdict) continue;
      let [below, above] = k + 1 < probes.length ? [probes[k], probes[k + 1]] : [to, to];
      while (above - below > PRECISION * above) {
        const L = (below + above) / 2;
        if (judgeAt(L).verdict === verdict) below = L;
        else above = L;
      }
      const start = this.reached;
      const shown = verdict === 'some' ? this.oracle.arcThrough(judgement.x, probes[k]) : arc;
      const x = pointAt(shown, Math.max(start, shown.from));
      this.append(arc, above, {
        ...this.summary(verdict, x, centre.isUnique && judgement.isProved),
        curved: true,
      });
      this.lastArc = arc;
      for (const L of [
        start,
        ...samplesOf(
          { ...arc, f: arc.f + this.oracle.reduction.offset },
          start,
          above,
          this.solver.settings.tolerances.curve,
        ),
        above,
      ]) {
        const { f, fPen, maxViolation } = measure(this.problem, pointAt(arc, L));
        const sample = {
          L,
          f,
          fPen,
          complementary: maxViolation <= this.solver.settings.tolerances.complementarity,
        };
        const before = this.samples.at(-1);
        if (before?.L !== L || !haveSamePenalty(before.fPen, fPen)) this.samples.push(sample);
      }
    }
  }

  private append(arc: Arc, to: number, face: FaceSummary & { curved: boolean }): void {
    const L = this.reached;
    const last = this.segments.at(-1);
    const before = this.lastArc && !this.continues(arc, L) ? [pointAt(this.lastArc, L)] : [];
    const judged = this.judge.judge(L, pointAt(arc, L), 'breakpoint', before);
    // What is optimal on a segment stays so at its ends.
    const mixed = [last, face].find((side) => side?.complementary === 'some' && !side.curved);
    const verdict = mixed && judged.verdict === 'all' ? 'some' : judged.verdict;
    const { x, isEndless } = judged;
    const breakpoint = {
      ...this.summary(verdict, x, judged.isProved),
      L,
      ...(isEndless && { provesUnbounded: true as const }),
    };
    const segment = { ...face, lFrom: L, lTo: to === Infinity ? null : to };
    if (last && this.continues(arc, L) && isSeamless(last, breakpoint, segment))
      this.extend(last, to, face.exact);
    else {
      this.breakpoints.push(breakpoint);
      this.segments.push(segment);
      this.reached = to;
    }
  }

  private extend(last: Segment, to: number, exact: boolean): void {
    this.segments[this.segments.length - 1] = {
      ...last,
      lTo: to === Infinity ? null : to,
      exact: last.exact && exact,
    };
    this.reached = to;
  }

  private continues(arc: Arc, L: number): boolean {
    return this.lastArc !== null && joinsAt(this.lastArc, arc, L);
  }

  private summary(complementary: Verdict, found: Float64Array, exact: boolean): FaceSummary {
    const x = polishPoint(this.problem, found, this.solver.settings.tolerances);
    const { size, place } = residual(this.problem, x);
    if (size > this.solver.settings.tolerances.feasibility) {
      throw new NumericalError(`a solution on the frontier breaks ${place} by ${size}`);
    }
    return { ...measure(this.problem, x), complementary, solution: this.trail.add(x), exact };
  }
}
