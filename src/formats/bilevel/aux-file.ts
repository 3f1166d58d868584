// The auxiliary file of MibS and BOBILib, which picks the follower out of an MPS or LP model.

import type { Sense } from '../../model/problem.ts';
import { isCoefficient, parseNumber } from '../text/numbers.ts';
import type { Source } from '../text/source.ts';
import { forEachLine, lastLine, quote } from '../text/text.ts';

export interface Entry {
  readonly text: string;
  readonly line: number;
}

export interface AuxFile {
  readonly columns: readonly Entry[];
  readonly costs: readonly number[];
  readonly rows: readonly Entry[];
  readonly sense: Sense;
  /** Whether the columns and the rows came under LC and LR, where whole numbers are positions and not names. */
  readonly keyed: { readonly columns: boolean; readonly rows: boolean };
  /** What `@MPS` or `@LP` names. */
  readonly model: { readonly format: 'MPS' | 'LP'; readonly file: string } | null;
}

const KEYS_WITH_TEXT = ['@NAME', '@MPS', '@LP'];
const KEYS = [
  'N',
  'M',
  'LC',
  'LR',
  'LO',
  'OS',
  '@NUMVARS',
  '@NUMCONSTRS',
  '@NUMCONSTR',
  '@NUMCONSTS',
  '@OBJSENSE',
  ...KEYS_WITH_TEXT,
];

export function looksLikeAux(head: string): boolean {
  return /^\s*(@(NUM|VARS|CONST|NAME|MPS|LP|OBJ)|(N|M|OS)\s+-?\d+(\s|$))/i.test(
    head.replace(/^[#*].*/gm, ''),
  );
}

export function parseAux(source: Source): AuxFile {
  return new AuxReader(source).read();
}

class AuxReader {
  private readonly source: Source;
  private readonly columns: Entry[] = [];
  private readonly costs: number[] = [];
  private readonly rows: Entry[] = [];
  private readonly keyed = { columns: false, rows: false };
  private readonly counts: { columns?: number; rows?: number } = {};
  private sense: Sense = 'min';
  private model: AuxFile['model'] = null;
  private list: 'columns' | 'rows' | undefined;
  /** A key whose value has not come yet. */
  private key: string | undefined;
  private line = 0;

  constructor(source: Source) {
    this.source = source;
  }

  read(): AuxFile {
    const { columns, costs, rows, keyed, counts, source } = this;
    if (source.text.trim() === '')
      throw source.error('syntax', 'the aux file is empty; fill or remove it', 1);
    forEachLine(source.text, (content, line) => {
      this.line = line;
      if (!/^\s*$|^[#*]/.test(content)) this.readLine(content.trim());
    });
    this.line = lastLine(source.text);
    if (this.key && !KEYS_WITH_TEXT.includes(this.key))
      this.fail(`${this.key} has no value; the file may be cut short`);
    for (const [what, declared, found] of [
      ['variables', counts.columns, columns.length],
      ['costs', counts.columns, costs.length],
      ['rows', counts.rows, rows.length],
    ] as const) {
      if (declared === undefined) this.fail(`the number of the follower's ${what} is missing`);
      if (declared !== found)
        this.fail(`the follower should have ${declared} ${what}, but ${found} are listed`);
    }
    return { columns, costs, rows, keyed, sense: this.sense, model: this.model };
  }

  private readLine(content: string): void {
    const isKeyword = content.startsWith('@');
    if (this.key && KEYS_WITH_TEXT.includes(this.key)) {
      if (!isKeyword) {
        this.readValue(this.key, content);
        return;
      }
      this.key = undefined;
    }
    // The older spelling has no end markers: a list ends when it is full.
    if (
      isKeyword ||
      (this.list && this[this.list].length === this.counts[this.list] && looksLikeAux(content))
    ) {
      this.list = undefined;
    }
    if (this.list === 'rows') this.rows.push({ text: content, line: this.line });
    else if (this.list === 'columns') this.readColumn(content);
    else this.readWords(content.split(/\s+/));
  }

  private readColumn(content: string): void {
    const cost = content.split(/\s+/).at(-1) ?? '';
    const text = content.slice(0, -cost.length).trim();
    if (text === '') this.fail(`expected a variable and its cost, found ${quote(content)}`);
    this.columns.push({ text, line: this.line });
    this.costs.push(this.number(cost));
  }

  private readWords(words: readonly string[]): void {
    for (const [at, word] of words.entries()) {
      const key = word.toUpperCase();
      if (this.key && KEYS_WITH_TEXT.includes(this.key)) {
        this.readValue(this.key, words.slice(at).join(' '));
        return;
      }
      if (this.key) this.readValue(this.key, word);
      else if (KEYS.includes(key)) this.key = key;
      else if (key === '@VARSBEGIN') this.list = 'columns';
      else if (/^@CONSTR?S?BEGIN$/.test(key)) this.list = 'rows';
      else if (key === 'IC' || key === 'IB') {
        const reason = `${key} marks an interdiction model, which is not supported; write it out as a bilevel model with a continuous follower`;
        throw this.source.error('unsupported', reason, this.line);
      } else if (!/^@(VARS|CONSTR?S?)END$/.test(key)) this.fail(`unknown keyword ${quote(word)}`);
    }
  }

  private readValue(key: string, text: string): void {
    this.key = undefined;
    if (key === 'N' || key === '@NUMVARS') this.counts.columns = this.number(text);
    else if (key === 'M' || key.startsWith('@NUMCONST')) this.counts.rows = this.number(text);
    else if (key === 'LO') this.costs.push(this.number(text));
    else if (key === 'LC' || key === 'LR') {
      const list = key === 'LC' ? 'columns' : 'rows';
      this[list].push({ text, line: this.line });
      this.keyed[list] = true;
    } else if (key === '@MPS' || key === '@LP')
      this.model = { format: key === '@LP' ? 'LP' : 'MPS', file: text };
    else if (key !== '@NAME') this.readSense(text);
  }

  private readSense(text: string): void {
    if (/^max/i.test(text) || parseNumber(text) === -1) this.sense = 'max';
    else if (/^min/i.test(text) || parseNumber(text) === 1) this.sense = 'min';
    else this.fail(`expected the sense 1, -1, MIN or MAX, found ${quote(text)}`);
  }

  private number(text: string): number {
    const value = parseNumber(text);
    return isCoefficient(value) ? value : this.fail(`expected a finite number, found ${quote(text)}`);
  }

  private fail(reason: string): never {
    throw this.source.error('syntax', reason, this.line);
  }
}
