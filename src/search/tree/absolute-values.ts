// Rewrites two habits of modelling that make an LP several times larger than it need be, as in inverse
// optimisation with an ℓ1 norm. The columns keep their places, and the sides of pairs their meaning.
//   A split:  x = plus - minus, two opposite columns, becomes one column.
//   A kink:   a cost on z >= max(two lines in x) becomes x = kink + above - below, without the two rows.

import type { PairedProgram } from '../../model/program.ts';
import { rowCount, rowOf, SparseBuilder, type SparseMatrix, transpose } from '../../model/sparse.ts';
import { sumOrZero } from '../sum-or-zero.ts';

/** Column `plus` holds the difference. Both are at least 0, and `minus` is left fixed there. */
interface Split {
  readonly plus: number;
  readonly minus: number;
}

interface Line {
  readonly slope: number;
  readonly level: number;
}

/** Column z holds the part of x above `at`, and column x the part below it. */
interface Kink {
  readonly x: number;
  readonly z: number;
  readonly at: number;
  readonly lines: readonly [Line, Line];
  readonly rows: readonly number[];
}

/** Plain data, from which a point is translated in either direction. */
export interface Rewriting {
  readonly splits: readonly Split[];
  readonly kinks: readonly Kink[];
}

/** With fewer rows than this share to lose, the program is left as it is. */
const LEAST_SHARE = 0.2;

/** For a linear objective. Null if it would gain little. */
export function withoutAbsoluteValues(
  program: PairedProgram,
): { program: PairedProgram; rewriting: Rewriting } | null {
  const { rows, rowLower, rowUpper } = program;
  const leastRows = LEAST_SHARE * rowLower.length;
  const shortRows = rowLower.filter(
    (lower, i) => lower < rowUpper[i] && rows.starts[i + 1] - rows.starts[i] <= 3,
  );
  if (program.hessian || shortRows.length <= leastRows) return null;
  const isPlain = program.integer.map((flag) => 1 - flag);
  for (const side of [...program.left, ...program.right]) isPlain[side] = 0;
  const splits = findSplits(program, isPlain);
  const joined = joinSplits(program, splits);
  const kinks = findKinks(joined, isPlain);
  return 2 * kinks.length > leastRows
    ? { program: openKinks(joined, kinks), rewriting: { splits, kinks } }
    : null;
}

export function originalPoint({ splits, kinks }: Rewriting, point: Float64Array): Float64Array {
  const original = point.slice();
  for (const { x, z, at, lines } of kinks) {
    original[x] = at + point[z] - point[x];
    original[z] = heightAt(lines, original[x]);
  }
  for (const { plus, minus } of splits)
    [original[plus], original[minus]] = [Math.max(original[plus], 0), Math.max(-original[plus], 0)];
  return original;
}

export function rewrittenPoint({ splits, kinks }: Rewriting, original: Float64Array): Float64Array {
  const point = original.slice();
  for (const { plus, minus } of splits) [point[plus], point[minus]] = [point[plus] - point[minus], 0];
  for (const { x, z, at } of kinks)
    [point[z], point[x]] = [Math.max(point[x] - at, 0), Math.max(at - point[x], 0)];
  return point;
}

function findSplits({ rows, cost, lower, upper }: PairedProgram, isPlain: Uint8Array): Split[] {
  const byColumn = transpose(rows, cost.length);
  const waiting = new Map<number, number>();
  const splits: Split[] = [];
  for (let minus = 0; minus < cost.length; minus++) {
    if (!isPlain[minus] || lower[minus] !== 0 || !(upper[minus] > 0)) continue;
    const { columns, values } = rowOf(byColumn, minus);
    const fingerprint = values.reduce(
      (total, value, k) => total + value / (columns[k] + Math.PI),
      cost[minus],
    );
    const plus = waiting.get(-fingerprint);
    if (plus !== undefined && cost[plus] === -cost[minus] && areOpposite(byColumn, plus, minus)) {
      splits.push({ plus, minus });
      waiting.delete(-fingerprint);
    } else waiting.set(fingerprint, minus);
  }
  return splits;
}

function areOpposite(matrix: SparseMatrix, a: number, b: number): boolean {
  const [first, second] = [rowOf(matrix, a), rowOf(matrix, b)];
  return (
    first.columns.length === second.columns.length &&
    first.columns.every((i, k) => i === second.columns[k] && first.values[k] === -second.values[k])
  );
}

function joinSplits(program: PairedProgram, splits: readonly Split[]): PairedProgram {
  const [lower, upper] = [program.lower.slice(), program.upper.slice()];
  const isGone = new Uint8Array(lower.length);
  for (const { plus, minus } of splits) {
    [lower[plus], upper[minus], isGone[minus]] = [-upper[minus], 0, 1];
  }
  const { starts, columns, values } = program.rows;
  const rows = new SparseBuilder();
  for (let i = 0; i < rowCount(program.rows); i++) {
    for (let k = starts[i]; k < starts[i + 1]; k++) if (!isGone[columns[k]]) rows.add(columns[k], values[k]);
    rows.endRow();
  }
  return { ...program, lower, upper, rows: rows.finish() };
}

function findKinks(program: PairedProgram, isPlain: Uint8Array): Kink[] {
  const { cost, lower, upper } = program;
  const byColumn = transpose(program.rows, cost.length);
  const isTaken = new Uint8Array(cost.length);
  const kinks: Kink[] = [];
  for (let z = 0; z < cost.length; z++) {
    const rows = [...rowOf(byColumn, z).columns];
    if (!isPlain[z] || isTaken[z] || !(cost[z] > 0) || upper[z] < Infinity || rows.length !== 2) continue;
    const [first, second] = rows.map((i) => lineBelow(program, i, z));
    if (!first || !second || first.x !== second.x || !(first.slope * second.slope < 0)) continue;
    const { x } = first;
    const crossing = (second.level - first.level) / (first.slope - second.slope);
    const lines = [first, second] as const;
    const isBoundIdle = lower[z] <= heightAt(lines, crossing);
    if (!isPlain[x] || isTaken[x] || !isBoundIdle || !(lower[x] <= crossing && crossing <= upper[x]))
      continue;
    kinks.push({ x, z, at: crossing, lines, rows });
    [isTaken[x], isTaken[z]] = [1, 1];
  }
  return kinks;
}

/** Row i as z >= slope * x + level, if it says just that. */
function lineBelow(
  { rows, rowLower, rowUpper }: PairedProgram,
  i: number,
  z: number,
): (Line & { x: number }) | null {
  const { columns, values } = rowOf(rows, i);
  if (columns.length !== 2) return null;
  const own = columns.indexOf(z);
  const [limit, other] = values[own] > 0 ? [rowLower[i], rowUpper[i]] : [rowUpper[i], rowLower[i]];
  if (!Number.isFinite(limit) || Number.isFinite(other)) return null;
  return { x: columns[1 - own], slope: -values[1 - own] / values[own], level: limit / values[own] };
}

function heightAt(lines: readonly Line[], x: number): number {
  return Math.max(...lines.map(({ slope, level }) => slope * x + level));
}

function openKinks(program: PairedProgram, kinks: readonly Kink[]): PairedProgram {
  const [cost, lower, upper] = [program.cost.slice(), program.lower.slice(), program.upper.slice()];
  const kinkOf = new Map(kinks.map((kink) => [kink.x, kink]));
  const gone = new Set(kinks.flatMap(({ rows }) => rows));
  let { offset } = program;
  for (const { x, z, at, lines } of kinks) {
    const slopes = lines.map(({ slope }) => sumOrZero(cost[x], cost[z] * slope));
    offset += cost[x] * at + cost[z] * heightAt(lines, at);
    [cost[z], cost[x]] = [Math.max(...slopes), -Math.min(...slopes)];
    [upper[z], upper[x]] = [upper[x] - at, at - lower[x]];
    [lower[z], lower[x]] = [0, 0];
  }
  const rows = new SparseBuilder();
  const [rowLower, rowUpper]: number[][] = [[], []];
  for (let i = 0; i < program.rowLower.length; i++) {
    if (gone.has(i)) continue;
    const { columns, values } = rowOf(program.rows, i);
    let shift = 0;
    for (const [k, j] of columns.entries()) {
      const kink = kinkOf.get(j);
      rows.add(j, kink ? -values[k] : values[k]);
      if (!kink) continue;
      rows.add(kink.z, values[k]);
      shift += values[k] * kink.at;
    }
    rows.endRow();
    rowLower.push(program.rowLower[i] - shift);
    rowUpper.push(program.rowUpper[i] - shift);
  }
  const bounds = {
    lower,
    upper,
    rowLower: Float64Array.from(rowLower),
    rowUpper: Float64Array.from(rowUpper),
  };
  return { ...program, ...bounds, cost, offset, rows: rows.finish() };
}
