/** In memory that another thread sets to 1, to end this thread's work early. */
let stopFlag: Int32Array | null = null;

/** From now on, setting `flag` makes every running deadline of this thread expire. */
export function expireDeadlinesOn(flag: Int32Array | null): void {
  stopFlag = flag;
}

export function isAskedToStop(): boolean {
  return stopFlag !== null && Atomics.load(stopFlag, 0) === 1;
}

/** A moment on this thread's clock after which work should stop. */
export class Deadline {
  private readonly end: number;
  /** One that starts after the request to stop belongs to the last steps, which check the best point. */
  private readonly heedsStop = !isAskedToStop();

  /** `seconds` from now; null for never. */
  constructor(seconds: number | null) {
    this.end = seconds === null ? Infinity : performance.now() + 1000 * seconds;
  }

  /** Seconds; Infinity without a limit. */
  get remaining(): number {
    if (this.heedsStop && isAskedToStop()) return 0;
    return this.end === Infinity ? Infinity : Math.max(0, (this.end - performance.now()) / 1000);
  }

  get expired(): boolean {
    return this.remaining === 0;
  }
}
