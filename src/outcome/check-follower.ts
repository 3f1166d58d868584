// Checks a bilevel answer without the KKT system: with the leader's choice fixed, the follower's own
// problem is solved anew, and must not do better than the answer's y. Of several followers, each is checked
// with the choices of the others, the prices and the multipliers fixed too.

import { Draft } from '../model/draft.ts';
import type { Follower, Problem } from '../model/problem.ts';
import { objectiveAt, type Program } from '../model/program.ts';
import { rowOf, type SparseMatrix } from '../model/sparse.ts';
import type { Solver } from '../solver/solver.ts';

/** One follower's share of the lower level. */
interface Player {
  readonly label: string;
  readonly columns: number[];
  readonly rows: number[];
  readonly program: Program;
  /** Row j holds the terms of the objective's slope in x[j]. */
  readonly gradients: SparseMatrix | null;
}

/** Null if the problem has no follower or x is an optimal response; otherwise what is wrong, in words. */
export function checkFollower(problem: Problem, x: ArrayLike<number>, solver: Solver): string | null {
  for (const player of problem.follower ? playersOf(problem.follower) : []) {
    const fault = checkPlayer(player, x, solver);
    if (fault !== null) return fault;
  }
  return null;
}

function playersOf({ columns, program, game }: Follower): Player[] {
  const gradients = game?.gradients ?? program.hessian;
  const labels = game?.names.map((name) => `the follower "${name}"`) ?? ['the follower'];
  const players = labels.map((label): Player => ({ label, columns: [], rows: [], program, gradients }));
  for (const [at, j] of columns.entries()) players[game?.columnOwners[at] ?? 0].columns.push(j);
  for (const i of program.rowLower.keys()) players[game?.rowOwners[i] ?? 0].rows.push(i);
  return players;
}

function checkPlayer(follower: Player, x: ArrayLike<number>, solver: Solver): string | null {
  const scale = objectiveScale(follower, x);
  if (scale === 0) return null;
  const response = responseProgram(follower, x, 1 / scale);
  const y = Array.from(follower.columns, (j) => x[j]);
  // The best point of a run that hit its time limit is checked too.
  const { status, best } = solver.inOvertime((checker) => {
    const engine = checker.open(response);
    let status = engine.solve();
    if (status === 'unbounded') {
      // Rounding in the leader's prices tilts a ray of ties. The problem is convex, so a real gain shows nearby.
      for (const [k, value] of y.entries()) {
        const reach = Math.max(1, Math.abs(value));
        engine.setBounds(
          k,
          Math.max(engine.lower[k], value - reach),
          Math.min(engine.upper[k], value + reach),
        );
      }
      status = engine.solve();
    }
    return { status, best: status === 'optimal' ? engine.objective() : null };
  });
  if (best === null)
    return `at the leader's choice, solving ${follower.label}'s own problem ends as ${status}`;
  const { gap, complementarity, feasibility } = solver.settings.tolerances;
  const size = y.reduce((total, value) => total + Math.max(1, Math.abs(value)), 0);
  const gain = objectiveAt(response, y) - best;
  if (gain <= (gap + complementarity + feasibility) * size) return null;
  return `at the leader's choice, ${follower.label} can improve its objective by ${(gain * scale).toPrecision(3)}`;
}

/** The largest term of the follower's gradient. Dividing by it makes the check blind to the objective's units. */
function objectiveScale({ columns, program, gradients }: Player, x: ArrayLike<number>): number {
  let scale = 0;
  for (const j of columns) {
    scale = Math.max(scale, Math.abs(program.cost[j]));
    if (!gradients) continue;
    const row = rowOf(gradients, j);
    for (const [at, k] of row.columns.entries()) {
      scale = Math.max(scale, Math.abs(row.values[at]) * Math.max(1, Math.abs(x[k])));
    }
  }
  return scale;
}

/** The follower's problem in its own columns. Limits that x misses by rounding are widened to admit it. */
function responseProgram(
  { columns, rows, program, gradients }: Player,
  x: ArrayLike<number>,
  weight: number,
): Program {
  const draft = new Draft();
  const positions = new Map<number, number>();
  for (const j of columns) {
    const [lower, upper] = [program.lower[j], program.upper[j]];
    if (lower === upper) draft.addColumn('', { lower: x[j], upper: x[j] });
    else {
      const cost = weight * program.cost[j];
      positions.set(
        j,
        draft.addColumn('', { cost, lower: Math.min(lower, x[j]), upper: Math.max(upper, x[j]) }),
      );
    }
  }
  for (const [j, own] of positions) {
    const row = gradients && rowOf(gradients, j);
    for (let at = 0; row && at < row.columns.length; at++) {
      const other = positions.get(row.columns[at]);
      if (other === undefined) draft.cost[own] += weight * row.values[at] * x[row.columns[at]];
      else draft.addProduct(own, other, (weight * row.values[at]) / 2);
    }
  }
  for (const i of rows) {
    const row = rowOf(program.rows, i);
    const terms = { columns: [] as number[], values: [] as number[] };
    let [fixed, chosen] = [0, 0];
    for (const [at, j] of row.columns.entries()) {
      const own = positions.get(j);
      if (own === undefined) fixed += row.values[at] * x[j];
      else {
        chosen += row.values[at] * x[j];
        terms.columns.push(own);
        terms.values.push(row.values[at]);
      }
    }
    draft.addRow(
      '',
      terms,
      Math.min(program.rowLower[i] - fixed, chosen),
      Math.max(program.rowUpper[i] - fixed, chosen),
    );
  }
  return draft.finish();
}
