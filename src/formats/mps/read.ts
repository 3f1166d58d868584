// MPS, free and fixed, with the extensions that CPLEX, Gurobi, SCIP and COIN-OR share.

import { Draft } from '../../model/draft.ts';
import { InputError } from '../../model/errors.ts';
import { findAuxFile, withFollower } from '../bilevel/read.ts';
import { Constructs, type StatedModel } from '../constructs/constructs.ts';
import type { Format } from '../format.ts';
import { LIMITS } from '../limits.ts';
import { CENSUS_AT, countMpsColumns, countMpsRows } from '../text/census.ts';
import type { Source } from '../text/source.ts';
import { forEachLine, lastLine, quote } from '../text/text.ts';
import { skipTrailer } from '../text/trailer.ts';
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
  read: (source, options) => withFollower(readMps(source), source, 'MPS', options),
  companions: (path) => findAuxFile(path, 'MPS'),
};

/** Nothing marks the layout. A file that fails as free is tried as fixed, and the later fault is the real one. */
export function readMps(source: Source): StatedModel {
  const faults: InputError[] = [];
  for (const layout of ['free', 'fixed'] as const) {
    try {
      return new MpsReader(source, layout).read();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      faults.push(error);
      source.warnings.length = 0;
      if (error.code !== 'syntax') break;
    }
  }
  throw faults.reduce((first, second) => ((second.line ?? 0) > (first.line ?? 0) ? second : first));
}

type LineReader = (record: MpsRecord) => void;

/** Headings that more may follow on the same line. */
const WITH_ARGUMENTS = ['NAME', 'OBJSENSE', 'OBJSENS', 'OBJNAME', 'QSECTION', 'QCMATRIX', 'CSECTION'];

const COMMENT = /^(\*|\s*$|\s*[*$](\s|$))/;

class MpsReader {
  private readonly source: Source;
  private readonly layout: Layout;
  private readonly draft = new Draft();
  private readonly columns = new Map<string, number>();
  private readonly rows = new MpsRows();
  private readonly constructs = new Constructs();
  private readonly bounds = new MpsBounds(this.draft, this.columns, this.constructs);
  private readonly sets = new MpsSets(this.columns);
  private readonly quadratic = new MpsQuadratic(this.columns);
  private readonly vectorNames = new Map<string, string>();
  private readonly counted = new Set<string>();
  private section = '';
  private sectionArgument = '';
  private headingIndent = 0;
  private isInteger = false;
  private markedSet: Map<number, number> | undefined;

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
      INDICATORS: (record) => this.readIndicator(record),
      ENDATA: () => {},
    } satisfies Record<string, LineReader>),
  );

  constructor(source: Source, layout: Layout) {
    this.source = source;
    this.layout = layout;
  }

  read(): StatedModel {
    const { source, draft, rows } = this;
    let [offset, line] = [0, 0];
    forEachLine(source.text, (content) => {
      this.readLine(content, ++line);
      this.lookAhead(offset, line);
      offset += content.length + 1;
      return this.section !== 'ENDATA';
    });
    if (this.section !== 'ENDATA') {
      throw source.error(
        'syntax',
        'the file ends without ENDATA; it may be cut short',
        lastLine(source.text),
      );
    }
    const content = new RegExp(`^\\s*(${[...this.sections.keys()].join('|')})(\\s+\\S+)?\\s*$`, 'i');
    skipTrailer(source, { offset, line: line + 1, marker: 'ENDATA', comment: COMMENT, content });
    if (rows.objectiveName !== undefined && rows.byName.get(rows.objectiveName)?.type !== 'N') {
      throw source.error('syntax', `OBJNAME names ${quote(rows.objectiveName)}, which is no N row`);
    }
    rows.addTo(draft);
    this.bounds.finish();
    for (const { first, second, value } of this.quadratic.products()) draft.addProduct(first, second, value);
    this.sets.addTo(draft, this.constructs);
    return this.constructs.finish(draft);
  }

  /** Counts on from the line at `offset`, if that has just declared row or column number CENSUS_AT. */
  private lookAhead(offset: number, line: number): void {
    const isRow = this.section === 'ROWS';
    const kind = isRow ? 'rows' : 'variables';
    if ((isRow ? this.rows.count : this.columns.size) !== CENSUS_AT || this.counted.has(kind)) return;
    this.counted.add(kind);
    const total = CENSUS_AT - 1 + (isRow ? countMpsRows : countMpsColumns)(this.source.text, offset);
    if (total > LIMITS.entities)
      throw this.source.error('limit', `more than ${LIMITS.entities} ${kind}`, line);
  }

  private readLine(content: string, line: number): void {
    // PuLP records the sense in a comment, and nowhere else.
    if (this.section === '' && /^\*SENSE:Max/i.test(content)) this.draft.sense = 'max';
    if (COMMENT.test(content)) return;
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
    if (fields.length > 1 && indent > 0 && this.columns.size > 0 && fields[1][0] !== '$') return false;
    const word = record.keyword(0);
    if (!this.sections.has(word)) return false;
    const isBare = fields.length === 1 || (fields[1][0] === '$' && !this.isName(fields[1]));
    if (isBare) return indent <= this.headingIndent || this.section !== 'SOS' || !this.columns.has(fields[0]);
    if (word === 'NAME') return this.section === '' || this.section.startsWith('OBJ');
    if (this.isEntry(record)) return false;
    return WITH_ARGUMENTS.includes(word) && (indent === 0 || this.rows.byName.size === 0);
  }

  /** A column may be named like a heading with arguments. Then a row and a value follow it, or a weight. */
  private isEntry(record: MpsRecord): boolean {
    const { fields } = record;
    if (this.section === 'SOS' && this.columns.has(fields[0])) return record.isNumber(1);
    return record.isNumber(2) && fields.length !== 4;
  }

  private isName(field: string): boolean {
    return this.rows.byName.has(field) || this.columns.has(field);
  }

  private isUnknownHeading({ fields, indent }: MpsRecord): boolean {
    if (indent > 0 || fields.length > 1) return false;
    return !this.section.startsWith('OBJ') && !this.columns.has(fields[0]) && !/^S\d$/i.test(fields[0]);
  }

  private openSection(record: MpsRecord): void {
    this.section = record.keyword(0);
    record.stripComment(this.section === 'OBJNAME' ? 2 : 1, (name) => this.rows.byName.has(name));
    this.headingIndent = record.indent;
    this.sectionArgument = record.fields[1] ?? '';
    if (record.fields.length === 1) return;
    if (this.section.startsWith('OBJSENS')) this.readSense(record, 1);
    else if (this.section === 'OBJNAME') this.readObjectiveName(record, 1);
  }

  private refuse(record: MpsRecord, expected: string): never {
    throw record.error('syntax', `expected ${expected}, found ${quote(record.fields.join(' '))}`);
  }

  private readSense(record: MpsRecord, at: number): void {
    record.stripComment(at + 1, () => false);
    const sense = /^(MIN|MAX)(IMI[SZ]E|IMUM)?$/.exec(record.keyword(at));
    if (!sense || record.fields.length > at + 1) this.refuse(record, 'MIN or MAX');
    this.draft.sense = sense[1] === 'MAX' ? 'max' : 'min';
  }

  private readObjectiveName(record: MpsRecord, at: number): void {
    record.stripComment(at + 1, () => false);
    record.expectFields([at + 1], 'the name of a row');
    this.rows.objectiveName = record.fields[at];
  }

  private readColumn(record: MpsRecord): void {
    const { draft, columns } = this;
    const { fields } = record;
    this.rows.stripComment(record);
    // The line of an entry has a number where that of a marker has none.
    const marker = record.isNumber(2) ? -1 : fields.findLastIndex((field) => /^'?marker'?$/i.test(field));
    if (marker > 0) {
      this.readMarker(record, marker);
      return;
    }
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
      this.markedSet?.set(columns.size - 1, columns.size);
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

  private readIndicator(record: MpsRecord): void {
    const { rows, columns, constructs } = this;
    record.stripComment(4, () => false);
    record.expectFields([4], 'IF, a row, a binary column and 0 or 1');
    if (record.keyword(0) !== 'IF')
      throw record.error(
        'unsupported',
        `an indicator of type ${quote(record.fields[0])}; only IF is supported`,
      );
    const { name, position } = record.lookUp(1, rows.byName, 'row');
    const error = (reason: string): InputError => record.error('invalid-model', reason);
    if (position < 0) throw error(`row ${quote(name)} is of type N, and cannot have an indicator`);
    if (constructs.indicators.has(position)) throw error(`row ${quote(name)} has two indicators`);
    const binary = record.lookUp(2, columns, 'column');
    constructs.indicators.set(position, { binary, activeAt: record.number(3), error });
  }

  private readRowProduct(record: MpsRecord): void {
    const { section, sectionArgument: name, rows } = this;
    if (section === 'CSECTION') throw record.error('unsupported', `the cone ${quote(name)} is not supported`);
    if (section === 'QSECTION' && (name === '' || name === rows.objectiveName)) {
      this.quadratic.read(record, 'triangle');
      return;
    }
    const row = rows.byName.get(name);
    if (!row || row.position < 0)
      throw record.error('syntax', `${section} needs a row of type L, G or E, not ${quote(name)}`);
    row.quadratic ??= new MpsQuadratic(this.columns);
    row.quadratic.read(record, section === 'QSECTION' ? 'triangle' : 'whole');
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
