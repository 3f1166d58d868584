// People do name variables `gen`, `bin` or `end`, and writers such as PuLP list them at the margin. A word is
// taken for a heading or for a variable only where the grammar, the indents or the letter case tell which it is.

import { quote } from '../text/text.ts';
import { type Heading, isList, type Section, spelledHeading } from './sections.ts';
import { isRelation, type Token, type Tokens } from './tokens.ts';

export class Headings {
  private readonly tokens: Tokens;
  private readonly isVariable: (token: Token) => boolean;
  private section: Section = 'min';
  /** Of the current section's heading, and of the last line of entries below it. */
  private indent = 0;
  private entryIndent = -1;
  /** How the headings so far are written. */
  private readonly letterCases = new Set<string>();
  /** The variables of the current list that are spelled like a heading. */
  private readonly listed = new Set<string>();

  constructor(tokens: Tokens, isVariable: (token: Token) => boolean) {
    this.tokens = tokens;
    this.isVariable = isVariable;
  }

  /** Takes the heading's tokens. */
  open({ section, title, tokenCount }: Heading): void {
    this.section = section;
    this.indent = this.tokens.peek().indent;
    this.entryIndent = -1;
    this.listed.clear();
    if (section !== 'sets') this.letterCases.add(letterCase(title));
    this.tokens.skip(tokenCount);
  }

  /** Call it before taking an entry of a list. */
  noteEntry(): void {
    const token = this.tokens.peek();
    if (token.startsLine) this.entryIndent = token.indent;
    const heading = spelledHeading(this.tokens);
    if (!heading) return;
    if (!this.isVariable(token) || this.listed.has(token.text)) this.refuse(heading);
    this.listed.add(token.text);
  }

  /** The heading that opens the next line, if any. */
  ahead(): Heading | undefined {
    const heading = this.tokens.peek().startsLine ? spelledHeading(this.tokens) : undefined;
    return heading && this.isHeading(heading) ? heading : undefined;
  }

  /** Whether a heading follows, in a place where a sum could take a variable. */
  endsSum(): boolean {
    const { tokens } = this;
    const heading = this.ahead();
    if (heading?.tokenCount !== 1) return heading !== undefined;
    // In the objective a variable is new, and may well be last. A row has yet to reach its comparison.
    if (this.section !== 'min' && this.section !== 'max') return !this.isVariable(tokens.peek());
    const next = spelledHeading(tokens, 1);
    if (
      next?.section === 'rows' &&
      tokens.peek(1).startsLine &&
      tokens.peek(1 + next.tokenCount).kind !== ':'
    )
      return /^(lazy|user)/i.test(next.title);
    return !(isList(heading.section) && tokens.peek().indent > this.indent && next !== undefined);
  }

  private isHeading(heading: Heading): boolean {
    const { tokens } = this;
    const { section, tokenCount } = heading;
    const after = tokens.peek(tokenCount);
    if (after.kind === 'end') return true;
    const words = Array.from({ length: tokenCount }, (_, k) => tokens.peek(k));
    const isKnown = words.every((word) => word.kind !== 'name' || this.isVariable(word));
    if (tokenCount > 1 && !isKnown) return true;
    const opensStatement = after.kind === 'name' || after.kind === 'number';
    if (!opensStatement && (!after.startsLine || isList(section) || after.kind === ':')) return false;
    if (this.section === 'bounds' && this.isFree(after)) return false;
    if (isList(this.section)) return isKnown ? this.endsList(heading) : this.opensAfterList(heading);
    if (!isKnown || opensStatement) return true;
    return !isRelation(after.kind) && this.isHeadingByLooks(heading);
  }

  /** A word that is no variable so far. It could still be one that only this list mentions. */
  private opensAfterList(heading: Heading): boolean {
    const { indent } = this.tokens.peek();
    if (isList(heading.section) && indent > this.indent && this.hasOtherCase(heading)) this.refuse(heading);
    return true;
  }

  /** A variable's name, in a list of variables. */
  private endsList(heading: Heading): boolean {
    const { tokens } = this;
    const { section, tokenCount } = heading;
    if (section === 'end' || section === this.section) return false;
    if (!isList(section)) {
      for (let k = tokenCount; k < tokenCount + 3 && !spelledHeading(tokens, k); k++) {
        if (tokens.peek(k).kind !== 'name' || this.isFree(tokens.peek(k))) return true;
      }
      if (!spelledHeading(tokens, tokenCount)) return false;
    }
    const { indent } = tokens.peek();
    if (indent <= this.indent && Math.max(this.entryIndent, tokens.peek(tokenCount).indent) > indent)
      return true;
    return this.isHeadingByLooks(heading);
  }

  private isHeadingByLooks(heading: Heading): boolean {
    if (this.tokens.peek().indent > this.indent || this.hasOtherCase(heading)) return false;
    return this.refuse(heading);
  }

  private hasOtherCase({ title }: Heading): boolean {
    return this.letterCases.size === 1 && !this.letterCases.has(letterCase(title));
  }

  private isFree(token: Token): boolean {
    return /^free$/i.test(token.text) && !this.isVariable(token);
  }

  private refuse({ title }: Heading): never {
    const reason = `${quote(title)} could be a variable or a heading here; rename the variable, or start a line with each heading and indent the lines below it`;
    throw this.tokens.error('syntax', reason);
  }
}

function letterCase(title: string): string {
  if (title === title.toLowerCase()) return 'lower';
  return title === title.toUpperCase() ? 'upper' : 'capitalised';
}
