// The check's memory, which is laid out once and never freed, and two structures that cost what they touch.

import { Floats, Ints } from '../../dense/assembly/arrays';

let next: usize = 0;

export function resetMemory(): void {
  next = (__heap_base + 15) & ~15;
}

/** Zeroed. */
export function take(bytes: usize): usize {
  const address = next;
  next += (bytes + 15) & ~15;
  const missing = ((next >> 16) as i32) + 1 - memory.size();
  if (missing > 0 && memory.grow(max(missing, memory.size() >> 1)) < 0) unreachable();
  memory.fill(address, 0, bytes);
  return address;
}

export function floats(length: i32): Floats {
  return changetype<Floats>(take((length as usize) << 3));
}

export function ints(length: i32): Ints {
  return changetype<Ints>(take((length as usize) << 2));
}

/** Indices that wait to be looked at, each once. */
@unmanaged
@final
export class Worklist {
  items!: Ints;
  size!: i32;
  private isListed!: Ints;

  /** It starts with every index below the bound. */
  static full(bound: i32): Worklist {
    const list = changetype<Worklist>(take(offsetof<Worklist>()));
    list.items = ints(bound);
    list.isListed = ints(bound);
    for (let index = 0; index < bound; index++) list.add(index);
    return list;
  }

  @inline
  add(index: i32): void {
    if (this.isListed[index]) return;
    this.isListed[index] = 1;
    this.items[this.size++] = index;
  }

  clear(): void {
    for (let k = 0; k < this.size; k++) this.isListed[this.items[k]] = 0;
    this.size = 0;
  }
}

/** Each node of a Total gathers 2 ** SHIFT terms. */
const SHIFT = 5;

/**
 * The sum of terms that change a few at a time, or the largest of them and 0. A tree of partial totals makes
 * it depend on the current terms alone: a huge term that has come and gone leaves no rounding behind.
 */
@unmanaged
@final
export class Total {
  terms!: Floats;
  private isSum!: bool;
  private stale!: Worklist;
  /** The total of the nodes' totals, or null if there is one node. */
  private above!: Total | null;
  private top!: f64;

  static of(count: i32, isSum: bool): Total {
    const total = changetype<Total>(take(offsetof<Total>()));
    const nodes = (count >> SHIFT) + 1;
    total.terms = floats(nodes << SHIFT);
    total.isSum = isSum;
    total.stale = Worklist.full(nodes);
    if (nodes > 1) total.above = Total.of(nodes, isSum);
    return total;
  }

  @inline
  set(index: i32, term: f64): void {
    if (this.terms[index] === term) return;
    this.terms[index] = term;
    this.stale.add(index >> SHIFT);
  }

  value(): f64 {
    const above = this.above;
    for (let k = 0; k < this.stale.size; k++) {
      const node = this.stale.items[k];
      const terms = this.terms.from(node << SHIFT);
      let total: f64 = 0;
      if (this.isSum) for (let at = 0; at < 1 << SHIFT; at++) total += terms[at];
      else for (let at = 0; at < 1 << SHIFT; at++) if (terms[at] > total) total = terms[at];
      if (above) above.set(node, total);
      else this.top = total;
    }
    this.stale.clear();
    return above ? above.value() : this.top;
  }
}
