// Which runs gave the best answer on their instance, whether or not its optimum is known.

import { ABSENT } from '../results/block.ts';
import { orNull, STATUS } from './dataset.ts';
import { isProof } from './methods.ts';
import type { Analysis } from './statistics.ts';

/** Each takes a row of the runs, and is false for a contradicted one. */
export interface BestRuns {
  isComplementary(row: number): boolean;
  proves(row: number): boolean;
  /** Its point is as good as any that a run found or the reference knows. */
  hasBestValue(row: number): boolean;
  /** The fastest proof, or without any the fastest with the best value, so that giving up early never wins. */
  hasBestTime(row: number): boolean;
}

export function bestRuns({ data: { runs, instances }, audit, statistics }: Analysis): BestRuns {
  const leastOf = (key: (row: number) => number): Float64Array => {
    const least = new Float64Array(instances.count).fill(Infinity);
    for (let row = 0; row < runs.length; row++) {
      if (key(row) < least[runs.instance[row]]) least[runs.instance[row]] = key(row);
    }
    return least;
  };
  const isComplementary = (row: number): boolean =>
    audit.fault[row] === ABSENT && runs.complementary[row] === 1;
  const proves = (row: number): boolean => audit.fault[row] === ABSENT && isProof(runs.status[row]);
  const minimised = (row: number): number =>
    isComplementary(row) ? instances.sign[runs.instance[row]] * runs.objective[row] : Number.NaN;
  const values = leastOf((row) =>
    proves(row) && runs.status[row] === STATUS.unbounded ? -Infinity : minimised(row),
  );
  const hasBestValue = (row: number): boolean => {
    const i = runs.instance[row];
    const best = Math.min(values[i], orNull(audit.optimum[i]) ?? Infinity);
    return (minimised(row) - best) / Math.max(1, Math.abs(best)) <= statistics.tolerance;
  };
  const proofs = leastOf((row) => (proves(row) ? 0 : Number.NaN));
  const competes = (row: number): boolean =>
    proofs[runs.instance[row]] === 0 ? proves(row) : hasBestValue(row);
  const times = leastOf((row) => (competes(row) ? runs.seconds[row] : Number.NaN));
  const hasBestTime = (row: number): boolean =>
    competes(row) && runs.seconds[row] === times[runs.instance[row]];
  return { isComplementary, proves, hasBestValue, hasBestTime };
}
