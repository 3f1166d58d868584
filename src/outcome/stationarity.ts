// The stationarity class of a complementary point (Scheel and Scholtes 2000; Outrata 1999 for M). The
// gradient is a combination of the active normals; the classes differ in the signs that the multipliers of
// a biactive pair may take. Multipliers are not unique, so each class is a search over sign patterns.

import { measure } from '../model/check.ts';
import type { Problem } from '../model/problem.ts';
import { hasIntegers, type Program } from '../model/program.ts';
import { ACTIVE, FLAT, isBStationary } from '../search/local/descent.ts';
import { linearised } from '../search/local/linearised.ts';
import { type Engine, NumericalError } from '../solver/engine.ts';
import type { Solver } from '../solver/solver.ts';
import {
  type Biactive,
  type MultiplierSystem,
  multiplierSystem,
  type PerConstraint,
  withMisses,
} from './stationarity-program.ts';

export type StationarityClass = 'strong' | 'M' | 'C' | 'weak' | 'none';

export interface Stationarity {
  /** The strongest class that some multipliers prove; null if the search was cut short. */
  readonly class: StationarityClass | null;
  /** The pairs with both sides at zero, and the sets with every member at zero. */
  readonly biactive: string[];
  /**
   * Only for a nonlinear model, and for `scholtes`: whether no linearised direction on any piece through the
   * point improves f. Null if the search was cut short.
   */
  readonly bStationary?: boolean | null;
}

export interface Classified {
  readonly stationarity: Stationarity;
  /** In the model's own sense. They prove the class, or weak stationarity if the class is null. */
  readonly multipliers: PerConstraint<Float64Array> | null;
}

/** Bounds on some multipliers of one biactive pair. */
type Pattern = readonly { readonly column: number; readonly lower: number; readonly upper: number }[];

/** Keeps the classification a small part of a solve. */
const MOST_SOLVES = 20_000;
/** Solves times variables. */
const MOST_WORK = 2e7;
/** In variables. */
const LARGE = 2000;

/**
 * Null for a problem with integer variables, for a point that is not complementary, and at a corner of `abs`.
 * `isLocal` says that the point comes from the local solver, which has fewer digits and proves no optimum.
 */
export function classifyPoint(
  problem: Problem,
  x: Float64Array,
  solver: Solver,
  isLocal = problem.nonlinear !== undefined,
): Classified | null {
  const { tolerances } = solver.settings;
  if (hasIntegers(problem) || measure(problem, x).maxViolation > tolerances.complementarity) return null;
  if (!isLocal) return classifyLinear(problem, x, solver, tolerances.feasibility, tolerances.feasibility);
  const tangent = linearised(problem, x);
  if (!tangent) return null;
  const found = classifyLinear(tangent, x, solver, ACTIVE, FLAT);
  const bStationary = found.stationarity.class === 'strong' || isBStationary(problem, x, solver);
  return { ...found, stationarity: { ...found.stationarity, bStationary } };
}

/** A row within `active` of its bound counts as on it, and multipliers may miss the gradient by `miss`. */
function classifyLinear(
  problem: Problem,
  x: Float64Array,
  solver: Solver,
  active: number,
  miss: number,
): Classified {
  const system = multiplierSystem(problem, x, { ...solver.settings.tolerances, feasibility: active });
  const classify = (program: Program): Classified => {
    const search = new PatternSearch(solver.openLinear(program), miss, solver);
    try {
      const strongest = strongestClass(system.biactive, search);
      return {
        stationarity: { class: strongest, biactive: system.biactive.map(({ name }) => name) },
        multipliers: search.found && perConstraint(system, search.found, problem.sense === 'max' ? -1 : 1),
      };
    } finally {
      search.engine.dispose();
    }
  };
  // Without a miss in each row, presolve takes most of a large system apart. Only a success settles the matter.
  const exact = problem.cost.length >= LARGE ? unlessNumerical(() => classify(system.program)) : null;
  return exact?.multipliers ? exact : classify(withMisses(system));
}

function unlessNumerical<T>(attempt: () => T): T | null {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof NumericalError) return null;
    throw error;
  }
}

function strongestClass(biactive: readonly Biactive[], search: PatternSearch): StationarityClass | null {
  const isWeak = search.finds([]);
  if (!isWeak) return isWeak === null ? null : 'none';
  for (const name of ['strong', 'M', 'C'] as const) {
    const holds = search.finds(biactive.map((pair) => patternsOf(pair, name)));
    if (holds !== false) return holds && name;
  }
  return 'weak';
}

function perConstraint(
  { columns }: MultiplierSystem,
  values: Float64Array,
  sign: 1 | -1,
): PerConstraint<Float64Array> {
  const of = (list: Int32Array): Float64Array =>
    Float64Array.from(list, (at) => (at < 0 ? 0 : sign * values[at] + 0));
  const { rows, bounds, y, g, members } = columns;
  return { rows: of(rows), bounds: of(bounds), y: of(y), g: of(g), members: of(members) };
}

/** Strong: no side can leave zero with gain. M: that, or one multiplier is zero. C: that, or all have the wrong sign. */
function patternsOf({ sides }: Biactive, name: 'strong' | 'M' | 'C'): Pattern[] {
  const signed = (factor: 1 | -1): Pattern =>
    sides.map(({ column, sign }) => ({
      column,
      lower: factor * sign < 0 ? -Infinity : 0,
      upper: factor * sign > 0 ? Infinity : 0,
    }));
  const zeros = sides.map(({ column }) => [{ column, lower: 0, upper: 0 }]);
  return [signed(1), ...(name === 'strong' ? [] : zeros), ...(name === 'C' ? [signed(-1)] : [])];
}

class PatternSearch {
  /** The multipliers of the latest success. */
  found: Float64Array | null = null;
  readonly engine: Engine;
  private readonly tolerance: number;
  private readonly solver: Solver;
  private solves = 0;

  constructor(engine: Engine, tolerance: number, solver: Solver) {
    this.engine = engine;
    this.tolerance = tolerance;
    this.solver = solver;
  }

  /** Whether some multipliers fit one pattern of each list; null if that is not settled. */
  finds(lists: readonly Pattern[][]): boolean | null {
    const { engine } = this;
    engine.push();
    for (const patterns of lists) if (patterns.length === 1) this.impose(patterns[0]);
    const holds = this.branch(lists);
    engine.pop();
    return holds;
  }

  private branch(lists: readonly Pattern[][]): boolean | null {
    const { engine } = this;
    if (
      ++this.solves > Math.min(MOST_SOLVES, MOST_WORK / engine.lower.length) ||
      this.solver.deadline.expired
    )
      return null;
    const status = engine.solve();
    if (status !== 'optimal') return status === 'infeasible' ? false : null;
    if (engine.objective() > this.tolerance) return false;
    const values = engine.values();
    const missOf = (pattern: Pattern): number =>
      Math.max(
        0,
        ...pattern.map(({ column, lower, upper }) =>
          Math.max(lower - values[column], values[column] - upper),
        ),
      );
    const unmet = lists.find((patterns) => patterns.every((pattern) => missOf(pattern) > 1e-9));
    if (!unmet) {
      this.found = values.slice();
      return true;
    }
    for (const pattern of unmet.toSorted((a, b) => missOf(a) - missOf(b))) {
      engine.push();
      this.impose(pattern);
      const holds = this.branch(lists);
      engine.pop();
      if (holds !== false) return holds;
    }
    return false;
  }

  private impose(pattern: Pattern): void {
    for (const { column, lower, upper } of pattern) this.engine.setBounds(column, lower, upper);
  }
}
