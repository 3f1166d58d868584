// The rows of a matrix as linear forms at a moving point. A form that is looked at is worked out anew, so
// nothing drifts.

import { addMultiple, Floats, Ints, padded } from '../../dense/assembly/arrays';
import { floats, ints, take, Worklist } from './storage';

/** From this share of non-zeros, whole columns are faster than lists of entries. */
const DENSE: f64 = 0.25;

@unmanaged
@final
export class Forms {
  /** Compressed rows, which the host fills before `index`. */
  starts!: Ints;
  columns!: Ints;
  entries!: Floats;
  values!: Floats;
  /** The forms whose value may have changed. */
  due!: Worklist;
  private count!: i32;
  private width!: i32;
  private columnStarts!: Ints;
  private columnRows!: Ints;
  private isDense!: bool;
  /** For a dense matrix, its padded columns. */
  private wholeColumns!: Floats;

  static of(count: i32, width: i32, size: i32): Forms {
    const forms = changetype<Forms>(take(offsetof<Forms>()));
    forms.count = count;
    forms.width = width;
    forms.starts = ints(count + 1);
    forms.columns = ints(size);
    forms.entries = floats(size);
    forms.values = floats(padded(count));
    forms.due = Worklist.full(count);
    forms.isDense = (size as f64) > DENSE * (count as f64) * (width as f64);
    forms.columnStarts = ints(width + 2);
    forms.columnRows = ints(size);
    if (forms.isDense) forms.wholeColumns = floats(padded(count) * width);
    return forms;
  }

  /** Sorts the entries by column too. */
  index(): void {
    const next = this.columnStarts;
    for (let k = 0; k < this.starts[this.count]; k++) next[this.columns[k] + 2] += 1;
    for (let j = 2; j <= this.width; j++) next[j] += next[j - 1];
    for (let i = 0; i < this.count; i++) {
      for (let k = this.starts[i], end = this.starts[i + 1]; k < end; k++) {
        const j = this.columns[k];
        const slot = next[j + 1];
        next[j + 1] = slot + 1;
        this.columnRows[slot] = i;
        if (this.isDense) this.wholeColumns[j * padded(this.count) + i] += this.entries[k];
      }
    }
  }

  /** Makes the forms that hold a moved column due. */
  touch(moved: Worklist): void {
    const starts = this.columnStarts;
    for (let k = 0; k < moved.size && this.due.size < this.count; k++) {
      const j = moved.items[k];
      for (let at = starts[j], end = starts[j + 1]; at < end; at++) this.due.add(this.columnRows[at]);
    }
  }

  /** Works out the forms that are due. */
  evaluate(x: Floats): void {
    const due = this.due;
    if (this.isDense && 4 * due.size > this.count) {
      this.evaluateByColumns(x);
      return;
    }
    const columns = this.columns;
    const entries = this.entries;
    for (let k = 0; k < due.size; k++) {
      const i = due.items[k];
      let value: f64 = 0;
      for (let at = this.starts[i], end = this.starts[i + 1]; at < end; at++)
        value += entries[at] * x[columns[at]];
      this.values[i] = value;
    }
  }

  largestTerm(form: i32, x: Floats): f64 {
    let largest: f64 = 0;
    for (let at = this.starts[form]; at < this.starts[form + 1]; at++)
      largest = max(largest, abs(this.entries[at] * x[this.columns[at]]));
    return largest;
  }

  /** This skips the many columns that are zero at a vertex. */
  private evaluateByColumns(x: Floats): void {
    const height = padded(this.count);
    this.values.clear(height);
    for (let j = 0; j < this.width; j++)
      if (x[j] !== 0) addMultiple(this.values, this.wholeColumns.from(j * height), x[j], height);
  }
}
