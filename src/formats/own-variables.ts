// MathOptFormat and .nl take a pair's box from its variable's bounds, and .nl marks pairs and sets on the variables.
// Where one variable cannot carry all that, a copy of it does.

import { Draft } from '../model/draft.ts';
import type { Problem } from '../model/problem.ts';
import { rowOf } from '../model/sparse.ts';
import { UniqueNames } from '../model/unique-names.ts';

/** Each pair's variable then has the pair's box for its bounds. With `once`, none is in two pairs or in two sets. */
export function withOwnVariables(problem: Problem, once: boolean): Problem {
  const { pairs, sets, nonlinear, start } = problem;
  if (pairs.names.length === 0 && !(once && sets.names.length > 0)) return problem;
  const draft = new Draft(problem);
  const names = new UniqueNames(problem.columnNames);
  const copy = (j: number, name: string, row: string, lower: number, upper: number): number => {
    const column = draft.addColumn(names.claim(name), { lower, upper });
    draft.addRow(row, { columns: [column, j], values: [1, -1] }, 0, 0);
    if (start) draft.setStart(column, start[j]);
    return column;
  };
  for (const [j, value] of start?.entries() ?? []) draft.setStart(j, value);
  for (const [k, j] of pairs.column.entries()) {
    draft.lower[j] = Math.max(draft.lower[j], pairs.lower[k]);
    draft.upper[j] = Math.min(draft.upper[j], pairs.upper[k]);
  }
  const taken = new Uint8Array(problem.cost.length);
  for (const [k, name] of pairs.names.entries()) {
    const [j, lower, upper] = [pairs.column[k], pairs.lower[k], pairs.upper[k]];
    const fits = draft.lower[j] === lower && draft.upper[j] === upper && !(once && taken[j]);
    if (fits) taken[j] = 1;
    const y = fits ? j : copy(j, `${name}_y`, `${name}_copy`, lower, upper);
    const g = { ...rowOf(pairs.expression, k), node: nonlinear?.pairs[k] };
    draft.addPair(name, y, g, pairs.constant[k], { lower, upper });
  }
  taken.fill(0);
  for (const [k, name] of sets.names.entries()) {
    const members = Array.from(sets.columns.subarray(sets.starts[k], sets.starts[k + 1]), (j) => {
      const label = `${name}_${problem.columnNames[j]}`;
      if (once && taken[j]) return copy(j, label, `${label}_copy`, draft.lower[j], draft.upper[j]);
      taken[j] = 1;
      return j;
    });
    draft.addSet(name, members);
  }
  draft.name = problem.name;
  draft.sense = problem.sense;
  return draft.finish();
}
