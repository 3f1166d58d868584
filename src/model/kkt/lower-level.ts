// Who chooses what in the lower level of a bilevel problem, and each chooser's objective.

import { InputError } from '../errors.ts';
import type { Game, Problem } from '../problem.ts';
import { rowCount, rowOf, SparseBuilder, type SparseMatrix, transpose } from '../sparse.ts';
import { isPositiveSemidefinite } from './convexity.ts';

/** A follower's objective with no coefficient as large as this is scaled up, until its largest is 1. */
const SMALLEST_OBJECTIVE = 0.01;

/** The owner of a column or row of the leader. */
export const LEADER = -1;
/** The owner of a price that a clearing condition sets. */
export const MARKET = -2;

/**
 * Makes a column of the leader equal a multiplier of the lower level, in the units of the follower's objective.
 * The multiplier of one limit is never negative: it is what tightening that limit by one unit costs the follower.
 * Without `side`, a row or variable with one finite limit has that limit's multiplier. One with two, such as an
 * equality, has the lower's less the upper's: what it costs the follower to raise both.
 * The column's own bounds stay, as constraints of the leader.
 */
export interface MultiplierLink {
  readonly column: number;
  /** Whether `index` is one of the follower's rows, or one of its columns, whose bounds are meant. */
  readonly of: 'row' | 'bound';
  readonly index: number;
  readonly side?: 'lower' | 'upper';
}

/** The lower level's share of a problem that holds the columns and rows of both levels. */
export interface FollowerPart {
  readonly columns: readonly number[];
  readonly rows: readonly number[];
  /** What the follower minimises, over all columns. */
  readonly cost: Float64Array;
  readonly hessian: SparseMatrix | null;
  readonly links?: readonly MultiplierLink[];
  /** For an equilibrium, in place of `hessian`. */
  readonly game?: Game;
  /** Columns that clear a market. In a game, cost[j] + (row j of the gradients)x is its supply less its demand. */
  readonly prices?: readonly number[];
}

export function integerFollower(name: string): string {
  return `the follower's variable "${name}" is integer; the KKT conditions describe the optimum of a continuous follower only`;
}

/** A lower level whose followers are known to be continuous and convex. */
export class LowerLevel {
  /** The part, with each objective divided by its unit. */
  readonly part: FollowerPart;
  /** Per column: a follower's position, LEADER or MARKET. */
  readonly columnOwners: Int32Array;
  readonly rowOwners: Int32Array;
  /** The followers' columns and the prices, without the fixed ones: those are no choice, and need no condition. */
  readonly choices: readonly number[];
  /** Per follower, what one unit of a multiplier is in its objective as the user wrote it. */
  readonly units: readonly number[];

  constructor(whole: Problem, part: FollowerPart) {
    const { columns, rows, game, prices = [] } = part;
    const integer = [...columns, ...prices].find((j) => whole.integer[j]);
    if (integer !== undefined)
      throw new InputError('unsupported', integerFollower(whole.columnNames[integer]));
    this.columnOwners = new Int32Array(whole.cost.length).fill(LEADER);
    this.rowOwners = new Int32Array(whole.rowLower.length).fill(LEADER);
    for (const [at, j] of columns.entries()) this.columnOwners[j] = game?.columnOwners[at] ?? 0;
    for (const [at, i] of rows.entries()) this.rowOwners[i] = game?.rowOwners[at] ?? 0;
    for (const j of prices) this.columnOwners[j] = MARKET;
    this.choices = [...columns, ...prices].filter((j) => whole.lower[j] !== whole.upper[j]);

    const own = Array.from({ length: game?.names.length ?? 1 }, (): number[] => []);
    for (const j of this.choices) own[this.columnOwners[j]]?.push(j);
    for (const [owner, choices] of own.entries()) requireConvex(part, owner, choices);
    this.units = own.map((choices) => unitOf(part, choices));
    this.part = this.units.every((unit) => unit === 1) ? part : this.inUnits(part);
  }

  get gradients(): SparseMatrix | null {
    return gradientsOf(this.part);
  }

  /** Whether y'My >= 0, for the slopes M of all choices in all choices. Cournot and Walras equilibria are so. */
  isMonotone(): boolean {
    const { game } = this.part;
    if (!game) return true;
    const mirrored = transpose(game.gradients, rowCount(game.gradients));
    const symmetric = new SparseBuilder();
    for (let j = 0; j < rowCount(mirrored); j++) {
      for (const { columns, values } of [rowOf(game.gradients, j), rowOf(mirrored, j)]) {
        for (let at = 0; at < columns.length; at++) symmetric.add(columns[at], values[at]);
      }
      symmetric.endRow();
    }
    return isPositiveSemidefinite(symmetric.finish(), this.choices);
  }

  private inUnits(part: FollowerPart): FollowerPart {
    const { cost, hessian, game } = part;
    const unit = (j: number): number => this.units[game ? this.columnOwners[j] : 0] ?? 1;
    const divided = (matrix: SparseMatrix): SparseMatrix => {
      const values = matrix.values.slice();
      for (let j = 0; j < rowCount(matrix); j++) {
        for (let at = matrix.starts[j]; at < matrix.starts[j + 1]; at++) values[at] /= unit(j);
      }
      return { ...matrix, values };
    };
    return {
      ...part,
      cost: cost.map((value, j) => value / unit(j)),
      hessian: hessian && divided(hessian),
      game: game && { ...game, gradients: divided(game.gradients) },
    };
  }
}

function gradientsOf({ game, hessian }: FollowerPart): SparseMatrix | null {
  return game?.gradients ?? hessian;
}

function requireConvex(part: FollowerPart, owner: number, choices: readonly number[]): void {
  const gradients = gradientsOf(part);
  if (!gradients || isPositiveSemidefinite(gradients, choices)) return;
  const subject = part.game
    ? `the problem of the follower "${part.game.names[owner]}"`
    : "the follower's problem";
  throw new InputError(
    'unsupported',
    `${subject} is not convex in its own variables, so a KKT point need not be its optimum`,
  );
}

/**
 * Multipliers have the size of the follower's costs, and tiny ones would pass for zero in the test of
 * complementarity. A positive factor on the objective changes no response.
 */
function unitOf(part: FollowerPart, choices: readonly number[]): number {
  const gradients = gradientsOf(part);
  let largest = 0;
  for (const j of choices) {
    for (const value of [part.cost[j], ...(gradients ? rowOf(gradients, j).values : [])])
      largest = Math.max(largest, Math.abs(value));
  }
  return largest === 0 || largest >= SMALLEST_OBJECTIVE ? 1 : largest;
}
