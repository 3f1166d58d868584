/** What a worker is doing, in memory that the watchdog can read while the worker hangs, or after it has died. */
export class Heartbeat {
  readonly cells: Int32Array;

  constructor(cells: Int32Array = new Int32Array(new SharedArrayBuffer(4))) {
    this.cells = cells;
  }

  /** The step of the task that was begun last; null before the first. */
  get step(): number | null {
    const value = Math.abs(Atomics.load(this.cells, 0));
    return value === 0 ? null : value - 1;
  }

  /** As `step`, but null unless the time limit is running. */
  get timedStep(): number | null {
    const value = Atomics.load(this.cells, 0);
    return value > 0 ? value - 1 : null;
  }

  /** Reading a model and encoding rows are not timed. */
  beat(step: number, timed: boolean): void {
    Atomics.store(this.cells, 0, timed ? step + 1 : -(step + 1));
  }
}
