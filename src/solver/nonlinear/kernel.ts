// The host's side of assembly/index.ts. The module is compiled on first use, so other models never pay for it.

import { readFileSync } from 'node:fs';
import { InputError } from '../../model/errors.ts';

/** An array is passed as its `byteOffset`. */
export interface Kernel {
  readonly memory: WebAssembly.Memory;
  freeAddress(): number;
  bindTape(columns: number, nodes: number, ...arrays: number[]): void;
  evaluate(smoothing: number): void;
  firstDerivatives(targets: number): void;
  secondDerivatives(adjoints: number, targets: number, hessian: number): void;
  bindFactor(supernodes: number, ...arrays: number[]): void;
  factorise(count: number, values: number, diagonal: number, shift: number, targets: number): number;
  solveInPlace(vector: number): void;
  subtractProduct(count: number, ...arrays: number[]): void;
}

/** An array to copy in, or the length of an array of zeros. */
type Layout = Record<string, Int32Array | Float64Array | number>;
export type Placed<T extends Layout> = {
  readonly [Name in keyof T]: T[Name] extends Int32Array ? Int32Array : Float64Array;
};

const PAGE_BYTES = 1 << 16;
const MOST_BYTES = 2 ** 31 - PAGE_BYTES;

let module: WebAssembly.Module | undefined;

/** A new instance with the arrays in its memory. That never grows again, so the views last. */
export function openKernel<T extends Layout>(layout: T): { kernel: Kernel; arrays: Placed<T> } {
  module ??= new WebAssembly.Module(readFileSync(new URL('./kernel.wasm', import.meta.url)));
  const kernel = new WebAssembly.Instance(module).exports as unknown as Kernel;
  let end = kernel.freeAddress();
  const entries = Object.entries(layout).map(([name, given]) => {
    const address = 16 * Math.ceil(end / 16);
    end = address + (typeof given === 'number' ? 8 * given : given.byteLength);
    return { name, given, address };
  });
  if (end > MOST_BYTES) throw tooLarge();
  kernel.memory.grow(Math.max(0, Math.ceil((end - kernel.memory.buffer.byteLength) / PAGE_BYTES)));
  const { buffer } = kernel.memory;
  const arrays: Record<string, Int32Array | Float64Array> = {};
  for (const { name, given, address } of entries) {
    const length = typeof given === 'number' ? given : given.length;
    arrays[name] = new (given instanceof Int32Array ? Int32Array : Float64Array)(buffer, address, length);
    if (typeof given !== 'number') arrays[name].set(given);
  }
  return { kernel, arrays: arrays as Placed<T> };
}

export function tooLarge(): InputError {
  return new InputError('limit', "the model's derivatives or their factors need more than 2 GiB");
}
