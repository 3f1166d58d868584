// The vertices of one block's frontier, each as what changed at it. Points between the ends of an edge, and
// turns that only change the basis, are left out.

import { slabFloats } from '../../../../model/slab.ts';
import type { Solver } from '../../../../solver/solver.ts';
import { IndexSet, NO_INDICES } from '../index-set.ts';
import { Bicriteria, OutOfTime, type PenalisedProgram, SAME_L } from './bicriteria.ts';
import { isTurn, moveBetween, reachOf } from './move.ts';
import { type Stop, stopsOf } from './stops.ts';

/** A value that changes by less, relatively, stays as it is. */
const ROUNDING = 1e-14;
/** A smaller relative change is no proof that a column varies over a face. */
const JITTER = 1e-10;

/** A solution that is optimal from L up to the block's next vertex. It is plain data. */
export interface Vertex {
  readonly L: number;
  /** The columns that differ from the previous vertex, or at first from zero, and their values. */
  readonly columns: Int32Array;
  readonly values: Float64Array;
  /** Whether the optimal face at L is just the edge from the previous vertex. */
  readonly isEdge: boolean;
  /**
   * The block keeps a set with at least the columns that vary over its optimal face, other than along such
   * an edge. `loosened` join it at L, and `settled` leave it just after L.
   */
  readonly loosened: Int32Array;
  readonly settled: Int32Array;
}

/** What a walk is for. It is plain data. */
export interface Route {
  readonly from: number;
  readonly to: number;
  /** The ascending values of L whose solutions are wanted; null for every L, with what moves on its face. */
  readonly Ls: readonly number[] | null;
}

export interface BlockPath {
  /** An L from which the block has an optimum, and the least one if it is above the route's start; or Infinity. */
  readonly first: number | 'infeasible';
  /** The vertex at `first`, and those before the route's end. It throws OutOfTime where the deadline cuts it. */
  readonly vertices: Iterator<Vertex, void>;
}

/** Solves the block's root. The rest of the walk is done as the vertices are taken. */
export function walkBlock(program: PenalisedProgram, route: Route, solver: Solver): BlockPath {
  if (solver.deadline.expired) throw new OutOfTime();
  const criteria = new Bicriteria(program, solver.openLinear(program));
  const first = criteria.firstBoundedL(Math.min(route.from, criteria.largeL));
  const isEmpty = first === 'infeasible' || first >= route.to;
  if (isEmpty) criteria.engine.dispose();
  return { first, vertices: isEmpty ? [].values() : verticesOf(criteria, first, route, solver) };
}

function* verticesOf(
  criteria: Bicriteria,
  first: number,
  { to, Ls }: Route,
  { deadline }: Solver,
): Generator<Vertex, void> {
  const held = new HeldVertex(criteria.program, Ls === null);
  for (const stop of stopsOf(criteria, first, to, Ls)) {
    if (deadline.expired) throw new OutOfTime();
    if (!held.differsFrom(stop)) continue;
    if (held.L !== null && stop.L > held.L * (1 + SAME_L)) yield held.release();
    held.take(stop);
  }
  criteria.engine.dispose();
  yield held.release();
}

/** The latest vertex, which is not final until a stop at a larger L differs from it. */
class HeldVertex {
  /** Null while there is none. */
  L: number | null = null;
  private readonly program: PenalisedProgram;
  private readonly hasFaces: boolean;
  private readonly x: Float64Array;
  /** Where the latest stop may differ from x. */
  private readonly pending: IndexSet;
  private readonly changed: IndexSet;
  private readonly movable: IndexSet;
  private readonly movableAfter: IndexSet;
  private loosened: number[] = [];
  private isFirst = true;
  private isEdge = false;
  private reach = 0;

  constructor(program: PenalisedProgram, hasFaces: boolean) {
    const n = program.cost.length;
    this.program = program;
    this.hasFaces = hasFaces;
    this.x = slabFloats(n);
    this.pending = new IndexSet(n);
    this.changed = new IndexSet(n);
    this.movable = new IndexSet(hasFaces ? n : 0);
    this.movableAfter = new IndexSet(hasFaces ? n : 0);
  }

  differsFrom({ L, x, changed }: Stop): boolean {
    this.pending.addAll(changed);
    const differs =
      this.L === null || isTurn(moveBetween(this.program, this.x, x, this.pending.view(), this.reach), L);
    this.reach = Math.max(this.reach, reachOf(x, changed));
    return differs;
  }

  take(stop: Stop): void {
    const { x, pending, changed } = this;
    const isFresh = this.L === null;
    // Two edges at one L make a face of their own, whatever each solve saw of it.
    if (!isFresh && this.isEdge) this.loosen(changed.view());
    this.isEdge = this.hasFaces && isFresh && !this.isFirst && stop.freedom() <= 1;
    const loosensMoved = this.hasFaces && !this.isEdge && !(isFresh && this.isFirst);
    const unit = Math.min(1, this.reach);
    for (let k = 0; k < pending.size; k++) {
      const j = pending.items[k];
      const step = Math.abs(stop.x[j] - x[j]);
      if (step <= ROUNDING * Math.abs(x[j])) continue;
      if (loosensMoved && step > JITTER * unit) this.loosenOne(j);
      x[j] = stop.x[j];
      changed.add(j);
    }
    pending.clear();
    this.L ??= stop.L;
    if (!this.hasFaces) return;
    this.movableAfter.clear();
    if (this.isEdge) return;
    this.loosen(stop.movableAt());
    this.movableAfter.addAll(stop.movableAfter());
    this.loosen(this.movableAfter.view());
  }

  release(): Vertex {
    const { changed, movable, movableAfter, x } = this;
    const columns = changed.copy();
    const values = slabFloats(columns.length);
    for (let k = 0; k < columns.length; k++) values[k] = x[columns[k]];
    const settled: number[] = [];
    for (let k = movable.size - 1; k >= 0; k--) {
      const j = movable.items[k];
      if (movableAfter.has(j)) continue;
      settled.push(j);
      movable.delete(j);
    }
    const vertex = {
      L: this.L ?? 0,
      columns,
      values,
      isEdge: this.isEdge,
      loosened: packed(this.loosened),
      settled: packed(settled),
    };
    changed.clear();
    this.loosened = [];
    this.L = null;
    this.isFirst = false;
    return vertex;
  }

  private loosen(columns: Int32Array): void {
    for (let k = 0; k < columns.length; k++) this.loosenOne(columns[k]);
  }

  private loosenOne(column: number): void {
    if (this.movable.has(column)) return;
    this.movable.add(column);
    this.loosened.push(column);
  }
}

function packed(indices: readonly number[]): Int32Array {
  return indices.length === 0 ? NO_INDICES : new Int32Array(indices);
}
