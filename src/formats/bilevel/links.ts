// The leader's variables whose names say that they are multipliers of the follower.

import type { MultiplierLink } from '../../model/kkt/bilevel.ts';
import type { Problem } from '../../model/problem.ts';
import { quote } from '../text/text.ts';

/** `r_dual`, with an index before the ending or after it: `r(1)_dual` or `r_dual(1)`. */
const DUAL_NAME = /^(.+)_dual([([].*)?$/;
const SIDE = /^(.+)_(lower|upper)$/;
const MOST_NAMED = 3;

interface Follower {
  readonly columns: readonly number[];
  readonly rows: readonly number[];
}

/** Without `linkDuals` there are none, and the names that would be links get a warning. */
export function findLinks(
  { columnNames, rowNames }: Problem,
  follower: Follower,
  linkDuals: boolean,
  warn: (reason: string) => void,
): MultiplierLink[] {
  const candidates = [...columnNames.keys()].filter((j) => DUAL_NAME.test(columnNames[j]));
  if (candidates.length === 0) return [];
  const rows = new Map(follower.rows.map((i) => [rowNames[i], i]));
  const columns = new Map(follower.columns.map((j) => [columnNames[j], j]));
  const links: MultiplierLink[] = [];
  const strays: number[] = [];
  for (const column of candidates) {
    const link = columns.has(columnNames[column]) ? undefined : meaningOf(columnNames[column], rows, columns);
    if (link) links.push({ column, ...link });
    else strays.push(column);
  }
  const list = (some: readonly number[]): string =>
    some
      .slice(0, MOST_NAMED)
      .map((j) => quote(columnNames[j]))
      .join(', ') + (some.length > MOST_NAMED ? ` and ${some.length - MOST_NAMED} more` : '');
  if (linkDuals && strays.length > 0) {
    warn(
      `not linked: ${list(strays)}; a link needs a leader's variable, named after a row or bound of the follower`,
    );
  }
  if (!linkDuals && links.length > 0) {
    const names = list(links.map(({ column }) => column));
    warn(
      `read as an ordinary variable of the leader: ${names}; if the follower's multiplier is meant, give --link-duals (linkDuals in the library)`,
    );
  }
  return linkDuals ? links : [];
}

function meaningOf(
  name: string,
  rows: ReadonlyMap<string, number>,
  columns: ReadonlyMap<string, number>,
): Omit<MultiplierLink, 'column'> | undefined {
  const [, stem, subscript = ''] = DUAL_NAME.exec(name) ?? [];
  const whole = rows.get(stem + subscript);
  if (whole !== undefined) return { of: 'row', index: whole };
  const [, owner, word] = SIDE.exec(stem) ?? [];
  if (owner === undefined) return undefined;
  const side = word === 'lower' ? 'lower' : 'upper';
  const [row, column] = [rows.get(owner + subscript), columns.get(owner + subscript)];
  if (row !== undefined) return { of: 'row', index: row, side };
  return column === undefined ? undefined : { of: 'bound', index: column, side };
}
