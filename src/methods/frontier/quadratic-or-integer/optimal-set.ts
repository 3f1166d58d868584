// Judges the whole set of optimal solutions of a quadratic or integer penalty problem at one L.

import { Draft } from '../../../model/draft.ts';
import { objectiveAt, type PairedProgram, withoutPairs } from '../../../model/program.ts';
import { cancelSplits } from '../../../model/reduction.ts';
import { dot, type SparseMatrix } from '../../../model/sparse.ts';
import { termsAt } from '../../../model/terms.ts';
import { faceThrough, withIntegersFixed } from '../../../search/nonconvex/face.ts';
import { largestOf } from '../../../solver/convex-qp/audit.ts';
import { isConvex, isSemidefinite } from '../../../solver/convex-qp/convexity.ts';
import { nullSpace, onFreeColumns } from '../../../solver/convex-qp/null-space.ts';
import type { Solver } from '../../../solver/solver.ts';
import { haveSamePenalty } from './arc.ts';
import { type Cell, optimalCells } from './optimal-cells.ts';
import { minimiser, type PenaltyOracle } from './penalty-oracle.ts';
import { levelSet, SolutionSets } from './solution-set.ts';

export interface Judgement {
  readonly verdict: 'all' | 'some' | 'none';
  /** The best complementary optimal solution, or else one with the least fPen. */
  readonly x: Float64Array;
  /** Whether all optimal solutions are known to have the same y and g. */
  readonly isUnique: boolean;
  /** Whether complementary optimal solutions improve f without end. */
  readonly isEndless: boolean;
  /** False for a verdict that the searches could not prove. */
  readonly isProved: boolean;
}

/** What is known of a set of optimal solutions. */
interface Findings {
  complementary: Float64Array | null;
  leastPenalty: Float64Array;
  hasViolation: boolean;
  isUnique: boolean;
  isEndless?: boolean;
  /** Whether further solutions may have gone unseen. */
  isDoubtful?: boolean;
  restsOnNearTie?: boolean;
}

/** Optimal values that differ by less, relative to their terms, are equal. */
const TIE = 1e-9;
/** The same for the values of convex solves, which are sharper than those of a spatial search. */
const CELL_TIE = 2e-12;
/** Within this share of that, a tie is beyond doubt. */
const SURE_SHARE = 0.01;
/** A point of an optimal face is worse by less, unless the face is false. */
const SET_TIE = 1e-8;
/** Where a gradient places a side, one this small beside its partner may be rounding. */
const FAINT_SIDE = 1e-11;
/** The relative sizes of the nudges that steer a search among tied solutions; the second is for when the first is too strong. */
const NUDGES = [1e-4, 1e-6];

export class OptimalSetJudge {
  private readonly oracle: PenaltyOracle;
  private readonly solver: Solver;
  /** The pairs that hold the two parts of each split apart, which no penalty does at L = 0. */
  private readonly splitPairs: Pick<PairedProgram, 'left' | 'right'>;
  private readonly hasOneSolution: boolean;
  private isInside = false;
  private sets: SolutionSets | null = null;

  constructor(oracle: PenaltyOracle, solver: Solver) {
    const { splits } = oracle.reduction;
    this.oracle = oracle;
    this.solver = solver;
    this.splitPairs = {
      left: Int32Array.from(splits, ({ plus }) => plus),
      right: Int32Array.from(splits, ({ minus }) => minus),
    };
    this.hasOneSolution = oracle.isSmooth && isStrictlyConvex(oracle.program);
  }

  /**
   * `x` is one optimal solution at L. Inside a piece all solutions have the same f and fPen, which spares searches.
   * `others` are known to be optimal too, though the rounding of L may hide that.
   */
  judge(
    L: number,
    x: Float64Array,
    place: 'breakpoint' | 'inside',
    others: readonly Float64Array[] = [],
  ): Judgement {
    this.isInside = place === 'inside';
    const findings = this.examine(L, x);
    for (const other of others) this.merge(findings, this.inPoint(other), L);
    const { complementary, leastPenalty, hasViolation, isUnique, isEndless = false } = findings;
    return {
      verdict: verdictOf(findings),
      x: complementary ?? leastPenalty,
      isUnique,
      isEndless,
      isProved:
        !findings.restsOnNearTie && ((hasViolation && complementary !== null) || !findings.isDoubtful),
    };
  }

  dispose(): void {
    this.sets?.dispose();
  }

  private examine(L: number, x: Float64Array): Findings {
    if (this.hasOneSolution) return this.inPoint(x);
    const program = this.oracle.programAt(L);
    if (this.oracle.isSmooth) {
      this.sets ??= new SolutionSets(program, this.solver);
      return this.inConvex(this.sets, program.cost, L, x);
    }
    const tieAt = (point: Float64Array): number =>
      CELL_TIE * (1 + termsAt(this.oracle.program, point) + L * dot(this.oracle.penalty, point));
    const cells = this.oracle.isConvex ? optimalCells(withoutPairs(program), x, tieAt, this.solver) : null;
    if (cells) {
      const isSure = (cell: Cell): boolean =>
        objectiveAt(program, cell.x) <= objectiveAt(program, x) + SURE_SHARE * tieAt(x);
      return this.inCells(
        cells.filter(isSure),
        cells.filter((cell) => !isSure(cell)),
        L,
        x,
      );
    }
    return program.hessian ? this.byNudging(program, L, x) : this.inLevelSet(program, L, x);
  }

  /** The `near` cells may or may not tie. They count, but a verdict that depends on them is no proof. */
  private inCells(sure: readonly Cell[], near: readonly Cell[], L: number, x: Float64Array): Findings {
    const holdsX = ({ program: { integer, lower, upper } }: Cell): boolean =>
      x.every((value, j) => !integer[j] || (lower[j] - 0.5 < value && value < upper[j] + 0.5));
    const findings: Findings = { ...this.inPoint(x), isUnique: false };
    // If rounding makes x better than its own cell, it hides the cells that tie too.
    findings.isDoubtful ||= !sure.some(holdsX) && !near.some(holdsX);
    for (const cell of sure) this.merge(findings, this.inCell(cell.program, L, cell.x), L);
    const verdict = verdictOf(findings);
    for (const cell of near) this.merge(findings, this.inCell(cell.program, L, cell.x), L);
    return { ...findings, restsOnNearTie: verdictOf(findings) !== verdict };
  }

  /** For many integers. The row on the objective has a tolerance, so a violation counts only if its cell confirms it. */
  private inLevelSet(program: PairedProgram, L: number, x: Float64Array): Findings {
    return this.inSet(levelSet(program, x), L, x, (point) => {
      const cell = withIntegersFixed(program, point);
      const solution = this.search(withoutPairs(cell));
      return solution !== null && this.inCell(cell, L, solution).hasViolation;
    });
  }

  /** The optimal set of a program whose relaxation is convex and has the optimal point x. */
  private inCell(cell: PairedProgram, L: number, x: Float64Array): Findings {
    const { left, right } = this.oracle.program;
    const sets = new SolutionSets({ ...cell, left, right }, this.solver);
    const findings = this.inConvex(sets, cell.cost, L, x);
    sets.dispose();
    return findings;
  }

  private inPoint(x: Float64Array): Findings {
    const { left, right, hessian } = this.oracle.program;
    const point = cancelSplits(this.oracle.reduction, x.slice());
    const { complementarity } = this.solver.settings.tolerances;
    const violates = (share: number): boolean =>
      left.some((j, k) => {
        const [y, g] = [point[j], point[right[k]]];
        return Math.min(y, g) > Math.max(complementarity, share * Math.max(y, g));
      });
    const hasViolation = violates(0);
    return {
      complementary: hasViolation ? null : point,
      leastPenalty: point,
      hasViolation,
      isUnique: true,
      isDoubtful: hasViolation && hessian !== null && !violates(FAINT_SIDE),
    };
  }

  private inConvex(sets: SolutionSets, cost: Float64Array, L: number, x: Float64Array): Findings {
    const set = sets.around(x, cost);
    return set ? this.inSet(set, L, x) : this.inPoint(x);
  }

  /** Searches a polyhedron, or its integer points, of optimal solutions. One of them is x. */
  private inSet(
    set: PairedProgram,
    L: number,
    x: Float64Array,
    confirms = (_: Float64Array): boolean => true,
  ): Findings {
    const penalty = set.cost.map((_, j) => this.oracle.penalty[j] ?? 0);
    const flat = { ...set, cost: penalty.map(() => 0), offset: 0, hessian: null };
    const known = this.inPoint(x);
    const apart = L === 0 ? { ...flat, ...this.splitPairs } : withoutPairs(flat);
    let { isDoubtful } = known;
    // A cost that is faint beside the others can pass for a tie, and let worse points into the set.
    const ifOptimal = (point: Float64Array | null): Float64Array | null => {
      if (point === null || this.ties(point, x, L)) return point;
      isDoubtful = true;
      return null;
    };
    const worst = known.hasViolation ? null : this.search(this.rewarding(apart, 1));
    // The set holds x, so only rounding can make it empty.
    if (!known.hasViolation && worst === null) isDoubtful = true;
    const violator = worst && this.inPoint(worst).hasViolation ? ifOptimal(worst) : null;
    const hasViolation = known.hasViolation || (violator !== null && confirms(violator));
    if (this.isInside && known.complementary) return { ...known, hasViolation, isUnique: false, isDoubtful };
    const { left, right } = this.oracle.program;
    const paired = {
      ...flat,
      left: Int32Array.of(...left, ...apart.left),
      right: Int32Array.of(...right, ...apart.right),
    };
    // With f + L * fPen fixed, the best f has the greatest fPen. At L = 0 every f is the same.
    const best = minimiser(
      { ...paired, cost: penalty.map((value) => (L > 0 ? -value : value)) },
      this.solver,
    );
    const found = best === 'infeasible' ? null : best === 'unbounded' ? this.search(paired) : best;
    const complementary = ifOptimal(found) ?? known.complementary;
    const least =
      complementary || this.isInside ? null : this.search({ ...withoutPairs(flat), cost: penalty });
    const leastPenalty = complementary ?? (least && this.ties(least, x, L) ? least : x);
    return {
      complementary: complementary?.slice(0, x.length) ?? null,
      leastPenalty,
      hasViolation,
      isUnique: false,
      isEndless: best === 'unbounded',
      isDoubtful,
    };
  }

  /** Whether a point is as good at L as the solution x. */
  private ties(point: Float64Array, x: Float64Array, L: number): boolean {
    const { penalty } = this.oracle;
    // Inside a piece all solutions have one fPen, which tells them from points that a faint L lets in.
    if (this.isInside && !haveSamePenalty(dot(penalty, point), dot(penalty, x))) return false;
    const program = this.oracle.programAt(L);
    const terms = termsAt(program, point) + termsAt(this.oracle.program, x) + L * dot(penalty, x);
    return objectiveAt(program, point) <= objectiveAt(program, x) + SET_TIE * (1 + terms);
  }

  /**
   * The solutions of a nonconvex or integer QP are a union of polyhedra. Global solves, nudged towards a
   * violation and towards the best complementary point, pick the polyhedra that decide the verdict.
   */
  private byNudging(program: PairedProgram, L: number, x: Float64Array): Findings {
    const { penalty } = this.oracle;
    const optimum = objectiveAt(program, x);
    const size = 1 + Math.abs(optimum) + L * dot(penalty, x);
    const findings: Findings = { ...this.inPoint(x), isUnique: false };
    const solutionIn = (cell: PairedProgram): Float64Array | null => {
      const solution = isConvex(cell) ? this.search(withoutPairs(cell)) : null;
      if (!solution || objectiveAt(program, solution) > optimum + TIE * size) return null;
      this.merge(findings, this.inCell(cell, L, solution), L);
      return solution;
    };
    const visit = (point: Float64Array | null): boolean => {
      if (!point) return false;
      const whole = withIntegersFixed(program, point);
      if (isConvex(whole)) return solutionIn(whole) !== null;
      // A nudge can lift a point off its face, onto one that is not convex.
      const solution =
        solutionIn(faceThrough(program, point)) ?? solutionIn(faceThrough(program, snapped(program, point)));
      if (solution) solutionIn(withProductsFixed(whole, solution));
      return solution !== null;
    };
    visit(x);
    const relaxed = withoutPairs(program);
    if (!findings.hasViolation) {
      const apart = L === 0 ? { ...program, ...this.splitPairs } : relaxed;
      const reach = Math.max(1, largestOf(x.filter((_, j) => penalty[j] > 0)));
      // A violation that the nudge alone has bought may hide a tied one. Only a search that takes none is a proof.
      const isSettled = NUDGES.some((nudge) => {
        const point = this.search(this.rewarding(apart, (nudge * size) / reach, reach));
        visit(point);
        return findings.hasViolation || (point !== null && !this.inPoint(point).hasViolation);
      });
      findings.isDoubtful ||= !isSettled;
    }
    if (!findings.complementary) visit(this.search(program, optimum + TIE * size));
    const [steered, direction] = findings.complementary ? [program, -1] : [relaxed, 1];
    if (!this.isInside && (L > 0 || direction > 0)) {
      const costOf = (nudge: number): Float64Array =>
        this.oracle.programAt(L + direction * nudge * (L || 1)).cost;
      NUDGES.some((nudge) => visit(this.search({ ...steered, cost: costOf(nudge) })));
    }
    return findings;
  }

  private merge(findings: Findings, more: Findings, L: number): void {
    const penaltyOf = (x: Float64Array): number => dot(this.oracle.penalty, x);
    const [old, found] = [findings.complementary, more.complementary];
    if (found && (!old || (L > 0 && penaltyOf(found) > penaltyOf(old)))) findings.complementary = found;
    if (penaltyOf(more.leastPenalty) < penaltyOf(findings.leastPenalty))
      findings.leastPenalty = more.leastPenalty;
    findings.hasViolation ||= more.hasViolation;
    findings.isEndless ||= more.isEndless;
    findings.isDoubtful ||= more.isDoubtful;
  }

  /** The program with a reward of `weight` for each unit of min(y, g, cap), which is concave and so needs no branching. */
  private rewarding(program: PairedProgram, weight: number, cap = 1): PairedProgram {
    const draft = new Draft(program);
    const { left, right } = this.oracle.program;
    for (let k = 0; k < left.length; k++) {
      const violation = draft.addColumn('', { upper: cap, cost: -weight });
      for (const side of [left[k], right[k]])
        draft.addRow('', { columns: [side, violation], values: [1, -1] }, 0, Infinity);
    }
    return { ...draft.finish(), left: program.left, right: program.right };
  }

  private search(program: PairedProgram, cutoff = Infinity): Float64Array | null {
    const x = minimiser(program, this.solver, cutoff);
    return typeof x === 'string' ? null : x.slice(0, this.oracle.penalty.length);
  }
}

function verdictOf({ complementary, hasViolation }: Findings): Judgement['verdict'] {
  return !complementary ? 'none' : hasViolation ? 'some' : 'all';
}

/** The point with each column on a bound that a nudge could have moved it from. */
function snapped({ lower, upper }: PairedProgram, point: Float64Array): Float64Array {
  const near = 10 * NUDGES[0] * largestOf(point);
  return point.map((value, j) =>
    value - lower[j] <= near ? lower[j] : upper[j] - value <= near ? upper[j] : value,
  );
}

/** The linear program that is left when the columns of the Hessian stay as they are in x. */
function withProductsFixed(program: PairedProgram, x: Float64Array): PairedProgram {
  const { hessian, lower, upper } = program;
  const held = (bound: number, j: number): number =>
    hessian && hessian.starts[j] < hessian.starts[j + 1] ? x[j] : bound;
  return { ...program, lower: lower.map(held), upper: upper.map(held) };
}

function isStrictlyConvex(program: PairedProgram): boolean {
  const space = nullSpace(program);
  const { hessian } = onFreeColumns(program, space);
  if (!hessian || space.free.some((j) => hessian.starts[j] === hessian.starts[j + 1])) return false;
  return isSemidefinite(withLessDiagonal(hessian));
}

function withLessDiagonal(matrix: SparseMatrix): SparseMatrix {
  const values = matrix.values.slice();
  for (let i = 0; i + 1 < matrix.starts.length; i++) {
    for (let k = matrix.starts[i]; k < matrix.starts[i + 1]; k++)
      if (matrix.columns[k] === i) values[k] *= 1 - 1e-9;
  }
  return { ...matrix, values };
}
