// One program's memory is taken piece by piece, zeroed, and given back all at once.

import { Floats, Ints } from '../../dense/assembly/arrays';

export { Floats, Ints };

/** The host throws. */
declare function outOfMemory(): void;

const PAGE: u64 = 65536;
const MOST_BYTES: u64 = 0xffff0000;

let free: u64 = 0;

export function releaseAll(): void {
  free = ((__heap_base as u64) + 63) & ~63;
}

export function take(bytes: u64): usize {
  const start = free;
  const held = (memory.size() as u64) * PAGE;
  free += (bytes + 15) & ~15;
  if (free > MOST_BYTES) outOfMemory();
  // New pages are zero already, and cost nothing until they are used.
  if (start < held) memory.fill(start as usize, 0, (min(free, held) - start) as usize);
  if (free > held && memory.grow(((free - held) / PAGE + 1) as i32) < 0) outOfMemory();
  return start as usize;
}

/** Grows the memory in one go, since each growth is a call to the system. */
export function expect(bytes: u64): void {
  const pages = (min(free + bytes, MOST_BYTES) / PAGE) as i32;
  if (pages > memory.size()) memory.grow(pages - memory.size());
}

export function floats(length: i32): Floats {
  return changetype<Floats>(take((length as u64) << 3));
}

export function ints(length: i32): Ints {
  return changetype<Ints>(take((length as u64) << 2));
}

export function record<T>(): T {
  return changetype<T>(take(offsetof<T>()));
}

export function fillInts(target: Ints, value: i32, length: i32): void {
  for (let k = 0; k < length; k++) target[k] = value;
}

/** Pairs of an index and a value: a packed vector, or the entries of a matrix. */
@unmanaged
@final
export class Entries {
  index: Ints;
  value: Floats;
  count: i32;
  capacity: i32;

  static create(capacity: i32): Entries {
    const entries = record<Entries>();
    entries.enlarge(capacity);
    return entries;
  }

  /** Makes room for `more` entries. It may move the arrays. */
  @inline
  reserve(more: i32): void {
    if (this.count + more > this.capacity) this.enlarge(2 * (this.count + more));
  }

  @inline
  append(index: i32, value: f64): void {
    const at = this.count++;
    this.index[at] = index;
    this.value[at] = value;
  }

  private enlarge(capacity: i32): void {
    const index = ints(capacity);
    const value = floats(capacity);
    memory.copy(changetype<usize>(index), changetype<usize>(this.index), (this.count as usize) << 2);
    value.copy(this.value, this.count);
    this.index = index;
    this.value = value;
    this.capacity = capacity;
  }
}

/** A sparse matrix by rows or by columns: line k is the entries from `start[k]` up to `start[k + 1]`. */
@unmanaged
@final
export class Lines {
  start: Ints;
  entries: Entries;

  static create(lines: i32, capacity: i32): Lines {
    const created = record<Lines>();
    created.start = ints(lines + 2);
    created.entries = Entries.create(capacity);
    return created;
  }

  /** Becomes the transpose, with `width` lines, of the first `height` lines of `source`. */
  transpose(source: Lines, height: i32, width: i32): void {
    const start = this.start;
    const from = source.start;
    const total = from[height];
    this.entries.count = 0;
    this.entries.reserve(total);
    this.entries.count = total;
    const index = this.entries.index;
    const value = this.entries.value;
    const sourceIndex = source.entries.index;
    const sourceValue = source.entries.value;
    fillInts(start, 0, width + 2);
    for (let at = 0; at < total; at++) start[sourceIndex[at] + 2] += 1;
    for (let k = 2; k <= width; k++) start[k] += start[k - 1];
    for (let line = 0; line < height; line++) {
      for (let at = from[line], end = from[line + 1]; at < end; at++) {
        const k = sourceIndex[at] + 1;
        const to = start[k];
        start[k] = to + 1;
        index[to] = line;
        value[to] = sourceValue[at];
      }
    }
  }
}
