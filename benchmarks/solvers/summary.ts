// The arithmetic behind the tables.

import { geometricMean } from '../measure.ts';
import { excess, isSameInstance, type JudgedRun, TOLERANCE } from './judge.ts';

export interface Duel {
  readonly instance: string;
  readonly limit: number;
  readonly ourSeconds: number;
  readonly peerSeconds: number;
}

/** What is not solved counts at the limit. `adaptive` proves nothing, so it counts at the time it took. */
export function chargedSeconds(run: JudgedRun, limit = run.limit): number {
  const isDone = run.verdict === 'solved' || (run.solver === 'adaptive' && run.verdict === 'open');
  return isDone ? Math.min(run.seconds, limit) : limit;
}

/**
 * The instances that both ran, at the shorter of their limits. Those on which the peer failed or was
 * wrong are left out, so that its faults do not count as our speed. Ours count at the limit.
 */
export function duels(ours: readonly JudgedRun[], peers: readonly JudgedRun[]): Duel[] {
  return ours.flatMap((our) => {
    const peer = peers.find((run) => isSameInstance(run, our));
    if (peer?.verdict !== 'solved' && peer?.verdict !== 'open') return [];
    const limit = Math.min(our.limit, peer.limit);
    const [ourSeconds, peerSeconds] = [chargedSeconds(our, limit), chargedSeconds(peer, limit)];
    return { instance: our.instance, limit, ourSeconds, peerSeconds };
  });
}

/** Above 1, we are faster. */
export function speedUp(pairs: readonly Duel[]): number {
  return geometricMean(pairs.map(({ ourSeconds, peerSeconds }) => peerSeconds / ourSeconds));
}

/** Without the instances that both left open. */
export function decided(pairs: readonly Duel[]): Duel[] {
  return pairs.filter(({ ourSeconds, peerSeconds, limit }) => Math.min(ourSeconds, peerSeconds) < limit);
}

export function losses(pairs: readonly Duel[]): Duel[] {
  return pairs.filter(({ ourSeconds, peerSeconds }) => ourSeconds > peerSeconds);
}

/** How near the points come, over the instances whose optimum is known. */
export function quality(runs: readonly JudgedRun[]): { known: number; near: number; optimal: number } {
  const gaps = runs.flatMap((run) => {
    if (run.reference.status !== 'optimal') return [];
    return run.objective === null || run.verdict === 'wrong'
      ? Infinity
      : excess(run, run.objective, run.reference.value);
  });
  const within = (most: number): number => gaps.filter((gap) => gap <= most).length;
  return { known: gaps.length, near: within(0.01), optimal: within(TOLERANCE) };
}
