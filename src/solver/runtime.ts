import { type KernelPool, loadKernel } from './dense/wasm.ts';
import { loadHighs } from './highs/load.ts';
import type { Highs } from './highs/model.ts';
import { SparsePool } from './sparse/wasm.ts';

/** The compiled solvers of one thread. After a `WebAssembly.RuntimeError` it must be replaced. */
export interface Runtime {
  readonly highs: Highs;
  readonly kernels: KernelPool;
  readonly sparseKernels: SparsePool;
}

export async function loadRuntime(): Promise<Runtime> {
  const [highs, kernels] = await Promise.all([loadHighs(), loadKernel()]);
  return { highs, kernels, sparseKernels: new SparsePool() };
}
