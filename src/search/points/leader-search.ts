// Local search over the leader's choice. The followers' responses are traced exactly along a whole line, so a
// step goes to the best point of that line, jumps included. An LP then finds the best point at which all the
// bases stay optimal. From a local optimum, a random kick starts the next descent.

import { objectiveAt, type PairedProgram } from '../../model/program.ts';
import { dot } from '../../model/sparse.ts';
import type { Solver } from '../../solver/solver.ts';
import { composeRow, LeaderSpace, normalised } from '../kkt/leader-space.ts';
import { Response, TIE } from '../kkt/response.ts';
import { rowAt, SLACK, SmallLp } from '../kkt/small-lp.ts';
import { checkedPoint, likelyPlaces, type Structure, unlessLost } from '../kkt/structure.ts';
import type { Incumbent } from '../tree/search-state.ts';

/** With more columns than this, a leader has too many lines to search. */
export const MOST_LEADER_COLUMNS = 200;
/** A step must gain this share of the objective. */
const LEAST_GAIN = 1e-9;
/** The limits of a compass search: its step, as a share of a column's range, and its rounds. */
const LEAST_STEP = 1e-5;
const MOST_ROUNDS = 40;

export class LeaderSearch {
  best: Incumbent | null = null;
  private readonly program: PairedProgram;
  private readonly structure: Structure;
  private readonly solver: Solver;
  private readonly space: LeaderSpace;
  private readonly lp: SmallLp;
  private readonly responses: Response[] = [];
  /** Per follower and quantity, its row in the leader's space. */
  private readonly quantities: Float64Array[][];
  private readonly point: Float64Array;
  /** The best local optimum, which may break what the followers' systems leave out. */
  private home: { point: Float64Array; value: number } | null = null;
  private seed = 1;

  /** Null if no choice was found to which all followers respond. */
  static open(program: PairedProgram, structure: Structure, solver: Solver): LeaderSearch | null {
    if (LeaderSpace.sizeOf(structure.leader.program) > MOST_LEADER_COLUMNS) return null;
    const search = new LeaderSearch(program, structure, solver);
    return likelyPlaces(search.space.box).some((place) => unlessLost(() => search.start(place)))
      ? search
      : null;
  }

  private constructor(program: PairedProgram, structure: Structure, solver: Solver) {
    this.program = program;
    this.structure = structure;
    this.solver = solver;
    this.space = new LeaderSpace(structure.leader.program);
    this.lp = new SmallLp(this.space.size);
    this.point = new Float64Array(this.space.size);
    this.quantities = structure.systems.map(({ quantities }) => this.space.rowsOf(quantities));
  }

  /** Descends until `patience` descents in a row have gained nothing, or `shouldStop` says so. */
  improve(patience: number, shouldStop: () => boolean, onPoint?: (point: Incumbent) => void): void {
    const isOver = (): boolean => shouldStop() || this.solver.deadline.expired;
    unlessLost(() => {
      for (let idle = 0; idle <= patience && !isOver(); idle++) {
        const { best } = this;
        if (this.home) this.kick(this.home.point);
        if (this.program.hessian) this.descendBySteps(isOver);
        else this.descend(isOver);
        const { value, home } = this;
        const gains = home === null || isBelow(value, home.value);
        if (home === null || !isBelow(home.value, value)) this.home = { point: this.point.slice(), value };
        // A better local optimum may have broken the rows that are left out.
        if (gains || best === null || isBelow(value + this.program.offset, best.objective)) this.record();
        if (this.best && this.best !== best) onPoint?.(this.best);
        if (gains) idle = 0;
      }
    });
  }

  /** Without the program's offset. */
  private get value(): number {
    if (this.program.hessian) return this.record() - this.program.offset;
    return this.responses.reduce(
      (total, { objective }) => total + objective,
      rowAt(this.space.cost, 0, this.point),
    );
  }

  private start(place: Float64Array): boolean {
    const { space, lp, point, responses } = this;
    point.set(place);
    if (leastOf(space.rows, point) < -SLACK) {
      const towards = Float64Array.from([
        ...place.map((at, j) => space.box.lower[j] + space.box.upper[j] - 2 * at),
        0,
      ]);
      if (lp.minimise(towards, 0, space.box, [space.rows]) === Infinity) return false;
      point.set(lp.point);
    }
    responses.length = 0;
    for (const [b, system] of this.structure.systems.entries()) {
      const t = Float64Array.from(this.quantities[b], (row) => rowAt(row, 0, point));
      const response = this.solver.deadline.expired ? null : Response.open(system, [t], this.solver.deadline);
      if (response === null) return false;
      responses.push(response);
    }
    this.record();
    return true;
  }

  /** The objective at the current point, which is kept if it is the best; Infinity if it is not feasible. */
  private record(): number {
    const { program, structure, space, solver } = this;
    const tableaux = this.responses.map(({ tableau }) => tableau);
    const { feasibility } = solver.settings.tolerances;
    const x = checkedPoint(program, structure, space.choiceAt(this.point), tableaux, feasibility);
    const objective = x ? objectiveAt(program, x) : Infinity;
    if (x && objective < (this.best?.objective ?? Infinity)) this.best = { x, objective };
    return objective;
  }

  /** Searches along each axis, and as many random diagonals, until a whole round gains nothing. */
  private descend(isOver: () => boolean): void {
    const { size } = this.space;
    const first = Math.floor(this.random() * size);
    this.polish();
    for (let turn = 0, idle = 0; idle < size + Math.min(size - 1, 2) && !isOver(); turn++, idle++) {
      const isAxis = idle < size;
      const direction = this.point.map(
        (_, j) => +(isAxis ? j === (first + turn) % size : this.random() < 0.5),
      );
      const before = this.value;
      this.searchLine(direction);
      this.polish();
      if (isBelow(this.value, before)) idle = isAxis ? 0 : -1;
    }
  }

  /** Compass search, for a quadratic objective, which the lines and the LP do not know. */
  private descendBySteps(isOver: () => boolean): void {
    const { lower, upper } = this.space.box;
    let [here, least] = [this.point.slice(), this.value];
    for (let step = 1, round = 0; step >= LEAST_STEP && round < MOST_ROUNDS; round++) {
      const before = least;
      for (let turn = 0; turn < 2 * (here.length + 1) && !isOver(); turn++) {
        const [axis, change] = [turn >> 1, turn % 2 ? step : -step];
        const moves = (j: number): boolean => j === axis || axis === here.length;
        this.moveTo(
          here.map((at, j) => (moves(j) ? Math.min(Math.max(at + change, lower[j]), upper[j]) : at)),
        );
        const { value } = this;
        if (isBelow(value, least)) [here, least] = [this.point.slice(), value];
      }
      if (least === before) step /= 4;
    }
    this.moveTo(here);
  }

  /** Moves a few columns of the point to a bound, or to the level of another. */
  private kick(from: Float64Array): void {
    const { lower, upper } = this.space.box;
    const share = this.random() ** 2;
    const certain = Math.floor(this.random() * from.length);
    const target = from.map((at, j) => {
      if (j !== certain && this.random() > share) return at;
      const draw = this.random();
      const other = from[Math.floor(this.random() * from.length)];
      if (draw < 0.6) return draw < 0.3 ? lower[j] : upper[j];
      return draw < 0.8
        ? Math.min(Math.max(other, lower[j]), upper[j])
        : lower[j] + this.random() * (upper[j] - lower[j]);
    });
    this.moveTo(from);
    this.moveTo(target);
  }

  private searchLine(direction: Float64Array): void {
    const { responses, space } = this;
    const opposite = direction.map((value) => -value);
    const [back, forth] = [this.room(opposite), this.room(direction)];
    if (!(back + forth > TIE && back + forth < Infinity)) return;
    const ends: number[] = [];
    const traces = responses.map((response, b) => {
      const segments: number[] = [];
      const start = -response.move(this.along(b, opposite), back);
      const length = response.move(this.along(b, direction), forth - start, (from, to, value, slope) => {
        segments.push(start + from, start + to, value, slope);
      });
      ends.push(start + length);
      return segments;
    });
    const best = bestPlace(traces, dot(direction, space.cost));
    for (const [b, response] of responses.entries())
      response.move(this.along(b, opposite), Math.max(0, ends[b] - best));
    for (let j = 0; j < direction.length; j++) this.point[j] += best * direction[j];
  }

  /** Goes to the best point at which all the bases stay optimal. */
  private polish(): void {
    const { space, lp } = this;
    const cost = space.cost.slice();
    const rows: number[] = [];
    const row = new Float64Array(space.size + 1);
    for (const [b, { tableau }] of this.responses.entries()) {
      const vectors = [...tableau.rates, tableau.constant];
      const own = new Float64Array(vectors.length);
      const compose = (slot: number): Float64Array => {
        for (let q = 0; q < own.length; q++) own[q] = vectors[q][slot];
        return composeRow(own, 0, this.quantities[b], row);
      };
      for (let slot = 0; slot < tableau.basic.length; slot++)
        if (tableau.rates.some((rate) => Math.abs(rate[slot]) > SLACK))
          rows.push(...normalised(compose(slot)));
      for (const [j, value] of compose(tableau.basic.length).entries()) cost[j] += value;
    }
    if (isBelow(lp.minimise(cost, 0, space.box, [space.rows, Float64Array.from(rows)]), this.value))
      this.moveTo(lp.point);
  }

  /** Goes as far towards the target as the leader's rows and the followers allow. */
  private moveTo(target: Float64Array): void {
    const direction = target.map((at, j) => at - this.point[j]);
    const reached = this.responses.map((response, b) =>
      response.move(this.along(b, direction), Math.min(1, this.room(direction))),
    );
    const least = Math.min(...reached);
    const opposite = direction.map((value) => -value);
    for (const [b, response] of this.responses.entries())
      if (reached[b] > least) response.move(this.along(b, opposite), reached[b] - least);
    for (let j = 0; j < direction.length; j++) this.point[j] += least * direction[j];
  }

  private along(follower: number, direction: Float64Array): Float64Array {
    return Float64Array.from(this.quantities[follower], (row) => dot(direction, row));
  }

  /** How far the leader's own box and rows let it go. */
  private room(direction: Float64Array): number {
    const { box, rows, size } = this.space;
    let room = Infinity;
    for (const [j, rate] of direction.entries())
      if (Math.abs(rate) > SLACK)
        room = Math.min(room, ((rate > 0 ? box.upper : box.lower)[j] - this.point[j]) / rate);
    for (let start = 0; start < rows.length; start += size + 1) {
      const rate = dot(direction, rows.subarray(start));
      if (rate < -SLACK) room = Math.min(room, rowAt(rows, start, this.point) / -rate);
    }
    return Math.max(0, room);
  }

  /** Park and Miller's generator, so that runs repeat. */
  private random(): number {
    this.seed = (this.seed * 48_271) % 0x7fff_ffff;
    return this.seed / 0x7fff_ffff;
  }
}

function isBelow(value: number, other: number): boolean {
  return other === Infinity ? value < other : value < other - LEAST_GAIN * Math.abs(other);
}

function leastOf(rows: Float64Array, point: Float64Array): number {
  let least = Infinity;
  for (let start = 0; start < rows.length; start += point.length + 1)
    least = Math.min(least, rowAt(rows, start, point));
  return least;
}

/** The place with the least sum, or else 0. A trace lists its segments as from, to, value and slope. */
function bestPlace(traces: readonly number[][], ownSlope: number): number {
  const places = Float64Array.from([
    0,
    ...traces.flatMap((trace) => trace.filter((_, k) => k % 4 < 2)),
  ]).sort();
  const totals = places.map((place) => ownSlope * place);
  for (const trace of traces) {
    let first = 0;
    for (const [at, place] of places.entries()) {
      while (first < trace.length && trace[first + 1] < place - TIE / 2) first += 4;
      let least = Infinity;
      for (let k = first; k < trace.length && trace[k] <= place + TIE / 2; k += 4)
        least = Math.min(least, trace[k + 2] + trace[k + 3] * (place - trace[k]));
      totals[at] += least;
    }
  }
  let best = places.indexOf(0);
  for (const [at, total] of totals.entries()) if (isBelow(total, totals[best])) best = at;
  return places[best];
}
