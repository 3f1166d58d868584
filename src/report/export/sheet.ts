import type { Table } from 'apache-arrow';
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
}

/** A table on its way to a file, the terminal or the report. */
export interface Sheet {
  readonly title: string;
  readonly columns: readonly SheetColumn[];
  readonly length: number;
  /** The rows, some thousands at a time, so that a large table is never held as objects. */
  chunks(): Iterable<readonly (readonly Cell[])[]>;
}

export function cellText(cell: Cell, { digits }: SheetColumn): string {
  if (typeof cell === 'boolean') return cell ? 'yes' : 'no';
  return typeof cell === 'string' ? cell : formatNumber(cell, digits);
}

export function isNumeric({ kind }: SheetColumn): boolean {
  return kind === 'number' || kind === 'count';
}

/** The rows of result tables. With `compact`, the columns that hold nothing are left out. */
export function resultSheet(name: TableName, tables: readonly Table[], compact: boolean): Sheet {
  const length = tables.reduce((total, table) => total + table.numRows, 0);
  const isUsed = (column: string): boolean =>
    length === 0 || tables.some((table) => (table.getChild(column)?.nullCount ?? 0) < table.numRows);
  const columns = Object.entries<ColumnKind>(COLUMNS[name])
    .filter(([column]) => !compact || isUsed(column))
    .map(([column, kind]) => ({ name: column, heading: column, kind }));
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
