// The KKT system of a convex QP in solved form. Each variable has a value and a multiplier. One is an
// input and the other an output: a nonbasic variable's value is set and its multiplier follows, and a
// basic variable's multiplier is set and minus its value follows. The matrix of derivatives of the
// outputs by the inputs is symmetric: positive semidefinite among the nonbasic variables, and negative
// semidefinite among the basic ones. A principal pivot exchanges a variable's input and output.

import type { KernelInstance } from '../../dense/wasm.ts';
import { NumericalError } from '../../engine.ts';

/** The exports of assembly/triangle.ts. Matrices and vectors are passed by address. */
interface TriangleExports {
  reserveTriangle(bytes: number): number;
  subtractProduct(matrix: number, size: number, left: number, right: number): void;
  subtractProducts(matrix: number, size: number, ...vectors: number[]): void;
}

/** Entries of the scaled matrix below this are rounding. */
const ROUNDING = 1e-13;
/** A diagonal entry is rounding too if it is this small beside a term that was subtracted from it. */
const CANCELLATION = 1e-12;

export interface TableauCopy {
  readonly entries: Float64Array;
  readonly basic: Uint8Array;
}

export class Tableau {
  readonly size: number;
  readonly basic: Uint8Array;
  /** The lower triangle, row by row, with padding after each row, and then `noise`. */
  readonly entries: Float64Array;
  /** Called before each change, so that a copy can be put off until it is needed. */
  beforeChange: () => void = () => {};
  private readonly first: Float64Array;
  private readonly second: Float64Array;
  private readonly firstFactor: Float64Array;
  private readonly secondFactor: Float64Array;

  /** The nonbasic and the basic variables, each as a list of `counts[side]` entries. */
  readonly members: readonly [Int32Array, Int32Array];
  readonly counts: [number, number] = [0, 0];
  /** Per variable, the size up to which its diagonal entry may be rounding. */
  private readonly noise: Float64Array;
  private readonly rowStart: Int32Array;
  private readonly kernel: TriangleExports;

  /** The tableau lives in the memory of `instance`, which it needs for itself. */
  constructor(size: number, instance: KernelInstance) {
    this.size = size;
    this.basic = new Uint8Array(size);
    this.rowStart = new Int32Array(size + 1);
    for (let i = 0; i < size; i++) this.rowStart[i + 1] = this.rowStart[i] + padded(i + 1);
    this.members = [new Int32Array(size + 1), new Int32Array(size + 1)];
    const triangle = this.rowStart[size] + padded(size);
    const length = triangle + 4 * padded(size);
    this.kernel = instance.exports as unknown as TriangleExports;
    const address = this.kernel.reserveTriangle(8 * length);
    if (address === 0) throw new NumericalError(`no memory for the tableau of a QP with ${size} variables`);
    const memory = new Float64Array(instance.exports.memory.buffer, address, length).fill(0, triangle);
    const vector = (k: number): Float64Array => memory.subarray(triangle + k * padded(size));
    this.entries = memory.subarray(0, triangle);
    this.noise = memory.subarray(this.rowStart[size], triangle);
    this.first = vector(0);
    this.second = vector(1);
    this.firstFactor = vector(2);
    this.secondFactor = vector(3);
  }

  get(i: number, j: number): number {
    return this.entries[i > j ? this.rowStart[i] + j : this.rowStart[j] + i];
  }

  set(i: number, j: number, value: number): void {
    this.entries[i > j ? this.rowStart[i] + j : this.rowStart[j] + i] = value;
  }

  /** The size of the diagonal entry, or 0 where that is rounding. */
  curvature(i: number): number {
    const entry = this.entries[this.rowStart[i] + i];
    const curvature = this.basic[i] ? -entry : entry;
    return curvature > ROUNDING + this.noise[i] ? curvature : 0;
  }

  /** Column j without rounding noise. In a semidefinite block, a zero on the diagonal clears its column. */
  readColumn(j: number, column: Float64Array): void {
    const { entries, size, rowStart } = this;
    for (let i = 0, start = rowStart[j]; i < j; i++) column[i] = cleaned(entries[start + i]);
    for (let i = j; i < size; i++) column[i] = cleaned(entries[rowStart[i] + j]);
    if (this.curvature(j) > 0) return;
    const side = this.basic[j];
    for (let k = 0, members = this.members[side]; k < this.counts[side]; k++) column[members[k]] = 0;
  }

  /** Moves variable j, which has curvature, to the other side. */
  pivot(j: number): void {
    this.beforeChange();
    const { first, firstFactor, size, noise } = this;
    this.readColumn(j, first);
    const inverse = 1 / first[j];
    for (let i = 0; i < size; i++) {
      firstFactor[i] = first[i] * inverse;
      noise[i] = Math.max(noise[i], CANCELLATION * Math.abs(firstFactor[i] * first[i]));
    }
    this.kernel.subtractProduct(this.entries.byteOffset, size, firstFactor.byteOffset, first.byteOffset);
    this.changeSide(j, firstFactor);
    this.set(j, j, -inverse);
    this.listMembers();
  }

  /** Swaps a basic and a nonbasic variable. Their diagonals differ in sign, so the determinant cannot cancel. */
  exchange(p: number, q: number): void {
    this.beforeChange();
    const { first, second, firstFactor, secondFactor, size, noise } = this;
    this.readColumn(p, first);
    this.readColumn(q, second);
    const determinant = first[p] * second[q] - first[q] * first[q];
    const pp = second[q] / determinant;
    const pq = -first[q] / determinant;
    const qq = first[p] / determinant;
    for (let i = 0; i < size; i++) {
      firstFactor[i] = first[i] * pp + second[i] * pq;
      secondFactor[i] = first[i] * pq + second[i] * qq;
      const terms = Math.abs(firstFactor[i] * first[i]) + Math.abs(secondFactor[i] * second[i]);
      noise[i] = Math.max(noise[i], CANCELLATION * terms);
    }
    this.kernel.subtractProducts(
      this.entries.byteOffset,
      size,
      firstFactor.byteOffset,
      first.byteOffset,
      secondFactor.byteOffset,
      second.byteOffset,
    );
    this.changeSide(p, firstFactor);
    this.changeSide(q, secondFactor);
    this.set(p, p, -pp);
    this.set(q, q, -qq);
    this.set(p, q, pq);
    this.listMembers();
  }

  /** Pivots towards the given sides, largest pivots first, and leaves out those that would be singular. */
  pivotTo(basic: Uint8Array): void {
    const pending = new Set<number>();
    for (let i = 0; i < this.size; i++) if (basic[i] !== this.basic[i]) pending.add(i);
    while (pending.size > 0) {
      let p = -1;
      for (const i of pending) if (p < 0 || this.curvature(i) > this.curvature(p)) p = i;
      pending.delete(p);
      let q = -1;
      let coupling = 1e-9;
      for (const i of pending) {
        if (this.basic[i] === this.basic[p] || Math.abs(this.get(p, i)) <= coupling) continue;
        q = i;
        coupling = Math.abs(this.get(p, i));
      }
      if (pending.delete(q)) this.exchange(p, q);
      else if (this.curvature(p) > 1e-11) this.pivot(p);
    }
  }

  load(copy: TableauCopy): void {
    this.entries.set(copy.entries);
    this.basic.set(copy.basic);
    this.listMembers();
  }

  /** Call after writing `basic`. Each variable goes to the end of both lists and stays in one, which spares a branch. */
  listMembers(): void {
    const { basic, counts } = this;
    const [nonbasics, basics] = this.members;
    let count = 0;
    for (let i = 0; i < basic.length; i++) {
      nonbasics[i - count] = basics[count] = i;
      count += basic[i];
    }
    counts[0] = basic.length - count;
    counts[1] = count;
  }

  private changeSide(j: number, factor: Float64Array): void {
    const { entries, size, rowStart } = this;
    const sign = this.basic[j] ? -1 : 1;
    for (let i = 0; i < size; i++) entries[i < j ? rowStart[j] + i : rowStart[i] + j] = sign * factor[i];
    this.basic[j] ^= 1;
    this.noise[j] = 0;
  }
}

function padded(length: number): number {
  return (length + 3) & ~3;
}

function cleaned(entry: number): number {
  return Math.abs(entry) > ROUNDING ? entry : 0;
}
