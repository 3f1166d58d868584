import { Draft } from '../model/draft.ts';
import type { Problem } from '../model/problem.ts';
import { UniqueNames } from '../model/unique-names.ts';

/** Some readers misread a constant in the objective, so it becomes the cost of a column fixed at 1. */
export function withoutOffset(problem: Problem): Problem {
  if (problem.offset === 0 && problem.cost.length > 0) return problem;
  const draft = new Draft(problem);
  draft.addColumn(new UniqueNames(problem.columnNames).claim('Constant'), {
    cost: problem.offset,
    lower: 1,
    upper: 1,
  });
  return { ...problem, ...draft.finishProgram(), offset: 0 };
}
