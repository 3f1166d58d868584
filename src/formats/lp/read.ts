// CPLEX LP, in the spellings of CPLEX, Gurobi, SCIP, HiGHS, Pyomo, PuLP and MathOptInterface.

import { Draft } from '../../model/draft.ts';
import type { Problem } from '../../model/problem.ts';
import { findAuxFile, withFollower } from '../bilevel/read.ts';
import type { Format } from '../format.ts';
import { LIMITS } from '../limits.ts';
import { fillNames } from '../names.ts';
import { REFUSALS } from '../refusals.ts';
import { toBound } from '../text/numbers.ts';
import type { Source } from '../text/source.ts';
import { quote } from '../text/text.ts';
import { Expressions } from './expressions.ts';
import { type Heading, spelledHeading } from './sections.ts';
import { isRelation, type Relation, type Token, Tokens } from './tokens.ts';

export const lp: Format = {
  title: 'LP',
  extensions: ['.lp'],
  recognises: (head) => /^\s*(min|max)(imi[sz]e|imum)?\s/i.test(head.replace(/\\.*/g, '')),
  read: (source: Source): Problem => withFollower(readLp(source), source, 'LP'),
  companions: (path) => findAuxFile(path, 'LP'),
};

export function readLp(source: Source): Problem {
  return new LpReader(source).read();
}

interface Range {
  lower: number;
  upper: number;
}

const MIRRORED: Readonly<Record<Relation, Relation>> = { '<=': '>=', '>=': '<=', '=': '=' };

class LpReader {
  private readonly tokens: Tokens;
  private readonly draft = new Draft();
  private readonly expressions: Expressions;
  private readonly labels = { row: new Set<string>(), set: new Set<string>() };
  private readonly binaries: number[] = [];

  constructor(source: Source) {
    this.tokens = new Tokens(source);
    this.expressions = new Expressions(this.tokens, this.draft);
  }

  read(): Problem {
    const { tokens, draft } = this;
    this.objective();
    for (;;) {
      const heading = this.expressions.heading();
      if (!heading) throw tokens.unexpected('+, - or a section such as Subject To');
      if (heading.section === 'end') break;
      const statement = this.statementOf(heading);
      tokens.skip(heading.tokenCount);
      if (heading.tokenCount > 1) tokens.accept(':');
      for (let isFirst = true; !this.expressions.heading(); isFirst = false) {
        if (tokens.peek().kind === 'end') throw tokens.unexpected('End');
        statement(isFirst);
      }
    }
    tokens.next();
    tokens.expect('end', 'nothing after End');
    for (const j of this.binaries) {
      draft.lower[j] = Math.max(draft.lower[j], 0);
      draft.upper[j] = Math.min(draft.upper[j], 1);
    }
    const problem = draft.finish();
    const sets = { ...problem.sets, names: fillNames(problem.sets.names, 'pair') };
    return { ...problem, rowNames: fillNames(problem.rowNames, 'row'), sets };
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
        // Writers emit the heading even when no variable follows.
        return () => {
          throw tokens.error('unsupported', REFUSALS.semiContinuous(tokens.peek().text));
        };
      case 'min':
      case 'max':
        throw tokens.error('unsupported', REFUSALS.severalObjectives);
      default:
        throw tokens.error('unsupported', `the section ${quote(title)} is not supported`);
    }
  }

  private objective(): void {
    const { tokens, draft } = this;
    const sense = spelledHeading(tokens)?.section;
    if (sense !== 'min' && sense !== 'max') throw tokens.unexpected('Minimize or Maximize');
    tokens.next();
    if (/^multi$/i.test(tokens.peek().text) && /^objectives?$/i.test(tokens.peek(2).text)) {
      throw tokens.error('unsupported', REFUSALS.severalObjectives);
    }
    draft.sense = sense;
    tokens.accept(':');
    if (tokens.peek(1).kind === ':') tokens.skip(2);
    const { columns, values, products, constant } = this.expressions.sum();
    for (const [at, j] of columns.entries()) draft.cost[j] += values[at];
    for (const { first, second, coefficient } of products) draft.addProduct(first, second, coefficient);
    draft.offset = constant;
  }

  /** The name before a colon, or an empty string. */
  private label(kind: 'row' | 'set'): string {
    const { tokens } = this;
    const token = tokens.peek();
    if (this.draft.rowNames.length + this.labels.set.size >= LIMITS.entities) {
      throw tokens.error('limit', `more than ${LIMITS.entities} rows and sets`);
    }
    if (tokens.peek(1).kind !== ':' || (token.kind !== 'name' && token.kind !== 'number')) return '';
    if (this.labels[kind].has(token.text)) {
      throw tokens.error('invalid-model', `two ${kind}s are named ${quote(token.text)}`);
    }
    this.labels[kind].add(token.text);
    tokens.skip(2);
    return token.text;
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
    const range = { lower: -Infinity, upper: Infinity };
    const leading = this.isAtEmptyRow() ? undefined : this.leadingLimit(range);
    const sum = expressions.sum();
    if (sum.products.some(({ coefficient }) => coefficient !== 0)) {
      throw tokens.error('unsupported', REFUSALS.nonlinearRow(shown), start);
    }
    if (leading && sum.columns.length === 0 && !isRelation(tokens.peek().kind))
      throw tokens.unexpected('a variable');
    if (!leading || isRelation(tokens.peek().kind)) this.trailingLimit(range, leading);
    if (tokens.peek().kind === '->') throw tokens.error('unsupported', REFUSALS.indicator(shown), start);
    this.checkRange(range, `row ${quote(shown)}`, start);
    this.draft.addRow(name, sum, range.lower - sum.constant, range.upper - sum.constant);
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
      Object.assign(range, { lower: -Infinity, upper: Infinity });
    } else if (!leading || isRelation(tokens.peek().kind)) this.trailingLimit(range, leading);
    this.checkRange(range, `variable ${quote(draft.columnNames[j])}`, start);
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
    restrict(range, kind, this.expressions.number(`a number after ${kind}`));
  }

  private checkRange({ lower, upper }: Range, subject: string, token: Token): void {
    if (lower === Infinity || upper === -Infinity) {
      throw this.tokens.error('invalid-model', REFUSALS.infiniteLimit(subject), token);
    }
  }

  private integer(): number {
    const { tokens, expressions } = this;
    const token = tokens.peek();
    // In a list of names, an unknown heading would pass for a new variable. The indented names below give it away.
    const isHeading = token.atMargin && tokens.peek(1).startsLine && !tokens.peek(1).atMargin;
    if (isHeading && !expressions.isVariable(token.text)) this.refuseUnknownSection();
    const j = expressions.variable();
    this.draft.integer[j] = 1;
    return j;
  }

  private set(name: string): void {
    const { tokens, expressions } = this;
    if (!name) this.refuseUnknownSection();
    const type = tokens.peek();
    if (/^s2$/i.test(type.text)) throw tokens.error('unsupported', REFUSALS.sos2(name));
    if (!/^s1$/i.test(type.text)) throw tokens.unexpected('a set such as "name: S1:: x:1 y:2"');
    tokens.next();
    tokens.expect('::', ':: after S1');
    const members = new Set<number>();
    while (this.isAtMember()) {
      const member = tokens.peek();
      const j = expressions.variable();
      if (members.has(j)) throw tokens.error('invalid-model', REFUSALS.repeatedMember(member.text), member);
      members.add(j);
      tokens.next();
      expressions.number('a weight');
    }
    if (members.size === 0 && !tokens.peek().startsLine) throw tokens.unexpected('a member such as "x:1"');
    this.draft.addSet(name, members);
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
    const [word, after] = [tokens.peek(), tokens.peek(1)];
    const isAlone = word.kind === 'name' && word.startsLine && after.startsLine;
    if (!isAlone || (after.kind !== 'name' && after.kind !== 'number')) return;
    if (this.expressions.isVariable(word.text) || /^free$/i.test(after.text)) return;
    throw tokens.error('syntax', `unknown section ${quote(word.text)}`);
  }
}

function restrict(range: Range, relation: Relation, value: number): void {
  if (relation !== '<=') range.lower = toBound(value);
  if (relation !== '>=') range.upper = toBound(value);
}
