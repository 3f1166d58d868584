import type { Engine, EngineStatus } from '../engine.ts';

/** An engine around another one, which remembers the cost and leaves `solve` to its subclass. */
export abstract class ForwardingEngine implements Engine {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  protected readonly inner: Engine;
  /** The engine that holds the last solve's results. */
  protected answering: Engine;
  protected cost: Float64Array;
  private readonly costs: Float64Array[] = [];

  constructor(inner: Engine, cost: Float64Array) {
    this.inner = this.answering = inner;
    this.lower = inner.lower;
    this.upper = inner.upper;
    this.cost = cost;
  }

  abstract solve(cutoff?: number, pivotLimit?: number): EngineStatus;

  setBounds(column: number, lower: number, upper: number): void {
    this.inner.setBounds(column, lower, upper);
  }

  setCost(cost: Float64Array): void {
    this.cost = cost.slice();
    this.inner.setCost(cost);
  }

  objective(): number {
    return this.answering.objective();
  }

  values(): Float64Array {
    return this.answering.values();
  }

  ray(): Float64Array {
    return this.answering.ray();
  }

  push(): void {
    this.inner.push();
    this.costs.push(this.cost);
  }

  restore(): void {
    this.inner.restore();
    this.cost = this.costs[this.costs.length - 1];
  }

  pop(): void {
    this.inner.pop();
    this.cost = this.costs.pop() ?? this.cost;
  }

  riseBound(column: number, value: number): number {
    return this.answering.riseBound(column, value);
  }

  polish(): boolean {
    return this.answering.polish?.() ?? false;
  }

  dispose(): void {
    this.inner.dispose();
  }
}
