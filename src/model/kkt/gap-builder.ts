import type { Terms } from '../draft.ts';
import type { DualityGap } from '../problem.ts';
import { SparseBuilder } from '../sparse.ts';

/** Adds up the complementarity products of a KKT system into its {@link DualityGap}. */
export class GapBuilder {
  private readonly cost: number[] = [];
  private constant = 0;
  private readonly factors: number[] = [];
  private readonly parameters = new SparseBuilder();

  /**
   * Adds x[factor] * (terms + constant). Terms for which `isLeftOut` holds either cancel between a follower's
   * rows and its gradients, or make up y'Qy >= 0.
   */
  addProduct(factor: number, terms: Terms, constant: number, isLeftOut: (column: number) => boolean): void {
    this.addTerm(factor, constant);
    for (let at = 0; at < terms.columns.length; at++) {
      if (!isLeftOut(terms.columns[at])) this.parameters.add(terms.columns[at], terms.values[at]);
    }
    this.parameters.endRow();
    this.factors.push(factor);
  }

  /** Adds weight * (terms + constant). */
  addLinear(weight: number, terms: Terms, constant: number): void {
    this.constant += weight * constant;
    for (let at = 0; at < terms.columns.length; at++)
      this.addTerm(terms.columns[at], weight * terms.values[at]);
  }

  finish(columnCount: number): DualityGap {
    const cost = new Float64Array(columnCount);
    cost.set(this.cost);
    return {
      constant: this.constant,
      cost,
      factors: Int32Array.from(this.factors),
      parameters: this.parameters.finish(),
    };
  }

  private addTerm(column: number, value: number): void {
    while (this.cost.length <= column) this.cost.push(0);
    this.cost[column] += value;
  }
}
