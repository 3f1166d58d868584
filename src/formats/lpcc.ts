// The compact LPCC format of Yu, Mitchell and Pang (2019): a stream of numbers that gives
//   min c'x + d'y   s.t.   Ax + By >= b,   x >= 0,   0 <= y ⟂ q + Nx + My >= 0
// as n m k, then c, d, b and q, then A, B, N and M in compressed rows.

import { fromMatrices } from '../model/builder/matrix-form.ts';
import type { InputError } from '../model/errors.ts';
import type { Problem } from '../model/problem.ts';
import type { SparseMatrix } from '../model/sparse.ts';
import type { Format } from './format.ts';
import { LIMITS } from './limits.ts';
import { NumberStream } from './text/number-stream.ts';
import type { Source } from './text/source.ts';

export const lpcc: Format = {
  title: 'compact LPCC',
  extensions: ['.dat', '.txt'],
  recognises: (head) => /^[\s[]*\d+(\.0*)?[\s,]+\d+(\.0*)?[\s,]+\d+(\.0*)?([\s,\]]|$)/.test(head),
  read: readLpcc,
};

function readLpcc(source: Source): Problem {
  const stream = new NumberStream(source);
  const [n, m, k] = ['n', 'm', 'k'].map((name) => stream.whole(name, Number.MAX_SAFE_INTEGER));
  if (n + m > LIMITS.entities || k > LIMITS.entities) {
    throw stream.error('limit', `the header claims more than ${LIMITS.entities} variables or rows`);
  }
  const c = stream.numbers('c', n);
  const d = stream.numbers('d', m);
  const b = stream.numbers('b', k, true);
  const q = stream.numbers('q', m);
  const A = readMatrix(stream, 'A', k, n);
  const B = readMatrix(stream, 'B', k, m);
  const N = readMatrix(stream, 'N', m, n);
  const M = readMatrix(stream, 'M', m, m);
  stream.finish('M');
  return fromMatrices({ c, d, b, q, A, B, N, M });
}

function readMatrix(stream: NumberStream, name: string, height: number, width: number): SparseMatrix {
  const fault = (reason: string): InputError => stream.error('syntax', `matrix ${name} ${reason}`);
  const [rows, columnCount, size] = [0, 1, 2].map(() => stream.whole(`the size of ${name}`, 2 ** 31 - 1));
  if (rows !== height || columnCount !== width) {
    throw fault(`is ${rows} by ${columnCount}, but the header makes it ${height} by ${width}`);
  }
  const offsets = stream.wholes(`the row offsets of ${name}`, height, size);
  const counts = stream.wholes(`the row counts of ${name}`, height, size);
  const starts = new Int32Array(height + 1);
  for (let i = 0; i < height; i++) {
    if (counts[i] > 0 && offsets[i] !== starts[i]) {
      throw fault(`starts row ${i + 1} at ${offsets[i]}, but the rows before it hold ${starts[i]} entries`);
    }
    if (starts[i] + counts[i] > size)
      throw fault(`has more entries in its rows than the ${size} it declares`);
    starts[i + 1] = starts[i] + counts[i];
  }
  if (starts[height] !== size) throw fault(`declares ${size} entries, but its rows hold ${starts[height]}`);
  const columns = stream.wholes(`the column indices of ${name}`, size, width - 1);
  return { starts, columns, values: stream.numbers(`the values of ${name}`, size) };
}
