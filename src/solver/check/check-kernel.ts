// The host's side of assembly/index.ts.

import { readFileSync } from 'node:fs';
import type { Problem } from '../../model/problem.ts';

/** The regions that follow the model's, as `regionAddress` numbers them. */
const REGION = { x: 17, moved: 18, inputColumns: 19, inputValues: 20, violations: 21 } as const;
/** An instance whose memory has grown past this is left to the garbage collector, since memory cannot shrink. */
const LARGEST_KEPT_BYTES = 16 << 20;

export interface CheckExports {
  readonly memory: WebAssembly.Memory;
  allocate(...sizes: number[]): void;
  regionAddress(region: number): number;
  start(feasibility: number): void;
  move(count: number): void;
  movedCount(): number;
  /** 0 or 1. */
  check(): number;
  objectiveValue(): number;
  penaltyValue(): number;
  largestViolation(): number;
}

let compiled: WebAssembly.Module | undefined;
/** Making an instance costs more than mapping a tiny model. */
let idle: CheckExports | undefined;

/** An instance that holds one linear problem. Its views last until `dispose`. */
export class CheckKernel {
  readonly exports: CheckExports;
  readonly x: Float64Array;
  /** Per pair and then per set, at the last check. */
  readonly violations: Float64Array;
  /** The first `movedCount()` are the columns that have moved since then. */
  readonly moved: Int32Array;
  readonly inputColumns: Int32Array;
  readonly inputValues: Float64Array;

  constructor(problem: Problem, feasibility: number) {
    compiled ??= new WebAssembly.Module(readFileSync(new URL('./kernel.wasm', import.meta.url)));
    const kernel = idle ?? (new WebAssembly.Instance(compiled).exports as unknown as CheckExports);
    idle = undefined;
    const { cost, lower, upper, rows, rowLower, rowUpper, pairs, sets } = problem;
    const { expression } = pairs;
    const n = cost.length;
    kernel.allocate(
      n,
      rowLower.length,
      rows.columns.length,
      pairs.column.length,
      expression.columns.length,
      sets.names.length,
      sets.columns.length,
    );
    const { buffer } = kernel.memory;
    const floats = (region: number, length: number): Float64Array =>
      new Float64Array(buffer, kernel.regionAddress(region) >>> 0, length);
    const ints = (region: number, length: number): Int32Array =>
      new Int32Array(buffer, kernel.regionAddress(region) >>> 0, length);
    const regions = [
      ...[cost, lower, upper, rowLower, rowUpper, rows.starts, rows.columns, rows.values],
      ...[pairs.lower, pairs.upper, pairs.constant, pairs.column],
      ...[expression.starts, expression.columns, expression.values, sets.starts, sets.columns],
    ];
    for (const [region, data] of regions.entries())
      (data.BYTES_PER_ELEMENT === 8 ? floats : ints)(region, data.length).set(data);
    kernel.start(feasibility);
    this.exports = kernel;
    this.x = floats(REGION.x, n);
    this.violations = floats(REGION.violations, pairs.column.length + sets.names.length);
    this.moved = ints(REGION.moved, n);
    this.inputColumns = ints(REGION.inputColumns, n);
    this.inputValues = floats(REGION.inputValues, n);
  }

  dispose(): void {
    if (this.exports.memory.buffer.byteLength <= LARGEST_KEPT_BYTES) idle = this.exports;
  }
}
