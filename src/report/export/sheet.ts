import type { Table } from 'apache-arrow';
import { InputError } from '../../model/errors.ts';
import { unknownName } from '../../model/suggest.ts';
import { COLUMNS, type ColumnKind, type TableName } from '../../results/columns.ts';
import { formatNumber } from '../../statistics/number-text.ts';

export type Cell = string | number | boolean | null;

export interface SheetColumn {
  /** For programs. */
  readonly name: string;
  /** For readers. */
  readonly heading: string;
  readonly kind: ColumnKind;
  /** The significant digits that a reader is shown. */
  readonly digits?: number;
  /** A reader is shown the number times this: 100 for a share in per cent. */
  readonly scale?: number;
  /** A heading above those of several neighbouring columns. */
  readonly group?: string;
  /** It tells the rows apart, so each part of a table that is split repeats it. */
  readonly isKey?: boolean;
  /** For the legend. */
  readonly meaning?: string;
}

/** A table on its way to a file, the terminal or the report. */
export interface Sheet {
  readonly title: string;
  readonly columns: readonly SheetColumn[];
  readonly length: number;
  /** The rows, some thousands at a time, so that a large table is never held as objects. */
  chunks(): Iterable<readonly (readonly Cell[])[]>;
  /** Whether a reader sees the cell in bold. */
  isBest?(row: number, column: SheetColumn): boolean;
}

/** Programs get every column by a fixed name, and readers a choice of them. */
export type Audience = 'programs' | 'readers';

export function cellText(cell: Cell, { digits, scale = 1 }: SheetColumn): string {
  if (typeof cell === 'boolean') return cell ? 'yes' : 'no';
  return typeof cell === 'string' ? cell : formatNumber(cell && cell * scale, digits);
}

/** For a table with one line of headings. */
export function fullHeading({ group, heading }: SheetColumn): string {
  return group === undefined ? heading : `${group} ${heading}`;
}

/** The same rows with these columns, in this order. */
export function withColumns(sheet: Sheet, names: readonly string[]): Sheet {
  const known = sheet.columns.map(({ name }) => name);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined) throw new InputError('usage', unknownName('column', unknown, known));
  const places = [...new Set(names)].map((name) => known.indexOf(name));
  return {
    ...sheet,
    columns: places.map((c) => sheet.columns[c]),
    *chunks(): Iterable<Cell[][]> {
      for (const rows of sheet.chunks()) yield rows.map((row) => places.map((c) => row[c]));
    },
  };
}

export function isNumeric({ kind }: SheetColumn): boolean {
  return kind === 'number' || kind === 'count';
}

const KEYS: Readonly<Record<TableName, readonly string[]>> = {
  runs: ['instance', 'method'],
  points: ['instance', 'L'],
  frontier: ['instance', 'kind'],
  solutions: ['instance', 'method', 'variable'],
};

/** The rows of result tables. With `compact`, the columns that hold nothing are left out. */
export function resultSheet(name: TableName, tables: readonly Table[], compact: boolean): Sheet {
  const length = tables.reduce((total, table) => total + table.numRows, 0);
  const isUsed = (column: string): boolean =>
    length === 0 || tables.some((table) => (table.getChild(column)?.nullCount ?? 0) < table.numRows);
  const columns = Object.entries<ColumnKind>(COLUMNS[name])
    .filter(([column]) => !compact || isUsed(column))
    .map(([column, kind]) => ({ name: column, heading: column, kind, isKey: KEYS[name].includes(column) }));
  return {
    title: name,
    columns,
    length,
    *chunks(): Iterable<Cell[][]> {
      for (const batch of tables.flatMap((table) => table.batches)) {
        const values = columns.map((column): Cell[] => [...(batch.getChild(column.name) ?? [])]);
        if (batch.numRows > 0) yield values[0].map((_, row) => values.map((column) => column[row]));
      }
    },
  };
}
