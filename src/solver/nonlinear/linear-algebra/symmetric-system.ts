// A sparse symmetric, indefinite system with a fixed pattern. It is factorised without pivoting, which a
// small shift of the diagonal makes possible (Vanderbei 1995). Iterative refinement takes the shift out again.

import { type Kernel, openKernel } from '../kernel.ts';
import type { Adjacency } from './minimum-degree.ts';
import { findSupernodes, placeOf, WIDEST_PANEL } from './supernodes.ts';

const MOST_REFINEMENTS = 8;
/** Refinement ends once a round leaves more than this share of the residual. */
const SLOW_PROGRESS = 0.5;

export class SymmetricSystem {
  /** Entry k is at (firsts[k], seconds[k]) and at its mirror image. */
  readonly values: Float64Array;
  /** Added to the entries. */
  readonly diagonal: Float64Array;
  /** Added to the diagonal in the factors only. */
  readonly shift: Float64Array;
  readonly rightSide: Float64Array;
  readonly solution: Float64Array;
  /** Multiplications in one factorisation. */
  readonly work: number;
  private readonly kernel: Kernel;
  private readonly firsts: Int32Array;
  private readonly seconds: Int32Array;
  private readonly targets: Int32Array;
  private readonly residual: Float64Array;
  private readonly previous: Float64Array;

  /** No place off the diagonal may be listed twice. */
  constructor(size: number, firsts: Int32Array, seconds: Int32Array) {
    const supernodes = findSupernodes(adjacency(size, firsts, seconds));
    const { firstColumns, rowStarts, rows, panelStarts, owners, order } = supernodes;
    const count = firstColumns.length - 1;
    const targets = new Int32Array(firsts.length + size);
    for (let k = 0; k < firsts.length; k++) targets[k] = placeOf(supernodes, firsts[k], seconds[k]);
    for (let j = 0; j < size; j++) targets[firsts.length + j] = placeOf(supernodes, j, j);
    const factor = {
      ...{ firstColumns, rowStarts, rows, panelStarts, owners, order },
      ...{ panels: panelStarts[count], pivots: size, scratch: size + 2 * WIDEST_PANEL },
      lists: new Int32Array(3 * count + size),
    };
    const vectors = { diagonal: size, shift: size, solution: size, residual: size };
    const { kernel, arrays } = openKernel({
      ...factor,
      ...vectors,
      firsts,
      seconds,
      targets,
      values: firsts.length,
    });
    kernel.bindFactor(
      count,
      ...Object.keys(factor).map((name) => arrays[name as keyof typeof factor].byteOffset),
    );
    this.kernel = kernel;
    this.values = arrays.values;
    this.diagonal = arrays.diagonal;
    this.shift = arrays.shift;
    this.solution = arrays.solution;
    this.residual = arrays.residual;
    this.firsts = arrays.firsts;
    this.seconds = arrays.seconds;
    this.targets = arrays.targets;
    this.rightSide = new Float64Array(size);
    this.previous = new Float64Array(size);
    this.work = supernodes.work;
  }

  /** The number of negative eigenvalues of the shifted matrix, or -1 if the factorisation broke down. */
  factorise(): number {
    const { values, diagonal, shift, targets } = this;
    return this.kernel.factorise(
      values.length,
      values.byteOffset,
      diagonal.byteOffset,
      shift.byteOffset,
      targets.byteOffset,
    );
  }

  /** Refines `solution` until no residual exceeds the tolerance, or progress ends. Returns the largest residual. */
  solve(tolerance: number): number {
    const { solution, residual, previous } = this;
    solution.set(this.rightSide);
    this.kernel.solveInPlace(solution.byteOffset);
    let error = this.measureResidual();
    for (let round = 0; round < MOST_REFINEMENTS && error > tolerance; round++) {
      previous.set(solution);
      this.kernel.solveInPlace(residual.byteOffset);
      for (let j = 0; j < solution.length; j++) solution[j] += residual[j];
      const before = error;
      error = this.measureResidual();
      if (error < SLOW_PROGRESS * before) continue;
      if (error < before) return error;
      solution.set(previous);
      return before;
    }
    return error;
  }

  private measureResidual(): number {
    const { values, residual } = this;
    residual.set(this.rightSide);
    this.kernel.subtractProduct(
      values.length,
      this.firsts.byteOffset,
      this.seconds.byteOffset,
      values.byteOffset,
      this.diagonal.byteOffset,
      this.solution.byteOffset,
      residual.byteOffset,
    );
    return largestSize(residual);
  }
}

/** NaN if an entry is. */
export function largestSize(vector: Float64Array): number {
  let largest = 0;
  let total = 0;
  for (let j = 0; j < vector.length; j++) {
    const size = Math.abs(vector[j]);
    if (size > largest) largest = size;
    total += size;
  }
  return Number.isNaN(total) ? total : largest;
}

function adjacency(size: number, firsts: Int32Array, seconds: Int32Array): Adjacency {
  const starts = new Int32Array(size + 1);
  for (let k = 0; k < firsts.length; k++) {
    if (firsts[k] === seconds[k]) continue;
    starts[firsts[k] + 1]++;
    starts[seconds[k] + 1]++;
  }
  for (let j = 0; j < size; j++) starts[j + 1] += starts[j];
  const next = starts.slice();
  const neighbours = new Int32Array(starts[size]);
  for (let k = 0; k < firsts.length; k++) {
    if (firsts[k] === seconds[k]) continue;
    neighbours[next[firsts[k]]++] = seconds[k];
    neighbours[next[seconds[k]]++] = firsts[k];
  }
  return { starts, neighbours };
}
