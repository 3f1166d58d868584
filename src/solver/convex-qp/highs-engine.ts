// Convex QPs on HiGHS, which solves them cold. It can cycle, its regularisation biases the point, and it
// can call an unbounded QP optimal. So its iterations are capped, the bias is removed by proximal steps,
// every point must pass the KKT conditions, and LPs decide infeasibility and unboundedness.

import type { ModelData } from 'highs';
import { Draft } from '../../model/draft.ts';
import { objectiveAt, type Program } from '../../model/program.ts';
import { dot, rowDot, rowOf, SparseBuilder, type SparseMatrix } from '../../model/sparse.ts';
import { type Engine, type EngineStatus, NumericalError } from '../engine.ts';
import { createModel, HIGHS_STATUS, runModel } from '../highs/model.ts';
import { powerOfTwoNear } from '../scaling.ts';
import { largestOf } from './audit.ts';
import { isSemidefinite } from './convexity.ts';
import type { Gateway } from './gateway.ts';
import { kktError } from './kkt-error.ts';
import { onFreeColumns } from './null-space.ts';
import { recessionCone } from './recession.ts';

const REGULARISATION = 1e-7;
const PROXIMAL_STEPS = 4;

type Changeable = Pick<Program, 'lower' | 'upper' | 'cost'>;

export class HighsQuadraticEngine implements Engine {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  private cost: Float64Array;
  private readonly saved: Changeable[] = [];
  private readonly program: Program;
  private readonly gateway: Gateway;
  /** A semidefinite Hessian, and the cost to add with it, that give the same objective up to a constant. */
  private readonly convex: { hessian: SparseMatrix; cost: Float64Array };
  private x: Float64Array;
  private direction: Float64Array;

  constructor(program: Program, gateway: Gateway) {
    this.program = program;
    this.gateway = gateway;
    this.lower = program.lower.slice();
    this.upper = program.upper.slice();
    this.cost = program.cost;
    this.x = this.direction = new Float64Array(program.cost.length);
    const convex = program.hessian && isSemidefinite(program.hessian) ? program : onFreeColumns(program);
    this.convex = {
      hessian: convex.hessian ?? {
        ...new SparseBuilder().finish(),
        starts: new Int32Array(this.x.length + 1),
      },
      cost: convex.cost.map((value, j) => value - program.cost[j]),
    };
  }

  setBounds(column: number, lower: number, upper: number): void {
    this.lower[column] = lower;
    this.upper[column] = upper;
  }

  setCost(cost: Float64Array): void {
    this.cost = cost.slice();
  }

  solve(): EngineStatus {
    if (this.lower.some((lower, j) => lower > this.upper[j])) return 'infeasible';
    const program = this.scaledProgram();
    if (this.tryHighs(program)) return 'optimal';
    if (this.gateway.deadline.expired) return 'limit';
    const start = this.solveLinear({ ...program, cost: program.cost.map(() => 0) });
    if (typeof start === 'string') return start;
    const ray = this.solveLinear(flatDirections(program));
    if (ray === 'limit') return ray;
    if (
      typeof ray === 'string' ||
      dot(program.cost, ray) >= -1e-7 * largestOf(program.cost) ||
      !isFlat(program, ray)
    ) {
      throw new NumericalError('HiGHS found no answer to a convex QP that satisfies the KKT conditions');
    }
    this.x = start;
    this.direction = ray;
    return 'unbounded';
  }

  objective(): number {
    return objectiveAt({ ...this.program, cost: this.cost }, this.x);
  }

  values(): Float64Array {
    return this.x;
  }

  ray(): Float64Array {
    return this.direction;
  }

  push(): void {
    this.saved.push({ lower: this.lower.slice(), upper: this.upper.slice(), cost: this.cost });
  }

  restore(): void {
    const { lower, upper, cost } = this.saved[this.saved.length - 1];
    this.lower.set(lower);
    this.upper.set(upper);
    this.cost = cost;
  }

  pop(): void {
    this.restore();
    this.saved.pop();
  }

  riseBound(): number {
    return 0;
  }

  dispose(): void {}

  /** The current program with a semidefinite Hessian whose largest entry is about 1. */
  private scaledProgram(): Program & { hessian: SparseMatrix } {
    const { hessian, cost } = this.convex;
    const weight = 1 / powerOfTwoNear(largestOf(hessian.values) || 1);
    return {
      ...this.program,
      lower: this.lower,
      upper: this.upper,
      cost: this.cost.map((value, j) => weight * (value + cost[j])),
      hessian: { ...hessian, values: hessian.values.map((value) => weight * value) },
    };
  }

  /** HiGHS throws where it refuses a coefficient, which is a failure like any other. */
  private tryHighs(program: Program & { hessian: SparseMatrix }): boolean {
    try {
      return this.runHighs(program);
    } catch (error) {
      if (error instanceof this.gateway.runtime.highs.errors.HighsError) return false;
      throw error;
    }
  }

  /** Whether HiGHS reached a point that satisfies the KKT conditions. */
  private runHighs(program: Program & { hessian: SparseMatrix }): boolean {
    const { runtime, settings, deadline } = this.gateway;
    const { tolerances } = settings;
    const model = createModel(runtime.highs, modelData(program), { tolerances, deadline });
    try {
      model.options.set({
        qp_iteration_limit: 200 + 20 * (program.cost.length + program.rowLower.length),
        qp_regularization_value: REGULARISATION,
      });
      const all = { kind: 'range', from: 0, to: program.cost.length - 1 } as const;
      for (let step = 0; step < PROXIMAL_STEPS; step++) {
        if (runModel(model, deadline) !== HIGHS_STATUS.optimal) return false;
        const { colValue, rowDual } = model.getSolution();
        this.x = colValue.map((value, j) => Math.min(Math.max(value, this.lower[j]), this.upper[j]));
        if (kktError(program, this.x, rowDual) <= tolerances.zero) return true;
        // Centred on the last point, the regularisation pulls towards it and no longer towards the origin.
        const cost = program.cost.map((value, j) => value - REGULARISATION * this.x[j]);
        model.changeColsCost(all, cost);
      }
      return false;
    } finally {
      model.dispose();
    }
  }

  private solveLinear(program: Program): Float64Array | 'infeasible' | 'limit' {
    const engine = this.gateway.openLinear(program);
    try {
      const status = engine.solve();
      return status === 'optimal' ? engine.values().slice() : status === 'infeasible' ? status : 'limit';
    } finally {
      engine.dispose();
    }
  }
}

function modelData(program: Program & { hessian: SparseMatrix }): ModelData {
  const { rows, cost, lower, upper, rowLower, rowUpper } = program;
  const [numCols, numRows] = [cost.length, rowLower.length];
  const triangle = new SparseBuilder();
  for (let j = 0; j < numCols; j++) {
    const { columns, values } = rowOf(program.hessian, j);
    // HiGHS overruns its memory on a column whose entries are out of order.
    const order = [...columns.keys()].sort((a, b) => columns[a] - columns[b]);
    for (const k of order) if (columns[k] >= j) triangle.add(columns[k], values[k]);
    triangle.endRow();
  }
  const { starts, columns, values } = triangle.finish();
  return {
    numCols,
    numRows,
    colCost: cost,
    colLower: lower,
    colUpper: upper,
    rowLower,
    rowUpper,
    matrix: {
      format: 'csr',
      numRows,
      numCols,
      starts: rows.starts,
      indices: rows.columns,
      values: rows.values,
    },
    hessian: { format: 'triangular', dimension: numCols, starts, indices: columns, values },
  };
}

/** The LP's tolerance lets a direction of slight curvature pass for a flat one. */
function isFlat({ hessian }: Program & { hessian: SparseMatrix }, direction: Float64Array): boolean {
  const image = direction.map((_, j) => rowDot(hessian, j, direction));
  const terms = direction.reduce(
    (sum, entry, j) => sum + entry * entry * largestOf(rowOf(hessian, j).values),
    0,
  );
  return dot(direction, image) <= 1e-13 * terms;
}

/** The LP over the feasible directions, at most 1 in size, that a semidefinite Hessian sends to zero. */
function flatDirections(program: Program & { hessian: SparseMatrix }): Program {
  const cone = new Draft(recessionCone(program));
  for (let j = 0; j < program.cost.length; j++) {
    const { columns, values } = rowOf(program.hessian, j);
    const size = largestOf(values);
    if (size > 0) cone.addRow('', { columns, values: values.map((value) => value / size) }, 0, 0);
  }
  return cone.finish();
}
