/** Interpolated linearly between the order statistics, as in NumPy and R by default. */
export interface Quantiles {
  readonly count: number;
  readonly min: number;
  readonly q25: number;
  readonly median: number;
  readonly q75: number;
  readonly q90: number;
  readonly q99: number;
  readonly max: number;
}

/** Collects numbers that are not negative. Zeros, of which violations and gaps are full, are only counted. */
export class Sample {
  private zeros = 0;
  private size = 0;
  private positives = new Float64Array(8);

  /** NaN is left out. */
  add(value: number): void {
    if (value <= 0) this.zeros++;
    if (!(value > 0)) return;
    if (this.size === this.positives.length) {
      const larger = new Float64Array(2 * this.size);
      larger.set(this.positives);
      this.positives = larger;
    }
    this.positives[this.size++] = value;
  }

  quantiles(): Quantiles | null {
    const count = this.zeros + this.size;
    if (count === 0) return null;
    const sorted = this.positives.subarray(0, this.size).sort();
    const ranked = (rank: number): number => (rank < this.zeros ? 0 : sorted[rank - this.zeros]);
    const [min, q25, median, q75, q90, q99, max] = [0, 0.25, 0.5, 0.75, 0.9, 0.99, 1].map((share) => {
      const position = share * (count - 1);
      const [below, above] = [ranked(Math.floor(position)), ranked(Math.ceil(position))];
      return below + (position % 1) * (above - below);
    });
    return { count, min, q25, median, q75, q90, q99, max };
  }
}
