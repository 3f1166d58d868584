// MPS, free and fixed, with the extensions that CPLEX, Gurobi, SCIP and COIN-OR share.

import { Draft } from '../../model/draft.ts';
import { InputError } from '../../model/errors.ts';
import type { Problem } from '../../model/problem.ts';
import { findAuxFile, withFollower } from '../bilevel/read.ts';
import type { Format } from '../format.ts';
import { LIMITS } from '../limits.ts';
import { REFUSALS } from '../refusals.ts';
import type { Source } from '../text/source.ts';
import { forEachLine, lastLine, quote } from '../text/text.ts';
import { MpsBounds } from './bounds.ts';
import { MpsQuadratic } from './quadratic.ts';
import { type Layout, MpsRecord } from './records.ts';
import { MpsRows } from './rows.ts';
import { MpsSets } from './sets.ts';

export const mps: Format = {
  title: 'MPS',
  extensions: ['.mps', '.qps'],
  recognises: (head) =>
    /^\s*(NAME\b.*\n\s*)?(ROWS[^\S\n]*\n|OBJSENSE?\s|OBJNAME\s)/i.test(head.replace(/^\*.*/gm, '')),
  read: (source: Source): Problem => withFollower(readMps(source), source, 'MPS'),
  companions: (path) => findAuxFile(path, 'MPS'),
};

/** Nothing marks the layout. A file that fails as free is tried as fixed, and the later fault is the real one. */
export function readMps(source: Source): Problem {
  const faults: InputError[] = [];
  for (const layout of ['free', 'fixed'] as const) {
    try {
      return new MpsReader(source, layout).read();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      faults.push(error);
      if (error.code !== 'syntax') break;
    }
  }
  throw faults.reduce((first, second) => ((second.line ?? 0) > (first.line ?? 0) ? second : first));
}

type LineReader = (record: MpsRecord) => void;

/** Headings that more may follow on the same line. */
const WITH_ARGUMENTS = ['NAME', 'OBJSENSE', 'OBJSENS', 'OBJNAME', 'QSECTION', 'QCMATRIX', 'CSECTION'];

class MpsReader {
  private readonly source: Source;
  private readonly layout: Layout;
  private readonly draft = new Draft();
  private readonly columns = new Map<string, number>();
  private readonly rows = new MpsRows();
  private readonly bounds = new MpsBounds(this.draft, this.columns);
  private readonly sets = new MpsSets(this.columns);
  private readonly quadratic = new MpsQuadratic(this.draft, this.columns);
  private readonly vectorNames = new Map<string, string>();
  private section = '';
  private sectionArgument = '';
  private isInteger = false;
  private markedSet: Set<number> | undefined;

  private readonly sections = new Map<string, LineReader>(
    Object.entries({
      NAME: (record) => this.refuse(record, 'ROWS'),
      OBJSENSE: (record) => this.readSense(record, 0),
      OBJSENS: (record) => this.readSense(record, 0),
      OBJNAME: (record) => this.readObjectiveName(record, 0),
      ROWS: (record) => this.rows.declare(record),
      LAZYCONS: (record) => this.rows.declare(record),
      USERCUTS: (record) => this.rows.declare(record),
      COLUMNS: (record) => this.readColumn(record),
      RHS: (record) => this.checkVector(record, this.rows.readVector(record, 'rhs')),
      RANGES: (record) => this.checkVector(record, this.rows.readVector(record, 'range')),
      BOUNDS: (record) => this.checkVector(record, this.bounds.read(record)),
      SOS: (record) => this.sets.read(record),
      QUADOBJ: (record) => this.quadratic.read(record, 'triangle'),
      QMATRIX: (record) => this.quadratic.read(record, 'full'),
      QSECTION: (record) => this.readRowProduct(record),
      QCMATRIX: (record) => this.readRowProduct(record),
      CSECTION: (record) => this.readRowProduct(record),
      INDICATORS: (record) => {
        throw record.error('unsupported', REFUSALS.indicator(record.fields[1] ?? ''));
      },
      ENDATA: (record) => this.refuse(record, 'nothing after ENDATA'),
    } satisfies Record<string, LineReader>),
  );

  constructor(source: Source, layout: Layout) {
    this.source = source;
    this.layout = layout;
  }

  read(): Problem {
    const { source, draft, rows } = this;
    forEachLine(source.text, (content, line) => this.readLine(content, line));
    if (this.section !== 'ENDATA') {
      throw source.error(
        'syntax',
        'the file ends without ENDATA; it may be cut short',
        lastLine(source.text),
      );
    }
    if (rows.objectiveName !== undefined && rows.byName.get(rows.objectiveName)?.type !== 'N') {
      throw source.error('syntax', `OBJNAME names ${quote(rows.objectiveName)}, which is no N row`);
    }
    rows.addTo(draft);
    this.bounds.finish();
    this.quadratic.finish();
    this.sets.addTo(draft);
    return draft.finish();
  }

  private readLine(content: string, line: number): void {
    // PuLP records the sense in a comment, and nowhere else.
    if (this.section === '' && /^\*SENSE:Max/i.test(content)) this.draft.sense = 'max';
    if (/^\s*$|^\*|^\s+\*(\s|$)/.test(content)) return;
    const record = new MpsRecord(this.source, content, line, this.layout);
    const readRecord = this.sections.get(this.section);
    if (this.isHeading(record)) this.openSection(record);
    else if (!readRecord) this.refuse(record, 'NAME or ROWS');
    else if (this.isUnknownHeading(record))
      throw record.error('syntax', `unknown section ${quote(record.fields[0])}`);
    else readRecord(record);
  }

  /** Free files indent as they like, and a vector may well be named RHS. */
  private isHeading(record: MpsRecord): boolean {
    const { fields, indent } = record;
    if (this.section === 'ENDATA' || (fields.length > 1 && indent > 0 && this.columns.size > 0)) return false;
    const word = record.keyword(0);
    if (!this.sections.has(word)) return false;
    if (fields.length === 1) return indent === 0 || !this.columns.has(fields[0]);
    if (word === 'NAME') return this.section === '' || this.section.startsWith('OBJ');
    return (
      WITH_ARGUMENTS.includes(word) &&
      !this.columns.has(fields[0]) &&
      (indent === 0 || this.rows.byName.size === 0)
    );
  }

  private isUnknownHeading({ fields, indent }: MpsRecord): boolean {
    if (indent > 0 || fields.length > 1 || this.section === 'ENDATA') return false;
    return !this.section.startsWith('OBJ') && !this.columns.has(fields[0]) && !/^S\d$/i.test(fields[0]);
  }

  private openSection(record: MpsRecord): void {
    this.section = record.keyword(0);
    this.sectionArgument = record.fields[1] ?? '';
    if (record.fields.length === 1) return;
    if (this.section.startsWith('OBJSENS')) this.readSense(record, 1);
    else if (this.section === 'OBJNAME') this.readObjectiveName(record, 1);
  }

  private refuse(record: MpsRecord, expected: string): never {
    throw record.error('syntax', `expected ${expected}, found ${quote(record.fields.join(' '))}`);
  }

  private readSense(record: MpsRecord, at: number): void {
    const sense = /^(MIN|MAX)(IMI[SZ]E|IMUM)?$/.exec(record.keyword(at));
    if (!sense || record.fields.length > at + 1) this.refuse(record, 'MIN or MAX');
    this.draft.sense = sense[1] === 'MAX' ? 'max' : 'min';
  }

  private readObjectiveName(record: MpsRecord, at: number): void {
    record.expectFields([at + 1], 'the name of a row');
    this.rows.objectiveName = record.fields[at];
  }

  private readColumn(record: MpsRecord): void {
    const { draft, columns } = this;
    const { fields } = record;
    const marker = fields.findIndex((field, at) => at > 0 && /^'?marker'?$/i.test(field));
    if (marker > 0 && !this.rows.byName.has(fields[marker])) {
      this.readMarker(record, marker);
      return;
    }
    this.rows.stripComment(record);
    record.expectFields([3, 5], 'a column, a row and a value');
    const [name] = fields;
    if (name !== draft.columnNames.at(-1)) {
      if (columns.has(name)) {
        throw record.error(
          'invalid-model',
          `two columns are named ${quote(name)}; a column's lines must be adjacent`,
        );
      }
      if (columns.size >= LIMITS.entities)
        throw record.error('limit', `more than ${LIMITS.entities} variables`);
      columns.set(name, draft.addColumn(name, { integer: this.isInteger }));
      this.markedSet?.add(columns.size - 1);
    }
    this.rows.addEntries(record, columns.size - 1);
  }

  private readMarker(record: MpsRecord, at: number): void {
    const kind = record.keyword(at + 1);
    if (kind === 'INTORG' || kind === 'INTEND') this.isInteger = kind === 'INTORG';
    else if (kind === 'SOSEND') this.markedSet = undefined;
    else if (kind === 'SOSORG') {
      this.markedSet = this.sets.open(record, at > 1 ? record.keyword(0) : 'S1', record.fields[at - 1]);
    } else this.refuse(record, "the marker 'INTORG' or 'INTEND'");
  }

  private readRowProduct(record: MpsRecord): void {
    if (
      this.section !== 'QSECTION' ||
      (this.sectionArgument && this.sectionArgument !== this.rows.objectiveName)
    ) {
      throw record.error('unsupported', REFUSALS.nonlinearRow(this.sectionArgument));
    }
    this.quadratic.read(record, 'triangle');
  }

  /** Solvers differ on which of several vectors they use, so a second one is refused. */
  private checkVector(record: MpsRecord, name: string | undefined): void {
    if (name === undefined) return;
    const first = this.vectorNames.get(this.section) ?? name;
    this.vectorNames.set(this.section, first);
    if (name === first || name.toUpperCase() === first.toUpperCase()) return;
    throw record.error(
      'unsupported',
      `${this.section} holds the vectors ${quote(first)} and ${quote(name)}; keep one`,
    );
  }
}
