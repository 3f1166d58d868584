// Ends a thread that overruns its time limit, or does not heed a request to stop.

import type { Heartbeat } from '../../workers/heartbeat.ts';

const WATCH_MILLISECONDS = 50;
/** After a request to stop, a thread has this long to check and return its best point. */
const STOP_SECONDS = 5;

/** A method notices its deadline between solves, and then needs a moment to check and return its best point. */
function graceSeconds(limit: number): number {
  return 1 + limit / 10;
}

/** A step of a call threw, or took its thread with it. */
export class WorkerFault extends Error {
  readonly status: 'error' | 'time-limit';
  readonly step: number;
  /** How long the step ran, if the watchdog ended it. */
  readonly seconds: number | null;

  constructor(message: string, step: number, seconds: number | null = null) {
    super(message);
    this.status = seconds === null ? 'error' : 'time-limit';
    this.step = step;
    this.seconds = seconds;
  }
}

/** Aborts `controller` with a WorkerFault. `limit` is in seconds, for each step. */
export function watch(
  heartbeat: Heartbeat,
  limit: number | null,
  controller: AbortController,
  stopSignal?: AbortSignal,
): NodeJS.Timeout | undefined {
  if (limit === null && !stopSignal) return undefined;
  let watched: number | null = null;
  let since = 0;
  let stoppedAt: number | undefined;
  return setInterval(() => {
    const [step, now] = [heartbeat.timedStep, performance.now() / 1000];
    if (step !== watched) [watched, since] = [step, now];
    if (step === null) return;
    const end = (cause: string): void =>
      controller.abort(new WorkerFault(`the solver ${cause}, and its thread was ended`, step, now - since));
    if (stopSignal?.aborted) stoppedAt ??= now;
    if (limit !== null && now - since >= limit + graceSeconds(limit)) end('overran the time limit');
    else if (now - (stoppedAt ?? now) >= STOP_SECONDS) end('did not stop when asked');
  }, WATCH_MILLISECONDS);
}
