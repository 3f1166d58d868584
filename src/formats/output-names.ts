import type { Problem } from '../model/problem.ts';
import { UniqueNames } from '../model/unique-names.ts';

/** A model as text, with the names that its format could not hold as they were. */
export interface Written {
  readonly text: string;
  readonly renamed: readonly { readonly from: string; readonly to: string }[];
  /** For .nl: the text of the files that belong beside it, by their extension. */
  readonly companions?: Readonly<Record<string, string>>;
  /** For .nl, which sorts the variables: the model's column at each place. A column past the model's is a copy of one. */
  readonly order?: Int32Array;
}

/** The nearest name that a format can hold. */
type Legalise = (name: string) => string;

export interface NameRules {
  readonly row: Legalise;
  /** By default as `row`. */
  readonly column?: Legalise;
  readonly set?: (name: string, isColumn: (name: string) => boolean) => string;
  /** Some reader takes two names for one if this makes them equal. */
  readonly blur?: Legalise;
}

/** CPLEX, Gurobi and SCIP take 255 bytes; the rest is room for a suffix. */
const LONGEST_NAME = 240;

/** As much of the text as fits into a name. CPLEX takes a file for Latin-1, and so counts a byte beyond ASCII twice. */
export function shortened(text: string): string {
  if (6 * text.length <= LONGEST_NAME) return text;
  let [size, end] = [0, 0];
  for (const character of text) {
    size += character < '\x80' ? 1 : 2 * Buffer.byteLength(character);
    if (size > LONGEST_NAME) break;
    end += character.length;
  }
  return text.slice(0, end);
}

/** Names for a written file: the model's own wherever the format allows, and all distinct. */
export class OutputNames {
  readonly renamed: { from: string; to: string }[] = [];
  readonly columns: readonly string[];
  readonly rows: readonly string[];
  readonly pairs: readonly string[];
  readonly sets: readonly string[];
  /** Rows, pairs and sets share one space of names in most solvers. */
  private readonly constraintNames: Namespace;

  constructor(problem: Problem, { row, column = row, set = row, blur = (name): string => name }: NameRules) {
    const { columnNames, rowNames, pairs, sets } = problem;
    const firstSet = rowNames.length + pairs.names.length;
    this.constraintNames = new Namespace(blur);
    const columnSpace = new Namespace(blur);
    this.columns = this.assign(columnNames, columnSpace, 'x', column);
    const constraints = this.assign(
      [...rowNames, ...pairs.names, ...sets.names],
      this.constraintNames,
      'row',
      (name, k) => (k < firstSet ? row(name) : set(name, (other) => columnSpace.has(other))),
    );
    this.rows = constraints.slice(0, rowNames.length);
    this.pairs = constraints.slice(rowNames.length, firstSet);
    this.sets = constraints.slice(firstSet);
  }

  /** A name for a row that the writer adds. */
  newRow(wanted: string): string {
    return this.constraintNames.claim(wanted);
  }

  /** One line for each changed name, short enough for every reader's buffer. */
  legend(): string[] {
    return this.renamed.map(({ from, to }) => {
      const whole = JSON.stringify(from);
      const shown = shortened(whole);
      return `${to} stands for ${shown}${shown === whole ? '' : '...'}`;
    });
  }

  /** Names that are fine go first, so that a repaired name never displaces one. */
  private assign(
    names: readonly string[],
    space: Namespace,
    prefix: string,
    legalise: (name: string, k: number) => string,
  ): string[] {
    const kept = names.map((name, k) => name !== '' && legalise(name, k) === name && space.take(name));
    const spelled = kept.includes(false) ? new Set(names.filter((_, k) => kept[k])) : undefined;
    return names.map((from, k) => {
      if (kept[k]) return from;
      const to = space.claim(legalise(from || `${prefix}${k + 1}`, k));
      if (from !== '' && !spelled?.has(from)) this.renamed.push({ from, to });
      return to;
    });
  }
}

class Namespace {
  private readonly unique = new UniqueNames();
  private readonly blur: Legalise;

  constructor(blur: Legalise) {
    this.blur = blur;
  }

  has(name: string): boolean {
    return this.unique.has(this.blur(name));
  }

  /** False if the name is taken. */
  take(name: string): boolean {
    return this.unique.take(this.blur(name));
  }

  /** `wanted`, with a number after it if need be. */
  claim(wanted: string): string {
    const blurred = this.blur(wanted);
    return wanted + this.unique.claim(blurred).slice(blurred.length);
  }
}
