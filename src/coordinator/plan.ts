// Decides which runs of a batch are still to be done.

import type { Task } from '../../workers/chunk.ts';
import type { Job } from '../../workers/jobs.ts';
import type { Instance } from '../inputs/instance.ts';
import { InputError } from '../model/errors.ts';
import type { Unit } from '../results/frame.ts';
import { contentHash, jobHash, keyOf } from './keys.ts';

/** It takes the instances whose position leaves the remainder `index - 1` when divided by `count`. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

export function parseShard(text = '1/1'): Shard {
  const [, index, count] = (/^(\d{1,9})\/(\d{1,9})$/.exec(text.trim()) ?? []).map(Number);
  if (!(count >= 1 && index <= count))
    throw new InputError('usage', `a shard is i/n with i from 1 to n, such as 2/8, not "${text}"`);
  return { index: index || count, count };
}

export function shardSize(size: number, { index, count }: Shard): number {
  return Math.ceil((size - index + 1) / count);
}

/** `version` is null where no rows are stored, and keys are not needed. */
export function* tasksOf(
  instances: Iterable<Instance>,
  jobs: readonly Job[],
  shard: Shard,
  version: string | null,
): Generator<Task> {
  const hashes = jobs.map((job) => jobHash(job, version ?? ''));
  for (const instance of instances) {
    if (instance.position % shard.count !== shard.index - 1) continue;
    const content = version === null ? null : contentHash(instance.source);
    for (let rank = 0; rank < jobs.length; rank++) {
      yield { instance, rank, key: content === null ? 0 : keyOf(content, hashes[rank]) };
    }
  }
}

/** Whether a stored unit answers a task. An error is always tried again: its cause may have passed. */
export function answers(unit: Unit, key: number, timeLimit: number | null, rerunTimeouts: boolean): boolean {
  if (unit.key !== key || key === 0 || unit.ending === 'error') return false;
  if (!rerunTimeouts) return unit.timeLimit === timeLimit;
  return (
    unit.ending === 'finished' && (unit.timeLimit === timeLimit || unit.seconds <= (timeLimit ?? Infinity))
  );
}
