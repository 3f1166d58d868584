import { InputError, type InputLocation } from './errors.ts';
import { nonlinearFault } from './nonlinear/validate.ts';
import type { Problem } from './problem.ts';
import { rowCount, type SparseMatrix } from './sparse.ts';

/**
 * Returns the problem, or throws an InputError that names the first thing wrong with it. A file's reader
 * has compared the names already, and says so with `hasDistinctNames`.
 */
export function validateProblem(
  problem: Problem,
  location: InputLocation = {},
  hasDistinctNames = false,
): Problem {
  const fault =
    shapeFault(problem) ??
    (hasDistinctNames ? undefined : nameFault(problem)) ??
    columnFault(problem) ??
    rowFault(problem) ??
    pairFault(problem) ??
    nonlinearFault(problem);
  if (fault !== undefined) throw new InputError('invalid-model', fault, location);
  return problem;
}

function shapeFault(problem: Problem): string | undefined {
  const { columnNames, rowNames, pairs, sets, hessian } = problem;
  const groups: [string, number, number[]][] = [
    ['variable', columnNames.length, [problem.cost, problem.lower, problem.upper, problem.integer].map(size)],
    ['variable', columnNames.length, hessian ? [rowCount(hessian)] : []],
    ['variable', columnNames.length, problem.start ? [size(problem.start)] : []],
    ['row', rowNames.length, [rowCount(problem.rows), size(problem.rowLower), size(problem.rowUpper)]],
    ['pair', pairs.names.length, [pairs.column, pairs.lower, pairs.upper, pairs.constant].map(size)],
    ['pair', pairs.names.length, [rowCount(pairs.expression)]],
    ['set', sets.names.length, [sets.starts.length - 1]],
  ];
  const bad = groups.find(([, expected, sizes]) => sizes.some((found) => found !== expected));
  return bad && `the ${bad[0]} arrays do not all have ${bad[1]} entries`;
}

function nameFault({ columnNames }: Problem): string | undefined {
  const seen = new Set<string>();
  const repeat = columnNames.find((name) => seen.size === seen.add(name).size);
  return repeat === undefined ? undefined : `two variables are named "${repeat}"`;
}

function columnFault(problem: Problem): string | undefined {
  const { columnNames, cost, lower, upper, hessian } = problem;
  if (!Number.isFinite(problem.offset)) return `the objective's constant is ${problem.offset}`;
  for (let j = 0; j < columnNames.length; j++) {
    const name = columnNames[j];
    if (!Number.isFinite(cost[j])) return `the cost of "${name}" is ${cost[j]}`;
    if (!isRange(lower[j], upper[j])) return `variable "${name}" has the bounds ${lower[j]} and ${upper[j]}`;
  }
  return hessian
    ? matrixFault(hessian, problem, (j) => `the objective's product with "${columnNames[j]}"`)
    : undefined;
}

function rowFault(problem: Problem): string | undefined {
  const { rowNames, rowLower, rowUpper } = problem;
  for (const [i, name] of rowNames.entries()) {
    if (!isRange(rowLower[i], rowUpper[i]))
      return `row "${name}" has the bounds ${rowLower[i]} and ${rowUpper[i]}`;
  }
  return matrixFault(problem.rows, problem, (i) => `row "${rowNames[i]}"`);
}

function pairFault(problem: Problem): string | undefined {
  const { pairs, sets, columnNames } = problem;
  for (const [k, name] of pairs.names.entries()) {
    if (columnNames[pairs.column[k]] === undefined) return `pair "${name}" has no variable`;
    if (!Number.isFinite(pairs.constant[k])) return `pair "${name}" has the constant ${pairs.constant[k]}`;
    if (!isRange(pairs.lower[k], pairs.upper[k])) {
      return `pair "${name}" has the bounds ${pairs.lower[k]} and ${pairs.upper[k]}`;
    }
  }
  for (const [k, name] of sets.names.entries()) {
    const members = sets.columns.subarray(sets.starts[k], sets.starts[k + 1]);
    if (members.some((j) => columnNames[j] === undefined)) return `set "${name}" has an unknown member`;
    if (new Set(members).size < members.length) return `set "${name}" lists a variable twice`;
  }
  return matrixFault(pairs.expression, problem, (k) => `pair "${pairs.names[k]}"`);
}

function matrixFault(
  matrix: SparseMatrix,
  problem: Problem,
  describe: (row: number) => string,
): string | undefined {
  const { starts, columns, values } = matrix;
  for (let i = 0; i < rowCount(matrix); i++) {
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      const name = problem.columnNames[columns[k]];
      if (name === undefined) return `${describe(i)} refers to an unknown variable`;
      if (!Number.isFinite(values[k])) return `${describe(i)} has the coefficient ${values[k]} on "${name}"`;
    }
  }
  return undefined;
}

/** Crossed finite bounds pass: they make the model infeasible, not malformed. */
function isRange(lower: number, upper: number): boolean {
  return lower < Infinity && upper > -Infinity;
}

function size(array: ArrayLike<number>): number {
  return array.length;
}
