/** What the threads of one round of a search tell each other: the best objective, and that it is time to pause. */
export class SharedIncumbent {
  private readonly bits: BigInt64Array;
  private readonly paused: Int32Array;
  // Atomics work on whole numbers only, so the objective goes through its bits.
  private readonly value = new Float64Array(1);
  private readonly valueBits = new BigInt64Array(this.value.buffer);

  static allocate(): SharedArrayBuffer {
    const buffer = new SharedArrayBuffer(16);
    new Float64Array(buffer)[0] = Infinity;
    return buffer;
  }

  constructor(buffer: SharedArrayBuffer) {
    this.bits = new BigInt64Array(buffer, 0, 1);
    this.paused = new Int32Array(buffer, 8, 1);
  }

  best(): number {
    this.valueBits[0] = Atomics.load(this.bits, 0);
    return this.value[0];
  }

  offer(objective: number): void {
    while (objective < this.best()) {
      const seen = this.valueBits[0];
      this.value[0] = objective;
      if (Atomics.compareExchange(this.bits, 0, seen, this.valueBits[0]) === seen) return;
    }
  }

  pause(): void {
    Atomics.store(this.paused, 0, 1);
  }

  shouldPause(): boolean {
    return Atomics.load(this.paused, 0) === 1;
  }
}
