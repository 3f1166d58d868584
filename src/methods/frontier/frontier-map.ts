import type { SolutionTrail } from './solution-trail.ts';

/** How many of the optimal solutions at an L are complementary; null where the time limit cut the search short. */
export type Verdict = 'all' | 'some' | 'none' | null;

/** A range of L. `to` is null for ∞. */
export interface LRange {
  readonly from: number;
  readonly to: number | null;
}

/** What the optimal solutions at one L, or inside one segment, have in common. */
export interface FaceSummary {
  /** Null, like fPen, where the penalty problem is unbounded or was not reached in time. */
  readonly f: number | null;
  readonly fPen: number | null;
  readonly complementary: Verdict;
  /** At the solution shown. */
  readonly maxViolation: number | null;
  /**
   * The index in the map's `solutions` of the solution shown: the best complementary one if there is
   * one, otherwise one with the least fPen. `f` and `fPen` belong to it.
   */
  readonly solution: number | null;
  /** False where the verdict rests on samples of L rather than on a proof. */
  readonly exact: boolean;
  /** Set where complementary optimal solutions improve f without end, which proves the MPEC unbounded. */
  readonly provesUnbounded?: true;
}

/** The open interval of L between two breakpoints. */
export interface Segment extends FaceSummary {
  readonly lFrom: number;
  readonly lTo: number | null;
  /** True if the solution moves with L, as it can with a quadratic objective; f and fPen then hold just after `lFrom`. */
  readonly curved: boolean;
}

export interface Breakpoint extends FaceSummary {
  readonly L: number;
}

/** A point of a curved frontier. */
export interface FrontierSample {
  readonly L: number;
  readonly f: number;
  readonly fPen: number;
  readonly complementary: boolean;
}

/** The penalty problem over a range of L. It is plain data, so it crosses threads as it is. */
export interface FrontierMap {
  /**
   * `complete`: every L is mapped. `infeasible`: the relaxation, and so the MPEC, has no point, and the
   * lists are empty. `time-limit`: what was not reached has null verdicts.
   */
  readonly status: 'complete' | 'infeasible' | 'time-limit';
  /** In order of L, without gaps. Segment k starts at breakpoint k. */
  readonly segments: readonly Segment[];
  readonly breakpoints: readonly Breakpoint[];
  /** Empty unless a segment is curved. */
  readonly samples: readonly FrontierSample[];
  /** The least L beyond which the lexicographic minimum in (fPen, f) is optimal; null if no finite one is known. */
  readonly lBar: number | null;
  /** Whether lBar is finite and a lexicographic minimum in (fPen, f) is complementary; null if not settled in time. */
  readonly theorem4Applies: boolean | null;
  /** Set for a nonlinear model. Its verdicts are those of local solutions, so `none` excludes nothing. */
  readonly local?: true;
  readonly solutions: SolutionTrail;
}
