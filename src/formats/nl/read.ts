// AMPL .nl, text and binary (Gay 2005, "Writing .nl Files").

import { Draft } from '../../model/draft.ts';
import type { Problem } from '../../model/problem.ts';
import { UniqueNames } from '../../model/unique-names.ts';
import { siblings } from '../companions.ts';
import { Constructs } from '../constructs/constructs.ts';
import type { Format } from '../format.ts';
import { Polynomial } from '../polynomial.ts';
import { REFUSALS } from '../refusals.ts';
import { isCoefficient, toBound } from '../text/numbers.ts';
import type { Source } from '../text/source.ts';
import { quote } from '../text/text.ts';
import { NlExpressions } from './expressions.ts';
import { type NlHeader, openNl } from './header.ts';
import { type NlInput, readIndex } from './input.ts';
import { readIndicators, type SwitchedRow } from './logical.ts';
import { readNames } from './names.ts';
import { NlSuffixes } from './suffixes.ts';

export const nl: Format = {
  title: 'AMPL .nl',
  extensions: ['.nl'],
  recognises: (head) => /^\s*[gbzh]([\d \t#].*)?\n\s*\d+\s+\d+\s+\d/i.test(head),
  read: (source: Source): Problem => readNl(source),
  companions: (path) => siblings(path, ['.row', '.col']),
};

/** `objective` counts from 1, as AMPL's option `objno` does; 0 asks for none. */
export function readNl(source: Source, objective = 1): Problem {
  return new NlReader(source, objective - 1).read();
}

interface Range {
  readonly lower: number;
  readonly upper: number;
}

/** A row that complements a variable. `sides` says which of its bounds take part: 1 lower, 2 upper, 3 both. */
interface Complement {
  readonly column: number;
  readonly sides: number;
}

class NlReader {
  private readonly header: NlHeader;
  private readonly input: NlInput;
  private readonly expressions: NlExpressions;
  private readonly draft = new Draft();
  private readonly rowNames: string[];
  private readonly objectiveIndex: number;
  private readonly objective = new Polynomial();
  private readonly bodies: Polynomial[];
  private readonly limits: (Range | Complement)[] = [];
  private readonly suffixes: NlSuffixes;
  private readonly logicalNames: string[];
  private readonly switchedRows: (SwitchedRow & { readonly name: string })[] = [];
  private readonly seen = new Set<string>();
  private readonly entries = { J: 0, G: 0 };

  constructor(source: Source, objectiveIndex: number) {
    const { header, input } = openNl(source);
    this.header = header;
    this.input = input;
    this.objectiveIndex = objectiveIndex;
    this.expressions = new NlExpressions(input, header, this.draft.graph, source.bytes.length);
    for (const name of readNames(source, '.col', header.variables)) this.draft.addColumn(name);
    const names = readNames(
      source,
      '.row',
      header.constraints + header.logicalConstraints,
      header.objectives,
    );
    this.rowNames = names.slice(0, header.constraints);
    this.logicalNames = names.slice(header.constraints);
    this.suffixes = new NlSuffixes(source, input, header.variables);
    this.bodies = this.rowNames.map(() => new Polynomial());
  }

  read(): Problem {
    const { draft, input } = this;
    while (!input.atEnd()) this.readSegment(input.key());
    this.checkComplete();
    for (const { from, to, binary } of this.header.integerBlocks) {
      draft.integer.fill(1, from, to);
      for (let j = from; binary && j < to; j++) {
        draft.lower[j] = Math.max(draft.lower[j], 0);
        draft.upper[j] = Math.min(draft.upper[j], 1);
      }
    }
    this.objective.addToObjective(draft);
    for (const [i, limit] of this.limits.entries())
      this.addConstraint(this.rowNames[i], this.bodies[i], limit);
    const constructs = new Constructs();
    const names = new UniqueNames(this.switchedRows.length > 0 ? this.rowNames : []);
    for (const { name, indicator, body, range } of this.switchedRows) {
      if (indicator) constructs.indicators.set(draft.rowNames.length, indicator);
      this.addConstraint(names.claim(name), body, range);
    }
    this.suffixes.addSets(draft, constructs);
    return constructs.finish(draft).problem;
  }

  private addConstraint(name: string, body: Polynomial, limit: Range | Complement): void {
    const { draft } = this;
    const terms = body.toTerms(draft.graph);
    if ('column' in limit) {
      const lower = limit.sides & 1 ? draft.lower[limit.column] : -Infinity;
      const upper = limit.sides & 2 ? draft.upper[limit.column] : Infinity;
      draft.addPair(name, limit.column, terms, body.constant, { lower, upper });
    } else draft.addRow(name, terms, limit.lower - body.constant, limit.upper - body.constant);
  }

  private readSegment(key: string): void {
    const { input } = this;
    if (key === 'C') this.readBody();
    else if (key === 'O') this.readObjective();
    else if (key === 'V') this.expressions.readDefinition();
    else if (key === 'J' || key === 'G') this.readLinearPart(key);
    else if (key === 'r') this.readRowLimits();
    else if (key === 'b') this.readBounds();
    else if (key === 'S') this.suffixes.read();
    else if (key === 'L') this.readLogical();
    else if (key === 'x') this.repeat(() => this.readStart());
    // Starting multipliers and column counts say nothing about the model.
    else if (key === 'd') this.repeat(() => [input.integer(), input.hint()]);
    else if (key === 'k' || key === 'K') this.repeat(() => input.integer());
    else if (key === 'F') {
      for (let k = 0; k < 3; k++) input.integer();
      input.name();
    } else throw input.error('syntax', `unknown segment ${quote(key)}`);
  }

  private readStart(): void {
    const column = readIndex(this.input, this.header.variables, 'variable');
    const value = this.input.hint();
    if (Number.isFinite(value)) this.draft.setStart(column, value);
  }

  private readLogical(): void {
    const name = this.logicalNames[this.openSegment('L', this.logicalNames.length, 'logical constraint')];
    for (const row of readIndicators(this.input, this.expressions, name))
      this.switchedRows.push({ ...row, name });
  }

  private readBody(): void {
    const i = this.openSegment('C', this.header.constraints, 'row');
    const subject = `row ${quote(this.rowNames[i])}`;
    const body = this.expressions.algebra.simplify(this.expressions.read(subject));
    this.checkConstant(body, subject);
    this.bodies[i].add(body, 1);
  }

  private readObjective(): void {
    const { input } = this;
    const index = this.openSegment('O', this.header.objectives, 'objective');
    const sense = readIndex(input, 2, 'the sense') === 0 ? 'min' : 'max';
    const isChosen = index === this.objectiveIndex;
    this.expressions.read('the objective', isChosen ? this.objective : undefined);
    if (!isChosen) return;
    this.checkConstant(this.expressions.algebra.finishObjective(this.objective), 'the objective');
    this.draft.sense = sense;
  }

  private checkConstant({ constant }: Polynomial, subject: string): void {
    if (!Number.isFinite(constant))
      throw this.input.error('invalid-model', `${subject} has the constant ${constant}`);
  }

  private readLinearPart(key: 'J' | 'G'): void {
    const { input, header } = this;
    const isRow = key === 'J';
    const index = this.openSegment(
      key,
      isRow ? header.constraints : header.objectives,
      isRow ? 'row' : 'objective',
    );
    const target = isRow ? this.bodies[index] : index === this.objectiveIndex ? this.objective : undefined;
    this.entries[key] += this.repeat(() => {
      const column = readIndex(input, header.variables, 'variable');
      const value = input.real();
      if (!isCoefficient(value)) throw input.error('invalid-model', REFUSALS.infiniteCoefficient(value));
      target?.addTerm(column, value);
    });
  }

  private readRowLimits(): void {
    const { input } = this;
    this.markSeen('r');
    for (const name of this.rowNames) {
      const kind = input.key();
      if (kind === '5') {
        const sides = readIndex(input, 4, 'the kind of pair');
        const column = input.integer() - 1;
        if (column < 0 || column >= this.header.variables) {
          throw input.error(
            'syntax',
            `row ${quote(name)} complements variable ${column + 1}, which does not exist`,
          );
        }
        this.limits.push({ sides, column });
      } else this.limits.push(this.readRange(kind, 'row', name));
    }
  }

  private readBounds(): void {
    const { draft } = this;
    this.markSeen('b');
    for (const [j, name] of draft.columnNames.entries()) {
      ({ lower: draft.lower[j], upper: draft.upper[j] } = this.readRange(this.input.key(), 'variable', name));
    }
  }

  private readRange(kind: string, subject: string, name: string): Range {
    const { input } = this;
    if (kind < '0' || kind > '4') {
      throw input.error('syntax', `expected the limits of ${subject} ${quote(name)}, found ${quote(kind)}`);
    }
    const lower = kind === '1' || kind === '3' ? -Infinity : toBound(input.real());
    const upper = kind === '4' ? lower : kind === '2' || kind === '3' ? Infinity : toBound(input.real());
    if (lower === Infinity || upper === -Infinity) {
      throw input.error('invalid-model', REFUSALS.infiniteLimit(`${subject} ${quote(name)}`));
    }
    return { lower, upper };
  }

  /** Reads a count, and then that many items. */
  private repeat(readItem: () => unknown): number {
    const count = readIndex(this.input, 2 ** 31, 'the count');
    for (let k = 0; k < count; k++) readItem();
    return count;
  }

  private openSegment(key: string, end: number, what: string): number {
    const index = readIndex(this.input, end, what);
    this.markSeen(`${key}${index}`);
    return index;
  }

  private markSeen(segment: string): void {
    if (this.seen.has(segment)) throw this.input.error('syntax', `segment ${segment} occurs twice`);
    this.seen.add(segment);
  }

  /** The format has no end marker, so only the header's counts show a file that was cut between segments. */
  private checkComplete(): void {
    const { header, entries } = this;
    const required = [
      ...(header.variables > 0 ? ['b'] : []),
      ...(header.constraints > 0 ? ['r'] : []),
      ...this.rowNames.map((_, i) => `C${i}`),
      ...this.logicalNames.map((_, i) => `L${i}`),
      ...Array.from({ length: header.objectives }, (_, i) => `O${i}`),
    ];
    const missing =
      required.find((segment) => !this.seen.has(segment)) ??
      (entries.J < header.jacobianEntries ? 'J' : entries.G < header.gradientEntries ? 'G' : undefined);
    if (missing)
      throw this.input.error('syntax', `a segment ${missing} is missing; the file may be cut short`);
  }
}
