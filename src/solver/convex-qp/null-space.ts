// Solves a program's equalities for some of its columns, by sparse Gaussian elimination.

import { objectiveAt, type Program } from '../../model/program.ts';
import { rowCount, rowDot, rowOf, SparseBuilder, type SparseMatrix, transpose } from '../../model/sparse.ts';
import { Accumulator } from './dense/accumulator.ts';

/** The points that satisfy the equalities and fixed columns: x = origin + (basis)x, which reads the `free` entries only. */
export interface NullSpace {
  /** False if the equalities contradict each other. */
  readonly consistent: boolean;
  /** The columns that stay independent. */
  readonly free: Int32Array;
  /** Zero on the free columns. */
  readonly origin: Float64Array;
  /** One row per column; the row of a free column is its unit vector. */
  readonly basis: SparseMatrix;
  /** Per value of the basis, an estimate of its error; see `Accumulator`. */
  readonly errors: Float64Array;
}

/** x[column] = Σ values * x[columns], where the column after the last stands for the constant 1. */
interface Substitution {
  readonly column: number;
  columns: number[];
  values: number[];
  errors: number[];
}

/** A row that elimination has shrunk by this factor depends on the earlier ones. */
const DEPENDENT = 1e-11;
const CONTRADICTION = 1e-9;

export function nullSpace(program: Program): NullSpace {
  const { rows, rowLower, rowUpper, lower, upper } = program;
  const count = lower.length;
  const work = new Accumulator(count + 1);
  const uses = new Int32Array(count);
  for (let i = 0; i < rowLower.length; i++) {
    if (rowLower[i] !== rowUpper[i]) continue;
    for (let k = rows.starts[i]; k < rows.starts[i + 1]; k++) uses[rows.columns[k]]++;
  }
  const steps: Substitution[] = [];
  const stepOf = new Int32Array(count + 1).fill(-1);
  for (let j = 0; j < count; j++) {
    if (lower[j] === upper[j])
      stepOf[j] = steps.push({ column: j, columns: [count], values: [lower[j]], errors: [0] }) - 1;
  }
  let consistent = true;
  for (let i = 0; i < rowLower.length; i++) {
    if (rowLower[i] !== rowUpper[i]) continue;
    work.addRow(rows, i, 1);
    work.add(count, -rowLower[i]);
    substituteEarlier(work, steps, stepOf);
    const column = choosePivot(work, uses, program.hessian);
    if (column >= 0) stepOf[column] = steps.push(solveFor(column, work)) - 1;
    else if (Math.abs(work.get(count, CONTRADICTION)) > CONTRADICTION) consistent = false;
    work.clear();
  }
  for (const step of steps.toReversed()) {
    if (!step.columns.some((j) => stepOf[j] >= 0)) continue;
    for (const [k, j] of step.columns.entries()) {
      if (stepOf[j] < 0) work.add(j, step.values[k], step.errors[k]);
      else addStep(work, steps[stepOf[j]], step.values[k], step.errors[k]);
    }
    Object.assign(step, drain(work, 1, 0));
  }
  return { consistent, ...assemble(steps, stepOf, count) };
}

/** Z'HZ for the null-space basis Z, on the program's columns: only the free ones have entries. */
export function reducedHessian(hessian: SparseMatrix, { basis }: NullSpace): SparseMatrix {
  const count = rowCount(basis);
  const directions = transpose(basis, count);
  const image = new Accumulator(count);
  const row = new Accumulator(count);
  const result = new SparseBuilder();
  for (let j = 0; j < count; j++) {
    for (let k = directions.starts[j]; k < directions.starts[j + 1]; k++) {
      image.addRow(hessian, directions.columns[k], directions.values[k]);
    }
    for (const i of image.touched) row.addRow(basis, i, image.get(i));
    image.clear();
    row.flush(result);
  }
  return result.finish();
}

/** The same objective on the equalities, written so that its Hessian has entries for the free columns only. */
export function onFreeColumns<T extends Program>(program: T, space = nullSpace(program)): T {
  const { hessian } = program;
  if (!hessian) return program;
  // With x = origin + Zt, x'Hx / 2 = t'(Z'HZ)t / 2 + (Z'H origin)'t + origin'H origin / 2.
  const cost = program.cost.slice();
  for (let j = 0; j < cost.length; j++) {
    const pull = rowDot(hessian, j, space.origin);
    const { columns, values } = rowOf(space.basis, j);
    for (let k = 0; k < columns.length; k++) cost[columns[k]] += pull * values[k];
  }
  const reduced = reducedHessian(hessian, space);
  const offset = objectiveAt({ ...program, cost: new Float64Array(cost.length) }, space.origin);
  return { ...program, cost, offset, hessian: reduced.values.length > 0 ? reduced : null };
}

function addStep(
  work: Accumulator,
  { columns, values, errors }: Substitution,
  factor: number,
  error: number,
): void {
  for (let k = 0; k < columns.length; k++)
    work.add(columns[k], factor * values[k], factor * errors[k] + error * values[k]);
}

/** A step brings in only columns of later steps, so the earliest one goes first. */
function substituteEarlier(work: Accumulator, steps: readonly Substitution[], stepOf: Int32Array): void {
  for (let done = -1; ; ) {
    let next = steps.length;
    for (const j of work.touched) if (stepOf[j] > done && stepOf[j] < next) next = stepOf[j];
    if (next === steps.length) return;
    const { column } = steps[next];
    addStep(work, steps[next], work.take(column), work.errorOf(column));
    done = next;
  }
}

/** Among the entries that are large enough, the one that spreads least into other rows and the Hessian. */
function choosePivot(work: Accumulator, uses: Int32Array, hessian: SparseMatrix | null): number {
  let largest = 0;
  for (const j of work.touched)
    if (j < uses.length) largest = Math.max(largest, Math.abs(work.get(j, DEPENDENT)));
  let best = -1;
  let leastSpread = Infinity;
  for (const j of work.touched) {
    const size = j < uses.length ? Math.abs(work.get(j, DEPENDENT)) / largest : 0;
    if (!(size > 0)) continue;
    const spread = uses[j] + (hessian ? hessian.starts[j + 1] - hessian.starts[j] : 0);
    if (size < (uses[j] === 1 ? 1e-4 : 0.1) || spread - size / 2 >= leastSpread) continue;
    best = j;
    leastSpread = spread - size / 2;
  }
  return best;
}

function solveFor(column: number, work: Accumulator): Substitution {
  const pivot = work.take(column);
  return { column, ...drain(work, -1 / pivot, work.errorOf(column) / pivot ** 2) };
}

/** Empties `work` into its product with `factor`, whose own error is `error`. */
function drain(work: Accumulator, factor: number, error: number): Omit<Substitution, 'column'> {
  const columns = work.touched.filter((j) => work.get(j) !== 0);
  const values = columns.map((j) => factor * work.get(j));
  const errors = columns.map((j) => factor * work.errorOf(j) + error * work.get(j));
  work.clear();
  return { columns, values, errors };
}

function assemble(
  steps: readonly Substitution[],
  stepOf: Int32Array,
  count: number,
): Omit<NullSpace, 'consistent'> {
  const free: number[] = [];
  const origin = new Float64Array(count);
  const basis = new SparseBuilder();
  const errors: number[] = [];
  for (let j = 0; j < count; j++) {
    if (stepOf[j] < 0) free.push(j);
    const step = stepOf[j] < 0 ? { columns: [j], values: [1], errors: [0] } : steps[stepOf[j]];
    for (const [k, column] of step.columns.entries()) {
      if (column === count) origin[j] = step.values[k];
      else if (step.values[k] !== 0) {
        basis.add(column, step.values[k]);
        errors.push(step.errors[k]);
      }
    }
    basis.endRow();
  }
  return { free: new Int32Array(free), origin, basis: basis.finish(), errors: new Float64Array(errors) };
}
