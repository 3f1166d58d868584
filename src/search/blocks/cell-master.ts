// The leader's own program with a binary for each cell of each block. A block's quantities are the sum of one
// copy per cell, which is zero unless that cell is chosen: the convex hull of its value function (Balas 1985).

import { Draft } from '../../model/draft.ts';
import type { PairedProgram } from '../../model/program.ts';
import { type Box, rowAt, SLACK, SmallLp } from '../kkt/small-lp.ts';
import type { Structure } from '../kkt/structure.ts';
import { boxOf, cellCount, type ValueFunction } from './cells.ts';

export interface CellMaster {
  /** The leader's columns come first. */
  readonly program: PairedProgram;
  /** Per block, the cell that a solution chooses. */
  cellsAt(x: Float64Array): number[];
}

/** A cell, and the least box around it. */
interface Piece extends Box {
  readonly cell: number;
  readonly objective: Float64Array;
  /** Those that the box does not stand for. */
  readonly facets: Float64Array[];
}

export function cellMaster({ leader, systems }: Structure, functions: readonly ValueFunction[]): CellMaster {
  const draft = new Draft(leader.program);
  const choices = systems.map((system, b) => {
    const pieces = undominated(piecesOf(functions[b], boxOf(system)));
    const sums = system.quantities.map(({ columns, values }) => ({
      columns: [...columns],
      values: [...values],
    }));
    const binaries = pieces.map((piece) => addPiece(draft, piece, sums));
    draft.addRow('', { columns: binaries, values: binaries.map(() => 1) }, 1, 1);
    for (const [q, { offset }] of system.quantities.entries()) draft.addRow('', sums[q], -offset, -offset);
    return pieces.map(({ cell }, k) => ({ cell, binary: binaries[k] }));
  });
  return {
    program: { ...draft.finishProgram(), left: leader.program.left, right: leader.program.right },
    cellsAt: (x) =>
      choices.map((pieces) => pieces.reduce((a, b) => (x[b.binary] > x[a.binary] ? b : a)).cell),
  };
}

/** Copy q is lower[q] * binary + width[q] * share[q], with 0 <= share <= binary. Returns the binary. */
function addPiece(draft: Draft, piece: Piece, sums: { columns: number[]; values: number[] }[]): number {
  const { lower, upper, objective, facets } = piece;
  const binary = draft.addColumn('', { upper: 1, integer: true, cost: rowAt(objective, 0, lower) });
  const shares = sums.flatMap((sum, q) => {
    sum.columns.push(binary);
    sum.values.push(-flushed(lower[q]));
    const width = upper[q] - lower[q];
    if (width <= SLACK) return [];
    const column = draft.addColumn('', { upper: 1, cost: objective[q] * width });
    draft.addRow('', { columns: [column, binary], values: [1, -1] }, -Infinity, 0);
    sum.columns.push(column);
    sum.values.push(-width);
    return { q, column, width };
  });
  for (const facet of facets) {
    const columns = [binary, ...shares.map(({ column }) => column)];
    const values = [rowAt(facet, 0, lower), ...shares.map(({ q, width }) => facet[q] * width)].map(flushed);
    draft.addRow('', { columns, values }, 0, Infinity);
  }
  return binary;
}

function piecesOf(traced: ValueFunction, box: Box): Piece[] {
  const size = box.lower.length;
  const lp = new SmallLp(size);
  const pieces: Piece[] = [];
  for (let cell = 0; cell < cellCount(traced); cell++) {
    const first = traced.starts[cell] + size + 1;
    const rows = traced.rows.subarray(first, traced.starts[cell + 1]);
    const least = (q: number, sign: number): number =>
      lp.minimise(
        Float64Array.from({ length: size + 1 }, (_, j) => (j === q ? sign : 0)),
        0,
        box,
        [rows],
      );
    const [lower, upper] = [box.lower.map((_, q) => least(q, 1)), box.upper.map((_, q) => -least(q, -1))];
    if (lower.includes(Infinity) || upper.includes(-Infinity)) continue;
    const facets = Array.from({ length: rows.length / (size + 1) }, (_, k) =>
      rows.subarray(k * (size + 1), (k + 1) * (size + 1)),
    ).filter((facet) => facet.subarray(0, size).filter((value) => value !== 0).length > 1);
    pieces.push({ cell, lower, upper, facets, objective: traced.rows.subarray(traced.starts[cell], first) });
  }
  return pieces;
}

/** Without the single points at which another piece does as well. */
function undominated(pieces: readonly Piece[]): Piece[] {
  const kept = new Set(pieces);
  for (const piece of pieces) {
    const point = piece.lower;
    if (point.some((at, q) => piece.upper[q] - at > SLACK)) continue;
    const value = rowAt(piece.objective, 0, point);
    const covers = (other: Piece): boolean =>
      other !== piece &&
      point.every((at, q) => at >= other.lower[q] - SLACK && at <= other.upper[q] + SLACK) &&
      other.facets.every((facet) => rowAt(facet, 0, point) >= -SLACK) &&
      rowAt(other.objective, 0, point) <= value + SLACK * Math.abs(value);
    if ([...kept].some(covers)) kept.delete(piece);
  }
  return [...kept];
}

function flushed(value: number): number {
  return Math.abs(value) > SLACK / 10 ? value : 0;
}
