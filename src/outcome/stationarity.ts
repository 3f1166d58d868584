// The stationarity class of a complementary point (Scheel and Scholtes 2000; Outrata 1999 for M). The
// gradient is a combination of the active normals; the classes differ in the signs that the multipliers of
// a biactive pair may take. Multipliers are not unique, so each class is a search over sign patterns.

import { measure } from '../model/check.ts';
import type { Problem } from '../model/problem.ts';
import { hasIntegers } from '../model/program.ts';
import type { Engine } from '../solver/engine.ts';
import type { Solver } from '../solver/solver.ts';
import { type Biactive, multiplierProgram } from './stationarity-program.ts';

export type StationarityClass = 'strong' | 'M' | 'C' | 'weak' | 'none';

export interface Stationarity {
  /** The strongest class that some multipliers prove; null if the search was cut short. */
  readonly class: StationarityClass | null;
  /** The pairs with both sides at zero, and the sets with every member at zero. */
  readonly biactive: string[];
}

/** Bounds on some multipliers of one biactive pair. */
type Pattern = readonly { readonly column: number; readonly lower: number; readonly upper: number }[];

/** Keeps the classification a small part of a solve. */
const MOST_SOLVES = 20_000;

/** Null for a problem with integer variables, and for a point that is not complementary. */
export function classifyPoint(problem: Problem, x: Float64Array, solver: Solver): Stationarity | null {
  const { tolerances } = solver.settings;
  if (
    problem.nonlinear ||
    hasIntegers(problem) ||
    measure(problem, x).maxViolation > tolerances.complementarity
  )
    return null;
  const { program, biactive } = multiplierProgram(problem, x, tolerances);
  const names = biactive.map(({ name }) => name);
  const engine = solver.openLinear(program);
  try {
    const search = new PatternSearch(engine, tolerances.feasibility, solver);
    let strongest: StationarityClass = 'none';
    for (const name of ['weak', 'strong', 'M', 'C'] as const) {
      const holds = search.finds(name === 'weak' ? [] : biactive.map((pair) => patternsOf(pair, name)));
      if (holds === null) return { class: null, biactive: names };
      if (holds) strongest = name;
      if (holds !== (name === 'weak')) break;
    }
    return { class: strongest, biactive: names };
  } finally {
    engine.dispose();
  }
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
  private readonly engine: Engine;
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
    if (++this.solves > MOST_SOLVES || this.solver.deadline.expired || engine.solve() !== 'optimal')
      return null;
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
    if (!unmet) return true;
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
