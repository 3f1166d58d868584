import type { ColumnOptions, Draft } from '../../model/draft.ts';
import type { Problem } from '../../model/problem.ts';
import { rowOf, SparseBuilder } from '../../model/sparse.ts';
import { UniqueNames } from '../../model/unique-names.ts';

/** Adds helper columns to a draft, under names that the file does not use. */
export class Additions {
  readonly draft: Draft;
  /** The model as the file's reader left it. */
  readonly stated: Problem;
  private readonly columnNames: UniqueNames;
  private readonly constraintNames: UniqueNames;
  private readonly slacks = new Map<number, { column: number; value: number }[]>();

  constructor(draft: Draft) {
    this.draft = draft;
    this.stated = draft.finish();
    const { columnNames, rowNames, pairs, sets } = this.stated;
    this.columnNames = new UniqueNames(columnNames);
    this.constraintNames = new UniqueNames([...rowNames, ...pairs.names, ...sets.names]);
  }

  /** For a new row, pair or set. */
  name(wanted: string): string {
    return this.constraintNames.claim(wanted);
  }

  helper(name: string, options?: ColumnOptions): number {
    return this.draft.addColumn(this.columnNames.claim(name), options);
  }

  addToRow(row: number, column: number, value: number): void {
    this.slacks.set(row, [...(this.slacks.get(row) ?? []), { column, value }]);
  }

  finish(): Problem {
    const problem = this.draft.finish();
    const rows = new SparseBuilder();
    for (let i = 0; i < problem.rowNames.length; i++) {
      const { columns, values } = rowOf(problem.rows, i);
      for (let at = 0; at < columns.length; at++) rows.add(columns[at], values[at]);
      for (const { column, value } of this.slacks.get(i) ?? []) rows.add(column, value);
      rows.endRow();
    }
    const own = this.stated.cost.length;
    const helpers = Int32Array.from({ length: problem.cost.length - own }, (_, k) => own + k);
    return { ...problem, rows: rows.finish(), helpers };
  }
}
