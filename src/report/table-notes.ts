// What a reader needs to know about the tables of statistics, in the terminal and in the report.

import { VIRTUAL_BEST } from '../statistics/methods.ts';
import type { Statistics } from '../statistics/statistics.ts';
import { duration } from './words.ts';

export function goalsNote({ methods }: Statistics): string {
  const goals =
    'Solved: proved optimal, infeasible or unbounded. Reached: solved, or at the known optimum without a proof.';
  const hasVirtualBest = methods.some(({ method }) => method === VIRTUAL_BEST);
  return hasVirtualBest ? `${goals} The virtual best takes the best run on each instance.` : goals;
}

export function timesNote({ shift, failureSeconds }: Statistics): string {
  const charge = `a run that misses the goal counts as ${duration(failureSeconds ?? 0)}, the longest time limit or run`;
  return `The shift is ${duration(shift)}. In "to reach" and "to solve", ${charge}.`;
}
