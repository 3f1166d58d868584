// CPLEX LP, in the spellings of CPLEX, Gurobi, SCIP, HiGHS, Pyomo, PuLP and MathOptInterface.

import { Draft } from '../../model/draft.ts';
import type { InputError } from '../../model/errors.ts';
import { findAuxFile, withFollower } from '../bilevel/read.ts';
import { Constructs, type StatedModel } from '../constructs/constructs.ts';
import type { Format } from '../format.ts';
import { LIMITS } from '../limits.ts';
import { fillNames } from '../names.ts';
import { withProducts } from '../products.ts';
import { REFUSALS } from '../refusals.ts';
import { CENSUS_AT, countLpRows } from '../text/census.ts';
import { toBound } from '../text/numbers.ts';
import type { Source } from '../text/source.ts';
import { detached, quote } from '../text/text.ts';
import { skipTrailer } from '../text/trailer.ts';
import { WordValues } from '../text/words.ts';
import { Expressions } from './expressions.ts';
import type { Headings } from './headings.ts';
import { type Heading, spelledHeading } from './sections.ts';
import { isRelation, type Relation, type Token, Tokens } from './tokens.ts';

export const lp: Format = {
  title: 'LP',
  extensions: ['.lp'],
  recognises: (head) => /^\s*(min|max)(imi[sz]e|imum)?\s/i.test(head.replace(/\\.*/g, '')),
  read: (source, options) => withFollower(readLp(source), source, 'LP', options),
  companions: (path) => findAuxFile(path, 'LP'),
};

export function readLp(source: Source): StatedModel {
  return new LpReader(source).read();
}

interface Range {
  lower: number;
  upper: number;
}

/** A line after `End` that looks like a part of the model. */
const MODEL_TEXT =
  /[<>=\u2264\u2265]\s*[-+]?\s*[\d.]|::|^\s*(end|gen(erals?)?|bin(ary|aries)?|int(egers?)?|semi\S*|bounds?)\s*$/i;
const MIRRORED: Readonly<Record<Relation, Relation>> = { '<=': '>=', '>=': '<=', '=': '=' };

class LpReader {
  private readonly source: Source;
  private readonly tokens: Tokens;
  private readonly draft = new Draft();
  private readonly constructs = new Constructs();
  private readonly expressions: Expressions;
  private readonly headings: Headings;
  private readonly labels = { row: new WordValues(), set: new WordValues() };
  private readonly binaries: number[] = [];
  private setCount = 0;

  constructor(source: Source) {
    this.source = source;
    this.tokens = new Tokens(source);
    this.expressions = new Expressions(this.tokens, this.draft);
    this.headings = this.expressions.headings;
  }

  read(): StatedModel {
    const { tokens, draft, headings } = this;
    this.objective();
    for (;;) {
      const heading = headings.ahead();
      if (!heading) throw tokens.unexpected('+, - or a section such as Subject To');
      if (heading.section === 'end') break;
      const statement = this.statementOf(heading);
      headings.open(heading);
      if (heading.tokenCount > 1) tokens.accept(':');
      for (let isFirst = true; !headings.ahead(); isFirst = false) {
        if (tokens.peek().kind === 'end') throw tokens.unexpected('End');
        statement(isFirst);
      }
    }
    const { end, line } = tokens.next();
    skipTrailer(this.source, { offset: end, line, marker: 'End', comment: /^\s*\\/, content: MODEL_TEXT });
    for (const j of this.binaries) {
      draft.lower[j] = Math.max(draft.lower[j], 0);
      draft.upper[j] = Math.min(draft.upper[j], 1);
    }
    for (const [i, name] of fillNames(draft.rowNames, 'row').entries()) draft.rowNames[i] = name;
    const { problem, constructs } = this.constructs.finish(draft);
    const sets = { ...problem.sets, names: detached(fillNames(problem.sets.names, 'pair')) };
    const names = { columnNames: detached(problem.columnNames), rowNames: detached(problem.rowNames) };
    return { problem: { ...problem, ...names, sets }, constructs };
  }

  private statementOf({ section, title }: Heading): (isFirst: boolean) => void {
    const { tokens } = this;
    switch (section) {
      case 'rows':
        return (isFirst) => this.rowOrSet(isFirst);
      case 'bounds':
        return () => this.bound();
      case 'integers':
        return () => this.integer();
      case 'binaries':
        return () => this.binaries.push(this.integer());
      case 'sets':
        return () => this.set(this.label('set'));
      case 'semi-continuous':
        return () => this.constructs.semiContinuous.set(this.listed(), null);
      case 'min':
      case 'max':
        throw tokens.error('unsupported', REFUSALS.severalObjectives);
      default:
        throw tokens.error('unsupported', `the section ${quote(title)} is not supported`);
    }
  }

  private objective(): void {
    const { tokens, draft } = this;
    const heading = spelledHeading(tokens);
    const sense = heading?.section;
    if (!heading || (sense !== 'min' && sense !== 'max')) throw tokens.unexpected('Minimize or Maximize');
    this.headings.open(heading);
    if (/^multi$/i.test(tokens.peek().text) && /^objectives?$/i.test(tokens.peek(2).text)) {
      throw tokens.error('unsupported', REFUSALS.severalObjectives);
    }
    draft.sense = sense;
    tokens.accept(':');
    if (tokens.peek(1).kind === ':') tokens.skip(2);
    const { columns, values, products, constant } = this.expressions.sum();
    for (let at = 0; at < columns.length; at++) draft.cost[columns[at]] += values[at];
    for (const { first, second, value } of products) draft.addProduct(first, second, value);
    draft.offset = constant;
  }

  /** The name before a colon, or an empty string. */
  private label(kind: 'row' | 'set'): string {
    const { tokens } = this;
    const token = tokens.peek();
    const count = kind === 'row' ? this.draft.rowNames.length : this.setCount++;
    const ahead = kind === 'row' && count === CENSUS_AT ? countLpRows(tokens.text, token.start) : 1;
    if (count + ahead > LIMITS.entities) {
      throw tokens.error('limit', `more than ${LIMITS.entities} ${kind}s`);
    }
    if (tokens.peek(1).kind !== ':' || (token.kind !== 'name' && token.kind !== 'number')) return '';
    const word = token.kind === 'name' ? token.value : tokens.words.intern(token.start, token.end);
    if (this.labels[kind].get(word) >= 0) {
      throw tokens.error('invalid-model', `two ${kind}s are named ${quote(token.text)}`);
    }
    this.labels[kind].set(word, 0);
    tokens.skip(2);
    return tokens.words.list[word];
  }

  private rowOrSet(isFirst: boolean): void {
    const { tokens } = this;
    const isLabelled = tokens.peek(1).kind === ':';
    if (tokens.peek(isLabelled ? 3 : 1).kind === '::') this.set(this.label('set'));
    else if (isLabelled || isFirst || tokens.peek().startsLine) this.row();
    else throw tokens.unexpected('a new row, as only a number may follow a comparison');
  }

  private row(): void {
    const { tokens, expressions } = this;
    this.refuseUnknownSection();
    const start = tokens.peek();
    const name = this.label('row');
    const shown = name || `row${this.draft.rowNames.length + 1}`;
    this.condition(start);
    const range = { lower: -Infinity, upper: Infinity };
    const leading = this.isAtEmptyRow() ? undefined : this.leadingLimit(range);
    const sum = expressions.sum();
    if (leading && sum.columns.length + sum.products.length === 0 && !isRelation(tokens.peek().kind))
      throw tokens.unexpected('a variable');
    if (!leading || isRelation(tokens.peek().kind)) this.trailingLimit(range, leading);
    const after = tokens.peek();
    if (
      after.kind === '->' ||
      (after.kind === '<=' && !after.startsLine && /^->?$/.test(tokens.peek(1).text))
    ) {
      const reason = `row ${quote(shown)} is an implication; only "binary = 0 -> row" and "binary = 1 -> row" are supported`;
      throw tokens.error('unsupported', reason, start);
    }
    this.checkRange(range, 'row', shown, start);
    const terms = sum.products.length === 0 ? sum : withProducts(sum, sum.products, this.draft.graph);
    this.draft.addRow(name, terms, range.lower - sum.constant, range.upper - sum.constant);
  }

  /** The `b = 1 ->` that makes the row to come an indicator constraint, if it is there. */
  private condition(start: Token): void {
    const { tokens } = this;
    if (tokens.peek(1).kind !== '=' || tokens.peek(3).kind !== '->') return;
    const binary = this.expressions.variable();
    tokens.next();
    const activeAt = this.expressions.number('0 or 1');
    tokens.next();
    const error = (reason: string): InputError => tokens.error('invalid-model', reason, start);
    this.constructs.indicators.set(this.draft.rowNames.length, { binary, activeAt, error });
  }

  /** `0 >= -1` and no more on the line: a row without variables, not the start of a range. */
  private isAtEmptyRow(): boolean {
    const left = this.expressions.numberLength();
    if (left === 0 || !isRelation(this.tokens.peek(left).kind)) return false;
    const right = this.expressions.numberLength(left + 1);
    return right > 0 && this.tokens.peek(left + 1 + right).startsLine;
  }

  private bound(): void {
    const { tokens, draft } = this;
    this.refuseUnknownSection();
    const start = tokens.peek();
    const range = { lower: Number.NaN, upper: Number.NaN };
    const leading = this.leadingLimit(range);
    const j = this.expressions.variable();
    if (!leading && /^free$/i.test(tokens.peek().text)) {
      tokens.next();
      range.lower = -Infinity;
      range.upper = Infinity;
    } else if (!leading || isRelation(tokens.peek().kind)) this.trailingLimit(range, leading);
    this.checkRange(range, 'variable', draft.columnNames[j], start);
    if (!Number.isNaN(range.lower)) draft.lower[j] = range.lower;
    if (!Number.isNaN(range.upper)) draft.upper[j] = range.upper;
  }

  /** The `2 <=` of `2 <= x <= 5`, if it is there. */
  private leadingLimit(range: Range): Relation | undefined {
    const length = this.expressions.numberLength();
    const { kind } = this.tokens.peek(length);
    if (length === 0 || !isRelation(kind)) return undefined;
    restrict(range, MIRRORED[kind], this.expressions.number('a number'));
    this.tokens.next();
    return kind;
  }

  private trailingLimit(range: Range, leading: Relation | undefined): void {
    const { tokens } = this;
    const { kind } = tokens.peek();
    if (!isRelation(kind)) throw tokens.unexpected('+, -, <=, >= or =');
    if (leading && (kind !== leading || kind === '=')) {
      throw tokens.error('syntax', 'a range needs <= on both sides, or >= on both sides');
    }
    tokens.next();
    restrict(range, kind, this.expressions.number('a number after the comparison'));
  }

  private checkRange({ lower, upper }: Range, kind: string, name: string, token: Token): void {
    if (lower === Infinity || upper === -Infinity) {
      throw this.tokens.error('invalid-model', REFUSALS.infiniteLimit(`${kind} ${quote(name)}`), token);
    }
  }

  private integer(): number {
    const j = this.listed();
    this.draft.integer[j] = 1;
    return j;
  }

  private listed(): number {
    const { tokens, expressions } = this;
    const token = tokens.peek();
    // In a list of names, an unknown heading would pass for a new variable. The indented names below give it away.
    if (token.indent === 0 && tokens.peek(1).indent > 0) this.refuseUnknownSection();
    this.headings.noteEntry();
    return expressions.variable();
  }

  private set(name: string): void {
    const { tokens, expressions } = this;
    if (!name) this.refuseUnknownSection();
    const type = tokens.peek();
    const { text } = type;
    if (!/^s[12]$/i.test(text)) throw tokens.unexpected('a set such as "name: S1:: x:1 y:2"');
    tokens.next();
    tokens.expect('::', ':: after the type of the set');
    const members = new Map<number, number>();
    while (this.isAtMember()) {
      const member = tokens.peek();
      const j = expressions.variable();
      if (members.has(j)) throw tokens.error('invalid-model', REFUSALS.repeatedMember(member.text), member);
      tokens.next();
      members.set(j, expressions.number('a weight'));
    }
    if (members.size === 0 && !tokens.peek().startsLine) throw tokens.unexpected('a member such as "x:1"');
    if (text[1] === '1') this.draft.addSet(name, members.keys());
    else {
      const error = (reason: string): InputError => tokens.error('invalid-model', reason, type);
      this.constructs.sos2.push({ name: name || `sos${this.setCount}`, members, error });
    }
  }

  /** Tells the member `x: 3` from a row that starts `c: 3 y`, which may follow a set inside Subject To. */
  private isAtMember(): boolean {
    const { tokens } = this;
    if (tokens.peek().kind !== 'name' || tokens.peek(1).kind !== ':') return false;
    const length = this.expressions.numberLength(2);
    if (length === 0) return false;
    const after = tokens.peek(2 + length);
    if (!tokens.peek().startsLine || after.startsLine) return true;
    return after.kind === 'name' && tokens.peek(3 + length).kind === ':';
  }

  /** A new word alone on its line, which nothing on the next line continues. */
  private refuseUnknownSection(): void {
    const { tokens } = this;
    const word = tokens.peek();
    const after = tokens.peek(1);
    const isAlone = word.kind === 'name' && word.startsLine && after.startsLine;
    if (!isAlone || (after.kind !== 'name' && after.kind !== 'number')) return;
    if (this.expressions.isVariable(word) || /^free$/i.test(after.text)) return;
    throw tokens.error('syntax', `unknown section ${quote(word.text)}`);
  }
}

function restrict(range: Range, relation: Relation, value: number): void {
  if (relation !== '<=') range.lower = toBound(value);
  if (relation !== '>=') range.upper = toBound(value);
}
