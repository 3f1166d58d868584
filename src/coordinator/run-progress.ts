import type { Problem } from '../model/problem.ts';
import { modelBound } from '../outcome/point-outcome.ts';
import type { SingleRunOptions } from './options.ts';
import type { Pool } from './pool.ts';

const PROGRESS_MILLISECONDS = 200;

/** Awaits `work`, and meanwhile tells `onProgress` what the pool's workers report. If that throws, so does this. */
export function withProgress<T>(
  pool: Pool,
  problem: Problem,
  onProgress: SingleRunOptions['onProgress'],
  work: () => Promise<T>,
): Promise<T> {
  if (!onProgress) return work();
  const start = performance.now();
  const tell = (): void => {
    const standing = pool.standing();
    const objective = modelBound(problem, standing.objective ?? Infinity);
    const bound = modelBound(problem, Math.min(standing.bound ?? -Infinity, standing.objective ?? Infinity));
    const gap =
      objective === null || bound === null
        ? null
        : Math.abs(objective - bound) / Math.max(1, Math.abs(objective));
    const seconds = (performance.now() - start) / 1000;
    onProgress({ seconds, objective, bound, gap, nodes: standing.nodes ?? null, L: standing.L ?? null });
  };
  return new Promise((resolve, reject) => {
    const timer = setInterval(() => {
      try {
        tell();
      } catch (error) {
        clearInterval(timer);
        reject(error);
      }
    }, PROGRESS_MILLISECONDS);
    work()
      .finally(() => clearInterval(timer))
      .then(resolve, reject);
  });
}
