// Scaling by powers of two, which is exact. Both engines work on the scaled program, so they share their
// tolerances, and HiGHS never meets a coefficient that it would drop or refuse.

import { InputError } from '../model/errors.ts';
import type { Program } from '../model/program.ts';
import { slabFloats, slabInts } from '../model/slab.ts';
import { rowCount, type SparseMatrix } from '../model/sparse.ts';

export interface Scaling {
  readonly rows: SparseMatrix;
  /** Per column, then per row: the original value is `unit` times the scaled one. */
  readonly unit: Float64Array;
  /** Per column, its number of entries. */
  readonly entryCounts: Int32Array;
}

/** The scaled coefficients that the engines can work with. */
export const COEFFICIENT_RANGE = { least: 1e-11, most: 1e13 } as const;
const PASSES = 2;
const EXTRA_PASSES = 12;
/** The scaled costs stay below this, so that their rounding stays below the zero tolerance. */
const LARGEST_COST = 1024;
/** Above this unit, the zero tolerance comes near the tolerances that a reported point must meet. */
const COARSE_UNIT = 64;
const LARGE_VALUE = 1e5;
const LEAST_LARGE_BOUND = 16;
const LEAST_LONE_ENTRY = 2 ** -12;

export function powerOfTwoNear(value: number): number {
  return 2 ** Math.round(Math.log2(value));
}

export function scaleProgram(program: Program): Scaling {
  const { starts, columns, values } = program.rows;
  const n = program.cost.length;
  const entryCounts = slabInts(n);
  for (let k = 0; k < columns.length; k++) entryCounts[columns[k]]++;
  const unit = slabFloats(n + rowCount(program.rows)).fill(1);
  let spread = Infinity;
  for (let pass = 0; pass < PASSES || (spread > 1e6 && pass < EXTRA_PASSES); pass++) {
    balanceRows(program.rows, entryCounts, unit);
    spread = balanceColumns(program.rows, n, unit);
  }
  if (unit.some((size, v) => v < n && size > COARSE_UNIT)) {
    refineCoarseUnits(program, unit);
    refineLoneColumns(program, entryCounts, unit);
  }
  if (largestBound(program, unit) > LARGE_VALUE) coarsenFineUnits(program, unit);
  // Tiny models must not be lost in the tolerance, so the largest bound is brought up to 1.
  const lift = Math.min(1, largestBound(program, unit)) || 1;
  for (let v = 0; v < unit.length; v++) unit[v] = powerOfTwoNear(unit[v] * lift);

  const scaled = slabFloats(values.length);
  for (let i = 0; i + 1 < starts.length; i++) {
    const factor = 1 / unit[n + i];
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      scaled[k] = values[k] * unit[columns[k]] * factor;
      const size = Math.abs(scaled[k]);
      if (!(size >= COEFFICIENT_RANGE.least && size <= COEFFICIENT_RANGE.most) && values[k] !== 0) {
        throw new InputError(
          'unsupported',
          `no scaling brings the coefficient ${values[k]} (row ${i + 1}, column ${columns[k] + 1}) ` +
            'within reach of the others in double precision',
        );
      }
    }
  }
  return { rows: { starts, columns, values: scaled }, unit, entryCounts };
}

/** Writes the scaled cost to `target`, and returns what one unit of the scaled objective is worth. */
export function scaleCost(cost: Float64Array, unit: Float64Array, target: Float64Array): number {
  let least = Infinity;
  let most = 0;
  for (let j = 0; j < cost.length; j++) {
    const size = Math.abs(cost[j] * unit[j]);
    if (size > most) most = size;
    if (size < least && size > 0) least = size;
  }
  const costUnit =
    most === 0 ? 1 : powerOfTwoNear(Math.max(Math.sqrt(least) * Math.sqrt(most), most / LARGEST_COST));
  for (let j = 0; j < cost.length; j++) target[j] = (cost[j] * unit[j]) / costUnit;
  return costUnit;
}

/** Centres each row's entries on 1. A column with one entry adapts to its row, so it has no say. */
function balanceRows(
  { starts, columns, values }: SparseMatrix,
  entryCounts: Int32Array,
  unit: Float64Array,
): void {
  for (let i = 0; i + 1 < starts.length; i++) {
    let least = Infinity;
    let most = 0;
    let leastOfAll = Infinity;
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      const size = Math.abs(values[k]) * unit[columns[k]];
      if (size === 0) continue;
      if (size < leastOfAll) leastOfAll = size;
      if (entryCounts[columns[k]] === 1) continue;
      if (size > most) most = size;
      if (size < least) least = size;
    }
    if (leastOfAll < Infinity) unit[entryCounts.length + i] = most > 0 ? centre(least, most) : leastOfAll;
  }
}

/** Centres each column's entries on 1, and returns the widest ratio within a column. */
function balanceColumns({ starts, columns, values }: SparseMatrix, n: number, unit: Float64Array): number {
  const least = slabFloats(n).fill(Infinity);
  const most = slabFloats(n);
  for (let i = 0; i + 1 < starts.length; i++) {
    const factor = 1 / unit[n + i];
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      const size = Math.abs(values[k]) * factor;
      const j = columns[k];
      if (size > most[j]) most[j] = size;
      if (size < least[j] && size > 0) least[j] = size;
    }
  }
  let spread = 1;
  for (let j = 0; j < n; j++) {
    if (most[j] === 0) continue;
    unit[j] = 1 / centre(least[j], most[j]);
    spread = Math.max(spread, most[j] / least[j]);
  }
  return spread;
}

/** The geometric mean. */
function centre(least: number, most: number): number {
  return Math.sqrt(least) * Math.sqrt(most);
}

/**
 * The entries fix the units of a connected block only up to a common factor, and one large entry, such as a
 * big M, inflates them all. This shrinks them until three quarters of the block's bounds are at least 1.
 */
function refineCoarseUnits(program: Program, unit: Float64Array): void {
  const n = program.cost.length;
  for (const block of connectedBlocks(program.rows, n)) {
    const coarsest = block.reduce((most, v) => (v < n ? Math.max(most, unit[v]) : most), 0);
    if (coarsest <= COARSE_UNIT) continue;
    const sizes = boundSizes(program, unit, block);
    const factor = Math.min(1, Math.max(sizes[sizes.length >> 2] ?? 0, 1 / coarsest));
    for (const v of block) unit[v] *= factor;
  }
}

/**
 * Among large values, rounding alone exceeds the zero tolerance and passes for infeasibility. So the units of a
 * block whose bounds are all large grow, as far as keeps its smallest bound well clear of the tolerance.
 */
function coarsenFineUnits(program: Program, unit: Float64Array): void {
  const { lower, upper, rowLower, rowUpper } = program;
  const n = lower.length;
  const isSize = (bound: number): boolean => bound !== 0 && Number.isFinite(bound);
  const setsSize = (v: number): boolean =>
    v < n ? lower[v] > 0 || upper[v] < 0 : isSize(rowLower[v - n]) || isSize(rowUpper[v - n]);
  for (const block of connectedBlocks(program.rows, n)) {
    // A wide box around zero often only stands for no bound, and says nothing of the values.
    if (!block.some(setsSize)) continue;
    const [least = 0] = boundSizes(program, unit, block);
    const finest = block.reduce(
      (size, v) => (program.integer[v] ? Math.min(size, 1 / unit[v]) : size),
      least,
    );
    for (const v of block) unit[v] *= Math.max(1, finest / LEAST_LARGE_BOUND);
  }
}

/** The bounds of a block that are neither zero nor absent, in these units and in ascending order. */
function boundSizes(
  { lower, upper, rowLower, rowUpper }: Program,
  unit: Float64Array,
  block: readonly number[],
): number[] {
  const n = lower.length;
  return block
    .flatMap((v) =>
      (v < n ? [lower[v], upper[v]] : [rowLower[v - n], rowUpper[v - n]]).map(
        (bound) => Math.abs(bound) / unit[v],
      ),
    )
    .filter((size) => size > 0 && size < Infinity)
    .sort((a, b) => a - b);
}

/**
 * A column with one small entry and no cost gets a unit that nothing else confirms. A penalty on it would then
 * drown all other costs, so part of the smallness stays in the entry.
 */
function refineLoneColumns({ cost }: Program, entryCounts: Int32Array, unit: Float64Array): void {
  for (let j = 0; j < cost.length; j++) {
    if (entryCounts[j] === 1 && cost[j] === 0 && unit[j] > COARSE_UNIT)
      unit[j] = Math.max(COARSE_UNIT, unit[j] * LEAST_LONE_ENTRY);
  }
}

/** The sets of columns, and rows counted from n, that entries tie together. */
function connectedBlocks({ starts, columns }: SparseMatrix, n: number): number[][] {
  const parent = new Int32Array(n + starts.length - 1).map((_, v) => v);
  const rootOf = (start: number): number => {
    let v = start;
    for (; parent[v] !== v; v = parent[v]) parent[v] = parent[parent[v]];
    return v;
  };
  for (let i = 0; i + 1 < starts.length; i++) {
    for (let k = starts[i]; k < starts[i + 1]; k++) parent[rootOf(columns[k])] = n + i;
  }
  const blocks = Array.from(parent, (): number[] => []);
  for (const v of parent.keys()) blocks[rootOf(v)].push(v);
  return blocks.filter((block) => block.length > 0);
}

/** The largest finite bound of a column or row, in these units. */
function largestBound(program: Program, unit: Float64Array): number {
  let most = 0;
  const note = (bounds: Float64Array, first: number): void => {
    for (let k = 0; k < bounds.length; k++) {
      if (Number.isFinite(bounds[k])) most = Math.max(most, Math.abs(bounds[k]) / unit[first + k]);
    }
  };
  note(program.lower, 0);
  note(program.upper, 0);
  note(program.rowLower, program.cost.length);
  note(program.rowUpper, program.cost.length);
  return most;
}
