// One SOS1 search on all workers. The blocks of a model with structure are dealt out once. The open nodes of
// a tree are dealt out in rounds: the workers share the best objective through memory, and all pause as soon
// as one has no nodes left.

import type { Step, Timed } from '../../workers/operations.ts';
import { SharedIncumbent } from '../../workers/shared-incumbent.ts';
import {
  isFinished,
  mergeSearches,
  type SearchState,
  sos1Result,
  splitSearch,
} from '../methods/sos1/sos1.ts';
import { Deadline } from '../model/deadline.ts';
import type { Problem } from '../model/problem.ts';
import type { Settings } from '../model/settings.ts';
import type { Outcome } from '../outcome/outcome.ts';
import { openTasks, type Task } from '../search/blocks/plan.ts';
import type { Pool } from './pool.ts';
import { WorkerFault } from './watchdog.ts';

/** A search that ends within this time is not worth sharing. */
const ALONE_SECONDS = 0.3;
/** The longest round: short while there are too few nodes for every worker to have one. */
const ROUND_SECONDS = { few: 0.02, many: 4 } as const;

export async function sharedSearch(
  problem: Problem,
  schur: boolean,
  settings: Settings,
  pool: Pool,
): Promise<Timed<Outcome>> {
  const { timeLimit } = settings;
  const input = { problem, schur, settings, limit: timeLimit, seconds: ALONE_SECONDS };
  const start = await pool.call('startSearch', input, { limit: timeLimit });
  if ('outcome' in start.value) return { value: start.value.outcome, seconds: start.seconds };

  const began = performance.now();
  const deadline = new Deadline(timeLimit && timeLimit - start.seconds);
  const left = (): number | null => (timeLimit === null ? null : deadline.remaining);
  const timed = (value: Outcome): Timed<Outcome> => ({
    value,
    seconds: start.seconds + (performance.now() - began) / 1000,
  });
  let rest = start.value;
  if ('plan' in rest) {
    const { plan } = rest;
    await shareTasks(openTasks(plan.tasks), { settings, limit: left() }, pool);
    const last = { problem, plan, settings, limit: left(), seconds: ALONE_SECONDS };
    const { value } = await pool.call('followPlan', last, { limit: timeLimit });
    if ('outcome' in value) return timed(value.outcome);
    rest = value;
  }

  const round = async (
    state: SearchState,
    parts: number,
    seconds: number,
    shared = SharedIncumbent.allocate(),
  ): Promise<SearchState> => {
    const limit = left();
    const resume = async (part: SearchState): Promise<SearchState> => {
      try {
        return (await pool.call('resumeSearch', { state: part, settings, limit, seconds, shared }, { limit }))
          .value;
      } catch (error) {
        // The nodes of a thread that hung stay open, so the bound remains true.
        if (error instanceof WorkerFault && error.status === 'time-limit') return part;
        throw error;
      }
    };
    const merged = mergeSearches(await Promise.all(splitSearch(state, parts).map(resume)));
    const result = sos1Result(merged);
    if ('bound' in result)
      pool.report({ objective: result.objective, bound: result.bound, nodes: result.nodes });
    return merged;
  };

  // The first thread searches on while the others start.
  const first = SharedIncumbent.allocate();
  const alone = round(rest.state, 1, ROUND_SECONDS.many, first);
  const others = Promise.all(
    Array.from({ length: pool.workers - 1 }, () => pool.call('wake', null, { limit: null })),
  );
  others.then(
    () => new SharedIncumbent(first).pause(),
    () => {},
  );
  let state = await alone;
  if (!isFinished(state)) await others;
  while (!isFinished(state) && !deadline.expired && !pool.isStopping) {
    state = await round(
      state,
      pool.workers,
      state.open.length < pool.workers ? ROUND_SECONDS.few : ROUND_SECONDS.many,
    );
  }
  const { value } = await pool.call(
    'endSearch',
    { problem, state, settings, limit: null },
    { limit: timeLimit },
  );
  return timed(value);
}

/** Each worker takes every so-manyth task, since neighbours, such as hours, tend to be alike. */
async function shareTasks(tasks: readonly Task[], step: Step, pool: Pool): Promise<void> {
  const hands = Array.from({ length: Math.min(pool.workers, tasks.length) }, (_, hand) =>
    tasks.filter((_, k) => k % pool.workers === hand),
  );
  const play = async (hand: Task[]): Promise<void> => {
    try {
      const { value } = await pool.call('runTasks', { ...step, tasks: hand }, { limit: step.limit });
      for (const [k, result] of value.entries()) hand[k].result = result;
    } catch (error) {
      // The tasks of a thread that hung stay open.
      if (!(error instanceof WorkerFault && error.status === 'time-limit')) throw error;
    }
  };
  await Promise.all(hands.map(play));
}
