import { readProblem } from '../formats/read.ts';
import { generateProblem, type Recipe } from '../generators/recipe.ts';
import { type Problem, pairCount } from '../model/problem.ts';
import type { InstanceFacts } from '../results/columns.ts';

/** Where a worker gets a problem. */
export type Source =
  | { readonly kind: 'file'; readonly path: string; readonly linkDuals?: true }
  | { readonly kind: 'recipe'; readonly recipe: Recipe }
  | { readonly kind: 'problem'; readonly problem: Problem }
  /** The problem could not be read or built. */
  | { readonly kind: 'broken'; readonly message: string };

/** One instance of a batch, not yet read or generated. */
export interface Instance {
  readonly name: string;
  readonly family: string | null;
  readonly parameters: string | null;
  /** Its place among all the inputs, whatever the shard. */
  readonly position: number;
  readonly source: Source;
}

/** Up to this size a run is nearly always over before a thread could start. */
const TINY = { pairs: 30, entries: 3000 } as const;

export function isTiny(problem: Problem): boolean {
  const { rows, pairs, hessian, cost } = problem;
  const entries =
    cost.length + rows.values.length + pairs.expression.values.length + (hessian?.values.length ?? 0);
  const curved = problem.nonlinear?.graph.operands.values.length ?? 0;
  return pairCount(problem) <= TINY.pairs && entries + curved <= TINY.entries;
}

export function loadProblem(source: Source, onWarning: (message: string) => void): Problem {
  switch (source.kind) {
    case 'file':
      return readProblem(source.path, { linkDuals: source.linkDuals, onWarning });
    case 'recipe':
      return generateProblem(source.recipe);
    case 'problem':
      return source.problem;
    case 'broken':
      throw new Error(source.message);
  }
}

export function factsOf({ name, family, parameters }: Instance, problem: Problem | null): InstanceFacts {
  return {
    instance: name,
    family,
    parameters,
    sense: problem?.sense ?? null,
    pairs: problem && pairCount(problem),
    variables: problem && problem.columnNames.length - (problem.helpers?.length ?? 0),
    rows: problem?.rowNames.length ?? null,
  };
}
