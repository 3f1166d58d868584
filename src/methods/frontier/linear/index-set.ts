import { slabInts } from '../../../model/slab.ts';

/** A set of the integers below a bound, in which each operation costs what it touches. */
export class IndexSet {
  /** The members are the first `size` of these, in no particular order. */
  readonly items: Int32Array;
  size = 0;
  /** One more than a member's position among the items, and 0 for any other integer. */
  private readonly place: Int32Array;

  constructor(bound: number) {
    this.items = slabInts(bound);
    this.place = slabInts(bound);
  }

  has(index: number): boolean {
    return this.place[index] !== 0;
  }

  add(index: number): void {
    if (this.place[index] !== 0) return;
    this.items[this.size] = index;
    this.place[index] = ++this.size;
  }

  addAll(indices: Int32Array): void {
    for (let k = 0; k < indices.length; k++) this.add(indices[k]);
  }

  /** The last item takes the place of the deleted one. */
  delete(index: number): void {
    const place = this.place[index];
    if (place === 0) return;
    const last = this.items[--this.size];
    this.items[place - 1] = last;
    this.place[last] = place;
    this.place[index] = 0;
  }

  clear(): void {
    for (let k = 0; k < this.size; k++) this.place[this.items[k]] = 0;
    this.size = 0;
  }

  /** The members, until the next change. */
  view(): Int32Array {
    return this.size === 0 ? NO_INDICES : this.items.subarray(0, this.size);
  }

  copy(): Int32Array {
    const copy = slabInts(this.size);
    copy.set(this.view());
    return copy;
  }
}

export const NO_INDICES: Int32Array = new Int32Array(0);

/** 0, 1, ..., count - 1 */
export function indicesBelow(count: number): Int32Array {
  const indices = slabInts(count);
  for (let k = 0; k < count; k++) indices[k] = k;
  return indices;
}
