import { STANDING_FIELDS, type Standing } from '../src/solver/standing.ts';

/** What a worker is doing, in memory that the watchdog can read while the worker hangs, or after it has died. */
export class Heartbeat {
  readonly buffer: ArrayBufferLike;
  private readonly cells: Int32Array;
  /** NaN until reported. */
  private readonly figures: Float64Array;

  constructor(shared?: ArrayBufferLike) {
    this.buffer = shared ?? new SharedArrayBuffer(8 + 8 * STANDING_FIELDS.length);
    this.cells = new Int32Array(this.buffer, 0, 1);
    this.figures = new Float64Array(this.buffer, 8);
    if (!shared) this.figures.fill(Number.NaN);
  }

  get standing(): Standing {
    const entries = STANDING_FIELDS.map((name, k) => [name, this.figures[k]] as const);
    return Object.fromEntries(entries.filter(([, value]) => !Number.isNaN(value)));
  }

  report(standing: Standing): void {
    for (let k = 0; k < STANDING_FIELDS.length; k++)
      this.figures[k] = standing[STANDING_FIELDS[k]] ?? this.figures[k];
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
