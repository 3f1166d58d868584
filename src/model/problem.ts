import type { NonlinearParts } from './nonlinear/graph.ts';
import type { Program } from './program.ts';
import type { SparseMatrix } from './sparse.ts';

export type Sense = 'min' | 'max';

/**
 * Pair k ties the variable y = x[column[k]] to g = constant[k] + (row k of expression)x:
 * lower <= y <= upper, with g >= 0 at y = lower, g <= 0 at y = upper and g = 0 in between.
 * The usual 0 <= y ⟂ g >= 0 has lower 0 and upper Infinity. These bounds belong to the pair: the
 * variable's own bounds are ordinary constraints.
 */
export interface Pairs {
  readonly names: readonly string[];
  readonly column: Int32Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly expression: SparseMatrix;
  readonly constant: Float64Array;
}

/** Set k allows one non-zero among `columns` from `starts[k]` up to `starts[k + 1]`. */
export interface Sos1Sets {
  readonly names: readonly string[];
  readonly starts: Int32Array;
  readonly columns: Int32Array;
}

/** The lower level of a bilevel problem, kept beside its KKT system so that answers can be checked. */
export interface Follower {
  /** The columns that the follower chooses. */
  readonly columns: Int32Array;
  /**
   * What the follower minimises, over the problem's first `program.cost.length` columns. The columns
   * that are not its own are parameters.
   */
  readonly program: Program;
  readonly gap: DualityGap;
  /** Set where the lower level is an equilibrium. `program` then has no Hessian, and is not one problem. */
  readonly game?: Game;
}

/** Followers who each choose their own columns under their own rows, and take all other columns as given. */
export interface Game {
  readonly names: readonly string[];
  /** For each of the lower level's `columns`, the follower who chooses it, as a position in `names`. */
  readonly columnOwners: Int32Array;
  /** The same for each of its rows. */
  readonly rowOwners: Int32Array;
  /** The objective of the owner of column j has the slope cost[j] + (row j)x in x[j]. */
  readonly gradients: SparseMatrix;
}

/**
 * The follower's duality gap, which is zero at every KKT point, without its term y'Qy >= 0:
 * constant + cost'x + Σ x[factors[k]] * (row k of parameters)x. The rows hold none of the follower's choices.
 */
export interface DualityGap {
  readonly constant: number;
  readonly cost: Float64Array;
  readonly factors: Int32Array;
  readonly parameters: SparseMatrix;
}

/** An MPEC in the user's names and sense. It is plain data, so it crosses threads as it is. */
export interface Problem extends Program {
  readonly name: string;
  readonly sense: Sense;
  readonly columnNames: readonly string[];
  readonly rowNames: readonly string[];
  readonly pairs: Pairs;
  readonly sets: Sos1Sets;
  readonly follower: Follower | null;
  /** Absent where the rows and pairs are linear, and the objective is linear or quadratic. */
  readonly nonlinear?: NonlinearParts;
  /** A first guess for each column, or NaN where there is none. It need not be feasible. */
  readonly start?: Float64Array;
  /** The columns that a reader added to state a construct of the file, such as an indicator. Results leave them out. */
  readonly helpers?: Int32Array;
}

/** The columns that results show. */
export function shownColumns({ columnNames, helpers }: Problem): number[] {
  const hidden = new Set(helpers);
  return [...columnNames.keys()].filter((j) => !hidden.has(j));
}

/** Pairs and sets together. Wherever one value per pair is given, the pairs come first, then the sets. */
export function pairCount(problem: Problem): number {
  return problem.pairs.names.length + problem.sets.names.length;
}
