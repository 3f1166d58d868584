import type { InputError } from '../../model/errors.ts';
import { quote } from '../text/text.ts';
import type { MpsRecord } from './records.ts';

type Part = 'triangle' | 'full' | 'whole';

interface Entry {
  readonly i: number;
  readonly j: number;
  readonly value: number;
  readonly record: MpsRecord;
  readonly at: number;
}

/** A matrix Q: one triangle under QUADOBJ and QSECTION, and all of it under QMATRIX, for x'Qx / 2; under QCMATRIX, the whole of x'Qx. */
export class MpsQuadratic {
  private readonly columns: ReadonlyMap<string, number>;
  private readonly entries = new Map<number, Entry>();
  private part: Part = 'triangle';

  constructor(columns: ReadonlyMap<string, number>) {
    this.columns = columns;
  }

  read(record: MpsRecord, part: Part): void {
    record.stripComment(1, (name) => this.columns.has(name));
    record.expectFields([3, 5], 'two columns and a value');
    if (part !== this.part && this.entries.size > 0)
      throw record.error('invalid-model', 'the products of one row stand in two kinds of section');
    this.part = part;
    const i = record.lookUp(0, this.columns, 'column');
    for (let at = 1; at < record.fields.length; at += 2) {
      const j = record.lookUp(at, this.columns, 'column');
      const entry = { i, j, value: record.coefficient(at + 1), record, at };
      if (this.entries.has(keyOf(i, j))) throw fault(entry, 'is given twice');
      this.entries.set(keyOf(i, j), entry);
    }
  }

  products(): { first: number; second: number; value: number }[] {
    const entries = [...this.entries.values()];
    if (this.part === 'whole') return entries.map(({ i, j, value }) => ({ first: i, second: j, value }));
    const mixed = entries.filter(({ i, j, value }) => i !== j && value !== 0);
    const mirrorOf = ({ i, j }: Entry): Entry | undefined => this.entries.get(keyOf(j, i));
    const lone = mixed.find((entry) => !mirrorOf(entry));
    if (this.part === 'full' && lone)
      throw fault(lone, 'has no mirror image; one triangle belongs under QUADOBJ');
    const repeat = this.part === 'full' ? undefined : mixed.findLast(mirrorOf);
    // Pyomo 6.9 writes the whole of Q where one triangle belongs. Anything less regular has no clear meaning.
    if (repeat && !mixed.every((entry) => mirrorOf(entry)?.value === entry.value))
      throw fault(repeat, 'is given twice; a matrix with both triangles belongs under QMATRIX');
    repeat?.record.warn(
      'both triangles are listed, so they are read as under QMATRIX; some solvers add them up',
    );
    const isFull = this.part === 'full' || repeat !== undefined;
    return entries.map(({ i, j, value }) => ({
      first: i,
      second: j,
      value: isFull || i === j ? value / 2 : value,
    }));
  }
}

function keyOf(i: number, j: number): number {
  return i * 2 ** 26 + j;
}

function fault({ record, at }: Entry, reason: string): InputError {
  const { fields } = record;
  return record.error(
    'invalid-model',
    `the product of ${quote(fields[0])} and ${quote(fields[at])} ${reason}`,
  );
}
