// The host's side of assembly/index.ts.

import { readFile } from 'node:fs/promises';
import { Deadline } from '../../model/deadline.ts';

/** Indexed by the status codes of assembly/state.ts. */
export const KERNEL_STATUSES = ['optimal', 'infeasible', 'unbounded', 'cutoff', 'limit', 'unsure'] as const;

const REGIONS = ['starts', 'indices', 'values', 'head', 'lower', 'upper', 'cost', 'slope', 'output'] as const;
type Region = (typeof REGIONS)[number];

/** Booleans come back as 0 or 1. */
export interface KernelExports {
  readonly memory: WebAssembly.Memory;
  allocate(
    rows: number,
    columns: number,
    entries: number,
    width: number,
    zero: number,
    drift: number,
  ): number;
  regionAddress(region: number): number;
  start(): void;
  rebuild(): void;
  reprice(): void;
  setBounds(variable: number, lower: number, upper: number): void;
  fillRow(row: number): void;
  pivotCount(): number;
  solve(cutoff: number, pivotLimit: number): number;
  objective(): number;
  publishRay(): number;
  pointIsSharp(): number;
  riseBound(variable: number, target: number): number;
  pinnedSide(variable: number): number;
  save(address: number, limit: number): number;
  restore(address: number): void;
  beginPath(): void;
  nextTurn(t: number): number;
  takeTurn(): number;
  confirmPath(t: number): number;
  countTies(t: number): number;
  markMovable(t: number): void;
}

/** One instance of the kernel, which holds one linear program at a time. */
export class KernelInstance {
  readonly exports: KernelExports;
  deadline = new Deadline(null);

  constructor(module: WebAssembly.Module) {
    const imports = { limits: { outOfTime: (): boolean => this.deadline.expired } };
    this.exports = new WebAssembly.Instance(module, imports).exports as unknown as KernelExports;
  }

  /** A view ends when the memory grows, which `allocate` and `save` may cause. */
  floats(region: Region, length: number): Float64Array {
    return new Float64Array(
      this.exports.memory.buffer,
      this.exports.regionAddress(REGIONS.indexOf(region)),
      length,
    );
  }

  ints(region: Region, length: number): Int32Array {
    return new Int32Array(
      this.exports.memory.buffer,
      this.exports.regionAddress(REGIONS.indexOf(region)),
      length,
    );
  }
}

/** An instance whose memory has grown past this is left to the garbage collector, since memory cannot shrink. */
const LARGEST_KEPT_BYTES = 64 << 20;

/** Lends instances, because making one costs more than solving a small program. */
export class KernelPool {
  private readonly module: WebAssembly.Module;
  private readonly idle: KernelInstance[] = [];

  constructor(module: WebAssembly.Module) {
    this.module = module;
  }

  take(): KernelInstance {
    return this.idle.pop() ?? new KernelInstance(this.module);
  }

  giveBack(instance: KernelInstance): void {
    if (instance.exports.memory.buffer.byteLength <= LARGEST_KEPT_BYTES) this.idle.push(instance);
  }
}

export async function loadKernel(): Promise<KernelPool> {
  return new KernelPool(await WebAssembly.compile(await readFile(new URL('./kernel.wasm', import.meta.url))));
}
