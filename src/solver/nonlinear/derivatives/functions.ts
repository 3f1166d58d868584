// The objective and the rows of a nonlinear program, with their exact sparse first and second derivatives.

import { type ExpressionGraph, NO_NODE, OPERATORS } from '../../../model/nonlinear/graph.ts';
import { GraphBuilder } from '../../../model/nonlinear/graph-builder.ts';
import type { NonlinearProgram } from '../../../model/nonlinear/program.ts';
import { rowDot, type SparseMatrix } from '../../../model/sparse.ts';
import { type Kernel, openKernel } from '../kernel.ts';
import { hessianPattern, layOutTape, type Tape } from './tape.ts';

export class Functions {
  readonly program: NonlinearProgram;
  /** The linear part of the objective, which may be changed. */
  readonly cost: Float64Array;
  /** Each row is added to the objective with this weight. It starts at 0, and may be changed. */
  readonly rowCost: Float64Array;
  /** Whether there is an `abs`, whose corner `evaluate` can round off. */
  readonly hasCorners: boolean;
  objective = 0;
  readonly rowValues: Float64Array;
  readonly gradient: Float64Array;
  readonly jacobian: SparseMatrix;
  /** One triangle: entry k is at (firsts[k], seconds[k]). */
  readonly hessian: {
    readonly firsts: Int32Array;
    readonly seconds: Int32Array;
    readonly values: Float64Array;
  };
  private readonly kernel: Kernel;
  private readonly objectiveRoot: number;
  private readonly roots: Int32Array;
  private readonly values: Float64Array;
  private readonly adjoints: Float64Array;
  private readonly gradients: Float64Array;
  private readonly patternStarts: Int32Array;
  private readonly patterns: Int32Array;
  private readonly gradientTargets: Int32Array;
  private readonly hessianTargets: Int32Array;
  /** The linear terms in the Jacobian's pattern, and the quadratic ones in the Hessian's. */
  private readonly linearEntries: Float64Array;
  private readonly quadraticEntries: Float64Array;

  constructor(program: NonlinearProgram) {
    const n = program.cost.length;
    const graph: ExpressionGraph = program.nonlinear?.graph ?? new GraphBuilder().graph();
    const nodeCount = graph.operator.length;
    const tape = layOutTape(graph, n);
    const { firsts, seconds, targets } = hessianPattern(graph, tape, program.hessian, n);
    const bound = {
      operators: new Int32Array(graph.operator),
      parameters: graph.parameter,
      starts: graph.operands.starts,
      operands: tape.operands,
      partials: graph.operands.values,
      curvatures: nodeCount,
      values: n + nodeCount,
      patternStarts: tape.patternStarts,
      patterns: tape.patterns,
      gradients: tape.patterns.length,
    };
    const { gradientTargets } = tape;
    const { kernel, arrays } = openKernel({
      ...bound,
      gradientTargets,
      targets,
      adjoints: n + nodeCount,
      hessian: firsts.length,
    });
    kernel.bindTape(
      n,
      nodeCount,
      ...Object.keys(bound).map((name) => arrays[name as keyof typeof bound].byteOffset),
    );
    this.program = program;
    this.cost = program.cost.slice();
    this.rowCost = new Float64Array(program.rowLower.length);
    this.hasCorners = graph.operator.includes(OPERATORS.indexOf('abs'));
    this.kernel = kernel;
    this.objectiveRoot = program.nonlinear?.objective ?? NO_NODE;
    this.roots = program.nonlinear?.rows ?? new Int32Array(program.rowLower.length).fill(NO_NODE);
    this.values = arrays.values;
    this.adjoints = arrays.adjoints;
    this.gradients = arrays.gradients.fill(1, 0, n);
    this.patternStarts = arrays.patternStarts;
    this.patterns = arrays.patterns;
    this.gradientTargets = arrays.gradientTargets;
    this.hessianTargets = arrays.targets;
    this.rowValues = new Float64Array(this.roots.length);
    this.gradient = new Float64Array(n);
    this.jacobian = jacobianPattern(program.rows, this.roots, tape, n);
    this.linearEntries = this.jacobian.values.slice();
    this.hessian = { firsts, seconds, values: arrays.hessian };
    this.quadraticEntries = lowerTriangle(program.hessian, targets, firsts.length);
  }

  /** Sets `objective` and `rowValues` from the first entries of x. False if one of them is not finite. */
  evaluate(x: Float64Array, smoothing = 0): boolean {
    const { values, roots, rowValues, cost } = this;
    const { rows, hessian, offset } = this.program;
    const n = cost.length;
    let objective = offset;
    for (let j = 0; j < n; j++) {
      values[j] = x[j];
      objective += x[j] * (hessian ? cost[j] + rowDot(hessian, j, x) / 2 : cost[j]);
    }
    this.kernel.evaluate(smoothing);
    if (this.objectiveRoot !== NO_NODE) objective += values[n + this.objectiveRoot];
    for (let i = 0; i < roots.length; i++) {
      rowValues[i] = rowDot(rows, i, x) + (roots[i] === NO_NODE ? 0 : values[n + roots[i]]);
      objective += this.rowCost[i] * rowValues[i];
    }
    this.objective = objective;
    return Number.isFinite(objective);
  }

  /** Sets `gradient` and `jacobian` at the point last evaluated. */
  differentiate(): void {
    const { gradient, gradients, patternStarts, roots, linearEntries } = this;
    const { starts, values } = this.jacobian;
    const { hessian } = this.program;
    const n = gradient.length;
    this.kernel.firstDerivatives(this.gradientTargets.byteOffset);
    gradient.set(this.cost);
    for (let j = 0; hessian && j < n; j++) gradient[j] += rowDot(hessian, j, this.values);
    if (this.objectiveRoot !== NO_NODE) {
      const slot = n + this.objectiveRoot;
      for (let p = patternStarts[slot]; p < patternStarts[slot + 1]; p++)
        gradient[this.patterns[p]] += gradients[p];
    }
    for (let i = 0; i < roots.length; i++) {
      if (roots[i] === NO_NODE) continue;
      const end = patternStarts[n + roots[i] + 1];
      for (let p = patternStarts[n + roots[i]], at = starts[i]; p < end; p++, at++)
        values[at] = linearEntries[at] + gradients[p];
    }
    for (let i = 0; i < roots.length; i++) {
      if (this.rowCost[i] === 0) continue;
      for (let at = starts[i]; at < starts[i + 1]; at++)
        gradient[this.jacobian.columns[at]] += this.rowCost[i] * values[at];
    }
  }

  /** The gradient of a node or a column ~j, at the point last differentiated. */
  gradientOf(operand: number): { columns: Int32Array; slopes: Float64Array } {
    const slot = operand < 0 ? ~operand : this.cost.length + operand;
    const [from, to] = [this.patternStarts[slot], this.patternStarts[slot + 1]];
    return { columns: this.patterns.subarray(from, to), slopes: this.gradients.subarray(from, to) };
  }

  /** Sets `hessian` to that of objectiveWeight * f + Σ rowWeights[i] * row i, at the point last differentiated. */
  differentiateTwice(objectiveWeight: number, rowWeights: Float64Array): void {
    const { adjoints, roots, quadraticEntries } = this;
    const { values } = this.hessian;
    const n = this.cost.length;
    for (let k = 0; k < values.length; k++) values[k] = objectiveWeight * quadraticEntries[k];
    adjoints.fill(0);
    if (this.objectiveRoot !== NO_NODE) adjoints[n + this.objectiveRoot] = objectiveWeight;
    for (let i = 0; i < roots.length; i++)
      if (roots[i] !== NO_NODE) adjoints[n + roots[i]] += rowWeights[i] + objectiveWeight * this.rowCost[i];
    this.kernel.secondDerivatives(adjoints.byteOffset, this.hessianTargets.byteOffset, values.byteOffset);
  }
}

/** Each row has the pattern of its root's gradient first, in the same order. The values are the linear terms. */
function jacobianPattern(
  rows: SparseMatrix,
  roots: Int32Array,
  { patternStarts, patterns }: Tape,
  n: number,
): SparseMatrix {
  let most = rows.values.length;
  for (const root of roots)
    if (root !== NO_NODE) most += patternStarts[n + root + 1] - patternStarts[n + root];
  const starts = new Int32Array(roots.length + 1);
  const columns = new Int32Array(most);
  const values = new Float64Array(most);
  const latest = new Int32Array(n).fill(-1);
  let size = 0;
  for (let i = 0; i < roots.length; i++) {
    if (roots[i] !== NO_NODE) {
      for (let p = patternStarts[n + roots[i]]; p < patternStarts[n + roots[i] + 1]; p++) {
        latest[patterns[p]] = size;
        columns[size++] = patterns[p];
      }
    }
    for (let at = rows.starts[i]; at < rows.starts[i + 1]; at++) {
      const j = rows.columns[at];
      if (latest[j] < starts[i]) {
        latest[j] = size;
        columns[size++] = j;
      }
      values[latest[j]] += rows.values[at];
    }
    starts[i + 1] = size;
  }
  return { starts, columns: columns.subarray(0, size), values: values.subarray(0, size) };
}

/** The matrix's lower triangle, whose places are the last of `targets`. */
function lowerTriangle(matrix: SparseMatrix | null, targets: Int32Array, size: number): Float64Array {
  const entries = new Float64Array(size);
  if (!matrix) return entries;
  let next = targets.length;
  for (let i = matrix.starts.length - 2; i >= 0; i--) {
    for (let at = matrix.starts[i + 1] - 1; at >= matrix.starts[i]; at--)
      if (matrix.columns[at] <= i) entries[targets[--next]] += matrix.values[at];
  }
  return entries;
}
