// From a guess, whole or partial, to a complementary point with which a search can start. The guess is tried as
// it is, then with its values fixed and the rest searched, and then for what can be kept of it.

import { measure, residual } from '../../model/check.ts';
import { Deadline } from '../../model/deadline.ts';
import { type Follower, type Problem, pairCount } from '../../model/problem.ts';
import { hasIntegers } from '../../model/program.ts';
import type { Tolerances } from '../../model/settings.ts';
import { rowDot, rowOf } from '../../model/sparse.ts';
import type { Outcome } from '../../outcome/outcome.ts';
import { confirmed, pointOutcome } from '../../outcome/point-outcome.ts';
import { polishPoint } from '../../outcome/polish.ts';
import type { SearchResult } from '../../search/search-result.ts';
import { NumericalError } from '../../solver/engine.ts';
import { Solver } from '../../solver/solver.ts';

export interface CompletedStart {
  /** Feasible and complementary, or null if the guess is of no use. */
  readonly x: Float64Array | null;
  /** Why the guess could not be used as it is. */
  readonly fault: string | null;
}

/** Searches a problem that has no start, and gives up after its root and about `seconds` more. */
export type Search = (problem: Problem, solver: Solver, seconds: number) => SearchResult;

/** A start may take this share of the time that is left, and so many seconds at the most. */
const BUDGET = { share: 0.5, seconds: 60, treeSeconds: 0.1 } as const;

/** The search of a model with no more pairs than this is over sooner than a guess is completed. */
const FEW_PAIRS = 50;

/** The point that a search takes from the model's own start, if any. */
export function startingPoint(problem: Problem, solver: Solver, search: Search): Float64Array | null {
  const { start } = problem;
  if (!start) return null;
  if (pairCount(problem) <= FEW_PAIRS && !hasIntegers(problem))
    return readyPoint(problem, start, solver.settings.tolerances);
  return completeStart(problem, start, solver, search).x;
}

export function completeStart(
  problem: Problem,
  guess: Float64Array,
  solver: Solver,
  search: Search,
): CompletedStart {
  const { tolerances } = solver.settings;
  const stray = strayValue(problem, guess, tolerances.feasibility);
  if (stray !== null) return { x: null, fault: stray };
  const isWhole = !guess.some(Number.isNaN);
  const breachOf = (x: Float64Array): string | null =>
    breach(problem, x, tolerances.feasibility, tolerances.complementarity);
  const ready = readyPoint(problem, guess, tolerances);
  if (ready) return { x: ready, fault: null };

  const deadline = new Deadline(Math.min(BUDGET.seconds, BUDGET.share * solver.deadline.remaining));
  const pointOf = (restricted: Problem): Float64Array | null => {
    if (deadline.expired) return null;
    const helper = new Solver(solver.runtime, solver.settings, deadline);
    try {
      const result = search({ ...restricted, start: undefined }, helper, BUDGET.treeSeconds);
      const x = 'x' in result ? result.x?.slice(0, guess.length) : null;
      return x && breachOf(x) === null ? x : null;
    } catch (error) {
      // A start only saves time, so trouble with it must not end the run.
      if (error instanceof NumericalError) return null;
      throw error;
    } finally {
      helper.dispose();
    }
  };

  const completed = isWhole ? null : pointOf(withFixed(problem, guess, () => true));
  if (completed) return { x: completed, fault: null };
  const fault = isWhole
    ? breachOf(guess)
    : `no complementary point with its values was found${deadline.expired ? ' in time' : ''}`;
  const piece = onPiece(problem, guess);
  let x = piece && pointOf(piece);
  const seen = x || !problem.follower ? [] : leaderColumns(problem, problem.follower);
  if (seen.some((isSeen, j) => isSeen && !Number.isNaN(guess[j])))
    x = pointOf(withFixed(problem, guess, (j) => seen[j]));
  return { x, fault: fault ?? (x ? null : 'it is feasible only within the tolerances') };
}

/** The completed start, as the answer of a search that got no further. */
export function startOutcome(
  problem: Problem,
  guess: Float64Array,
  solver: Solver,
  search: Search,
): { outcome: Outcome | null; fault: string | null } {
  const { x, fault } = completeStart(problem, guess, solver, search);
  try {
    const outcome = x && pointOutcome(problem, x, solver.settings.tolerances, 'time-limit');
    return { outcome: outcome && confirmed(problem, outcome, solver), fault };
  } catch (error) {
    if (error instanceof NumericalError) return { outcome: null, fault: error.message };
    throw error;
  }
}

/** A point that only just passes could owe its objective to the tolerances, so it must pass a far stricter test. */
function readyPoint(problem: Problem, guess: Float64Array, tolerances: Tolerances): Float64Array | null {
  const { feasibility, complementarity, zero } = tolerances;
  if (guess.some(Number.isNaN) || breach(problem, guess, feasibility, complementarity) !== null) return null;
  const polished = polishPoint(problem, guess, tolerances);
  return breach(problem, polished, zero, zero) === null ? polished : null;
}

function strayValue(
  { columnNames, lower, upper }: Problem,
  guess: Float64Array,
  tolerance: number,
): string | null {
  const j = guess.findIndex(
    (value, k) => Math.max(lower[k] - value, value - upper[k]) > tolerance * Math.max(1, Math.abs(value)),
  );
  return j < 0 ? null : `"${columnNames[j]}" is ${guess[j]}, outside its bounds ${lower[j]} and ${upper[j]}`;
}

function breach(
  problem: Problem,
  x: Float64Array,
  feasibility: number,
  complementarity: number,
): string | null {
  const { size, place } = residual(problem, x);
  if (size > feasibility) return `it breaks ${place}`;
  const { maxViolation } = measure(problem, x);
  return maxViolation > complementarity ? `it breaks a pair by ${maxViolation.toPrecision(3)}` : null;
}

function withFixed(problem: Problem, guess: Float64Array, isFixed: (column: number) => boolean): Problem {
  const [lower, upper] = [problem.lower.slice(), problem.upper.slice()];
  for (const [j, value] of guess.entries()) {
    if (Number.isNaN(value) || !isFixed(j)) continue;
    const fixed = Math.min(Math.max(problem.integer[j] ? Math.round(value) : value, lower[j]), upper[j]);
    lower[j] = fixed;
    upper[j] = fixed;
  }
  return { ...problem, lower, upper };
}

/** With the integers of the guess, and its smaller side of each pair at zero. Null if it settles none of these. */
function onPiece(problem: Problem, guess: Float64Array): Problem | null {
  const { pairs, sets, integer } = problem;
  const { lower, upper } = withFixed(problem, guess, (j) => integer[j] === 1);
  const box = { lower: pairs.lower.slice(), upper: pairs.upper.slice() };
  let isNarrowed = !guess.some(Number.isNaN) || guess.some((value, j) => integer[j] && !Number.isNaN(value));
  const confine = (j: number, from: number, to: number): void => {
    lower[j] = Math.max(lower[j], from);
    upper[j] = Math.min(upper[j], to);
    isNarrowed = true;
  };
  for (const [k, j] of pairs.column.entries()) {
    const g = pairs.constant[k] + rowDot(pairs.expression, k, guess);
    if (Number.isNaN(g + guess[j]) || box.lower[k] === box.upper[k]) continue;
    const bound = g < 0 ? box.upper[k] : box.lower[k];
    if (Math.abs(guess[j] - bound) < Math.abs(g)) confine(j, bound, bound);
    else {
      // A pair without bounds is the equation g = 0.
      confine(j, box.lower[k], box.upper[k]);
      box.lower[k] = -Infinity;
      box.upper[k] = Infinity;
    }
  }
  for (let k = 0; k < sets.names.length; k++) {
    const members = Array.from(sets.columns.subarray(sets.starts[k], sets.starts[k + 1]));
    if (members.some((j) => Number.isNaN(guess[j]))) continue;
    for (const j of members.sort((a, b) => Math.abs(guess[b]) - Math.abs(guess[a])).slice(1))
      confine(j, 0, 0);
  }
  return isNarrowed ? { ...problem, lower, upper, pairs: { ...pairs, ...box }, follower: null } : null;
}

/** Per column, whether it is a choice of the leader that a follower sees. */
function leaderColumns({ cost, pairs }: Problem, { columns, program, game }: Follower): boolean[] {
  const seen = Array.from(cost, () => false);
  const gradients = game?.gradients ?? program.hessian;
  for (const j of program.rows.columns) seen[j] = true;
  if (gradients) for (const own of columns) for (const j of rowOf(gradients, own).columns) seen[j] = true;
  for (const j of [...columns, ...pairs.column]) seen[j] = false;
  return seen;
}
