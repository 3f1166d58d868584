// At most two neighbours of x_1, ..., x_n are non-zero exactly when, at each inner member k,
//   |x_1| + ... + |x_(k-1)|  ⟂  |x_(k+1)| + ... + |x_n|,
// which is the branching of Beale and Tomlin (1970). Running sums keep the size linear in n.

import type { InputError } from '../../model/errors.ts';
import { quote } from '../text/text.ts';
import type { Additions } from './additions.ts';

export interface Sos2Set {
  readonly name: string;
  /** Each column with its weight. The weights give the order. */
  readonly members: ReadonlyMap<number, number>;
  /** An error at the set's place in the file. */
  error(reason: string): InputError;
}

/** |x| is the sum of these columns, each times `sign`. */
interface Magnitude {
  readonly columns: readonly number[];
  readonly sign: number;
}

export function addSos2(additions: Additions, { name, members, error }: Sos2Set): void {
  if (members.size <= 2) return;
  const sorted = [...members].sort((a, b) => a[1] - b[1]);
  const tie = sorted.find(([, weight], k) => k > 0 && weight === sorted[k - 1][1]);
  if (tie)
    throw error(`two members of the SOS2 set ${quote(name)} have the weight ${tie[1]}, so it has no order`);
  const magnitudes = sorted.map(([column]) => magnitudeOf(additions, name, column));
  const heads = runningSums(additions, `${name}_head`, magnitudes.slice(0, -2));
  const tails = runningSums(additions, `${name}_tail`, magnitudes.slice(2).reverse()).reverse();
  for (const [k, head] of heads.entries())
    additions.draft.addSet(additions.name(`${name}_${k + 2}`), [head, tails[k]]);
}

function magnitudeOf(additions: Additions, set: string, column: number): Magnitude {
  const { draft } = additions;
  const [lower, upper] = [draft.lower[column], draft.upper[column]];
  if (lower >= 0 || upper <= 0) return { columns: [column], sign: lower >= 0 ? 1 : -1 };
  const name = `${set}_${draft.columnNames[column]}`;
  const columns = [
    additions.helper(`${name}_pos`, { upper }),
    additions.helper(`${name}_neg`, { upper: -lower }),
  ];
  draft.addRow(additions.name(`${name}_parts`), { columns: [column, ...columns], values: [1, -1, 1] }, 0, 0);
  return { columns, sign: 1 };
}

/** Columns for the sums of the first one, the first two, and so on. */
function runningSums(additions: Additions, name: string, magnitudes: readonly Magnitude[]): number[] {
  const sums: number[] = [];
  for (const [k, { columns, sign }] of magnitudes.entries()) {
    if (k === 0 && columns.length === 1 && sign === 1) {
      sums.push(columns[0]);
      continue;
    }
    const earlier = sums.slice(-1);
    const sum = additions.helper(`${name}${k + 1}`);
    const terms = {
      columns: [sum, ...earlier, ...columns],
      values: [-1, ...earlier.map(() => 1), ...columns.map(() => sign)],
    };
    additions.draft.addRow(additions.name(`${name}${k + 1}`), terms, 0, 0);
    sums.push(sum);
  }
  return sums;
}
