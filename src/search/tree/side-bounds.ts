import { type LinearEngine, trySolve } from '../../solver/engine.ts';

/** Keeps an LP's rounding from cutting off the point at which a bound is met. */
const SAFETY = 1e-9;

/**
 * A bound on a column over the engine's program, whose offset must be 0: -Infinity if there is no point,
 * Infinity if there is no bound, no time or no answer. It replaces the engine's cost.
 */
export function largestValue(engine: LinearEngine, column: number): number {
  const cost = new Float64Array(engine.lower.length);
  cost[column] = -1;
  engine.setCost(cost);
  const status = trySolve(engine);
  if (status !== 'optimal') return status === 'infeasible' ? -Infinity : engine.upper[column];
  const most = -engine.objective();
  return most <= SAFETY ** 1.5 ? 0 : Math.min(engine.upper[column], most * (1 + SAFETY) + SAFETY);
}
