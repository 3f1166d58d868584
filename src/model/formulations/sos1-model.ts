import { Draft } from '../draft.ts';
import type { Problem, Sos1Sets } from '../problem.ts';
import { reduceWithCurves } from '../reduction.ts';
import { toProblem } from './formulations.ts';

/**
 * The problem with SOS1 sets in place of its pairs. A set of non-negative variables stays as it is. Other
 * sets are rewritten on absolute values, since some solvers take every member for non-negative.
 */
export function sos1Model(problem: Problem): Problem {
  const [kept, rewritten] = [new Draft(), new Draft()];
  for (const [name, members] of setsOf(problem.sets)) {
    (members.every((j) => problem.lower[j] >= 0) ? kept : rewritten).addSet(name, members);
  }
  const reduction = reduceWithCurves({ ...problem, sets: rewritten.finish().sets });
  const model = toProblem(reduction, problem.name);
  const origins = [...problem.pairs.names.map((name) => `${name}_sos`), ...rewritten.finish().sets.names];
  for (const [k, [, members]] of setsOf(model.sets).entries())
    kept.addSet(origins[reduction.origin[k]], members);
  return { ...model, sets: kept.finish().sets };
}

function setsOf({ names, starts, columns }: Sos1Sets): [name: string, members: Int32Array][] {
  return names.map((name, k) => [name, columns.subarray(starts[k], starts[k + 1])]);
}
