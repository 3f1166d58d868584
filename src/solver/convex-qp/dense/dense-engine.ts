import type { Program } from '../../../model/program.ts';
import type { KernelInstance } from '../../dense/wasm.ts';
import { type Engine, type EngineStatus, NumericalError } from '../../engine.ts';
import { Audit, largestOf } from '../audit.ts';
import type { Gateway } from '../gateway.ts';
import { ScaledProgram } from '../scaled-program.ts';
import { ActiveSet } from './active-set.ts';
import { Checkpoints } from './checkpoints.ts';
import { Tableau } from './tableau.ts';

/** The relative KKT residual that each round of refinement allows: as a rule, in a polish, and with regularisation. */
const RESIDUALS = {
  plain: [2e-11, 2e-11, 1e-9],
  sharp: [1e-14, 1e-14, 1e-12],
  regularised: [1e-10, 1e-10, 1e-9, 1e-9, 1e-8, 1e-8, 1e-8, 1e-8],
};
/**
 * Nearly dependent constraints force pivots so small that the tableau is lost. The engine then starts again,
 * and from there on adds one of these to the tableau's diagonal, which bounds its entries. Refinement against
 * the original data turns that into the proximal method of multipliers, and removes the bias.
 */
const REGULARISATIONS = [0, 0, 1e-8, 1e-7, 1e-6];
/** Relative to the largest value. */
const ROUNDING = 1e-14;

/** A warm convex QP on a dense tableau. Columns that are fixed at the start must stay so. */
export class DenseEngine implements Engine {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  private readonly gateway: Gateway;
  private readonly scaled: ScaledProgram;
  private readonly set: ActiveSet;
  private readonly audit: Audit;
  private readonly checkpoints: Checkpoints;
  private readonly costs: Float64Array[] = [];
  private readonly shift: Float64Array;
  /** Replaced, never changed in place, so that checkpoints can share it. */
  private cost: Float64Array;
  private instance: KernelInstance | null;
  private stepsLeft = 0;
  /** The index into `REGULARISATIONS`. */
  private level = 0;
  /** That of the last answer. */
  private residual = 0;
  /** Whether the solve allows rows and bounds to be missed by rounding alone. */
  private isSharp = false;

  constructor(program: Program, gateway: Gateway) {
    this.gateway = gateway;
    this.lower = program.lower.slice();
    this.upper = program.upper.slice();
    this.cost = program.cost;
    const scaled = new ScaledProgram(program);
    this.instance = gateway.runtime.kernels.take();
    const set = new ActiveSet(new Tableau(scaled.size, this.instance));
    this.scaled = scaled;
    this.set = set;
    this.audit = new Audit(scaled, set);
    this.checkpoints = new Checkpoints(set);
    this.shift = new Float64Array(scaled.size);
    for (let i = 0; i < scaled.size; i++) {
      const row = scaled.inequalities[Math.max(0, i - this.cost.length)];
      set.lower[i] = (i < this.cost.length ? program.lower[i] : program.rowLower[row]) / scaled.unit[i];
      set.upper[i] = (i < this.cost.length ? program.upper[i] : program.rowUpper[row]) / scaled.unit[i];
    }
    this.startCold();
  }

  setBounds(column: number, lower: number, upper: number): void {
    const { program, unit } = this.scaled;
    const fixed = program.lower[column];
    if (fixed === program.upper[column] && lower <= upper && (lower !== fixed || upper !== fixed)) {
      throw new NumericalError('the dense QP engine cannot move a column that was fixed at the start');
    }
    this.lower[column] = lower;
    this.upper[column] = upper;
    this.set.lower[column] = lower / unit[column];
    this.set.upper[column] = upper / unit[column];
  }

  setCost(cost: Float64Array): void {
    const { weight, unit } = this.scaled;
    for (let j = 0; j < cost.length; j++)
      this.set.multiplier[j] += weight * unit[j] * (cost[j] - this.cost[j]);
    this.cost = cost.slice();
  }

  solve(cutoff = Infinity, pivotLimit = Infinity): EngineStatus {
    const { set, scaled } = this;
    if (!scaled.consistent) return this.confirmInfeasible() ?? this.fail();
    for (let i = 0; i < scaled.size; i++) if (set.lower[i] > set.upper[i]) return 'infeasible';
    this.stepsLeft = pivotLimit;
    if (this.isSharp) {
      const status = this.attempt(cutoff);
      this.isSharp = false;
      if (status === 'optimal' || status === 'cutoff') return status;
      // A narrow contradiction may be rounding, so the ordinary tolerance decides.
      this.startCold();
    }
    // A solve may begin with the regularisation of an earlier one, so each is tried, wherever it starts.
    const first = this.level;
    do {
      const status = this.attempt(cutoff);
      if (status !== null) {
        if (set.regularisation === 0) this.level = 0;
        return status;
      }
      this.level = (this.level + 1) % REGULARISATIONS.length;
      set.regularisation = REGULARISATIONS[this.level];
      this.startCold();
    } while (this.level !== first);
    return this.fail();
  }

  objective(): number {
    return this.audit.objective;
  }

  values(): Float64Array {
    const { x } = this.audit;
    for (let j = 0; j < x.length; j++) x[j] = Math.min(Math.max(x[j], this.lower[j]), this.upper[j]);
    return x;
  }

  ray(): Float64Array {
    return this.audit.ray;
  }

  push(): void {
    this.checkpoints.push();
    this.costs.push(this.cost);
  }

  restore(): void {
    this.checkpoints.restore();
    this.cost = this.costs[this.costs.length - 1];
    this.scaled.unscale(this.set.lower, this.lower);
    this.scaled.unscale(this.set.upper, this.upper);
  }

  pop(): void {
    this.restore();
    this.checkpoints.drop();
    this.costs.pop();
  }

  riseBound(column: number, value: number): number {
    const { set, scaled } = this;
    const distance = value / scaled.unit[column] - set.value[column];
    return Math.abs(distance) <= set.slack[column] ? 0 : set.riseBound(column, distance) / scaled.weight;
  }

  /** A row or bound that is missed within the tolerance, times a large multiplier, would show in the objective. */
  polish(): boolean {
    const { value, lower, upper } = this.set;
    const rounding = ROUNDING * largestOf(value);
    this.isSharp =
      this.residual > RESIDUALS.sharp[0] ||
      value.some((entry, i) => entry < lower[i] - rounding || entry > upper[i] + rounding);
    return this.isSharp;
  }

  dispose(): void {
    if (this.instance) this.gateway.runtime.kernels.giveBack(this.instance);
    this.instance = null;
  }

  /** Solves, with refinement where the checks fail. Null if they keep failing. */
  private attempt(cutoff: number): EngineStatus | null {
    const { set, audit } = this;
    const isRegularised = set.regularisation > 0;
    const { drift } = this.gateway.settings.tolerances;
    let before = Infinity;
    for (const [round, allowed] of RESIDUALS[
      this.isSharp ? 'sharp' : isRegularised ? 'regularised' : 'plain'
    ].entries()) {
      this.setTolerances();
      const status = this.iterate(round < 2 ? cutoff : Infinity);
      if (status === 'limit') audit.objective = this.dualObjective();
      if (status === 'infeasible' && audit.isNarrow && !this.isSharp) return this.confirmInfeasible();
      if (status === 'infeasible' || status === 'limit') return status;
      const residual = audit.measure(this.cost);
      this.residual = residual;
      if (!(residual < (isRegularised ? Infinity : 1e-3))) return null;
      if (status !== null && residual <= allowed && (status !== 'cutoff' || audit.objective >= cutoff)) {
        return status;
      }
      if (isRegularised && status !== null && audit.lagrangianBound(this.cost) >= cutoff) return 'cutoff';
      // Refinement that gains nothing rests on a tableau that has lost an entry.
      const isStuck = isRegularised ? residual > before / 2 : round > 0 || residual > drift;
      this.refine(status === null || isStuck);
      before = residual;
    }
    return null;
  }

  private fail(): never {
    throw new NumericalError('the dense QP engine found no answer that satisfies the KKT conditions');
  }

  /** Asks an LP on the original rows. Null if it finds a point. */
  private confirmInfeasible(): EngineStatus | null {
    const { lower, upper, cost } = this;
    const engine = this.gateway.openLinear({ ...this.scaled.program, lower, upper, cost: cost.map(() => 0) });
    try {
      const status = engine.solve();
      if (status === 'limit') this.audit.objective = -Infinity;
      return status === 'optimal' ? null : status;
    } finally {
      engine.dispose();
    }
  }

  private startCold(): void {
    const { set, scaled, audit } = this;
    set.tableau.beforeChange();
    scaled.fill(set.tableau, set.regularisation);
    for (const j of scaled.free) set.value[j] = Math.min(Math.max(0, set.lower[j]), set.upper[j]);
    scaled.complete(set.value, 1);
    set.multiplier.fill(0);
    audit.measure(this.cost);
    set.multiplier.set(audit.imbalance);
  }

  private setTolerances(): void {
    const { set, scaled } = this;
    const { zero } = this.gateway.settings.tolerances;
    const rounding = ROUNDING * largestOf(set.value);
    const slack = this.isSharp ? 0 : zero;
    for (let i = 0; i < scaled.size; i++) set.slack[i] = slack / Math.max(1, scaled.unit[i]) + rounding;
    const gradientSize = Math.max(this.audit.gradientSize, largestOf(set.multiplier));
    const looseness = set.regularisation > 0 ? 30 : 1;
    set.dualTolerance = looseness * ((zero / 10) * Math.min(1, scaled.weight) + 1e-13 * gradientSize);
  }

  /** Null if the method stalled, or ended on a certificate that does not hold. */
  private iterate(cutoff: number): EngineStatus | null {
    const { set, audit } = this;
    const isShifted = this.shiftCosts();
    set.settle(0);
    const isInfeasible = (): boolean => audit.provesInfeasible();
    const dualEnd = this.repeat(() => set.dualStep(isInfeasible), isShifted ? Infinity : cutoff);
    if (isShifted) for (let i = 0; i < set.multiplier.length; i++) set.multiplier[i] -= this.shift[i];
    if (dualEnd === 'ray') return isInfeasible() ? 'infeasible' : null;
    if (dualEnd !== 'done') return dualEnd;
    set.settle(1);
    const isEndless = (): boolean => audit.judgeDirection(this.cost) !== null;
    const primalEnd = this.repeat(() => set.primalStep(isEndless), Infinity);
    for (let i = 0; i < set.value.length; i++) if (set.violation(i) !== 0) return null;
    if (primalEnd === 'ray') return audit.judgeDirection(this.cost) === 'ray' ? 'unbounded' : null;
    return primalEnd === 'done' ? 'optimal' : primalEnd;
  }

  private repeat(
    step: () => 'done' | 'moved' | 'ray',
    cutoff: number,
  ): 'done' | 'ray' | 'cutoff' | 'limit' | null {
    const { size } = this.scaled;
    for (let count = 0; count < 1000 + 50 * size; count++) {
      this.set.shuffle = count > 50 + 5 * size;
      const result = step();
      if (result !== 'moved') return result;
      if (cutoff < Infinity && this.dualObjective() > cutoff + 1e-10 * Math.abs(cutoff)) return 'cutoff';
      if (--this.stepsLeft < 0 || (count % 16 === 15 && this.gateway.deadline.expired)) return 'limit';
    }
    return null;
  }

  /** Changes the costs so that every multiplier has the right sign, which the dual method needs. */
  private shiftCosts(): boolean {
    const { set, shift } = this;
    const { multiplier, value } = set;
    let isShifted = false;
    for (let i = 0; i < shift.length; i++) {
      shift[i] = 0;
      if (set.tableau.basic[i] ? multiplier[i] === 0 : !set.hasWrongSign(i)) continue;
      const sign = set.tableau.basic[i]
        ? 0
        : Number(value[i] <= set.lower[i]) - Number(value[i] >= set.upper[i]);
      const wanted = sign * Math.abs(multiplier[i]) * (0.5 + set.random()) * 0.1;
      shift[i] = wanted - multiplier[i];
      multiplier[i] = wanted;
      isShifted = true;
    }
    return isShifted;
  }

  /** The objective at the current values, from the multipliers instead of the Hessian. */
  private dualObjective(): number {
    const { origin, weight, unit, program } = this.scaled;
    const { value, multiplier } = this.set;
    const { cost } = this;
    const pull = this.scaled.originPull;
    let twice = 0;
    for (let i = 0; i < value.length; i++) twice += multiplier[i] * (value[i] - origin[i]);
    twice /= weight;
    for (let j = 0; j < cost.length; j++)
      twice += unit[j] * (cost[j] * (value[j] + origin[j]) + pull[j] * value[j]);
    return program.offset + twice / 2;
  }

  /** One round of iterative refinement, after a new factorisation if asked. */
  private refine(rebuild: boolean): void {
    const { set, scaled, audit } = this;
    const { tableau, value, multiplier } = set;
    if (rebuild) {
      const sides = tableau.basic.slice();
      tableau.beforeChange();
      scaled.fill(tableau, set.regularisation);
      tableau.pivotTo(sides);
    }
    const inputs = value.map((entry, i) => (tableau.basic[i] ? multiplier[i] : entry));
    scaled.complete(value, 1);
    audit.measure(this.cost);
    for (const j of scaled.free) multiplier[j] += audit.imbalance[j];
    for (let i = 0; i < inputs.length; i++) {
      const input = tableau.basic[i] ? multiplier : value;
      if (input[i] !== inputs[i]) set.shiftInput(i, inputs[i] - input[i]);
      input[i] = inputs[i];
    }
  }
}
