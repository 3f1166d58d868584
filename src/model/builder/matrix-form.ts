import { Draft } from '../draft.ts';
import { InputError } from '../errors.ts';
import type { Problem, Sense } from '../problem.ts';
import { rowCount, rowOf, type SparseMatrix } from '../sparse.ts';
import { validateProblem } from '../validate.ts';

/** An array of dense rows, or compressed sparse rows. */
export type Matrix = readonly ArrayLike<number>[] | SparseMatrix;

/**
 * min c'x + d'y + z'Qz / 2 with z = (x, y), subject to Ax + By >= b, x >= 0 and
 * 0 <= y ⟂ q + Nx + My >= 0. An omitted matrix is zero. The variables are named x1, x2, ..., y1, y2, ...
 */
export interface MatrixForm {
  readonly name?: string;
  readonly sense?: Sense;
  readonly c: ArrayLike<number>;
  readonly d: ArrayLike<number>;
  readonly A?: Matrix;
  readonly B?: Matrix;
  readonly b?: ArrayLike<number>;
  readonly q: ArrayLike<number>;
  readonly N?: Matrix;
  readonly M?: Matrix;
  readonly Q?: Matrix;
  /** Positions in z, from 0, of the integer variables. */
  readonly integers?: readonly number[];
}

const FIELDS = ['name', 'sense', 'c', 'd', 'A', 'B', 'b', 'q', 'N', 'M', 'Q', 'integers'];

interface Row {
  readonly columns: number[];
  readonly values: number[];
}

export function fromMatrices(form: MatrixForm): Problem {
  const unknown = Object.keys(form).find((field) => !FIELDS.includes(field));
  if (unknown !== undefined) throw invalid(`the matrix form has no field "${unknown}"`);
  const missing = (['c', 'd', 'q'] as const).find((field) => form[field]?.length === undefined);
  if (missing !== undefined) throw invalid(`the matrix form needs the list ${missing}`);
  const { c, d, q, b = [] } = form;
  const [n, m, k] = [c.length, d.length, b.length];
  if (q.length !== m) throw invalid(`q has ${q.length} entries, but d has ${m}`);
  const draft = new Draft();
  draft.name = form.name ?? 'model';
  draft.sense = form.sense ?? 'min';
  if (draft.sense !== 'min' && draft.sense !== 'max') throw invalid('sense must be "min" or "max"');
  for (let j = 0; j < n; j++) draft.addColumn(`x${j + 1}`, { cost: c[j] ?? Number.NaN });
  for (let j = 0; j < m; j++) draft.addColumn(`y${j + 1}`, { cost: d[j] ?? Number.NaN });
  for (const j of form.integers ?? []) {
    if (draft.integer[j] === undefined)
      throw invalid(`integers holds ${j}, but there are ${n + m} variables`);
    draft.integer[j] = 1;
  }

  const [rows, pairs, products] = [emptyRows(k), emptyRows(m), emptyRows(form.Q ? n + m : 0)];
  appendBlock(rows, 'A', form.A, n, 0);
  appendBlock(rows, 'B', form.B, m, n);
  appendBlock(pairs, 'N', form.N, n, 0);
  appendBlock(pairs, 'M', form.M, m, n);
  appendBlock(products, 'Q', form.Q, n + m, 0);
  for (const [i, row] of rows.entries()) draft.addRow(`row${i + 1}`, row, b[i] ?? Number.NaN, Infinity);
  for (const [i, row] of pairs.entries()) draft.addPair(`g${i + 1}`, n + i, row, q[i] ?? Number.NaN);
  for (const [i, row] of products.entries()) {
    for (const [at, j] of row.columns.entries()) draft.addProduct(i, j, row.values[at] / 2);
  }
  return validateProblem(draft.finish());
}

function emptyRows(count: number): Row[] {
  return Array.from({ length: count }, () => ({ columns: [], values: [] }));
}

function appendBlock(
  rows: Row[],
  name: string,
  block: Matrix | undefined,
  width: number,
  shift: number,
): void {
  if (block === undefined) return;
  if ('starts' in block && !coversEntries(block)) {
    throw invalid(`the starts of ${name} must rise from 0 to the number of its columns and values`);
  }
  const height = 'starts' in block ? rowCount(block) : block.length;
  if (height !== rows.length) throw invalid(`${name} has ${height} rows, but needs ${rows.length}`);
  for (const [i, row] of rows.entries()) {
    const { columns, values } = 'starts' in block ? rowOf(block, i) : { columns: null, values: block[i] };
    if (columns ? columns.some((j) => j < 0 || j >= width) : values.length !== width) {
      throw invalid(`row ${i + 1} of ${name} does not fit its ${width} columns`);
    }
    for (let at = 0; at < values.length; at++) {
      if (values[at] === 0) continue;
      row.columns.push(shift + (columns ? columns[at] : at));
      row.values.push(values[at] ?? Number.NaN);
    }
  }
}

function coversEntries({ starts, columns, values }: SparseMatrix): boolean {
  const rises = starts.every((start, i) => (i === 0 ? start === 0 : start >= starts[i - 1]));
  return rises && starts.at(-1) === columns.length && columns.length === values.length;
}

function invalid(reason: string): InputError {
  return new InputError('invalid-model', reason);
}
