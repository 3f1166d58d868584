// The host's side of assembly/index.ts.

import { readFileSync } from 'node:fs';
import { Deadline } from '../../model/deadline.ts';
import { NumericalError } from '../engine.ts';

const REGIONS = { starts: 0, indices: 1, values: 2, x: 3, list: 4, exchange: 5 } as const;
type Region = keyof typeof REGIONS;

/** Booleans come back as 0 or 1. Lists are left in the region `list`, and vectors pass through `exchange`. */
export interface SparseExports {
  readonly memory: WebAssembly.Memory;
  allocate(rows: number, columns: number, entries: number, zero: number, drift: number): void;
  regionAddress(region: number): number;
  loadProgram(): void;
  crash(): void;
  adoptBasis(): void;
  setBounds(variable: number, lower: number, upper: number, cancelled: number): void;
  setCost(tolerance: number): void;
  solve(cutoff: number, pivotLimit: number): number;
  objectiveValue(): number;
  publish(): number;
  riseBound(variable: number, target: number): number;
  countTies(): number;
  pinnedSide(variable: number): number;
  pivotCount(): number;
  save(): void;
  restore(): void;
  keepFactors(): void;
  discard(): void;
  beginPath(tolerance: number): number;
  nextTurn(t: number): number;
  takeTurn(): number;
  confirmPath(t: number): number;
  countPathTies(t: number): number;
  listMovable(t: number): number;
}

/** One instance of the kernel, which holds one linear program at a time. */
export class SparseInstance {
  readonly exports: SparseExports;
  deadline = new Deadline(null);

  constructor(module: WebAssembly.Module) {
    const outOfMemory = (): never => {
      throw new NumericalError('the sparse engine is out of memory: WebAssembly holds at most 4 GiB');
    };
    const imports = { limits: { outOfTime: (): boolean => this.deadline.expired }, memory: { outOfMemory } };
    this.exports = new WebAssembly.Instance(module, imports).exports as unknown as SparseExports;
  }

  /** A view is empty once the memory has grown, which most calls may cause. */
  floats(region: Region, length: number): Float64Array {
    return new Float64Array(this.exports.memory.buffer, this.addressOf(region), length);
  }

  ints(region: Region, length: number): Int32Array {
    return new Int32Array(this.exports.memory.buffer, this.addressOf(region), length);
  }

  private addressOf(region: Region): number {
    return this.exports.regionAddress(REGIONS[region]) >>> 0;
  }
}

/** The memory of all idle instances. Beyond it they are left to the garbage collector, since memory cannot shrink. */
const MOST_IDLE_BYTES = 128 << 20;

/** Lends instances. The kernel is compiled for the first, so that small models do not wait for it. */
export class SparsePool {
  private module: WebAssembly.Module | null = null;
  private readonly idle: SparseInstance[] = [];
  private idleBytes = 0;

  take(): SparseInstance {
    this.module ??= new WebAssembly.Module(readFileSync(new URL('./kernel.wasm', import.meta.url)));
    const instance = this.idle.pop();
    this.idleBytes -= instance?.exports.memory.buffer.byteLength ?? 0;
    return instance ?? new SparseInstance(this.module);
  }

  giveBack(instance: SparseInstance): void {
    const bytes = instance.exports.memory.buffer.byteLength;
    if (this.idleBytes + bytes > MOST_IDLE_BYTES) return;
    this.idleBytes += bytes;
    this.idle.push(instance);
  }
}
