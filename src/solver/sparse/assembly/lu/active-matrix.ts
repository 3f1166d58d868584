// What is left of a basis during Gaussian elimination: its columns with values, the pattern of its rows,
// and both grouped by their number of entries.

import { Entries, fillInts, Ints, ints, record } from '../memory';

/** Lines that can grow, in one pool, chained by their count for the pivot search. */
@unmanaged
@final
export class ActiveLines {
  pool: Entries;
  start: Ints;
  /** The places in use. A row keeps the places of eliminated columns, so there it may exceed `count`. */
  length: Ints;
  count: Ints;
  /** Per count, the first line that has it, or -1; and per line, the next. */
  first: Ints;
  next: Ints;
  private previous: Ints;
  private room: Ints;

  static create(lines: i32, mostCount: i32, capacity: i32): ActiveLines {
    const created = record<ActiveLines>();
    created.pool = Entries.create(capacity);
    created.start = ints(lines);
    created.length = ints(lines);
    created.count = ints(lines);
    created.first = ints(mostCount + 1);
    created.next = ints(lines);
    created.previous = ints(lines);
    created.room = ints(lines);
    return created;
  }

  reset(mostCount: i32): void {
    this.pool.count = 0;
    fillInts(this.first, -1, mostCount + 1);
  }

  /** Begins an empty line. */
  @inline
  open(line: i32, room: i32): void {
    this.pool.reserve(room);
    this.start[line] = this.pool.count;
    this.length[line] = 0;
    this.count[line] = 0;
    this.room[line] = room;
    this.pool.count += room;
  }

  /** It may move the pool. */
  @inline
  append(line: i32, index: i32, value: f64): void {
    const length = this.length[line];
    if (length === this.room[line]) this.relocate(line);
    const at = this.start[line] + length;
    this.pool.index[at] = index;
    this.pool.value[at] = value;
    this.length[line] = length + 1;
    this.count[line] += 1;
  }

  /** The place of an entry that exists. */
  @inline
  find(line: i32, index: i32): i32 {
    const indices = this.pool.index;
    let at = this.start[line];
    while (indices[at] !== index) at++;
    return at;
  }

  /** The line's last entry takes the place. */
  @inline
  removeAt(line: i32, at: i32): void {
    const length = this.length[line] - 1;
    const last = this.start[line] + length;
    this.pool.index[at] = this.pool.index[last];
    this.pool.value[at] = this.pool.value[last];
    this.length[line] = length;
    this.count[line] -= 1;
  }

  @inline
  link(line: i32): void {
    const count = this.count[line];
    const next = this.first[count];
    this.next[line] = next;
    this.previous[line] = ~count;
    this.first[count] = line;
    if (next >= 0) this.previous[next] = line;
  }

  @inline
  unlink(line: i32): void {
    const next = this.next[line];
    const previous = this.previous[line];
    if (previous >= 0) this.next[previous] = next;
    else this.first[~previous] = next;
    if (next >= 0) this.previous[next] = previous;
  }

  private relocate(line: i32): void {
    const pool = this.pool;
    const length = this.length[line];
    const room = 2 * length + 4;
    pool.reserve(room);
    for (let k = 0, from = this.start[line]; k < length; k++) {
      pool.index[pool.count + k] = pool.index[from + k];
      pool.value[pool.count + k] = pool.value[from + k];
    }
    this.start[line] = pool.count;
    this.room[line] = room;
    pool.count += room;
  }
}
