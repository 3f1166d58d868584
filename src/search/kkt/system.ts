// One follower as a complementarity system in the quantities t that it sees of its leader:
//   matrix x = constant + Σ t_q direction_q,   x_2k >= 0 ⟂ x_2k+1 >= 0,   the other columns free.
// Every other bound and every inequality row is left out, so the system is a relaxation of its block.

import { DisjointSets } from '../../model/components.ts';
import type { PairedProgram } from '../../model/program.ts';
import { rowOf, type SparseMatrix, transpose } from '../../model/sparse.ts';
import { powerOfTwoNear } from '../../solver/scaling.ts';
import { PackedLists } from './factor.ts';
import type { Layout } from './layout.ts';

/** t = offset + Σ values * (the leader's columns), scaled so that a finite range has length 1. */
export interface Quantity {
  /** Positions among the leader's columns. */
  readonly columns: readonly number[];
  readonly values: readonly number[];
  readonly offset: number;
  readonly lower: number;
  readonly upper: number;
}

/** Plain data, scaled so that entries and right-hand sides are near 1. */
export interface KktSystem {
  readonly pairs: number;
  /** The program's columns, those of the pairs first, and what one unit here is worth there. */
  readonly columns: Int32Array;
  readonly unit: Float64Array;
  readonly cost: Float64Array;
  /** One row per column. */
  readonly matrix: SparseMatrix;
  readonly constant: Float64Array;
  readonly quantities: readonly Quantity[];
  readonly directions: readonly Float64Array[];
}

const SCALING_PASSES = 12;
/** Columns of the leader that are parallel within this, relative to each entry, make one quantity. */
const PARALLEL = 1e-13;

export function quantitiesAt({ quantities }: KktSystem, choice: ArrayLike<number>): Float64Array {
  return Float64Array.from(quantities, ({ columns, values, offset }) =>
    columns.reduce((total, j, k) => total + values[k] * choice[j], offset),
  );
}

export function systemsOf(program: PairedProgram, layout: Layout): KktSystem[] {
  const place = new Int32Array(program.cost.length);
  for (const [at, j] of layout.leader.columns.entries()) place[j] = -1 - at;
  const isPaired = new Uint8Array(program.cost.length);
  return layout.blocks.map((block) => {
    const columns = new Int32Array(block.columns.length);
    let count = 0;
    for (const k of block.pairs) {
      columns[count++] = program.left[k];
      columns[count++] = program.right[k];
      isPaired[program.left[k]] = isPaired[program.right[k]] = 1;
    }
    for (const j of block.columns) if (!isPaired[j]) columns[count++] = j;
    for (let at = 0; at < count; at++) place[columns[at]] = at;

    const own = new PackedLists();
    const entering = new Map<number, Entries>();
    for (const [row, i] of block.rows.entries()) {
      for (let k = program.rows.starts[i]; k < program.rows.starts[i + 1]; k++) {
        const [at, value] = [place[program.rows.columns[k]], program.rows.values[k]];
        if (value === 0) continue;
        if (at >= 0) own.add(at, value);
        else entering.set(-1 - at, withEntry(entering.get(-1 - at), row, value));
      }
      own.end();
    }
    const constant = Float64Array.from(block.rows, (i) => program.rowLower[i]);
    const { quantities, directions } = quantitiesOf(entering, layout.leader.program, constant);
    const rows = own.toMatrix();
    const unit = scale(rows, count, [constant, ...directions]);
    const cost = unit.map((size, at) => size * program.cost[columns[at]]);
    const matrix = transpose(rows, count);
    return { pairs: block.pairs.length, columns, unit, cost, matrix, constant, quantities, directions };
  });
}

interface Entries {
  readonly rows: number[];
  readonly values: number[];
}

function withEntry(entries: Entries | undefined, row: number, value: number): Entries {
  const { rows, values } = entries ?? { rows: [], values: [] };
  rows.push(row);
  values.push(value);
  return { rows, values };
}

/** Joins parallel columns, and moves the part of each quantity that is nearest to zero into `constant`. */
function quantitiesOf(
  entering: Map<number, Entries>,
  leader: PairedProgram,
  constant: Float64Array,
): { quantities: Quantity[]; directions: Float64Array[] } {
  const groups = new Map<string, { entries: Entries; columns: number[]; values: number[] }[]>();
  for (const [j, entries] of entering) {
    const key = entries.rows.join();
    const alike = groups.get(key) ?? [];
    groups.set(key, alike);
    const ratioTo = (other: Entries): number => entries.values[0] / other.values[0];
    const twin = alike.find(({ entries: other }) =>
      entries.values.every(
        (v, k) => Math.abs(v - ratioTo(other) * other.values[k]) <= PARALLEL * Math.abs(v),
      ),
    );
    if (twin) {
      twin.columns.push(j);
      twin.values.push(ratioTo(twin.entries));
    } else alike.push({ entries, columns: [j], values: [1] });
  }
  const quantities: Quantity[] = [];
  const directions: Float64Array[] = [];
  for (const { entries, columns, values } of [...groups.values()].flat()) {
    const end = (near: Float64Array, far: Float64Array): number =>
      columns.reduce((total, j, k) => total + values[k] * (values[k] > 0 ? near[j] : far[j]), 0);
    const [low, high] = [end(leader.lower, leader.upper), end(leader.upper, leader.lower)];
    const origin = Math.min(Math.max(0, low), high);
    for (const [k, row] of entries.rows.entries()) constant[row] -= origin * entries.values[k];
    if (!(low < high)) continue;
    const span = high - low < Infinity ? high - low : 1;
    const direction = new Float64Array(constant.length);
    for (const [k, row] of entries.rows.entries()) direction[row] = -span * entries.values[k];
    directions.push(direction);
    quantities.push({
      columns,
      values: values.map((value) => value / span),
      offset: -origin / span,
      lower: (low - origin) / span,
      upper: (high - origin) / span,
    });
  }
  return { quantities, directions };
}

/**
 * Scales the rows and the right-hand sides in place, by least squares on the logarithms (Curtis and Reid
 * 1972), and returns the columns' units. Prices and quantities share no row, so each gets its own level.
 */
function scale(rows: SparseMatrix, width: number, sides: readonly Float64Array[]): Float64Array {
  const { starts, columns, values } = rows;
  const height = starts.length - 1;
  const logs = values.map((value) => Math.log2(Math.abs(value)));
  const [ofColumn, ofRow, counts] = [
    new Float64Array(width),
    new Float64Array(height),
    new Int32Array(width),
  ];
  for (const j of columns) counts[j]++;
  for (let pass = 0; pass < SCALING_PASSES; pass++) {
    // A column with one entry adapts to its row, so it has no say.
    for (let i = 0; i < height; i++) {
      let total = 0;
      let count = 0;
      for (let k = starts[i]; k < starts[i + 1]; k++) {
        if (counts[columns[k]] === 1) continue;
        total += logs[k] + ofColumn[columns[k]];
        count++;
      }
      ofRow[i] = count > 0 ? total / count : 0;
    }
    ofColumn.fill(0);
    for (let i = 0; i < height; i++)
      for (let k = starts[i]; k < starts[i + 1]; k++)
        ofColumn[columns[k]] += (ofRow[i] - logs[k]) / counts[columns[k]];
  }

  const sets = new DisjointSets(width);
  for (let i = 0; i < height; i++)
    for (let k = starts[i] + 1; k < starts[i + 1]; k++) sets.join(columns[k - 1], columns[k]);
  const sideOf = (i: number): number => (starts[i] < starts[i + 1] ? sets.find(columns[starts[i]]) : -1);
  const sizes = new Map<number, number[]>();
  for (const side of sides) {
    for (let i = 0; i < height; i++) {
      if (side[i] === 0) continue;
      const list = sizes.get(sideOf(i)) ?? [];
      sizes.set(sideOf(i), list);
      list.push(Math.abs(side[i]) / 2 ** ofRow[i]);
    }
  }
  const levels = new Map(
    [...sizes].map(([side, list]) => [side, Float64Array.from(list).sort()[list.length >> 1]]),
  );
  const unit = ofColumn.map((log, j) => powerOfTwoNear(2 ** log * (levels.get(sets.find(j)) ?? 1)));
  for (let i = 0; i < height; i++) {
    const rowUnit = powerOfTwoNear(2 ** ofRow[i] * (levels.get(sideOf(i)) ?? 1));
    const row = rowOf(rows, i);
    for (let k = 0; k < row.values.length; k++) row.values[k] *= unit[row.columns[k]] / rowUnit;
    for (const side of sides) side[i] /= rowUnit;
  }
  return unit;
}
