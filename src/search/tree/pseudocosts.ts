import type { Branching, Side } from './disjunctions.ts';

/** Per branching and side, the mean rise of the objective per unit of distance (Bénichou et al. 1971). */
export class Pseudocosts {
  /** Per branching and side: the sum of the rates seen, and their number. */
  private readonly history: Float64Array;
  private total = 0;
  private count = 0;

  constructor(history: Float64Array) {
    this.history = history;
    for (let at = 0; at < history.length; at += 2) {
      this.total += history[at];
      this.count += history[at + 1];
    }
  }

  record({ id, distances }: Branching, side: Side, rise: number): void {
    if (!Number.isFinite(rise) || distances[side] < 1e-6) return;
    const rate = Math.max(rise, 0) / distances[side];
    this.history[4 * id + 2 * side] += rate;
    this.history[4 * id + 2 * side + 1]++;
    this.total += rate;
    this.count++;
  }

  expectedRise({ id, distances }: Branching, side: Side): number {
    const at = 4 * id + 2 * side;
    const seen = this.history[at + 1];
    const rate = seen > 0 ? this.history[at] / seen : this.count > 0 ? this.total / this.count : 1;
    return rate * distances[side];
  }

  /** Whether both sides have been observed. */
  knows({ id }: Branching): boolean {
    return this.history[4 * id + 1] > 0 && this.history[4 * id + 3] > 0;
  }
}
