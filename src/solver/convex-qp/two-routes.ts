import { type Engine, type EngineStatus, NumericalError } from '../engine.ts';
import { ForwardingEngine } from './forwarding-engine.ts';

/** An engine that hands a solve to a second one, opened on first need, whenever the first fails its checks. */
export class TwoRoutes extends ForwardingEngine {
  private readonly openSecond: () => Engine;
  private second: Engine | null = null;

  constructor(first: Engine, cost: Float64Array, openSecond: () => Engine) {
    super(first, cost);
    this.openSecond = openSecond;
  }

  override solve(cutoff?: number, pivotLimit?: number): EngineStatus {
    try {
      this.answering = this.inner;
      return this.inner.solve(cutoff, pivotLimit);
    } catch (error) {
      if (!(error instanceof NumericalError)) throw error;
    }
    this.second ??= this.openSecond();
    this.answering = this.second;
    for (let j = 0; j < this.lower.length; j++) this.second.setBounds(j, this.lower[j], this.upper[j]);
    this.second.setCost(this.cost);
    return this.second.solve(cutoff);
  }

  override dispose(): void {
    super.dispose();
    this.second?.dispose();
  }
}
