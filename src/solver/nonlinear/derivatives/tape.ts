// Lays an expression graph out for assembly/tape.ts. A slot is a column, or the number of columns plus a node.
// Every sparsity pattern, and the target of every addition, is worked out here once.

import { type ExpressionGraph, PRODUCT, SUM } from '../../../model/nonlinear/graph.ts';
import type { SparseMatrix } from '../../../model/sparse.ts';
import { tooLarge } from '../kernel.ts';

export interface Tape {
  /** The graph's operands, as slots. */
  readonly operands: Int32Array;
  /** The gradient of slot s has the columns `patterns` from `patternStarts[s]` up to `patternStarts[s + 1]`. */
  readonly patternStarts: Int32Array;
  readonly patterns: Int32Array;
  /** For each node, operand and entry of the operand's gradient in turn: the entry that it adds to. */
  readonly gradientTargets: Int32Array;
}

/** The lower triangle of the Hessian of the Lagrangian, with no place twice. */
export interface HessianPattern {
  readonly firsts: Int32Array;
  readonly seconds: Int32Array;
  /** The place of each term that the kernel adds, and then of each entry in the constant Hessian's lower triangle. */
  readonly targets: Int32Array;
}

const MOST_TERMS = 1e8;

export function layOutTape(graph: ExpressionGraph, columnCount: number): Tape {
  const { starts, columns } = graph.operands;
  const nodeCount = graph.operator.length;
  const operands = new Int32Array(columns.length);
  const patternStarts = new Int32Array(columnCount + nodeCount + 1);
  let patterns: Int32Array = new Int32Array(columnCount + 4 * columns.length);
  let targets: Int32Array = new Int32Array(4 * columns.length);
  for (let j = 0; j < columnCount; j++) {
    patterns[j] = j;
    patternStarts[j + 1] = j + 1;
  }
  const latest = new Int32Array(columnCount).fill(-1);
  let size = columnCount;
  let count = 0;
  for (let node = 0; node < nodeCount; node++) {
    const first = size;
    for (let at = starts[node]; at < starts[node + 1]; at++) {
      const slot = columns[at] < 0 ? ~columns[at] : columnCount + columns[at];
      operands[at] = slot;
      const more = patternStarts[slot + 1] - patternStarts[slot];
      if (size + more > patterns.length) patterns = widened(patterns, size + more);
      if (count + more > targets.length) targets = widened(targets, count + more);
      for (let p = patternStarts[slot]; p < patternStarts[slot + 1]; p++) {
        const j = patterns[p];
        if (latest[j] < first) {
          latest[j] = size;
          patterns[size++] = j;
        }
        targets[count++] = latest[j];
      }
    }
    patternStarts[columnCount + node + 1] = size;
  }
  return {
    operands,
    patternStarts,
    patterns: patterns.subarray(0, size),
    gradientTargets: targets.subarray(0, count),
  };
}

export function hessianPattern(
  graph: ExpressionGraph,
  tape: Tape,
  constant: SparseMatrix | null,
  columnCount: number,
): HessianPattern {
  const { patternStarts, patterns, operands } = tape;
  const { starts } = graph.operands;
  let most = constant?.values.length ?? 0;
  for (let node = 0; node < graph.operator.length; node++) {
    if (graph.operator[node] === SUM) continue;
    const a = operands[starts[node]];
    const b = operands[starts[node + 1] - 1];
    const length = patternStarts[a + 1] - patternStarts[a];
    most +=
      graph.operator[node] === PRODUCT
        ? length * (patternStarts[b + 1] - patternStarts[b])
        : (length * (length + 1)) / 2;
  }
  if (most > MOST_TERMS) throw tooLarge();
  const highs = new Int32Array(most);
  const lows = new Int32Array(most);
  let count = 0;
  for (let node = 0; node < graph.operator.length; node++) {
    if (graph.operator[node] === SUM) continue;
    const a = operands[starts[node]];
    const b = operands[starts[node + 1] - 1];
    for (let p = patternStarts[a]; p < patternStarts[a + 1]; p++) {
      const end = graph.operator[node] === PRODUCT ? patternStarts[b + 1] : p + 1;
      for (let q = patternStarts[b]; q < end; q++) {
        highs[count] = Math.max(patterns[p], patterns[q]);
        lows[count++] = Math.min(patterns[p], patterns[q]);
      }
    }
  }
  for (let i = 0; constant && i < columnCount; i++) {
    for (let at = constant.starts[i]; at < constant.starts[i + 1]; at++) {
      if (constant.columns[at] > i) continue;
      highs[count] = i;
      lows[count++] = constant.columns[at];
    }
  }
  return distinctPlaces(highs.subarray(0, count), lows, columnCount);
}

function distinctPlaces(highs: Int32Array, lows: Int32Array, size: number): HessianPattern {
  const head = new Int32Array(size).fill(-1);
  // Each term points at the next of its row, until its place is known.
  const targets = new Int32Array(highs.length);
  for (let k = 0; k < highs.length; k++) {
    targets[k] = head[highs[k]];
    head[highs[k]] = k;
  }
  const firsts: number[] = [];
  const seconds: number[] = [];
  const latest = new Int32Array(size).fill(-1);
  for (let i = 0; i < size; i++) {
    const first = firsts.length;
    for (let k = head[i]; k >= 0; ) {
      if (latest[lows[k]] < first) {
        latest[lows[k]] = firsts.push(i) - 1;
        seconds.push(lows[k]);
      }
      const next = targets[k];
      targets[k] = latest[lows[k]];
      k = next;
    }
  }
  return { firsts: new Int32Array(firsts), seconds: new Int32Array(seconds), targets };
}

function widened(array: Int32Array, needed: number): Int32Array {
  if (needed > MOST_TERMS) throw tooLarge();
  const wider = new Int32Array(2 * needed);
  wider.set(array);
  return wider;
}
