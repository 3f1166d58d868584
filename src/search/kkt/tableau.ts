// A complementary basis of a KktSystem, as a factor and a list of exchanges. Each pair has one basic column,
// which sits in a slot. A vector holds one value per slot, and then the leader's objective.

import { NumericalError } from '../../solver/engine.ts';
import { Factor, PackedLists, TURN } from './factor.ts';
import type { KktSystem } from './system.ts';

/** In a column of the tableau, an entry below this share of the largest is rounding. */
const NOISE = 1e-11;
/** In a point, a scaled value below this is a zero. */
const ROUNDING = 1e-13;
/** A dependent row may be missed by this. */
const LEFT_OVER = 1e-8;
/** Rounding gathers over the exchanges, so a factor serves this many at most. */
const MOST_EXCHANGES = 600;
/** A factoring costs about this many steps of a solve for each entry of the matrix. */
const FACTORING_COST = 300;

export class Tableau {
  readonly system: KktSystem;
  /** Per slot, its column. Column j's partner is j ^ 1. */
  readonly basic: Int32Array;
  /** The basic columns at t = 0, and their rates in each quantity. */
  readonly constant: Float64Array;
  readonly rates: Float64Array[];
  /** Vectors that follow the exchanges. Those with a right-hand side are computed anew at each factoring. */
  readonly tracked = new Map<Float64Array, Float64Array | null>();
  /** How many columns follow the exchanges too. That pays where the same pairs switch again and again. */
  keptColumns = 0;
  /** Those columns, the longest unused first. */
  private readonly kept = new Map<number, Float64Array>();
  /** Entries of exchanges that solves have gone through since the last factoring. */
  private overhead = 0;
  private factor: Factor;
  /** Per slot, and per free basic column with a cost, the row of the factor that holds its value. */
  private readonly rowOfSlot: Int32Array;
  private costly: { rows: number[]; costs: number[] } = { rows: [], costs: [] };
  private readonly etas = new PackedLists();
  private readonly etaSlots: number[] = [];
  private readonly etaPivots: number[] = [];
  private readonly work: Float64Array;

  /** Null if the system has no complementary basis. `basic` names one, with a column for each pair. */
  static open(system: KktSystem, basic?: Int32Array): Tableau | null {
    const factor = factorOf(system, basic);
    const chosen = factor.columns.filter((j) => j < 2 * system.pairs);
    return chosen.length === system.pairs
      ? new Tableau(system, factor, Int32Array.from(basic ?? chosen))
      : null;
  }

  private constructor(system: KktSystem, factor: Factor, basic: Int32Array) {
    this.system = system;
    this.factor = factor;
    this.basic = basic;
    this.rowOfSlot = new Int32Array(system.pairs);
    this.work = new Float64Array(system.constant.length);
    this.index();
    this.constant = this.track(system.constant);
    this.rates = system.directions.map((direction) => this.track(direction));
  }

  /** The free columns that are not basic. The others can make up for each of them. */
  get idleColumns(): number[] {
    const isBasic = new Set(this.factor.columns);
    return Array.from(this.system.columns.keys()).filter(
      (j) => j >= 2 * this.system.pairs && !isBasic.has(j),
    );
  }

  /** Whether the rows that are no pivot follow from the others, at every t. */
  get holdsAllRows(): boolean {
    const { system, factor, work } = this;
    return [system.constant, ...system.directions].every((side) => {
      work.set(side);
      factor.solve(work);
      for (const row of factor.rows) work[row] = 0;
      return work.every((value) => Math.abs(value) < LEFT_OVER);
    });
  }

  newVector(): Float64Array {
    return new Float64Array(this.system.pairs + 1);
  }

  /** The vector for a right-hand side. It is kept up to date. */
  private track(side: Float64Array): Float64Array {
    const vector = this.newVector();
    this.work.set(side);
    this.solve(vector);
    this.tracked.set(vector, side);
    return vector;
  }

  /** Keeps a vector up to date, as the right-hand side that now gives the slots its values. */
  keep(vector: Float64Array): void {
    const { starts, columns, values } = this.system.matrix;
    const side = new Float64Array(this.work.length);
    for (const [slot, j] of this.basic.entries())
      for (let k = starts[j]; k < starts[j + 1]; k++) side[columns[k]] += values[k] * vector[slot];
    this.tracked.set(vector, side);
  }

  /** Writes what one unit of a nonbasic column does to the slots and the objective. */
  column(j: number, vector: Float64Array): void {
    const { starts, columns, values } = this.system.matrix;
    const known = this.kept.get(j);
    if (known) vector.set(known);
    else {
      this.work.fill(0);
      for (let k = starts[j]; k < starts[j + 1]; k++) this.work[columns[k]] = -values[k];
      this.solve(vector, this.system.cost[j]);
    }
    if (this.keptColumns > 0) this.remember(j, known ?? vector.slice());
  }

  /** Makes column j, whose `column` is given, basic in a slot. */
  exchange(slot: number, j: number, column: Float64Array): void {
    const { etas, etaSlots } = this;
    for (let k = 0; k < column.length; k++) if (column[k] !== 0) etas.add(k, column[k]);
    etas.end();
    etaSlots.push(slot);
    this.etaPivots.push(column[slot]);
    // What leaves the basis has the column -1 in its own slot until the exchange.
    const leaving = this.kept.get(j);
    if (leaving) {
      this.kept.delete(j);
      leaving.fill(0)[slot] = -1;
      this.remember(this.basic[slot], leaving);
    }
    for (const vector of this.tracked.keys()) this.apply(etaSlots.length - 1, vector);
    for (const vector of this.kept.values()) this.apply(etaSlots.length - 1, vector);
    this.basic[slot] = j;
  }

  /** Factors anew if the exchanges have come to cost more than that. The basis must be complementary. */
  tidy(): void {
    const cost = FACTORING_COST * this.system.matrix.values.length;
    if (this.etaSlots.length >= MOST_EXCHANGES || this.overhead > cost) this.refactor();
  }

  refactor(): void {
    if (this.etaSlots.length === 0) return;
    const rank = this.factor.columns.length;
    this.factor = factorOf(this.system, this.basic);
    if (this.factor.columns.length !== rank) throw new NumericalError("a follower's basis is singular");
    this.etas.truncate(0);
    this.kept.clear();
    this.overhead = 0;
    this.etaSlots.length = this.etaPivots.length = 0;
    this.index();
    for (const [vector, side] of this.tracked) {
      if (side === null) continue;
      this.work.set(side);
      this.solve(vector);
    }
  }

  /** Writes the follower's columns at t into a point of the whole program. */
  writePoint(t: Float64Array, x: Float64Array): void {
    this.refactor();
    const { columns, unit, constant, directions, pairs, matrix } = this.system;
    const { work, factor } = this;
    const values = new Float64Array(columns.length);
    // The second pass solves for what the first has missed.
    for (let pass = 0; pass < 2; pass++) {
      work.set(constant);
      for (const [q, direction] of directions.entries())
        for (let i = 0; i < work.length; i++) work[i] += t[q] * direction[i];
      for (const j of factor.columns)
        for (let k = matrix.starts[j]; k < matrix.starts[j + 1]; k++)
          work[matrix.columns[k]] -= matrix.values[k] * values[j];
      factor.solve(work);
      for (let k = 0; k < factor.columns.length; k++) values[factor.columns[k]] += work[factor.rows[k]];
    }
    for (let j = 0; j < columns.length; j++) {
      const isZero = values[j] < ROUNDING && (j < 2 * pairs || values[j] > -ROUNDING);
      x[columns[j]] = isZero ? 0 : values[j] * unit[j];
    }
  }

  private remember(j: number, column: Float64Array): void {
    const { kept } = this;
    kept.delete(j);
    kept.set(j, column);
    if (kept.size > this.keptColumns) kept.delete(kept.keys().next().value ?? j);
  }

  private index(): void {
    const { factor, system } = this;
    const rowOfPair = new Int32Array(system.pairs);
    this.costly = { rows: [], costs: [] };
    for (let k = 0; k < factor.columns.length; k++) {
      const j = factor.columns[k];
      if (j < 2 * system.pairs) rowOfPair[j >> 1] = factor.rows[k];
      if (system.cost[j] === 0) continue;
      this.costly.rows.push(factor.rows[k]);
      this.costly.costs.push(system.cost[j]);
    }
    for (let slot = 0; slot < system.pairs; slot++) this.rowOfSlot[slot] = rowOfPair[this.basic[slot] >> 1];
  }

  /** From the right-hand side in `work`. */
  private solve(vector: Float64Array, ownCost = 0): void {
    const { work, rowOfSlot } = this;
    const { rows, costs } = this.costly;
    const size = rowOfSlot.length;
    this.factor.solve(work);
    let objective = ownCost;
    for (let k = 0; k < rows.length; k++) objective += costs[k] * work[rows[k]];
    for (let slot = 0; slot < size; slot++) vector[slot] = work[rowOfSlot[slot]];
    vector[size] = objective;
    for (let eta = 0; eta < this.etaSlots.length; eta++) this.apply(eta, vector);
    this.overhead += this.etas.entries / 2;
    let largest = 0;
    let least = Infinity;
    for (let slot = 0; slot < size; slot++) {
      if (vector[slot] === 0) continue;
      const magnitude = Math.abs(vector[slot]);
      if (magnitude > largest) largest = magnitude;
      if (magnitude < least) least = magnitude;
    }
    const noise = NOISE * Math.min(largest, 1);
    for (let slot = 0; least < noise && slot < size; slot++)
      if (Math.abs(vector[slot]) < noise) vector[slot] = 0;
  }

  private apply(eta: number, vector: Float64Array): void {
    const slot = this.etaSlots[eta];
    if (vector[slot] === 0) return;
    const step = vector[slot] / this.etaPivots[eta];
    this.etas.subtract(eta, step, vector);
    vector[slot] = -step;
  }
}

function factorOf({ matrix, constant, columns, pairs }: KktSystem, basic?: Int32Array): Factor {
  const turns = new Uint8Array(columns.length).fill(basic ? TURN.never : TURN.second, 0, 2 * pairs);
  // Idle free columns must not take the place of a pair, so the pairs go first only where there are none.
  const turn = basic && columns.length - pairs > constant.length ? TURN.second : TURN.first;
  for (const j of basic ?? []) turns[j] = turn;
  return new Factor(matrix, constant.length, pairs, turns);
}
