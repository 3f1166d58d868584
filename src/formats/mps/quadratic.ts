import type { Draft } from '../../model/draft.ts';
import { quote } from '../text/text.ts';
import type { MpsRecord } from './records.ts';

/** The Q of the objective c'x + x'Qx / 2: one triangle under QUADOBJ and QSECTION, all of it under QMATRIX. */
export class MpsQuadratic {
  private readonly draft: Draft;
  private readonly columns: ReadonlyMap<string, number>;
  private readonly entries = new Map<number, number>();
  /** Entries of a full matrix whose mirror image has not come yet. */
  private readonly unmatched = new Map<number, MpsRecord>();

  constructor(draft: Draft, columns: ReadonlyMap<string, number>) {
    this.draft = draft;
    this.columns = columns;
  }

  read(record: MpsRecord, part: 'triangle' | 'full'): void {
    record.expectFields([3, 5], 'two columns and a value');
    const i = record.lookUp(0, this.columns, 'column');
    for (let at = 1; at < record.fields.length; at += 2) {
      const j = record.lookUp(at, this.columns, 'column');
      const value = record.coefficient(at + 1);
      const [key, mirrorKey] = [i * 2 ** 26 + j, j * 2 ** 26 + i];
      const mirror = this.entries.get(mirrorKey);
      if (this.entries.has(key) || (part === 'triangle' && mirror !== undefined)) {
        const hint = this.entries.has(key) ? '' : '; a matrix with both triangles belongs under QMATRIX';
        throw record.error('invalid-model', `${describe(record, at)} is given twice${hint}`);
      }
      this.entries.set(key, value);
      if (part === 'full' && i !== j && value !== 0) {
        if (mirror === undefined) this.unmatched.set(key, record);
        else this.unmatched.delete(mirrorKey);
      }
      this.draft.addProduct(i, j, part === 'full' || i === j ? value / 2 : value);
    }
  }

  finish(): void {
    const [record] = this.unmatched.values();
    if (!record) return;
    throw record.error(
      'invalid-model',
      `${describe(record, 1)} has no mirror image; one triangle belongs under QUADOBJ`,
    );
  }
}

function describe({ fields }: MpsRecord, at: number): string {
  return `the product of ${quote(fields[0])} and ${quote(fields[at])}`;
}
