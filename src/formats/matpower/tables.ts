// The tables of a MATPOWER case: `mpc.bus = [ ... ]`, or `bus = [ ... ]` in version 1 of the format.

import { LIMITS } from '../limits.ts';
import { isCoefficient, parseNumber } from '../text/numbers.ts';
import type { Source } from '../text/source.ts';
import { quote } from '../text/text.ts';
import { JOINED, type Statement, statementsOf } from './statements.ts';

const TABLE_NAMES = ['baseMVA', 'bus', 'gen', 'branch', 'gencost', 'dcline'] as const;
export type TableName = (typeof TABLE_NAMES)[number];

/** A row of a table. Only the entries that are asked for have to be plain numbers. */
export class Row {
  readonly line: number;
  readonly entries: readonly string[];
  private readonly source: Source;

  constructor(source: Source, line: number, entries: readonly string[]) {
    this.source = source;
    this.line = line;
    this.entries = entries;
  }

  /** The entry in `column`, from 1 as in MATPOWER's manual. It may be infinite. */
  limit(column: number, name: string): number {
    const text = this.entries[column - 1];
    if (text === undefined) throw this.error(`the row ends before ${name}, its column ${column}`);
    const value = parseNumber(text);
    if (Number.isNaN(value)) throw this.error(`${name} is ${quote(text)}, which is not a plain number`);
    return value + 0;
  }

  number(column: number, name: string): number {
    const value = this.limit(column, name);
    if (!isCoefficient(value)) throw this.error(`${name} is ${value}, and must be finite`);
    return value;
  }

  error(reason: string, code: 'syntax' | 'invalid-model' | 'unsupported' = 'syntax'): Error {
    return this.source.error(code, reason, this.line);
  }
}

const REMEDY = "the file is read and never run, so write the case out with MATPOWER's savecase";

export function readTables(source: Source): Map<TableName, Row[]> {
  if (source.head.startsWith('MATLAB ')) {
    throw source.error(
      'unsupported',
      "this is a binary .mat file; write the case as a .m file with MATPOWER's savecase",
    );
  }
  const tables = new Map<TableName, Row[]>();
  const statements = statementsOf(source);
  const result = /^function\s+\[?\s*(\w+)\s*\]?\s*=/.exec(statements[0]?.text ?? '')?.[1];
  const struct = result ?? (statements.some(({ text }) => /^mpc\s*\./.test(text)) ? 'mpc' : undefined);
  for (const statement of statements) {
    const { text, line } = statement;
    if (/^(end|endfunction|return)$/.test(text)) break;
    if (/^(function\b|(define_constants|clear|clc)\b)/.test(text)) continue;
    const equals = text.indexOf('=');
    const head = /^(?!(?:if|for|while|switch)\b)(?:(\w+)(?:\s*\.\s*(\w+))?(?=\s*[=.({])|\[)/.exec(text);
    if (!head || equals < 0) {
      throw source.error('syntax', `expected a table such as mpc.bus = [...], not ${quote(text)}`, line);
    }
    const [target, variable, field] = head;
    const name = TABLE_NAMES.find((known) => known === (struct ? variable === struct && field : variable));
    const value = text.slice(equals + 1).trim();
    const isPlain =
      text.slice(target.length, equals).trim() === '' && /^(\[[^[\]]*\]|[^\s[\]()]+)$/.test(value);
    if (name && isPlain) tables.set(name, rowsOf(source, name, statement, equals + 1));
    else if (name || (struct && variable === struct && !field && !/^(struct(\(\))?|\[\])$/.test(value))) {
      throw source.error('unsupported', `${quote(text)} computes ${target}; ${REMEDY}`, line);
    }
  }
  return tables;
}

function rowsOf(source: Source, name: TableName, { text, line: first }: Statement, from: number): Row[] {
  const rows: Row[] = [];
  let line = first;
  for (const physical of text.slice(from).replace(/[[\]]/g, ' ').split('\n')) {
    for (const content of physical.split(';')) {
      const row = new Row(source, line, content.split(/[\s,]+/).filter(Boolean));
      line += content.split(JOINED).length - 1;
      if (row.entries.length === 0) continue;
      if (/\d,\d/.test(content) && /\d\s+[-\d]/.test(content)) {
        throw row.error('the row mixes blanks and commas between digits; write decimals with a point');
      }
      // MATLAB needs even rows, but people leave out the zeros that pad a short cost curve.
      if (name !== 'gencost' && rows.length > 0 && row.entries.length !== rows[0].entries.length) {
        throw row.error(
          `the row has ${row.entries.length} entries, and the first of ${name} ${rows[0].entries.length}`,
        );
      }
      if (rows.push(row) > LIMITS.entities) {
        throw source.error('limit', `${name} has more than ${LIMITS.entities} rows`, line);
      }
    }
    line++;
  }
  return rows;
}
