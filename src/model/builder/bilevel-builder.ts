// A leader, followers and markets, written as one model and turned into the KKT system of the lower level.

import { Draft } from '../draft.ts';
import { deriveKkt, type FollowerPart } from '../kkt/bilevel.ts';
import type { Problem } from '../problem.ts';
import { SparseBuilder } from '../sparse.ts';
import { validateProblem } from '../validate.ts';
import type { Constraint, Operand, Summand, Variable } from './expression.ts';
import { FollowerBuilder, LevelBuilder, MarketBuilder, type Objective, SharedModel } from './levels.ts';
import { misuse } from './misuse.ts';
import type { Scope, VariableScope } from './scope.ts';

/**
 * One level of a bilevel model. It chooses the variables that it makes, and its rows and objective may use
 * any others. The bounds of a follower's variable are the follower's constraints.
 */
export interface Level extends Pick<Scope, 'variable' | 'variables' | 'constraints'> {
  constrain(constraint: Constraint, name?: string): this;
  minimize(objective: Operand): this;
  maximize(objective: Operand): this;
}

/** Continuous, with an objective that is linear or convex quadratic in its own variables. */
export interface FollowerLevel extends Level {
  /**
   * The multiplier of one of this follower's rows, given as itself or by name, or of the bounds of one of its
   * variables. For one limit it is what tightening the limit by one unit costs the follower, and never negative.
   * For `a.eq(b)` it is what raising b by one unit costs, so `supply.eq(demand)` has the price as its multiplier.
   * Of two limits, `side` picks one; without it the result is the lower's multiplier less the upper's.
   */
  multiplier(of: Constraint | Variable | string, side?: 'lower' | 'upper'): Variable;
}

/** Prices that nobody chooses: each is set by one clearing condition. */
export interface Market extends Pick<VariableScope, 'variable' | 'variables'> {
  /** Supply equals demand, except that it may be larger at the price's lower bound and smaller at its upper. */
  clear(price: Variable, supply: Summand, demand: Summand): this;
}

export interface BilevelModel {
  readonly leader: Level;
  readonly follower: FollowerLevel;
  /** One more follower. Each takes the choices of the others as given, so that they answer with a Nash equilibrium. */
  addFollower(name: string): FollowerLevel;
  readonly market: Market;
  /** The optimistic KKT system: among the optima or equilibria of the lower level, the leader picks. */
  build(): Problem;
}

/** Starts a model in which a leader chooses first, and followers answer with optima of their own problems. */
export function bilevel(name = 'model'): BilevelModel {
  const shared = new SharedModel(name);
  const leader = new LevelBuilder(shared, 'the leader');
  const follower = new FollowerBuilder(shared, 'follower', 'the follower');
  const added = new Map<string, FollowerBuilder>();
  const market = new MarketBuilder(shared);

  const addFollower = (label: string): FollowerLevel => {
    if (typeof label !== 'string') throw misuse('addFollower needs a name');
    if (added.has(label)) throw misuse(`two followers are named "${label}"`);
    const another = new FollowerBuilder(shared, label, `the follower "${label}"`);
    added.set(label, another);
    return another;
  };
  const build = (): Problem => {
    const others = [...added.values()];
    const isGame = others.length > 0 || market.columns.length > 0;
    const followers = isGame && follower.isEmpty() ? others : [follower, ...others];
    const idle = followers.find((level) => !level.objective);
    if (idle) throw misuse(`${idle.role} has no objective`);
    const whole = shared.model.build();
    const { cost, offset, hessian, sense } = withObjective(whole, leader.expandObjective(), 1);
    const part = isGame ? equilibrium(whole, followers, market) : singleFollower(whole, follower);
    warnOfFalseMultipliers(whole, leader, part);
    const links = followers.flatMap((level) => level.links);
    return validateProblem(deriveKkt({ ...whole, cost, offset, hessian, sense }, { ...part, links }));
  };
  return { leader, follower, addFollower, market, build };
}

/** `whole` with `objective` times `sign`. */
function withObjective(whole: Problem, objective: Objective, sign: number): Problem {
  const draft = new Draft(whole);
  draft.sense = objective.sense;
  draft.offset = sign * objective.constant;
  for (const [j, coefficient] of objective.linear) draft.cost[j] += sign * coefficient;
  for (const [i, j, coefficient] of objective.products) draft.addProduct(i, j, sign * coefficient);
  return validateProblem(draft.finish());
}

function singleFollower(whole: Problem, follower: FollowerBuilder): FollowerPart {
  const objective = follower.expandObjective();
  const { cost, hessian } = withObjective(whole, objective, objective.sense === 'max' ? -1 : 1);
  return { columns: follower.columns, rows: follower.rows, cost, hessian };
}

/** Of each follower's objective, only the slopes in its own variables matter. */
function equilibrium(
  whole: Problem,
  followers: readonly FollowerBuilder[],
  market: MarketBuilder,
): FollowerPart {
  const cost = new Float64Array(whole.cost.length);
  const slopes = Array.from(cost, (): [column: number, value: number][] => []);
  for (const follower of followers) {
    const own = new Set(follower.columns);
    const { sense, linear, products } = follower.expandObjective();
    const sign = sense === 'max' ? -1 : 1;
    for (const [j, coefficient] of linear) if (own.has(j)) cost[j] += sign * coefficient;
    for (const [i, j, coefficient] of products) {
      if (own.has(i)) slopes[i].push([j, sign * coefficient]);
      if (own.has(j)) slopes[j].push([i, sign * coefficient]);
    }
  }
  for (const price of market.columns) {
    const excess = market.excessSupply.get(price);
    if (!excess) {
      throw misuse(
        `nothing sets the price "${whole.columnNames[price]}"; call market.clear(price, supply, demand)`,
      );
    }
    cost[price] = excess.constant;
    slopes[price] = excess.linear;
  }
  const builder = new SparseBuilder();
  for (const terms of slopes) {
    for (const [column, value] of terms) builder.add(column, value);
    builder.endRow();
  }
  const gradients = builder.finish();
  validateProblem({ ...whole, cost, hessian: gradients });
  const ownersOf = (list: 'columns' | 'rows'): Int32Array =>
    Int32Array.from(followers.flatMap((follower, owner) => follower[list].map(() => owner)));
  return {
    columns: followers.flatMap((follower) => follower.columns),
    rows: followers.flatMap((follower) => follower.rows),
    cost,
    hessian: null,
    prices: market.columns,
    game: {
      names: followers.map((follower) => follower.name),
      columnOwners: ownersOf('columns'),
      rowOwners: ownersOf('rows'),
      gradients,
    },
  };
}

/** Results call the multiplier of row r `r_dual`, so a leader's variable of that name was probably meant as it. */
function warnOfFalseMultipliers(whole: Problem, leader: LevelBuilder, part: FollowerPart): void {
  const suspects = new Set(
    leader.columns.map((j) => whole.columnNames[j]).filter((name) => /_dual$/.test(name)),
  );
  const i =
    suspects.size > 0 ? part.rows.find((row) => suspects.has(`${whole.rowNames[row]}_dual`)) : undefined;
  if (i === undefined) return;
  const row = whole.rowNames[i];
  process.emitWarning(
    `the leader chooses "${row}_dual" freely; for the multiplier of the row "${row}", use follower.multiplier("${row}")`,
  );
}
